use apphooks::{
    AppBuilder, Route,
    router::{Navigation, Screen, Style},
};
use apphooks_dioxus::*;
use dioxus::prelude::*;

use crate::{Stage, log, logged, notes};

fn routed() -> AppBuilder {
    let share = Route::new("share", "share").style(Style::Sheet).public();
    let note = Route::new("note", "note/:id").public().child(share);
    notes().route(Route::new("list", "/").child(note))
}

#[component]
fn Page() -> Element {
    let screen = use_screen();
    use_hook(|| log(screen.peek().name()));
    rsx! { h1 { "{screen().name()} {screen().matched().param(\"id\").unwrap_or_default()}" } }
}

fn window() -> Element {
    rsx! {
        Navigator { render: |_: Screen| rsx! { Page {} } }
        Overlay { "offline" }
    }
}

#[test]
fn a_deep_link_renders_its_stack_and_its_sheet() {
    let mut stage = Stage::closed(routed, window);
    stage.act(|device| device.open("notes://note/7/share"));
    for part in ["<h1>list </h1>", "<h1>note 7</h1>", "apphooks-back", "role=\"dialog\"", "offline"]
    {
        stage.expect(0, part);
    }
    stage.act(|device| device.front_scene().navigate(Navigation::dismiss));
    assert!(!stage.html(0).contains("dialog"));
}

#[test]
fn a_screen_below_the_top_keeps_its_state() {
    let mut stage = Stage::launched(routed, window);
    stage.act(|device| device.front_scene().open("/note/7"));
    stage.expect(0, "data-enter=\"forward\"");
    stage.act(|device| device.front_scene().navigate(Navigation::pop));
    stage.expect(0, "data-enter=\"back\"");
    assert_eq!(logged(), ["list", "note"]);
}

#[test]
fn markup_in_a_link_stays_text() {
    let mut stage = Stage::closed(routed, window);
    stage.act(|device| device.open("notes://note/%3Cimg%20src=x%20onerror=alert(1)%3E"));
    stage.expect(0, "img src=x");
    assert!(!stage.html(0).contains("<img"));
}
