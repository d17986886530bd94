//! Notes, in Dioxus. All that it does is in `notes-model`; this draws it.

mod pages;
mod settings;
mod sheets;
mod window;

use apphooks::{AppBuilder, Scene};
use apphooks_dioxus::{Views, dioxus_desktop::Config};
use clap::Parser;
use notes_model::settings::Preferences;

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
    tracing_subscriber::fmt().with_max_level(warnings).with_writer(std::io::stderr).init();

    match Args::parse_from(notes().args()?) {
        Args { install: true, .. } => return Ok(notes().install()?),
        Args { uninstall: true, .. } => return Ok(notes().uninstall()?),
        _ => {}
    }
    let views = Views::new().config(page).fallback(window::Window);
    Ok(views.screens(pages::screens()).screens(sheets::screens()).run(notes().launch()?)?)
}

fn page(scene: &Scene) -> Config {
    let root = format!("<html data-theme=\"{:?}\"", Preferences::of(scene.app()).theme);
    let index = include_str!("index.html").replacen("<html", &root, 1);
    Config::new().with_menu(None).with_custom_index(index)
}
