//! The event loop. It drives the app whether or not any window is being drawn.

use std::{
    sync::Arc,
    task::{Poll, Wake, Waker},
    time::Instant,
};

use apphooks::{ActivationToken, Runner, Scene, SceneId, adapter::Request};
use apphooks_window::winit::{self as native, Desktop, WindowState};
use egui_winit::accesskit_winit;
use glutin::config::Config;
use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy},
    window::WindowId,
};

use crate::{
    Error, Views,
    attributes::{attributes, level, logical},
    canvas::Canvas,
    launch_screen::{self, LaunchView},
    view::factory,
    window::Window,
};

/// A message to the event loop, which any thread can send.
#[derive(Debug)]
pub(crate) enum Signal {
    Work,
    Repaint(WindowId, Instant),
    ScreenReader(accesskit_winit::Event),
}

impl From<accesskit_winit::Event> for Signal {
    fn from(event: accesskit_winit::Event) -> Self {
        Self::ScreenReader(event)
    }
}

impl Signal {
    pub(crate) fn send(self, proxy: &EventLoopProxy<Self>) {
        // Sending fails only if the loop has ended, and then the message does not matter.
        proxy.send_event(self).ok();
    }
}

struct LoopWaker(EventLoopProxy<Signal>);

impl Wake for LoopWaker {
    fn wake(self: Arc<Self>) {
        Signal::Work.send(&self.0);
    }
}

struct Shell {
    runner: Runner,
    views: Views,
    windows: Vec<Window>,
    config: Option<Config>,
    desktop: Desktop,
    proxy: EventLoopProxy<Signal>,
    waker: Waker,
    /// Whether winit has called `resumed`. Phones allow no window before that call.
    is_resumed: bool,
    result: Result<(), Error>,
}

pub(crate) fn run(runner: Runner, views: Views) -> Result<(), Error> {
    let mut builder = EventLoop::with_user_event();
    // A start for a notification's button must not take the focus. `Shell::open` takes the focus
    // once a window opens.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_activate_ignoring_other_apps(
        &mut builder,
        false,
    );
    let event_loop = builder.build().map_err(|error| Error::NoDisplay(error.into()))?;
    let proxy = event_loop.create_proxy();
    let waker = Arc::new(LoopWaker(proxy.clone())).into();
    let mut shell = Shell {
        runner,
        views,
        windows: Vec::new(),
        config: None,
        desktop: Desktop::new(&event_loop, &waker),
        waker,
        proxy,
        is_resumed: false,
        result: Ok(()),
    };
    event_loop.run_app(&mut shell).map_err(|error| Error::EventLoop(error.into()))?;
    shell.result
}

impl Shell {
    fn open(
        &mut self,
        event_loop: &ActiveEventLoop,
        scene: Scene,
        token: Option<&ActivationToken>,
    ) -> Result<(), Error> {
        let egui = self.views.new_context(&scene);
        let is_launching = launch_screen::is_shown(scene.app());
        let view = if is_launching {
            factory(LaunchView::new)(&scene, &egui, self.waker.clone())
        } else {
            self.views.mount(&scene, &egui, &self.waker)?
        };

        let placement = scene.placement();
        let attributes = attributes(&scene, &placement, token);
        let canvas =
            Canvas::open(event_loop, attributes, &mut self.config).map_err(Error::Graphics)?;
        native::prepare(canvas.window(), &placement);

        // The window stays hidden until it has its content and its title.
        let state = WindowState::new(scene.id(), canvas.window(), &self.desktop);
        let mut window =
            Window::new(event_loop, scene, state, canvas, egui, view, self.proxy.clone());
        window.is_launching = is_launching;
        window.draw_first_frame()?;
        window.native().set_visible(true);
        if cfg!(target_os = "macos") && placement.full_screen.is_none() {
            native::raise(window.native(), token);
        }
        // X11 accepts a window level only for a visible window.
        window.native().set_window_level(level(&window.scene));
        window.native().request_redraw();
        self.windows.push(window);
        Ok(())
    }

    /// Replaces the launch screens with the app's views once the launch is over. Returns whether
    /// any were replaced.
    fn end_launch_screens(&mut self) -> Result<bool, Error> {
        let is_due = self.windows.iter().any(|window| window.is_launching)
            && !launch_screen::is_shown(self.runner.app());
        for window in self.windows.iter_mut().filter(|window| is_due && window.is_launching) {
            window.is_launching = false;
            window.view = self.views.mount(&window.scene, window.egui(), &self.waker)?;
            window.draw_first_frame()?;
        }
        Ok(is_due)
    }

    fn carry_out(&mut self, event_loop: &ActiveEventLoop, request: Request) -> Result<(), Error> {
        let of = |id: SceneId| self.windows.iter().filter(move |window| window.scene.id() == id);
        match request {
            Request::Open { scene, token, .. } => self.open(event_loop, scene, token.as_ref())?,
            Request::Raise { id, token, .. } => {
                of(id).for_each(|window| native::raise(window.native(), token.as_ref()));
            }
            Request::Resize(id, size) => {
                of(id).for_each(|window| _ = window.native().request_inner_size(logical(size)));
            }
            Request::Close(id) => {
                let closed = self.windows.extract_if(.., |window| window.scene.id() == id);
                closed.for_each(|mut window| window.dispatch());
            }
            Request::CreateToken(request) => {
                if let Some(window) = of(request.scene()).next() {
                    native::answer_token_request(window.native(), request);
                }
            }
            Request::Exit(result) => {
                event_loop.exit();
                result?;
            }
            other => tracing::error!(?other, "this adapter cannot do that"),
        }
        Ok(())
    }

    /// Stores the first error for `run` to return, and quits the app in the usual way.
    fn check(&mut self, result: Result<(), Error>) {
        if result.is_err() && self.result.is_ok() {
            self.result = result;
            self.runner.app().quit();
        }
    }

    fn window(&mut self, id: WindowId) -> Option<&mut Window> {
        self.windows.iter_mut().find(|window| window.native().id() == id)
    }

    fn report_changes(&mut self, event_loop: &ActiveEventLoop) {
        self.desktop.report_monitors(event_loop, &mut self.runner);
        for window in &mut self.windows {
            window.report(&self.desktop, &mut self.runner);
        }
    }
}

impl ApplicationHandler<Signal> for Shell {
    fn resumed(&mut self, _: &ActiveEventLoop) {
        self.is_resumed = true;
    }

    fn user_event(&mut self, _: &ActiveEventLoop, signal: Signal) {
        match signal {
            // The app's callbacks may have changed anything that a view shows.
            Signal::Work => self.windows.iter_mut().for_each(|one| one.repaint_by(Instant::now())),
            Signal::Repaint(id, at) => self.window(id).into_iter().for_each(|it| it.repaint_by(at)),
            Signal::ScreenReader(event) => {
                if let Some(window) = self.window(event.window_id) {
                    window.handle_screen_reader(event.window_event);
                }
            }
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(window) = self.window(id) else { return };
        match event {
            WindowEvent::CloseRequested => window.scene.request_close(),
            WindowEvent::RedrawRequested => {
                let drawn = window.draw();
                self.check(drawn);
            }
            event => window.handle(&event),
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !self.is_resumed || event_loop.exiting() {
            return;
        }
        self.report_changes(event_loop);
        let mut has_opened = false;
        while let Poll::Ready(request) = self.runner.poll(&self.waker) {
            has_opened |= matches!(request, Request::Open { .. });
            let result = self.carry_out(event_loop, request);
            self.check(result);
            if event_loop.exiting() {
                return;
            }
        }
        let ended = self.end_launch_screens().map(|has_ended| has_opened |= has_ended);
        self.check(ended);
        if has_opened {
            self.runner.first_frame_done();
        }

        self.windows.iter_mut().for_each(Window::dispatch);
        let now = Instant::now();
        let next_frame = self.windows.iter_mut().filter_map(|window| window.schedule(now)).min();
        event_loop.set_control_flow(next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // Drop these while the connection to the display is still open.
        self.windows.clear();
        self.config = None;
    }
}
