//! Builds a time zone by asking for its offset at many times.
//!
//! A browser knows a zone's rules, but exposes only offsets. Our own database would add 49 KiB to a
//! page.

use std::ops::Range;

use jiff::tz::{Offset, TimeZone};

/// From 1970 to 2100. Before and after that, the nearest offset holds.
const SECONDS: Range<i64> = 0..4_102_444_800;
/// No zone has changed its offset and changed it back within this time.
const PROBE_STEP: usize = 6 * 24 * 60 * 60;

/// Builds the zone. `offset_at` maps a Unix time to the zone's offset from UTC, in seconds.
pub(super) fn build(name: &str, offset_at: impl Fn(i64) -> i32) -> TimeZone {
    let first = offset_at(SECONDS.start);
    let (mut changes, mut known, mut offset) = (Vec::new(), SECONDS.start, first);
    for probe in SECONDS.step_by(PROBE_STEP) {
        while offset_at(probe) != offset {
            known = first_change(known, probe, |second| offset_at(second) != offset);
            offset = offset_at(known);
            changes.push((known, offset));
        }
        known = probe;
    }
    TimeZone::tzif(name, &to_tzif(first, &changes)).unwrap_or_else(|error| {
        tracing::warn!("using one offset of the zone `{name}`, and not its rules: {error}");
        Offset::from_seconds(offset).map_or(TimeZone::UTC, TimeZone::fixed)
    })
}

fn first_change(mut before: i64, mut after: i64, has_changed: impl Fn(i64) -> bool) -> i64 {
    while after - before > 1 {
        let middle = before.midpoint(after);
        *(if has_changed(middle) { &mut after } else { &mut before }) = middle;
    }
    after
}

/// The format of RFC 8536, in version 2.
#[expect(clippy::cast_possible_truncation, reason = "a zone has few offsets")]
fn to_tzif(first: i32, changes: &[(i64, i32)]) -> Vec<u8> {
    let mut offsets = vec![first];
    let mut index_of = |offset| {
        offsets.iter().position(|it| *it == offset).unwrap_or_else(|| {
            offsets.push(offset);
            offsets.len() - 1
        }) as u8
    };
    let indexes = Vec::from_iter(changes.iter().map(|(_, offset)| index_of(*offset)));
    let (mut types, mut names) = (Vec::new(), Vec::new());
    for offset in &offsets {
        types.extend(offset.to_be_bytes().into_iter().chain([0, names.len() as u8]));
        let (sign, minutes) = (if *offset < 0 { '-' } else { '+' }, offset.unsigned_abs() / 60);
        names.extend(format!("{sign}{:02}{:02}\0", minutes / 60, minutes % 60).bytes());
    }
    let header = |counts: [usize; 3]| {
        let counts = counts.into_iter().flat_map(|count| (count as u32).to_be_bytes());
        Vec::from_iter(b"TZif2".iter().copied().chain([0; 27]).chain(counts))
    };
    let times = Vec::from_iter(changes.iter().flat_map(|(second, _)| second.to_be_bytes()));
    // The block for version 1 has one unnamed type. Readers skip this block.
    let (old_part, counts) = (vec![0; 7], [changes.len(), offsets.len(), names.len()]);
    [header([0, 1, 1]), old_part, header(counts), times, indexes, types, names, b"\n\n".into()]
        .concat()
}

#[cfg(test)]
mod tests {
    use jiff::Timestamp;

    use super::*;

    #[test]
    fn a_zone_that_is_built_from_its_offsets_changes_when_the_real_one_does() {
        let names =
            ["UTC", "Europe/Berlin", "America/Recife", "Australia/Lord_Howe", "Pacific/Apia"];
        for name in names {
            let real = TimeZone::get(name).unwrap();
            let at = |second| Timestamp::from_second(second).unwrap();
            let built = build(name, |second| real.to_offset(at(second)).seconds());
            assert_eq!(built.iana_name(), Some(name));
            let changes = real.following(at(1)).map(|change| change.timestamp().as_second());
            let changes = changes.take_while(|second| SECONDS.contains(second));
            for second in changes.flat_map(|second| [second - 1, second]).chain([0]) {
                assert_eq!(built.to_offset(at(second)), real.to_offset(at(second)), "{name}");
            }
        }
    }
}
