//! A short storm. `scripts/kill-storm` runs a long one.
#![cfg(test)]

#[test]
fn no_acknowledged_link_is_lost_repeated_or_reordered_by_300_kills() {
    let totals = rig::Session::new().run(env!("CARGO_BIN_EXE_kill-storm"), &["300"]);
    assert!(totals.starts_with("300 kills"), "{totals}");
}
