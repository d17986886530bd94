//! Guards that hold at all times, in scenes.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use apphooks::{
    QuitReason, Route, SceneKind, Setup, Simulator, TabItem,
    router::{Navigation, Verdict},
};

use crate::{notes, stack};

const TABS: SceneKind =
    SceneKind::new("main").tabs(&[TabItem::new("Home", "/"), TabItem::new("Me", "/profile")]);

/// A device that is signed in, and the switch for that.
fn signed_in(kind: SceneKind, refusal: fn() -> Verdict) -> (Simulator, impl Fn(bool)) {
    let is_signed_in = Arc::new(AtomicBool::new(true));
    let switch = Arc::clone(&is_signed_in);
    let device = Simulator::new(move || {
        let flag = Arc::clone(&is_signed_in);
        let guard =
            move |_: &_| if flag.load(Ordering::Relaxed) { Verdict::Allow } else { refusal() };
        notes()
            .scene(kind)
            .route(Route::new("home", "/"))
            .route(Route::new("login", "/login"))
            .route(Route::new("about", "/about").public())
            .route(Route::new("profile", "/profile").public().guard_always(guard))
    });
    (device, move |is_signed_in| switch.store(is_signed_in, Ordering::Relaxed))
}

fn to_login() -> Verdict {
    Verdict::redirect("/login")
}

#[test]
fn a_user_who_has_signed_out_does_not_get_the_profile_back() {
    let (mut device, sign_in) = signed_in(SceneKind::new("main"), to_login);
    device.open("notes://profile");
    device.quit(QuitReason::User);
    sign_in(false);
    let app = device.launch();
    assert_eq!(stack(&device.front_scene()), ["/", "/login"]);
    sign_in(true);
    app.scenes().recheck_guards();
    assert_eq!(stack(&device.front_scene()), ["/", "/profile"]);
}

#[test]
fn it_is_asked_on_back() {
    let (mut device, sign_in) = signed_in(SceneKind::new("main"), to_login);
    device.open("notes://profile");
    device.open("notes://about");
    sign_in(false);
    device.front_scene().navigate(Navigation::back);
    assert_eq!(device.front_scene().location(), "/login");
}

#[test]
fn it_is_asked_on_a_change_of_tab() {
    for (refusal, shown) in [(to_login as fn() -> Verdict, "/login"), (|| Verdict::Cancel, "/")] {
        let (mut device, sign_in) = signed_in(TABS, refusal);
        device.launch();
        sign_in(false);
        device.front_scene().navigate(|screens| screens.select_tab("profile"));
        assert_eq!(stack(&device.front_scene()), [shown]);
    }
}

#[test]
fn a_root_that_was_cancelled_comes_back_once_it_is_allowed() {
    let (mut device, sign_in) =
        signed_in(SceneKind::new("main").root("/profile"), || Verdict::Cancel);
    sign_in(false);
    let app = device.launch();
    assert!(device.front_scene().navigation().top().is_none());
    sign_in(true);
    app.scenes().recheck_guards();
    assert_eq!(stack(&device.front_scene()), ["/profile"]);
}

#[test]
fn behind_a_launch_screen_guards_are_asked_once_the_modules_have_started() {
    let mut device = Simulator::new(|| {
        let has_session = Arc::new(AtomicBool::new(false));
        let loaded = Arc::clone(&has_session);
        let guard = move |_: &_| {
            if has_session.load(Ordering::Relaxed) { Verdict::Allow } else { Verdict::Cancel }
        };
        let account = move |setup: &mut Setup| {
            let loading = setup.app().sleep(crate::seconds(1));
            setup.on_start(async move {
                loading.await;
                loaded.store(true, Ordering::Relaxed);
                Ok(())
            });
            Ok(())
        };
        let profile = Route::new("profile", "/profile").public().guard_always(guard);
        notes().launch_screen().route(Route::new("home", "/")).route(profile).module(account)
    });
    for link in ["notes://profile", ""] {
        device.launch_with_args([link], "/");
        device.advance(crate::seconds(2));
        assert_eq!(stack(&device.front_scene()), ["/", "/profile"]);
        device.quit(QuitReason::User);
    }
}
