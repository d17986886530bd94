use rig::{Signal, wait_until};

use crate::Desk;

const EMPTY: &str = "No link (0)";

pub fn a_link_starts_the_app(desk: &mut Desk) {
    let mut app = desk.start(&[&desk.link("cold")]);
    desk.focused(&desk.title("cold", 1));
    desk.screenshot(desk.name());
    app.signal(Signal::TERM);
    assert!(app.wait().success());

    // The system's own way, which passes none of the test's flags.
    desk.run(desk.program, &["--install"]);
    let link = desk.link("installed");
    desk.session.start_service("xdg-open", &[&link]);
    desk.focused(&desk.title("installed", 1));
}

pub fn a_link_raises_a_minimised_window(desk: &mut Desk) {
    let _app = desk.start(&[]);
    let window = desk.focused(EMPTY);
    desk.minimise(&window);
    desk.send("warm");
    assert_eq!(desk.focused(&desk.title("warm", 1)).id, window.id);
}

pub fn a_click_on_a_notification_arrives_and_raises_the_window(desk: &mut Desk) {
    desk.session.start_dunst();
    let _app = desk.start(&[&desk.link("notify")]);
    let window = desk.focused(&desk.title("notify", 1));
    desk.wait_for_notifications(1);
    desk.minimise(&window);
    desk.click_notification();
    desk.focused("Clicked hello (1)");
}

pub fn a_quit_can_be_vetoed(desk: &mut Desk) {
    let mut app = desk.start(&[&desk.link("unsaved")]);
    desk.close(&desk.focused(&desk.title("unsaved", 1)));
    desk.focused("Save first (1)");
    desk.send("saved");
    desk.close(&desk.focused(&desk.title("saved", 2)));
    assert!(app.wait().success());

    // Both links are on record as done.
    let _app = desk.start(&[&desk.link("next")]);
    desk.focused(&desk.title("next", 1));
}

pub fn the_window_comes_back_where_it_was_after_a_kill(desk: &mut Desk) {
    let mut app = desk.start(&[]);
    let window = desk.focused(EMPTY);
    desk.run("wmctrl", &["-i", "-r", &window.id, "-e", "0,130,90,520,340"]);
    desk.wait_for_frame(|it| it["size"]["width"] == 520.0 && it["offset"][0] == 130.0);
    let before = desk.geometry(&window);

    for _ in 0..2 {
        desk.kill(app);
        app = desk.start(&[]);
        let window = desk.focused(EMPTY);
        wait_until("the old geometry", || desk.geometry(&window) == before);
        // The app answers after the window's first reports, which must not move it next time.
        desk.run(desk.program, &[]);
    }
}

/// Openbox moves the window's frame to animate its return, and only the last place counts.
pub fn a_window_keeps_its_place_through_being_minimised(desk: &mut Desk) {
    let _app = desk.start(&[]);
    let window = desk.focused(EMPTY);
    desk.wait_for_frame(|it| it["offset"].is_array());
    desk.minimise(&window);
    // A new place, so that the frame that is saved already does not pass.
    desk.run("wmctrl", &["-i", "-r", &window.id, "-e", "0,130,90,-1,-1"]);
    desk.run("wmctrl", &["-i", "-a", &window.id]);
    desk.wait_for_frame(|it| it["offset"][0] == 130.0 && it["offset"][1] == 90.0);
}

pub fn a_maximised_window_comes_back_maximised(desk: &mut Desk) {
    let change = |window: &str, how: &str| {
        desk.run(
            "wmctrl",
            &["-i", "-r", window, "-b", &format!("{how},maximized_vert,maximized_horz")],
        );
    };
    let app = desk.start(&[]);
    let window = desk.focused(EMPTY);
    desk.wait_for_frame(|frame| frame["maximized"] == false);
    let normal = desk.geometry(&window);
    change(&window.id, "add");
    desk.wait_for_frame(|frame| frame["maximized"] == true);
    desk.kill(app);

    let _app = desk.start(&[]);
    let window = desk.focused(EMPTY);
    wait_until("the window to be maximised", || desk.geometry(&window).width == 1440);
    change(&window.id, "remove");
    wait_until("its old size", || desk.geometry(&window).width == normal.width);
}

pub fn links_wait_through_a_kill(desk: &mut Desk) {
    let locked = desk.start(&[&desk.link("first"), "--locked"]);
    desk.focused(EMPTY);
    desk.send("second");
    desk.kill(locked);

    let mut app = desk.start(&[]);
    desk.focused(&desk.title("second", 2));
    app.signal(Signal::TERM);
    assert!(app.wait().success());
    let _app = desk.start(&[&desk.link("third")]);
    desk.focused(&desk.title("third", 1));
}

pub fn the_window_hides_to_the_tray(desk: &mut Desk) {
    let _panel = desk.start_panel();
    let mut app = desk.start(&["--tray"]);
    let window = desk.focused(EMPTY);
    desk.wait_for_tray_icon("E63C28");
    let hide = || {
        desk.close(&window);
        wait_until("the window to hide", || desk.windows().iter().all(|it| it.id != window.id));
    };
    desk.run("wmctrl", &["-i", "-r", &window.id, "-e", "0,130,90,520,340"]);
    desk.wait_for_frame(|it| it["size"]["width"] == 520.0 && it["offset"][0] == 130.0);
    let before = desk.geometry(&window);
    hide();
    desk.click_tray_icon();
    assert_eq!(desk.focused(EMPTY), window);
    wait_until("its old place", || desk.geometry(&window) == before);

    hide();
    desk.send("hidden");
    desk.focused(&desk.title("hidden", 1));

    // The app answers the quit question although it has no window.
    hide();
    desk.open_tray_menu();
    desk.choose_in_tray_menu(1);
    assert!(app.wait().success());
}

pub fn on_wayland_links_arrive_and_a_token_raises_the_window(desk: &mut Desk) {
    let mut app = desk.start(&[&desk.link("cold")]);
    let window = desk.wait_for_toplevel(&desk.title("cold", 1), |window| window.has_focus);

    // A window that is not shown gets no frames, and the app must go on without them.
    desk.sway("workspace elsewhere");
    desk.send_with_token("unseen", "expired");
    desk.wait_for_toplevel(&desk.title("unseen", 2), |window| !window.is_visible);

    desk.send_with_token("raised", &desk.activation_token());
    let raised = desk.wait_for_toplevel(&desk.title("raised", 3), |window| window.has_focus);
    assert_eq!(raised.id, window.id);

    desk.sway("kill");
    assert!(app.wait().success());
}
