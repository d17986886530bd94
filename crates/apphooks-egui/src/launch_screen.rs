//! What a window shows until the modules have started.

use std::time::Duration;

use apphooks::{App, BoxError, Hooks, StartupProgress, adapter::LaunchScreen};
use egui::{CentralPanel, ProgressBar, ScrollArea, Ui};

use crate::{View, ViewSetup};

/// A launch that is quicker than this shows an empty window, and not a flash of progress.
const DELAY: Duration = Duration::from_millis(200);

pub(crate) fn is_shown(app: &App) -> bool {
    app.hooks().launch_screen().current().flatten().is_some()
}

pub(crate) struct LaunchView(App);

impl LaunchView {
    #[expect(clippy::unnecessary_wraps, reason = "the signature of a view's constructor")]
    pub(crate) fn new(setup: &ViewSetup<Self>) -> Result<Self, BoxError> {
        setup.redraw_on(Hooks::launch_screen);
        Ok(Self(setup.app().clone()))
    }

    fn progress(&self, progress: StartupProgress, ui: &mut Ui) {
        let StartupProgress { finished, total, .. } = progress;
        let count = |modules: usize| f32::from(u16::try_from(modules).unwrap_or(u16::MAX));
        ui.heading(self.0.manifest().name());
        ui.add_space(8.0);
        let bar = ProgressBar::new(count(finished) / count(total.max(1)));
        ui.add(bar.desired_width(220.0).desired_height(6.0));
        ui.add_space(4.0);
        ui.weak(format!("Starting… {finished} of {total}"));
    }

    fn failure(&self, message: &str, ui: &mut Ui) {
        ui.heading(format!("{} could not start", self.0.manifest().name()));
        ui.add_space(8.0);
        ui.label(message);
        ui.add_space(12.0);
        let restart = ui.button("Restart");
        if ui.memory(egui::Memory::focused).is_none() {
            restart.request_focus();
        }
        if restart.clicked() {
            self.0.restart();
        }
    }
}

impl View for LaunchView {
    fn ui(&mut self, ui: &mut Ui) {
        let Some(screen) = self.0.hooks().launch_screen().current().flatten() else { return };
        let delay = DELAY.saturating_sub(Duration::from_secs_f64(ui.input(|input| input.time)));
        let frame = egui::Frame::central_panel(ui.style()).inner_margin(24);
        CentralPanel::default().frame(frame).show(ui, |ui| {
            let above = ui.available_height() * 0.3;
            ScrollArea::vertical().show(ui, |ui| {
                ui.add_space(above);
                ui.vertical_centered(|ui| match screen {
                    LaunchScreen::Starting(_) if !delay.is_zero() => {
                        ui.ctx().request_repaint_after(delay);
                    }
                    LaunchScreen::Starting(progress) => self.progress(progress, ui),
                    LaunchScreen::Failed(message) => self.failure(&message, ui),
                });
            });
        });
    }
}
