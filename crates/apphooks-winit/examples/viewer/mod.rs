//! The handler of the winit app in `docs/guides/attach.md`. It knows nothing of apphooks.

use std::rc::Rc;

use softbuffer::{Context, Surface};
use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::ActiveEventLoop,
    window::{Window, WindowId},
};

#[derive(Default)]
pub(crate) struct Viewer(Option<Rc<Window>>);

impl Viewer {
    pub(crate) fn window(&self) -> Option<&Window> {
        self.0.as_deref()
    }

    pub(crate) fn show(&self, address: &str) {
        self.window().inspect(|window| window.set_title(address));
    }
}

fn paint(window: &Rc<Window>) -> Result<(), Box<dyn std::error::Error>> {
    let (size, context) = (window.inner_size(), Context::new(Rc::clone(window))?);
    let mut surface = Surface::new(&context, Rc::clone(window))?;
    surface.resize(size.width.max(1).try_into()?, size.height.max(1).try_into()?)?;
    let mut pixels = surface.buffer_mut()?;
    pixels.fill(0x00ff_ffff);
    Ok(pixels.present()?)
}

impl ApplicationHandler for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let window = event_loop.create_window(Window::default_attributes());
        self.0 = Some(Rc::new(window.expect("cannot open a window")));
        self.show("Viewer");
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &self.0) {
            (WindowEvent::CloseRequested, _) => event_loop.exit(),
            (WindowEvent::RedrawRequested, Some(window)) => paint(window).expect("cannot draw"),
            _ => {}
        }
    }
}
