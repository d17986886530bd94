//! The navigator against the simulator, in an egui context without a window.

use std::{cell::RefCell, time::Duration};

use apphooks::{
    App, Link, Route, Simulator, TryRecvError,
    router::{Navigation, Style},
};
use apphooks_egui::{
    Direction, Navigator, Pose,
    egui::{self, Event, Key, Modifiers, RawInput, Vec2},
};

struct Stage {
    device: Simulator,
    egui: egui::Context,
    time: f64,
    directions: RefCell<Vec<Direction>>,
}

impl Stage {
    fn new() -> Self {
        let mut device = Simulator::new(|| {
            let note =
                Route::new("note", "note").child(Route::new("share", "share").style(Style::Sheet));
            App::builder("org.example.Notes").route(Route::new("list", "/").child(note))
        });
        device.launch();
        let mut stage = Self {
            device,
            egui: egui::Context::default(),
            time: 0.0,
            directions: RefCell::default(),
        };
        assert_eq!(stage.frame(0.0, []), ["list"]);
        stage
    }

    fn open(&mut self, link: impl Into<Link>) {
        self.device.front_scene().open(link);
        self.device.settle();
    }

    /// The screens that a frame draws, `after` so many seconds.
    fn frame<const N: usize>(&mut self, after: f64, events: [Event; N]) -> Vec<String> {
        self.time += after;
        let (scene, mut drawn) = (self.device.front_scene(), Vec::new());
        let input =
            RawInput { time: Some(self.time), events: events.into(), ..RawInput::default() };
        let mut output = self.egui.run_ui(input, |ui| {
            drawn.clear();
            let navigator = Navigator::new(&scene).transition(Duration::from_secs(1), |change| {
                self.directions.borrow_mut().push(change.direction);
                [Pose::new(Vec2::ZERO, 1.0); 2]
            });
            navigator.show(ui, |_, screen| drawn.push(screen.name().to_owned()));
        });
        output.textures_delta.clear();
        drawn
    }
}

#[test]
fn both_screens_show_during_a_transition_in_its_direction() {
    let mut stage = Stage::new();
    stage.open("/note");
    assert_eq!(stage.frame(0.1, []), ["list", "note"]);
    assert_eq!(stage.frame(1.5, []), ["note"]);
    stage.device.front_scene().navigate(Navigation::pop);
    assert_eq!(stage.frame(0.1, []), ["note", "list"]);
    assert_eq!(stage.directions.take(), [Direction::Forward, Direction::Back]);
}

#[test]
fn a_link_can_skip_the_transition() {
    let mut stage = Stage::new();
    stage.open(Link::new("/note").without_animation());
    assert_eq!(stage.frame(0.1, []), ["note"]);
}

#[test]
fn escape_dismisses_a_sheet() {
    let mut stage = Stage::new();
    stage.open(Link::new("/note/share").deep().without_animation());
    stage.frame(0.1, []);
    assert_eq!(stage.frame(0.1, []), ["note", "share"]);
    let escape = Event::Key {
        key: Key::Escape,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    stage.frame(0.1, [escape]);
    assert_eq!(stage.device.front_scene().location().to_string(), "/note");
}

#[test]
fn the_results_of_a_sheet_end_once_it_has_faded() {
    let mut stage = Stage::new();
    let opening = stage.device.front_scene().open("/note/share");
    let mut results = opening.results(apphooks::Key::<u8>::new("choice"));
    drop(opening);
    stage.device.settle();
    stage.frame(2.0, []);
    assert_eq!(results.try_recv(), Err(TryRecvError::Empty));
    stage.device.front_scene().navigate(Navigation::dismiss);
    stage.device.settle();
    assert!((0..100).any(|_| stage.frame(0.5, []) == ["list"]));
    assert_eq!(results.try_recv(), Err(TryRecvError::Closed));
}
