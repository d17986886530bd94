use rig::{Geometry, Signal, wait_until};

use crate::Desk;

pub fn three_windows_come_back_from_five_kills_without_drifting(desk: &mut Desk) {
    let list = desk.open("notes://", "Notes");
    desk.place(&list, [40, 60, 520, 560]);
    desk.press("ctrl+comma");
    desk.place(&desk.focused("Settings"), [600, 450, 420, 330]);
    let editor = desk.open("notes://compose?title=Ideas", "Ideas");
    desk.place(&editor, [600, 60, 500, 330]);
    desk.shoot("three-windows");
    desk.type_text("Bake bread");
    desk.wait_for_body(4, "Bake bread");
    let places = |desk: &Desk| {
        ["Notes", "Settings", "Ideas"].map(|title| desk.geometry(&desk.wait_for_window(title)))
    };
    let before = places(desk);

    for round in 1..=5 {
        desk.stop(Signal::KILL);
        desk.launch();
        desk.focused("Ideas");
        assert_eq!(places(desk), before, "in round {round}");
        desk.shoot("restored");
        // This also outlasts a save of the places that the windows have now.
        desk.type_text("!");
        desk.wait_for_body(4, &format!("Bake bread{}", "!".repeat(round)));
    }
    assert_eq!(desk.windows().len(), 3);
}

pub fn a_maximised_window_comes_back_maximised(desk: &mut Desk) {
    let window = desk.open("notes://", "Notes");
    let change = |desk: &Desk, window: &str, how: &str| {
        desk.run(
            "wmctrl",
            &["-i", "-r", window, "-b", &format!("{how},maximized_vert,maximized_horz")],
        );
    };
    desk.wait_for_scenes(|scenes| scenes[0]["frame"]["maximized"] == false);
    let normal = desk.geometry(&window);
    change(desk, &window.id, "add");
    desk.wait_for_scenes(|scenes| scenes[0]["frame"]["maximized"] == true);
    desk.stop(Signal::TERM);

    desk.launch();
    let window = desk.focused("Notes");
    wait_until("the window to be maximised", || desk.geometry(&window).width == 1440);
    change(desk, &window.id, "remove");
    wait_until("its old size", || desk.geometry(&window).width == normal.width);
}

pub fn one_press_undoes_one_word(desk: &mut Desk) {
    desk.open("notes://compose?title=Ideas", "Ideas");
    desk.shoot("editor");
    // Keys that come in one frame are one change.
    desk.type_text("one two ");
    desk.wait_for_body(4, "one two ");
    desk.type_text("three");
    desk.wait_for_body(4, "one two three");
    desk.press("ctrl+z");
    desk.wait_for_body(4, "one two ");
    desk.press("ctrl+shift+z");
    desk.wait_for_body(4, "one two three");
}

pub fn the_other_windows_outlive_the_first_and_the_last_one_quits(desk: &mut Desk) {
    let first = desk.open("notes://", "Notes");
    desk.open("notes://edit/2", "Groceries");
    desk.run("wmctrl", &["-i", "-c", &first.id]);
    wait_until("the first window to close", || desk.titles() == ["Groceries"]);
    desk.open("notes://edit/3", "Trip to Lisbon");
    desk.press("ctrl+w");
    desk.focused("Groceries");
    desk.press("ctrl+w");
    wait_until("the app to quit", || desk.owner_of(desk.app.id).is_none());
}

pub fn a_presenter_fills_a_new_monitor_and_goes_with_it(desk: &mut Desk) {
    desk.plug_in(0, Geometry { x: 0, y: 0, width: 640, height: 900 });
    let list = desk.open("notes://note/3", "Trip to Lisbon — Notes");
    let wall = Geometry { x: 640, y: 0, width: 800, height: 600 };
    desk.plug_in(1, wall);
    let presenter = desk.wait_for_window("Presenter");
    wait_until("the presenter to fill the monitor", || desk.geometry(&presenter) == wall);
    desk.wait_for_focus(&list);
    desk.shoot("presenter");
    desk.unplug(1);
    wait_until("the presenter to close", || desk.titles() == ["Trip to Lisbon — Notes"]);
}
