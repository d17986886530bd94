//! Notes, in egui. The logic is in `notes-model`, and this crate only draws the UI.

#![expect(clippy::print_stdout, reason = "a program")]

mod look;
mod pages;
mod settings;
mod sheets;
mod tour;
mod window;

use apphooks::AppBuilder;
use apphooks_egui::{Error, Screens, Views};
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
    notes_model::app("org.apphooks.Notes")
}

fn screens() -> Screens {
    pages::screens().merge(sheets::screens())
}

fn main() -> anyhow::Result<()> {
    let warnings = tracing_subscriber::filter::LevelFilter::WARN;
    tracing_subscriber::fmt().with_max_level(warnings).with_writer(std::io::stderr).init();
    let args = Args::parse_from(notes().args()?);
    if args.install {
        return Ok(notes().install()?);
    } else if args.uninstall {
        return Ok(notes().uninstall()?);
    }

    let runner = notes().launch()?;
    let is_plain_launch = runner.app().launch_info().reason() == apphooks::LaunchReason::User;
    let views = Views::new()
        .config(|scene, egui| look::apply(egui, Preferences::of(scene.app())))
        .fallback(window::Window::new)
        .screens(screens());
    match views.run(runner) {
        Err(Error::NoDisplay(_)) if is_plain_launch => {
            println!("There is no display, so here is a tour of Notes on the simulator.\n");
            tour::play()
        }
        result => Ok(result?),
    }
}
