//! Runs each [`Refresh`](crate::Refresh) when it is due, and tells the system when the next is.

use std::{
    mem,
    panic::{self, AssertUnwindSafe},
    time::Duration,
};

use apphooks_core::Uptime;
use jiff::Timestamp;

use super::tasks::Tasks;
use crate::{
    App, BackgroundTask, FetchResult, Key, ModuleStatus, Storage,
    emit::emit,
    handles::module::{RefreshWork, SHORTEST_PERIOD},
    lock,
    port::{Answer, Folder, RefreshBooking, ServiceCall},
};

pub(super) struct Refreshes {
    app: App,
    jobs: Vec<Job>,
    /// The running refreshes, by their index in `jobs`.
    tasks: Tasks<usize, FetchResult>,
    booked: Vec<RefreshBooking>,
}

struct Job {
    work: RefreshWork,
    /// When each refresh last began, by name.
    began: Storage,
    /// While the refresh runs: its deadline, and the task that prevents an idle exit.
    running: Option<(Uptime, BackgroundTask)>,
    /// When the refresh last ended in this process, and its result.
    last: Option<(Uptime, FetchResult)>,
    /// The system has asked for a run, and waits for its result.
    requests: Vec<Answer<FetchResult>>,
}

impl Refreshes {
    /// Books the refreshes at once, so that a failed launch still sets the next timer.
    pub(super) fn new(app: &App, declared: Vec<RefreshWork>) -> Self {
        let job = |work| {
            let began = app.store().storage(Folder::State, "refreshes");
            Job { work, began, running: None, last: None, requests: Vec::new() }
        };
        let mut refreshes = Self {
            app: app.clone(),
            jobs: declared.into_iter().map(job).collect(),
            tasks: Tasks::new(app.port().mailbox.waker()),
            booked: Vec::new(),
        };
        refreshes.advance(app.main().now(), false);
        refreshes
    }

    pub(super) fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// Returns the names of the refreshes that are due, are running, or have just run.
    pub(super) fn due(&self) -> Vec<&'static str> {
        let (now, wall) = (self.app.main().now(), self.app.port().clock.wall());
        let is_due = |job: &&Job| {
            job.is_due(wall) || job.running.is_some() || job.recent_result(now).is_some()
        };
        self.jobs.iter().filter(is_due).map(|job| job.work.refresh.name).collect()
    }

    /// Handles the system's request to run the refresh with this name now.
    pub(super) fn request(&mut self, name: &str, answer: Answer<FetchResult>) {
        let Some(job) = self.jobs.iter_mut().find(|job| job.work.refresh.name == name) else {
            return tracing::warn!("the system has asked for `{name}`, which is no refresh");
        };
        // If the system started the app for this request, the app may have run the refresh already.
        match job.recent_result(self.app.main().now()) {
            Some(result) if job.running.is_none() => answer.give(result),
            _ => job.requests.push(answer),
        }
    }

    /// Ends finished runs, and begins due ones. Returns the time until the next refresh is due.
    pub(super) fn advance(&mut self, now: Uptime, may_begin: bool) -> Option<Duration> {
        if self.jobs.is_empty() {
            return None;
        }
        self.end_runs(now);
        let (wall, mut bookings) = (self.app.port().clock.wall(), Vec::new());
        for index in 0..self.jobs.len() {
            let job = &mut self.jobs[index];
            let status = lock(&self.app.module_registry().infos)[job.work.module].status;
            if matches!(status, ModuleStatus::Failed | ModuleStatus::Skipped) {
                // Count this as a run, so that the system starts the app again for the next period.
                job.requests.clear();
                if job.is_due(wall) {
                    job.set_began(wall);
                }
            }
            let is_ready = may_begin && status == ModuleStatus::Started && job.running.is_none();
            if is_ready && (!job.requests.is_empty() || job.is_due(wall)) {
                self.begin_run(index, now, wall);
            }
            bookings.push(self.jobs[index].booking(wall));
        }

        let soonest = bookings.iter().map(|booking| booking.at).min();
        if mem::replace(&mut self.booked, bookings.clone()) != bookings {
            let answer = Answer::holding(self.app.main().begin_request());
            self.app.port().call(ServiceCall::BookRefreshes(bookings, answer));
        }
        soonest.filter(|_| may_begin).map(|at| at.duration_since(wall).unsigned_abs())
    }

    pub(super) fn deadline(&self) -> Option<Uptime> {
        self.jobs.iter().filter_map(|job| Some(job.running.as_ref()?.0)).min()
    }

    /// Fails the running refreshes and drops all others, because the app is quitting.
    pub(super) fn cancel_all(&mut self) {
        self.tasks.cancel_all();
        for mut job in mem::take(&mut self.jobs).into_iter().filter(|job| job.running.is_some()) {
            job.end(&self.app, FetchResult::Failed);
        }
    }

    fn begin_run(&mut self, index: usize, now: Uptime, wall: Timestamp) {
        let (app, job) = (&self.app, &mut self.jobs[index]);
        let refresh = job.work.refresh;
        // If several copies of the app find the refresh due, only one copy runs it.
        let period = format!("{} {}", refresh.name, job.last_began(wall));
        let is_ours = app.store().claims("refreshes-run").is_none_or(|mut it| it.claim(&period));
        // Write the time first, so that a refresh that crashes the app is not retried for a period.
        job.set_began(wall);
        app.store().commit_all();
        if !is_ours && job.requests.is_empty() {
            return;
        }
        let task = app.begin_background_task(refresh.name, refresh.timeout);
        job.running = Some((now + refresh.timeout, task));
        match panic::catch_unwind(AssertUnwindSafe(|| (job.work.run)(app))) {
            Ok(run) => self.tasks.spawn(index, run),
            Err(_) => job.fail(app, "panicked"),
        }
    }

    fn end_runs(&mut self, now: Uptime) {
        for (index, outcome) in self.tasks.poll_woken() {
            match outcome {
                Ok(result) => self.jobs[index].end(&self.app, result),
                Err(_) => self.jobs[index].fail(&self.app, "panicked"),
            }
        }
        for (index, job) in self.jobs.iter_mut().enumerate() {
            if job.running.as_ref().is_some_and(|(deadline, _)| *deadline <= now) {
                self.tasks.cancel(&index);
                job.fail(&self.app, "is past its deadline; speed it up, or raise its `timeout`");
            }
        }
    }
}

impl Job {
    fn key(&self) -> Key<Timestamp> {
        Key::new(self.work.refresh.name)
    }

    /// Returns when the refresh last began. A new refresh counts from now, and so does one whose
    /// stored time is in the future because the clock was set back.
    fn last_began(&self, wall: Timestamp) -> Timestamp {
        let stored = self.began.get_or(self.key(), Timestamp::MAX);
        if stored > wall {
            self.set_began(wall);
        }
        stored.min(wall)
    }

    fn set_began(&self, wall: Timestamp) {
        if let Err(error) = self.began.set(self.key(), &wall) {
            tracing::error!("cannot note the time of a refresh: {error}");
        }
    }

    fn recent_result(&self, now: Uptime) -> Option<FetchResult> {
        self.last.filter(|(ended, _)| now < *ended + SHORTEST_PERIOD).map(|(_, result)| result)
    }

    fn is_due(&self, wall: Timestamp) -> bool {
        wall.duration_since(self.last_began(wall)).unsigned_abs() >= self.work.refresh.period
    }

    /// Returns a booking for the end of the current period, which is always in the future.
    fn booking(&self, wall: Timestamp) -> RefreshBooking {
        let period = self.work.refresh.period;
        let elapsed = wall.duration_since(self.last_began(wall)).unsigned_abs();
        let left = period.as_nanos() - elapsed.as_nanos() % period.as_nanos();
        let at = wall.checked_add(Duration::from_nanos_u128(left)).unwrap_or(Timestamp::MAX);
        RefreshBooking { name: self.work.refresh.name, at }
    }

    fn fail(&mut self, app: &App, why: &str) {
        tracing::error!("the refresh `{}` {why}", self.work.refresh.name);
        self.end(app, FetchResult::Failed);
    }

    fn end(&mut self, app: &App, result: FetchResult) {
        emit(&app.hooks().refreshed, (self.work.refresh, result));
        // The system may suspend the app as soon as it has the result.
        app.store().commit_all();
        self.requests.drain(..).for_each(|request| request.give(result));
        (self.running, self.last) = (None, Some((app.main().now(), result)));
    }
}
