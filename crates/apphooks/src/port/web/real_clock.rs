//! A browser's clock and random ids. A page has no threads.
#![expect(clippy::cast_possible_truncation, clippy::cast_precision_loss, reason = "times fit")]

use std::{cell::RefCell, io, time::Duration};

use apphooks_core::Uptime;
use jiff::{Timestamp, tz::TimeZone};
use js_sys::{Array, Date, Intl::DateTimeFormat, Math, Object, Reflect};

use super::{Clock, window, zone_from_offsets};
use crate::DeliveryId;

thread_local! {
    /// The last zone, because building one takes some milliseconds.
    static ZONE: RefCell<Option<TimeZone>> = const { RefCell::new(None) };
}

/// Counts from the start of the page.
#[derive(Clone, Copy)]
pub(crate) struct RealClock;

impl Clock for RealClock {
    fn now(&self) -> Uptime {
        let milliseconds = window().performance().map_or(0.0, |it| it.now());
        Uptime::new(Duration::try_from_secs_f64(milliseconds / 1000.0).unwrap_or_default())
    }

    fn wall(&self) -> Timestamp {
        Timestamp::from_millisecond(Date::now() as i64).unwrap_or_default()
    }

    fn zone(&self) -> TimeZone {
        let options = DateTimeFormat::new(&Array::new(), &Object::new()).resolved_options();
        let name = Reflect::get(&options, &"timeZone".into()).ok().and_then(|it| it.as_string());
        let name = name.unwrap_or_else(|| "Etc/Unknown".into());
        let offset_at = |second: i64| {
            (Date::new(&(second as f64 * 1000.0).into()).get_timezone_offset() * -60.0) as i32
        };
        ZONE.with_borrow_mut(|last| {
            last.take_if(|zone| zone.iana_name() != Some(&name));
            last.get_or_insert_with(|| zone_from_offsets::build(&name, offset_at)).clone()
        })
    }

    fn run_blocking(&self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        work();
        Ok(())
    }
}

/// An id that no other tab has chosen.
pub(crate) fn random_id() -> DeliveryId {
    DeliveryId::new((Math::random() + 1.0).to_bits() << 12)
}
