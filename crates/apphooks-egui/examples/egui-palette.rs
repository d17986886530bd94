//! A window without a frame that floats above all others. It starts hidden: launch it again.

use apphooks::{App, BoxError, SceneKind};
use apphooks_egui::{View, egui};

const PALETTE: SceneKind = SceneKind::new("palette")
    .size(320.0, 140.0)
    .fixed_size()
    .undecorated()
    .transparent()
    .always_on_top()
    .starts_hidden();

struct Palette;

impl View for Palette {
    fn ui(&mut self, ui: &mut egui::Ui) {
        egui::Frame::window(ui.style()).show(ui, |ui| ui.heading("Type a command"));
    }
}

fn main() -> Result<(), BoxError> {
    let runner = App::builder("org.example.Palette").scene(PALETTE).launch()?;
    Ok(apphooks_egui::run(runner, |_| Ok(Palette))?)
}
