mod audience;
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub mod control;
mod driver;
mod idle;
mod intake;
mod mailbox;
mod news;
mod offers;
mod sighting;
mod tasks;
mod timers;
mod unread;

use std::{
    fmt, future,
    ops::ControlFlow,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, Waker},
    thread,
};

pub(crate) use audience::Audience;
use driver::{Driver, Stage};
use futures_lite::future::block_on;
pub(crate) use mailbox::{Arrival, Mailbox, Receipt};
pub(crate) use sighting::Sighting;
pub(crate) use tasks::Tasks;
pub(crate) use timers::Timers;

use crate::{
    App, FormFactor, LaunchError, RunError,
    adapter::{Request, UiEvent},
    builder::Declaration,
    platform::Start,
};

/// After this many turns the thread goes back to its owner, who may have a frame to draw.
const TURNS_PER_POLL: usize = 256;

/// Drives a launched app on the thread that launched it.
///
/// Callbacks, delegates, module starts and tasks run only while this is driven. Give it to a
/// toolkit's adapter, or for an app without windows, call [`run`](Self::run) or `.await` it.
///
/// Dropping it quits the app in the usual way, and waits for that.
#[must_use = "the app does nothing unless its runner is driven"]
pub struct Runner {
    driver: Driver,
}

impl Runner {
    pub(crate) fn new(
        declaration: Declaration,
        start: Start,
        mailbox: Arc<Mailbox>,
    ) -> Result<Self, LaunchError> {
        Driver::new(declaration, start, mailbox).map(|driver| Self { driver })
    }

    /// Lets the `apphooks` command reach the app, in a build that allows that.
    pub(crate) fn with_control(self) -> Self {
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        {
            let mut runner = self;
            runner.driver.control = control::Control::open(runner.app());
            runner
        }
        #[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
        self
    }

    /// The app that this drives.
    pub fn app(&self) -> &App {
        &self.driver.app
    }

    /// Runs an app without windows, until it quits.
    pub fn run(mut self) -> Result<(), RunError> {
        self.go_headless();
        let (app, mut result) = (self.app().clone(), Ok(()));
        app.platform().block_on(&mut |waker| {
            self.poll_exit(&mut Context::from_waker(waker)).map(|ended| result = ended)
        });
        result
    }

    /// For adapters: runs the app until it wants a window, or breaks with the result of its run.
    ///
    /// Call it before creating the toolkit's event loop. A start in the background then costs no
    /// more than it must, and works without a display.
    ///
    /// # Platform-specific
    /// - **Apple, hosted:** it returns at once, because the system speaks through the event loop.
    pub fn run_until_ui(&mut self) -> ControlFlow<Result<(), RunError>> {
        if self.app().platform().needs_event_loop() {
            return ControlFlow::Continue(());
        }
        block_on(future::poll_fn(|cx| match self.poll(cx.waker()) {
            Poll::Ready(Request::Exit(result)) => Poll::Ready(ControlFlow::Break(result)),
            Poll::Ready(request) => {
                self.driver.director.requests.push_front(request);
                Poll::Ready(ControlFlow::Continue(()))
            }
            Poll::Pending => Poll::Pending,
        }))
    }

    /// For adapters: does the app's pending work, and returns what it needs of the toolkit.
    ///
    /// Call it until it is `Pending`, and again whenever `waker` is woken, which can happen on any
    /// thread. It never blocks.
    pub fn poll(&mut self, waker: &Waker) -> Poll<Request> {
        let driver = &mut self.driver;
        if let Some(request) = driver.director.requests.pop_front() {
            return Poll::Ready(request);
        }
        match driver.stage {
            Stage::Exiting(reason) => return Poll::Ready(Request::Exit(driver.exit(reason))),
            Stage::Exited => return Poll::Ready(Request::Exit(Ok(()))),
            _ => {}
        }
        for _ in 0..TURNS_PER_POLL {
            if !driver.app.mailbox().has_work(waker) {
                if self.has_launched_without_window() {
                    self.first_frame_done();
                }
                return Poll::Pending;
            }
            driver.turn();
            if matches!(driver.stage, Stage::Exiting(_)) || !driver.director.requests.is_empty() {
                return self.poll(waker);
            }
        }
        waker.wake_by_ref();
        Poll::Pending
    }

    pub(crate) fn set_form_factor(&mut self, form_factor: FormFactor) {
        self.app().shared.scenes.set_form_factor(form_factor);
    }

    /// For adapters: reports what has happened to a window or a monitor.
    pub fn report(&mut self, event: UiEvent) {
        self.driver.report(event);
    }

    /// For adapters: reports that every window asked for so far has drawn its first frame.
    ///
    /// Deferred modules start after this, and a restoration counts as having worked.
    pub fn first_frame_done(&mut self) {
        self.driver.director.end_restoring();
        self.driver.modules.start_deferred();
        self.app().mailbox().mark_running();
        self.app().mailbox().ring();
    }

    /// Whether a second launch would now wait to see if the app quits.
    pub(crate) fn is_undecided(&self) -> bool {
        let Driver { app, lifecycle, .. } = &self.driver;
        lifecycle.undecided_until().is_some_and(|until| until > app.platform().now())
    }

    /// Ends the run as `kill -9` would.
    pub(crate) fn kill(mut self) {
        self.driver.modules.abandon();
        self.driver.abort();
    }

    /// No frame will come for deferred modules to wait for.
    fn has_launched_without_window(&self) -> bool {
        let Driver { app, stage, director, .. } = &self.driver;
        *stage == Stage::Running
            && app.mailbox().is_starting()
            && !director.is_routing()
            && app.scenes().front().is_none()
    }

    fn go_headless(&mut self) {
        self.set_form_factor(FormFactor::Headless);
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

/// Runs an app without windows under any executor, until it quits.
///
/// # Platform-specific
/// - **macOS:** the system's links, clicks and pushes need [`Runner::run`] or an adapter.
impl IntoFuture for Runner {
    type Output = Result<(), RunError>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output>>>;

    fn into_future(mut self) -> Self::IntoFuture {
        self.go_headless();
        self.app().platform().forgo_event_loop();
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
        self.app().quit();
        if let Err(error) = block_on(future::poll_fn(|cx| self.poll_exit(cx))) {
            tracing::error!("{error}");
        }
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Runner").field(self.app()).finish()
    }
}
