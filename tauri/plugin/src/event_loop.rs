//! Drives the runner on Tauri's main thread. One round of polling is a *turn*.
//!
//! Tauri holds a lock while it calls a plugin. Opening a window takes the same lock, and the app's
//! callbacks may open a window. So the runner is polled from a separate task, and never from one of
//! the plugin's hooks.

use std::{
    cell::RefCell,
    process,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Poll, Wake, Waker},
    thread,
    time::Duration,
};

use apphooks::{App, RunError, Runner, adapter::Request};
use tauri::{AppHandle, Manager, Resource, Runtime, async_runtime};

use crate::{
    Error,
    pages::Pages,
    windows::{self, Windows},
};

/// If no page has loaded after this long, the deferred modules start anyway.
const FIRST_PAGE_LIMIT: Duration = Duration::from_secs(3);
/// How long Tauri has to exit, once the runner has ended.
const EXIT_LIMIT: Duration = Duration::from_secs(2);

thread_local! {
    /// A plugin must be `Send` and a runner is not, so it lives here. `None` once the app has
    /// ended.
    static RUNNER: RefCell<Option<Runner>> = const { RefCell::new(None) };
}

/// The state that other threads and Tauri's hooks share with the polling task.
struct Shared<R: Runtime> {
    handle: AppHandle<R>,
    /// Set while a turn is scheduled, and until Tauri is ready for the first turn.
    is_scheduled: AtomicBool,
    has_new_page: AtomicBool,
    /// Whether Tauri's latest exit request came because the last window had closed.
    has_no_window: AtomicBool,
}

/// Shuts the app down when Tauri drops its resources. Unlike `RunEvent::Exit`, the drop also
/// happens in a restart, and comes after the app's own handlers.
struct FinishOnDrop<R: Runtime>(Arc<Shared<R>>);

pub(crate) fn hold(runner: Runner) {
    RUNNER.set(Some(runner));
}

/// Calls `work` with the runner. Returns `None` on another thread, inside a turn, and after the app
/// has ended.
pub(crate) fn with_runner<T>(work: impl FnOnce(&mut Runner) -> T) -> Option<T> {
    RUNNER.with(|runner| runner.try_borrow_mut().ok()?.as_mut().map(work))
}

/// Connects the runner to Tauri. Call this before Tauri opens a window, because the position at
/// which a window is restored depends on the monitors.
pub(crate) fn connect<R: Runtime>(handle: &AppHandle<R>) -> Result<(), Error> {
    let shared = Arc::new(Shared {
        handle: handle.clone(),
        is_scheduled: true.into(),
        has_new_page: false.into(),
        has_no_window: false.into(),
    });
    handle.resources_table().add(FinishOnDrop(Arc::clone(&shared)));
    handle.manage(shared);
    windows::watch_monitors(waker(handle));
    with_runner(|runner| windows::report_monitors(handle, runner)).ok_or_else(|| {
        Error::invalid(
            "the app was launched on another thread; launch it on the one that runs Tauri",
        )
    })
}

pub(crate) fn start<R: Runtime>(handle: &AppHandle<R>) {
    let (app, late) = (handle.state::<App>(), handle.clone());
    let limit = app.sleep(FIRST_PAGE_LIMIT);
    app.spawn(async move {
        limit.await;
        handle_first_page(&late);
    });
    shared(handle).schedule();
}

pub(crate) fn waker<R: Runtime>(handle: &AppHandle<R>) -> Waker {
    shared(handle).into()
}

pub(crate) fn handle_first_page<R: Runtime>(handle: &AppHandle<R>) {
    let shared = shared(handle);
    shared.has_new_page.store(true, Ordering::Relaxed);
    shared.wake();
}

pub(crate) fn handle_exit_request<R: Runtime>(handle: &AppHandle<R>, code: Option<i32>) {
    shared(handle).has_no_window.store(code.is_none(), Ordering::Relaxed);
}

fn shared<R: Runtime>(handle: &AppHandle<R>) -> Arc<Shared<R>> {
    Arc::clone(&handle.state::<Arc<Shared<R>>>())
}

impl<R: Runtime> Wake for Shared<R> {
    fn wake(self: Arc<Self>) {
        if !self.is_scheduled.swap(true, Ordering::AcqRel) {
            self.schedule();
        }
    }
}

impl<R: Runtime> Shared<R> {
    /// Schedules a turn from another thread, because on the main thread Tauri would run it at once.
    fn schedule(self: Arc<Self>) {
        async_runtime::spawn(async move { on_main_thread(&self.handle.clone(), || self.turn()) });
    }

    fn turn(self: Arc<Self>) {
        self.is_scheduled.store(false, Ordering::Release);
        let (windows, waker) = (self.handle.state::<Windows<R>>(), Waker::from(Arc::clone(&self)));
        let ended = with_runner(|runner| {
            windows::report_monitors(&self.handle, runner);
            windows.report(runner);
            if self.has_new_page.swap(false, Ordering::Relaxed) {
                runner.first_frame_done();
            }
            while let Poll::Ready(request) = runner.poll(&waker) {
                match request {
                    Request::Exit(result) => return Some(result),
                    other => windows.carry_out(&self.handle, other),
                }
            }
            windows.end_turn();
            None
        });
        if let Some(result) = ended.flatten() {
            drop(RUNNER.take());
            exit(&self.handle, result);
        }
    }

    fn finish(&self) {
        // No page can answer from here on.
        self.handle.state::<Arc<Pages>>().close();
        let finished = with_runner(|runner| {
            if self.has_no_window.load(Ordering::Relaxed) && !runner.may_keep_last_window() {
                runner.app().request_quit(); // so that the quit reason is `User`
            }
            runner.finish(|| ())
        });
        if let Some(result) = finished {
            drop(RUNNER.take());
            result.unwrap_or_else(|error| tracing::error!("{error}"));
        }
    }
}

impl<R: Runtime> Resource for FinishOnDrop<R> {}

impl<R: Runtime> Drop for FinishOnDrop<R> {
    fn drop(&mut self) {
        let shared = Arc::clone(&self.0);
        on_main_thread(&self.0.handle, move || shared.finish());
    }
}

/// Asks Tauri to exit, and forces the exit after `EXIT_LIMIT`. Many apps prevent every exit to stay
/// in the tray, but an app cannot continue without its runner.
fn exit<R: Runtime>(handle: &AppHandle<R>, result: Result<(), RunError>) {
    let code = i32::from(result.inspect_err(|error| tracing::error!("{error}")).is_err());
    handle.exit(code);
    let handle = handle.clone();
    async_runtime::spawn_blocking(move || {
        thread::sleep(EXIT_LIMIT);
        on_main_thread(&handle.clone(), move || {
            tracing::warn!("the app has quit, so it cannot prevent Tauri's exit");
            handle.cleanup_before_exit();
            process::exit(code);
        });
    });
}

fn on_main_thread<R: Runtime>(handle: &AppHandle<R>, task: impl FnOnce() + Send + 'static) {
    if let Err(error) = handle.run_on_main_thread(task) {
        tracing::debug!("Tauri's event loop has ended: {error}");
    }
}
