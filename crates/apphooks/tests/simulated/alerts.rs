use apphooks::{
    AfterLastWindow, Alert, AlertError, Command, FormFactor, Handler, KeyCode, Keys, Menu,
    QuitReason, SceneKind, Simulator,
};

use crate::{EDITOR, logged, notes, seconds, windowed};

fn choice(title: &str) -> Alert<u8> {
    Alert::new(title)
        .with_destructive_button("One", 1)
        .with_button("Two", 2)
        .with_cancel_button("No")
}

fn title(device: &mut Simulator) -> Option<String> {
    device.alert().map(|alert| alert.title)
}

#[test]
fn alerts_are_shown_in_turn_and_each_gets_its_own_answer() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let scene = device.front_scene();
    let mut replies = ["a", "b", "c"].map(|name| scene.show_alert(choice(name)));
    for (name, button) in [("a", "Two"), ("b", "No"), ("c", "One")] {
        let shown = device.alert().unwrap();
        assert_eq!(
            (&*shown.title, shown.default_button(), shown.escape_button()),
            (name, Some(1), Some(2))
        );
        device.answer_alert(button);
        // A second click of a double click does not answer the next one.
        scene.answer_alert(shown.id, 0);
    }
    let answers = replies.each_mut().map(|reply| reply.try_take().unwrap());
    assert_eq!(answers, [Ok(2), Err(AlertError::Cancelled), Ok(1)]);
    assert_eq!(device.alert(), None);
}

#[test]
fn escape_presses_only_a_harmless_button_and_no_alert_lacks_one_to_press() {
    let mut device = Simulator::new(notes);
    device.launch();
    let alerts = [
        (Alert::notice("a"), Some(0)),
        (Alert::confirmation("a", "Go"), Some(1)),
        (Alert::new("a"), Some(0)),
        (Alert::new("a").with_destructive_button("Erase", ()), None),
        (Alert::new("a").with_button("Left", ()).with_button("Right", ()), None),
    ];
    for (alert, escape) in alerts {
        device.front_scene().show_alert(alert);
        let shown = device.alert().unwrap();
        assert_eq!(shown.escape_button(), escape, "{shown:?}");
        device.answer_alert(&shown.buttons[0].title);
    }
}

#[test]
fn an_alert_blocks_the_commands_of_its_own_scene_except_quit() {
    const SEND: Command = Command::new("send", "Send").with_keys(Keys::new(KeyCode::Enter));
    const MAIN: SceneKind = SceneKind::new("main").menus(&[Menu::new("Mail", &[&[SEND]])]);
    let mut device = Simulator::new(|| notes().scene(MAIN));
    let app = device.launch();
    app.handle(Handler::new(SEND, |scene| scene.set_title("sent"))).detach();
    let other = device.front_scene();
    let scene = app.scenes().open_new(MAIN, ()).unwrap();
    let mut reply = scene.show_alert(choice("a"));
    device.settle();

    assert!(!device.press(Keys::new(KeyCode::Enter)), "the alert needs this key");
    scene.request_close();
    device.settle();
    assert_eq!((device.windows().len(), &*scene.title()), (2, "Notes"));
    assert!(other.is_enabled(SEND));

    scene.perform(Command::QUIT);
    device.settle();
    assert!(!device.is_running(), "an alert does not hold off the exit");
    assert!(matches!(reply.try_take(), Some(Err(AlertError::Exited(_)))));
    assert!(matches!(
        app.scenes().show_alert(choice("b")).try_take(),
        Some(Err(AlertError::Exited(_)))
    ));
}

#[test]
fn an_alert_waits_for_a_window_and_a_module_can_await_it() {
    let (mut device, log) = logged(|log| {
        let log = log.clone();
        notes().after_last_window(AfterLastWindow::KeepRunning).module(
            move |setup: &mut apphooks::Setup| {
                let reply = setup.app().scenes().show_alert(choice("migrate"));
                setup.on_start(async move {
                    log.push(reply.await?.to_string());
                    Ok(())
                });
                Ok(())
            },
        )
    });
    let app = device.launch_in_background();
    device.advance(seconds(1));
    assert_eq!(title(&mut device), None);
    device.launch();
    device.answer_alert("Two");
    assert_eq!(log.take(), ["2"]);

    let scene = device.front_scene();
    scene.close();
    device.settle();
    scene.show_alert(choice("own"));
    app.scenes().show_alert(choice("any"));
    device.launch();
    assert_eq!(title(&mut device).unwrap(), "own");
    device.answer_alert("No");
    assert_eq!(title(&mut device).unwrap(), "any");
}

#[test]
fn closing_a_scene_or_withdrawing_ends_its_alerts() {
    let mut device = Simulator::new(windowed);
    let editor = device.launch().scenes().open(EDITOR, 1).unwrap();
    let mut first = editor.show_alert(choice("a"));
    editor.withdraw_alerts();
    let mut second = editor.show_alert(choice("b"));
    device.settle();
    editor.close();
    device.settle();
    let mut late = editor.show_alert(choice("c"));
    for reply in [&mut first, &mut second, &mut late] {
        assert_eq!(reply.try_take(), Some(Err(AlertError::Withdrawn)));
    }
}

#[test]
fn the_sixty_fifth_alert_is_refused_and_none_comes_back_after_a_quit() {
    let mut device = Simulator::new(notes);
    device.launch();
    let mut replies = Vec::from_iter((0..65).map(|_| device.front_scene().show_alert(choice("a"))));
    assert_eq!([63, 64].map(|last| replies[last].try_take()), [None, Some(Err(AlertError::Full))]);
    device.quit(QuitReason::User);
    device.launch();
    assert_eq!(device.alert(), None);
}

#[test]
fn an_app_without_a_ui_says_so() {
    let mut device = Simulator::new(notes).with_form_factor(FormFactor::Headless);
    let mut reply = device.launch().scenes().show_alert(choice("a"));
    device.settle();
    assert_eq!(reply.try_take(), Some(Err(AlertError::NoUi)));
}
