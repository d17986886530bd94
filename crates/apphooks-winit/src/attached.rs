use std::{
    fmt,
    ops::ControlFlow,
    sync::Arc,
    task::{Wake, Waker},
};

use apphooks::{Dispatcher, HookSource, Runner};
use apphooks_window::winit::Desktop;
use winit::{application::ApplicationHandler, event_loop::EventLoop, window::Window};

use crate::{Error, handler::Handler, windows::Slot};

type Subscribe<A> = Box<dyn FnOnce(&Dispatcher<A>)>;

/// Runs an app's own [`ApplicationHandler`], and connects its windows and callbacks to apphooks.
///
/// Create it from the [`Runner`] that `launch` returns. Name each window with
/// [`window`](Self::window), subscribe to hooks with [`on`](Self::on), and then call
/// [`run`](Self::run). The [front page](crate) has a whole app, and a test that needs no display.
///
/// ```no_run
/// # use apphooks::{App, Hooks};
/// # use apphooks_winit::Attached;
/// # use winit::{application::ApplicationHandler, event::WindowEvent, event_loop::*, window::*};
/// # impl ApplicationHandler for Editor {
/// #     fn resumed(&mut self, _: &ActiveEventLoop) {}
/// #     fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
/// # }
/// #[derive(Default)]
/// struct Editor {
///     main: Option<Window>,
///     palette: Option<Window>,
///     has_unsaved_changes: bool,
/// }
///
/// let runner = App::builder("org.example.Editor").launch()?;
/// Attached::new(runner, Editor::default())
///     .window("main", |editor| editor.main.as_ref())
///     .window("palette", |editor| editor.palette.as_ref())
///     .on(Hooks::quit_requested, |editor, request| {
///         if editor.has_unsaved_changes {
///             request.veto();
///         }
///     })
///     .run()?;
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[must_use = "the app does nothing until it is run"]
pub struct Attached<A> {
    runner: Runner,
    app: A,
    slots: Vec<Slot<A>>,
    subscriptions: Vec<Subscribe<A>>,
}

impl<A: 'static> Attached<A> {
    /// Combines the `runner` of a launched app with `app`, the app's own winit handler.
    pub fn new(runner: Runner, app: A) -> Self {
        Self { runner, app, slots: Vec::new(), subscriptions: Vec::new() }
    }

    /// Attaches the window that `find` returns to [the scene of this
    /// name](apphooks::Scenes::window).
    ///
    /// `find` returns `None` while the app does not have the window open. Whenever the window
    /// opens, it moves to where it was in the last run. Activations raise it. Name the main window
    /// `main`.
    ///
    /// The app receives the window's `CloseRequested` only once the scene has agreed to close. For
    /// the last window, that is after [`Hooks::quit_requested`](apphooks::Hooks::quit_requested).
    pub fn window(
        mut self,
        name: impl Into<String>,
        find: impl Fn(&A) -> Option<&Window> + 'static,
    ) -> Self {
        self.slots.push(Slot::new(name.into(), Box::new(find)));
        self
    }

    /// Calls `callback` with the app's handler for each event of a hook.
    ///
    /// Callbacks start once the handler's `resumed` has returned. Links, notification responses and
    /// pushes wait until then. To handle an event while the app has no event loop, as after a start
    /// in the background, use [`AppBuilder::on`](apphooks::AppBuilder::on).
    pub fn on<T: Clone + Send + 'static>(
        mut self,
        hook: impl HookSource<T>,
        callback: impl FnMut(&mut A, T) + Send + 'static,
    ) -> Self {
        let hook = hook.into_hook(self.runner.app().hooks());
        self.subscriptions.push(Box::new(move |it| it.on(&hook, callback).detach()));
        self
    }

    /// Runs the app until it quits. The event loop is created only once the app needs a window.
    ///
    /// # Errors
    /// - [`Error::EventLoop`] if there is no display, or if the event loop fails.
    /// - [`Error::Run`] if the app fails, as when a required module does not start.
    ///
    /// # Panics
    /// winit panics if this opens its event loop outside the main thread.
    pub fn run(mut self) -> Result<(), Error>
    where
        A: ApplicationHandler,
    {
        match self.runner.run_until_ui() {
            ControlFlow::Break(result) => Ok(result?),
            ControlFlow::Continue(()) => self.run_in(EventLoop::new()?, || ()),
        }
    }

    /// Like [`run`](Self::run), but in an event loop that the app has built.
    ///
    /// `wake` returns the user event with which apphooks wakes the loop. The app's handler receives
    /// that event too, and can ignore it.
    ///
    /// ```no_run
    /// # use apphooks::App;
    /// # use apphooks_winit::Attached;
    /// # use winit::{application::ApplicationHandler, event::WindowEvent, window::WindowId};
    /// # use winit::event_loop::{ActiveEventLoop, EventLoop};
    /// # struct Viewer;
    /// # impl ApplicationHandler<UserEvent> for Viewer {
    /// #     fn resumed(&mut self, _: &ActiveEventLoop) {}
    /// #     fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
    /// # }
    /// enum UserEvent {
    ///     Wake,
    ///     DownloadFinished,
    /// }
    ///
    /// let runner = App::builder("org.example.Viewer").launch()?;
    /// let event_loop = EventLoop::<UserEvent>::with_user_event().build()?;
    /// Attached::new(runner, Viewer).run_in(event_loop, || UserEvent::Wake)?;
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::EventLoop`] if the event loop fails.
    /// - [`Error::Run`] if the app fails, as when a required module does not start.
    pub fn run_in<T: Send>(
        self,
        event_loop: EventLoop<T>,
        wake: impl Fn() -> T + Send + Sync + 'static,
    ) -> Result<(), Error>
    where
        A: ApplicationHandler<T>,
    {
        let Self { mut runner, app, slots, subscriptions } = self;
        if let ControlFlow::Break(result) = runner.run_until_ui() {
            return Ok(result?);
        }
        let proxy = event_loop.create_proxy();
        // Sending fails only if the loop has ended, and then the wake does not matter.
        let waker = Waker::from(Arc::new(Call(move || drop(proxy.send_event(wake())))));
        let dispatcher = Dispatcher::new(waker.clone());
        for subscribe in subscriptions {
            subscribe(&dispatcher);
        }
        let desktop = Desktop::new(&event_loop, &waker);
        let mut handler = Handler::new(runner, app, slots, dispatcher, desktop, waker);
        event_loop.run_app(&mut handler)?;
        Ok(handler.into_result()?)
    }
}

struct Call<F>(F);

impl<F: Fn()> Wake for Call<F> {
    fn wake(self: Arc<Self>) {
        self.0();
    }
}

impl<A> fmt::Debug for Attached<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Attached").field(&self.runner).finish()
    }
}
