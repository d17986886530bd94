//! Which notifications are pending and delivered, and `notifications.json`, which remembers that.

use std::{
    collections::{BTreeSet, VecDeque},
    mem,
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks_core::notification::{Booking, Entry, Timetable};
use futures_channel::mpsc::{self, UnboundedReceiver, UnboundedSender};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{Order, overdue::Overdue, presentation};
use crate::{
    App, BackgroundTask, Emitter, Notification, NotificationResponse, Permission, Reply,
    ScheduleError, Trigger,
    hooks::emit,
    lock,
    platform::{Folder, Job, Lifetime, Platform, Reaction, Scheduler},
    reply::REQUEST_LIMIT,
    store::{Content, Document, Files, Snapshot},
};

const MAX_DELIVERED: usize = 4096;
/// The system gets this long to fire what it holds, before that is taken off its list.
const SYSTEM_LAG: SignedDuration = SignedDuration::from_secs(2);

/// Less than this ahead, a time is not worth handing to the system.
const BOOKING_TIME: SignedDuration = SignedDuration::from_millis(100);

pub(crate) struct Center {
    document: Arc<Document>,
    orders: UnboundedSender<Order>,
    changed: Emitter<()>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Made at first need, because it has to find the time zone.
    timetable: Option<Timetable>,
    delivered: VecDeque<(Arc<Notification>, Lifetime)>,
    /// The ids of those whose next time the system holds.
    booked: BTreeSet<String>,
    overdue: Overdue,
    /// Responses that wait for a subscriber in this run.
    unread: Vec<NotificationResponse>,
    /// Those from the last run, until the launch has finished, and those that came during the exit.
    unsent: Vec<NotificationResponse>,
    /// What the platform was last given.
    bookings: Option<Vec<Booking>>,
    /// The platform must be told again, and exit waits for that.
    rebook: Option<BackgroundTask>,
    unserved: Option<UnboundedReceiver<Order>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    pending: Vec<Arc<Entry>>,
    booked: BTreeSet<String>,
    delivered: Vec<Arc<Notification>>,
    overdue: Vec<Arc<Notification>>,
    unread: Vec<NotificationResponse>,
}

impl State {
    fn timetable(&mut self, platform: &dyn Platform) -> &mut Timetable {
        self.timetable
            .get_or_insert_with(|| Timetable::new(Vec::new(), platform.wall(), platform.zone()))
    }

    fn add_delivered(&mut self, notification: Notification, lifetime: Lifetime) {
        self.delivered.retain(|(other, _)| other.id() != notification.id());
        self.delivered.push_back((Arc::new(notification), lifetime));
        self.delivered.drain(..self.delivered.len().saturating_sub(MAX_DELIVERED));
    }
}

impl Center {
    pub(crate) fn load(files: &Files, changed: Emitter<()>) -> Self {
        let document = files.document(Folder::State, "notifications", Content::Promises);
        let Saved { pending, booked, delivered, overdue, unread } =
            document.load().unwrap_or_default();
        let (platform, (orders, unserved)) = (&files.platform, mpsc::unbounded());
        let state = State {
            timetable: (!pending.is_empty())
                .then(|| Timetable::new(pending, platform.wall(), platform.zone())),
            delivered: delivered.into_iter().map(|shown| (shown, Lifetime::Lasting)).collect(),
            booked,
            overdue: Overdue::new(overdue),
            unsent: unread,
            unserved: Some(unserved),
            ..State::default()
        };
        Self { document, orders, changed, state: Mutex::new(state) }
    }

    pub(crate) fn start(&self, app: &App) {
        app.shared.store.keep(&self.document, |app| app.shared.center.snapshot());
        if let Some(orders) = lock(&self.state).unserved.take() {
            app.spawn(presentation::serve(app.clone(), orders));
        }
        Self::rebook(app, &mut lock(&self.state));
    }

    pub(crate) fn order(&self, order: Order) {
        // After the exit, dropping it answers the caller.
        self.orders.unbounded_send(order).ok();
    }

    pub(super) fn schedule(
        &self,
        app: &App,
        notification: Notification,
        trigger: Trigger,
    ) -> Result<Timestamp, ScheduleError> {
        let (mut state, id) = (lock(&self.state), notification.id().to_owned());
        let first = state.timetable(app.platform()).schedule(
            notification,
            trigger,
            app.platform().wall(),
        )?;
        state.booked.remove(&id);
        state.overdue.remove(&id);
        self.change(app, &mut state);
        Ok(first)
    }

    pub(super) fn remove_pending(&self, app: &App, id: &str) -> bool {
        let mut state = lock(&self.state);
        let was_pending = state.timetable.as_mut().is_some_and(|timetable| timetable.remove(id))
            | state.overdue.remove(id);
        if was_pending {
            self.change(app, &mut state);
        }
        was_pending
    }

    pub(crate) fn pending(&self) -> Vec<Booking> {
        lock(&self.state).timetable.as_ref().map(Timetable::pending).unwrap_or_default()
    }

    pub(super) fn next_time(&self, id: &str) -> Option<Timestamp> {
        lock(&self.state).timetable.as_ref()?.next_time(id)
    }

    pub(super) fn delivered(&self) -> Vec<Notification> {
        lock(&self.state).delivered.iter().map(|(shown, _)| Notification::clone(shown)).collect()
    }

    pub(super) fn add_delivered(&self, notification: Notification) {
        lock(&self.state).add_delivered(notification, Lifetime::WhileRunning);
        emit(&self.changed, ());
    }

    pub(super) fn set_lifetime(&self, id: &str, lifetime: Lifetime) {
        for shown in lock(&self.state).delivered.iter_mut().filter(|(shown, _)| shown.id() == id) {
            shown.1 = lifetime;
        }
        if lifetime == Lifetime::Lasting {
            self.document.touch();
        }
    }

    pub(crate) fn take_delivered(&self, id: &str) -> Option<Notification> {
        let delivered = &mut lock(&self.state).delivered;
        let (shown, lifetime) =
            delivered.remove(delivered.iter().position(|(it, _)| it.id() == id)?)?;
        if lifetime == Lifetime::Lasting {
            self.document.touch();
        }
        emit(&self.changed, ());
        Some(Arc::unwrap_or_clone(shown))
    }

    /// The response that the platform has told of by id, if it is to a notification of ours.
    pub(crate) fn resolve(&self, app: &App, reaction: Reaction) -> Option<NotificationResponse> {
        self.fire_due(app);
        let has_button = |notification: &Notification| {
            let buttons = app.manifest().buttons_of(notification);
            reaction.action.button().is_none_or(|id| buttons.iter().any(|button| button.id() == id))
        };
        let known =
            reaction.remote.as_deref().cloned().or_else(|| self.take_delivered(&reaction.id));
        // The system may have fired it while the app was closed.
        let Some(notification) = known.or_else(|| self.booked(&reaction.id)).filter(has_button)
        else {
            tracing::warn!(
                id = reaction.id,
                "dropped a response to a notification that is not ours"
            );
            return None;
        };
        Some(NotificationResponse::new(notification, reaction.action))
    }

    /// The pending notification with this id, if the system holds its next time.
    pub(super) fn booked(&self, id: &str) -> Option<Notification> {
        let state = lock(&self.state);
        state.timetable.as_ref()?.get(id).filter(|_| state.booked.contains(id)).cloned()
    }

    pub(crate) fn set_unread(&self, responses: Vec<NotificationResponse>) {
        let unread = &mut lock(&self.state).unread;
        if mem::replace(unread, responses) != *unread {
            self.document.touch();
        }
    }

    pub(crate) fn keep_for_next_run(&self, response: NotificationResponse) {
        lock(&self.state).unsent.push(response);
        self.document.touch();
    }

    pub(crate) fn take_from_last_run(&self) -> Vec<NotificationResponse> {
        let unsent = mem::take(&mut lock(&self.state).unsent);
        if !unsent.is_empty() {
            self.document.touch();
        }
        unsent
    }

    /// Keeps a reminder that found nothing to show it.
    pub(super) fn keep_overdue(&self, notification: Notification) {
        lock(&self.state).overdue.add(notification);
        self.document.touch();
    }

    pub(super) fn forget_overdue(&self, id: &str) {
        if lock(&self.state).overdue.remove(id) {
            self.document.touch();
        }
    }

    /// Whether a notification is on the screen whose click only this process can hear.
    pub(crate) fn needs_process(&self) -> bool {
        lock(&self.state).delivered.iter().any(|(_, lifetime)| *lifetime == Lifetime::WhileRunning)
    }

    pub(crate) fn handle_time_change(&self, app: &App) {
        let mut state = lock(&self.state);
        if let Some(timetable) = &mut state.timetable {
            timetable.handle_time_change(app.platform().wall(), app.platform().zone());
            Self::rebook(app, &mut state);
        }
    }

    /// Fires what is due, and returns how long it is until the next.
    pub(crate) fn fire_due(&self, app: &App) -> Option<Duration> {
        let is_held = matches!(app.platform().scheduler(), Scheduler::System { .. });
        let mut state = lock(&self.state);
        for notification in state.overdue.take_for_retry() {
            self.document.touch();
            self.order(Order::Remind(Box::new(notification), Reply::new(app).0));
        }
        let lag =
            if is_held && !state.booked.is_empty() { SYSTEM_LAG } else { SignedDuration::ZERO };
        state.timetable.as_ref()?;
        let now = app.platform().wall().checked_sub(lag).ok()?;
        while let Some(due) = state.timetable.as_mut()?.poll_due(now) {
            self.change(app, &mut state);
            let id = due.notification.id();
            if state.booked.contains(id) {
                if state.timetable.as_ref()?.get(id).is_none() {
                    state.booked.remove(id);
                }
                state.add_delivered(due.notification, Lifetime::Lasting);
            } else if !due.is_skipped {
                let order = if due.can_wait { Order::Remind } else { Order::Show };
                self.order(order(Box::new(due.notification), Reply::new(app).0));
            }
        }
        Some(state.timetable.as_ref()?.poll_deadline()?.duration_since(now).unsigned_abs())
    }

    /// Gives the platform the soonest times, if they have changed.
    pub(crate) fn book(&self, app: &App) {
        let mut state = lock(&self.state);
        let Some(task) = state.rebook.take() else { return };
        let scheduler = app.platform().scheduler();
        let mut soonest =
            state.timetable.as_ref().map(|it| it.soonest(scheduler.slots())).unwrap_or_default();
        if matches!(scheduler, Scheduler::System { .. }) {
            // What is due before the system could take it, the app shows itself.
            let too_soon =
                app.platform().wall().checked_add(BOOKING_TIME).unwrap_or(Timestamp::MAX);
            let due = soonest.iter().take_while(|booking| booking.at <= too_soon);
            let mut own: BTreeSet<_> = due.map(|due| due.notification.id().to_owned()).collect();
            own.retain(|id| !state.booked.contains(id));
            soonest.retain(|booking| !own.contains(booking.notification.id()));
            let booked = soonest.iter().map(|booking| booking.notification.id().into()).collect();
            if mem::replace(&mut state.booked, booked) != state.booked {
                self.document.touch();
            }
        }
        if state.bookings.replace(soonest.clone()).as_ref() != Some(&soonest) {
            drop(state);
            app.platform().perform(Job::Book(soonest, task));
        }
    }

    /// The system has not taken this one, so the app shows it itself if it can.
    pub(crate) fn handle_unbooked(&self, id: &str) {
        let mut state = lock(&self.state);
        state.bookings = None;
        if state.booked.remove(id) {
            self.document.touch();
        }
    }

    /// Call it also if the permission is as before: a server that the bus could start has now come.
    pub(crate) fn retry_overdue(&self, permission: Permission) {
        lock(&self.state).overdue.should_retry = permission == Permission::Granted;
    }

    /// Offers the system again what it has refused, as it may after a change of permission.
    pub(crate) fn retry_bookings(&self, app: &App) {
        let mut state = lock(&self.state);
        if state.bookings.is_none() {
            Self::rebook(app, &mut state);
        }
    }

    fn change(&self, app: &App, state: &mut State) {
        self.document.touch();
        Self::rebook(app, state);
        emit(&self.changed, ());
        app.mailbox().ring();
    }

    fn rebook(app: &App, state: &mut State) {
        if app.platform().scheduler().slots() > 0 && state.rebook.is_none() {
            state.rebook = Some(app.begin_background_task("a schedule", REQUEST_LIMIT));
        }
    }

    fn snapshot(&self) -> Snapshot {
        let state = lock(&self.state);
        let lasting = state.delivered.iter().filter(|(_, lifetime)| *lifetime == Lifetime::Lasting);
        Snapshot::of(Saved {
            pending: state.timetable.as_ref().map(Timetable::entries).unwrap_or_default(),
            booked: state.booked.clone(),
            delivered: lasting.map(|(shown, _)| Arc::clone(shown)).collect(),
            overdue: state.overdue.saved(),
            unread: [&state.unread[..], &state.unsent].concat(),
        })
    }
}
