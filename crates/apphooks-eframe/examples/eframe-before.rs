//! The eframe app of `docs/guides/attach.md`.

use eframe::egui;

struct Viewer {
    address: String,
}

impl eframe::App for Viewer {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        egui::CentralPanel::default().show(ui, |ui| ui.text_edit_singleline(&mut self.address));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let viewer = Viewer { address: String::new() };
    let options = eframe::NativeOptions::default();
    eframe::run_native("Viewer", options, Box::new(|_| Ok(Box::new(viewer))))?;
    Ok(())
}
