use std::sync::{
    Arc, Mutex,
    atomic::{AtomicBool, Ordering},
};

use apphooks_hook::Emitter;
use apphooks_router::{Link, Location, Outcome, Route, Source, Verdict};
use futures_lite::future::block_on;

use crate::{Window, public, serving};

fn admin() -> Route {
    Route::new("admin", "/admin")
}

#[test]
fn an_interceptor_rewrites_or_cancels_before_any_guard() {
    let mut window = Window::new(
        serving(&["/new"]).route(public("/spam").guard(|_| panic!("asked"))).intercept(|link| {
            match link.text() {
                Some("legacy://old") => Verdict::redirect("/new"),
                Some("/spam") => Verdict::Cancel,
                _ => Verdict::Allow,
            }
        }),
    );
    assert_eq!(window.open(Link::outside("legacy://old")), "redirected /new");
    assert_eq!(window.open("/spam"), "cancelled");
}

#[test]
fn a_link_from_outside_never_reaches_a_private_route() {
    let builder = serving(&[])
        .route(admin())
        .route(public("/a").child(Route::new("secret", "secret")))
        .fallback_key("fallback");
    let tidy = |link: &Link| {
        link.text()
            .and_then(|text| text.strip_suffix("?utm"))
            .map_or(Verdict::Allow, Verdict::redirect)
    };
    let mut window = Window::new(builder.intercept(tidy));
    for link in [
        "app://admin",
        "/admin",
        "app://a/../admin",
        "app://a/secret",
        "app://admin?utm",
        "app://gone?fallback=/admin",
    ] {
        assert!(window.open(Link::outside(link)).starts_with("failed"), "{link}");
    }
    assert!(window.open("/gone?fallback=/admin").starts_with("failed"));

    let suspension = window.router.suspend();
    window.open(Link::outside("app://a"));
    suspension.resume_with(|_| Verdict::redirect("/admin"));
    window.settle();
    assert_eq!(window.screens(), "");
    assert_eq!(window.open("/admin"), "opened /admin");
}

#[test]
fn a_guard_redirects_with_a_query_and_the_first_link_can_be_resumed() {
    let verified = Arc::new(AtomicBool::new(false));
    let is_verified = verified.clone();
    let join = public("/join").child(public(":team")).guard(move |to| {
        if is_verified.load(Ordering::SeqCst) {
            return Verdict::Allow;
        }
        Verdict::redirect(
            "/verify".parse::<Location>().unwrap().with_query("from", &to.location().to_string()),
        )
    });
    let mut window = Window::new(serving(&[]).route(join).route(Route::new("verify", "/verify")));
    assert_eq!(
        window.open(Link::outside("app://join/team-1").with_extra(7_u8)),
        "redirected /verify?from=%2Fjoin%2Fteam-1"
    );
    let verify = window.top();
    assert_eq!(verify.location().query_value("from"), Some("/join/team-1"));

    verified.store(true, Ordering::SeqCst);
    assert_eq!(
        window.open(verify.matched().redirected_from().unwrap().clone()),
        "opened /join/team-1"
    );
    let joined = window.top();
    assert_eq!(
        (joined.matched().source(), joined.matched().extra()),
        (Source::Outside, Some(&7_u8))
    );
}

#[test]
fn a_redirect_to_a_child_is_no_loop() {
    let schools = || public("schools");
    for explore in [
        public("/explore").redirect_to("/explore/schools"),
        public("/explore").guard(|_| Verdict::redirect("/explore/schools")),
    ] {
        let mut window = Window::new(serving(&[]).route(explore.child(schools())));
        assert_eq!(window.open("/explore"), "redirected /explore/schools");
    }
    let mut window =
        Window::new(serving(&["/new/:id"]).route(public("/old/:id").redirect_to("/new/:id")));
    assert_eq!(window.open("/old/a%2Fb?q=1#f"), "redirected /new/a%2Fb?q=1#f");
}

#[test]
fn a_loop_reports_its_chain_and_five_redirects_are_the_limit() {
    let countdown = || {
        public("/n/:n").guard(|to| {
            to.params::<u8>()
                .unwrap()
                .checked_sub(1)
                .map_or(Verdict::Allow, |n| Verdict::redirect(format!("/n/{n}")))
        })
    };
    let mut window = Window::new(
        serving(&[])
            .route(countdown())
            .route(public("/a").redirect_to("/b"))
            .route(public("/b").redirect_to("/a")),
    );
    assert_eq!(window.open("/a"), "failed: the redirects form a loop: /a → /b → /a");
    assert_eq!(window.open("/n/5"), "redirected /n/0");
    assert!(window.open("/n/6").starts_with("failed: too many redirects: /n/6 → /n/5 →"));
    assert_eq!(
        Window::new(serving(&[]).route(countdown()).max_redirects(6)).open("/n/6"),
        "redirected /n/0"
    );
}

#[test]
fn later_links_wait_for_an_async_guard_and_a_panic_fails_only_its_link() {
    let answers = Emitter::new();
    let hook = answers.hook().clone();
    let slow = public("/slow").guard_async(move |_| {
        let mut answer = hook.subscribe();
        async move { answer.recv().await.unwrap() }
    });
    let mut window = Window::new(
        serving(&["/fast"]).route(slow).route(public("/bad").guard(|_| panic!("on purpose"))),
    );
    assert_eq!(window.open("/bad"), "failed: an interceptor or a guard panicked");
    assert_eq!([window.open("/slow"), window.open("/fast")], ["pending", "pending"]);
    answers.send(Verdict::Allow).unwrap();
    window.settle();
    assert_eq!(window.screens(), "/slow /fast");
}

#[test]
fn a_link_that_leads_nowhere_takes_its_fallback_or_else_the_not_found_route() {
    let builder = || {
        serving(&["/home"])
            .route(public("/shut").guard(|_| Verdict::Cancel))
            .route(Route::new("404", "/404"))
    };
    assert!(Window::new(builder()).open("/gone?fallback=/home").starts_with("failed"));

    let mut window = Window::new(builder().fallback_key("fallback").not_found("/404"));
    assert_eq!(window.open("app://gone?fallback=app%3A%2F%2Fhome"), "redirected /home");
    assert_eq!(window.open("/gone?fallback=/shut"), "cancelled");
    assert_eq!(window.open("/gone?fallback=https://evil.com/home"), "redirected /404");
    assert_eq!(window.open("/gone"), "redirected /404");
    assert_eq!(window.top().matched().redirected_from().unwrap().text(), Some("/gone"));
    assert!(window.open("other://home").starts_with("failed"));
    assert_eq!(
        Window::new(builder().not_found("/typo")).open("/gone"),
        "failed: no route matches `/gone`"
    );
}

#[test]
fn hooks_tell_of_each_link_and_asking_opens_nothing() {
    let mut window = Window::new(serving(&["/a", "/404"]).route(admin()).not_found("/404"));
    let router = window.router.clone();
    let (mut will, mut did) = (router.will_open().subscribe(), router.did_open().subscribe());
    let (mut failed, mut fell_back) = (router.failed().subscribe(), router.fell_back().subscribe());
    let asked = [Link::new("/a"), Link::new("/gone"), Link::outside("/admin")]
        .map(|link| block_on(router.can_open(link)));
    assert_eq!(asked, [true, false, false]);

    for link in ["/a", "/gone", "other://a"] {
        window.open(link);
    }
    assert_eq!(
        Vec::from_iter(will.try_iter().map(|link| link.to_string())),
        ["/a", "/gone", "other://a"]
    );
    assert_eq!(Vec::from_iter(did.try_iter().map(|found| found.name().to_owned())), ["/a", "/404"]);
    assert_eq!(
        Vec::from_iter(fell_back.try_iter().map(|failure| failure.link.to_string())),
        ["/gone"]
    );
    assert_eq!(
        Vec::from_iter(failed.try_iter().map(|failure| failure.link.to_string())),
        ["other://a"]
    );
}

#[test]
fn a_suspension_holds_links_in_order_and_intercepts_each_once() {
    let seen = Arc::new(Mutex::new(0));
    let count = seen.clone();
    let builder = serving(&["/n/:n", "/404"])
        .not_found("/404")
        .route(public("/login").bypass_suspension())
        .intercept(move |_| {
            *count.lock().unwrap() += 1;
            Verdict::Allow
        });
    let mut window = Window::new(builder);
    let (splash, passcode) = (window.router.suspend(), window.router.suspend());
    assert_eq!(
        ["/n/1", "/gone", "/login", "/n/2"].map(|link| window.open(link)),
        ["held", "held", "opened /login", "held"]
    );
    splash.resume();
    window.settle();
    assert_eq!((window.screens().as_str(), passcode.held()), ("/login", 3));

    passcode.resume();
    window.open("/n/3");
    assert_eq!(window.screens(), "/login /n/1 /404 /n/2 /n/3");
    assert_eq!(*seen.lock().unwrap(), 5);
}

#[test]
fn on_resume_the_app_runs_drops_or_rewrites_each_link() {
    let mut window = Window::new(serving(&["/:n"]));
    let suspension = window.router.suspend();
    window.open("/1");
    window.open("/2");
    window.router.open("/3");
    suspension.resume_with(|link| match link.text() {
        Some("/1") => Verdict::Cancel,
        Some("/3") => Verdict::redirect("/30"),
        _ => Verdict::Allow,
    });
    window.settle();
    assert_eq!(window.screens(), "/2 /30");
}

#[test]
fn too_many_held_links_fail_and_a_router_that_is_no_longer_served_cancels() {
    let mut window = Window::new(serving(&["/a"]));
    let _suspension = window.router.suspend();
    assert!((0..4096).all(|_| window.open("/a") == "held"));
    assert!(window.open("/a").starts_with("failed: 4096 links"));

    let (router, waiting) = (window.router.clone(), window.router.open("/a"));
    drop(window);
    assert!(matches!(
        (block_on(waiting), block_on(router.open("/a"))),
        (Outcome::Cancelled, Outcome::Cancelled)
    ));
}
