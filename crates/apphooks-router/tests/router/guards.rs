//! Guards that hold at all times.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use apphooks_router::{Link, Navigation, Route, Style, Verdict};

use crate::{Window, public, serving};

struct Account {
    window: Window,
    is_signed_in: Arc<AtomicBool>,
}

impl Account {
    /// Signed in, with a tab for each of `tabs`. `refusal` is the guard's answer when signed out.
    fn new(tabs: &[&str], refusal: fn() -> Verdict) -> Self {
        let is_signed_in = Arc::new(AtomicBool::new(true));
        let flag = Arc::clone(&is_signed_in);
        let guard =
            move |_: &_| if flag.load(Ordering::Relaxed) { Verdict::Allow } else { refusal() };
        let profile =
            public("/profile").guard_always(guard).child(public("edit").style(Style::Sheet));
        let routes = serving(&["/", "/about", "/news"]).route(Route::new("login", "/login"));
        let window =
            Window::new(routes.route(profile).route(public("/sign-in").redirect_to("/login")));
        window
            .navigation
            .replace(Navigation::new(tabs.iter().map(|it| window.router.resolve(it).unwrap())));
        Self { window, is_signed_in }
    }

    fn recheck(&self, is_signed_in: bool) -> String {
        self.is_signed_in.store(is_signed_in, Ordering::Relaxed);
        self.window.navigation.borrow_mut().recheck_guards(&self.window.router);
        self.window.screens()
    }
}

fn to_login() -> Verdict {
    Verdict::redirect("/sign-in")
}

#[test]
fn a_refused_screen_makes_way_for_one_login_and_comes_back() {
    let mut account = Account::new(&["/"], to_login);
    for link in ["/profile", "/about", "/profile/edit"] {
        account.window.open(link);
    }
    assert_eq!(account.recheck(false), "/ /login /about");
    assert!(!account.window.navigation.borrow_mut().recheck_guards(&account.window.router));
    account.window.navigation.borrow_mut().back();
    assert_eq!(
        account.window.top().matched().redirected_from().and_then(Link::text),
        Some("/profile")
    );
    assert_eq!(account.recheck(true), "/ /profile");
}

#[test]
fn it_is_asked_at_the_opening_too() {
    let mut account = Account::new(&["/"], to_login);
    account.recheck(false);
    assert_eq!(account.window.open("/profile"), "redirected /login");
}

#[test]
fn what_is_saved_is_the_screen_that_was_refused() {
    let account = Account::new(&["/profile"], to_login);
    assert_eq!(account.recheck(false), "/login");
    let saved = serde_json::to_string(&*account.window.navigation.borrow()).unwrap();
    assert!(saved.contains("/profile") && !saved.contains("/login"));
}

#[test]
fn a_tab_whose_root_is_cancelled_stays_and_cannot_be_selected() {
    let account = Account::new(&["/", "/news", "/profile"], || Verdict::Cancel);
    for tab in ["/news", "/profile"] {
        account.window.navigation.borrow_mut().select_tab(tab);
    }
    assert_eq!(account.recheck(false), "/news");
    assert!(account.window.navigation.borrow_mut().select_tab("/profile"));
    assert_eq!(account.recheck(true), "/profile");
}

#[test]
fn a_guard_that_panics_or_leads_to_no_screen_refuses() {
    let refusals: [fn() -> Verdict; 4] = [
        || Verdict::Cancel,
        || panic!("on purpose"),
        || Verdict::redirect("/nowhere"),
        || Verdict::Redirect(Link::outside("/login")),
    ];
    for refusal in refusals {
        let mut account = Account::new(&["/"], refusal);
        account.window.open("/profile");
        assert_eq!(account.recheck(false), "/");
        assert_eq!(Account::new(&["/profile"], refusal).recheck(false), "");
    }
}
