use apphooks_router::{Link, Route, Router, SheetSize, Style, Transition, Verdict};

use crate::Window;

const LARGE: SheetSize = SheetSize::Fixed { width: 600, height: 500 };

fn window() -> Window {
    let note = Route::new("note", "note/:id")
        .public()
        .title_with(|found| format!("Note {}", found.param("id").unwrap()))
        .transition(Transition::Fade);
    let terms = Route::new("terms", "/terms").style(Style::Sheet).sheet_size(LARGE);
    let details = Route::new("details", "details").public();
    let builder = Router::builder()
        .route(Route::new("list", "/").child(note))
        .route(terms.prevent_dismissal().child(details))
        .route(Route::new("share", "/share").style(Style::Sheet).title(""))
        .route(Route::new("old", "/old").guard(|_| Verdict::redirect("/")));
    let mut window = Window::new(builder);
    window.open("/");
    window
}

#[test]
fn a_title_comes_from_the_route_and_an_empty_one_is_none() {
    let mut window = window();
    let titles = ["/note/7", "/share", "/"].map(|link| {
        window.open(link);
        window.top().title()
    });
    assert_eq!(titles, [Some("Note 7".into()), None, None]);
}

#[test]
fn a_link_chooses_the_transition_of_its_own_screen_only() {
    let mut window = window();
    let rising = |path| Link::new(path).with_transition(Transition::Rise);
    let transitions = [Link::new("/note/1"), rising("/note/2"), rising("/old")].map(|link| {
        window.open(link);
        window.top().transition()
    });
    assert_eq!(transitions, [Some(Transition::Fade), Some(Transition::Rise), None]);
}

#[test]
fn a_sheet_keeps_its_size_for_a_screen_that_has_none() {
    let mut window = window();
    let sizes = ["/terms", "/terms/details", "/share"].map(|link| {
        window.open(link);
        window.navigation.borrow().modals().last().unwrap().sheet_size()
    });
    assert_eq!(sizes, [LARGE, LARGE, SheetSize::Fixed { width: 420, height: 280 }]);
}

#[test]
fn back_stops_at_a_modal_that_only_the_app_can_dismiss() {
    let mut window = window();
    for link in ["/terms", "/terms/details", "/share"] {
        window.open(link);
    }
    while window.navigation.borrow_mut().back() {}
    assert_eq!(window.screens(), "/ | /terms");
    assert!(!window.navigation.borrow().can_go_back());
    window.navigation.borrow_mut().dismiss();
    assert_eq!(window.screens(), "/");
}

#[test]
fn a_deep_link_opens_below_such_a_modal_or_inside_it() {
    let mut window = window();
    window.open("/terms");
    window.open("/share");
    window.open(Link::outside("/note/7"));
    assert_eq!(window.screens(), "/ /note/7 | /terms");
    window.open(Link::outside("/terms/details"));
    assert!(window.screens().ends_with(" | /terms /terms/details"), "{}", window.screens());
    assert_eq!(window.navigation.borrow().modals().len(), 1);
}

#[test]
fn no_link_from_outside_removes_covers_or_resets_such_a_modal() {
    let terms = Route::new("terms", "/terms").public().style(Style::Sheet).prevent_dismissal();
    let builder = Router::builder()
        .route(Route::new("list", "/"))
        .route(terms.child(Route::new("details", "details")))
        .route(Route::new("home", "/home").public().style(Style::Root))
        .route(Route::new("share", "/share").public().style(Style::Sheet));
    let mut window = Window::new(builder);
    for link in ["/", "/terms", "/terms/details"] {
        window.open(link);
    }
    let top = window.top().id();
    for link in ["/home", "/share", "/terms"] {
        window.open(Link::outside(link));
        assert!(window.screens().ends_with(" | /terms /terms/details"), "{}", window.screens());
        assert_eq!(window.top().id(), top);
    }
}
