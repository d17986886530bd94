use std::fs;

use rig::{Signal, Toplevel, wait_until};

use crate::Desk;

fn open(desk: &mut Desk, link: &str, title: &str) -> Toplevel {
    desk.session.start_service("xdg-open", &[link]);
    desk.wait_for_toplevel(title, |window| window.has_focus)
}

pub fn on_wayland_a_link_reaches_a_hidden_window_and_its_token_raises_it(desk: &mut Desk) {
    let window = open(desk, "notes://note/1", "Welcome to Notes — Notes");
    assert_eq!(window.app_id, desk.app.id);
    let launch = |token: &str, link: &str| {
        let mut second = desk.command(desk.app.program);
        assert!(second.env("XDG_ACTIVATION_TOKEN", token).arg(link).status().unwrap().success());
    };

    // A window that is not shown gets no frames, and the app must go on without them.
    desk.sway("workspace elsewhere");
    launch("expired", "notes://note/2");
    desk.wait_for_toplevel("Groceries — Notes", |window| !window.is_visible);

    launch(&desk.activation_token(), "notes://note/3");
    let raised = desk.wait_for_toplevel("Trip to Lisbon — Notes", |window| window.has_focus);
    assert_eq!(raised.id, window.id);
}

pub fn on_wayland_windows_come_back_in_their_sizes(desk: &mut Desk) {
    open(desk, "notes://note/2", "Groceries — Notes");
    open(desk, "notes://compose?title=Ideas", "Ideas");
    desk.wait_for_scenes(|all| all.len() == 2 && all.iter().all(|it| it["frame"].is_object()));
    let stop = |signal| {
        desk.end_owner_of(desk.app.id, signal);
        wait_until("the windows to go", || desk.toplevels().is_empty());
    };
    let start = || {
        desk.launch();
        ["Groceries — Notes", "Ideas"]
            .map(|title| desk.wait_for_toplevel(title, |window| window.size[0] == 700).size)
    };
    stop(Signal::KILL);
    // Not by resizing: Sway takes that back if the app has a frame in the old size under way.
    let path = format!("home/.local/state/apphooks/{}/scenes.json", desk.app.id);
    let mut saved = desk.saved(&path);
    for scene in saved["scenes"].as_array_mut().unwrap() {
        scene["frame"]["size"]["width"] = 700.into();
    }
    fs::write(desk.path(path), saved.to_string()).unwrap();

    let sizes = start();
    for _ in 0..2 {
        stop(Signal::TERM);
        assert_eq!(start(), sizes);
    }
}

/// Sway 1.7 cannot take a monitor away again.
pub fn on_wayland_a_presenter_fills_a_new_monitor(desk: &mut Desk) {
    open(desk, "notes://note/3", "Trip to Lisbon — Notes");
    desk.sway("output HEADLESS-2 resolution 800x600; create_output");
    desk.wait_for_toplevel("Presenter", |window| {
        window.output == "HEADLESS-2" && window.size == [800, 600]
    });
}
