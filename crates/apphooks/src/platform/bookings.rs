//! Keeps the system's scheduled notifications in sync with the app's soonest ones.

use std::collections::{BTreeMap, BTreeSet};

use apphooks_core::packaging::short_key;
use jiff::Timestamp;

use crate::{
    Booking, NotifyError,
    port::{Mailbox, PlatformEvent},
};

/// A system that fires notifications by itself. Each time of each notification has a key.
pub(crate) trait SystemScheduler {
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError>;
    fn booked(&self) -> Result<Vec<String>, NotifyError>;
    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError>;
}

/// The bookings that the system holds, by key. At first these are from earlier runs. Their times
/// are unknown until the app wants the same bookings again.
#[derive(Default)]
pub(crate) struct Bookings(Option<BTreeMap<String, Option<Timestamp>>>);

impl Bookings {
    /// Makes the system hold `wanted`, and tells the app which notifications the system will not
    /// show.
    ///
    /// Bookings that were due at `asked_at` are from an earlier list, and the system has fired
    /// them.
    pub(crate) fn update(
        &mut self,
        system: &dyn SystemScheduler,
        wanted: &[Booking],
        asked_at: Timestamp,
        mailbox: &Mailbox,
    ) {
        for id in self.replace(system, wanted, asked_at) {
            mailbox.send(PlatformEvent::Unbooked(id));
        }
    }

    /// Returns the ids of the notifications that the system has refused.
    fn replace(
        &mut self,
        system: &dyn SystemScheduler,
        wanted: &[Booking],
        asked_at: Timestamp,
    ) -> BTreeSet<String> {
        if self.0.is_none() {
            let listed = system.booked().inspect_err(|error| tracing::debug!("{error}"));
            self.0 = listed.ok().map(|keys| keys.into_iter().map(|key| (key, None)).collect());
        }
        // Without the system's list, any booking might be a duplicate.
        let Some(held) = &mut self.0 else {
            let ahead = wanted.iter().filter(|booking| booking.at > asked_at);
            return ahead.map(|booking| booking.notification.id().into()).collect();
        };
        let keys: Vec<_> = wanted.iter().map(key).collect();
        for (booking, key) in wanted.iter().zip(&keys) {
            held.entry(key.clone()).and_modify(|at| *at = Some(booking.at));
        }
        // Remove first, so that the system never holds more than its limit. A booking that is due
        // is not cancelled, because the system may fire it late, as after sleep.
        let gone = held.extract_if(.., |key, _| !keys.contains(key));
        let stale: Vec<_> =
            gone.filter(|(_, at)| at.is_none_or(|at| at > asked_at)).map(|(key, _)| key).collect();
        if !stale.is_empty()
            && let Err(error) = system.unbook(&stale)
        {
            tracing::warn!("the system keeps a notification that was cancelled: {error}");
            held.extend(stale.into_iter().map(|key| (key, None)));
        }

        let mut refused = BTreeSet::new();
        for (booking, key) in wanted.iter().zip(keys) {
            let id = booking.notification.id();
            if held.contains_key(&key) || booking.at <= asked_at || refused.contains(id) {
                continue;
            }
            match system.book(&key, booking) {
                Ok(()) => drop(held.insert(key, Some(booking.at))),
                Err(error) => {
                    tracing::warn!(id, "this fires only while the app runs: {error}");
                    refused.insert(id.to_owned());
                }
            }
        }
        refused
    }
}

/// Returns a key that is the same in every run, and changes with the content or the time.
fn key(booking: &Booking) -> String {
    short_key(serde_json::json!([booking.at, booking.notification]).to_string().as_bytes())
}
