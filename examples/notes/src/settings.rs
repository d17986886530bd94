use apphooks::App;
use apphooks_egui::egui::{Button, Grid, Slider, TextEdit, Ui};
use notes_model::{
    Passcode,
    settings::{Preferences, Theme},
};

use crate::look;

pub(crate) fn show(app: &App, passcode: &Passcode, typed: &mut String, ui: &mut Ui) {
    let before = Preferences::of(app);
    let mut chosen = before;
    look::page(ui, |ui| {
        ui.heading("Settings");
        ui.add_space(8.0);
        Grid::new("settings").spacing([24.0, 18.0]).show(ui, |ui| {
            ui.weak("Theme");
            ui.horizontal(|ui| {
                ui.selectable_value(&mut chosen.theme, Theme::Light, "Light");
                ui.selectable_value(&mut chosen.theme, Theme::Dark, "Dark");
            });
            ui.end_row();

            ui.weak("Text size");
            ui.add(Slider::new(&mut chosen.text_size, 12..=28));
            ui.end_row();

            ui.weak("Privacy");
            ui.checkbox(&mut chosen.hides_when_inactive, "Cover inactive windows");
            ui.end_row();

            ui.weak("Passcode");
            ui.horizontal(|ui| passcode_row(passcode, typed, ui));
            ui.end_row();
        });
    });
    if chosen != before {
        chosen.store(app);
    }
}

fn passcode_row(passcode: &Passcode, typed: &mut String, ui: &mut Ui) {
    if passcode.is_set() {
        if ui.button("Remove").clicked() {
            passcode.set("");
        }
        return;
    }
    ui.add(TextEdit::singleline(typed).password(true).desired_width(120.0).margin(5));
    if ui.add_enabled(!typed.is_empty(), Button::new("Set")).clicked() {
        passcode.set(&std::mem::take(typed));
    }
}
