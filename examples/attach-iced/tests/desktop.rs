//! The scenarios of every attached app, on real desktops.
#![cfg(target_os = "linux")]

mod application {
    attach_scenarios::all!(env!("CARGO_BIN_EXE_attach-iced"), &[]);
}

mod daemon {
    use attach_scenarios::{Desk, Session};

    const PROGRAM: &str = env!("CARGO_BIN_EXE_attach-iced");

    attach_scenarios::all!(PROGRAM, &["--daemon"]);

    #[test]
    fn a_link_opens_the_window_again() {
        let desk = Desk::new(PROGRAM, &["--daemon", "--stay"], Session::start_display);
        let mut app = desk.start(&[]);
        desk.close(&desk.focused("No link (0)"));
        desk.wait_for_no_window();
        desk.send("again");
        desk.focused("attach-iced://again (1)");
        assert_eq!(app.status(), None);
    }
}
