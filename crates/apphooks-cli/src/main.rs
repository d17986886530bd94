//! The `apphooks` command.

mod json;
mod output;
#[cfg(target_os = "linux")]
mod push;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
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
        #[cfg(target_os = "linux")]
        Command::Push(command) => push::run(command, output),
    }
}
