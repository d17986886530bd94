//! Tracks which notifications are pending, and which are shown.
//!
//! A *booking* is a time that the app has handed to the system, to fire while the app may be
//! closed.

use std::{
    collections::{BTreeSet, VecDeque},
    mem,
    sync::{Arc, Mutex},
    time::Duration,
};

use apphooks_core::{
    ledger::Arrival,
    notification::{Booking, Timetable},
};
use futures_channel::mpsc::{self, UnboundedReceiver, UnboundedSender};
use jiff::{SignedDuration, Timestamp};
use serde::de::DeserializeOwned;

use super::{
    Order, presentation,
    saved::{BOOKED, DELIVERED, LAYOUT, PENDING, Saved, version},
};
use crate::{
    App, BackgroundTask, DeliveryContent, Emitter, Manifest, Notification, NotificationResponse,
    ScheduleError, Trigger,
    emit::emit,
    handles::MainThread,
    lock,
    port::{Answer, Clock, Folder, Lifetime, Response, Scheduler, ServiceCall},
    store::{Claims, Content, Document, Json, Snapshot, Source, Store, to_part},
};

const MAX_DELIVERED: usize = 4096;
/// Many `schedule` calls in a row are logged in batches of this size, which fit the processor's
/// cache.
const MAX_UNLOGGED: usize = 128;
/// How long the system has to fire a due booking before the app removes that booking.
const SYSTEM_LAG: SignedDuration = SignedDuration::from_secs(2);

/// A notification that is due sooner than this is not booked with the system.
const BOOKING_TIME: SignedDuration = SignedDuration::from_millis(100);

pub(crate) struct Center {
    main: Arc<MainThread>,
    store: Arc<Store>,
    document: Arc<Document>,
    orders: UnboundedSender<Order>,
    changed: Emitter<()>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Created on first use, because it has to look up the time zone.
    timetable: Option<Timetable>,
    delivered: VecDeque<(Arc<Notification>, Lifetime)>,
    /// The ids of the notifications whose next time is booked with the system.
    booked: BTreeSet<String>,
    /// The bookings that were last sent to the platform.
    bookings: Option<Vec<Booking>>,
    /// `Some` if the bookings must be sent again. The task delays the exit until they are.
    rebook: Option<BackgroundTask>,
    unserved: Option<UnboundedReceiver<Order>>,
}

impl Center {
    pub(crate) fn load(
        main: &Arc<MainThread>,
        store: &Arc<Store>,
        changed: Emitter<()>,
    ) -> Arc<Self> {
        let layout = main.port.profile.shares_folders.then_some(LAYOUT);
        let document =
            store.document(Folder::State, "notifications", Content::Notifications, layout);
        let (mut saved, clock) = (Saved::load(&document), &main.port.clock);
        store.ledger(|ledger| saved.hand_over(&document, ledger, clock.wall()));
        let (Saved { pending, booked, delivered, .. }, (orders, unserved)) =
            (saved, mpsc::unbounded());
        let state = State {
            timetable: (!pending.is_empty())
                .then(|| Timetable::new(pending, clock.wall(), clock.zone())),
            delivered: delivered.into_iter().map(|shown| (shown, Lifetime::Lasting)).collect(),
            booked,
            unserved: Some(unserved),
            ..State::default()
        };
        let (main, store, state) = (Arc::clone(main), Arc::clone(store), Mutex::new(state));
        let center = Arc::new(Self { main, store, document, orders, changed, state });
        center.document.set_source(&center);
        center
    }

    pub(crate) fn start(&self, app: &App) {
        if let Some(orders) = lock(&self.state).unserved.take() {
            app.spawn(presentation::serve(app.clone(), orders));
        }
        self.rebook(&mut lock(&self.state));
    }

    pub(crate) fn order(&self, order: Order) {
        // After the exit the order is dropped, which resolves its reply with `Exited`.
        self.orders.unbounded_send(order).ok();
    }

    pub(super) fn schedule(
        &self,
        notification: Notification,
        trigger: Trigger,
    ) -> Result<Timestamp, ScheduleError> {
        let (mut state, id) = (lock(&self.state), notification.id().to_owned());
        let first =
            self.timetable(&mut state).schedule(notification, trigger, self.clock().wall())?;
        self.unbook(&mut state, &id);
        self.cancel_due(&id);
        self.note_change(&mut state, &id);
        drop(state);
        if self.document.unlogged_count() >= MAX_UNLOGGED {
            self.store.commit();
        }
        Ok(first)
    }

    pub(super) fn remove_pending(&self, id: &str) -> bool {
        let mut state = lock(&self.state);
        let was_pending = state.timetable.as_mut().is_some_and(|timetable| timetable.remove(id))
            | self.cancel_due(id);
        if was_pending {
            self.note_change(&mut state, id);
        }
        was_pending
    }

    /// Cancels a reminder that is due and has not been shown yet. Returns whether there was one.
    pub(super) fn cancel_due(&self, id: &str) -> bool {
        self.store.ledger(|ledger| ledger.cancel_reminder(id))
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
        self.push_delivered(&mut lock(&self.state), notification, Lifetime::WhileRunning);
        emit(&self.changed, ());
    }

    pub(super) fn set_lifetime(&self, id: &str, lifetime: Lifetime) {
        for shown in lock(&self.state).delivered.iter_mut().filter(|(shown, _)| shown.id() == id) {
            shown.1 = lifetime;
            self.touch_delivered(shown);
        }
    }

    pub(crate) fn take_delivered(&self, id: &str) -> Option<Notification> {
        let delivered = &mut lock(&self.state).delivered;
        let shown = delivered.remove(delivered.iter().position(|(it, _)| it.id() == id)?)?;
        self.touch_delivered(&shown);
        emit(&self.changed, ());
        Some(Arc::unwrap_or_clone(shown.0))
    }

    /// Builds the full response from the id that the platform reported. Returns `None` if the app
    /// does not know the notification or the button.
    pub(crate) fn resolve(
        &self,
        manifest: &Manifest,
        Response { id, action, remote, .. }: Response,
    ) -> Option<NotificationResponse> {
        self.fire_due();
        let has_button = |notification: &Notification| {
            let buttons = notification.buttons(manifest);
            action.button().is_none_or(|id| buttons.iter().any(|button| button.id() == id))
        };
        let known = remote.and_then(|push| push.localized(manifest).notification());
        let known = known.or_else(|| self.take_delivered(&id));
        // The system may have fired a booked notification while the app was closed.
        let Some(notification) = known.or_else(|| self.booked(&id)).filter(has_button) else {
            tracing::warn!(id, "dropped a response to a notification that is not ours");
            return None;
        };
        Some(NotificationResponse::new(notification, action))
    }

    /// Returns the pending notification with this id, if its next time is booked with the system.
    pub(super) fn booked(&self, id: &str) -> Option<Notification> {
        let state = lock(&self.state);
        state.timetable.as_ref()?.get(id).filter(|_| state.booked.contains(id)).cloned()
    }

    /// Whether a notification is shown whose click only this process can receive.
    pub(crate) fn needs_process(&self) -> bool {
        lock(&self.state).delivered.iter().any(|(_, lifetime)| *lifetime == Lifetime::WhileRunning)
    }

    pub(crate) fn handle_time_change(&self) {
        let mut state = lock(&self.state);
        if let Some(timetable) = &mut state.timetable {
            timetable.handle_time_change(self.clock().wall(), self.clock().zone());
            self.rebook(&mut state);
        }
    }

    /// Moves the due notifications into the ledger, and returns the time until the next is due.
    pub(crate) fn fire_due(&self) -> Option<Duration> {
        let wait = self.time_to_next(&lock(&self.state))?;
        if !wait.is_zero() {
            return Some(wait);
        }
        self.has_room().then_some(())?;
        // Another copy of the app may have cancelled the reminder while this process was stopped.
        if self.document.may_have_edits() {
            self.document.merge();
        }
        let mut claims = self.store.claims("reminders-shown");
        let next = self.move_due_to_ledger(claims.as_mut());
        // Other copies must not see a claim before the reminder is safe in this copy's log.
        if claims.is_some() {
            self.store.commit();
        }
        next
    }

    /// Whether the ledger has room for a reminder. If not, due reminders stay in the timetable
    /// until an earlier one has been shown.
    fn has_room(&self) -> bool {
        self.store.ledger(|ledger| ledger.has_room_for_reminder())
    }

    fn move_due_to_ledger(&self, mut claims: Option<&mut Claims>) -> Option<Duration> {
        let _transaction = self.store.transaction(None);
        let mut state = lock(&self.state);
        let now = self.lagging_time(&state)?;
        while let Some(due) = state.timetable.as_mut().filter(|_| self.has_room())?.poll_due(now) {
            let id = due.notification.id();
            // Another copy has claimed the reminder. That copy shows it, and saves that it fired.
            if claims.as_mut().is_some_and(|claims| !claims.claim(&format!("{} {id}", due.at))) {
                self.announce_change(&mut state);
                continue;
            }
            self.note_change(&mut state, id);
            if state.booked.contains(id) {
                if state.timetable.as_ref()?.get(id).is_none() {
                    self.unbook(&mut state, id);
                }
                self.push_delivered(&mut state, due.notification, Lifetime::Lasting);
            } else if !due.is_skipped {
                let reminder = DeliveryContent::Reminder(due.notification);
                let (arrival, now) =
                    (Arrival { can_wait: due.can_wait, ..reminder.into() }, self.clock().wall());
                match self.store.ledger(|it| it.admit(arrival, now).map(|key| it.keep(key))) {
                    Ok(()) => {}
                    Err(why) => tracing::error!(?why, "a reminder that is due was not kept"),
                }
            }
        }
        self.time_to_next(&state)
    }

    /// Books the soonest times with the platform, if they have changed.
    pub(crate) fn book(&self) {
        let mut state = lock(&self.state);
        let Some(task) = state.rebook.take() else { return };
        let scheduler = self.scheduler();
        let mut soonest =
            state.timetable.as_ref().map(|it| it.soonest(scheduler.slots())).unwrap_or_default();
        if matches!(scheduler, Scheduler::System { .. }) {
            // The app itself shows the notifications that are due too soon to be booked.
            let too_soon = self.clock().wall().checked_add(BOOKING_TIME).unwrap_or(Timestamp::MAX);
            let due = soonest.iter().take_while(|booking| booking.at <= too_soon);
            let mut own: BTreeSet<_> = due.map(|due| due.notification.id().to_owned()).collect();
            own.retain(|id| !state.booked.contains(id));
            soonest.retain(|booking| !own.contains(booking.notification.id()));
            let booked = soonest.iter().map(|booking| booking.notification.id().into()).collect();
            if mem::replace(&mut state.booked, booked) != state.booked {
                self.document.touch(BOOKED);
            }
        }
        if state.bookings.replace(soonest.clone()).as_ref() != Some(&soonest) {
            drop(state);
            self.main.port.call(ServiceCall::Book(soonest, Answer::holding(task)));
        }
    }

    /// Handles a booking that the system refused. The app then shows the notification itself, if it
    /// is running.
    pub(crate) fn handle_unbooked(&self, id: &str) {
        let mut state = lock(&self.state);
        state.bookings = None;
        self.unbook(&mut state, id);
    }

    /// Sends the refused bookings again. The system may accept them after a change of permission.
    pub(crate) fn retry_bookings(&self) {
        let mut state = lock(&self.state);
        if state.bookings.is_none() {
            self.rebook(&mut state);
        }
    }

    fn clock(&self) -> &dyn Clock {
        &*self.main.port.clock
    }

    fn timetable<'a>(&self, state: &'a mut State) -> &'a mut Timetable {
        let clock = self.clock();
        state
            .timetable
            .get_or_insert_with(|| Timetable::new(Vec::new(), clock.wall(), clock.zone()))
    }

    fn scheduler(&self) -> Scheduler {
        self.main.port.profile.scheduler
    }

    /// Returns the current time, minus [`SYSTEM_LAG`] if the system holds bookings.
    fn lagging_time(&self, state: &State) -> Option<Timestamp> {
        let is_held =
            matches!(self.scheduler(), Scheduler::System { .. }) && !state.booked.is_empty();
        self.clock()
            .wall()
            .checked_sub(if is_held { SYSTEM_LAG } else { SignedDuration::ZERO })
            .ok()
    }

    fn time_to_next(&self, state: &State) -> Option<Duration> {
        let next = state.timetable.as_ref()?.poll_deadline()?;
        Some(next.duration_since(self.lagging_time(state)?).try_into().unwrap_or_default())
    }

    fn push_delivered(&self, state: &mut State, notification: Notification, lifetime: Lifetime) {
        let delivered = &mut state.delivered;
        let replaced = delivered.iter().position(|(other, _)| other.id() == notification.id());
        let gone = replaced.or((delivered.len() >= MAX_DELIVERED).then_some(0));
        gone.and_then(|index| delivered.remove(index)).inspect(|gone| self.touch_delivered(gone));
        self.touch_delivered(delivered.push_back_mut((Arc::new(notification), lifetime)));
    }

    /// Marks a shown notification as changed in the store, but only if a click on it can reach a
    /// later run.
    fn touch_delivered(&self, (shown, lifetime): &(Arc<Notification>, Lifetime)) {
        if *lifetime == Lifetime::Lasting {
            self.document.touch([DELIVERED, shown.id()].concat());
        }
    }

    fn unbook(&self, state: &mut State, id: &str) {
        if state.booked.remove(id) {
            self.document.touch(BOOKED);
        }
    }

    fn note_change(&self, state: &mut State, id: &str) {
        self.document.touch([PENDING, id].concat());
        self.announce_change(state);
    }

    fn announce_change(&self, state: &mut State) {
        self.rebook(state);
        emit(&self.changed, ());
        self.main.wake();
    }

    fn rebook(&self, state: &mut State) {
        if self.scheduler().slots() > 0 && state.rebook.is_none() {
            state.rebook = Some(self.main.begin_request());
        }
    }
}

impl State {
    fn lasting(&self) -> impl DoubleEndedIterator<Item = &Arc<Notification>> {
        let lasting = self.delivered.iter().filter(|(_, lifetime)| *lifetime == Lifetime::Lasting);
        lasting.map(|(shown, _)| shown)
    }
}

impl Source for Center {
    fn part(&self, key: &str) -> Option<Json> {
        let state = lock(&self.state);
        if let Some(id) = key.strip_prefix(PENDING) {
            Some(Arc::clone(&state.timetable.as_ref()?.stored(id)?.json))
        } else if let Some(id) = key.strip_prefix(DELIVERED) {
            to_part(state.lasting().rfind(|shown| shown.id() == id)?)
        } else {
            to_part(Some(&state.booked).filter(|_| key == BOOKED)?)
        }
    }

    fn snapshot(&self) -> Option<Snapshot> {
        let state = lock(&self.state);
        let pending = state.timetable.as_ref().map(Timetable::all_stored).unwrap_or_default();
        let version = version(pending.iter().map(|entry| entry.format_version));
        let saved = Saved {
            pending: Vec::from_iter(pending.into_iter().map(|entry| entry.json)),
            booked: state.booked.clone(),
            delivered: state.lasting().cloned().collect(),
            ..Saved::default()
        };
        Some(Snapshot::of(version, saved))
    }

    fn merge(&self, key: &str, value: Option<Json>) {
        fn read<T: DeserializeOwned>(value: Option<Json>) -> Option<T> {
            let read = serde_json::from_str(value?.get());
            read.inspect_err(|error| tracing::error!("cannot read another copy's change: {error}"))
                .ok()
        }
        let mut state = lock(&self.state);
        if let Some(id) = key.strip_prefix(PENDING) {
            match read(value) {
                Some(entry) => self.timetable(&mut state).restore(entry),
                None => _ = self.timetable(&mut state).remove(id),
            }
        } else if let Some(id) = key.strip_prefix(DELIVERED) {
            state.delivered.retain(|(shown, _)| shown.id() != id);
            state.delivered.extend(read(value).map(|shown| (shown, Lifetime::Lasting)));
        } else if key == BOOKED {
            state.booked = read(value).unwrap_or_default();
        }
        self.announce_change(&mut state);
    }
}
