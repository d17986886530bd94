//! A trigger's time zone, as it is stored.

use jiff::{
    fmt::temporal::{DateTimeParser, DateTimePrinter},
    tz::TimeZone,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub(super) struct Zone {
    /// Empty if the zone has no name. Such a zone cannot be stored.
    name: String,
    /// `None` if the system no longer knows the name, as after an update. The rest of the document
    /// must still load.
    rules: Option<TimeZone>,
}

impl Zone {
    pub(super) fn new(rules: TimeZone) -> Self {
        let name = DateTimePrinter::new().time_zone_to_string(&rules).unwrap_or_default();
        Self { name, rules: Some(rules) }
    }

    pub(super) fn has_name(&self) -> bool {
        !self.name.is_empty()
    }

    pub(super) fn rules(&self) -> Option<&TimeZone> {
        self.rules.as_ref()
    }
}

impl From<String> for Zone {
    fn from(name: String) -> Self {
        let rules = DateTimeParser::new().parse_time_zone(&name).inspect_err(|error| {
            tracing::warn!("a trigger follows the device's zone in place of `{name}`: {error}");
        });
        Self { rules: rules.ok(), name }
    }
}

impl From<Zone> for String {
    fn from(zone: Zone) -> Self {
        zone.name
    }
}
