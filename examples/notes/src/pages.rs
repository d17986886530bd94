//! The screens that fill a window.

use apphooks::Scene;
use apphooks_egui::{
    ScreenContext, Screens,
    egui::{
        CursorIcon, FontId, Frame, Label, Margin, RichText, ScrollArea, Sense, TextEdit, TextStyle,
        Ui,
        text::{CCursor, CCursorRange},
    },
};
use notes_model::{Note, NoteId, Notebook, reminders, routes, scenes, settings::Preferences};

use crate::look;

pub(crate) fn screens() -> Screens {
    Screens::new()
        .route(routes::ALL, |ui, all| scrolled(ui, |ui| list(ui, all.scene, "Notes", |_| true)))
        .route(routes::STARRED, |ui, starred| {
            scrolled(ui, |ui| list(ui, starred.scene, "Starred", |note| note.is_starred));
        })
        .route(routes::NOTE, |ui, screen| scrolled(ui, |ui| with_note(ui, screen, reader)))
        .route(routes::EDIT, |ui, screen| scrolled(ui, |ui| with_note(ui, screen, editor)))
        .fallback(|ui, _| missing(ui))
}

/// Calls `draw` with the screen's note, or shows a notice if the note has been deleted.
pub(crate) fn with_note(
    ui: &mut Ui,
    screen: ScreenContext<'_, NoteId>,
    draw: fn(&mut Ui, &Scene, &Note),
) {
    match note(screen.scene, screen.params) {
        Some(note) => draw(ui, screen.scene, &note),
        None => missing(ui),
    }
}

pub(crate) fn presenter(ui: &mut Ui, scene: &Scene) {
    let Some(note) = scenes::presented(scene.app()).and_then(|id| note(scene, id)) else {
        return look::notice(ui, "Notes", "Open a note to present it here.");
    };
    let unit = ui.available_width() / 30.0;
    Frame::new().inner_margin(unit * 2.5).show(ui, |ui| {
        ui.label(RichText::new(note.heading()).size(unit * 2.4).color(look::ACCENT));
        ui.add_space(unit);
        ui.label(RichText::new(&note.body).size(unit * 1.2).line_height(Some(unit * 1.8)));
    });
}

fn note(scene: &Scene, id: NoteId) -> Option<Note> {
    scene.service::<Notebook>().ok()?.get(id)
}

fn missing(ui: &mut Ui) {
    look::notice(ui, "No such note", "It may have been deleted.");
}

fn scrolled(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| look::page(ui, content));
}

fn list(ui: &mut Ui, scene: &Scene, title: &str, is_listed: fn(&Note) -> bool) {
    let mut notes = scene.service::<Notebook>().map(|notebook| notebook.all()).unwrap_or_default();
    notes.retain(is_listed);
    ui.heading(title);
    ui.add_space(4.0);
    if notes.is_empty() {
        ui.weak("Nothing here yet.");
    }
    ui.style_mut().interaction.selectable_labels = false;
    for note in notes {
        let card = ui.push_id(note.id, |ui| card(ui, &note)).response.interact(Sense::click());
        if card.on_hover_cursor(CursorIcon::PointingHand).clicked() {
            scene.open(routes::NOTE.link(note.id));
        }
    }
}

fn reader(ui: &mut Ui, scene: &Scene, note: &Note) {
    ui.horizontal_wrapped(|ui| {
        ui.heading(note.heading());
        star(ui, note);
    });
    if let Some(time) = reminders::next(scene.app(), note.id) {
        ui.colored_label(look::ACCENT, format!("Reminder on {time}"));
    }
    let size = text_size(scene);
    ui.label(RichText::new(&note.body).size(size).line_height(Some(size * 1.5)));
}

fn editor(ui: &mut Ui, scene: &Scene, before: &Note) {
    let mut note = before.clone();
    let plain = |field: TextEdit<'_>, ui: &mut Ui| {
        field.frame(Frame::NONE).desired_width(f32::INFINITY).show(ui)
    };
    let title = TextEdit::singleline(&mut note.title).font(TextStyle::Heading).hint_text("Title");
    let title = plain(title, ui);
    let body = TextEdit::multiline(&mut note.body).font(FontId::proportional(text_size(scene)));
    let body = plain(body.hint_text("Write something…").desired_rows(10), ui);

    let has_no_focus = ui.memory(|it| it.focused().is_none() && it.top_modal_layer().is_none());
    if has_no_focus && scene.navigation().modals().is_empty() {
        let (mut field, text) =
            if note.title.is_empty() { (title, &note.title) } else { (body, &note.body) };
        let end = CCursorRange::one(CCursor::new(text.chars().count()));
        field.state.cursor.set_char_range(Some(end));
        field.state.store(ui.ctx(), field.response.id);
        field.response.request_focus();
    }
    if note != *before
        && let Ok(notebook) = scene.service::<Notebook>()
    {
        notebook.type_into(scene, note);
    }
}

fn text_size(scene: &Scene) -> f32 {
    Preferences::of(scene.app()).text_size.into()
}

fn card(ui: &mut Ui, note: &Note) {
    let frame = Frame::new().fill(ui.visuals().window_fill).stroke(ui.visuals().window_stroke);
    frame.corner_radius(10).inner_margin(Margin::symmetric(16, 12)).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.horizontal(|ui| {
            star(ui, note);
            ui.add(Label::new(RichText::new(note.heading()).size(17.0)).truncate());
        });
        ui.add(Label::new(RichText::new(note.preview()).weak().size(14.0)).truncate());
    });
}

fn star(ui: &mut Ui, note: &Note) {
    if note.is_starred {
        ui.colored_label(look::ACCENT, "★");
    }
}
