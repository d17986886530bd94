//! Ways by which a link could get past privacy, a guard or a suspension.

use apphooks_hook::Emitter;
use apphooks_router::{Link, Route, RouterBuilder, Verdict};

use crate::{Window, public, serving};

fn outside(link: &str) -> Link {
    Link::outside(link).deep()
}

#[test]
fn a_parent_whose_guard_sends_to_its_child_is_not_put_below_it() {
    for link in ["app://account", "app://account/login"] {
        let account = public("account").child(public("login"));
        let account = account.guard(|_| Verdict::redirect("/account/login"));
        let mut window = Window::new(serving(&[]).route(Route::new("home", "/").child(account)));
        window.open(outside(link));
        assert_eq!(window.screens(), "/ /account/login");
    }
}

#[test]
fn nor_is_one_whose_guard_then_lets_that_child_pass() {
    let account = public("/account").child(public("login")).child(public("orders"));
    let mut window = Window::new(serving(&[]).route(account.guard(|found| match found.name() {
        "login" => Verdict::Allow,
        _ => Verdict::redirect("/account/login"),
    })));
    window.open(outside("app://account/orders"));
    assert_eq!(window.screens(), "/account/login");
}

#[test]
fn a_screen_that_bypasses_a_suspension_brings_no_parent_that_does_not() {
    let help = public("help").bypass_suspension();
    let mut window = Window::new(serving(&[]).route(Route::new("vault", "/vault").child(help)));
    let _locked = window.router.suspend();
    window.open(outside("app://vault/help"));
    assert_eq!(window.screens(), "/vault/help");
}

#[test]
fn the_values_in_a_redirect_cannot_pick_a_private_route() {
    let routes = [
        public("/u/:id").redirect_to("/users/:id"),
        public("/en/*rest").redirect_to("/inner/*rest"),
        Route::new("inner", "/inner/*rest").redirect_to("/*rest"),
        Route::new("user", "/users/:id"),
        Route::new("settings", "/users/settings"),
    ];
    let mut window =
        Window::new(routes.into_iter().fold(serving(&["/about"]), RouterBuilder::route));
    assert_eq!(window.open(outside("app://u/7")), "redirected /users/7");
    assert_eq!(window.open(outside("app://en/about")), "redirected /about");
    for link in ["app://u/settings", "app://en/users/settings", "app://en/users/7"] {
        assert!(window.open(outside(link)).contains("is private"), "{link}");
    }
    assert_eq!(window.open("/en/users/settings"), "redirected /users/settings");
}

/// `/a` is held and `/b` waits for an interceptor, when the suspension ends with `review`.
fn screens_after(review: fn(&Link) -> Verdict) -> String {
    let go = Emitter::<()>::state(None);
    let hook = go.hook().clone();
    let mut window = Window::new(serving(&["/a", "/b", "/c"]).intercept_async(move |link| {
        let mut go = hook.subscribe();
        async move {
            if link.to_string() == "/b" {
                go.recv().await;
            }
            Verdict::Allow
        }
    }));
    let suspension = window.router.suspend();
    assert_eq!([window.open("/a"), window.open("/b")], ["held", "pending"]);
    suspension.resume_with(review);
    window.settle();
    go.send(()).unwrap();
    window.settle();
    window.screens()
}

#[test]
fn a_link_that_an_interceptor_has_at_the_resume_keeps_its_turn_and_is_reviewed() {
    assert_eq!(screens_after(|_| Verdict::Allow), "/a /b");
    assert_eq!(screens_after(|_| Verdict::Cancel), "");
    let rewrite = |link: &Link| {
        if link.to_string() == "/b" { Verdict::redirect("/c") } else { Verdict::Allow }
    };
    assert_eq!(screens_after(rewrite), "/a /c");
}
