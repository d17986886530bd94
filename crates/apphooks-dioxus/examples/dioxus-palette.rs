//! A window without a frame that floats above all others. It starts hidden: launch it again.

use apphooks::{App, BoxError, SceneKind};
use dioxus::prelude::*;

const PALETTE: SceneKind = SceneKind::new("palette")
    .size(320.0, 140.0)
    .fixed_size()
    .undecorated()
    .transparent()
    .always_on_top()
    .starts_hidden();

fn palette() -> Element {
    rsx! { h2 { background: "Canvas", border_radius: "12px", padding: "16px", "Type a command" } }
}

fn main() -> Result<(), BoxError> {
    let runner = App::builder("org.example.Palette").scene(PALETTE).launch()?;
    Ok(apphooks_dioxus::run(runner, palette)?)
}
