//! The API for writing an adapter, which connects a GUI toolkit to an app.
//!
//! You need this module only for a toolkit that has no adapter yet. An adapter drives the
//! [`Runner`](crate::Runner) from the toolkit's event loop, and gives each scene a window:
//!
//! 1. Call [`Runner::run_until_ui`](crate::Runner::run_until_ui) before using the display. A start
//!    in the background may end there.
//! 2. At each turn of the event loop, call [`Runner::poll`](crate::Runner::poll) until it is
//!    pending, and carry out each [`Request`].
//! 3. Pass each change of a window to [`Runner::report`](crate::Runner::report), as a [`UiEvent`].
//!
//! [`ViewTable`] finds the view for a kind of scene, and [`RouteViewTable`] finds the view for a
//! route.
//!
//! # Examples
//! An adapter for a toolkit whose windows are only a list of ids:
//!
//! ```
//! use std::task::{Poll, Waker};
//!
//! use apphooks::{
//!     App, RunError, Runner, SceneId,
//!     adapter::{Request, UiEvent},
//! };
//!
//! /// Runs one turn of the event loop. Returns the result once the app has ended.
//! fn turn(
//!     runner: &mut Runner,
//!     waker: &Waker,
//!     windows: &mut Vec<SceneId>,
//! ) -> Option<Result<(), RunError>> {
//!     while let Poll::Ready(request) = runner.poll(waker) {
//!         match request {
//!             Request::Open { scene, .. } => {
//!                 windows.push(scene.id());
//!                 runner.report(UiEvent::presence(scene.id(), true, true));
//!                 runner.first_frame_done();
//!             }
//!             Request::Close(id) => windows.retain(|window| *window != id),
//!             Request::Exit(result) => return Some(result),
//!             _ => {}
//!         }
//!     }
//!     None
//! }
//!
//! # use apphooks::host::{HostOptions, Launching, Shell};
//! # struct Bare;
//! # impl Shell for Bare {}
//! # let folder = tempfile::tempdir()?;
//! # let (mut runner, host) =
//! #     App::builder("org.example.Notes").launch_hosted(HostOptions::new(folder.path()), Bare)?;
//! # host.did_finish_launching(Launching::ByUser);
//! // `runner` comes from launching the app. A real adapter's waker wakes its event loop.
//! let (waker, mut windows) = (Waker::noop(), Vec::new());
//! while windows.is_empty() {
//!     assert!(turn(&mut runner, waker, &mut windows).is_none());
//! }
//!
//! // The user closes the only window, so the app quits.
//! runner.report(UiEvent::CloseRequested(windows[0]));
//! let result = loop {
//!     if let Some(result) = turn(&mut runner, waker, &mut windows) {
//!         break result;
//!     }
//! };
//! assert!(result.is_ok());
//! # Ok::<(), apphooks::BoxError>(())
//! ```

mod route_views;
mod scene_views;

pub use route_views::{RouteViewError, RouteViewTable};
pub use scene_views::{MissingViewError, ViewTable};

pub use crate::handles::{
    LaunchScreen, TokenRequest,
    scene::{AlertButton, AlertId, ButtonRole, ShownAlert},
};
use crate::{
    ActivationToken, Geometry, Monitor, Orientation, Phase, RunError, Scene, SceneId, Size,
};

/// Something that the app needs the toolkit to do, such as opening a window.
///
/// [`Runner::poll`](crate::Runner::poll) returns each request. Ignore the variants that you do not
/// know. See the [module's documentation](self) for an example.
#[derive(Debug)]
#[non_exhaustive]
pub enum Request {
    /// Open a window for the scene, at its [`placement`](Scene::placement).
    ///
    /// An app that opens its own windows [attaches](crate::Runner::attach) a window instead, now or
    /// later.
    #[non_exhaustive]
    Open {
        /// The scene that needs a window.
        scene: Scene,
        /// The system's permission to take the focus.
        token: Option<ActivationToken>,
    },
    /// Bring the scene's window to the front.
    #[non_exhaustive]
    Raise {
        /// The scene's id.
        id: SceneId,
        /// The system's permission to take the focus.
        token: Option<ActivationToken>,
    },
    /// Give the scene's window this size.
    Resize(SceneId, Size),
    /// Lock the scene to an orientation, or with `None` unlock it. Sent only on phones and tablets.
    LockOrientation(SceneId, Option<Orientation>),
    /// Let the scene's view read its last events, and then destroy the window.
    ///
    /// For an attached window, do what the toolkit does after a click on the close button. Report
    /// [`UiEvent::Disconnected`] if the window then closes.
    Close(SceneId),
    /// Hide this attached window until the next [`Raise`](Self::Raise). The app goes on running.
    Hide(SceneId),
    /// The app has ended. Leave the event loop.
    Exit(Result<(), RunError>),
    /// Ask the window system for an activation token, for an app that this one starts.
    CreateToken(TokenRequest),
}

/// Something that has happened to a window or to the monitors, which the adapter tells the app.
///
/// Pass it to [`Runner::report`](crate::Runner::report), or in a test to
/// [`Simulator::report`](crate::Simulator::report). Reporting the same event again is harmless.
///
/// # Examples
/// ```
/// use apphooks::{App, Phase, Simulator, adapter::UiEvent};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// let scene = device.front_scene();
///
/// // The user has minimised the window.
/// device.report(UiEvent::Phase(scene.id(), Phase::Background));
/// assert_eq!(scene.phase(), Phase::Background);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum UiEvent {
    /// The current monitors, with the primary monitor first. Report them before any window opens.
    Monitors(Vec<Monitor>),
    /// The scene's window is now active, visible or in the background.
    Phase(SceneId, Phase),
    /// The scene's attached window has been hidden, so that the user cannot bring it back.
    ///
    /// Report this at the moment that the window is hidden. The window counts as hidden until you
    /// report a phase other than [`Phase::Background`].
    Hidden(SceneId),
    /// The scene's window has this size and position now.
    Geometry(SceneId, Geometry),
    /// The user wants to close the scene's window. Keep the window open until [`Request::Close`].
    CloseRequested(SceneId),
    /// The system has destroyed the scene's window, or the app has closed an attached window.
    Disconnected(SceneId),
    /// The user has removed the scene in the system's own UI.
    Discarded(SceneId),
}

impl UiEvent {
    /// Creates the [`Phase`](Self::Phase) event for a window from its visibility and its focus.
    pub fn presence(scene: SceneId, is_visible: bool, has_focus: bool) -> Self {
        Self::Phase(
            scene,
            match (is_visible, has_focus) {
                (false, _) => Phase::Background,
                (true, false) => Phase::Inactive,
                (true, true) => Phase::Active,
            },
        )
    }
}
