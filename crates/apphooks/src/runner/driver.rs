//! One turn of the app: inputs go to the core, and its outputs to the app and the platform.

use std::{mem, sync::Arc};

use apphooks_core::{
    Uptime,
    lifecycle::{Input, Lifecycle, Output, Refusal},
};

use super::{
    Arrival, Mailbox, Tasks,
    audience::Audience,
    idle::{IDLE_LIMIT, Idle},
    mailbox::Command,
};
use crate::{
    AfterLastWindow, App, Delegate, LaunchError, ModuleError, Phase, QuitReason, RunError,
    adapter::UiEvent,
    builder::Declaration,
    module::Modules,
    platform::{Ending, Start},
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
    lifecycle: Lifecycle,
    audience: Audience,
    tasks: Tasks<u64, ()>,
    spawned: u64,
    phase: Phase,
    idle: Idle,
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
        let cause = start.cause.and_then(|cause| cause.into_activation(&app));
        let lifecycle = Lifecycle::new(cause, start.previous_run);
        app.shared.launch.get_or_init(|| lifecycle.launch());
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
            },
            tasks: Tasks::new(app.mailbox().waker()),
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
            // A handler may have begun a background task, which no deadline may overtake.
            self.run_commands();
        }
        self.keep_time();
        // A tap first raises the scene of its link, which should then be the one to hear of it.
        if !self.director.is_routing() {
            self.audience.relays.pass_on(&self.app);
        }
    }

    pub(super) fn report(&mut self, event: UiEvent) {
        // Adapters report at every turn of their loop, which a ring would keep turning.
        if let UiEvent::Phase(id, phase) = event
            && self
                .app
                .scenes()
                .get(id)
                .is_none_or(|scene| scene.phase() == phase || self.lifecycle.is_terminating())
        {
            return;
        }
        self.director.report(event, &mut self.audience);
        self.app.mailbox().ring();
    }

    /// Stops the modules, and lets go of everything.
    pub(super) fn exit(&mut self, reason: QuitReason) -> Result<(), RunError> {
        self.audience.dispatch();
        self.audience.keep_unread();
        self.app.shared.pushes.close(&self.app);
        self.tasks.cancel_all();
        self.modules.stop_all();
        self.app.save().ok(); // It has reported its failure.
        self.stage = Stage::Exited;
        let failure = self.failure.take();
        if failure.is_none() {
            self.director.end_restoring();
        }
        let ending = match reason {
            _ if failure.is_some() => Ending::Unclean,
            QuitReason::Restart => Ending::Restart,
            _ => Ending::Clean,
        };
        release(&self.app, ending)?;
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    /// Ends the run without a word to the app.
    pub(super) fn abort(&mut self) {
        self.stage = Stage::Exited;
        self.app.shared.pushes.close(&self.app);
        self.tasks.cancel_all();
        self.modules.stop_all();
        drop(release(&self.app, Ending::Unclean));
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
        if let Err(error) = self.modules.advance() {
            self.failure = Some(error);
            self.handle(Input::Quit(QuitReason::Failure));
        } else if self.stage == Stage::StartingModules && self.modules.have_launched() {
            self.stage = Stage::Running;
            self.idle.stir(self.app.platform().now());
            self.handle(Input::Launched);
        }
    }

    fn receive(&mut self, arrival: Arrival) {
        match arrival {
            Arrival::Ready if self.stage == Stage::Connecting => {
                self.stage = Stage::StartingModules;
                self.app.mailbox().ring();
            }
            Arrival::Ready => {}
            Arrival::Input(input) => self.handle(input),
            Arrival::News(news) => {
                self.idle.stir(self.app.platform().now());
                if let Some(input) = self.audience.hear(news) {
                    self.handle(input);
                }
            }
            Arrival::Offer(cause, receipt) => {
                let full = || self.audience.is_full().then_some(Refusal::Full);
                if let Some(refusal) = self.lifecycle.refusal().or_else(full) {
                    receipt.refuse(refusal);
                } else if receipt.accept()
                    && let Some(activation) =
                        cause.and_then(|cause| cause.into_activation(&self.app))
                {
                    self.handle(Input::Activation(activation));
                }
            }
        }
    }

    fn keep_time(&mut self) {
        let now = self.app.platform().now();
        let timers = Arc::clone(&self.app.shared.timers);
        timers.fire(now);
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

        let deadlines = [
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

    fn handle(&mut self, input: Input) {
        self.lifecycle.handle_input(input, self.app.platform().now());
        self.flush();
    }

    fn announce(&mut self, event: &Output) {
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

    fn flush(&mut self) {
        while let Some(output) = self.lifecycle.poll_output() {
            match output {
                Output::Show(activation) => {
                    self.idle.stir(self.app.platform().now());
                    if activation.is_foreground(self.app.manifest()) {
                        self.idle = Idle::Never;
                    }
                    self.director.receive(activation, &mut self.audience);
                }
                Output::StopAccepting => {
                    self.modules.halt();
                    self.app.platform().stop_accepting();
                    self.director.terminate(&mut self.audience);
                }
                Output::AllowSleep => {
                    self.app.save().ok(); // It has reported its failure.
                    self.app.platform().allow_sleep();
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
    app.hooks().close();
    app.shared.dispatcher.close();
    app.shared.services.clear();
    app.shared.handlers.clear();
    app.shared.scenes.release();
    app.platform().finish(ending).map_err(RunError::Restart)
}
