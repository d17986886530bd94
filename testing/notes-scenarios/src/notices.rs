use std::fs;

use rig::{Signal, wait_until};

use crate::Desk;

pub fn a_click_on_a_reminder_shows_its_note(desk: &mut Desk) {
    desk.session.start_dunst();
    let window = desk.open("notes://", "Notes");
    desk.run("xdg-open", &["notes://note/2/remind?in=1"]);
    desk.wait_for_notifications(1);
    desk.minimise(&window);
    desk.click_notification();
    assert_eq!(desk.focused("Groceries — Notes").id, window.id);
}

pub fn snooze_schedules_the_reminder_again(desk: &mut Desk) {
    desk.session.start_dunst();
    desk.open("notes://note/3/reminder", "Trip to Lisbon — Notes");
    desk.run("xdg-open", &["notes://note/3/remind?in=1"]);
    desk.wait_for_notifications(1);
    desk.shoot("banner-over-sheet");
    let path = format!("home/.local/state/apphooks/{}/notifications.json", desk.app.id);
    wait_until("the reminder to be done", || desk.saved(&path)["pending"] == serde_json::json!([]));
    desk.press_notification_button("Snooze");
    wait_until("the next reminder", || {
        desk.saved(&path)["pending"][0]["notification"]["id"] == "note-3"
    });
}

pub fn a_push_adds_a_note_with_the_app_closed_or_open(desk: &mut Desk) {
    let apphooks = rig::program("apphooks");
    let serve = desk.spawn(&apphooks, &["--json", "push", "serve"]);
    serve.expect("listening");
    let push = |desk: &Desk, title: &str| {
        fs::write(
            desk.path("home/note.json"),
            serde_json::json!({"title": title, "body": "Pushed"}).to_string(),
        )
        .unwrap();
        desk.run(&apphooks, &["push", "send", desk.app.id, "note.json"]);
    };
    desk.open("notes://", "Notes");
    serve.expect("registered");
    desk.stop(Signal::TERM);

    push(desk, "While closed");
    desk.wait_for_body(4, "Pushed");
    assert_eq!(desk.windows(), []);
    desk.open("notes://note/4/share", "While closed — Notes");

    let markup = "<img src=x onerror=alert(1)>";
    push(desk, markup);
    desk.wait_for_body(5, "Pushed");
    desk.shoot("push");
    desk.open("notes://note/5", &format!("{markup} — Notes"));
}
