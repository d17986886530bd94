//! The screens that open in a sheet.

use apphooks::{Scene, router::Navigation};
use apphooks_egui::{
    ScreenContext, Screens,
    egui::{Frame, Key, TextEdit, Ui},
};
use notes_model::{Note, NoteId, commands, reminders, routes};

use crate::{look, pages::with_note};

pub(crate) fn screens() -> Screens {
    let sheet = |draw| {
        move |ui: &mut Ui, screen: ScreenContext<'_, NoteId>| {
            look::page(ui, |ui| with_note(ui, screen, draw))
        }
    };
    Screens::new()
        .route(routes::SHARE, sheet(share))
        .route(routes::SHARE_EDITED, sheet(share))
        .route(routes::REMINDER, sheet(reminder))
        .route(routes::RENAME, sheet(rename))
}

fn share(ui: &mut Ui, scene: &Scene, note: &Note) {
    ui.weak("This link opens the note from anywhere on this computer, also when Notes is closed.");
    Frame::new().fill(ui.visuals().panel_fill).corner_radius(8).inner_margin(12).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.monospace(note.url());
    });
    actions(ui, |ui| {
        if ui.button("Copy Link").clicked() {
            ui.ctx().copy_text(note.url());
            commands::announce_copied(scene, note);
        }
        done(ui, scene);
    });
}

fn reminder(ui: &mut Ui, scene: &Scene, note: &Note) {
    let (app, next) = (scene.app(), reminders::next(scene.app(), note.id));
    ui.weak(
        next.as_ref().map_or("There is no reminder yet.".into(), |time| format!("Due on {time}.")),
    );
    ui.horizontal_wrapped(|ui| {
        for (label, after) in reminders::CHOICES {
            if ui.button(label).clicked() {
                reminders::remind(app, note, after);
            }
        }
    });
    actions(ui, |ui| {
        done(ui, scene);
        if next.is_some() && ui.button("Remove").clicked() {
            reminders::cancel(app, note.id);
        }
    });
}

fn rename(ui: &mut Ui, scene: &Scene, note: &Note) {
    let id = ui.make_persistent_id("title");
    let mut title: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let field = TextEdit::singleline(&mut title).hint_text(note.heading()).margin(6);
    let field = ui.add(field.desired_width(f32::INFINITY));
    ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Title"));
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    actions(ui, |ui| {
        if ui.button("Rename").clicked() || is_entered {
            commands::finish_renaming(scene, note, Some(&title));
        }
        if ui.button("Cancel").clicked() {
            commands::finish_renaming(scene, note, None);
        }
    });
    ui.data_mut(|data| data.insert_temp(id, title));
}

fn actions(ui: &mut Ui, buttons: impl FnOnce(&mut Ui)) {
    ui.add_space(8.0);
    ui.horizontal(buttons);
}

fn done(ui: &mut Ui, scene: &Scene) {
    if ui.button("Done").clicked() {
        scene.navigate(Navigation::dismiss);
    }
}
