use std::sync::Arc;

use apphooks::{App, BoxError, Hooks, Scene, SceneRole};
use apphooks_egui::{
    Navigator, Screens, View, ViewSetup,
    egui::{self, Key, TextEdit, Ui},
};
use notes_model::{Notebook, Passcode, settings::Preferences};

use crate::{look, pages, settings};

/// Any window of Notes.
pub(crate) struct Window {
    scene: Scene,
    screens: Screens,
    passcode: Arc<Passcode>,
    /// The text in the passcode field.
    typed: String,
    was_wrong: bool,
}

impl Window {
    pub(crate) fn new(setup: &ViewSetup<Self>) -> Result<Self, BoxError> {
        let (app, egui) = (setup.app(), setup.egui().clone());
        let (notebook, passcode) = (app.service::<Notebook>()?, app.service::<Passcode>()?);
        setup.redraw_on(notebook.changed());
        setup.redraw_on(passcode.changed());
        setup.redraw_on(Hooks::scene_event);
        look::apply(&egui, Preferences::of(app));
        setup.on(app.settings().changed(), move |window: &mut Self, _| {
            look::apply(&egui, Preferences::of(window.scene.app()));
        });
        let (scene, screens) = (setup.scene().clone(), crate::screens());
        Ok(Self { scene, screens, passcode, typed: String::new(), was_wrong: false })
    }

    fn ask_for_passcode(&mut self, ui: &mut Ui) {
        let hint =
            if self.was_wrong { "That was not it. Try again." } else { "Enter your passcode." };
        look::notice(ui, "Notes is locked", hint);
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        ui.vertical_centered(|ui| {
            let field = TextEdit::singleline(&mut self.typed).password(true).margin(8);
            let field = ui.add(field.desired_width(160.0).align(egui::Align2::CENTER_CENTER));
            if is_entered {
                self.was_wrong = !self.passcode.unlock(&std::mem::take(&mut self.typed));
            }
            if !field.has_focus() {
                field.request_focus();
            }
        });
    }
}

impl View for Window {
    fn ui(&mut self, ui: &mut Ui) {
        if self.passcode.is_locked() {
            return self.ask_for_passcode(ui);
        }
        match self.scene.kind().role {
            SceneRole::Settings => {
                settings::show(self.scene.app(), &self.passcode, &mut self.typed, ui)
            }
            SceneRole::ExternalDisplay => pages::presenter(ui, &self.scene),
            _ => Navigator::new(&self.scene).show_screens(ui, &self.screens),
        }
    }

    fn cover(&mut self, ui: &mut Ui, _: &App) {
        look::notice(ui, "Notes", "Hidden while you work elsewhere.");
    }
}
