use rig::Session;

#[test]
fn the_plain_adapter_shows_links_cold_and_warm_and_quits() {
    let mut session = Session::new();
    session.start_display();
    let mut app = session.spawn(rig::example("winit"), &["plain://cold"]);
    session.wait_for_window("plain://cold");
    session.run(rig::example("winit"), &["plain://warm"]);
    let window = session.wait_for_window("plain://warm");
    assert_eq!(session.windows().len(), 1);
    session.run("wmctrl", &["-i", "-c", &window.id]);
    assert!(app.wait().success());
}

#[test]
fn a_window_has_the_options_of_its_kind() {
    rig::check_palette("egui-palette");
}
