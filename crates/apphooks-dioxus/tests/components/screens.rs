use std::sync::Mutex;

use apphooks::{
    AppBuilder, Link, Motion, Route, RouteName, SystemEvent,
    router::{Navigation, Screen, SheetSize, Style, Transition},
};
use apphooks_dioxus::*;
use dioxus::prelude::*;

use crate::{Stage, log, logged, notes};

const LIST: RouteName = RouteName::new("list");
const NOTE: RouteName<u64> = RouteName::new("note");
const SHARE: RouteName = RouteName::new("share");

fn routed() -> AppBuilder {
    let note =
        Route::new(NOTE, "note/:id").title_with(|it| format!("<i>{}", it.param("id").unwrap()));
    let share = Route::new(SHARE, "/share").style(Style::Sheet).sheet_size(SheetSize::Content);
    notes()
        .route(Route::new(LIST, "/").child(note.transition(Transition::Fade)))
        .route(share.title("Share"))
}

fn screens() -> Screens {
    let note = |id: u64| {
        use_screen_event(move |event| log(format!("{id} {event:?}")));
        rsx! { h1 { "Note {id + 1}" } }
    };
    let share = Screens::new().route(SHARE, |()| rsx! { "link" });
    Screens::new().route(LIST, |()| rsx! { "all" }).route(NOTE, note).merge(share)
}

fn window() -> Element {
    use_context_provider(screens);
    rsx! { Navigator {} }
}

fn open(stage: &mut Stage, link: impl Into<Link>) {
    stage.act(|device| device.front_scene().open(link));
}

#[test]
fn a_view_gets_typed_parameters_and_hears_its_screen_come_and_go() {
    let mut stage = Stage::launched(routed, window);
    screens().check(stage.device.app().router()).unwrap();
    open(&mut stage, NOTE.link(7));
    for part in ["<h1>Note 8</h1>", "apphooks-back", "&#60;i&#62;7"] {
        stage.expect(0, part);
    }
    open(&mut stage, NOTE.link(1));
    stage.act(|device| device.front_scene().navigate(Navigation::pop));
    let mut events = logged();
    events.sort_by_key(|event| event.starts_with('7'));
    assert_eq!(
        events,
        ["1 Appeared", "1 Disappeared", "7 Appeared", "7 Disappeared", "7 Appeared"]
    );
}

#[test]
fn parameters_that_do_not_fit_show_the_fallback() {
    let mut stage = Stage::launched(routed, window);
    open(&mut stage, "/note/seven");
    stage.expect(0, "the parameter `id`");

    let mut stage = Stage::launched(routed, || {
        use_context_provider(|| screens().fallback(|_| rsx! { "Oops" }));
        rsx! { Navigator {} }
    });
    open(&mut stage, "/note/seven");
    stage.expect(0, "Oops");
}

#[test]
fn a_title_follows_the_apps_data_also_in_the_apps_own_bar() {
    static TITLE: Mutex<&str> = Mutex::new("Before");
    let app =
        || notes().route(Route::new(LIST, "/").title_with(|_| (*TITLE.lock().unwrap()).into()));
    let mut stage = Stage::launched(app, || {
        let bar = |stack: Vec<Screen>| rsx! { "{stack.len()} deep: {stack[0].title().unwrap()}" };
        rsx! { Navigator { render: |_: Screen| rsx! {}, bar } }
    });
    stage.expect(0, "1 deep: Before");
    stage.act(|_| *TITLE.lock().unwrap() = "After");
    stage.expect(0, "1 deep: After");
    assert!(!stage.html(0).contains("apphooks-bar"));
}

#[test]
fn a_route_or_a_link_chooses_the_transition_unless_the_user_wants_none() {
    let mut stage = Stage::launched(routed, window);
    open(&mut stage, NOTE.link(1));
    stage.expect(0, r#"data-enter="forward" data-transition="fade""#);
    open(&mut stage, NOTE.link(2).with_transition(Transition::Rise));
    stage.expect(0, r#"data-enter="forward" data-transition="rise""#);
    stage.act(|device| device.front_scene().navigate(Navigation::pop));
    stage.expect(0, r#"data-enter="back" data-transition="rise""#);

    stage.act(|device| device.send(SystemEvent::Motion(Motion::Reduced)));
    open(&mut stage, NOTE.link(3));
    assert!(!stage.html(0).contains("data-enter"));
}

#[test]
fn a_sheet_has_its_size_and_its_title_as_its_name() {
    let mut stage = Stage::launched(routed, window);
    open(&mut stage, SHARE.link(()));
    for part in ["data-fits-content", "--apphooks-sheet-height: auto", r#"aria-label="Share""#] {
        stage.expect(0, part);
    }
}

#[test]
#[cfg(feature = "desktop")]
fn screens_need_no_other_view_but_one_for_each_route() {
    struct Plain;
    impl apphooks::host::Shell for Plain {}

    let run = |views: Views| {
        let folder = tempfile::tempdir().unwrap();
        let options = apphooks::host::HostOptions::new(folder.path());
        let (runner, _host) = routed().launch_hosted(options, Plain).unwrap();
        views.run(runner).unwrap_err()
    };
    assert!(matches!(run(Views::new()), Error::NoView(_)));
    assert!(matches!(run(Views::new().screens(Screens::new())), Error::NoRouteView(_)));
}
