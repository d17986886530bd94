//! Any mix of sending, subscribing, reading and leaving loses, doubles and reorders nothing.

#![cfg(test)]

use std::collections::BTreeSet;

use apphooks_hook::{Emitter, Subscription};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

#[derive(Clone, Debug)]
enum Step {
    Send,
    Subscribe,
    Read(Index),
    Leave(Index),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = prop_oneof![
        4 => Just(Step::Send),
        2 => Just(Step::Subscribe),
        4 => any::<Index>().prop_map(Step::Read),
        2 => any::<Index>().prop_map(Step::Leave),
    ];
    prop::collection::vec(step, 0..120)
}

struct Subscriber {
    subscription: Subscription<u32>,
    /// The first event that was sent after it subscribed.
    since: u32,
    got: Vec<u32>,
}

struct Run {
    emitter: Emitter<u32>,
    sent: u32,
    present: Vec<Subscriber>,
    /// `since` and `got` of those that left.
    gone: Vec<(u32, Vec<u32>)>,
}

impl Run {
    /// Plays the steps, adds a last subscriber, and lets all that are present read everything.
    fn play(emitter: Emitter<u32>, steps: &[Step]) -> Self {
        let mut run = Self { emitter, sent: 0, present: Vec::new(), gone: Vec::new() };
        steps.iter().chain([&Step::Subscribe]).for_each(|step| run.step(step));
        for subscriber in &mut run.present {
            subscriber.got.extend(subscriber.subscription.try_iter());
        }
        run
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Send => self.sent += u32::from(self.emitter.send(self.sent).is_ok()),
            Step::Subscribe => {
                let subscription = self.emitter.hook().subscribe();
                self.present.push(Subscriber { subscription, since: self.sent, got: Vec::new() });
            }
            _ if self.present.is_empty() => {}
            Step::Read(who) => {
                let subscriber = who.get_mut(&mut self.present);
                subscriber.got.extend(subscriber.subscription.try_recv());
            }
            Step::Leave(who) => {
                let subscriber = self.present.remove(who.index(self.present.len()));
                self.gone.push((subscriber.since, subscriber.got));
            }
        }
    }

    fn everyone(&self) -> impl Iterator<Item = (u32, &Vec<u32>)> {
        let present = self.present.iter().map(|subscriber| (subscriber.since, &subscriber.got));
        present.chain(self.gone.iter().map(|(since, got)| (*since, got)))
    }

    fn is_in_order(&self) -> bool {
        self.everyone().all(|(_, got)| got.is_sorted_by(|a, b| a < b))
    }

    /// Whether an event that reached a later subscriber reached anybody else too.
    fn replayed(&self) -> bool {
        let receivers = |event| self.everyone().filter(|(_, got)| got.contains(event)).count();
        self.everyone()
            .any(|(since, got)| got.iter().any(|event| *event < since && receivers(event) > 1))
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_queue_loses_doubles_and_reorders_nothing(steps in steps(), capacity in 1..40_usize) {
        let run = Run::play(Emitter::with_capacity(capacity), &steps);
        prop_assert!(run.is_in_order());
        prop_assert!(!run.replayed());
        let received: BTreeSet<_> = run.everyone().flat_map(|(_, got)| got.clone()).collect();
        prop_assert!(received.into_iter().eq(0..run.sent));
        for subscriber in &run.present {
            prop_assert!(subscriber.got.ends_with(&Vec::from_iter(subscriber.since..run.sent)));
        }
    }

    #[test]
    fn a_latest_hook_never_loses_its_last_event(steps in steps()) {
        let run = Run::play(Emitter::latest(), &steps);
        prop_assert!(run.is_in_order());
        prop_assert!(!run.replayed());
        if let Some(last) = run.sent.checked_sub(1) {
            prop_assert!(run.everyone().any(|(_, got)| got.contains(&last)));
        }
    }

    #[test]
    fn a_state_subscriber_sees_the_value_it_found_and_every_change(steps in steps()) {
        let run = Run::play(Emitter::state(None), &steps);
        for Subscriber { since, got, .. } in &run.present {
            prop_assert_eq!(got, &Vec::from_iter(since.saturating_sub(1)..run.sent));
        }
    }
}
