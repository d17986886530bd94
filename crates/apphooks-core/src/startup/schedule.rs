use std::{
    collections::{BTreeSet, VecDeque},
    time::Duration,
};

use super::{Graph, TypeName};
use crate::Uptime;

/// When a module starts, and how long its start may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy {
    /// Whether the module starts after the first frame. The launch does not wait for such a module.
    pub deferred: bool,
    /// How long the module's start may take.
    pub timeout: Duration,
}

/// The startup status of a module. `App::modules` lists the status of each module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModuleStatus {
    /// The module waits for the modules that it needs, or for the first frame.
    Waiting,
    /// The module is starting.
    Starting,
    /// The module has started.
    Started,
    /// The module returned an error, panicked or timed out.
    Failed,
    /// The module was not started, because a module that it needs has failed.
    Skipped,
}

/// The progress of the modules that the launch waits for.
///
/// `Hooks::startup` sends it, for example to fill a progress bar on a launch screen.
///
/// # Examples
///
/// ```
/// use std::time::Duration;
///
/// use apphooks::{App, BoxError, Setup, Simulator};
///
/// fn database(setup: &mut Setup) -> Result<(), BoxError> {
///     let app = setup.app().clone();
///     setup.on_start(async move {
///         app.sleep(Duration::from_secs(2)).await;
///         Ok(())
///     });
///     Ok(())
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").module(database));
/// let app = device.launch();
/// let progress = app.hooks().startup().current().unwrap();
/// assert_eq!((progress.finished, progress.total), (0, 1));
/// assert_eq!(progress.waiting_for.unwrap().to_string(), "database");
///
/// device.advance(Duration::from_secs(2));
/// assert!(app.hooks().startup().current().unwrap().is_complete());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StartupProgress {
    /// How many of these modules have started, failed or been skipped.
    pub finished: usize,
    /// How many modules the launch waits for. Deferred modules do not count.
    pub total: usize,
    /// One of the modules that are starting now.
    pub waiting_for: Option<TypeName>,
}

impl StartupProgress {
    /// Whether all modules that the launch waits for have started, failed or been skipped.
    pub fn is_complete(&self) -> bool {
        self.finished == self.total
    }
}

#[derive(Debug)]
struct Entry {
    policy: Policy,
    status: ModuleStatus,
    /// The number of needed modules that have not started, plus one for the first frame if the
    /// module is deferred.
    unmet: usize,
    /// Whether neither this module nor any module that it needs is deferred.
    holds_launch: bool,
    deadline: Uptime,
}

/// Starts each module as soon as the modules that it needs have started.
///
/// A module is identified by its index in the [`Graph`]. Methods that take a module panic if the
/// index is out of range.
#[derive(Debug)]
pub struct Schedule {
    graph: Graph,
    entries: Vec<Entry>,
    ready: VecDeque<usize>,
    starting: BTreeSet<(Uptime, usize)>,
    first_frame_drawn: bool,
    finished: usize,
    total: usize,
}

impl Schedule {
    /// Schedules the modules of `graph`. `policy` returns the policy of each module.
    pub fn new(graph: Graph, policy: impl Fn(usize) -> Policy) -> Self {
        let entry = |module| {
            let policy = policy(module);
            Entry {
                policy,
                status: ModuleStatus::Waiting,
                unmet: graph.needs(module).len() + usize::from(policy.deferred),
                holds_launch: !policy.deferred,
                deadline: Uptime::default(),
            }
        };
        let mut entries: Vec<_> = (0..graph.order().len()).map(entry).collect();
        for &module in graph.order() {
            if graph.needs(module).iter().any(|needed| !entries[*needed].holds_launch) {
                entries[module].holds_launch = false;
            }
        }
        Self {
            ready: (0..entries.len()).filter(|module| entries[*module].unmet == 0).collect(),
            starting: BTreeSet::new(),
            first_frame_drawn: false,
            finished: 0,
            total: entries.iter().filter(|entry| entry.holds_launch).count(),
            entries,
            graph,
        }
    }

    /// The modules and their needs.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The status of a module.
    pub fn status(&self, module: usize) -> ModuleStatus {
        self.entries[module].status
    }

    /// Whether the launch waits for `module`: neither it nor any module that it needs is deferred.
    pub fn holds_launch(&self, module: usize) -> bool {
        self.entries[module].holds_launch
    }

    /// The progress of the modules that the launch waits for.
    pub fn progress(&self) -> StartupProgress {
        let mut starting = self.starting.iter().map(|(_, module)| *module);
        let waiting_for = starting.find(|module| self.entries[*module].holds_launch);
        let waiting_for = waiting_for.map(|module| self.graph.name(module));
        StartupProgress { finished: self.finished, total: self.total, waiting_for }
    }

    /// Takes a module that can start now. The module's timeout runs from `now`.
    pub fn poll_start(&mut self, now: Uptime) -> Option<usize> {
        // A module can fail while it is configured, before its turn.
        let mut ready = std::iter::from_fn(|| self.ready.pop_front());
        let module = ready.find(|module| self.entries[*module].status == ModuleStatus::Waiting)?;
        let entry = &mut self.entries[module];
        entry.status = ModuleStatus::Starting;
        entry.deadline = now + entry.policy.timeout;
        self.starting.insert((entry.deadline, module));
        Some(module)
    }

    /// Returns the earliest deadline of the starting modules, and the module that has it.
    pub fn poll_deadline(&self) -> Option<(Uptime, usize)> {
        self.starting.first().copied()
    }

    /// Lets deferred modules start.
    pub fn handle_first_frame(&mut self) {
        if !std::mem::replace(&mut self.first_frame_drawn, true) {
            for (module, entry) in self.entries.iter_mut().enumerate() {
                if entry.policy.deferred && entry.meet_need() {
                    self.ready.push_back(module);
                }
            }
        }
    }

    /// Records that a module has started.
    pub fn handle_started(&mut self, module: usize) {
        self.finish(module, ModuleStatus::Started);
        for &dependent in self.graph.dependents(module) {
            if self.entries[dependent].meet_need() {
                self.ready.push_back(dependent);
            }
        }
    }

    /// Records that a module has failed. Returns that module, followed by the modules that are
    /// skipped as a result.
    pub fn handle_failed(&mut self, module: usize) -> Vec<usize> {
        self.finish(module, ModuleStatus::Failed);
        let mut lost = vec![module];
        let mut visited = 0;
        while let Some(&cause) = lost.get(visited) {
            visited += 1;
            for dependent in self.graph.dependents(cause).to_vec() {
                if self.status(dependent) == ModuleStatus::Waiting {
                    self.finish(dependent, ModuleStatus::Skipped);
                    lost.push(dependent);
                }
            }
        }
        lost
    }

    fn finish(&mut self, module: usize, status: ModuleStatus) {
        let entry = &mut self.entries[module];
        self.starting.remove(&(entry.deadline, module));
        entry.status = status;
        self.finished += usize::from(entry.holds_launch);
    }
}

impl Entry {
    /// Counts one need as met. Returns whether all needs are now met.
    fn meet_need(&mut self) -> bool {
        self.unmet -= 1;
        self.unmet == 0
    }
}
