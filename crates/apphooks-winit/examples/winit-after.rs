//! The winit app of `docs/guides/attach.md`.

mod viewer;

use viewer::Viewer;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let runner = apphooks::App::builder("org.example.Viewer").scheme("viewer").launch()?;
    apphooks_winit::Attached::new(runner, Viewer::default())
        .window("main", Viewer::window)
        .on(apphooks::Hooks::open, |viewer, link| viewer.show(&link.to_url()))
        .run()?;
    Ok(())
}
