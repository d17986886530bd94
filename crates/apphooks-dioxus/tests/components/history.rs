use apphooks::{AppBuilder, QuitReason, Simulator};
use apphooks_dioxus::{routes, use_bus, use_scene_history};
use dioxus::prelude::*;

use crate::{Stage, notes};

#[derive(Clone, PartialEq, Routable)]
enum Page {
    #[layout(Controls)]
    #[route("/")]
    Home {},
    #[route("/note/:id?:find")]
    Note { id: u32, find: String },
    #[route("/secret")]
    Secret {},
}

#[component]
fn Controls() -> Element {
    use_bus("secret", |_| _ = navigator().push(Page::Secret {}));
    use_bus("search", |_| _ = navigator().push(Page::Note { id: 1, find: "100% a+b".into() }));
    use_bus("back", |_| navigator().go_back());
    use_bus("forward", |_| navigator().go_forward());
    rsx! { Outlet::<Page> {} }
}

#[component]
fn Home() -> Element {
    rsx! { "at home" }
}

#[component]
fn Note(id: u32, find: String) -> Element {
    rsx! { "note {id} ({find})" }
}

#[component]
fn Secret() -> Element {
    rsx! { "the secret" }
}

fn routed() -> AppBuilder {
    notes().route(routes(|page: &Page| *page != Page::Secret {}))
}

fn window() -> Element {
    use_scene_history();
    rsx! { Router::<Page> {} }
}

#[test]
fn links_arrive_in_the_enum_cold_and_warm() {
    let mut stage = Stage::closed(routed, window);
    stage.act(|device| device.open("notes://note/7?find=a%20b"));
    stage.expect(0, "note 7 (a b)");
    stage.act(|device| device.open("notes://note/8"));
    stage.expect(0, "note 8");
}

#[test]
fn a_link_reaches_no_private_or_unknown_page() {
    let mut stage = Stage::launched(routed, window);
    stage.act(|device| ["notes://secret", "notes://note/x"].map(|link| device.open(link)));
    stage.expect(0, "at home");
}

#[test]
fn the_history_comes_back_in_the_next_run() {
    let mut stage = Stage::closed(routed, window);
    stage.act(|device| device.open("notes://note/7"));
    stage.signal("secret");
    stage.act(|device| device.quit(QuitReason::User));
    stage.act(Simulator::launch);
    stage.expect(0, "the secret");
    stage.signal("back");
    stage.expect(0, "note 7");
    stage.signal("forward");
    stage.expect(0, "the secret");
}

#[test]
fn the_users_text_in_a_query_stays_as_it_is() {
    let mut stage = Stage::launched(routed, window);
    stage.signal("search");
    stage.expect(0, "note 1 (100% a+b)");
}

#[test]
fn a_private_or_unknown_page_is_not_found_and_the_root_is_judged_too() {
    let closed = || notes().route(routes(|_: &Page| false)).router(|it| it.not_found("/secret"));
    for link in ["notes://", "notes://note/7", "notes://nothing"] {
        let mut stage = Stage::closed(closed, window);
        stage.act(|device| device.open(link));
        stage.expect(0, "the secret");
    }
}

#[test]
fn another_query_is_another_page_and_the_same_one_is_not() {
    let mut stage = Stage::closed(routed, window);
    stage.act(|device| device.open("notes://note/1?find=milk"));
    for event in ["search", "search", "back"] {
        stage.signal(event);
    }
    stage.expect(0, "note 1 (milk)");
}
