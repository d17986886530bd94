//! Sends links to a real app, kills it at random moments, and checks the promise.
//!
//! `kill-storm COUNT [SEED]` prints the totals, or panics at the first link that is lost, repeated
//! or out of order. With a link as its argument, this program is that app.
#![expect(clippy::unwrap_used, clippy::print_stdout, reason = "a test")]

mod app;
mod check;
mod storm;

use std::env;

/// Each round has an empty home, so that the app's list of effects stays short.
const KILLS_IN_A_ROUND: usize = 100;

fn main() {
    let args = Vec::from_iter(env::args().skip(1));
    let Some(Ok(kills)) = args.first().map(|count| count.parse::<usize>()) else {
        return app::run();
    };
    let mut random = fastrand::Rng::with_seed(args.get(1).map_or(1, |seed| seed.parse().unwrap()));
    let mut totals = check::Totals::default();
    for done in (0..kills).step_by(KILLS_IN_A_ROUND) {
        let (sent, record) = storm::play(KILLS_IN_A_ROUND.min(kills - done), &mut random);
        totals.check(&sent, &record);
    }
    totals.check_that_most_arrived();
    println!("{kills} kills: {totals}");
}
