//! Plays the system and the user, and notes what each sender was told.

use std::{
    collections::BTreeSet,
    ops::RangeInclusive,
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use jiff::Timestamp;

use super::{
    Event, Kind,
    app::{self, Switches},
    disk::{FaultyDisk, Outside},
};
use crate::{
    Activation, ActivationKind, App, FormFactor, Notification, NotificationAction, QuitReason,
    Shortcut, Simulator, Target, Trigger, UserActivity, lock,
};

/// One delivery. Its number is its index in `World::sent`.
#[derive(Debug)]
pub(super) struct Sent {
    pub(super) kind: Kind,
    pub(super) during: RangeInclusive<Timestamp>,
    pub(super) is_acknowledged: bool,
}

pub(super) struct World {
    simulator: Simulator,
    disk: Arc<FaultyDisk>,
    switches: Arc<Switches>,
    pub(super) sent: Vec<Sent>,
    /// The numbers of the reminders that the system has shown, in order.
    pub(super) reminded: Vec<usize>,
    pub(super) deaths: usize,
}

impl World {
    pub(super) fn new(form_factor: FormFactor) -> Self {
        let switches = Arc::<Switches>::default();
        let of_app = Arc::clone(&switches);
        let mut simulator =
            Simulator::new(move || app::declare(&of_app)).with_form_factor(form_factor);
        let disk = Arc::new(FaultyDisk::new(&simulator.device));
        simulator.disk = disk.clone();
        simulator.launch();
        Self { simulator, disk, switches, sent: Vec::new(), reminded: Vec::new(), deaths: 0 }
    }

    pub(super) fn play(&mut self, event: Event) {
        let Self { simulator, switches, .. } = self;
        let app = simulator.is_running().then(|| simulator.app());
        match (event, app) {
            (Event::Send { kind, tries_again }, _) => self.send(kind, tries_again),
            (Event::Launch, _) => drop(simulator.launch()),
            (Event::Lock, app) => {
                switches.starts_locked.store(true, Ordering::Relaxed);
                *lock(&switches.lock) = app.map(|app| app.router().suspend());
            }
            (Event::Unlock, _) => {
                switches.starts_locked.store(false, Ordering::Relaxed);
                let _suspension = lock(&switches.lock).take();
            }
            (Event::SubscribeLate, _) => switches.subscribes_late.store(true, Ordering::Relaxed),
            (Event::Subscribe, Some(app)) => app::subscribe(&app, switches),
            (Event::Wait(time), _) => simulator.advance(time),
            (Event::Quit, _) => simulator.quit(QuitReason::Signal),
            (Event::Restart, Some(app)) => app.restart(),
            (Event::Kill, _) => simulator.kill(),
            (Event::Fault(fault), _) => self.disk.set_fault(Some(fault)),
            (Event::Subscribe | Event::Restart, None) => {}
        }
        // This also gives each delivery a unique time.
        self.simulator.advance(Duration::from_millis(1));
        self.observe();
    }

    /// Lets the app handle all waiting deliveries, and returns the app in a new run.
    pub(super) fn finish(&mut self) -> App {
        self.disk.set_fault(None);
        self.switches.subscribes_late.store(false, Ordering::Relaxed);
        let wait = Event::Wait(Duration::from_mins(5));
        let events = [Event::Unlock, wait, Event::Launch, Event::Subscribe, wait, Event::Kill];
        for event in events {
            self.play(event);
        }
        self.simulator.launch()
    }

    /// Records what has happened outside the process, and ends the process if its disk has stopped.
    /// Returns whether the last sender has received its answer.
    fn observe(&mut self) -> bool {
        let death = self.disk.death();
        let now = Outside::of(&self.simulator.device());
        let mut outside = death.clone().unwrap_or_else(|| now.clone());
        if self.simulator.form_factor.is_mobile() {
            // On a phone the system shows the reminders, even after the app has died.
            outside.shown = now.shown;
        }
        let known = BTreeSet::from_iter(self.reminded.iter().copied());
        let reminders = outside.shown.iter().filter(|id| id.starts_with("reminder"));
        self.reminded
            .extend(reminders.map(|id| app::number_in(id)).filter(|it| !known.contains(it)));
        if death.is_some() {
            self.simulator.end_process();
            self.simulator
                .device()
                .center
                .shown
                .retain(|it| outside.shown.contains(&it.id().into()));
            self.disk.set_fault(None);
            self.deaths += 1;
        }
        outside.has_answer
    }

    fn send(&mut self, kind: Kind, tries_again: bool) {
        if self.simulator.form_factor.is_mobile() {
            // The system would wait for the exit anyway. Waiting here keeps the answer to a restart
            // from being mistaken for the answer to this delivery.
            self.simulator.wait_for_exit();
            self.observe();
        }
        let (number, start) = (self.sent.len(), self.simulator.device().wall);
        let open = |target| ActivationKind::Open(vec![target]);
        let is_acknowledged = match kind {
            Kind::Link(route) => {
                self.activate(&open(Target::Link(format!("model://{route}/{number}"))), tries_again)
            }
            Kind::File => self
                .activate(&open(Target::File(format!("/unrouted/{number}").into())), tries_again),
            Kind::Shortcut => {
                let shortcut = Shortcut::new(number.to_string(), "Shortcut");
                self.activate(&ActivationKind::Shortcut(shortcut), tries_again)
            }
            Kind::Activity => {
                let activity = UserActivity::new(number.to_string());
                self.activate(&ActivationKind::UserActivity(activity), tries_again)
            }
            Kind::Tap => self.respond(number, NotificationAction::Default),
            Kind::Button => self.respond(number, NotificationAction::Button("done".into())),
            Kind::Push => self.push(number, tries_again),
            Kind::Reminder => self.in_saved_app(|app| {
                let reminder = Notification::new(format!("reminder{number}"), "Reminder");
                let trigger = Trigger::after(Duration::from_millis(400));
                app.notifications().schedule(reminder, trigger).unwrap();
            }),
        };
        let during = start..=self.simulator.device().wall;
        self.sent.push(Sent { kind, during, is_acknowledged });
    }

    /// A second launch that misses its answer tries again with the same id. A phone does not.
    fn activate(&mut self, kind: &ActivationKind, tries_again: bool) -> bool {
        let id = self.simulator.device().new_id();
        let tries = 1 + usize::from(tries_again && !self.simulator.form_factor.is_mobile());
        (0..tries).any(|_| {
            self.simulator.device().answer = None;
            self.simulator.run_command_as(id, |_| Some(Activation::new(kind.clone()))).unwrap();
            // A cold start gets no answer. It counts as acknowledged if the process survives.
            let is_alive = self.disk.death().is_none();
            self.observe() || is_alive
        })
    }

    fn push(&mut self, number: usize, comes_twice: bool) -> bool {
        let mut has_answer = false;
        for _ in 0..=usize::from(comes_twice) {
            self.simulator.device().answer = None;
            self.simulator.push(&number.to_string(), "text");
            has_answer |= self.observe();
        }
        has_answer
    }

    fn respond(&mut self, number: usize, action: NotificationAction) -> bool {
        let notification = Notification::new(number.to_string(), "Tap me")
            .with_link(format!("/screen/{number}"))
            .with_category("with-button");
        if !self.in_saved_app(|app| drop(app.notifications().post(notification))) {
            return false;
        }
        self.simulator.device().answer = None;
        self.simulator.respond(&number.to_string(), action);
        self.observe()
    }

    /// Runs `act` in the app, and saves. Returns whether the app survived until the save was done.
    fn in_saved_app(&mut self, act: impl FnOnce(&App)) -> bool {
        let app = self.simulator.launch_in_background();
        act(&app);
        self.simulator.settle();
        let is_saved = app.save().is_ok() && self.disk.death().is_none();
        self.observe();
        is_saved
    }
}
