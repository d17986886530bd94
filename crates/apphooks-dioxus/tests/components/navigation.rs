use apphooks::{
    AppBuilder, Command, Route,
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

#[test]
fn a_command_goes_to_the_top_screen_even_if_one_below_mounts_its_handler_later() {
    const DELETE: Command = Command::new("delete", "Delete");
    #[component]
    fn Editor() -> Element {
        let screen = use_screen();
        use_command(DELETE, move || log(screen().location().to_string()));
        rsx! {}
    }
    #[component]
    fn Loader() -> Element {
        let mut is_loaded = use_signal(|| false);
        let event = format!("loaded{}", use_screen()().location());
        use_bus(&event, move |_| is_loaded.set(true));
        rsx! { if is_loaded() { Editor {} } }
    }

    let view = || rsx! { Navigator { render: |_: Screen| rsx! { Loader {} } } };
    let mut stage = Stage::launched(routed, view);
    for note in ["/note/1", "/note/2"] {
        let found = stage.device.app().router().resolve(note).unwrap();
        stage.act(|device| device.front_scene().navigate(|navigation| navigation.push(found)));
    }
    stage.signal("loaded/note/2");
    stage.signal("loaded/note/1");
    stage.act(|device| device.front_scene().perform(DELETE));
    assert_eq!(logged(), ["/note/2"]);
}
