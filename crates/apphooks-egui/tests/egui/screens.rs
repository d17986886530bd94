//! Views for routes, titles, transitions and sheets, in an egui context without a window.

use std::{cell::RefCell, rc::Rc};

use apphooks::{
    App, AppBuilder, Link, Motion, Route, RouteName, Simulator, SystemEvent,
    router::{Navigation, SheetSize, Style, Transition},
};
use apphooks_egui::{
    Navigator, ScreenContext, Screens, Views,
    egui::{self, Pos2, RawInput, Rect, Ui, accesskit, vec2},
};

const LIST: RouteName = RouteName::new("list");
const NOTE: RouteName<u64> = RouteName::new("note");
const FITTED: RouteName<u16> = RouteName::new("fitted");
const FIXED: RouteName = RouteName::new("fixed");

fn notes() -> AppBuilder {
    let note =
        Route::new(NOTE, "note/:id").title_with(|it| format!("No. {}", it.param("id").unwrap()));
    let sheet = |route: Route, size| route.style(Style::Sheet).sheet_size(size).title("Sheet");
    App::builder("org.example.Notes")
        .route(Route::new(LIST, "/").child(note.transition(Transition::Fade)))
        .route(sheet(Route::new(FITTED, "/fitted/:height"), SheetSize::Content))
        .route(sheet(Route::new(FIXED, "/fixed"), SheetSize::Fixed { width: 300, height: 2000 }))
        .route(Route::new("sync", "/sync").action(|_| ()))
        .route(Route::new("old", "/old").redirect_to("/"))
}

struct Stage {
    device: Simulator,
    egui: egui::Context,
    screens: Screens,
    time: f64,
    /// The screens of the last frame, and where each was drawn.
    drawn: Rc<RefCell<Vec<(String, Pos2)>>>,
    nodes: Vec<accesskit::Node>,
    has_own_bar: bool,
}

impl Stage {
    fn new() -> Self {
        let (mut device, egui, drawn) =
            (Simulator::new(notes), egui::Context::default(), Rc::<RefCell<Vec<_>>>::default());
        device.launch();
        egui.enable_accesskit();
        let [list, note] = [(); 2].map(|()| {
            let drawn = Rc::clone(&drawn);
            move |ui: &mut Ui, name: String| drawn.borrow_mut().push((name, ui.max_rect().min))
        });
        let sheets = Screens::new()
            .route(FITTED, |ui, it: ScreenContext<'_, u16>| ui.add_space(it.params.into()))
            .route(FIXED, |_, _| {});
        let screens = Screens::new()
            .route(LIST, move |ui, _| list(ui, "list".into()))
            .route(NOTE, move |ui, it| note(ui, format!("note {}", it.params + 1)))
            .merge(sheets);
        let mut stage =
            Self { device, egui, screens, time: 0.0, drawn, nodes: Vec::new(), has_own_bar: false };
        stage.frame(0.0);
        stage
    }

    fn open(&mut self, link: impl Into<Link>) {
        self.device.front_scene().open(link);
        self.device.settle();
        self.frame(0.0);
    }

    /// Draws a frame, `after` so many seconds, and returns the names of its screens.
    fn frame(&mut self, after: f64) -> Vec<String> {
        self.time += after;
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(800.0, 600.0)));
        let input = RawInput { time: Some(self.time), screen_rect, ..RawInput::default() };
        let scene = self.device.front_scene();
        let mut output = self.egui.run_ui(input, |ui| {
            self.drawn.borrow_mut().clear();
            let mut navigator = Navigator::new(&scene);
            if self.has_own_bar {
                navigator =
                    navigator.bar(|ui, stack| _ = ui.label(format!("{} deep", stack.len())));
            }
            navigator.show_screens(ui, &self.screens);
        });
        output.textures_delta.clear();
        let nodes = output.platform_output.accesskit_update.unwrap().nodes;
        self.nodes = nodes.into_iter().map(|(_, node)| node).collect();
        self.drawn.borrow().iter().map(|(name, _)| name.clone()).collect()
    }

    fn rest(&mut self) -> Vec<String> {
        (0..20).map(|_| self.frame(0.1)).last().unwrap()
    }

    fn shows(&self, text: &str) -> bool {
        self.nodes.iter().filter_map(|it| it.label().or(it.value())).any(|it| it.contains(text))
    }

    fn sheet_size(&self) -> [f64; 2] {
        let sheet = self.nodes.iter().find(|it| it.role() == accesskit::Role::Dialog).unwrap();
        assert!(sheet.is_modal() && sheet.label() == Some("Sheet"));
        let bounds = self.egui.memory(|it| it.area_rect(it.top_modal_layer()?.id)).unwrap();
        [bounds.width().into(), bounds.height().into()]
    }
}

#[test]
fn a_view_gets_typed_parameters_below_back_and_its_title_or_the_apps_own_bar() {
    let mut stage = Stage::new();
    stage.open(NOTE.link(7));
    assert_eq!(stage.rest(), ["note 8"]);
    assert!(stage.shows("‹ Back") && stage.shows("No. 7"));
    stage.has_own_bar = true;
    stage.rest();
    assert!(stage.shows("2 deep") && !stage.shows("‹ Back") && !stage.shows("No. 7"));
}

#[test]
fn parameters_that_do_not_fit_and_a_late_route_show_the_fallback() {
    let mut stage = Stage::new();
    stage.open("/note/seven");
    assert!(stage.rest().is_empty() && stage.shows("the parameter `id`"));
    stage.screens =
        stage.screens.clone().fallback(|ui, error| _ = ui.label(format!("Oops: {error}")));
    stage.device.app().router().add(Route::new("late", "/late")).unwrap();
    stage.open("/late");
    stage.rest();
    assert!(stage.shows("Oops: no view shows the route `late`"));
}

#[test]
fn a_route_without_a_view_or_with_two_is_reported_at_launch() {
    struct Plain;
    impl apphooks::host::Shell for Plain {}

    let run = |features: [Screens; 2]| {
        let device = Simulator::new(notes);
        let options = apphooks::host::HostOptions::new(device.folder());
        let (runner, _host) = notes().launch_hosted(options, Plain).unwrap();
        let views = features.into_iter().fold(Views::new(), Views::screens);
        views.run(runner).unwrap_err().to_string()
    };
    let list = || Screens::new().route(LIST, |_, _| {});
    let missing = "no view shows the route `fitted`, or `fixed`; add one with `Screens::route`";
    assert_eq!(run([list(), Screens::new().route(NOTE, |_, _| {})]), missing);
    assert_eq!(run([list(), list()]), "two views show the route `list`; remove one");
}

#[test]
fn a_route_or_a_link_chooses_the_transition_both_ways() {
    let mut stage = Stage::new();
    let note_at = |stage: &mut Stage| {
        stage.frame(0.05);
        let drawn = stage.drawn.borrow();
        assert_eq!(drawn.len(), 2);
        let at = drawn.iter().find(|(name, _)| name != "list").unwrap().1;
        (at.x > 0.0, at.y > 0.0)
    };
    let links = [
        (NOTE.link(1), (false, false)),
        (NOTE.link(1).with_transition(Transition::Slide), (true, false)),
        (NOTE.link(1).with_transition(Transition::Rise), (false, true)),
    ];
    for (link, moves) in links {
        stage.open(link);
        assert_eq!(note_at(&mut stage), moves);
        stage.rest();
        stage.device.front_scene().navigate(Navigation::pop);
        stage.frame(0.0);
        assert_eq!(note_at(&mut stage), moves);
        stage.rest();
    }
    stage.open(NOTE.link(1).with_transition(Transition::Instant));
    assert_eq!(stage.frame(0.0), ["note 2"]);
}

#[test]
fn nothing_moves_for_a_user_who_wants_reduced_motion() {
    let mut stage = Stage::new();
    stage.device.send(SystemEvent::Motion(Motion::Reduced));
    stage.open(NOTE.link(1).with_transition(Transition::Slide));
    assert_eq!(stage.frame(0.0), ["note 2"]);
    stage.open(FIXED.link(()));
    stage.device.front_scene().navigate(Navigation::dismiss);
    stage.frame(0.0);
    assert!(!stage.shows("Sheet"));
}

#[test]
fn a_sheet_fits_its_content_or_its_size_and_always_its_window() {
    let mut stage = Stage::new();
    let sizes =
        [FITTED.link(50), FITTED.link(250), FITTED.link(5000), FIXED.link(())].map(|link| {
            stage.open(link);
            stage.rest();
            let size = stage.sheet_size();
            stage.device.front_scene().navigate(Navigation::dismiss);
            stage.rest();
            size
        });
    let [[width, small], [_, large], [_, most], fixed] = sizes;
    let is_near = |size: f64, wanted: f64| (size - wanted).abs() < 4.0;
    assert!(is_near(width, 420.0) && small < 120.0 && is_near(large - small, 200.0), "{sizes:?}");
    assert!(
        is_near(most, 540.0) && is_near(fixed[0], 300.0) && is_near(fixed[1], 540.0),
        "{sizes:?}"
    );
}
