//! Runs the modules' code, as the core's schedule says.

use std::{
    mem,
    ops::Range,
    panic::{self, AssertUnwindSafe},
    time::Duration,
};

use apphooks_core::{
    Uptime,
    startup::{Graph, Schedule},
};

use super::tasks::Tasks;
use crate::{
    App, BoxError, LaunchError, ModuleError, ModuleFailure, ModuleInfo, ModuleStatus, ServiceError,
    Setup, StartupProgress,
    emit::emit_change,
    handles::module::{Additions, RefreshWork, Registered, Swap},
    lock,
};

pub(crate) struct Modules {
    app: App,
    schedule: Schedule,
    entries: Vec<Entry>,
    starts: Tasks<usize, Result<(), BoxError>>,
    /// The app is quitting, so no further module starts.
    halted: bool,
    refreshes: Vec<RefreshWork>,
}

struct Entry {
    added: Additions,
    optional: bool,
    timeout: Duration,
    /// Whether the module has finished starting, or has no start. Only then do its stops run.
    is_up: bool,
    times: Times,
}

/// When a module did what.
#[derive(Clone, Default)]
pub(crate) struct Times {
    pub(crate) configure: Option<Range<Uptime>>,
    pub(crate) start: Option<Uptime>,
    pub(crate) end: Option<Uptime>,
}

impl Modules {
    /// Configures all modules in order. On failure, the modules configured so far are stopped.
    pub(crate) fn configure(
        app: &App,
        graph: Graph,
        registered: Vec<Registered>,
        mut swaps: Vec<Swap>,
    ) -> Result<Self, LaunchError> {
        let order = graph.order().to_vec();
        *lock(&app.module_registry().infos) = (0..order.len())
            .map(|module| ModuleInfo { name: graph.name(module), status: ModuleStatus::Waiting })
            .collect();
        let entry = |Registered { plan, .. }: &Registered| Entry {
            added: Additions::default(),
            optional: plan.optional,
            timeout: plan.policy.timeout,
            is_up: false,
            times: Times::default(),
        };
        let mut modules = Self {
            app: app.clone(),
            schedule: Schedule::new(graph, |module| registered[module].plan.policy),
            entries: registered.iter().map(entry).collect(),
            starts: Tasks::new(app.port().mailbox.waker()),
            halted: false,
            refreshes: Vec::new(),
        };

        let mut configures: Vec<_> = registered.into_iter().map(|r| Some(r.configure)).collect();
        let mut all_configured = true;
        for module in order {
            let is_wanted = modules.schedule.status(module) == ModuleStatus::Waiting;
            let Some(configure) = configures[module].take().filter(|_| is_wanted) else { continue };
            let Entry { added, is_up, times, .. } = &mut modules.entries[module];
            let graph = modules.schedule.graph();
            let refreshes = &mut modules.refreshes;
            let mut setup = Setup { app, graph, swaps: &mut swaps, module, added, refreshes };
            let began = app.main().now();
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| configure(&mut setup)));
            times.configure = Some(began..app.main().now());
            if let Some(failure) = ModuleFailure::of(outcome) {
                all_configured = false;
                modules.fail(module, failure)?;
            } else {
                *is_up = added.starts.is_empty();
            }
        }

        // A module that failed or was skipped may have been the provider.
        match swaps.first().filter(|_| all_configured) {
            Some(swap) => Err(ServiceError::UnusedSwap { service: swap.identity.1 }.into()),
            None => Ok(modules),
        }
    }

    /// Starts the modules that are ready, polls the woken starts, and fails the overdue ones.
    pub(crate) fn advance(&mut self) -> Result<(), ModuleError> {
        if self.halted {
            return Ok(());
        }
        self.begin_ready();
        // Keep going after a failure: a module that has started in the same round must be recorded,
        // so that it is stopped too.
        let mut result = Ok(());
        for (module, outcome) in self.starts.poll_woken() {
            match ModuleFailure::of(outcome) {
                Some(failure) => result = result.and(self.fail(module, failure)),
                None => self.succeed(module),
            }
        }
        result?;
        self.begin_ready();

        let now = self.app.main().now();
        while let Some((_, module)) = self.schedule.poll_deadline().filter(|(due, _)| *due <= now) {
            self.starts.cancel(&module);
            self.fail(module, ModuleFailure::TimedOut(self.entries[module].timeout))?;
        }

        emit_change(&self.app.hooks().startup, self.schedule.progress());
        Ok(())
    }

    #[cfg(any(target_os = "linux", target_os = "macos", windows))]
    pub(crate) fn history(&self) -> (&Schedule, impl Iterator<Item = &Times>) {
        (&self.schedule, self.entries.iter().map(|entry| &entry.times))
    }

    pub(crate) fn take_refreshes(&mut self) -> Vec<RefreshWork> {
        mem::take(&mut self.refreshes)
    }

    /// Whether the launch has yet to begin a module's start, which may take time.
    pub(crate) fn have_starts(&self) -> bool {
        let mut entries = self.entries.iter().enumerate();
        entries
            .any(|(module, it)| self.schedule.holds_launch(module) && !it.added.starts.is_empty())
    }

    pub(crate) fn progress(&self) -> StartupProgress {
        self.schedule.progress()
    }

    pub(crate) fn have_launched(&self) -> bool {
        !self.halted && self.schedule.progress().is_complete()
    }

    pub(crate) fn deadline(&self) -> Option<Uptime> {
        self.schedule.poll_deadline().filter(|_| !self.halted).map(|(due, _)| due)
    }

    pub(crate) fn start_deferred(&mut self) {
        self.schedule.handle_first_frame();
    }

    /// Cancels the starts that are under way, and begins no more.
    pub(crate) fn halt(&mut self) {
        self.halted = true;
        self.starts.cancel_all();
    }

    /// Stops every module in reverse order, and continues if a stop panics.
    pub(crate) fn stop_all(&mut self) {
        self.halt();
        for module in self.schedule.graph().order().to_vec().into_iter().rev() {
            self.stop(module);
        }
    }

    /// Skips the modules' stops, as a killed process would.
    pub(crate) fn abandon(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.is_up = false);
    }

    fn begin_ready(&mut self) {
        let now = self.app.main().now();
        while let Some(module) = self.schedule.poll_start(now) {
            self.entries[module].times.start = Some(now);
            let starts = mem::take(&mut self.entries[module].added.starts);
            if starts.is_empty() {
                self.succeed(module);
                continue;
            }
            self.publish(module);
            let in_turn = async move {
                for start in starts {
                    start.await?;
                }
                Ok(())
            };
            self.starts.spawn(module, Box::pin(in_turn));
        }
    }

    fn succeed(&mut self, module: usize) {
        self.entries[module].is_up = true;
        self.entries[module].times.end = Some(self.app.main().now());
        self.schedule.handle_started(module);
        self.publish(module);
    }

    /// Returns the error if the app cannot go on without the module.
    fn fail(&mut self, module: usize, failure: ModuleFailure) -> Result<(), ModuleError> {
        let error = ModuleError { module: self.schedule.graph().name(module), failure };
        self.entries[module].times.end = Some(self.app.main().now());
        let lost = self.schedule.handle_failed(module);
        for &module in &lost {
            self.publish(module);
        }
        if !self.entries[module].optional {
            return Err(error);
        }
        tracing::warn!(skipped = lost.len() - 1, "optional {error}");
        for module in self.schedule.graph().order().to_vec().into_iter().rev() {
            if matches!(self.schedule.status(module), ModuleStatus::Failed | ModuleStatus::Skipped)
            {
                // The module's guards stay, or its failure would expose the routes that they
                // protect.
                let guards = mem::take(&mut self.entries[module].added.guards);
                self.stop(module);
                self.entries[module].added.guards = guards;
            }
        }
        Ok(())
    }

    fn stop(&mut self, module: usize) {
        let entry = &mut self.entries[module];
        let mut added = mem::take(&mut entry.added);
        if mem::take(&mut entry.is_up) {
            for stop in added.stops.drain(..).rev() {
                if panic::catch_unwind(AssertUnwindSafe(stop)).is_err() {
                    tracing::error!(module = %self.schedule.graph().name(module), "a stop panicked");
                }
            }
        }
        added.withdraw(&self.app);
    }

    fn publish(&self, module: usize) {
        lock(&self.app.module_registry().infos)[module].status = self.schedule.status(module);
    }
}

impl Drop for Modules {
    fn drop(&mut self) {
        self.stop_all();
    }
}
