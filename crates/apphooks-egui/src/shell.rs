//! The event loop. It drives the app whether or not any window is being drawn.

use std::{
    sync::Arc,
    task::{Poll, Wake, Waker},
    time::Instant,
};

use apphooks::{ActivationToken, Phase, Request, Runner};
use glutin::config::Config;
use winit::{
    application::ApplicationHandler,
    dpi::LogicalSize,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy},
    window::{WindowAttributes, WindowId},
};

use crate::{
    Error,
    canvas::Canvas,
    desktop::Desktop,
    view::Factory,
    window::{AfterFrame, Window},
};

/// News for the event loop, from any thread.
#[derive(Debug)]
pub(crate) enum Signal {
    Work,
    Repaint(WindowId, Instant),
    /// The window manager has changed the window's state.
    State(WindowId),
}

impl Signal {
    pub(crate) fn send(self, proxy: &EventLoopProxy<Self>) {
        // A loop that has ended has no use for news.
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
    factory: Factory,
    window: Option<Window>,
    phase: Phase,
    has_drawn: bool,
    config: Option<Config>,
    desktop: Desktop,
    proxy: EventLoopProxy<Signal>,
    waker: Waker,
    result: Result<(), Error>,
}

pub(crate) fn run(runner: Runner, factory: Factory) -> Result<(), Error> {
    let event_loop =
        EventLoop::with_user_event().build().map_err(|error| Error::NoDisplay(error.into()))?;
    let proxy = event_loop.create_proxy();
    let mut shell = Shell {
        runner,
        factory,
        window: None,
        phase: Phase::Background,
        has_drawn: false,
        config: None,
        desktop: Desktop::connect(&event_loop),
        waker: Arc::new(LoopWaker(proxy.clone())).into(),
        proxy,
        result: Ok(()),
    };
    event_loop.run_app(&mut shell).map_err(|error| Error::EventLoop(error.into()))?;
    shell.result
}

impl Shell {
    fn show(
        &mut self,
        event_loop: &ActiveEventLoop,
        token: Option<&ActivationToken>,
    ) -> Result<(), Error> {
        if let Some(window) = &self.window {
            self.desktop.raise(window.native(), token);
            return Ok(());
        }
        let app = self.runner.app();
        let attributes = WindowAttributes::default()
            .with_title(app.manifest().name())
            .with_inner_size(LogicalSize::new(900, 600));
        let attributes = Desktop::identify(attributes, app.manifest().id(), token);
        let canvas =
            Canvas::open(event_loop, attributes, &mut self.config).map_err(Error::Graphics)?;
        self.desktop.watch(canvas.window());
        let egui = egui::Context::default();
        let view = (self.factory)(app, &egui, self.waker.clone()).map_err(Error::View)?;
        self.window = Some(Window::new(event_loop, canvas, egui, view, self.proxy.clone()));
        Ok(())
    }

    /// Keeps the first error, and quits in the usual way.
    fn check(&mut self, result: Result<(), Error>) {
        if result.is_err() && self.result.is_ok() {
            self.result = result;
            self.runner.app().quit();
        }
    }
}

impl ApplicationHandler<Signal> for Shell {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn user_event(&mut self, _: &ActiveEventLoop, signal: Signal) {
        match (signal, &mut self.window) {
            (Signal::Repaint(_, at), Some(window)) => window.repaint_by(at),
            (Signal::State(_), Some(window)) => window.check_minimized(),
            _ => {}
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(window) = &mut self.window else { return };
        match event {
            WindowEvent::CloseRequested => self.runner.app().request_quit(),
            WindowEvent::RedrawRequested => {
                match window.draw() {
                    Ok(AfterFrame::Stay) => {}
                    Ok(AfterFrame::Close) => self.runner.app().request_quit(),
                    Err(error) => self.check(Err(error)),
                }
                if !std::mem::replace(&mut self.has_drawn, true) {
                    self.runner.first_frame_done();
                }
            }
            event => window.handle(&event),
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let phase = self.window.as_ref().map_or(Phase::Background, Window::phase);
        if std::mem::replace(&mut self.phase, phase) != phase {
            self.runner.set_phase(phase);
        }
        while let Poll::Ready(request) = self.runner.poll(&self.waker) {
            match request {
                Request::Show(token) => {
                    let shown = self.show(event_loop, token.as_ref());
                    self.check(shown);
                }
                Request::Exit(result) => {
                    self.check(result.map_err(Error::Run));
                    return event_loop.exit();
                }
                other => tracing::error!(?other, "apphooks is newer than apphooks-egui"),
            }
        }
        let next_frame = self.window.as_mut().and_then(|window| {
            window.dispatch();
            window.schedule(Instant::now())
        });
        event_loop.set_control_flow(next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // These must go while the connection to the display is still there.
        self.window = None;
        self.config = None;
        self.desktop = Desktop::default();
    }
}
