//! The functions of the official plugins, and what those have left on the disk.

use std::fs;

use rig::wait_until;
use serde_json::json;
use tauri_scenarios::{
    Driver, ID, desktop,
    scenarios::{self, Tally},
};

use crate::{inbox, notifications::with_dunst};

#[test]
fn a_page_that_was_written_for_the_official_plugin_gets_each_link_once() {
    assert_eq!(scenarios::slow_page("with-apphooks", 2), Tally::default());
    assert_eq!(scenarios::links_during_reloads("with-apphooks"), Tally::default());
}

#[test]
fn the_window_and_the_login_entry_of_the_official_plugins_are_taken_over() {
    let session = desktop();
    let old = Driver::start(&session, "with-official", &[]).ready();
    let window = session.focused("Inbox");
    session.run("wmctrl", &["-ir", &window.id, "-e", "0,210,130,555,333"]);
    old.wait_for("innerWidth == 555");
    old.run("await autostart.enable(); await windowState.saveWindowState()");
    let moved = session.geometry(&window);
    session.run("wmctrl", &["-ic", &window.id]);
    wait_until("the exit", || session.windows().is_empty());
    drop(old);

    let app = inbox(&session);
    assert_eq!(session.geometry(&session.focused("Inbox")), moved);
    let entries = || {
        let all = fs::read_dir(session.path("home/.config/autostart")).unwrap();
        Vec::from_iter(all.map(|entry| entry.unwrap().file_name().into_string().unwrap()))
    };
    assert_eq!(app.run("return autostart.isEnabled()"), true);
    // A folder is in the way of the new entry, so the old entry must stay.
    let old_entries = entries();
    let obstacle = session.path(format!("home/.config/autostart/{ID}.desktop"));
    fs::create_dir(&obstacle).unwrap();
    assert!(app.try_run("await autostart.enable()").unwrap_err().starts_with("system: "));
    fs::remove_dir(&obstacle).unwrap();
    assert_eq!(entries(), old_entries);
    app.run("await autostart.enable()");
    assert_eq!(entries(), [format!("{ID}.desktop")]);
    assert_eq!(app.run("await autostart.disable(); return autostart.isEnabled()"), false);
    assert_eq!(entries(), crate::NOTHING);

    let restore = "await windowState.saveWindowState(windowState.StateFlags.ALL)
        await windowState.restoreStateCurrent(); return windowState.filename()";
    assert_eq!(app.run(restore), ".window-state.json");
    assert_eq!(session.geometry(&session.focused("Inbox")), moved);
}

#[test]
fn schemes_are_registered_one_by_one_and_the_desktop_then_opens_them() {
    let session = desktop();
    let app = inbox(&session);
    let registered =
        || app.run("return Promise.all(['inbox', 'inbox-beta'].map(deepLink.isRegistered))");
    assert_eq!(registered(), json!([false, false]));
    app.run("await Promise.all([deepLink.register('inbox'), deepLink.register('inbox-beta'), autostart.enable()])");
    assert_eq!(registered(), json!([true, true]));
    app.run("await deepLink.unregister('inbox-beta')");
    assert_eq!(registered(), json!([true, false]));
    assert_eq!(app.run("return autostart.isEnabled()"), true);

    session.run("gio", &["open", "inbox://from/desktop"]);
    assert_eq!(app.wait_for_entries(1), ["inbox://from/desktop"]);
    let refusal = app.try_run("await deepLink.register('https')").unwrap_err();
    assert!(refusal.starts_with("undeclared: the scheme `https` is not declared"), "{refusal}");
}

#[test]
fn notifications_work_under_the_official_names() {
    let session = with_dunst();
    let app = Driver::start(&session, "with-apphooks", &[]).ready();
    app.wait_for("await notification.isPermissionGranted() && await apphooks.phase() == 'active'");
    let active = app.run(
        "await notification.registerActionTypes([{id: 'mail', actions: [{id: 'read', title: 'Read'}]}])
        await notification.onAction(action => { window.action = action })
        await notification.onNotificationReceived(({id}) => { window.received = id })
        await notification.sendNotification('Plain')
        await notification.removeAllActive()
        await notification.sendNotification({id: 4, title: 'Mail', actionTypeId: 'mail', extra: {a: 1}, channelId: 'x'})
        return [await notification.requestPermission(), received, await notification.active()]",
    );
    let mail =
        json!({"id": 4, "title": "Mail", "body": "", "actionTypeId": "mail", "extra": {"a": 1}});
    assert_eq!(active, json!(["granted", 4, [mail]]));
    session.wait_for_notifications(1);
    session.press_notification_button("Read");
    app.wait_for("window.action");
    assert_eq!(
        app.run("return action"),
        json!({"actionId": "read", "inputValue": null, "notification": mail})
    );
}

#[test]
fn the_official_schedules_fire_when_they_say() {
    let session = desktop();
    let app = inbox(&session);
    let checks = app.run(
        "const {Schedule, ScheduleEvery, sendNotification, pending, cancel, cancelAll} = notification
        const hours = date => Math.round((date - Date.now()) / 3600e3)
        const cases = [
            [Schedule.at(new Date(Date.now() + 7200e3), true), it => hours(it) == 2],
            [Schedule.every(ScheduleEvery.Hour, 3), it => hours(it) == 3],
            [Schedule.every(ScheduleEvery.TwoWeeks, 1), it => Math.abs(hours(it) - 336) <= 1],
            [Schedule.every(ScheduleEvery.Month, 1), it => it.getMonth() == (new Date().getMonth() + 1) % 12],
            [Schedule.interval({weekday: 2, hour: 9}), it => it.getDay() == 1 && it.getHours() == 9],
            [Schedule.interval({month: 3, day: 4}), it => it.getMonth() == 2 && it.getDate() == 4],
            [Schedule.interval({year: 2999, hour: 5}), it => it.getFullYear() == 2999 && it.getHours() == 5],
            [Schedule.interval({minute: 7}), it => it.getMinutes() == 7 && hours(it) <= 1],
        ]
        for (const [id, [schedule]] of cases.entries()) await sendNotification({id, title: 'x', schedule})
        const wrong = (await pending()).filter(({id, schedule}) => !cases[id][1](schedule.at.date))
        await cancel([0, 1])
        const left = (await pending()).length
        await cancelAll()
        return [wrong, left, await pending()]",
    );
    assert_eq!(checks, json!([[], 6, []]));
}

#[test]
fn get_current_serves_calls_that_overlap_and_does_not_block_a_handler() {
    let session = desktop();
    let app = inbox(&session);
    app.run("setTimeout(() => location.assign('about.html'))");
    app.wait_for("document.title == 'About'");
    for link in ["inbox://1", "inbox://2", "inbox://3"] {
        app.launch_again(&[link]);
    }
    let got = app.run(
        "const {getCurrent, onOpenUrl} = deepLink
        const twice = await Promise.all([getCurrent(), getCurrent()])
        const once = await new Promise(resolve => {
            const listening = onOpenUrl(async urls => { (await listening)(); resolve([urls, await getCurrent()]) })
        })
        return [twice, once, await new Promise(onOpenUrl)]",
    );
    assert_eq!(got, json!([[["inbox://1"], ["inbox://1"]], [["inbox://2"], null], ["inbox://3"]]));
}
