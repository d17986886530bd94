//! One turn of the app: inputs go to the core, and its outputs to the app and the platform.

use std::{collections::HashMap, mem, time::Duration};

use apphooks_core::{
    Uptime,
    ledger::{EntryKey, Waiting},
    lifecycle::{Input, Lifecycle, Output},
    questions::PendingAnswers,
};

use super::{
    Declaration,
    deliveries::LastWork,
    events::Connecting,
    idle::{IDLE_LIMIT, Idle},
    modules::Modules,
    questions::{Asker, LastWindow},
    refreshes::Refreshes,
    scene_manager::SceneManager,
    senders::Unanswered,
    stored::StoredDeliveries,
    subscribers::Subscribers,
    tasks::Tasks,
    trace::{InjectedState, LaunchTimes, TraceEvent},
};
use crate::{
    AfterLastWindow, App, Delegate, FetchResult, LaunchError, LaunchReason, ModuleError, Phase,
    QuitReason, RunError,
    adapter::UiEvent,
    handles::{AppCommand, Policy, delivery::Intake, push},
    port::{Answer, Ending, LaunchCause, PlatformCall, SceneOwner, ServiceCall, Start},
    store::RunRecord,
};

/// How long exit and sleep wait for a slow disk.
const SAVE_LIMIT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Connecting,
    StartingModules,
    Running,
    /// Nothing delays the exit any more.
    Exiting(QuitReason),
    Exited,
}

/// The state of the app's toolkit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Toolkit {
    /// The toolkit starts once a window is needed. Links wait until then, so that its views can
    /// subscribe first.
    Waiting,
    /// The toolkit had to start although the app is to stay hidden, as on macOS.
    NotWanted,
    /// This process has no display, and restarts to get one.
    Unreachable,
    Running,
}

pub(super) struct Driver {
    pub(super) app: App,
    pub(super) stage: Stage,
    pub(super) lifecycle: Lifecycle,
    pub(super) modules: Modules,
    pub(super) scenes: SceneManager,
    pub(super) subscribers: Subscribers,
    pub(super) connecting: Connecting,
    pub(super) unanswered: Vec<Unanswered>,
    pub(super) flushes: Vec<Answer<()>>,
    /// The system waits for the results of these pushes.
    pub(super) fetches: HashMap<EntryKey, Answer<FetchResult>>,
    pub(super) stored: StoredDeliveries,
    pub(super) last_work: Option<LastWork>,
    pub(super) refreshes: Refreshes,
    pub(super) failure: Option<ModuleError>,
    pub(super) times: LaunchTimes,
    pub(super) idle: Idle,
    pub(super) injected: InjectedState,
    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    pub(super) control: Option<super::control::Control>,
    #[cfg(feature = "tray")]
    pub(super) tray: super::tray::TrayDriver,
    #[cfg(target_family = "wasm")]
    pub(super) page: super::page::Page,
    /// Whether this copy of the app may fire schedules.
    pub(super) is_leader: bool,
    pub(super) questions: PendingAnswers<Asker>,
    pub(super) last_window: LastWindow,
    pub(super) toolkit: Toolkit,
    /// When to show the window of an app that has neither a window nor an icon in the tray.
    pub(super) show_window_at: Option<Uptime>,
    tasks: Tasks<u64, ()>,
    spawned: u64,
    phase: Phase,
    is_busy: bool,
    alarm: Option<Uptime>,
    record: Option<RunRecord>,
}

impl Driver {
    pub(super) fn new(declaration: Declaration, start: Start) -> Result<Self, LaunchError> {
        let (Declaration { app, graph, parts }, Start { port, cause, is_login }) =
            (declaration, start);
        let (record, previous_run) = RunRecord::begin(&port.profile.folders);
        let Policy { after_last_window, has_launch_screen, .. } = app.policy;
        let is_resident = is_login
            || after_last_window == AfterLastWindow::KeepRunning
            || !port.profile.exits_when_idle();
        let is_hidden_login = is_login && matches!(cause, LaunchCause::Later);
        let app = App::new(app, port);
        let loaded = app.main().now();
        let mut lifecycle = Lifecycle::new(previous_run);
        if is_login {
            lifecycle.determine(LaunchReason::Login);
        } else if let LaunchCause::Command(activation, _) = &cause {
            lifecycle.determine(activation.launch_reason());
        }
        app.set_launch_info(lifecycle.launch());

        Intake::install(&app, false);
        parts.subscriptions.into_iter().for_each(|subscribe| subscribe(&app));
        let mut modules = match Modules::configure(&app, graph, parts.modules, parts.swaps) {
            Ok(modules) => modules,
            Err(error) => {
                drop(finish(&app, record, Ending::Unclean)); // Only a restart can fail.
                return Err(error);
            }
        };
        let serving = app.clone();
        app.spawn(async move {
            serving.router().serve(|destination| serving.scenes().show(destination)).await
        });

        let mut driver = Self {
            stage: Stage::Connecting,
            lifecycle,
            times: LaunchTimes { loaded, configured: app.main().now(), ..LaunchTimes::default() },
            refreshes: Refreshes::new(&app, modules.take_refreshes()),
            modules,
            scenes: SceneManager::new(&app, after_last_window),
            subscribers: Subscribers::new(&app, parts.delegates),
            connecting: Connecting::default(),
            unanswered: Vec::new(),
            flushes: Vec::new(),
            fetches: HashMap::new(),
            stored: StoredDeliveries::default(),
            last_work: None,
            idle: if is_resident { Idle::Never } else { Idle::Since(app.main().now()) },
            injected: InjectedState::default(),
            #[cfg(any(target_os = "linux", target_os = "macos", windows))]
            control: None,
            #[cfg(feature = "tray")]
            tray: super::tray::TrayDriver::default(),
            #[cfg(target_family = "wasm")]
            page: super::page::Page::new(&app),
            is_leader: !app.port().profile.is_tab,
            questions: PendingAnswers::default(),
            last_window: LastWindow::Open,
            toolkit: if is_hidden_login { Toolkit::NotWanted } else { Toolkit::Running },
            show_window_at: None,
            tasks: Tasks::new(app.port().mailbox.waker()),
            spawned: 0,
            phase: Phase::Background,
            is_busy: false,
            alarm: None,
            failure: None,
            record,
            app,
        };
        if has_launch_screen {
            driver.begin_launch_screen();
        }
        if let LaunchCause::Command(activation, id) = cause {
            driver.admit_cause(activation, id);
        }
        Intake::install(&driver.app, true);
        Ok(driver)
    }

    /// Does a bounded amount of each kind of work. Remaining work wakes the runner again.
    pub(super) fn turn(&mut self) {
        self.flush();
        let phase = self.scenes.phase();
        if mem::replace(&mut self.phase, phase) != phase {
            self.idle = Idle::Never;
            self.handle(Input::Phase(phase));
        }
        self.app.dispatch();
        self.advance_modules();
        self.run_app_code();
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        self.serve_control();
        if let Some(event) = self.app.port().mailbox.next_event() {
            self.handle_event(event);
        }
        // A handler may have begun a background task, which must be registered before deadlines are
        // checked.
        self.run_commands();

        let now = self.app.main().now();
        let (cause_due, next_work) = self.handle_timeouts(now);
        // A link that nothing delays is done within this turn, and so is never written to the log.
        if self.advance_deliveries() {
            self.run_app_code();
        }
        // A tap first raises the scene of its link. Wait for that, so that this scene receives the
        // response.
        if !self.scenes.awaits_window() {
            self.subscribers.relays.pass_on(&self.app);
        }
        self.quit_if_failure_is_unseen();
        self.commit_and_answer();
        self.stored.release(&self.app);
        self.update_last_work();
        #[cfg(target_family = "wasm")]
        self.update_page(now);
        #[cfg(feature = "tray")]
        self.update_tray();
        self.keep_within_reach(now);

        let idle_until = self.exit_if_idle(now, next_work);
        self.start_merge(now);
        self.start_checkpoint(now);
        if let Some(files) = self.app.store().poll_files_to_watch() {
            self.app.port().call(PlatformCall::Watch(files));
        }
        self.report_work(now);
        self.set_alarm(now, [cause_due, idle_until, next_work.map(|wait| now + wait)]);
    }

    pub(super) fn report(&mut self, event: UiEvent) {
        // Adapters report at every turn of their loop. Waking them for a report that changes
        // nothing would make the loop spin.
        if let UiEvent::Phase(id, phase) = event
            && (self.app.port().profile.scene_owner == SceneOwner::System
                || self.injected.is_in_background
                || self.lifecycle.is_terminating()
                || self.app.scenes().get(id).is_none_or(|scene| scene.phase() == phase))
        {
            return;
        }
        if let UiEvent::Disconnected(id) = event {
            self.handle_closed_window(id);
        }
        self.scenes.report(event, &mut self.subscribers);
        self.app.main().wake();
    }

    /// Stops the modules, saves, and releases all resources.
    pub(super) fn exit(&mut self, reason: QuitReason) -> Result<(), RunError> {
        self.app.dispatch();
        self.commit_and_answer();
        self.stored.release(&self.app);
        push::close(&self.app);
        self.flushes.clear();
        self.tasks.cancel_all();
        self.modules.stop_all();
        self.app.store().save_at_exit();
        self.stage = Stage::Exited;
        let failure = self.failure.take();
        self.scenes.end_restoring();
        let ending = match reason {
            QuitReason::Restart => Ending::Restart,
            _ if failure.is_some() => Ending::Unclean,
            _ => Ending::Clean,
        };
        self.finish(ending)?;
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    /// Ends the run without notifying the app, and without writing anything more.
    pub(super) fn abort(&mut self) {
        self.stage = Stage::Exited;
        self.app.store().close();
        self.refreshes.cancel_all();
        push::close(&self.app);
        self.tasks.cancel_all();
        self.modules.stop_all();
        drop(self.finish(Ending::Unclean));
    }

    pub(super) fn handle(&mut self, input: Input) {
        self.lifecycle.handle_input(input, self.app.main().now());
        self.flush();
    }

    /// Acts on the outputs of the life cycle.
    pub(super) fn flush(&mut self) {
        while let Some(output) = self.lifecycle.poll_output() {
            match output {
                Output::StopAccepting => {
                    self.modules.halt();
                    self.refreshes.cancel_all();
                    self.begin_last_work();
                    let answer = Answer::holding(self.app.main().begin_request());
                    self.app.port().call(PlatformCall::StopAccepting(answer));
                    self.scenes.terminate(&mut self.subscribers);
                }
                Output::AllowSleep => {
                    self.app.save().ok(); // `save` reports its own failure.
                    if !mem::take(&mut self.injected.is_asleep) {
                        self.app.port().call(PlatformCall::AllowSleep);
                    }
                }
                Output::Exit(reason) => {
                    self.stage = Stage::Exiting(reason);
                    self.scenes.disconnect_all(&mut self.subscribers);
                }
                event => self.announce(&event),
            }
        }
    }

    /// Closes the control channel before the platform, because the next copy reuses the channel's
    /// address.
    fn finish(&mut self, ending: Ending) -> Result<(), RunError> {
        self.app.main().close();
        (self.unanswered, self.flushes, self.fetches, self.questions) = Default::default();
        self.subscribers.trace.close();
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        self.control.take();
        finish(&self.app, self.record.take(), ending)
    }

    fn announce(&mut self, event: &Output) {
        self.subscribers.trace(|| TraceEvent::Lifecycle(event.clone()));
        match event {
            Output::WillFinishLaunching(launch) => self.app.set_launch_info(*launch),
            Output::QuitRequested => return self.handle_quit_request(),
            _ => {}
        }
        self.subscribers.announce(event.clone());
        match event {
            // Waiting activations are delivered before the first change of phase.
            Output::DidFinishLaunching(_) => _ = self.advance_deliveries(),
            Output::TimeChange(_) => self.app.center().handle_time_change(),
            Output::ScreenLock(_) => self.scenes.update_covers(),
            Output::Phase { to: Phase::Background, .. } => self.app.store().save_soon(),
            // The user changes the motion setting in another app, and then returns to this app.
            Output::Phase { to: Phase::Active, .. } => {
                self.app.port().call(ServiceCall::ReadMotion)
            }
            _ => {}
        }
    }

    fn run_app_code(&mut self) {
        for _ in self.tasks.poll_woken().iter().filter(|(_, outcome)| outcome.is_err()) {
            tracing::error!("a spawned task panicked");
        }
        self.run_commands();
    }

    fn run_commands(&mut self) {
        for command in self.app.main().take_commands() {
            match command {
                AppCommand::Lifecycle(Input::Quit(reason)) if !self.can_end_itself() => {
                    tracing::warn!(
                        ?reason,
                        "the app goes on, because only the system ends it here"
                    );
                }
                AppCommand::Lifecycle(input) => self.handle(input),
                #[cfg(target_family = "wasm")]
                AppCommand::Scene(command) if self.close_in_tab(&command) => {}
                AppCommand::Scene(command) => {
                    self.scenes.handle_command(command, &mut self.subscribers);
                    self.app.main().wake();
                }
                AppCommand::CloseLast(id) => self.ask_to_close(id),
                AppCommand::Ask(id, default, answer) => {
                    self.questions.ask(id, default, Asker::Handle(answer), self.app.main().now());
                }
                AppCommand::Question(id, input) => {
                    if let Some(settled) = self.questions.handle_input(id, input) {
                        self.give_answer(settled);
                    }
                }
                AppCommand::WillPresent(request) => {
                    let hook = &self.app.hooks().will_present;
                    self.subscribers.tell(hook, request, Delegate::will_present);
                }
                AppCommand::Spawn(task) => {
                    self.spawned += 1;
                    self.tasks.spawn(self.spawned, task);
                }
            }
        }
    }

    /// Handles the deadlines that have passed. Returns until when the launch waits for its cause,
    /// and the time until the next reminder or refresh.
    fn handle_timeouts(&mut self, now: Uptime) -> (Option<Uptime>, Option<Duration>) {
        self.app.main().timers.fire(now);
        let cause_due = self.await_cause(now);
        if !self.app.main().has_commands() {
            self.questions.handle_timeout(now).into_iter().for_each(|it| self.give_answer(it));
            self.lifecycle.handle_timeout(now);
            self.flush();
        }
        self.scenes.handle_timeout(now, &mut self.subscribers);
        let may_fire = self.is_running() && self.is_leader;
        let next_reminder = may_fire.then(|| self.app.center().fire_due()).flatten();
        self.app.center().book();
        let next_refresh = self.refreshes.advance(now, may_fire);
        (cause_due, next_reminder.into_iter().chain(next_refresh).min())
    }

    pub(super) fn is_running(&self) -> bool {
        self.stage == Stage::Running && !self.lifecycle.is_terminating()
    }

    /// Quits if the app has been idle for long enough. Returns the time of that quit.
    fn exit_if_idle(&mut self, now: Uptime, next_work: Option<Duration>) -> Option<Uptime> {
        let idle_until = self.idle.deadline(self.lifecycle.busy_until()).filter(|_| {
            self.is_running()
                && !self.app.center().needs_process()
                && !self.is_showing_reminders()
                && next_work.is_none_or(|wait| wait > IDLE_LIMIT)
        });
        if idle_until.is_some_and(|until| until <= now) && !self.app.main().has_commands() {
            self.handle(Input::Quit(QuitReason::Idle));
        }
        idle_until
    }

    fn start_merge(&self, now: Uptime) {
        let Some(merge) = self.app.store().poll_merge(now) else { return };
        let started = self.app.port().clock.run_blocking(Box::new(merge));
        started.unwrap_or_else(|error| tracing::error!("cannot start a thread to read: {error}"));
    }

    fn start_checkpoint(&self, now: Uptime) {
        let Some(checkpoint) = self.app.store().poll_checkpoint(now) else { return };
        let task = self.app.begin_background_task("a save", SAVE_LIMIT);
        let started = self.app.port().clock.run_blocking(Box::new(move || {
            checkpoint.write().ok(); // `write` reports its own failure.
            drop(task);
        }));
        started.unwrap_or_else(|error| tracing::error!("cannot start a thread to save: {error}"));
    }

    /// Tells the platform whether tasks are running, and then answers its flushes. In the other
    /// order, the system could suspend a busy app.
    fn report_work(&mut self, now: Uptime) {
        if self.app.main().has_commands() {
            return;
        }
        let is_busy = self.lifecycle.busy_until().is_some_and(|until| until > now);
        if mem::replace(&mut self.is_busy, is_busy) != is_busy {
            self.app.port().call(PlatformCall::SetBusy(is_busy));
        }
        let has_heard_all = || {
            self.lifecycle.is_terminating()
                || !self.app.store().ledger(|ledger| ledger.has_waiting(Waiting::QuitAnswer))
        };
        if !self.flushes.is_empty() && self.stage == Stage::Running && has_heard_all() {
            self.flushes.drain(..).for_each(|flush| flush.give(()));
        }
    }

    fn set_alarm(&mut self, now: Uptime, known: [Option<Uptime>; 3]) {
        let deadlines = [
            self.undecided_until().filter(|until| *until > now),
            self.lifecycle.poll_deadline(),
            self.questions.poll_deadline(),
            self.show_window_at,
            self.scenes.poll_deadline(now),
            self.modules.deadline(),
            self.refreshes.deadline(),
            self.senders_deadline(now),
            self.app.store().poll_deadline(now),
            self.app.store().merge_deadline(),
            self.app.main().timers.deadline(),
            #[cfg(target_family = "wasm")]
            self.page.deadline(now),
        ];
        let alarm = known.into_iter().chain(deadlines).flatten().min();
        if alarm.is_some_and(|alarm| alarm <= now) {
            self.app.main().wake();
        } else if alarm != self.alarm {
            self.alarm = alarm;
            self.app.port().call(PlatformCall::WakeAt(alarm));
        }
    }
}

/// Closes the app's parts, and releases the platform.
fn finish(app: &App, record: Option<RunRecord>, ending: Ending) -> Result<(), RunError> {
    app.close();
    if let Some(record) = record {
        record.end(ending);
    }
    let finished = app.port().ask(|answer| PlatformCall::Finish(ending, answer));
    app.port().mailbox.mark_ended();
    finished.unwrap_or(Ok(())).map_err(RunError::Restart)
}
