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
    pub(crate) fn new(declaration: Declaration, start: Start) -> Result<Self, LaunchError> {
        Driver::new(declaration, start).map(|driver| Self { driver })
    }

    /// Lets the `apphooks` command reach the app, in a build that allows that.
    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    pub(crate) fn with_control(mut self, launch_called: std::time::Instant) -> Self {
        self.driver.open_control(launch_called);
        self
    }

    /// The app that this drives.
    pub fn app(&self) -> &App {
        &self.driver.app
    }

    /// Runs an app without windows, until it quits.
    ///
    /// # Platform-specific
    /// - **Web:** it returns at once, and the app goes on. A failure is logged.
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

    /// For adapters: runs the app until it wants a window, or breaks with the result of its run.
    ///
    /// Call it before creating the toolkit's event loop. A start in the background then costs no
    /// more than it must, and works without a display.
    ///
    /// # Platform-specific
    /// - **Apple, web, hosted:** it returns at once, because the system speaks through the event loop.
    pub fn run_until_ui(&mut self) -> ControlFlow<Result<(), RunError>> {
        if !matches!(self.app().port().profile.event_loop, EventLoop::NotNeeded) {
            return ControlFlow::Continue(());
        }
        self.driver.toolkit = Toolkit::Waiting;
        let request = block_on(future::poll_fn(|cx| self.poll(cx.waker())));
        if let Request::Exit(result) = request {
            return ControlFlow::Break(result);
        }
        // A timer may have started the app before the desktop. What waits goes to the next run.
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

    /// For adapters: does the app's pending work, and returns what it needs of the toolkit.
    ///
    /// Call it until it is `Pending`, and again whenever `waker` is woken, which can happen on any
    /// thread. It waits for nothing but short writes to the log of deliveries.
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

    /// For adapters: hands over a window that the app has opened, as that of a
    /// [named scene](crate::Scenes::window).
    ///
    /// Move it to the scene's [`saved_placement`](Scene::saved_placement), and then
    /// [report](Self::report) on it as on any window. See `docs/adapters.md`.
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

    /// For adapters: whether the last window may stay when the user closes it, because the app is
    /// resident or listens to the quit question.
    ///
    /// If not, an adapter need not hold back the click on the close button. That matters where the
    /// app has seen the click already, and would see it a second time.
    #[doc(hidden)]
    pub fn may_keep_last_window(&self) -> bool {
        self.driver.scenes.sessions.keeps_running() || self.driver.subscribers.hears_quit_requests()
    }

    /// For adapters: the toolkit's loop ends. Quits without asking, and waits until all is saved.
    ///
    /// `dispatch` is called meanwhile, to run the adapter's own callbacks. After
    /// [`Request::Exit`] this does nothing.
    ///
    /// # Errors
    /// Fails if a module has failed to start, or if the app was to restart and cannot.
    ///
    /// # Platform-specific
    /// - **Web:** it saves, and waits for no task.
    pub fn finish(&mut self, mut dispatch: impl FnMut()) -> Result<(), RunError> {
        self.driver.quit_unasked();
        let mut poll = |cx: &mut Context<'_>| {
            let ended = self.poll_exit(cx);
            // What no callback has had by the exit belongs to the next run.
            if ended.is_pending() {
                dispatch();
            }
            ended
        };
        if !cfg!(target_family = "wasm") {
            return block_on(future::poll_fn(poll));
        }
        // A page cannot wait. The callbacks get one round, and tasks that are under way are dropped.
        let cx = &mut Context::from_waker(Waker::noop());
        match (poll(cx), poll(cx)) {
            (Poll::Ready(result), _) | (_, Poll::Ready(result)) => result,
            _ => self.driver.exit(QuitReason::App),
        }
    }

    /// For adapters: reports that every window asked for so far has drawn its first frame.
    ///
    /// Deferred modules start after this, and a restoration counts as having worked. A frame with
    /// the [launch screen](crate::Hooks::launch_screen) does neither, so report the next one too.
    pub fn first_frame_done(&mut self) {
        let Driver { app, times, .. } = &mut self.driver;
        if times.window_opened.is_some() {
            times.first_frame.get_or_insert_with(|| app.main().now());
        }
        // An attached window has its content already, whatever the app draws in it meanwhile.
        if app.shows_launch_screen() && !app.scenes().front().is_some_and(|it| it.is_attached()) {
            return;
        }
        self.driver.scenes.end_restoring();
        self.app().scene_registry().handle_first_frame();
        self.driver.modules.start_deferred();
        self.app().port().mailbox.mark_running();
        self.app().main().wake();
    }

    /// For `apphooks-swift`: the refreshes to run when the system grants time for all at once.
    #[doc(hidden)]
    pub fn due_refreshes(&self) -> Vec<&'static str> {
        self.driver.refreshes.due()
    }

    pub(super) fn has_refreshes(&self) -> bool {
        !self.driver.refreshes.is_empty()
    }

    /// For `apphooks-swift` too: ends the run as `kill -9` would.
    #[doc(hidden)]
    pub fn kill(mut self) {
        if self.driver.stage != Stage::Exited {
            self.driver.modules.abandon();
            self.driver.abort();
        }
    }

    /// No frame will come for deferred modules to wait for.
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

/// Runs an app without windows under any executor, until it quits.
///
/// # Platform-specific
/// - **macOS:** the system's links, clicks and pushes need [`Runner::run`] or an adapter.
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
