//! Sheets, alerts and the launch screen: by keyboard alone, and as a screen reader sees them.

use std::fs;

use rig::{wait_for, wait_until};

use crate::Desk;

const GROCERIES: &str = "Groceries — Notes";

fn set_preferences(desk: &Desk, preferences: &str) {
    fs::create_dir_all(desk.settings_file().parent().unwrap()).unwrap();
    let settings = format!(r#"{{"version": 1, "values": {{"preferences": {preferences}}}}}"#);
    fs::write(desk.settings_file(), settings).unwrap();
}

/// Takes a screenshot in each theme. The app follows an edit of its settings at once.
fn shoot_themes(desk: &Desk, window: &rig::Window, name: &str) {
    for (theme, is_dark) in [("Dark", true), ("Light", false)] {
        set_preferences(desk, &format!(r#"{{"theme": "{theme}"}}"#));
        wait_until("the theme", || {
            let mean = ["-window", &window.id, "-format", "%[fx:mean]", "info:"];
            (desk.run("import", &mean).parse::<f64>().unwrap() < 0.35) == is_dark
        });
        desk.shoot(&format!("{name}-{}", theme.to_lowercase()));
    }
}

pub fn an_alert_blocks_its_window_and_works_by_keyboard(desk: &mut Desk) {
    desk.session.start_accessibility();
    let window = desk.open("notes://note/2", GROCERIES);
    desk.wait_for_element("\"Note 2 of 3\"");
    shoot_themes(desk, &window, "title");
    desk.press("ctrl+shift+d");
    desk.wait_for_element("\"Delete “Groceries”?\" modal");
    desk.wait_for_element("button \"Cancel\" focused");
    shoot_themes(desk, &window, "alert");

    // Neither Back nor the close button reaches what is below.
    desk.press("ctrl+bracketleft");
    desk.run("wmctrl", &["-i", "-c", &window.id]);
    for button in ["Delete", "Cancel"] {
        desk.press("Tab");
        desk.wait_for_element(&format!("button \"{button}\" focused"));
    }
    desk.press("Escape");
    desk.wait_for_no_element("Delete “Groceries”?");
    assert_eq!(desk.titles(), [GROCERIES]);

    desk.press("ctrl+shift+d");
    desk.wait_for_element("button \"Cancel\" focused");
    desk.press("shift+Tab");
    desk.wait_for_element("button \"Delete\" focused");
    desk.press("Return");
    desk.focused("Notes");
    desk.wait_for_element("Deleted “Groceries”");
    desk.shoot("banner-below-toolbar");
}

pub fn a_sheet_takes_the_focus_and_gives_it_back(desk: &mut Desk) {
    desk.session.start_accessibility();
    let window = desk.open("notes://compose?title=Ideas", "Ideas");
    desk.type_text("one");
    desk.wait_for_body(4, "one");
    desk.press("ctrl+k");
    desk.wait_for_element("dialog \"Share “Ideas”\" modal");
    desk.wait_for_element("button \"Copy Link\" focused");
    shoot_themes(desk, &window, "sheet");
    for button in ["Done", "Copy Link", "Done"] {
        desk.press("Tab");
        desk.wait_for_element(&format!("button \"{button}\" focused"));
    }
    desk.press("space");
    desk.wait_for_no_element("Share “Ideas”");
    desk.wait_for_element("\"one\" focused");
    desk.type_text(" two");
    desk.wait_for_body(4, "one two");
}

pub fn only_its_own_buttons_dismiss_the_sheet_that_renames(desk: &mut Desk) {
    desk.session.start_accessibility();
    let window = desk.open("notes://note/2", GROCERIES);
    desk.press("F2");
    desk.wait_for_element("dialog \"Rename\" modal");
    desk.wait_for_element("entry \"Title\" focused");
    desk.type_text("Market");
    shoot_themes(desk, &window, "rename");

    desk.press("Tab");
    desk.wait_for_element("button \"Rename\" focused");
    desk.press("Escape");
    desk.press("ctrl+bracketleft");
    desk.run("xdotool", &["mousemove", "--window", &window.id, "20", "560", "click", "1"]);
    // The link opens below the sheet, and after the keys and the click.
    desk.run(desk.app.program, &["notes://note/3"]);
    desk.wait_for_scenes(|scenes| {
        scenes[0]["navigation"]["tabs"][0]["stack"][1]["location"] == "/note/3"
    });
    wait_until("the focus in the sheet", || {
        desk.press("Tab");
        desk.elements().contains("button \"Rename\" focused")
    });
    desk.press("Return");
    desk.focused("Trip to Lisbon — Notes");
    desk.open("notes://note/2", "Market — Notes");
}

pub fn a_link_whose_id_does_not_fit_shows_the_fallback(desk: &mut Desk) {
    desk.session.start_accessibility();
    desk.open("notes://note/seven", "Notes");
    desk.wait_for_element("No such note");
}

pub fn an_inactive_window_shows_the_apps_own_cover(desk: &mut Desk) {
    desk.session.start_accessibility();
    set_preferences(desk, r#"{"hides_when_inactive": true}"#);
    let list = desk.open("notes://note/2", GROCERIES);
    desk.place(&list, [40, 60, 520, 560]);
    desk.press("ctrl+comma");
    desk.place(&desk.focused("Settings"), [640, 60, 420, 330]);
    desk.wait_for_element("Hidden while you work elsewhere.");
    desk.shoot("cover");
    desk.run("wmctrl", &["-i", "-a", &list.id]);
    desk.wait_for_no_element("Hidden while you work elsewhere.");
}

pub fn the_launch_screen_shows_progress_and_a_failure_and_restarts(desk: &mut Desk) {
    desk.session.start_accessibility();
    let folder = desk.path(format!("home/.local/share/{}/import", desk.app.id));
    let file = folder.join("Poem.txt");
    fs::create_dir_all(&folder).unwrap();
    // Reading a pipe takes until the test writes to it.
    desk.run("mkfifo", &[file.to_str().unwrap()]);
    let first = desk.open("notes://note/4", "Notes");
    desk.wait_for_element("Starting… 8 of 9");
    desk.shoot("launch-light");

    fs::write(&file, b"\xff").unwrap();
    desk.wait_for_element("Poem.txt: stream did not contain valid UTF-8");
    desk.wait_for_element("button \"Restart\" focused");
    desk.shoot("launch-failed-light");

    set_preferences(desk, r#"{"theme": "Dark"}"#);
    let process = desk.owner_of(desk.app.id);
    desk.wait_for_focus(&first);
    desk.press("Return");
    wait_for("the next run", || desk.owner_of(desk.app.id).filter(|now| Some(*now) != process));
    desk.wait_for_element("Starting… 8 of 9");
    desk.shoot("launch-dark");
    fs::write(&file, "Roses").unwrap();
    // The link has waited through the failure.
    desk.focused("Poem — Notes");
    desk.wait_for_element("Roses");
}

pub fn a_link_that_no_route_takes_opens_in_another_app_with_a_token(desk: &mut Desk) {
    let log = desk.install_viewer(&["x-scheme-handler/mailto"]);
    desk.open("notes://note/2", GROCERIES);
    desk.press("ctrl+m");
    let line =
        wait_for("the mail app", || fs::read_to_string(&log).ok().filter(|it| it.ends_with('\n')));
    let (token, link) = line.split_once(' ').unwrap();
    assert!(token.contains("_TIME"), "{line}");
    assert!(link.starts_with("mailto:?subject=Groceries&body=Oat%20milk%0D%0A"), "{line}");
}
