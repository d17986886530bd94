//! The thread on which a shell's methods may block.

use std::{
    io,
    sync::{Arc, mpsc},
    thread,
};

use jiff::Timestamp;

use super::{Shell, bookings::Bookings};
use crate::{
    NotifyError, Permission, PushState,
    platform::{Job, Lifetime, News, Policy},
    reply::Responder,
    runner::{Arrival, Mailbox},
};

pub(super) enum Work {
    /// With the time at which it was given.
    Job(Job, Timestamp),
    ReadPermission,
    Stop,
}

#[derive(Clone)]
pub(super) struct Worker {
    pub(super) shell: Arc<dyn Shell>,
    pub(super) mailbox: Arc<Mailbox>,
    pub(super) policy: Policy,
}

impl Worker {
    pub(super) fn start(self) -> io::Result<mpsc::Sender<Work>> {
        let (sender, queue) = mpsc::channel();
        thread::Builder::new().name("apphooks".into()).spawn(move || {
            self.news(News::Permission(self.shell.permission()));
            self.mailbox.arrive(Arrival::Ready);
            let mut bookings = Bookings::default();
            for work in queue {
                match work {
                    Work::Job(job, given_at) => self.perform(job, given_at, &mut bookings),
                    Work::ReadPermission => self.news(News::Permission(self.shell.permission())),
                    Work::Stop => return,
                }
            }
        })?;
        Ok(sender)
    }

    fn perform(&self, job: Job, given_at: Timestamp, bookings: &mut Bookings) {
        let shell = &*self.shell;
        match job {
            Job::Show(notification, responder) => {
                responder
                    .respond(shell.show_notification(&notification).map(|()| Lifetime::Lasting));
            }
            Job::Withdraw(id, responder) => responder.respond(shell.remove_notification(&id)),
            Job::SetBadge(count, responder) => responder.respond(shell.set_badge(count)),
            Job::Book(wanted, _task) => {
                for id in bookings.update(shell, &wanted, given_at) {
                    self.news(News::Unbooked(id));
                }
            }
            Job::RequestPermission(responder) => self.request_permission(responder),
            Job::OpenSettings(responder) => responder.respond(shell.open_settings()),
            Job::Capabilities(responder) => {
                responder.respond(Ok(shell.capabilities() | self.policy.capabilities()));
            }
            Job::RegisterPush(options, _task) => {
                if let Err(error) = shell.register_push(&options) {
                    self.news(News::PushState(PushState::Failed(error)));
                }
            }
            Job::UnregisterPush(responder) => {
                let result = shell.unregister_push();
                if result.is_ok() {
                    self.news(News::PushState(PushState::Unregistered));
                }
                responder.respond(result);
            }
            Job::ListDistributors(responder) => responder.respond(Ok(Vec::new())),
        }
    }

    /// The user may take minutes, which must hold up nothing else.
    fn request_permission(&self, responder: Responder<Permission, NotifyError>) {
        let worker = self.clone();
        let asking = thread::Builder::new().name("apphooks-permission".into()).spawn(move || {
            let answer = worker.shell.request_permission();
            if let Ok(permission) = answer {
                worker.news(News::Permission(permission));
            }
            responder.respond(answer);
        });
        if let Err(error) = asking {
            tracing::error!("cannot ask for permission: {error}");
        }
    }

    fn news(&self, news: News) {
        self.mailbox.arrive(Arrival::News(news));
    }
}
