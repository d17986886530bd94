//! Launches the app, and drives it from Swift's main actor.

use std::{
    cell::Cell,
    mem::ManuallyDrop,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Poll, Waker},
    thread::{self, ThreadId},
};

use apphooks::{
    App, FormFactor, Runner, Scene, SceneId,
    adapter::Request,
    host::{Host, HostOptions},
};

use crate::{
    APP,
    error::{AppHooksError, ErrorKind, Thrown, guard},
    lock,
    outbox::{MainActorWaker, Outbox, SystemRequest},
    shell::{Services, SwiftShell},
    state::AppState,
};

/// The most scheduled notifications that Apple's systems keep for one app.
const BOOKING_SLOTS: usize = 64;

// A runner must stay on its thread. It is not dropped when the process exits, because the drop
// would wait for a main actor that no longer runs.
thread_local!(static RUNNER: Cell<Option<ManuallyDrop<Runner>>> = const { Cell::new(None) });

/// The kind of device that the app runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, uniffi::Enum)]
pub(crate) enum Device {
    Phone,
    Tablet,
    Mac,
    Tv,
    Watch,
}

/// The result of a turn: the app's requests to the system, and its new state.
#[derive(uniffi::Record)]
pub(crate) struct Turn {
    requests: Vec<SystemRequest>,
    state: AppState,
}

/// One run of the app.
#[derive(uniffi::Object)]
pub(crate) struct Engine {
    pub(crate) app: App,
    pub(crate) host: Host,
    pub(crate) shell: SwiftShell,
    outbox: Arc<Outbox>,
    has_ended: AtomicBool,
    thread: ThreadId,
}

#[uniffi::export]
impl Engine {
    /// Launches the exported app, with its files in `folder`. The calling thread becomes the app's
    /// main thread.
    #[uniffi::constructor]
    fn new(
        folder: String,
        device: Device,
        services: Arc<dyn Services>,
        waker: Arc<dyn MainActorWaker>,
    ) -> Result<Self, Thrown> {
        guard(|| {
            if crate::app().is_some() {
                return Err(ErrorKind::Launch.with("the app is running in this process already"));
            }
            let outbox = Outbox::new(waker);
            let shell = SwiftShell::new(device, services, Arc::clone(&outbox));
            let form_factor = match device {
                Device::Mac => FormFactor::Desktop,
                Device::Tablet => FormFactor::Tablet,
                Device::Phone | Device::Tv | Device::Watch => FormFactor::Phone,
            };
            let options = HostOptions::new(folder)
                .with_form_factor(form_factor)
                .with_booking_slots(if device == Device::Tv { 0 } else { BOOKING_SLOTS })
                .with_system_scenes()
                .with_apples_rules();
            let launched = crate::apphooks_swift_export_app().launch_hosted(options, shell.clone());
            let (runner, host) = launched.map_err(|error| ErrorKind::Launch.with(error))?;
            let app = runner.app().clone();
            shell.add_categories(app.manifest().categories());
            RUNNER.set(Some(ManuallyDrop::new(runner)));
            *lock(&APP) = Some(app.clone());
            let (has_ended, thread) = (false.into(), thread::current().id());
            Ok(Self { app, host, shell, outbox, has_ended, thread })
        })
    }

    /// Runs one turn, which does all the app's pending work. There is no result inside another
    /// turn, or after the app has ended.
    ///
    /// An error means that the app has ended. A panic counts as a crash, so the next run resumes
    /// the deliveries that were not done.
    fn turn(&self) -> Result<Option<Turn>, Thrown> {
        guard(|| {
            if thread::current().id() != self.thread {
                return Err(ErrorKind::Launch.with("the main actor has left the main thread"));
            }
            self.outbox.begin_turn();
            let turn = self.with_runner(|runner| {
                self.poll(runner)?;
                let state = AppState::of(&self.app, self.has_ended());
                Ok(Turn { requests: self.outbox.take(), state })
            });
            turn.transpose()
        })
    }

    /// Ends the run as a crash would. This also answers every caller that is waiting for the app.
    fn abort(&self) -> Result<(), Thrown> {
        guard(|| {
            if !self.has_ended() {
                self.end();
                RUNNER.take().map(ManuallyDrop::into_inner).into_iter().for_each(Runner::kill);
            }
            Ok(())
        })
    }
}

impl Engine {
    pub(crate) fn waker(&self) -> Waker {
        Arc::clone(&self.outbox).into()
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended.load(Ordering::Acquire)
    }

    /// Returns the app, or an `Ended` error once a change to the app would have no effect.
    pub(crate) fn running(&self) -> Result<&App, AppHooksError> {
        if self.has_ended() {
            Err(ErrorKind::Ended.with("the app has ended"))
        } else {
            Ok(&self.app)
        }
    }

    pub(crate) fn scene(&self, id: u64) -> Result<Scene, AppHooksError> {
        let scene = self.running()?.scenes().get(SceneId::new(id));
        scene.ok_or_else(|| ErrorKind::Ended.with("the scene has been discarded"))
    }

    fn end(&self) {
        self.has_ended.store(true, Ordering::Release);
        lock(&APP).take();
    }

    /// Handles the runner's requests. The system creates the windows, so most requests need no
    /// action: Swift sees their effect in the state.
    fn poll(&self, runner: &mut Runner) -> Result<(), AppHooksError> {
        let waker = self.waker();
        while let Poll::Ready(request) = runner.poll(&waker) {
            match request {
                Request::Exit(result) => {
                    self.end();
                    return result.map_err(|error| ErrorKind::Launch.with(error));
                }
                Request::LockOrientation(id, orientation) => {
                    if let Some(session) =
                        self.app.scenes().get(id).and_then(|it| it.system_session())
                    {
                        let orientation = orientation.map(Into::into);
                        self.outbox.send(SystemRequest::LockOrientation { session, orientation });
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Calls `work` with the runner. Returns `None` inside a turn, on another thread, and after the
    /// app has ended.
    pub(crate) fn with_runner<T>(&self, work: impl FnOnce(&mut Runner) -> T) -> Option<T> {
        if self.has_ended() {
            return None;
        }
        let mut runner = ManuallyDrop::into_inner(RUNNER.take()?);
        // A panic drops the runner, which ends the run as a crash would.
        let result = panic::catch_unwind(AssertUnwindSafe(move || (work(&mut runner), runner)));
        let (result, runner) = result.unwrap_or_else(|panic| {
            self.end();
            panic::resume_unwind(panic)
        });
        // The app has exited, or a call inside `work` has aborted the run.
        if self.has_ended() {
            runner.kill();
        } else {
            RUNNER.set(Some(ManuallyDrop::new(runner)));
        }
        Some(result)
    }
}
