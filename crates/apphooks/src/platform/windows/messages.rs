//! What the messages that Windows sends to all windows mean for an app.

use crate::{ScreenLock, SystemEvent, TimeChange};

const WM_CLOSE: u32 = 0x10;
const WM_ENDSESSION: u32 = 0x16;
const WM_TIMECHANGE: u32 = 0x1e;
const WM_POWERBROADCAST: u32 = 0x218;
const WM_WTSSESSION_CHANGE: u32 = 0x2b1;
const PBT_APMSUSPEND: usize = 0x4;
const PBT_APMRESUMEAUTOMATIC: usize = 0x12;
const WTS_SESSION_LOCK: usize = 0x7;
const WTS_SESSION_UNLOCK: usize = 0x8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    News(SystemEvent),
    /// A request to quit, as from `taskkill`.
    Stop,
    /// The process can be ended as soon as the message returns.
    SessionEnd,
}

pub(super) struct Reader {
    /// The name of the time zone, because one message stands for both clock and zone.
    zone: String,
    /// The last power message. On some machines, a window that has registered for them gets each
    /// twice.
    last_power: Option<usize>,
}

impl Reader {
    pub(super) fn new(zone: String) -> Self {
        Self { zone, last_power: None }
    }

    pub(super) fn read(
        &mut self,
        message: u32,
        parameter: usize,
        zone: impl FnOnce() -> String,
    ) -> Option<Meaning> {
        let event = match (message, parameter) {
            (WM_CLOSE, _) => return Some(Meaning::Stop),
            (WM_ENDSESSION, 1..) => return Some(Meaning::SessionEnd),
            (WM_POWERBROADCAST, PBT_APMSUSPEND | PBT_APMRESUMEAUTOMATIC) => {
                if self.last_power.replace(parameter) == Some(parameter) {
                    return None;
                }
                if parameter == PBT_APMSUSPEND {
                    SystemEvent::WillSleep
                } else {
                    SystemEvent::DidWake
                }
            }
            (WM_WTSSESSION_CHANGE, WTS_SESSION_LOCK) => SystemEvent::ScreenLock(ScreenLock::Locked),
            (WM_WTSSESSION_CHANGE, WTS_SESSION_UNLOCK) => {
                SystemEvent::ScreenLock(ScreenLock::Unlocked)
            }
            (WM_TIMECHANGE, _) => {
                let is_same = std::mem::replace(&mut self.zone, zone()) == self.zone;
                SystemEvent::TimeChange(if is_same { TimeChange::Clock } else { TimeChange::Zone })
            }
            _ => return None,
        };
        Some(Meaning::News(event))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(messages: &[(u32, usize)], zone: &str) -> Vec<Meaning> {
        let mut reader = Reader::new("UTC".into());
        messages.iter().filter_map(|(kind, it)| reader.read(*kind, *it, || zone.into())).collect()
    }

    #[test]
    fn one_sleep_is_one_pair_of_events() {
        let messages = [0x4, 0x4, 0x12, 0x12, 0x7].map(|kind| (WM_POWERBROADCAST, kind));
        let pair = [SystemEvent::WillSleep, SystemEvent::DidWake].map(Meaning::News);
        assert_eq!(read(&messages, "UTC"), pair);
    }

    #[test]
    fn a_logout_that_is_called_off_ends_nothing() {
        assert_eq!(read(&[(0x11, 0), (WM_ENDSESSION, 0)], "UTC"), []);
        assert_eq!(read(&[(0x11, 0), (WM_ENDSESSION, 1)], "UTC"), [Meaning::SessionEnd]);
    }

    #[test]
    fn a_new_zone_differs_from_a_new_time() {
        let changes = [TimeChange::Zone, TimeChange::Clock].map(SystemEvent::TimeChange);
        assert_eq!(read(&[(WM_TIMECHANGE, 0); 2], "Asia/Tokyo"), changes.map(Meaning::News));
    }
}
