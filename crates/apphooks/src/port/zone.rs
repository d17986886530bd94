//! The system's time zone, read anew at each call.

use jiff::tz::TimeZone;

#[cfg(not(target_vendor = "apple"))]
pub(super) fn current() -> TimeZone {
    // This call bypasses jiff's cache, which would hide a change of zone for minutes.
    let variable = std::env::var_os("TZ");
    let variable = variable.as_deref().map(std::ffi::OsStr::as_encoded_bytes);
    let zone = TimeZone::try_system_with_tz_env(variable);
    zone.inspect_err(|error| tracing::warn!("using UTC: {error}")).unwrap_or(TimeZone::UTC)
}

/// jiff would read `/etc/localtime`, which an iPhone does not have.
#[cfg(target_vendor = "apple")]
pub(super) fn current() -> TimeZone {
    use objc2_foundation::NSTimeZone;

    objc2::rc::autoreleasepool(|_| {
        NSTimeZone::resetSystemTimeZone();
        let zone = NSTimeZone::systemTimeZone();
        named(&zone.name().to_string(), zone.secondsFromGMT())
    })
}

/// Returns the zone with this name. A name that the database lacks, such as `GMT+0530`, gives a
/// fixed zone with today's offset.
#[cfg(any(target_vendor = "apple", test))]
fn named(name: &str, seconds_from_utc: isize) -> TimeZone {
    TimeZone::get(name).unwrap_or_else(|error| {
        tracing::debug!("using the offset of the zone `{name}`, and not its rules: {error}");
        let seconds = i32::try_from(seconds_from_utc).ok();
        let offset = seconds.and_then(|seconds| jiff::tz::Offset::from_seconds(seconds).ok());
        offset.map_or(TimeZone::UTC, TimeZone::fixed)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zone_that_apple_names_has_its_rules_or_else_its_offset() {
        let july = "2027-07-01T00:00Z".parse().unwrap();
        let offset_in_july = |name, today| named(name, today).to_offset(july).seconds();
        assert_eq!(offset_in_july("Europe/Berlin", 3600), 7200);
        assert_eq!(offset_in_july("GMT+0530", 19_800), 19_800);
        assert_eq!(offset_in_july("", isize::MAX), 0);
    }
}
