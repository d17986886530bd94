//! An ordinary winit app, with apphooks attached. `attach-model` lists what it does.

use std::{error::Error, num::NonZeroU32, rc::Rc};

use apphooks::{BoxError, Hooks};
use apphooks_winit::Attached;
use attach_model::{Viewer, has_flag};
use softbuffer::{Context, Surface};
use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::ActiveEventLoop,
    window::{Window, WindowId},
};

struct Ui {
    viewer: Viewer,
    surface: Option<Surface<Rc<Window>, Rc<Window>>>,
}

impl Ui {
    fn window(&self) -> Option<&Window> {
        self.surface.as_ref().map(|surface| &**surface.window())
    }

    fn change(&mut self, change: impl FnOnce(&mut Viewer)) {
        change(&mut self.viewer);
        self.window().inspect(|window| window.set_title(&self.viewer.title()));
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<(), Box<dyn Error>> {
        let attributes = Window::default_attributes().with_title(self.viewer.title());
        let window = Rc::new(event_loop.create_window(attributes)?);
        self.surface = Some(Surface::new(&Context::new(Rc::clone(&window))?, window)?);
        Ok(())
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let size = surface.window().inner_size();
        let [width, height] = [size.width, size.height].map(NonZeroU32::new);
        surface.resize(width.unwrap_or(NonZeroU32::MIN), height.unwrap_or(NonZeroU32::MIN))?;
        let mut pixels = surface.buffer_mut()?;
        pixels.fill(0x0020_6080);
        Ok(pixels.present()?)
    }
}

impl ApplicationHandler for Ui {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.open(event_loop).expect("cannot open a window");
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::RedrawRequested => self.draw().expect("cannot draw"),
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.surface = None;
    }
}

fn main() -> Result<(), BoxError> {
    let runner = attach_model::launch("attach-winit")?;
    let ui = Ui { viewer: Viewer::new(runner.app()), surface: None };
    let mut attached = Attached::new(runner, ui)
        .window("main", Ui::window)
        .on(Hooks::notification_response, |ui, response| ui.change(|it| it.respond(&response)))
        .on(Hooks::quit_requested, |ui, request| ui.change(|it| it.answer(&request)));
    if !has_flag("--locked") {
        attached = attached.on(Hooks::open, |ui, link| ui.change(|it| it.open(&link)));
    }
    Ok(attached.run()?)
}
