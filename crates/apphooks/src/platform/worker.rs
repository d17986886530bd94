//! The thread on which a platform makes the calls that may block.

use std::{
    sync::{Arc, mpsc},
    thread,
};

use jiff::Timestamp;

use super::Bookings;
use crate::{
    LaunchError, NotifyError, Permission,
    port::{Answer, Mailbox, NotificationCall, PlatformEvent, ServiceCall},
};

/// Makes the calls one at a time, in order. Its thread ends when this is dropped, or at
/// [`Worker::stop`].
pub(crate) struct Worker(mpsc::Sender<Option<(ServiceCall, Timestamp)>>);

/// What a call on the worker's thread works with.
pub(crate) struct Job<'a> {
    pub(crate) mailbox: &'a Arc<Mailbox>,
    pub(crate) bookings: &'a mut Bookings,
    /// When the app made the call.
    pub(crate) asked_at: Timestamp,
}

impl Worker {
    /// Starts the thread, which reads the permission and then tells the app that the platform is
    /// ready.
    pub(crate) fn start(
        mailbox: &Arc<Mailbox>,
        serve: impl Fn(ServiceCall, Job<'_>) + Send + 'static,
    ) -> Result<Self, LaunchError> {
        let ((sender, queue), mailbox) = (mpsc::channel(), Arc::clone(mailbox));
        let spawned = thread::Builder::new().name("apphooks".into()).spawn(move || {
            let mut bookings = Bookings::default();
            let mut run = |call, asked_at| {
                serve(call, Job { mailbox: &mailbox, bookings: &mut bookings, asked_at });
            };
            run(ServiceCall::Notifications(NotificationCall::ReadPermission), Timestamp::now());
            mailbox.send(PlatformEvent::Ready);
            while let Ok(Some((call, asked_at))) = queue.recv() {
                run(call, asked_at);
            }
        });
        spawned.map(|_| Self(sender)).map_err(LaunchError::system("start a thread"))
    }

    pub(crate) fn call(&self, call: ServiceCall) {
        // After the exit, dropping the call answers whoever waits.
        self.0.send(Some((call, Timestamp::now()))).ok();
    }

    pub(crate) fn stop(&self) {
        self.0.send(None).ok();
    }
}

/// Asks for the permission on a thread of its own, because the user may take minutes.
pub(crate) fn ask_user_for_permission(
    mailbox: &Arc<Mailbox>,
    ask: impl FnOnce() -> Result<Permission, NotifyError> + Send + 'static,
    answer: Answer<Result<Permission, NotifyError>>,
) {
    let mailbox = Arc::clone(mailbox);
    let asking = thread::Builder::new().name("apphooks-permission".into()).spawn(move || {
        answer
            .give(ask().inspect(|permission| mailbox.send(PlatformEvent::Permission(*permission))));
    });
    if let Err(error) = asking {
        tracing::error!("cannot ask for permission: {error}");
    }
}
