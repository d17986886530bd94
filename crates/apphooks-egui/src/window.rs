//! One window: its input, its frames and its view.

use std::{
    collections::VecDeque,
    mem,
    time::{Duration, Instant},
};

use apphooks::{
    ActivationToken, Geometry, Point, Scene, Size,
    adapter::{TokenRequest, UiEvent},
};
use egui::{ViewportEvent, ViewportId, ViewportInfo};
use egui_winit::{ActionRequested, accesskit_winit};
use winit::{
    event::WindowEvent,
    event_loop::{ActiveEventLoop, EventLoopProxy},
};

use crate::{
    Error, alert, bars, canvas::Canvas, desktop::Desktop, keys, overlay, shell::Signal,
    view::Mounted,
};

#[expect(clippy::struct_excessive_bools, reason = "each changes by itself")]
pub(crate) struct Window {
    pub(crate) scene: Scene,
    title: String,
    pub(crate) view: Box<dyn Mounted>,
    /// Its view is the launch screen.
    pub(crate) is_launching: bool,
    /// Oldest first, as the window system answers them.
    token_requests: VecDeque<TokenRequest>,
    /// Before the canvas: its clipboard must go before the native window.
    input: egui_winit::State,
    canvas: Canvas,
    info: ViewportInfo,
    repaint_at: Option<Instant>,
    has_focus: bool,
    is_occluded: bool,
    is_minimized: bool,
    /// Read when the window moves: it is a round trip to the display.
    geometry: Option<Geometry>,
}

impl Window {
    pub(crate) fn new(
        event_loop: &ActiveEventLoop,
        scene: Scene,
        canvas: Canvas,
        egui: egui::Context,
        view: Box<dyn Mounted>,
        proxy: EventLoopProxy<Signal>,
    ) -> Self {
        let id = canvas.window().id();
        // That key is the scene's command, which quits the app and not only this window.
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
            geometry: None,
            view,
            is_launching: false,
            token_requests: VecDeque::new(),
            input,
            canvas,
            info,
            repaint_at: None,
            has_focus: false,
            is_occluded: false,
            is_minimized: false,
        }
    }

    pub(crate) fn native(&self) -> &winit::window::Window {
        self.canvas.window()
    }

    pub(crate) fn egui(&self) -> &egui::Context {
        self.input.egui_ctx()
    }

    pub(crate) fn create_token(&mut self, request: TokenRequest) {
        if Desktop::request_token(self.native()) {
            self.token_requests.push_back(request);
        }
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

    pub(crate) fn presence(&self) -> UiEvent {
        UiEvent::presence(self.scene.id(), self.is_visible(), self.has_focus)
    }

    fn is_visible(&self) -> bool {
        !self.is_minimized && !self.is_occluded
    }

    pub(crate) fn handle(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::Focused(has_focus) => self.has_focus = *has_focus,
            WindowEvent::Occluded(is_occluded) => self.is_occluded = *is_occluded,
            WindowEvent::ActivationTokenDone { token, .. } => {
                let token = ActivationToken::new(token.clone().into_raw());
                if let Some((request, token)) = self.token_requests.pop_front().zip(token) {
                    request.answer(token);
                }
            }
            _ => {}
        }
        if matches!(
            event,
            WindowEvent::Focused(_)
                | WindowEvent::Occluded(_)
                | WindowEvent::Moved(_)
                | WindowEvent::Resized(_)
                | WindowEvent::ScaleFactorChanged { .. }
        ) {
            self.read_state();
        }
        if self.input.on_window_event(self.canvas.window(), event).repaint {
            self.native().request_redraw();
        }
    }

    pub(crate) fn read_state(&mut self) {
        let native = self.canvas.window();
        self.is_minimized = native.is_minimized().unwrap_or(false);
        if self.is_minimized {
            return;
        }
        let size = native.inner_size().to_logical(native.scale_factor());
        let mut geometry = Geometry::new(Size::new(size.width, size.height), native.scale_factor());
        geometry.position = native.outer_position().ok().map(|at| Point::new(at.x, at.y));
        geometry.monitor = native.current_monitor().and_then(|monitor| monitor.name());
        geometry.is_maximized = native.is_maximized() || native.fullscreen().is_some();
        self.geometry = Some(geometry);
    }

    /// Where the window is, if it may have moved since the last call.
    pub(crate) fn take_geometry(&mut self) -> Option<Geometry> {
        self.geometry.take()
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

    /// Asks for a frame if one is due, and returns when the next is.
    pub(crate) fn schedule(&mut self, now: Instant) -> Option<Instant> {
        // An animation in a hidden window goes on when the window is back.
        if !self.is_visible() {
            return None;
        }
        if self.repaint_at.take_if(|at| *at <= now).is_some() {
            self.native().request_redraw();
        }
        self.repaint_at
    }

    /// Draws a new view, with the events that have waited for it and the title that it sets.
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

    /// Returns a screenshot, which has to wait for the paint.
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
