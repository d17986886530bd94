//! Keeps the notifications that the system holds equal to the app's soonest.

use std::collections::BTreeSet;

use apphooks_core::packaging::short_key;
use jiff::Timestamp;

use super::Shell;
use crate::Booking;

/// The keys that the system holds. At first they are those of earlier runs, which it has to tell.
#[derive(Default)]
pub(super) struct Bookings(Option<BTreeSet<String>>);

impl Bookings {
    /// Returns the ids of the notifications that the system will not show.
    ///
    /// Those that were due at `asked_at` are from an earlier list, and the system has fired them.
    pub(super) fn update(
        &mut self,
        shell: &dyn Shell,
        wanted: &[Booking],
        asked_at: Timestamp,
    ) -> BTreeSet<String> {
        let held = self.0.get_or_insert_with(|| {
            let listed = shell.booked().inspect_err(|error| tracing::debug!("{error}"));
            listed.into_iter().flatten().collect()
        });
        let keys: Vec<_> = wanted.iter().map(key).collect();
        // Removals go first, so that the system never holds more than its limit.
        let stale: Vec<_> = held.extract_if(.., |key| !keys.contains(key)).collect();
        if !stale.is_empty()
            && let Err(error) = shell.unbook(&stale)
        {
            tracing::warn!("the system keeps a notification that was cancelled: {error}");
            held.extend(stale);
        }

        let mut refused = BTreeSet::new();
        for (booking, key) in wanted.iter().zip(keys) {
            let id = booking.notification.id();
            if held.contains(&key) || booking.at <= asked_at || refused.contains(id) {
                continue;
            }
            match shell.book(&key, booking) {
                Ok(()) => drop(held.insert(key)),
                Err(error) => {
                    tracing::warn!(id, "this fires only while the app runs: {error}");
                    refused.insert(id.to_owned());
                }
            }
        }
        refused
    }
}

/// The same in every run, and another when the content or the time changes.
fn key(booking: &Booking) -> String {
    short_key(serde_json::json!([booking.at, booking.notification]).to_string().as_bytes())
}
