//! The tray, and the start at login.

use apphooks::{
    AfterLastWindow, AppBuilder, AtLogin, Capabilities, Command, FormFactor, Handler, Hooks,
    LaunchReason, LoginError, Phase, Scene, Simulator, TrayIcon,
};
use futures_lite::future::block_on;

use crate::{notes, seconds};

const SHOW: Command = Command::new("show", "Show");

fn icon() -> TrayIcon {
    TrayIcon::from_rgba([255; 16]).unwrap().with_menu(&[&[SHOW], &[], &[Command::QUIT]])
}

fn chat() -> AppBuilder {
    notes().after_last_window(AfterLastWindow::HideToTray).on(
        Hooks::did_finish_launching,
        |app, _| {
            app.handle(Handler::new(SHOW, Scene::show)).detach();
            app.tray().show(icon());
        },
    )
}

fn hidden() -> Simulator {
    let mut device = Simulator::new(chat);
    device.launch();
    device.front_scene().request_close();
    device.advance(seconds(60));
    assert!(device.is_running() && device.windows().is_empty());
    device
}

#[test]
fn a_click_or_a_command_brings_the_same_scene_back() {
    let ways: [fn(&mut Simulator); 2] =
        [Simulator::click_tray, |it| assert!(it.choose_in_tray(SHOW))];
    for bring_back in ways {
        let mut device = hidden();
        let before = device.app().scenes().list();
        bring_back(&mut device);
        assert_eq!(device.windows(), before);
    }
}

#[test]
fn the_menu_quits_an_app_without_a_window() {
    let mut device = hidden();
    device.choose_in_tray(Command::QUIT);
    assert!(!device.is_running());
    assert_eq!(device.tray_tooltip(), None);
}

#[test]
fn without_a_tray_closing_the_window_quits() {
    let mut device = Simulator::new(chat);
    device.set_has_tray(false);
    let capabilities = device.launch().capabilities();
    assert!(!block_on(capabilities).unwrap().contains(Capabilities::RESIDENT));
    device.front_scene().request_close();
    device.settle();
    assert!(!device.is_running());
}

#[test]
fn a_panel_that_restarts_shows_no_window_and_one_that_stays_away_does() {
    let mut device = hidden();
    device.set_has_tray(false);
    device.advance(seconds(9));
    device.set_has_tray(true);
    device.advance(seconds(60));
    assert!(device.windows().is_empty());

    device.set_has_tray(false);
    device.advance(seconds(10));
    assert_eq!(device.windows().len(), 1);
}

#[test]
fn an_attached_window_comes_back_when_the_app_takes_its_icon_away() {
    let mut device = Simulator::new(chat);
    device.launch();
    let main = device.attach("main");
    main.request_close();
    device.advance(seconds(60));
    assert_eq!(main.phase(), Phase::Background);
    device.app().tray().hide();
    device.advance(seconds(10));
    assert_eq!(main.phase(), Phase::Active);
}

#[test]
fn a_start_in_the_background_opens_no_window_for_want_of_a_tray() {
    let mut device = Simulator::new(chat);
    device.set_has_tray(false);
    let mut events = device.launch_in_background().hooks().scene_event().subscribe();
    device.advance(seconds(60));
    assert!(!device.is_running() && events.try_recv().is_err());
}

#[test]
fn a_login_starts_the_app_as_it_has_asked() {
    for (how, has_tray, windows) in
        [(AtLogin::Visible, true, 1), (AtLogin::Hidden, true, 0), (AtLogin::Hidden, false, 1)]
    {
        let mut device = Simulator::new(chat);
        device.set_has_tray(has_tray);
        device.launch().start_at_login().enable(how);
        device.log_in();
        device.advance(seconds(60));
        assert_eq!(device.app().launch_info().reason(), LaunchReason::Login);
        assert_eq!(device.windows().len(), windows, "{how:?}, tray: {has_tray}");
    }
}

#[test]
fn the_start_at_login_can_be_asked_and_undone() {
    let mut device = Simulator::new(notes);
    let app = device.launch();
    let login = app.start_at_login();
    login.enable(AtLogin::Visible);
    assert_eq!(block_on(login.is_enabled()), Ok(true));
    login.disable();
    assert_eq!(block_on(login.is_enabled()), Ok(false));
    device.log_in();
    assert!(!device.is_running());
}

#[test]
fn a_phone_has_neither() {
    let mut device = Simulator::new(chat).with_form_factor(FormFactor::Phone);
    let enabled = device.launch().start_at_login().enable(AtLogin::Hidden);
    assert_eq!(block_on(enabled), Err(LoginError::Unsupported));
    assert_eq!(device.tray_tooltip(), None);
}

#[test]
fn an_icon_is_a_square_and_its_tooltip_one_short_line() {
    for length in [0, 3, 8, 513 * 513 * 4] {
        let error = TrayIcon::from_rgba(vec![0; length]).unwrap_err();
        assert!(error.to_string().starts_with(&format!("{length} bytes are not a square")));
    }
    let mut device = Simulator::new(notes);
    device.launch().tray().show(icon());
    assert_eq!(device.tray_tooltip().unwrap(), "Notes");
    device.app().tray().show(icon().with_tooltip(&format!("a\n{}", "🔔".repeat(100))));
    assert_eq!(device.tray_tooltip().unwrap(), format!("a {}", "🔔".repeat(62)));
}

#[test]
fn a_toolkit_that_must_start_at_a_hidden_login_has_its_window_hidden() {
    let mut device = Simulator::new(chat);
    device.launch().start_at_login().enable(AtLogin::Hidden);
    device.log_in();
    let main = device.attach("main");
    assert_eq!(main.phase(), Phase::Background);
    device.click_tray();
    assert_eq!(main.phase(), Phase::Active);
}
