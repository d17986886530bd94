use apphooks::{App, Command, Keys, SceneKind, ToolbarItem};
use apphooks_dioxus::*;
use dioxus::prelude::*;

use crate::Stage;

const ADD: Command = Command::new("add", "Add").with_keys(Keys::primary('a'));

fn counter() -> Stage {
    const KIND: SceneKind = SceneKind::new("main").toolbar(&[ToolbarItem::Command(ADD)]);
    Stage::launched(
        || App::builder("org.example.Counter").scene(KIND),
        || {
            let count = use_signal(|| 0);
            let mut undoable = use_undo(count);
            use_command(ADD, move || undoable.set("Adding", count() + 1)).set_enabled(count() < 2);
            let undo = use_command_state(Command::UNDO);
            rsx! { "{count}, {undo().title}" }
        },
    )
}

#[test]
fn a_command_runs_until_it_is_disabled() {
    let mut stage = counter();
    assert!(!stage.html(0).contains("disabled"));
    for _ in 0..3 {
        stage.act(|device| device.press(Keys::primary('a')));
    }
    stage.expect(0, "2, Undo Adding");
    stage.expect(0, "disabled");
}

#[test]
fn a_change_of_a_signal_is_undone_and_redone() {
    let mut stage = counter();
    stage.act(|device| device.front_scene().perform(ADD));
    stage.act(|device| device.front_scene().perform(Command::UNDO));
    stage.expect(0, "0, Undo<");
    stage.act(|device| device.front_scene().perform(Command::REDO));
    stage.expect(0, "1, Undo Adding");
}
