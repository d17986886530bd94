//! The winit app of `docs/guides/attach.md`.

mod viewer;

use viewer::Viewer;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    winit::event_loop::EventLoop::new()?.run_app(&mut Viewer::default())?;
    Ok(())
}
