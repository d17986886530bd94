//! A shell, as the platform of an app.

use std::{
    io,
    path::PathBuf,
    sync::{Arc, Mutex},
    task::{Poll, Waker},
    time::Instant,
};

use apphooks_core::Uptime;
use jiff::Timestamp;

use super::{Host, HostOptions, Shell, Work, alarm::Alarm, worker::Worker};
use crate::{
    App, FormFactor, InstallError, LaunchError, lock,
    platform::{
        self, Beginning, Ending, Folder, Job, Platform, Policy, RunRecord, Scheduler, Start,
    },
};

/// What our own back ends do beyond a [`Shell`].
pub(crate) trait Backend: Send + Sync {
    fn install(&self) -> Result<(), InstallError> {
        Err(InstallError::Unsupported)
    }

    fn uninstall(&self) -> Result<(), InstallError> {
        Err(InstallError::Unsupported)
    }

    /// See [`Platform::needs_event_loop`].
    fn needs_event_loop(&self) -> bool {
        true
    }

    /// See [`Platform::forgo_event_loop`].
    fn forgo_event_loop(&self) {}

    /// See [`Platform::block_on`].
    fn block_on(&self, poll: &mut dyn FnMut(&Waker) -> Poll<()>) {
        self.forgo_event_loop();
        platform::park_until_ready(poll);
    }

    /// See [`Platform::stop_accepting`].
    fn stop_accepting(&self) {}

    /// Lets go of everything, and restarts if that is the ending.
    fn finish(&self, ending: Ending) -> io::Result<()> {
        match ending {
            Ending::Restart => Err(io::Error::other("only the system starts apps here")),
            Ending::Clean | Ending::Unclean => Ok(()),
        }
    }
}

/// The back end of somebody else's shell.
pub(crate) struct Foreign;

impl Backend for Foreign {}

pub(crate) struct Hosted {
    host: Host,
    options: HostOptions,
    shell: Arc<dyn Shell>,
    backend: Box<dyn Backend>,
    started: Instant,
    alarm: Alarm,
    record: Mutex<Option<RunRecord>>,
}

impl Hosted {
    pub(crate) fn start(
        host: &Host,
        options: HostOptions,
        policy: Policy,
        shell: Arc<dyn Shell>,
        backend: impl Backend + 'static,
        beginning: Beginning,
    ) -> Result<Start, LaunchError> {
        let (mailbox, failed) = (&host.0.mailbox, || LaunchError::system("start a thread"));
        let alarm = Alarm::start(mailbox.waker()).map_err(failed())?;
        let worker = Worker { shell: Arc::clone(&shell), mailbox: Arc::clone(mailbox), policy };
        let worker = worker.start().map_err(failed())?;
        host.0.worker.get_or_init(|| worker);
        let state = Folder::State.inside(&options.folder);
        let (record, previous_run) =
            RunRecord::begin(platform::create_private_folder(&state).map(|()| state));
        let platform = Arc::new(Self {
            host: host.clone(),
            options,
            shell,
            backend: Box::new(backend),
            started: Instant::now(),
            alarm,
            record: Mutex::new(record),
        });
        Ok(Start { platform, beginning, previous_run })
    }
}

impl Platform for Hosted {
    fn attach(&self, app: &App) {
        self.host.0.app.get_or_init(|| Arc::downgrade(&app.shared));
        app.shared.scenes.set_form_factor(self.options.form_factor);
    }

    fn now(&self) -> Uptime {
        Uptime::new(self.started.elapsed())
    }

    fn wake_at(&self, deadline: Option<Uptime>) {
        self.alarm
            .set(deadline.and_then(|at| self.started.checked_add(at.since(Uptime::default()))));
    }

    fn folder(&self, folder: Folder) -> PathBuf {
        folder.inside(&self.options.folder)
    }

    fn install(&self) -> Result<(), InstallError> {
        self.backend.install()
    }

    fn uninstall(&self) -> Result<(), InstallError> {
        self.backend.uninstall()
    }

    fn scheduler(&self) -> Scheduler {
        match self.options.booking_slots {
            0 => Scheduler::App,
            slots => Scheduler::System { slots },
        }
    }

    fn perform(&self, job: Job) {
        self.host.work(Work::Job(job, Timestamp::now()));
    }

    fn exits_when_idle(&self) -> bool {
        !matches!(self.options.form_factor, FormFactor::Phone | FormFactor::Tablet)
    }

    fn scene_owner(&self) -> Option<&dyn Shell> {
        self.options.has_system_scenes.then_some(&*self.shell)
    }

    fn needs_event_loop(&self) -> bool {
        self.backend.needs_event_loop()
    }

    fn forgo_event_loop(&self) {
        self.backend.forgo_event_loop();
    }

    fn block_on(&self, poll: &mut dyn FnMut(&Waker) -> Poll<()>) {
        self.backend.block_on(poll);
    }

    fn set_busy(&self, is_busy: bool) {
        self.shell.keep_alive(is_busy);
    }

    fn stop_accepting(&self) {
        self.backend.stop_accepting();
    }

    fn allow_sleep(&self) {
        self.shell.allow_sleep();
    }

    fn finish(&self, ending: Ending) -> io::Result<()> {
        if let Some(record) = lock(&self.record).take() {
            record.end(ending);
        }
        self.host.work(Work::Stop);
        self.alarm.set(None);
        let result = self.backend.finish(ending);
        self.shell.did_exit();
        *lock(&self.host.0.has_ended) = true;
        self.host.0.ended.notify_all();
        result
    }
}
