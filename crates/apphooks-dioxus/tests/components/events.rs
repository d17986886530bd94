use std::{panic, time::Duration};

use apphooks::{
    ActivationKind, BoxError, FetchResult, FormFactor, Notification, PresentationOptions,
    PushState, QuitReason, Route, SceneKind, Setup, Shortcut, Simulator, UserActivity,
    router::Verdict,
};
use apphooks_dioxus::*;
use dioxus::prelude::*;

use crate::{NOTHING, Stage, log, logged, notes};

#[component]
fn Links() -> Element {
    use_open_url(|target| log(format!("{} in {}", target.to_url(), scene().id())));
    rsx! {}
}

#[test]
fn links_from_before_the_mount_arrive_once_and_in_order() {
    let mut stage = Stage::closed(notes, Links);
    stage.act(|device| ["notes://a", "notes://b"].map(|link| device.open(link)));
    stage.act(|device| device.open("notes://c"));
    assert_eq!(logged(), ["notes://a in 1", "notes://b in 1", "notes://c in 1"]);
}

#[test]
fn a_link_goes_to_one_window() {
    let mut stage = Stage::launched(notes, Links);
    stage.open_window();
    stage.act(|device| device.open("notes://a"));
    assert_eq!(logged(), ["notes://a in 2"]);
}

#[test]
fn a_link_behind_a_slow_guard_goes_to_the_window_of_its_route() {
    fn editor(setup: &mut Setup) -> Result<(), BoxError> {
        let app = setup.app().clone();
        Ok(setup.route(Route::new("edit", "/edit").public().guard_async(move |_| {
            let answer = app.sleep(Duration::from_secs(1));
            async {
                answer.await;
                Verdict::Allow
            }
        }))?)
    }
    let declare = || notes().scene(SceneKind::<()>::new("editor").routes(&["edit"])).module(editor);
    let mut stage = Stage::launched(declare, Links);
    stage.act(|device| device.open("notes://edit"));
    stage.act(|device| device.advance(Duration::from_secs(1)));
    assert_eq!(logged(), ["notes://edit in 2"]);
}

#[test]
fn a_render_keeps_the_subscription_and_brings_its_closure() {
    let mut stage = Stage::launched(notes, || {
        let mut count = use_signal(|| 0);
        let rendered = count();
        use_open_url(move |_| {
            log(rendered.to_string());
            count += 1;
        });
        rsx! {}
    });
    for _ in 0..3 {
        stage.act(|device| device.open("notes://a"));
    }
    assert_eq!(logged(), ["0", "1", "2"]);
}

#[test]
fn a_link_for_a_component_that_unmounts_waits_for_the_next() {
    let mut stage = Stage::launched(notes, || {
        let mut is_shown = use_signal(|| true);
        use_bus("toggle", move |_| is_shown.toggle());
        rsx! { if is_shown() { Links {} } }
    });
    stage.signal("toggle");
    stage.act(|device| device.open("notes://a"));
    assert_eq!(logged(), NOTHING);
    stage.signal("toggle");
    assert_eq!(logged(), ["notes://a in 1"]);

    // This one is queued for a subscriber, which goes without having run.
    stage.device.open("notes://b");
    stage.doms.clear();
    assert_eq!(logged(), NOTHING);
    stage.act(Simulator::settle);
    assert_eq!(logged(), ["notes://b in 1"]);
}

#[test]
fn each_kind_of_activation_waits_for_its_own_hook() {
    let declare = || notes().shortcut(Shortcut::new("new", "New"));
    let mut stage = Stage::closed(declare, || {
        use_shortcut(|shortcut| log(shortcut.id()));
        use_user_activity("view", |activity| log(&activity.info()["id"]));
        rsx! { Links {} }
    });
    stage.act(|device| {
        for (kind, id) in [("edit", "1"), ("view", "2")] {
            let activity = UserActivity::new(kind).with_info("id", id);
            device.activate(ActivationKind::UserActivity(activity));
        }
        device.choose_shortcut("new");
    });
    assert_eq!(logged(), ["new", "2"]);
}

#[test]
fn the_tap_that_starts_the_app_reaches_one_of_its_windows() {
    let mut stage = Stage::launched(notes, || {
        use_notification_response(|tap| log(format!("{} in {}", tap.id(), scene().id())));
        rsx! {}
    });
    stage.open_window();
    stage.act(|device| device.app().notifications().post(Notification::new("due", "Due")));
    stage.act(|device| device.quit(QuitReason::User));
    stage.act(|device| device.tap_notification("due"));
    assert_eq!(stage.doms.len(), 2);
    assert_eq!(logged(), ["due in 2"]);
}

fn pushes() -> Element {
    use_device_token(|token| log(serde_json::to_string(&token).unwrap()[..5].to_owned()));
    use_remote_notification(|push| async move {
        app().sleep(Duration::from_secs(1)).await;
        log(push.text().unwrap());
        FetchResult::NewData
    });
    rsx! {}
}

#[test]
fn an_async_push_handler_answers_the_system() {
    let mut stage = Stage::closed(notes, pushes);
    stage.device = Simulator::new(notes).with_form_factor(FormFactor::Phone);
    stage.act(Simulator::launch);
    stage.act(|device| device.push("1", "hello"));
    assert_eq!(stage.device.fetch_results(), []);
    stage.act(|device| device.advance(Duration::from_secs(1)));
    assert_eq!(logged(), ["\"abab", "hello"]);
    assert_eq!(stage.device.fetch_results(), [FetchResult::NewData]);
}

#[test]
fn a_push_to_the_closed_app_opens_no_window_and_waits_for_one() {
    let mut stage = Stage::launched(notes, pushes);
    stage.act(|device| device.quit(QuitReason::User));
    logged();
    stage.act(|device| device.push("1", "hello"));
    assert!(stage.doms.is_empty());
    stage.act(|device| device.advance(Duration::from_mins(1)));
    assert!(!stage.device.is_running());
    stage.act(Simulator::launch);
    stage.act(|device| device.advance(Duration::from_secs(1)));
    assert_eq!(logged().iter().filter(|entry| *entry == "hello").count(), 1);
}

#[test]
fn a_component_can_veto_the_quit() {
    let mut stage = Stage::launched(notes, || {
        use_quit_request(|request| request.veto());
        rsx! {}
    });
    stage.act(|device| device.quit(QuitReason::User));
    stage.act(|device| device.advance(Duration::from_mins(1)));
    assert!(stage.device.is_running());
}

#[test]
fn a_component_chooses_the_banner_and_its_markup_stays_text() {
    let mut stage = Stage::launched(notes, || {
        use_presentation_options(|_| PresentationOptions::IN_APP);
        rsx! {}
    });
    let notification = Notification::new("a", "<img src=x onerror=alert(1)>");
    stage.act(|device| device.app().notifications().post(notification));
    assert_eq!(stage.device.notifications(), []);
    stage.expect(0, "img src=x");
    assert!(!stage.html(0).contains("<img"));
}

#[test]
fn a_hook_outside_an_app_names_the_fix() {
    let failure = panic::catch_unwind(scene).unwrap_err();
    assert!(failure.downcast_ref::<String>().unwrap().contains("apphooks_dioxus::run"));

    let mut dom = VirtualDom::new(|| {
        let failure = panic::catch_unwind(|| use_open_url(drop)).unwrap_err();
        log(failure.downcast_ref::<String>().unwrap());
        rsx! {}
    });
    dom.rebuild_in_place();
    assert!(logged()[0].contains("apphooks_dioxus::mount"));
}

#[test]
fn a_push_whose_window_closes_while_it_is_handled_comes_again() {
    let mut stage = Stage::launched(notes, pushes);
    let front = stage.open_window();
    stage.act(|device| device.push("1", "hello"));
    stage.act(|_| front.close());
    stage.act(|device| device.quit(QuitReason::User));
    stage.act(Simulator::launch);
    stage.act(|device| device.advance(Duration::from_secs(1)));
    assert_eq!(logged().iter().filter(|entry| *entry == "hello").count(), 1);
}

#[test]
fn a_new_window_does_not_register_for_push_after_the_app_has_unregistered() {
    let mut stage = Stage::launched(notes, pushes);
    stage.act(|device| drop(device.app().push().unregister()));
    stage.open_window();
    assert_eq!(stage.device.app().push().state(), PushState::Unregistered);
}
