//! What the `palette` example of each adapter must show.

use crate::{Session, example, wait_until};

/// Checks that the example starts hidden, and that its window has each option of its kind.
pub fn check_palette(name: &str) {
    let mut session = Session::new();
    session.start_display();
    let _bus = session.start_session_bus();
    let _app = session.spawn(example(name), &[]);
    wait_until("the app", || session.owner_of("org.example.Palette").is_some());
    // The app answers this only once it has launched.
    session.run(example(name), &["--apphooks-service"]);
    assert_eq!(session.windows(), []);

    session.run(example(name), &[]);
    let window = session.wait_for_window("Palette");
    let wanted = [
        "_NET_FRAME_EXTENTS(CARDINAL) = 0, 0, 0, 0",
        "_NET_WM_STATE_ABOVE",
        "minimum size: 320 by 140",
        "maximum size: 320 by 140",
    ];
    for property in wanted {
        wait_until(property, || session.run("xprop", &["-id", &window.id]).contains(property));
    }
    // Without a compositor, what is transparent shows only in the window's own pixels.
    let corner = ["-window", &window.id, "-crop", "1x1+318+138", "-depth", "8", "txt:-"];
    assert!(session.run("xwininfo", &["-id", &window.id]).contains("Depth: 32"));
    wait_until("an empty corner", || session.run("import", &corner).contains("#000000"));
    session.screenshot(name);
}
