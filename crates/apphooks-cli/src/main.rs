//! The `apphooks` command, which drives, inspects, packages and diagnoses an app, and pushes to it.

mod app;
mod doctor;
mod drive;
mod inspect;
#[cfg(target_os = "linux")]
mod json;
mod manifest;
mod output;
#[cfg(target_os = "linux")]
mod push;

use std::process::ExitCode;

use apphooks::AppId;
use clap::{CommandFactory, Parser, Subcommand};
use output::Output;

/// Tools for apps that are built with apphooks
#[derive(Parser)]
#[command(name = "apphooks", version)]
struct Args {
    /// Print JSON, one value a line
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Open a link in the app that takes it
    Open(drive::Open),
    /// Send a running app an event, as if from the system
    Send(drive::Send),
    /// Show the state of a running app
    Inspect(inspect::Args),
    /// Write the files that packaging needs, from an app's declaration
    Manifest(manifest::Args),
    /// Say why links, notifications or push do not arrive
    Doctor {
        /// The app, such as org.example.Notes
        app_id: AppId,
    },
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Push to apps on this machine
    #[cfg(target_os = "linux")]
    #[command(subcommand)]
    Push(push::Command),
}

fn main() -> ExitCode {
    let args = Args::parse();
    let output = if args.json { Output::Json } else { Output::Text };
    match run(args.command, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output.fail(&error);
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command, output: Output) -> anyhow::Result<()> {
    match command {
        Command::Open(args) => drive::open(&args, output),
        Command::Send(args) => drive::send(args, output),
        Command::Inspect(args) => inspect::run(&args, output),
        Command::Manifest(args) => manifest::run(&args, output),
        Command::Doctor { app_id } => doctor::run(&app_id, output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "apphooks", &mut script);
            let script = String::from_utf8(script)?;
            output.say(&serde_json::json!({"script": script}), script.trim_end());
            Ok(())
        }
        #[cfg(target_os = "linux")]
        Command::Push(command) => push::run(command, output),
    }
}
