//! `apphooks doctor`.

#[cfg(target_os = "linux")]
mod bus;
#[cfg(target_os = "linux")]
mod display;
#[cfg(target_os = "linux")]
mod links;

use anyhow::ensure;
use apphooks::{__control::Snapshot, AppId};
#[cfg(target_os = "linux")]
pub(crate) use links::handler_of;
use serde_json::json;

use crate::{
    app,
    output::{BAD, GOOD, NOTE, Output, plain},
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    Links,
    Notifications,
    Push,
}

/// The result of one check. A warning and a problem each hold the advice on how to fix it.
enum Verdict {
    Good,
    /// Something that matters only to some apps, or only at some times.
    Warning(String),
    Problem(String),
}

struct Finding {
    topic: Topic,
    text: String,
    verdict: Verdict,
}

impl Topic {
    fn good(self, text: impl Into<String>) -> Finding {
        Finding { topic: self, text: text.into(), verdict: Verdict::Good }
    }

    fn warning(self, text: impl Into<String>, fix: impl Into<String>) -> Finding {
        Finding { topic: self, text: text.into(), verdict: Verdict::Warning(fix.into()) }
    }

    fn problem(self, text: impl Into<String>, fix: impl Into<String>) -> Finding {
        Finding { topic: self, text: text.into(), verdict: Verdict::Problem(fix.into()) }
    }
}

pub(crate) fn run(id: &AppId, output: Output) -> anyhow::Result<()> {
    #[cfg(target_os = "linux")]
    let mut findings = Vec::from_iter(
        links::check(id)?.into_iter().chain(bus::check(id, links::flatpak_of(id)?.as_deref())?),
    );
    #[cfg(not(target_os = "linux"))]
    let mut findings = vec![Topic::Links.warning(
        "only the running app is examined on this system",
        "start a debug build, and see docs/platforms.md for how the system learns of it",
    )];
    match app::inspect(id) {
        Ok(running) => findings.extend(running.iter().flat_map(examine)),
        Err(error) => findings
            .push(Topic::Links.problem(format!("{error:#}"), "end the app, and start it again")),
    }
    findings.sort_by_key(|finding| finding.topic as u8);

    for Finding { topic, text, verdict } in &findings {
        let topic = ["links", "notifications", "push"][*topic as usize];
        let (level, style, fix) = match verdict {
            Verdict::Good => ("ok", GOOD, None),
            Verdict::Warning(fix) => ("warning", NOTE, Some(fix)),
            Verdict::Problem(fix) => ("problem", BAD, Some(fix)),
        };
        let advice = fix.map(|fix| format!("\n{:23}fix: {}", "", plain(fix))).unwrap_or_default();
        output.say(
            &json!({"topic": topic, "level": level, "finding": text, "fix": fix}),
            format_args!("{style}{level:8}{style:#}{topic:15}{}{advice}", plain(text)),
        );
    }
    let problems = findings.iter().filter(|it| matches!(it.verdict, Verdict::Problem(_))).count();
    ensure!(problems == 0, "found {problems} problem{}", if problems == 1 { "" } else { "s" });
    Ok(())
}

/// Checks the state that only the running app knows.
fn examine(app: &Snapshot) -> impl Iterator<Item = Finding> + use<> {
    let has_no_way_in = !app.routes.is_empty() && app.routes.iter().all(|route| !route.is_public);
    let findings = [
        Some(Topic::Links.good(format!("the app runs, as process {}", app.pid))),
        app.is_suspended.then(|| {
            Topic::Links.warning("its router is suspended, so links wait", "resume the suspension")
        }),
        has_no_way_in.then(|| {
            Topic::Links.warning("all its routes are private", "mark those for links `.public()`")
        }),
        (app.permission == "denied").then(|| {
            Topic::Notifications
                .problem("the user has turned them off", "allow them in the system's settings")
        }),
        app.push
            .error
            .as_ref()
            .map(|error| Topic::Push.problem("its registration has failed", error)),
        (app.push.stored > 0).then(|| {
            Topic::Push.warning(
                format!("{} pushes wait for a handler", app.push.stored),
                "handle them with `on_push`",
            )
        }),
    ];
    findings.into_iter().flatten()
}
