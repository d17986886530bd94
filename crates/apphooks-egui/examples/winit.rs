//! An adapter for plain winit. Each scene is an empty window, whose title is its last link.
//!
//! Try `cargo run -p apphooks-egui --example winit -- plain://hello`, and again while it runs.

use std::{
    ops::ControlFlow,
    sync::Arc,
    task::{Poll, Wake, Waker},
};

use apphooks::{
    App, BoxError, Dispatcher, Geometry, Runner, Scene, Size,
    adapter::{Request, UiEvent},
};
use winit::{
    application::ApplicationHandler,
    dpi::LogicalSize,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy},
    window::{Window, WindowId},
};

fn main() -> Result<(), BoxError> {
    let mut runner = App::builder("org.example.Plain").scheme("plain").launch()?;
    // A start in the background needs no display.
    if let ControlFlow::Break(result) = runner.run_until_ui() {
        return Ok(result?);
    }
    let event_loop = EventLoop::new()?;
    let waker = Waker::from(Arc::new(LoopWaker(event_loop.create_proxy())));
    let mut adapter = Adapter { runner, waker, panes: Vec::new(), result: Ok(()) };
    event_loop.run_app(&mut adapter)?;
    adapter.result
}

struct LoopWaker(EventLoopProxy<()>);

impl Wake for LoopWaker {
    fn wake(self: Arc<Self>) {
        self.0.send_event(()).ok();
    }
}

struct Pane {
    scene: Scene,
    window: Window,
    /// Runs callbacks with the window, on this thread.
    callbacks: Dispatcher<Window>,
}

struct Adapter {
    runner: Runner,
    waker: Waker,
    panes: Vec<Pane>,
    result: Result<(), BoxError>,
}

impl Adapter {
    fn carry_out(
        &mut self,
        event_loop: &ActiveEventLoop,
        request: Request,
    ) -> Result<(), BoxError> {
        match request {
            Request::Open { scene, .. } => {
                let Size { width, height } = scene.placement().size;
                let attributes = Window::default_attributes()
                    .with_title(scene.title())
                    .with_inner_size(LogicalSize::new(width, height));
                let window = event_loop.create_window(attributes)?;
                let callbacks = Dispatcher::new(self.waker.clone());
                let show =
                    |window: &mut Window, link: apphooks::Target| window.set_title(&link.to_url());
                callbacks.on(scene.hooks().open(), show).detach();
                self.panes.push(Pane { scene, window, callbacks });
                self.runner.first_frame_done();
            }
            Request::Raise { id, .. } => {
                let raised = self.panes.iter().find(|pane| pane.scene.id() == id);
                raised.inspect(|pane| pane.window.focus_window());
            }
            Request::Resize(id, Size { width, height }) => {
                let resized = self.panes.iter().find(|pane| pane.scene.id() == id);
                resized.and_then(|pane| {
                    pane.window.request_inner_size(LogicalSize::new(width, height))
                });
            }
            Request::Close(id) => self.panes.retain(|pane| pane.scene.id() != id),
            Request::Exit(result) => {
                event_loop.exit();
                result?;
            }
            _ => {}
        }
        Ok(())
    }
}

impl ApplicationHandler for Adapter {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(pane) = self.panes.iter().find(|pane| pane.window.id() == id) else { return };
        let (scene, scale) = (pane.scene.id(), pane.window.scale_factor());
        self.runner.report(match event {
            WindowEvent::CloseRequested => UiEvent::CloseRequested(scene),
            WindowEvent::Focused(has_focus) => UiEvent::presence(scene, true, has_focus),
            WindowEvent::Resized(size) => {
                let LogicalSize { width, height } = size.to_logical(scale);
                UiEvent::Geometry(scene, Geometry::new(Size::new(width, height), scale))
            }
            _ => return,
        });
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        while !event_loop.exiting()
            && let Poll::Ready(request) = self.runner.poll(&self.waker)
        {
            if let Err(error) = self.carry_out(event_loop, request) {
                self.result = Err(error);
                self.runner.app().quit();
            }
        }
        for Pane { window, callbacks, .. } in &mut self.panes {
            callbacks.dispatch(window);
        }
    }
}
