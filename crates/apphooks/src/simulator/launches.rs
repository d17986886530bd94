//! Starts the simulated app, or passes a second launch to the running app.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks_core::{Invocation, Uptime};

use super::{
    Simulator,
    device::{Device, Process},
};
use crate::{
    Activation, App, DeliveryId, HandOffError, LaunchError, Manifest, Runner, SystemEvent,
    adapter::UiEvent,
    lock,
    port::{
        Answer, Folders, Incoming, LaunchCause, Mailbox, Offer, Payload, PlatformEvent, Port,
        Profile, Refusal, Scheduler, Sender, Start,
    },
    runtime::Declaration,
};

impl Simulator {
    /// Runs the app's program as a launcher does. Without an activation, no window opens.
    pub(super) fn run_command(
        &mut self,
        activation: impl FnOnce(&Manifest) -> Option<Activation>,
    ) -> Result<App, LaunchError> {
        let id = self.device().new_id();
        self.run_command_as(id, activation)
    }

    /// Like [`run_command`](Self::run_command), for a launch that has this id.
    pub(super) fn run_command_as(
        &mut self,
        id: DeliveryId,
        activation: impl FnOnce(&Manifest) -> Option<Activation>,
    ) -> Result<App, LaunchError> {
        if self.form_factor.is_mobile() {
            let incoming = self.answer_when_kept();
            return self.wake_for(|device, app| {
                let cause = activation(app.manifest()).map(Payload::Activation).map(incoming);
                cause.map(|cause| device.sessions.activate(Some(cause))).unwrap_or_default()
            });
        }
        self.settle();
        let Some(runner) = &self.runner else { return self.start_for(id, activation) };
        let activation = activation(runner.app().manifest());
        while let Some(app) = self.runner.as_ref().map(|runner| runner.app().clone()) {
            match self.offer(id, activation.clone()) {
                Ok(()) => return Ok(app),
                Err(Refusal::Full) => return Err(HandOffError::Full.into()),
                Err(Refusal::Exiting) => self.wait_for_exit(),
            }
        }
        self.start_for(id, |_| activation)
    }

    /// Offers an activation as a second launch does, and lets time pass until the app answers.
    fn offer(&mut self, id: DeliveryId, activation: Option<Activation>) -> Result<(), Refusal> {
        let sender = Box::new(SecondLaunch(Arc::clone(&self.device)));
        self.device().answer = None;
        self.send_event(PlatformEvent::Offer(Offer { activation, id: Some(id), sender }));
        while self.device().answer.is_none() && self.advance_to_next(Uptime::new(Duration::MAX)) {}
        self.device().answer.unwrap_or(Err(Refusal::Exiting))
    }

    fn start_for(
        &mut self,
        id: DeliveryId,
        activation: impl FnOnce(&Manifest) -> Option<Activation>,
    ) -> Result<App, LaunchError> {
        let declaration = (self.declare)().check()?;
        let cause = LaunchCause::of(activation(&declaration.app.manifest), Some(id));
        self.start(declaration, cause, |_, _| Vec::new())
    }

    /// Sends events as the system does. A closed app is started first, without being told the
    /// cause.
    pub(super) fn wake_for(
        &mut self,
        events: impl FnOnce(&mut Device, &App) -> Vec<PlatformEvent>,
    ) -> Result<App, LaunchError> {
        self.settle();
        self.wait_for_exit();
        let Some(runner) = &self.runner else {
            return self.start((self.declare)().check()?, LaunchCause::Later, events);
        };
        let app = runner.app().clone();
        self.send_all(&app, events);
        self.settle();
        Ok(app)
    }

    /// Creates a delivery whose acknowledgement is recorded in `Device::answer`.
    pub(super) fn incoming(&self, payload: Payload) -> Incoming {
        self.answer_when_kept()(payload)
    }

    fn answer_when_kept(&self) -> impl FnOnce(Payload) -> Incoming + use<> {
        let device = Arc::clone(&self.device);
        let note = move |answer| lock(&device).answer = answer;
        |payload| Incoming { payload, on_kept: Some(Answer::optional(note)), stored: None }
    }

    /// Lets time pass until an exiting app has gone, because the system sends such an app nothing.
    pub(super) fn wait_for_exit(&mut self) {
        while self.device().leaving.is_some() && self.advance_to_next(Uptime::new(Duration::MAX)) {}
    }

    fn send_all(&self, app: &App, events: impl FnOnce(&mut Device, &App) -> Vec<PlatformEvent>) {
        let events = events(&mut self.device(), app);
        for event in events {
            app.port().mailbox.send(event);
        }
    }

    fn start(
        &mut self,
        declaration: Declaration,
        cause: LaunchCause,
        events: impl FnOnce(&mut Device, &App) -> Vec<PlatformEvent>,
    ) -> Result<App, LaunchError> {
        let (profile, mailbox) = (self.profile(&declaration), Arc::<Mailbox>::default());
        let process = Process {
            device: Arc::clone(&self.device),
            mailbox: Arc::clone(&mailbox),
            scheduler: profile.scheduler,
            #[cfg(any(feature = "login", feature = "tray"))]
            is_mobile: profile.form_factor.is_mobile(),
            bookings: Mutex::default(),
            has_ended: false.into(),
        };
        process.report_permission();
        mailbox.send(PlatformEvent::System(SystemEvent::ScreenLock(self.screen)));
        mailbox.send(PlatformEvent::Ready);
        let port = Port {
            profile,
            mailbox,
            clock: self.device.clone(),
            disk: Arc::clone(&self.disk),
            platform: Box::new(process),
            first_id: self.device().new_id(),
        };

        let is_login = std::mem::take(&mut self.device().is_logging_in);
        let runner = self.runner.insert(Runner::new(declaration, Start { port, cause, is_login })?);
        runner.report(UiEvent::Monitors(self.monitors.clone()));
        let app = runner.app().clone();
        self.focused = None;
        self.send_all(&app, events);
        // A real system may take a second to give the launch's cause. The simulator already has.
        self.send_event(PlatformEvent::DefaultCause(None, Duration::ZERO));
        Ok(app)
    }

    fn profile(&self, declaration: &Declaration) -> Profile {
        let (folders, form_factor) = (Folders::inside(&self.folder()), self.form_factor);
        if form_factor.is_mobile() {
            return Profile::mobile(folders, form_factor);
        }
        Profile {
            form_factor,
            scheduler: Scheduler::of_desktop(declaration.app.policy.wakes_for_notifications),
            shares_folders: !declaration.app.manifest.is_single_instance(),
            ..Profile::desktop(folders)
        }
    }
}

/// Returns the activation for a command line with these arguments.
pub(super) fn command(
    manifest: &Manifest,
    args: impl IntoIterator<Item: Into<OsString>>,
    folder: PathBuf,
) -> Option<Activation> {
    let program = OsString::from(manifest.name());
    let args = [program].into_iter().chain(args.into_iter().map(Into::into)).collect();
    Invocation::read(manifest, args, folder, Path::exists).into_activation()
}

/// A second launch that waits for the app's answer without a timeout.
struct SecondLaunch(Arc<Mutex<Device>>);

impl Sender for SecondLaunch {
    fn is_waiting(&mut self) -> bool {
        true
    }

    fn answer(self: Box<Self>, answer: Result<(), Refusal>) {
        lock(&self.0).answer = Some(answer);
    }
}

impl Drop for SecondLaunch {
    fn drop(&mut self) {
        lock(&self.0).answer.get_or_insert(Err(Refusal::Exiting));
    }
}
