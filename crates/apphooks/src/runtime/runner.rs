//! The public handle through which an adapter, or the app itself, drives the main loop.

use std::{
    fmt, future,
    ops::ControlFlow,
    pin::Pin,
    task::{Context, Poll, Waker},
    thread,
};

use futures_lite::future::block_on;

use super::{
    Declaration,
    driver::{Driver, Stage, Toolkit},
};
use crate::{
    App, FormFactor, LaunchError, QuitReason, RunError, Scene,
    adapter::{Request, UiEvent},
    port::{Display, EventLoop, PlatformCall, Start, park_until_ready},
};

/// `poll` returns after this many turns, because its caller may have a frame to draw.
const TURNS_PER_POLL: usize = 256;

/// Drives a launched app on the thread that launched it, which is called the *main thread*.
///
/// [`AppBuilder::launch`](crate::AppBuilder::launch) returns the runner. Callbacks, delegates,
/// module starts and tasks run only while the runner is driven, in one of these ways:
///
/// - An app with windows gives the runner to its toolkit's adapter, such as `apphooks-egui`.
/// - An app without windows calls [`run`](Self::run), or awaits the runner under any executor.
/// - An adapter calls [`poll`](Self::poll) from its toolkit's event loop.
///
/// Dropping the runner quits the app without asking, and blocks until the app has quit.
///
/// # Example
///
/// This app has no windows, and quits at its first activation. The example launches it under a
/// [`host`](crate::host) with a temporary folder, so that it leaves nothing on the system. A real
/// `main` calls `launch`.
///
/// ```
/// use std::sync::mpsc;
///
/// use apphooks::{
///     App, Hooks, QuitReason,
///     host::{HostOptions, Launching, Shell},
/// };
///
/// struct NoServices;
/// impl Shell for NoServices {}
///
/// let (folder, (sender, reasons)) = (tempfile::tempdir()?, mpsc::channel());
/// let (runner, host) = App::builder("org.example.Sync")
///     .on(Hooks::activation, |app, _| app.quit())
///     .on(Hooks::will_terminate, move |_, event| sender.send(event.reason()).unwrap())
///     .launch_hosted(HostOptions::new(folder.path()), NoServices)?;
/// host.did_finish_launching(Launching::ByUser);
///
/// runner.run()?; // calls the callbacks, and returns when the app has quit
/// assert_eq!(reasons.try_recv()?, QuitReason::App);
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[must_use = "the app does nothing unless its runner is driven"]
pub struct Runner {
    driver: Driver,
}

impl Runner {
    pub(crate) fn new(declaration: Declaration, start: Start) -> Result<Self, LaunchError> {
        Driver::new(declaration, start).map(|driver| Self { driver })
    }

    /// Opens the control channel for the `apphooks` command, in a debug build or with the feature
    /// `control`.
    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    pub(crate) fn with_control(mut self, launch_called: std::time::Instant) -> Self {
        self.driver.open_control(launch_called);
        self
    }

    /// Returns the app that this runner drives.
    pub fn app(&self) -> &App {
        &self.driver.app
    }

    /// Runs an app without windows on this thread, and returns when the app has quit.
    ///
    /// [`Runner`] has an example.
    ///
    /// # Errors
    /// - [`RunError::Module`] if a required module fails to start.
    /// - [`RunError::Restart`] if the app quits to restart, and its program cannot be started.
    ///
    /// # Platform-specific
    /// - **Web:** returns `Ok` at once, and the app keeps running. An error is only logged.
    pub fn run(self) -> Result<(), RunError> {
        self.run_to_end()
    }

    #[cfg(target_family = "wasm")]
    #[expect(clippy::unnecessary_wraps, reason = "it can fail on other systems")]
    fn run_to_end(self) -> Result<(), RunError> {
        let run = self.into_future();
        wasm_bindgen_futures::spawn_local(async {
            run.await.unwrap_or_else(|error| tracing::error!("{error}"));
        });
        Ok(())
    }

    #[cfg(not(target_family = "wasm"))]
    fn run_to_end(mut self) -> Result<(), RunError> {
        self.go_headless();
        let run = if let EventLoop::Own(run) = self.app().port().profile.event_loop {
            run
        } else {
            self.app().port().call(PlatformCall::ForgoEventLoop);
            park_until_ready
        };
        let mut result = Ok(());
        run(&mut |waker| {
            self.poll_exit(&mut Context::from_waker(waker)).map(|ended| result = ended)
        });
        result
    }

    /// For adapters: runs the app until it needs its first window.
    ///
    /// Returns `Continue` when the toolkit should start, and `Break` with the result of the run if
    /// the app has quit before that. Call this method before creating the toolkit's event loop. A
    /// start in the background then does not pay for the toolkit, and works without a display.
    ///
    /// # Errors
    /// `Break` holds an error in the same cases as [`run`](Self::run).
    ///
    /// # Platform-specific
    /// - **Apple, web, hosted:** returns `Continue` at once, because the system's events arrive
    ///   through the toolkit's event loop.
    pub fn run_until_ui(&mut self) -> ControlFlow<Result<(), RunError>> {
        if !matches!(self.app().port().profile.event_loop, EventLoop::NotNeeded) {
            return ControlFlow::Continue(());
        }
        self.driver.toolkit = Toolkit::Waiting;
        let request = block_on(future::poll_fn(|cx| self.poll(cx.waker())));
        if let Request::Exit(result) = request {
            return ControlFlow::Break(result);
        }
        // A timer may have started the app before the desktop, and so without a display. The app
        // then restarts, and the next run handles the deliveries that wait.
        if self.app().port().ask(PlatformCall::UseDisplay) == Some(Display::AfterRestart) {
            self.driver.toolkit = Toolkit::Unreachable;
            self.app().restart();
            return ControlFlow::Break(block_on(future::poll_fn(|cx| self.poll_exit(cx))));
        }
        self.driver.times.window_wanted = self.driver.times.window_opened.take();
        self.driver.scenes.requests.push_front(request);
        self.driver.toolkit = Toolkit::Running;
        self.app().main().wake();
        ControlFlow::Continue(())
    }

    /// For adapters: does the app's pending work, and returns the app's next request to the
    /// toolkit.
    ///
    /// Call this method until it returns `Pending`, and again whenever `waker` is woken, which can
    /// happen on any thread. It blocks only for short writes to the log of deliveries.
    ///
    /// ```
    /// use std::task::{Poll, Waker};
    ///
    /// use apphooks::{RunError, Runner, adapter::Request};
    ///
    /// /// Runs at each turn of the event loop. Returns the result once the app has quit.
    /// fn turn(runner: &mut Runner, waker: &Waker) -> Option<Result<(), RunError>> {
    ///     while let Poll::Ready(request) = runner.poll(waker) {
    ///         match request {
    ///             Request::Open { scene, .. } => {
    ///                 // Open a window at `scene.placement()`. Once it has been drawn:
    ///                 runner.first_frame_done();
    ///             }
    ///             Request::Exit(result) => return Some(result),
    ///             _ => { /* raise, resize or close a window */ }
    ///         }
    ///     }
    ///     None
    /// }
    /// ```
    ///
    /// # Errors
    /// [`Request::Exit`] holds an error in the same cases as [`run`](Self::run).
    pub fn poll(&mut self, waker: &Waker) -> Poll<Request> {
        let driver = &mut self.driver;
        if let Some(request) = driver.scenes.requests.pop_front() {
            if matches!(request, Request::Open { .. }) {
                driver.times.window_opened.get_or_insert_with(|| driver.app.main().now());
            }
            return Poll::Ready(request);
        }
        match driver.stage {
            Stage::Exiting(reason) => return Poll::Ready(Request::Exit(driver.exit(reason))),
            Stage::Exited => return Poll::Ready(Request::Exit(Ok(()))),
            _ => {}
        }
        for _ in 0..TURNS_PER_POLL {
            if !driver.app.port().mailbox.has_work(waker) {
                if self.has_launched_without_window() {
                    self.first_frame_done();
                }
                return Poll::Pending;
            }
            driver.turn();
            if matches!(driver.stage, Stage::Exiting(_)) || !driver.scenes.requests.is_empty() {
                return self.poll(waker);
            }
        }
        #[cfg(target_family = "wasm")]
        crate::port::wake_later(waker);
        #[cfg(not(target_family = "wasm"))]
        waker.wake_by_ref();
        Poll::Pending
    }

    /// For adapters: reports what has happened to a window or a monitor.
    pub fn report(&mut self, event: UiEvent) {
        self.driver.report(event);
    }

    /// For adapters: makes a window that the app has opened itself the window of `scene`, which is
    /// a [named scene](crate::Scenes::window).
    ///
    /// Move the window to the scene's [`saved_placement`](Scene::saved_placement). From then on,
    /// [report](Self::report) its changes as for any other window.
    pub fn attach(&mut self, scene: &Scene) {
        let driver = &mut self.driver;
        driver.times.window_opened.get_or_insert_with(|| driver.app.main().now());
        let is_unwanted = driver.toolkit == Toolkit::NotWanted && !scene.is_connected();
        driver.scenes.attach(scene, &mut driver.subscribers);
        if is_unwanted {
            driver.toolkit = Toolkit::Running;
            driver.scenes.requests.push_back(Request::Hide(scene.id()));
        }
        driver.app.main().wake();
    }

    /// For adapters: returns whether the app may keep running when the user closes the last window,
    /// because the app is resident or handles quit requests.
    ///
    /// If this is false, an adapter need not intercept the click on the close button. That matters
    /// where the app has received the click already, and would otherwise receive it twice.
    #[doc(hidden)]
    pub fn may_keep_last_window(&self) -> bool {
        self.driver.scenes.sessions.keeps_running() || self.driver.subscribers.hears_quit_requests()
    }

    /// For adapters: quits the app without asking, and blocks until everything is saved. Call it
    /// when the toolkit's event loop ends.
    ///
    /// While it waits, this method calls `dispatch` to run the adapter's own callbacks. After
    /// [`Request::Exit`] it does nothing.
    ///
    /// # Errors
    /// - [`RunError::Module`] if a required module has failed to start.
    /// - [`RunError::Restart`] if the app quits to restart, and its program cannot be started.
    ///
    /// # Platform-specific
    /// - **Web:** saves, but does not wait for any task.
    pub fn finish(&mut self, mut dispatch: impl FnMut()) -> Result<(), RunError> {
        self.driver.quit_unasked();
        let mut poll = |cx: &mut Context<'_>| {
            let ended = self.poll_exit(cx);
            // After the exit, a delivery that no callback has received is left to the next run.
            if ended.is_pending() {
                dispatch();
            }
            ended
        };
        if !cfg!(target_family = "wasm") {
            return block_on(future::poll_fn(poll));
        }
        // A page cannot block. The callbacks run once, and unfinished tasks are dropped.
        let cx = &mut Context::from_waker(Waker::noop());
        match (poll(cx), poll(cx)) {
            (Poll::Ready(result), _) | (_, Poll::Ready(result)) => result,
            _ => self.driver.exit(QuitReason::App),
        }
    }

    /// For adapters: reports that every window requested so far has drawn its first frame.
    ///
    /// Deferred modules then start, and the restoration of the scenes counts as successful. A frame
    /// that shows the [launch screen](crate::Hooks::launch_screen) has neither effect, so call this
    /// method again after the first frame with the app's content.
    pub fn first_frame_done(&mut self) {
        let Driver { app, times, .. } = &mut self.driver;
        if times.window_opened.is_some() {
            times.first_frame.get_or_insert_with(|| app.main().now());
        }
        // An attached window shows the app's content from the start, and no launch screen.
        if app.shows_launch_screen() && !app.scenes().front().is_some_and(|it| it.is_attached()) {
            return;
        }
        self.driver.scenes.end_restoring();
        self.app().scene_registry().handle_first_frame();
        self.driver.modules.start_deferred();
        self.app().port().mailbox.mark_running();
        self.app().main().wake();
    }

    /// For `apphooks-swift`: returns the names of the refreshes to run when the system grants
    /// background time to all refreshes at once.
    #[doc(hidden)]
    pub fn due_refreshes(&self) -> Vec<&'static str> {
        self.driver.refreshes.due()
    }

    pub(super) fn has_refreshes(&self) -> bool {
        !self.driver.refreshes.is_empty()
    }

    /// For `apphooks-swift`: ends the run as `kill -9` would.
    #[doc(hidden)]
    pub fn kill(mut self) {
        if self.driver.stage != Stage::Exited {
            self.driver.modules.abandon();
            self.driver.abort();
        }
    }

    /// Whether the launch has finished with no window, so that deferred modules would wait for a
    /// first frame forever.
    fn has_launched_without_window(&self) -> bool {
        let Driver { app, stage, scenes, .. } = &self.driver;
        *stage == Stage::Running
            && app.port().mailbox.is_starting()
            && !scenes.awaits_window()
            && app.scenes().front().is_none()
    }

    fn go_headless(&mut self) {
        self.app().scene_registry().set_form_factor(FormFactor::Headless);
        self.first_frame_done();
    }

    fn poll_exit(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), RunError>> {
        loop {
            if let Request::Exit(result) = std::task::ready!(self.poll(cx.waker())) {
                return Poll::Ready(result);
            }
        }
    }
}

/// Awaiting a runner runs an app without windows under any executor, until the app quits.
///
/// # Errors
/// The future fails in the same cases as [`Runner::run`].
///
/// # Platform-specific
/// - **macOS:** links, clicks and pushes from the system arrive only under [`Runner::run`] or an
///   adapter.
impl IntoFuture for Runner {
    type Output = Result<(), RunError>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output>>>;

    fn into_future(mut self) -> Self::IntoFuture {
        self.go_headless();
        self.app().port().call(PlatformCall::ForgoEventLoop);
        Box::pin(future::poll_fn(move |cx| self.poll_exit(cx)))
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        if self.driver.stage == Stage::Exited {
            return;
        }
        if thread::panicking() {
            return self.driver.abort();
        }
        if let Err(error) = self.finish(|| ()) {
            tracing::error!("{error}");
        }
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Runner").field(self.app()).finish()
    }
}
