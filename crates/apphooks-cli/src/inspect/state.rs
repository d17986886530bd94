//! Formats an app's state for people to read.

use apphooks::{
    __control::{DeliveryState, NotificationState, SceneState, Snapshot},
    jiff::{Timestamp, tz::TimeZone},
};

use crate::output::{BAD, FAINT, GOOD, HEADING, plain};

/// A longer section is cut off. `--json` prints every entry.
const MOST_LINES: usize = 50;

pub(super) fn describe(app: &Snapshot) -> String {
    let Snapshot { id, pid, phase, launch_reason, permission, push, .. } = app;
    let width = app.routes.iter().map(|route| route.pattern.chars().count()).max().unwrap_or(0);
    let routes = app.routes.iter().map(|route| {
        let access =
            if route.is_public { format!("{GOOD}public{GOOD:#} ") } else { "private".into() };
        format!("{:width$}  {access}  {FAINT}{}{FAINT:#}", route.pattern, route.name)
    });
    let error = push.error.as_ref().map(|error| format!("{BAD}{}{BAD:#}", plain(error)));
    let sections = [
        format!(
            "{HEADING}{}{HEADING:#}  {id}, process {pid}, {phase}, launch reason {launch_reason}",
            plain(&app.name)
        ),
        section("Scenes", app.scenes.iter().flat_map(scene)),
        section(if app.is_suspended { "Routes (suspended)" } else { "Routes" }, routes),
        section("Waiting deliveries", app.deliveries.iter().map(delivery)),
        section(
            "Waiting events",
            app.waiting.iter().map(|(hook, count)| format!("{count} × {hook}")),
        ),
        section("Pending notifications", app.pending.iter().map(notification)),
        section(
            &format!("Shown notifications ({permission})"),
            app.delivered.iter().map(notification),
        ),
        section(
            "Push",
            [format!("{}, {} stored", push.state, push.stored)].into_iter().chain(error),
        ),
    ];
    sections.join("\n\n")
}

fn section(title: &str, lines: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<_> = lines.collect();
    if lines.is_empty() {
        lines.push(format!("{FAINT}none{FAINT:#}"));
    } else if lines.len() > MOST_LINES {
        let more = lines.drain(MOST_LINES..).count();
        lines.push(format!("{FAINT}and {more} more, which --json lists{FAINT:#}"));
    }
    format!("{HEADING}{title}{HEADING:#}\n  {}", lines.join("\n  "))
}

fn scene(scene: &SceneState) -> impl Iterator<Item = String> {
    let SceneState { id, kind, phase, .. } = scene;
    let stacks = scene.stacks.iter().map(|stack| {
        format!(
            "  {} {}: {}",
            if stack.is_shown { '●' } else { '○' },
            stack.name,
            stack.screens.join(" › ")
        )
    });
    [format!("{id}  {kind}  “{}”  {FAINT}{phase}{FAINT:#}", plain(&scene.title))]
        .into_iter()
        .chain(stacks)
}

fn delivery(delivery: &DeliveryState) -> String {
    let DeliveryState { kind, attempt, reason, .. } = delivery;
    let time = local(delivery.received_at, "%Y-%m-%d %H:%M:%S");
    let detail = delivery.detail.as_deref().map_or("(secret)".into(), plain);
    let attempt = if *attempt > 1 { format!(", attempt {attempt}") } else { String::new() };
    format!("{time}  {kind}  {detail}  {FAINT}{reason}{attempt}{FAINT:#}")
}

fn notification(notification: &NotificationState) -> String {
    let time = notification.at.map(|at| local(at, "%Y-%m-%d %H:%M:%S  ")).unwrap_or_default();
    format!("{time}{}  “{}”", plain(&notification.id), plain(&notification.title))
}

pub(super) fn local(time: Timestamp, format: &str) -> String {
    time.to_zoned_datetime(TimeZone::system()).strftime(format).to_string()
}
