//! Implements the platform port by calling a `Shell`.

use std::{
    io,
    sync::{Arc, OnceLock},
};

use super::Shell;
use crate::{
    Booking, InstallError, LaunchError, NotifyError, PushState,
    handles::WeakApp,
    platform::{Alarm, Job, SystemScheduler, Worker, ask_user_for_permission},
    port::{
        Ending, Lifetime, Mailbox, NotificationCall, OpenerCall, Platform, PlatformCall,
        PlatformEvent, PushCall, RealClock, ServiceCall, SessionCall,
    },
};

pub(super) struct Hosted {
    /// Needed to look up scenes: the port passes a scene's id, and a shell takes the `Scene`.
    pub(super) app: Arc<OnceLock<WeakApp>>,
    shell: Arc<dyn Shell>,
    worker: Worker,
    alarm: Alarm,
    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    watcher: crate::platform::Watcher,
}

impl Hosted {
    pub(super) fn start(
        shell: Arc<dyn Shell>,
        mailbox: &Arc<Mailbox>,
        clock: RealClock,
    ) -> Result<Self, LaunchError> {
        let served = Arc::clone(&shell);
        Ok(Self {
            app: Arc::default(),
            worker: Worker::start(mailbox, move |call, job| serve(&served, call, job))?,
            alarm: Alarm::start(mailbox.waker(), clock)?,
            #[cfg(any(target_os = "linux", target_os = "macos", windows))]
            watcher: crate::platform::Watcher::new(mailbox),
            shell,
        })
    }
}

impl Platform for Hosted {
    fn call(&self, call: PlatformCall) {
        match call {
            PlatformCall::Service(call) => self.worker.call(call),
            PlatformCall::Session(SessionCall::Open { scene, session, .. }) => {
                let app = self.app.get().and_then(WeakApp::upgrade);
                if let Some(scene) = app.and_then(|app| app.scenes().get(scene)) {
                    self.shell.open_scene(&scene, session.as_deref());
                }
            }
            PlatformCall::Session(SessionCall::Destroy(id)) => self.shell.destroy_scene(&id),
            PlatformCall::WakeAt(deadline) => self.alarm.set(deadline),
            #[cfg(any(target_os = "linux", target_os = "macos", windows))]
            PlatformCall::Watch(files) => self.watcher.watch(&files),
            // On the other systems, users cannot edit an app's files.
            #[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
            PlatformCall::Watch(files) => drop(files),
            PlatformCall::SetBusy(is_busy) => self.shell.keep_alive(is_busy),
            PlatformCall::AllowSleep => self.shell.allow_sleep(),
            PlatformCall::ForgoEventLoop | PlatformCall::StopAccepting(_) => {}
            PlatformCall::Install(_, answer) | PlatformCall::Uninstall(answer) => {
                answer.give(Err(InstallError::Unsupported));
            }
            PlatformCall::ListInstalledSchemes(answer) => {
                answer.give(Err(InstallError::Unsupported));
            }
            PlatformCall::UseDisplay(answer) => answer.give(crate::port::Display::Ready),
            PlatformCall::Finish(ending, answer) => {
                self.worker.stop();
                #[cfg(any(target_os = "linux", target_os = "macos", windows))]
                self.watcher.stop();
                self.alarm.set(None);
                self.shell.did_exit();
                answer.give(match ending {
                    Ending::Restart => Err(io::Error::other("only the system starts apps here")),
                    Ending::Clean | Ending::Unclean => Ok(()),
                });
            }
        }
    }
}

fn serve(shell: &Arc<dyn Shell>, call: ServiceCall, Job { mailbox, bookings, asked_at }: Job<'_>) {
    match call {
        ServiceCall::Notifications(call) => match call {
            NotificationCall::Show(notification, answer) => {
                answer.give(shell.show_notification(&notification).map(|()| Lifetime::Lasting));
            }
            NotificationCall::Withdraw(id, answer) => answer.give(shell.remove_notification(&id)),
            NotificationCall::SetBadge(count, answer) => answer.give(shell.set_badge(count)),
            NotificationCall::ReadPermission => {
                mailbox.send(PlatformEvent::Permission(shell.permission()));
            }
            NotificationCall::RequestPermission(answer) => {
                let shell = Arc::clone(shell);
                ask_user_for_permission(mailbox, move || shell.request_permission(), answer);
            }
            NotificationCall::OpenSettings(answer) => answer.give(shell.open_settings()),
            NotificationCall::Capabilities(answer) => answer.give(shell.capabilities()),
        },
        ServiceCall::Book(wanted, _done) => bookings.update(shell, &wanted, asked_at, mailbox),
        ServiceCall::BookRefreshes(wanted, _done) => {
            for booking in wanted {
                shell.book_refresh(booking.name, booking.at);
            }
        }
        ServiceCall::Opener(call) => match call {
            OpenerCall::Open(target, _, answer) => answer.give(shell.open(&target)),
            OpenerCall::Reveal(path, _, answer) => answer.give(shell.reveal(&path)),
            OpenerCall::CanOpen(link, answer) => answer.give(shell.can_open(&link)),
        },
        // A shell sends `SystemEvent::Motion` without being asked.
        ServiceCall::ReadMotion => {}
        #[cfg(feature = "login")]
        ServiceCall::Login(call) => call.refuse(crate::LoginError::Unsupported),
        #[cfg(feature = "tray")]
        ServiceCall::Tray(view) => drop(view),
        ServiceCall::Push(call) => match call {
            PushCall::Register(options, answer) => answer.give(shell.register_push(&options)),
            PushCall::Unregister(answer) => {
                let ended = || mailbox.send(PlatformEvent::PushState(PushState::Unregistered));
                answer.give(shell.unregister_push().inspect(|()| ended()));
            }
            PushCall::ListDistributors(answer) => answer.give(Ok(Vec::new())),
        },
    }
}

impl SystemScheduler for Arc<dyn Shell> {
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        Shell::book(&**self, key, booking)
    }

    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        Shell::booked(&**self)
    }

    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        Shell::unbook(&**self, keys)
    }
}
