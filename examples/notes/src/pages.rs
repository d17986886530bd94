use std::sync::Arc;

use apphooks::{
    Scene,
    router::{Navigation, Screen},
};
use apphooks_egui::egui::{
    Align, CursorIcon, FontId, Frame, Label, Layout, Margin, RichText, ScrollArea, Sense, TextEdit,
    TextStyle, Ui,
    text::{CCursor, CCursorRange},
};
use notes_model::{
    Note, NoteId, Notebook, Page, commands, reminders, scenes, settings::Preferences,
};

use crate::look;

pub(crate) struct Pages<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) notebook: &'a Arc<Notebook>,
}

impl Pages<'_> {
    pub(crate) fn show(&self, ui: &mut Ui, screen: &Screen) {
        let with_note = |ui: &mut Ui, id: Option<NoteId>, draw: fn(&Self, &mut Ui, &Note)| match id
            .and_then(|id| self.notebook.get(id))
        {
            Some(note) => draw(self, ui, &note),
            None => look::notice(ui, "No such note", "It may have been deleted."),
        };
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            look::page(ui, |ui| match Page::of(screen) {
                Page::All => self.list(ui, "Notes", |_| true),
                Page::Starred => self.list(ui, "Starred", |note| note.is_starred),
                Page::Note(id) => with_note(ui, Some(id), Self::reader),
                Page::Edit(id) => with_note(ui, Some(id), Self::editor),
                Page::Share(id) => with_note(ui, Some(id), Self::share),
                Page::Remind(id) => with_note(ui, Some(id), Self::reminder),
                Page::Missing => with_note(ui, None, Self::reader),
            });
        });
        screen.ready();
    }

    pub(crate) fn presenter(&self, ui: &mut Ui) {
        let Some(note) = scenes::presented(self.scene.app()).and_then(|id| self.notebook.get(id))
        else {
            return look::notice(ui, "Notes", "Open a note to present it here.");
        };
        let unit = ui.available_width() / 30.0;
        Frame::new().inner_margin(unit * 2.5).show(ui, |ui| {
            ui.label(RichText::new(note.heading()).size(unit * 2.4).color(look::ACCENT));
            ui.add_space(unit);
            ui.label(RichText::new(&note.body).size(unit * 1.2).line_height(Some(unit * 1.8)));
        });
    }

    fn list(&self, ui: &mut Ui, title: &str, is_listed: fn(&Note) -> bool) {
        let notes: Vec<_> = self.notebook.all().into_iter().filter(is_listed).collect();
        ui.heading(title);
        ui.add_space(4.0);
        if notes.is_empty() {
            ui.weak("Nothing here yet.");
        }
        ui.style_mut().interaction.selectable_labels = false;
        for note in notes {
            let card = ui.push_id(note.id, |ui| card(ui, &note)).response.interact(Sense::click());
            if card.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                Page::open_note(self.scene, note.id);
            }
        }
    }

    fn reader(&self, ui: &mut Ui, note: &Note) {
        ui.horizontal_wrapped(|ui| {
            ui.heading(note.heading());
            star(ui, note);
        });
        if let Some(time) = reminders::next(self.scene.app(), note.id) {
            ui.colored_label(look::ACCENT, format!("Reminder on {time}"));
        }
        let size = self.text_size();
        ui.label(RichText::new(&note.body).size(size).line_height(Some(size * 1.5)));
    }

    fn editor(&self, ui: &mut Ui, before: &Note) {
        let mut note = before.clone();
        let plain = |field: TextEdit<'_>, ui: &mut Ui| {
            field.frame(Frame::NONE).desired_width(f32::INFINITY).show(ui)
        };
        let title =
            TextEdit::singleline(&mut note.title).font(TextStyle::Heading).hint_text("Title");
        let title = plain(title, ui);
        let body = TextEdit::multiline(&mut note.body).font(FontId::proportional(self.text_size()));
        let body = plain(body.hint_text("Write something…").desired_rows(10), ui);

        let has_no_focus = ui.memory(|memory| memory.focused().is_none());
        if has_no_focus && self.scene.navigation().modals().is_empty() {
            let (mut field, text) =
                if note.title.is_empty() { (title, &note.title) } else { (body, &note.body) };
            let end = CCursorRange::one(CCursor::new(text.chars().count()));
            field.state.cursor.set_char_range(Some(end));
            field.state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
        if note != *before {
            self.notebook.type_into(self.scene, note);
        }
    }

    fn share(&self, ui: &mut Ui, note: &Note) {
        sheet_title(ui, &format!("Share “{}”", note.heading()));
        ui.weak(
            "This link opens the note from anywhere on this computer, also when Notes is closed.",
        );
        ui.add_space(8.0);
        Frame::new().fill(ui.visuals().panel_fill).corner_radius(8).inner_margin(12).show(
            ui,
            |ui| {
                ui.set_width(ui.available_width());
                ui.monospace(note.url());
            },
        );
        ui.with_layout(Layout::right_to_left(Align::Max), |ui| {
            if ui.button("Done").clicked() {
                self.scene.navigate(Navigation::dismiss);
            }
            if ui.button("Copy Link").clicked() {
                ui.ctx().copy_text(note.url());
                commands::announce_copied(self.scene, note);
            }
        });
    }

    fn reminder(&self, ui: &mut Ui, note: &Note) {
        let app = self.scene.app();
        let next = reminders::next(app, note.id);
        sheet_title(ui, &format!("Remind me of “{}”", note.heading()));
        ui.weak(
            next.as_ref()
                .map_or("There is no reminder yet.".into(), |time| format!("Due on {time}.")),
        );
        ui.add_space(8.0);
        ui.horizontal_wrapped(|ui| {
            for (label, after) in reminders::CHOICES {
                if ui.button(label).clicked() {
                    reminders::remind(app, note, after);
                }
            }
        });
        ui.with_layout(Layout::right_to_left(Align::Max), |ui| {
            if ui.button("Done").clicked() {
                self.scene.navigate(Navigation::dismiss);
            }
            if next.is_some() && ui.button("Remove").clicked() {
                reminders::cancel(app, note.id);
            }
        });
    }

    fn text_size(&self) -> f32 {
        Preferences::of(self.scene.app()).text_size.into()
    }
}

fn sheet_title(ui: &mut Ui, title: &str) {
    ui.add_space(8.0);
    ui.add(Label::new(RichText::new(title).size(21.0)).truncate());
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
