use apphooks::{Command, Handler, Keys, Menu, Scene, SceneKind, Simulator};

use crate::{Log, NOTHING, kinds, notes, windowed};

const SAVE: Command = Command::new("save", "Save").with_keys(Keys::primary('s'));

fn logging(log: &Log, entry: &'static str) -> Handler {
    let log = log.clone();
    Handler::new(SAVE, move |_| log.push(entry))
}

fn record(scene: &Scene, log: &Log, name: &'static str) {
    let (undone, redone) = (log.clone(), log.clone());
    scene.undo_stack().record(
        name,
        move || undone.push(format!("undo {name}")),
        move || redone.push(format!("redo {name}")),
    );
}

#[test]
fn a_command_goes_to_the_screen_then_the_scene_then_the_app() {
    let (mut device, log) = (Simulator::new(windowed), Log::default());
    let app = device.open("notes://note/1");
    let scene = device.front_scene();
    let _screen = app.handle(logging(&log, "screen").on_screen("note"));
    let in_scene = scene.handle(logging(&log, "scene"));
    let in_app = app.handle(logging(&log, "app"));

    device.press(Keys::primary('s'));
    device.press(Keys::primary('['));
    device.press(Keys::primary('s'));
    drop(in_scene);
    device.press(Keys::primary('s'));
    drop(in_app);
    assert!(!device.press(Keys::primary('s')));
    assert_eq!(log.take(), ["screen", "scene", "app"]);
}

#[test]
fn a_disabled_handler_stops_the_chain() {
    let (mut device, log) = (Simulator::new(windowed), Log::default());
    let _in_app = device.launch().handle(logging(&log, "app"));
    let scene = device.front_scene();
    let _in_scene = scene.handle(logging(&log, "scene").enabled_when(|_| false));
    assert!(!scene.is_enabled(SAVE) && !scene.perform(SAVE));
    device.settle();
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn one_press_is_one_undo_and_no_view_sees_it_even_with_nothing_to_undo() {
    const EDIT: &[Menu] = &[Menu::new("Edit", &[&[Command::UNDO, Command::REDO]])];
    let mut device = Simulator::new(|| notes().scene(SceneKind::<()>::new("main").menus(EDIT)));
    device.launch();
    assert!(device.press(Keys::primary('z')));

    let (scene, log) = (device.front_scene(), Log::default());
    record(&scene, &log, "A");
    record(&scene, &log, "B");
    assert!(device.press(Keys::primary('z')));
    assert_eq!(log.take(), ["undo B"]);
}

#[test]
fn a_group_is_undone_backwards_and_redone_forwards_under_its_name() {
    let (mut device, log) = (Simulator::new(windowed), Log::default());
    device.launch();
    let scene = device.front_scene();
    let typing = scene.undo_stack().group("Typing");
    record(&scene, &log, "A");
    record(&scene, &log, "B");
    drop(typing);
    assert_eq!(scene.command_title(Command::UNDO), "Undo Typing");

    device.press(Keys::primary('z'));
    assert_eq!(scene.command_title(Command::REDO), "Redo Typing");
    device.press(Keys::primary('z').with_shift());
    assert_eq!(log.take(), ["undo B", "undo A", "redo A", "redo B"]);
}

#[test]
fn each_scene_has_its_own_undo_and_a_new_change_ends_redo() {
    let (mut device, log) = (Simulator::new(windowed), Log::default());
    device.launch();
    let list = device.front_scene();
    record(&list, &log, "A");
    device.open("notes://edit/1");
    assert!(!device.front_scene().is_enabled(Command::UNDO));

    assert!(list.undo_stack().undo() && list.is_enabled(Command::REDO));
    record(&list, &log, "B");
    assert!(!list.is_enabled(Command::REDO));
}

#[test]
fn close_and_quit_are_built_in() {
    let mut device = Simulator::new(windowed);
    device.launch();
    device.open("notes://edit/1");
    device.press(Keys::primary('w'));
    assert_eq!(kinds(&device), ["list"]);
    device.press(Keys::primary('q'));
    assert!(!device.is_running());
}

#[test]
fn the_keys_of_a_disabled_command_do_not_reach_a_built_in_one() {
    const CLOSE_TAB: Command = Command::new("close tab", "Close Tab").with_keys(Keys::primary('w'));
    let mut device = Simulator::new(windowed);
    let _disabled = device.launch().handle(Handler::new(CLOSE_TAB, |_| {}).enabled_when(|_| false));
    device.press(Keys::primary('w'));
    assert_eq!(kinds(&device), ["list"]);
}
