//! Guards that hold at all times.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use apphooks_router::{Guard, Link, Navigation, Route, Style, Verdict};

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

#[test]
fn an_added_guard_comes_after_the_own_covers_children_and_goes_with_its_handle() {
    let own = |found: &apphooks_router::Match| match found.param("id") {
        Some("0") => Verdict::Cancel,
        _ => Verdict::Allow,
    };
    let shop = || Route::new("shop", "/shop").guard(own).child(Route::new("item", ":id"));
    let mut window = Window::new(crate::serving(&["/login"]).route(shop()));
    let login = Guard::new_async(|_| async { Verdict::redirect("/login") });
    let handle = window.router.add_guard("shop", login).unwrap();
    assert_eq!(window.open("/shop/0"), "cancelled");
    assert_eq!(window.open("/shop/1"), "redirected /login");

    window.router.remove("shop");
    window.router.add(shop()).unwrap();
    assert_eq!(window.open("/shop/1"), "redirected /login");
    drop(handle);
    assert_eq!(window.open("/shop/1"), "opened /shop/1");
}

#[test]
fn an_added_guard_can_hold_for_screens_that_are_open() {
    let mut window = Window::new(crate::serving(&["/", "/shop"]));
    window.open("/");
    window.open("/shop");
    window.router.add_guard("/shop", Guard::always(|_| Verdict::Cancel)).unwrap().detach();
    window.navigation.borrow_mut().recheck_guards(&window.router);
    assert_eq!(window.screens(), "/");
}

#[test]
fn a_guard_for_a_misspelt_route_is_refused() {
    let router = crate::serving(&["/shop"]).build().unwrap();
    let error = router.add_guard("shpo", Guard::new(|_| Verdict::Cancel)).unwrap_err();
    assert!(error.to_string().starts_with("no route is named `shpo`"), "{error}");
}
