use std::fs;

use rig::{Signal, wait_until};

use crate::Desk;

pub fn xdg_open_shows_the_note_with_the_app_closed_and_running(desk: &mut Desk) {
    let window = desk.open("notes://note/1", "Welcome to Notes — Notes");
    desk.shoot("note");
    assert_eq!(desk.open("notes://note/2", "Groceries — Notes").id, window.id);
    desk.press("ctrl+bracketleft");
    desk.focused("Notes");
    desk.shoot("list");
    assert_eq!(desk.windows().len(), 1);
}

pub fn gapplication_launches_the_app_and_runs_its_shortcut(desk: &mut Desk) {
    desk.run("gapplication", &["launch", desk.app.id, "notes://note/3"]);
    desk.focused("Trip to Lisbon — Notes");
    desk.run("gapplication", &["action", desk.app.id, "new-note"]);
    desk.focused("Untitled");
}

pub fn a_link_brings_a_minimised_window_back(desk: &mut Desk) {
    let window = desk.open("notes://note/1", "Welcome to Notes — Notes");
    desk.minimise(&window);
    let is_hidden = |desk: &Desk| desk.run("xprop", &["-id", &window.id]).contains("STATE_HIDDEN");
    wait_until("the window to be minimised", || is_hidden(desk));
    desk.open("notes://note/2", "Groceries — Notes");
    assert!(!is_hidden(desk));
}

fn set_passcode(desk: &Desk) {
    fs::create_dir_all(desk.settings_file().parent().unwrap()).unwrap();
    fs::write(desk.settings_file(), r#"{"version": 1, "values": {"passcode": "1234"}}"#).unwrap();
}

fn enter_passcode(desk: &Desk) {
    desk.type_text("1234");
    desk.press("Return");
}

pub fn a_passcode_holds_a_link_until_it_is_entered(desk: &mut Desk) {
    set_passcode(desk);
    desk.open("notes://note/2", "Notes");
    desk.shoot("locked");
    assert_eq!(desk.titles(), ["Notes"]);
    enter_passcode(desk);
    desk.focused("Groceries — Notes");
}

pub fn a_link_behind_the_passcode_outlasts_a_kill_and_opens_once(desk: &mut Desk) {
    let inspect = |desk: &Desk| desk.run(rig::program("apphooks"), &["inspect", desk.app.id]);
    let restart = |desk: &Desk| {
        desk.stop(Signal::KILL);
        desk.launch();
        desk.focused("Notes");
    };
    set_passcode(desk);
    desk.launch();
    desk.focused("Notes");
    desk.run(desk.app.program, &["notes://note/2"]);

    restart(desk);
    wait_until("the link", || inspect(desk).contains("notes://note/2  the router is suspended"));
    desk.shoot("locked-after-kill");
    enter_passcode(desk);
    desk.focused("Groceries — Notes");
    desk.shoot("opened-after-kill");

    restart(desk);
    assert!(inspect(desk).contains("Waiting deliveries\n  none"));
}

pub fn markup_in_a_title_stays_text(desk: &mut Desk) {
    let title = "<img src=x onerror=alert(1)>";
    desk.open("notes://compose?title=%3Cimg+src%3Dx+onerror%3Dalert(1)%3E", title);
    desk.open("notes://note/4", &format!("{title} — Notes"));
    desk.shoot("markup");
}

pub fn the_command_opens_inspects_and_hides_a_scene(desk: &mut Desk) {
    desk.open("notes://", "Notes");
    let apphooks = |args: &[&str]| desk.run(rig::program("apphooks"), args);
    let shows =
        |text: &str| rig::wait_until(text, || apphooks(&["inspect", desk.app.id]).contains(text));
    apphooks(&["open", "notes://note/3"]);
    desk.focused("Trip to Lisbon — Notes");
    shows("/ › /note/3");
    let startup = apphooks(&["inspect", desk.app.id, "--startup"]);
    for stage in ["before launch()", "start the toolkit", "draw the first frame"] {
        assert!(
            startup.lines().any(|it| it.contains(stage) && it.contains("done at")),
            "{startup}"
        );
    }
    apphooks(&["send", desk.app.id, "background"]);
    shows("— Notes”  background");
    apphooks(&["send", desk.app.id, "foreground"]);
    shows("— Notes”  active");
}
