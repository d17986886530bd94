//! One turn of the app: inputs go to the core, and its outputs to the app and the platform.

use std::{mem, sync::Arc};

use apphooks_core::{
    Uptime,
    lifecycle::{Input, Lifecycle, Output},
};

use super::{
    Mailbox, Tasks,
    audience::Audience,
    idle::{IDLE_LIMIT, Idle},
    intake::Intake,
    mailbox::Command,
    offers::Offers,
    sighting::{Pretence, Sighting},
    unread::Unread,
};
use crate::{
    AfterLastWindow, App, Delegate, LaunchError, ModuleError, Phase, QuitReason, RunError,
    adapter::UiEvent,
    builder::Declaration,
    lock,
    module::Modules,
    platform::{Beginning, Ending, Start},
    scene::{Director, Relays},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Connecting,
    StartingModules,
    Running,
    /// Nothing holds the app any more.
    Exiting(QuitReason),
    Exited,
}

pub(super) struct Driver {
    pub(super) app: App,
    pub(super) stage: Stage,
    pub(super) director: Director,
    pub(super) modules: Modules,
    pub(super) lifecycle: Lifecycle,
    pub(super) audience: Audience,
    pub(super) intake: Intake,
    pub(super) offers: Offers,
    tasks: Tasks<u64, ()>,
    spawned: u64,
    phase: Phase,
    pub(super) idle: Idle,
    pub(super) pretence: Pretence,
    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    pub(super) control: Option<super::control::Control>,
    is_busy: bool,
    failure: Option<ModuleError>,
    alarm: Option<Uptime>,
}

impl Driver {
    pub(super) fn new(
        declaration: Declaration,
        start: Start,
        mailbox: Arc<Mailbox>,
    ) -> Result<Self, LaunchError> {
        let Declaration { manifest, router, graph, parts, policy } = declaration;
        let app = App::new(manifest, router, parts.kinds, start.platform, mailbox);
        let mut lifecycle = Lifecycle::undetermined(start.previous_run);
        if let Beginning::Known(cause) = start.beginning {
            lifecycle.determine(cause.and_then(|cause| cause.into_activation(&app)));
        }
        *lock(&app.shared.launch) = lifecycle.launch();
        let is_resident = policy.after_last_window == AfterLastWindow::KeepRunning
            || !app.platform().exits_when_idle();
        for subscribe in parts.subscriptions {
            subscribe(&app);
        }
        let modules = Modules::configure(&app, graph, parts.modules, parts.swaps)
            .inspect_err(|_| drop(release(&app, Ending::Unclean)))?;
        let serving = app.clone();
        app.spawn(async move {
            serving.router().serve(|destination| serving.scenes().show(destination)).await
        });
        Ok(Self {
            phase: Phase::Background,
            stage: Stage::Connecting,
            director: Director::new(&app, policy.after_last_window),
            idle: if is_resident { Idle::Never } else { Idle::Since(app.platform().now()) },
            modules,
            lifecycle,
            audience: Audience {
                app: app.clone(),
                delegates: parts.delegates,
                relays: Relays::new(),
                unread: Unread::default(),
            },
            tasks: Tasks::new(app.mailbox().waker()),
            intake: Intake::default(),
            offers: Offers::default(),
            pretence: Pretence::default(),
            #[cfg(any(target_os = "linux", target_os = "macos", windows))]
            control: None,
            is_busy: false,
            spawned: 0,
            failure: None,
            alarm: None,
            app,
        })
    }

    /// Does a bounded share of each kind of work. What is left rings the mailbox again.
    pub(super) fn turn(&mut self) {
        self.flush();
        let phase = self.director.phase();
        if mem::replace(&mut self.phase, phase) != phase {
            self.idle = Idle::Never;
            self.handle(Input::Phase(phase));
        }
        self.audience.dispatch();
        self.advance_modules();
        for _ in self.tasks.poll_woken().iter().filter(|(_, outcome)| outcome.is_err()) {
            tracing::error!("a spawned task panicked");
        }
        self.run_commands();
        if let Some(arrival) = self.app.mailbox().next_arrival() {
            self.receive(arrival);
        }
        let offers_due = self.answer_offers(self.app.platform().now());
        // A handler may have begun a background task, which no deadline may overtake.
        self.run_commands();
        self.keep_time(offers_due);
        // A tap first raises the scene of its link, which should then be the one to hear of it.
        if !self.director.is_routing() {
            self.audience.relays.pass_on(&self.app);
        }
        self.audience.store_waiting();
    }

    pub(super) fn report(&mut self, event: UiEvent) {
        // Adapters report at every turn of their loop, which a ring would keep turning.
        if let UiEvent::Phase(id, phase) = event
            && (self.app.platform().scene_owner().is_some()
                || self.pretence.is_in_background
                || self.lifecycle.is_terminating()
                || self.app.scenes().get(id).is_none_or(|scene| scene.phase() == phase))
        {
            return;
        }
        self.director.report(event, &mut self.audience);
        self.app.mailbox().ring();
    }

    /// Stops the modules, and lets go of everything.
    pub(super) fn exit(&mut self, reason: QuitReason) -> Result<(), RunError> {
        self.audience.dispatch();
        self.answer_last_offers();
        self.app.shared.pushes.close(&self.app);
        self.intake.answer_flushes();
        self.tasks.cancel_all();
        self.modules.stop_all();
        // Only now: a module's stop may read what was left.
        self.audience.store_unread();
        self.app.save().ok(); // It has reported its failure.
        self.stage = Stage::Exited;
        let failure = self.failure.take();
        self.director.end_restoring();
        let ending = match reason {
            _ if failure.is_some() => Ending::Unclean,
            QuitReason::Restart => Ending::Restart,
            _ => Ending::Clean,
        };
        self.release(ending)?;
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    /// Ends the run without a word to the app.
    pub(super) fn abort(&mut self) {
        self.stage = Stage::Exited;
        self.app.shared.pushes.close(&self.app);
        self.tasks.cancel_all();
        self.modules.stop_all();
        drop(self.release(Ending::Unclean));
    }

    /// The control channel goes first, because the next copy takes its address.
    fn release(&mut self, ending: Ending) -> Result<(), RunError> {
        self.app.mailbox().close();
        self.offers = Offers::default();
        self.app.shared.sightings.close();
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        self.control.take();
        release(&self.app, ending)
    }

    fn run_commands(&mut self) {
        for command in self.app.mailbox().take_commands() {
            match command {
                Command::Input(input) => self.handle(input),
                Command::Cue(cue) => {
                    self.director.cue(cue, &mut self.audience);
                    self.app.mailbox().ring();
                }
                Command::Ask(request) => {
                    self.audience.tell(
                        &self.app.hooks().will_present,
                        request,
                        Delegate::will_present,
                    );
                }
                Command::Spawn(task) => {
                    self.spawned += 1;
                    self.tasks.spawn(self.spawned, task);
                }
            }
        }
    }

    fn advance_modules(&mut self) {
        // No module starts before `will_finish_launching`.
        if !self.lifecycle.is_determined() {
            return;
        }
        if let Err(error) = self.modules.advance() {
            self.failure = Some(error);
            self.handle(Input::Quit(QuitReason::Failure));
        } else if self.stage == Stage::StartingModules && self.modules.have_launched() {
            self.stage = Stage::Running;
            self.idle.stir(self.app.platform().now());
            self.handle(Input::Launched);
        }
    }

    fn keep_time(&mut self, offers_due: Option<Uptime>) {
        let now = self.app.platform().now();
        let timers = Arc::clone(&self.app.shared.timers);
        timers.fire(now);
        let cause_due = self.await_cause(now);
        if !self.app.mailbox().has_commands() {
            self.lifecycle.handle_timeout(now);
            self.flush();
        }

        // Before the launch has finished, nobody could choose a notification's presentation.
        let center = &self.app.shared.center;
        let is_running = self.stage == Stage::Running && !self.lifecycle.is_terminating();
        let next_notification = is_running.then(|| center.fire_due(&self.app)).flatten();
        center.book(&self.app);
        let idle_until = self.idle.deadline(self.lifecycle.busy_until()).filter(|_| {
            is_running
                && !center.needs_process()
                && next_notification.is_none_or(|wait| wait > IDLE_LIMIT)
        });
        if idle_until.is_some_and(|until| until <= now) && !self.app.mailbox().has_commands() {
            self.handle(Input::Quit(QuitReason::Idle));
        }

        self.report_work(now);
        let deadlines = [
            cause_due,
            offers_due,
            idle_until,
            next_notification.map(|wait| now + wait),
            self.director.keep_time(now, &mut self.audience),
            self.app.shared.store.keep_time(&self.app, now),
            self.lifecycle.poll_deadline(),
            self.modules.deadline(),
            timers.deadline(),
        ];
        let alarm = deadlines.into_iter().flatten().min();
        if alarm.is_some_and(|alarm| alarm <= now) {
            self.app.mailbox().ring();
        } else if alarm != self.alarm {
            self.alarm = alarm;
            self.app.platform().wake_at(alarm);
        }
    }

    /// Tells the platform whether tasks are under way, and only then that its calls are done with.
    fn report_work(&mut self, now: Uptime) {
        if self.app.mailbox().has_commands() {
            return;
        }
        let is_busy = self.lifecycle.busy_until().is_some_and(|until| until > now);
        if mem::replace(&mut self.is_busy, is_busy) != is_busy {
            self.app.platform().set_busy(is_busy);
        }
        if self.stage == Stage::Running && self.offers.open.is_empty() {
            self.intake.answer_flushes();
        }
    }

    pub(super) fn handle(&mut self, input: Input) {
        self.lifecycle.handle_input(input, self.app.platform().now());
        self.flush();
    }

    fn announce(&mut self, event: &Output) {
        if let Output::WillFinishLaunching(launch) = event {
            *lock(&self.app.shared.launch) = *launch;
        }
        self.app.sight(|| Sighting::Lifecycle(event.clone()));
        self.audience.announce(event.clone());
        match event {
            Output::Activation(_) => self.director.route_next(),
            Output::DidFinishLaunching(_) => self.audience.resend_unread(),
            Output::TimeChange(_) => self.app.shared.center.handle_time_change(&self.app),
            Output::ScreenLock(_) => self.director.update_covers(),
            Output::Phase { to: Phase::Background, .. } => {
                self.app.shared.store.save_in_background(&self.app)
            }
            _ => {}
        }
    }

    pub(super) fn flush(&mut self) {
        while let Some(output) = self.lifecycle.poll_output() {
            match output {
                Output::Show(activation) => {
                    self.idle.stir(self.app.platform().now());
                    if activation.is_foreground(self.app.manifest()) {
                        self.idle = Idle::Never;
                        self.pretence.is_in_background = false;
                    }
                    self.director.receive(activation, &mut self.audience);
                }
                Output::Undelivered(activation) => self.leave_undelivered(&activation),
                Output::StopAccepting => {
                    self.modules.halt();
                    self.app.platform().stop_accepting();
                    self.director.terminate(&mut self.audience);
                }
                Output::AllowSleep => {
                    self.app.save().ok(); // It has reported its failure.
                    if !mem::take(&mut self.pretence.is_asleep) {
                        self.app.platform().allow_sleep();
                    }
                }
                Output::Exit(reason) => {
                    self.stage = Stage::Exiting(reason);
                    self.director.disconnect_all(&mut self.audience);
                }
                event => self.announce(&event),
            }
        }
    }
}

/// Drops the app's callbacks and services, which may hold the app, and leaves the platform.
fn release(app: &App, ending: Ending) -> Result<(), RunError> {
    app.mailbox().close();
    app.shared.store.close();
    app.hooks().close();
    app.shared.dispatcher.close();
    app.shared.services.clear();
    app.shared.handlers.clear();
    app.shared.scenes.release();
    app.platform().finish(ending).map_err(RunError::Restart)
}
