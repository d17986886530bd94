//! One window: its input, its frames and its view.

use std::{
    mem,
    time::{Duration, Instant},
};

use apphooks::{Runner, Scene};
use apphooks_window::winit::{Desktop, WindowState};
use egui::{ViewportEvent, ViewportId, ViewportInfo};
use egui_winit::{ActionRequested, accesskit_winit};
use winit::{
    event::WindowEvent,
    event_loop::{ActiveEventLoop, EventLoopProxy},
};

use crate::{Error, alert, bars, canvas::Canvas, keys, overlay, shell::Signal, view::Mounted};

pub(crate) struct Window {
    pub(crate) scene: Scene,
    title: String,
    pub(crate) view: Box<dyn Mounted>,
    /// Whether `view` is still the launch screen.
    pub(crate) is_launching: bool,
    /// Declared before `canvas`, because its clipboard must be dropped before the native window.
    input: egui_winit::State,
    canvas: Canvas,
    info: ViewportInfo,
    repaint_at: Option<Instant>,
    state: WindowState,
}

impl Window {
    pub(crate) fn new(
        event_loop: &ActiveEventLoop,
        scene: Scene,
        state: WindowState,
        canvas: Canvas,
        egui: egui::Context,
        view: Box<dyn Mounted>,
        proxy: EventLoopProxy<Signal>,
    ) -> Self {
        let id = canvas.window().id();
        // The scene's Quit command handles that key, and quits the whole app, not only this window.
        egui.options_mut(|options| options.quit_shortcuts.clear());
        let repaints = proxy.clone();
        egui.set_request_repaint_callback(move |request| {
            if let Some(at) = Instant::now().checked_add(request.delay) {
                Signal::Repaint(id, at).send(&repaints);
            }
        });
        let mut info = ViewportInfo::default();
        egui_winit::update_viewport_info(&mut info, &egui, canvas.window(), true);
        let (theme, side) = (event_loop.system_theme(), Some(canvas.max_texture_side()));
        let mut input = egui_winit::State::new(
            egui,
            ViewportId::ROOT,
            event_loop,
            info.native_pixels_per_point,
            theme,
            side,
        );
        // AccessKit must have the window before it is first shown.
        input.init_accesskit(event_loop, canvas.window(), proxy);
        Self {
            title: scene.title(),
            scene,
            view,
            is_launching: false,
            input,
            canvas,
            info,
            repaint_at: None,
            state,
        }
    }

    pub(crate) fn native(&self) -> &winit::window::Window {
        self.canvas.window()
    }

    pub(crate) fn egui(&self) -> &egui::Context {
        self.input.egui_ctx()
    }

    pub(crate) fn handle_screen_reader(&mut self, event: accesskit_winit::WindowEvent) {
        use accesskit_winit::WindowEvent;

        match event {
            WindowEvent::InitialTreeRequested => self.egui().enable_accesskit(),
            WindowEvent::ActionRequested(action) => self.input.on_accesskit_action_request(action),
            WindowEvent::AccessibilityDeactivated => self.egui().disable_accesskit(),
        }
        self.native().request_redraw();
    }

    pub(crate) fn report(&mut self, desktop: &Desktop, runner: &mut Runner) {
        self.state.report(self.canvas.window(), desktop, runner);
    }

    pub(crate) fn handle(&mut self, event: &WindowEvent) {
        self.state.handle(event);
        if self.input.on_window_event(self.canvas.window(), event).repaint {
            self.native().request_redraw();
        }
    }

    /// Runs the view's callbacks that are due.
    pub(crate) fn dispatch(&mut self) {
        if !self.view.dispatch() {
            return;
        }
        self.repaint_by(Instant::now());
        let title = self.scene.title();
        if title != self.title {
            self.native().set_title(&title);
            self.title = title;
        }
    }

    pub(crate) fn repaint_by(&mut self, at: Instant) {
        self.repaint_at = Some(self.repaint_at.map_or(at, |earlier| earlier.min(at)));
    }

    /// Requests a frame if one is due. Returns the time at which the next frame is due.
    pub(crate) fn schedule(&mut self, now: Instant) -> Option<Instant> {
        // An animation in a hidden window goes on when the window is back.
        if !self.state.is_visible() {
            return None;
        }
        if self.repaint_at.take_if(|at| *at <= now).is_some() {
            self.native().request_redraw();
        }
        self.repaint_at
    }

    /// Draws a new view. Its callbacks run before the frame for events that were waiting, and after
    /// the frame to apply the title that the view has set.
    pub(crate) fn draw_first_frame(&mut self) -> Result<(), Error> {
        self.dispatch();
        self.draw()?;
        self.dispatch();
        Ok(())
    }

    pub(crate) fn draw(&mut self) -> Result<(), Error> {
        let (egui, window) = (self.input.egui_ctx().clone(), self.canvas.window());
        egui_winit::update_viewport_info(&mut self.info, &egui, window, false);
        let mut input = self.input.take_egui_input(window);
        input.viewports.insert(ViewportId::ROOT, self.info.clone());
        keys::take_commands(&self.scene, &mut input.events);
        let mut output = egui.run_ui(input, |ui| {
            let (scene, view) = (&self.scene, self.view.view());
            ui.ctx()
                .accesskit_node_builder(egui::accesskit_root_id(), |it| it.set_label(&*self.title));
            alert::show_above(scene, ui, |ui| {
                if !self.is_launching {
                    bars::show(scene, ui);
                }
                let top = ui.available_rect_before_wrap().top();
                view.ui(ui);
                overlay::show(scene, view, top, ui.ctx());
            });
            overlay::show_cover(scene, view, ui.ctx());
        });

        let mut actions = Vec::new();
        if let Some(viewport) = output.viewport_output.remove(&ViewportId::ROOT) {
            egui_winit::process_viewport_commands(
                &egui,
                &mut self.info,
                viewport.commands,
                window,
                &mut actions,
            );
            self.repaint_at = Instant::now()
                .checked_add(viewport.repaint_delay)
                .filter(|_| viewport.repaint_delay != Duration::MAX);
        }
        self.input.handle_platform_output(window, mem::take(&mut output.platform_output));
        let screenshots = actions.into_iter().filter_map(|action| self.perform(action)).collect();
        self.canvas.paint(&egui, output, screenshots).map_err(Error::Graphics)?;

        if mem::take(&mut self.info.events).contains(&ViewportEvent::Close) {
            self.scene.close();
        }
        Ok(())
    }

    /// Performs an action that egui requests. A screenshot is returned instead, because it can be
    /// taken only after painting.
    fn perform(&mut self, action: ActionRequested) -> Option<egui::ScreenshotCallback> {
        let event = match action {
            ActionRequested::Screenshot(callback) => return Some(callback),
            ActionRequested::PaintWhileHidden => return None,
            ActionRequested::Cut => egui::Event::Cut,
            ActionRequested::Copy => egui::Event::Copy,
            ActionRequested::Paste => {
                egui::Event::Paste(self.input.clipboard_text()?.replace("\r\n", "\n"))
            }
        };
        self.input.egui_input_mut().events.push(event);
        self.native().request_redraw();
        None
    }
}
