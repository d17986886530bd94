//! Notes, in Dioxus. The logic is in `notes-model`, and this crate only draws the UI.

mod pages;
mod settings;
mod sheets;
mod window;

use apphooks::{App, AppBuilder};
use apphooks_dioxus::Views;
use clap::Parser;
use notes_model::settings::{Preferences, Theme};

/// A small notebook. Pass a link, such as `notes://note/1`, to open it.
#[derive(Parser)]
#[command(version)]
struct Args {
    /// Register the launcher and notes:// links for this user
    #[arg(long, conflicts_with = "uninstall")]
    install: bool,
    /// Undo --install, and keep the notes
    #[arg(long)]
    uninstall: bool,
}

fn notes() -> AppBuilder {
    notes_model::app("org.apphooks.NotesDioxus")
}

fn main() -> anyhow::Result<()> {
    let warnings = tracing_subscriber::filter::LevelFilter::WARN;
    tracing_subscriber::fmt()
        .without_time()
        .with_max_level(warnings)
        .with_writer(std::io::stderr)
        .init();

    match Args::parse_from(notes().args()?) {
        Args { install: true, .. } => return Ok(notes().install()?),
        Args { uninstall: true, .. } => return Ok(notes().uninstall()?),
        _ => {}
    }
    let runner = notes().launch()?;
    let views = Views::new().style(&style(runner.app())).fallback(window::Window);
    Ok(views.screens(pages::screens()).screens(sheets::screens()).run(runner)?)
}

fn style(app: &App) -> String {
    let css = include_str!("style.css");
    match Preferences::of(app).theme {
        Theme::Light => css.into(),
        Theme::Dark => css.replace(".dark-launch", ":not(:has(.window))"),
    }
}
