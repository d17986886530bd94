//! Prints when a daily notification fires, one UTC instant a line.

use std::io::{self, Write};

use anyhow::Context;
use apphooks::{
    Trigger,
    jiff::{Timestamp, civil::Time, tz::TimeZone},
};
use clap::Parser;

#[derive(Parser)]
struct Args {
    /// The time zone, such as Europe/Berlin
    #[arg(long)]
    zone: String,
    /// The instant to look from, such as 2026-03-28T00:00:00Z
    #[arg(long)]
    after: Timestamp,
    /// The local time, such as 09:15
    #[arg(long, value_parser = time_of_day)]
    daily: Time,
    /// How many to print
    #[arg(long, default_value_t = 1)]
    count: usize,
}

/// People write 9:15 too.
fn time_of_day(text: &str) -> Result<Time, apphooks::jiff::Error> {
    let text = text.trim();
    text.parse().or_else(|error| format!("0{text}").parse().map_err(|_| error))
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    let zone =
        TimeZone::get(args.zone.trim()).context("the zone must be a name such as Europe/Berlin")?;
    for instant in Trigger::daily(args.daily).times(args.after, &zone)?.take(args.count) {
        writeln!(io::stdout(), "{instant}")?;
    }
    Ok(())
}
