//! Tests of pages that load and unload, on the simulator.

use std::time::Duration;

use apphooks::{
    AppBuilder, FetchResult, FormFactor, PushOptions, QuitReason, Simulator, UndeliveredReason,
};

use super::{item::*, *};

struct Device {
    system: Simulator,
    pages: Arc<Pages>,
}

fn notes() -> AppBuilder {
    App::builder("org.example.Notes").scheme("notes")
}

impl Device {
    fn new(declare: fn() -> AppBuilder) -> Self {
        let mut system = Simulator::new(declare);
        Self { pages: Self::launch(&mut system), system }
    }

    /// Only a phone waits for the result of a push.
    fn with_push(declare: fn() -> AppBuilder) -> Self {
        let mut system = Simulator::new(declare).with_form_factor(FormFactor::Phone);
        let pages = Self::launch(&mut system);
        system.app().push().register(PushOptions::new());
        system.settle();
        Self { system, pages }
    }

    fn launch(system: &mut Simulator) -> Arc<Pages> {
        let pages = Pages::new(&system.launch());
        pages.start();
        system.settle();
        pages
    }

    fn kill_and_launch(&mut self) {
        self.system.kill();
        self.pages = Self::launch(&mut self.system);
    }

    /// Loads a new page in this web view, and makes the page listen to `topic`.
    fn load(&self, webview: &'static str, topic: Topic) -> Caller<'static> {
        self.pages.remove_webview(webview, Departure::Unload);
        let (window, notify) = (webview.into(), Box::new(|_| true));
        let page =
            self.pages.connect(Page { webview: webview.into(), window, scene: None, notify });
        let caller = Caller { page: page.unwrap(), webview };
        self.pages.listen(caller, topic).unwrap();
        caller
    }

    fn next(&self, caller: Caller<'_>, topic: Topic) -> Option<Message> {
        self.pages.next(caller, topic).unwrap()
    }

    fn handle(&mut self, caller: Caller<'_>, topic: Topic, answers: &[Answer]) -> Option<Message> {
        let message = self.next(caller, topic)?;
        let outcome = Outcome { answers: answers.into(), error: None };
        self.pages.done(caller, topic, &message.key, &outcome);
        self.system.settle();
        Some(message)
    }
}

fn url(message: &Message) -> &str {
    message.event["urls"][0].as_str().unwrap()
}

#[test]
fn links_are_done_once_and_in_order_through_random_reloads_and_kills() {
    for seed in 0..40 {
        let (mut random, mut device) = (fastrand::Rng::with_seed(seed), Device::new(notes));
        let load_all =
            |device: &Device| ["a", "b"].map(|webview| device.load(webview, Topic::Open));
        let (mut callers, mut running) = (load_all(&device), [None, None]);
        let (mut sent, mut done, mut kills) = (Vec::new(), Vec::new(), 0);
        for _ in 0..120 {
            let at = random.usize(..2);
            match random.u8(..20) {
                0..4 => _ = device.system.open(sent.push_mut(format!("notes://{}", sent.len()))),
                4..6 => {
                    (callers[at], running[at]) =
                        (device.load(callers[at].webview, Topic::Open), None)
                }
                6 if kills < 2 => {
                    device.kill_and_launch();
                    (callers, running, kills) = (load_all(&device), [None, None], kills + 1);
                }
                _ => match running[at].take() {
                    None => running[at] = device.next(callers[at], Topic::Open),
                    Some(message) => {
                        done.push(url(&message).to_owned());
                        // Tauri may send a command twice.
                        for _ in 0..2 {
                            device.pages.done(
                                callers[at],
                                Topic::Open,
                                &message.key,
                                &Outcome::default(),
                            );
                        }
                    }
                },
            }
            assert!(running.iter().any(Option::is_none), "seed {seed}: both pages have a link");
        }
        device.pages.close();
        let last = device.load("a", Topic::Open);
        while let Some(message) = device.handle(last, Topic::Open, &[]) {
            done.push(url(&message).into());
        }
        assert_eq!(done, sent, "seed {seed}");
    }
}

#[test]
fn a_late_word_from_an_unloaded_page_counts_but_none_from_a_stranger() {
    let mut device = Device::new(notes);
    device.system.open("notes://1");
    let old = device.load("main", Topic::Open);
    let key = device.next(old, Topic::Open).unwrap().key;
    let stranger = Caller { webview: "other", ..old };
    assert!(device.pages.next(stranger, Topic::Open).is_err());
    device.pages.done(stranger, Topic::Open, &key, &Outcome::default());

    let new = device.load("main", Topic::Open);
    assert_eq!(device.next(new, Topic::Open).unwrap().event["delivery"]["attempt"], 2);
    device.pages.done(old, Topic::Open, &key, &Outcome::default());
    assert!(device.next(new, Topic::Open).is_none());
}

#[test]
fn a_link_that_keeps_ending_its_page_is_reported_and_the_next_one_comes() {
    for (departure, times) in
        [(Departure::Crash, MAX_CRASHES), (Departure::Unload, MAX_INTERRUPTIONS)]
    {
        let mut device = Device::new(notes);
        let mut lost = device.system.open("notes://bad").hooks().undelivered().subscribe();
        device.system.open("notes://good");
        for _ in 0..times {
            let message = device.next(device.load("main", Topic::Open), Topic::Open).unwrap();
            assert_eq!(url(&message), "notes://bad");
            device.pages.remove_webview("main", departure);
        }
        let message = device.handle(device.load("main", Topic::Open), Topic::Open, &[]).unwrap();
        assert_eq!(url(&message), "notes://good");
        assert_eq!(lost.try_recv().unwrap().reason, UndeliveredReason::GivenUp);
    }
}

#[test]
fn a_run_that_ends_inside_a_handler_counts_as_an_attempt() {
    let mut device = Device::new(notes);
    device.system.open("notes://1");
    for attempt in 1..=3 {
        let message = device.next(device.load("main", Topic::Open), Topic::Open).unwrap();
        assert_eq!(message.event["delivery"]["attempt"], attempt);
        device.kill_and_launch();
    }
    let lost = device.next(device.load("main", Topic::Undelivered), Topic::Undelivered).unwrap();
    assert_eq!((url(&lost), &lost.event["reason"]), ("notes://1", &"given-up".into()));
}

#[test]
fn a_page_that_stops_listening_still_finishes_its_link_and_leaves_the_next() {
    let mut device = Device::new(notes);
    let [first, second] = ["a", "b"].map(|webview| device.load(webview, Topic::Open));
    device.system.open("notes://1");
    device.system.open("notes://2");
    let message = device.next(first, Topic::Open).unwrap();
    device.pages.unlisten(first, Topic::Open).unwrap();
    assert!(device.next(second, Topic::Open).is_none());
    device.pages.done(first, Topic::Open, &message.key, &Outcome::default());
    assert_eq!(url(&device.next(second, Topic::Open).unwrap()), "notes://2");
}

#[test]
fn a_quit_waits_for_the_running_handler_and_leaves_the_rest_to_the_next_run() {
    let mut device = Device::new(notes);
    let page = device.load("main", Topic::Open);
    device.system.open("notes://1");
    device.system.open("notes://2");
    device.next(page, Topic::Open);
    device.system.app().quit();
    device.system.advance(Duration::from_secs(5));
    assert!(device.system.is_running());
    device.handle(page, Topic::Open, &[]);
    assert!(!device.system.is_running());

    device.pages = Device::launch(&mut device.system);
    assert_eq!(
        url(&device.next(device.load("main", Topic::Open), Topic::Open).unwrap()),
        "notes://2"
    );
}

#[test]
fn a_push_outlasts_a_reload_and_a_kill_and_is_done_with_its_answer() {
    let mut device = Device::with_push(notes);
    device.system.push("1", "one");
    assert!(device.next(device.load("main", Topic::Push), Topic::Push).is_some());
    let message = device.handle(device.load("main", Topic::Push), Topic::Push, &[Answer::NewData]);
    assert_eq!(message.unwrap().event["text"], "one");
    assert_eq!(device.system.fetch_results(), [FetchResult::NewData]);

    device.system.push("2", "two");
    device.kill_and_launch();
    let page = device.load("main", Topic::Push);
    assert_eq!(device.handle(page, Topic::Push, &[]).unwrap().event["text"], "two");
    assert!(device.next(page, Topic::Push).is_none());
}

#[test]
fn a_push_that_rust_handles_does_not_wait_for_a_page() {
    let mut device = Device::with_push(|| notes().on_push(|_, _| FetchResult::NewData));
    device.system.push("1", "one");
    device.system.quit(QuitReason::User);
    device.pages = Device::launch(&mut device.system);
    assert_eq!(device.system.fetch_results(), [FetchResult::NewData]);
    assert!(device.next(device.load("main", Topic::Push), Topic::Push).is_none());
}

#[test]
fn a_page_may_take_its_time_to_veto_but_one_that_hangs_does_not_stop_a_quit() {
    let mut device = Device::new(notes);
    let page = device.load("main", Topic::QuitRequested);
    device.system.app().request_quit();
    device.system.settle();
    device.next(page, Topic::QuitRequested).unwrap();
    device.system.advance(Duration::from_mins(5));
    device.handle(page, Topic::QuitRequested, &[Answer::Veto]);
    assert!(device.system.is_running());

    device.system.app().request_quit();
    device.system.advance(Duration::from_secs(6));
    assert!(!device.system.is_running());
}

#[test]
fn links_that_rust_has_handled_do_not_pile_up_for_a_page_that_never_listens() {
    let mut device = Device::new(|| notes().on(Hooks::open, |_, _| ()));
    for number in 0..300 {
        device.system.open(format!("notes://{number}"));
    }
    assert_eq!(
        url(&device.next(device.load("main", Topic::Open), Topic::Open).unwrap()),
        "notes://44"
    );
}

#[test]
fn a_page_that_listens_again_during_its_handler_gets_the_state_again() {
    let mut device = Device::new(notes);
    let page = device.load("main", Topic::Phase);
    let first = device.next(page, Topic::Phase).unwrap();
    device.pages.unlisten(page, Topic::Phase).unwrap();
    device.pages.listen(page, Topic::Phase).unwrap();
    device.handle(page, Topic::Phase, &[]);
    assert_eq!(device.next(page, Topic::Phase).unwrap().event, first.event);
}
