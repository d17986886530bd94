//! Compares what the senders were told with what the app has stored.

use std::fmt;

use crate::{app::Record, storm::Sent};

#[derive(Default)]
pub(crate) struct Totals {
    acknowledged: usize,
    handled: usize,
    interrupted: usize,
    given_up: usize,
}

impl Totals {
    /// Panics unless each acknowledged link has had its effect once and in order, or was reported.
    pub(crate) fn check(&mut self, sent: &[Sent], Record { effects, losses }: &Record) {
        let mut nameless_reports = losses.iter().filter(|loss| loss.number.is_none());
        for (number, link) in sent.iter().enumerate() {
            let count = effects.iter().filter(|effect| **effect == number).count();
            assert!(count <= 1, "link {number} had {count} effects: {link:?}");
            if !link.is_acknowledged {
                continue;
            }
            self.acknowledged += 1;
            if count == 1 {
                self.handled += 1;
                continue;
            }
            let report = losses.iter().find(|loss| loss.number == Some(number));
            let report = report.or_else(|| nameless_reports.next());
            match (report.map(|loss| &*loss.reason), link.route) {
                (Some("Interrupted"), "action" | "repeatable") => self.interrupted += 1,
                (Some("GivenUp"), _) => self.given_up += 1,
                _ => panic!("link {number} is lost: {link:?}, with the reports {losses:?}"),
            }
        }
        let (by_hook, by_router): (Vec<&usize>, Vec<_>) =
            effects.iter().partition(|number| sent[**number].route == "unrouted");
        assert!(by_hook.is_sorted() && by_router.is_sorted(), "out of order: {effects:?}");
    }

    /// An app that reported all links as lost would pass the other checks.
    pub(crate) fn check_that_most_arrived(&self) {
        assert!(self.handled * 10 > self.acknowledged * 9, "{self}");
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { acknowledged, handled, interrupted, given_up } = self;
        write!(
            f,
            "of {acknowledged} acknowledged links, {handled} had their effect once and in order, \
             {interrupted} were reported as interrupted and {given_up} as given up"
        )
    }
}
