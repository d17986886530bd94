use std::sync::mpsc;

use apphooks_hook::TryRecvError;
use apphooks_router::{Key, Link, ModalStyle, Navigation, Route, Style};
use futures_lite::future::block_on;

use crate::{Window, public, serving};

/// Two tabs, a nested route below the second, a route of no tab, and a sheet.
fn tabbed() -> Window {
    let teams = public("/teams").child(public(":team").child(public(":member")));
    let window = Window::new(
        serving(&["/home", "/note/:id"]).route(teams).route(public("/compose").style(Style::Sheet)),
    );
    window.navigation.replace(Navigation::new(
        ["/home", "/teams"].map(|root| window.router.resolve(root).unwrap()),
    ));
    window
}

#[test]
fn stacks_tabs_and_modals_change_as_told() {
    let window = tabbed();
    let note = |id: u8| window.router.resolve(&format!("/note/{id}")).unwrap();
    let after = |change: &dyn Fn(&mut Navigation)| {
        change(&mut window.navigation.borrow_mut());
        window.screens()
    };
    assert_eq!(
        after(&|n| (1..=3).for_each(|id| n.push(note(id)))),
        "/home /note/1 /note/2 /note/3"
    );
    assert_eq!(after(&|n| assert!(n.pop().is_some())), "/home /note/1 /note/2");
    assert_eq!(after(&|n| n.replace(note(4))), "/home /note/1 /note/4");
    assert_eq!(after(&|n| assert!(n.select_tab("/teams") && n.pop().is_none())), "/teams");
    assert_eq!(
        after(&|n| assert!(n.select_tab("/home") && !n.select_tab("other"))),
        "/home /note/1 /note/4"
    );
    assert_eq!(after(&|n| assert!(!n.pop_to("/teams") && n.pop_to("/home"))), "/home");
    assert_eq!(after(&|n| n.present(note(5), ModalStyle::FullScreen)), "/home | /note/5");
    assert_eq!(after(&|n| n.push(note(6))), "/home | /note/5 /note/6");
    assert_eq!(after(&|n| assert!(n.back() && n.back() && !n.back())), "/home");
    assert_eq!(after(&|n| n.present(note(5), ModalStyle::Sheet)), "/home | /note/5");
    assert_eq!(after(&|n| n.set_root(note(7))), "/note/7");
}

#[test]
fn the_same_screen_on_top_is_refreshed_in_place() {
    let mut window = tabbed();
    window.open("/note/1");
    let before = window.top();
    window.open("/note/1?line=3");
    assert_eq!(window.screens(), "/home /note/1?line=3");
    assert_eq!((window.top().id(), window.top().refreshes()), (before.id(), 1));
}

#[test]
fn a_deep_link_builds_its_back_stack_in_its_tab_and_keeps_what_fits() {
    let mut window = tabbed();
    window.open("/compose");
    window.open(Link::outside("app://teams/a/ann?tab=2"));
    assert_eq!(window.screens(), "/teams /teams/a /teams/a/ann?tab=2");

    let team = window.navigation.borrow().front()[1].id();
    window.open(Link::outside("app://teams/a/bob"));
    assert_eq!(window.navigation.borrow().front()[1].id(), team);
    window.open(Link::outside("app://teams/b"));
    window.open(Link::outside("app://note/1"));
    window.open(Link::outside("app://compose"));
    assert_eq!(window.screens(), "/teams /teams/b /note/1 | /compose");
    window.open(Link::outside("app://teams"));
    assert_eq!(window.screens(), "/teams");
}

#[test]
fn the_style_comes_from_the_call_the_link_the_route_or_the_router() {
    let open = |link: Link| {
        let route = public("/c")
            .style(Style::Replace)
            .link_may_choose([Style::Sheet])
            .link_may_skip_animation();
        let mut window =
            Window::new(serving(&["/root", "/a"]).route(route).style(Style::FullScreen));
        window.open(Link::new("/root").with_style(Style::Root));
        window.open(link);
        let is_animated = window.navigation.borrow().is_animated();
        (window.screens(), is_animated)
    };
    assert_eq!(
        open("/a?style=replace&animated=false".into()),
        ("/root | /a?style=replace&animated=false".into(), true)
    );
    assert_eq!(open("/c?style=push".into()), ("/c?style=push".into(), true));
    assert_eq!(
        open("/c?style=sheet&animated=false".into()),
        ("/root | /c?style=sheet&animated=false".into(), false)
    );
    assert_eq!(
        open(Link::new("/c?style=sheet").with_style(Style::Push).without_animation()),
        ("/root /c?style=sheet".into(), false)
    );
}

#[test]
fn an_opener_awaits_named_results_until_the_screen_closes() {
    const COLOR: Key<&str> = Key::new("color");
    const SIZE: Key<u8> = Key::new("size");
    let mut window = tabbed();
    let opening = window.router.open("/compose");
    let mut colors = opening.results(COLOR);
    window.settle();
    window.top().send_result(SIZE, 12).unwrap();
    window.top().send_result(COLOR, "red").unwrap();
    assert_eq!(
        (block_on(colors.recv()), colors.try_recv()),
        (Some("red"), Err(TryRecvError::Empty))
    );

    window.navigation.borrow_mut().dismiss();
    assert_eq!(block_on(colors.recv()), None);
    assert_eq!(opening.results(SIZE).try_recv(), Ok(12));

    let mut never = window.router.open("/gone").results(COLOR);
    window.settle();
    assert_eq!(never.try_recv(), Err(TryRecvError::Closed));
}

#[test]
fn an_arrival_action_runs_once_when_the_screen_is_ready() {
    let (arrived, arrivals) = mpsc::channel();
    let mut window = tabbed();
    window.open(
        Link::named("/note/:id", [("id", 1)])
            .on_arrival(move |at| arrived.send(at.location().clone()).unwrap()),
    );
    assert!(arrivals.try_recv().is_err());
    window.top().ready();
    window.top().ready();
    assert_eq!(Vec::from_iter(arrivals), ["/note/1"]);
}

#[test]
fn saved_screens_keep_their_parameters_and_those_without_a_route_are_dropped() {
    let mut window = tabbed();
    for link in ["/note/1", "/teams/a", "/compose"] {
        window.open(link);
    }
    let mut restored: Navigation =
        serde_json::from_str(&serde_json::to_string(&*window.navigation.borrow()).unwrap())
            .unwrap();
    assert_eq!(restored.tabs()[0].stack()[1].matched().params(), Ok(1));

    restored
        .revalidate(&serving(&["/home"]).route(Route::new("renamed", "/note/:n")).build().unwrap());
    assert_eq!((restored.tabs().len(), restored.top().unwrap().name()), (1, "renamed"));
    let odd: Navigation =
        serde_json::from_str(r#"{"tabs": [{"name": "a", "stack": []}], "selected": 9}"#).unwrap();
    assert!(odd.top().is_none());
}

#[test]
fn tabs_on_one_route_are_told_apart() {
    let folder = crate::public("folder/:name").child(crate::public(":mail"));
    let mut window = Window::new(crate::serving(&[]).route(crate::public("/").child(folder)));
    let roots = ["/folder/inbox", "/folder/sent"];
    window.navigation.replace(Navigation::new(roots.map(|it| window.router.resolve(it).unwrap())));
    window.open(Link::outside("app://folder/sent/7").deep());
    assert_eq!(window.screens(), "/folder/sent /folder/sent/7");
    assert!(window.navigation.borrow_mut().select_tab("/folder/inbox"));
    assert_eq!(window.screens(), "/folder/inbox");
    window.open(Link::new("/folder/sent").deep().with_style(apphooks_router::Style::Sheet));
    assert_eq!(window.navigation.borrow().tabs().len(), 2);
}

#[test]
fn links_from_outside_keep_the_root_and_the_newest_screens_within_both_limits() {
    let long = format!("?text={}", "a".repeat(60_000));
    for (route, query, kept) in [("note", "", 100), ("sheet", "", 100), ("note", &*long, 5)] {
        let sheet = public("/sheet/:id").style(Style::Sheet);
        let mut window = Window::new(serving(&["/", "/note/:id"]).route(sheet));
        window.open("/");
        for id in 1..=300 {
            window.open(Link::outside(format!("app://{route}/{id}{query}")).deep());
        }
        let screens = window.screens().replace(" | ", " ").replace(query, "");
        let newest = (302 - kept..=300).map(|id| format!(" /{route}/{id}"));
        assert_eq!(screens, format!("/{}", String::from_iter(newest)));
    }
}
