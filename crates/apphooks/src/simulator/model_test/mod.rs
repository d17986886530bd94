//! Plays random sequences of deliveries, quits and crashes. Checks that each delivery is handled
//! once and in order, or else is reported.
//!
//! `PROPTEST_CASES=20000 cargo test -p apphooks --lib model` tries more sequences.

mod app;
mod disk;
mod world;

use std::{collections::BTreeMap, time::Duration};

use app::{EFFECTS, REPORTS, Report};
use disk::Fault;
use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{RngSeed, TestRunner},
};
use world::World;

use crate::FormFactor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A link to the route with this name.
    Link(&'static str),
    File,
    Shortcut,
    Activity,
    Tap,
    Button,
    Push,
    Reminder,
}

#[derive(Clone, Copy, Debug)]
enum Event {
    Send { kind: Kind, tries_again: bool },
    Launch,
    Lock,
    Unlock,
    SubscribeLate,
    Subscribe,
    Wait(Duration),
    Quit,
    Restart,
    Kill,
    Fault(Fault),
}

impl Kind {
    /// Names the handler whose deliveries must keep their order. Slow actions may end in any order.
    fn handler(self) -> Option<&'static str> {
        Some(match self {
            Self::Link("work") => return None,
            Self::Link("unrouted") | Self::File | Self::Shortcut | Self::Activity => "activation",
            Self::Link(_) | Self::Tap => "router",
            Self::Button => "response",
            Self::Push => "push",
            Self::Reminder => "screen",
        })
    }

    fn may_be_reported_as(self, reason: &str) -> bool {
        match reason {
            "Interrupted" => matches!(self, Self::Link("action" | "work")),
            "Secret" => self == Self::Link("secret"),
            "Expired" => !matches!(self, Self::Tap | Self::Button | Self::Push | Self::Reminder),
            _ => reason == "GivenUp",
        }
    }
}

fn event() -> impl Strategy<Value = Event> {
    let routes = ["screen", "guarded", "secret", "action", "repeatable", "work", "unrouted"];
    let taps = [Kind::Tap, Kind::Button];
    let others =
        [Kind::File, Kind::Shortcut, Kind::Activity, Kind::Push, Kind::Push, Kind::Reminder];
    let kinds = [&routes.map(Kind::Link)[..], &taps, &others].concat();
    let plain = vec![
        Event::Launch,
        Event::Lock,
        Event::Unlock,
        Event::SubscribeLate,
        Event::Subscribe,
        Event::Quit,
        Event::Restart,
        Event::Kill,
    ];
    prop_oneof![
        24 => (select(kinds), any::<bool>())
            .prop_map(|(kind, tries_again)| Event::Send { kind, tries_again }),
        16 => select(plain),
        8 => (0..3000u64).prop_map(|millis| Event::Wait(Duration::from_millis(millis))),
        1 => Just(Event::Wait(Duration::from_mins(40))),
        10 => (0..12u8, prop_oneof![Just(0), any::<u8>()])
            .prop_map(|(after_steps, written)| Event::Fault(Fault { after_steps, written })),
    ]
}

/// Plays and checks one sequence. Returns the world, and how many deliveries had their effect.
fn check(form_factor: FormFactor, events: &[Event]) -> (World, usize) {
    let mut world = World::new(form_factor);
    for event in events {
        world.play(*event);
    }
    let app = world.finish();
    assert_eq!(app.store().ledger(|ledger| ledger.list().count()), 0, "some still wait");
    let storage = app.storage("model");
    let effects = [storage.get_or(EFFECTS, Vec::new()), world.reminded.clone()].concat();
    let reports = storage.get_or(REPORTS, Vec::new());

    for (number, sent) in world.sent.iter().enumerate() {
        let is_about = |report: &&Report| {
            report.reminder.map_or(sent.during.contains(&report.received_at), |it| it == number)
        };
        let reasons = Vec::from_iter(reports.iter().filter(is_about).map(|it| &*it.reason));
        let count = effects.iter().filter(|effect| **effect == number).count();
        let about = format!("{number}, {sent:?}, with the reports {reasons:?}");
        assert!(count <= 1, "it had {count} effects: {about}");
        assert!(count == 1 || !reasons.is_empty() || !sent.is_acknowledged, "lost: {about}");
        assert!(reasons.iter().all(|it| sent.kind.may_be_reported_as(it)), "misreported: {about}");
        // A hook may have received a link that then expires in the router's queue.
        let has_opened = count == 1 && sent.kind.handler() == Some("router");
        assert!(!(has_opened && reasons.contains(&"Expired")), "opened and expired: {about}");
    }
    let mut by_handler = BTreeMap::<_, Vec<_>>::new();
    for number in &effects {
        by_handler.entry(world.sent[*number].kind.handler()).or_default().push(number);
    }
    for (handler, numbers) in by_handler {
        assert!(handler.is_none() || numbers.is_sorted(), "out of order: {handler:?} {numbers:?}");
    }
    (world, effects.len())
}

fn check_many(form_factor: FormFactor) {
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let (cases, totals) = (config.cases as usize, std::cell::Cell::new([0; 3]));
    let result = TestRunner::new(config).run(&vec(event(), 0..60), |events| {
        let ((world, effects), [sent, done, deaths]) = (check(form_factor, &events), totals.get());
        totals.set([sent + world.sent.len(), done + effects, deaths + world.deaths]);
        Ok(())
    });
    result.unwrap_or_else(|error| panic!("{error}"));
    // An app that reported everything as lost, or never died, would pass all of the above.
    let [sent, done, deaths] = totals.get();
    assert!(done * 10 > sent * 8 && deaths > cases, "{done} of {sent}, through {deaths} deaths");
}

#[test]
fn the_promise_holds_on_a_desktop() {
    check_many(FormFactor::Desktop);
}

#[test]
fn the_promise_holds_on_a_phone() {
    check_many(FormFactor::Phone);
}
