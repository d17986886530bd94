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

/// An app's own [`ApplicationHandler`], with the windows and the hooks that connect it to apphooks.
#[must_use = "the app does nothing until it is run"]
pub struct Attached<A> {
    runner: Runner,
    app: A,
    slots: Vec<Slot<A>>,
    subscriptions: Vec<Subscribe<A>>,
}

impl<A: 'static> Attached<A> {
    /// Joins a launched app to its handler.
    pub fn new(runner: Runner, app: A) -> Self {
        Self { runner, app, slots: Vec::new(), subscriptions: Vec::new() }
    }

    /// Hands over the window that `find` returns, whenever the app has it open.
    ///
    /// It then has [the scene of this name](apphooks::Scenes::window): it goes where it was in the
    /// last run, and activations raise it. Name the main window `main`.
    ///
    /// The app sees its `CloseRequested` only once the scene has agreed. For the last window, that
    /// is after [`Hooks::quit_requested`](apphooks::Hooks::quit_requested).
    pub fn window(
        mut self,
        name: impl Into<String>,
        find: impl Fn(&A) -> Option<&Window> + 'static,
    ) -> Self {
        self.slots.push(Slot::new(name.into(), Box::new(find)));
        self
    }

    /// Calls `callback` with the app for each event of a hook, from after `resumed` on.
    ///
    /// Links, responses and pushes wait until then. To handle an event while the app has no event
    /// loop, as after a start in the background, use [`AppBuilder::on`](apphooks::AppBuilder::on).
    pub fn on<T: Clone + Send + 'static>(
        mut self,
        hook: impl HookSource<T>,
        callback: impl FnMut(&mut A, T) + Send + 'static,
    ) -> Self {
        let hook = hook.into_hook(self.runner.app().hooks());
        self.subscriptions.push(Box::new(move |it| it.on(&hook, callback).detach()));
        self
    }

    /// Runs the app until it quits. The event loop is created only once a window is wanted.
    ///
    /// # Errors
    /// Fails if there is no display, if the event loop fails, or if the app does.
    pub fn run(mut self) -> Result<(), Error>
    where
        A: ApplicationHandler,
    {
        match self.runner.run_until_ui() {
            ControlFlow::Break(result) => Ok(result?),
            ControlFlow::Continue(()) => self.run_in(EventLoop::new()?, || ()),
        }
    }

    /// Like [`run`](Self::run), in an event loop that the app has built.
    ///
    /// `wake` makes the user event by which apphooks wakes the loop. The app gets it too, and need
    /// not do anything.
    ///
    /// # Errors
    /// Fails if the event loop fails, or if the app does.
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
        // A loop that has ended has no use for a wake.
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
