//! Ratios for the benchmarks. The two sides take turns, so that both see the same machine.

#![expect(clippy::print_stdout, reason = "it reports")]

use std::time::{Duration, Instant};

/// How long `work` takes.
pub fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let started = Instant::now();
    let result = std::hint::black_box(work());
    let elapsed = started.elapsed();
    drop(result);
    elapsed
}

/// Runs both sides `rounds` times after one to warm up, and reports the ratio of their medians.
pub fn compare(
    what: &str,
    target: f64,
    rounds: usize,
    mut ours: impl FnMut() -> Duration,
    mut baseline: impl FnMut() -> Duration,
) {
    let (mut a, mut b): (Vec<_>, Vec<_>) =
        (0..=rounds).map(|_| (ours(), baseline())).skip(1).unzip();
    a.sort();
    b.sort();
    let (ours, baseline) = (a[rounds / 2], b[rounds / 2]);
    let ratio = ours.div_duration_f64(baseline);
    report(
        what,
        &format!("{ratio:.3}× ({ours:.2?} / {baseline:.2?})"),
        &format!("{target}×"),
        ratio <= target,
    );
}

/// Reports a figure.
pub fn report(what: &str, figure: &str, target: &str, is_met: bool) {
    println!("{} {what}: {figure}, target {target}", if is_met { "met   " } else { "MISSED" });
}
