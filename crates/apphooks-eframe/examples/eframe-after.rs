//! The eframe app of `docs/guides/attach.md`.

use eframe::egui;

struct Viewer {
    address: String,
    links: apphooks::Subscription<apphooks::Target>,
}

impl eframe::App for Viewer {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.links.try_iter().for_each(|link| self.address = link.to_url().into());
        egui::CentralPanel::default().show(ui, |ui| ui.text_edit_singleline(&mut self.address));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let runner = apphooks::App::builder("org.example.Viewer").scheme("viewer").launch()?;
    let viewer = Viewer { address: String::new(), links: runner.app().hooks().open().subscribe() };
    let options = eframe::NativeOptions::default();
    apphooks_eframe::run_native(runner, "Viewer", options, Box::new(|_| Ok(Box::new(viewer))))?;
    Ok(())
}
