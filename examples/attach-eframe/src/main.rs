//! An ordinary eframe app, with apphooks attached. `attach-model` lists what it does.
//!
//! With the feature `wgpu`, it renders with wgpu, unless it is started with `--glow`.

use apphooks::{BoxError, NotificationResponse, QuitRequest, Runner, Subscription, Target};
use attach_model::{Viewer, has_flag};
use eframe::egui;

struct Ui {
    viewer: Viewer,
    title: String,
    links: Option<Subscription<Target>>,
    responses: Subscription<NotificationResponse>,
    quit_requests: Subscription<QuitRequest>,
}

impl eframe::App for Ui {
    // Unlike `ui`, this also runs while the window is hidden or minimised.
    fn logic(&mut self, egui: &egui::Context, _: &mut eframe::Frame) {
        let links = self.links.iter_mut().flat_map(Subscription::try_iter);
        links.for_each(|link| self.viewer.open(&link));
        self.responses.try_iter().for_each(|response| self.viewer.respond(&response));
        self.quit_requests.try_iter().for_each(|request| self.viewer.answer(&request));
        if self.title != self.viewer.title() {
            self.title = self.viewer.title();
            egui.send_viewport_cmd(egui::ViewportCommand::Title(self.title.clone()));
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        egui::CentralPanel::default().show(ui, |ui| ui.heading(&self.title));
    }
}

fn main() -> Result<(), BoxError> {
    let runner = attach_model::launch("attach-eframe")?;
    let hooks = runner.app().hooks();
    let ui = Ui {
        viewer: Viewer::new(runner.app()),
        title: String::new(),
        links: (!has_flag("--locked")).then(|| hooks.open().subscribe()),
        responses: hooks.notification_response().subscribe(),
        quit_requests: hooks.quit_requested().subscribe(),
    };
    start(runner, ui)
}

#[cfg(target_family = "wasm")]
fn start(runner: Runner, ui: Ui) -> Result<(), BoxError> {
    use eframe::{
        wasm_bindgen::{JsCast, throw_val},
        web_sys,
    };

    let canvas = web_sys::window().and_then(|it| it.document()?.get_element_by_id("canvas"));
    let canvas = canvas.and_then(|it| it.dyn_into().ok()).ok_or("the page has no canvas")?;
    let creator: eframe::AppCreator<'_> = Box::new(|context| {
        apphooks_eframe::run_web(runner, &context.egui_ctx);
        Ok(Box::new(ui))
    });
    wasm_bindgen_futures::spawn_local(async {
        let options = eframe::WebOptions::default();
        eframe::WebRunner::new()
            .start(canvas, options, creator)
            .await
            .unwrap_or_else(|it| throw_val(it));
    });
    Ok(())
}

#[cfg(not(target_family = "wasm"))]
fn start(runner: Runner, ui: Ui) -> Result<(), BoxError> {
    let mut options = eframe::NativeOptions::default();
    if has_flag("--glow") {
        options.renderer = eframe::Renderer::Glow;
    }
    Ok(apphooks_eframe::run_native(
        runner,
        "attach-eframe",
        options,
        Box::new(|_| Ok(Box::new(ui))),
    )?)
}
