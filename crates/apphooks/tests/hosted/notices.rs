use std::time::Duration;

use apphooks::{
    App, Button, Category, FetchResult, FormFactor, Hooks, Notification, NotificationAction,
    NotifyError, PresentationOptions, PushError, PushOptions, PushState, Trigger,
    host::{Launching, SystemNotification, SystemResponse, SystemScene},
    jiff::{Span, Timestamp},
};

use crate::{Device, notes, show};

const HOUR: Duration = Duration::from_hours(1);

fn tap(notification: SystemNotification) -> SystemResponse {
    SystemResponse::new(notification, NotificationAction::Default)
        .with_shown_at(Timestamp::UNIX_EPOCH)
}

/// Runs the app until the system holds `count` notifications.
fn schedule(device: &mut Device, notification: Notification, trigger: Trigger, count: usize) {
    device.app().notifications().schedule(notification, trigger).unwrap();
    let system = device.system.clone();
    device.until(|_| system.with(|state| state.booked.len() == count));
}

#[test]
fn a_cold_tap_that_is_told_twice_arrives_once_in_either_order() {
    for is_scene_first in [true, false] {
        let mut device = Device::new(FormFactor::Tablet);
        device.launch(notes(), "a");
        schedule(
            &mut device,
            Notification::new("due", "Due").with_link("/secret"),
            Trigger::after(HOUR),
            1,
        );

        let (host, system) = (device.start(notes()), device.system.clone());
        host.did_finish_launching(Launching::ProbablyInBackground);
        let (response, mut connection) =
            (tap(SystemNotification::local("due")), SystemScene::new("a"));
        connection.response = Some(response.clone());
        if is_scene_first {
            show(&host, connection);
            host.respond(response, move || system.log("done"));
        } else {
            host.respond(response, move || system.log("done"));
            show(&host, connection);
        }
        device.until(|app| app.scenes().front().is_some_and(|it| it.location() == "/secret"));
        let mut log = device.through("done");
        log.sort();
        assert_eq!(log, ["cold", "done", "launch Notification", "window main"]);
        assert_eq!(device.app().hooks().notification_response().subscribe().try_iter().count(), 1);
    }
}

#[test]
fn a_background_button_keeps_the_app_alive_before_its_completion() {
    let declare =
        || notes().notification_category(Category::new("ask", [Button::new("yes", "Yes")]));
    let mut device = Device::new(FormFactor::Phone);
    device.launch(declare(), "a");
    schedule(
        &mut device,
        Notification::new("due", "Due").with_category("ask"),
        Trigger::after(HOUR),
        1,
    );

    let mut tasks = Vec::new();
    let work = move |app: &App, _| tasks.push(app.begin_background_task("upload", HOUR));
    let (host, system) = (device.start(declare()), device.system.clone());
    let _working = device.app().on(Hooks::notification_response, work);
    host.did_finish_launching(Launching::ProbablyInBackground);
    let response = SystemResponse::new(
        SystemNotification::local("due"),
        NotificationAction::Button("yes".into()),
    );
    host.respond(response, move || system.log(format!("busy {}", system.with(|it| it.is_busy))));
    assert_eq!(device.through("busy true"), ["launch Notification", "busy true"]);
}

#[test]
fn a_tap_on_a_pushed_alert_reaches_public_routes_only() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    for (id, path) in [("1", "note/7"), ("2", "secret")] {
        let payload = format!(r#"{{"aps": {{"alert": "Hi"}}, "link": "notes://{path}"}}"#);
        host.respond(tap(SystemNotification::remote(id, payload.into())), || {});
        device.through("warm");
    }
    assert_eq!(device.front().location().to_string(), "/note/7");
}

#[test]
fn a_background_push_opens_no_window_and_is_answered_once() {
    let mut device = Device::new(FormFactor::Phone);
    let (host, system) =
        (device.start(notes().on_push(|_, _| FetchResult::NewData)), device.system.clone());
    host.did_finish_launching(Launching::ProbablyInBackground);
    let payload = br#"{"aps": {"content-available": 1}}"#.to_vec();
    host.push(None, payload, move |result| system.log(format!("{result:?}")));
    assert_eq!(device.through("NewData"), ["launch Background", "NewData"]);
}

#[test]
fn completions_are_called_after_the_exit_too() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    device.run = None;
    let [push, response, presentation] = [(); 3].map(|()| device.system.clone());
    host.push(None, Vec::new(), move |result| push.log(format!("{result:?}")));
    host.respond(tap(SystemNotification::local("a")), move || response.log("done"));
    host.will_present(SystemNotification::local("a"), move |it| {
        presentation.log(it.bits().to_string())
    });
    assert_eq!(device.log(), ["Failed", "done", "7"]);
}

#[test]
fn subscribers_choose_the_presentation_once_for_each_notification() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    let system = device.system.clone();
    let _listener = device.app().on(Hooks::will_present, move |_, request| {
        system.log(format!("asked {}", request.notification().id()));
        request.present(PresentationOptions::BANNER);
    });
    schedule(&mut device, Notification::new("booked", "B"), Trigger::after(HOUR), 1);
    device.app().notifications().post(Notification::new("posted", "P"));
    assert_eq!(device.through("show posted"), ["asked posted", "show posted"]);
    for id in ["posted", "booked"] {
        let system = device.system.clone();
        host.will_present(SystemNotification::local(id), move |it| {
            system.log(format!("{id} {}", it.bits()))
        });
    }
    assert_eq!(device.through("booked 1"), ["posted 7", "asked booked", "booked 1"]);
}

#[test]
fn the_system_holds_the_soonest_64_across_changes_and_runs() {
    let mut device = Device::new(FormFactor::Phone);
    device.launch(notes(), "a");
    let hourly = Trigger::after(HOUR).every(Span::new().hours(1));
    schedule(&mut device, Notification::new("hourly", "H"), hourly, 64);

    device.launch(notes(), "a");
    device
        .app()
        .notifications()
        .schedule(Notification::new("soon", "S"), Trigger::after(HOUR / 2))
        .unwrap();
    let system = device.system.clone();
    let has_soon =
        |state: &mut crate::State| state.booked.values().any(|it| it.notification.id() == "soon");
    device.until(|_| system.with(has_soon));
    assert_eq!(system.with(|state| (state.booked.len(), state.most_booked)), (64, 64));

    device.app().notifications().remove_pending("hourly");
    device.until(|_| system.with(|state| state.booked.len() == 1));
}

#[test]
fn what_the_system_refuses_or_cannot_take_in_time_the_app_shows_itself() {
    let mut device = Device::new(FormFactor::Phone);
    device.launch(notes(), "a");
    for (refuses, id, millis) in [(false, "soon", 1), (true, "refused", 300)] {
        device.system.with(|state| state.refuses_bookings = refuses);
        let trigger = Trigger::after(Duration::from_millis(millis));
        device.app().notifications().schedule(Notification::new(id, "Due"), trigger).unwrap();
        assert_eq!(device.through(&format!("show {id}")).len(), 1);
    }
}

#[test]
fn what_a_shell_leaves_out_is_unsupported() {
    let mut device = Device::new(FormFactor::Phone);
    device.launch(notes(), "a");
    let mut badge = device.app().notifications().set_badge(1);
    device.app().push().register(PushOptions::new());
    device.until(|app| matches!(app.push().state(), PushState::Failed(PushError::Unsupported(_))));
    assert!(matches!(badge.try_take(), Some(Err(NotifyError::Unsupported(_)))));
}

#[test]
fn a_booking_that_the_system_is_late_with_is_not_cancelled() {
    let mut device = Device::new(FormFactor::Phone);
    device.launch(notes(), "a");
    schedule(
        &mut device,
        Notification::new("late", "L"),
        Trigger::after(Duration::from_secs(2)),
        1,
    );
    device.until(|app| app.notifications().pending().is_empty());
    schedule(&mut device, Notification::new("next", "N"), Trigger::after(HOUR), 2);
    assert_eq!(device.log(), [""; 0]);
}

#[test]
fn a_response_during_the_quit_waits_for_the_next_run() {
    let mut device = Device::new(FormFactor::Phone);
    let host = device.launch(notes(), "a");
    schedule(&mut device, Notification::new("due", "Due"), Trigger::after(HOUR), 1);
    let (task, mut quitting) = (
        device.app().begin_background_task("work", HOUR),
        device.app().hooks().will_terminate().subscribe(),
    );
    device.app().quit();
    device.until(|_| quitting.try_recv().is_ok());
    host.respond(tap(SystemNotification::local("due")), move || drop(task));
    device.until(|_| false);

    device.launch(notes(), "a");
    assert_eq!(
        device.app().hooks().notification_response().subscribe().try_recv().unwrap().id(),
        "due"
    );
}
