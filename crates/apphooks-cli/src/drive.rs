//! `apphooks open` and `apphooks send`.

use anyhow::{Context, bail};
use apphooks::{
    __control::{self as control, Event, Request, Snapshot},
    AppId, NotificationAction,
    router::{LinkError, ResolveError, Router, RouterBuilder, Scheme},
};
use serde_json::json;

use crate::{
    app,
    output::{GOOD, Output, plain},
};

#[derive(clap::Args)]
pub(crate) struct Open {
    /// The link, such as notes://note/1
    #[expect(clippy::doc_markdown, reason = "it is help text")]
    url: String,
    /// The running app to open it in [default: the one that takes such links]
    #[arg(long, value_name = "APP_ID")]
    app: Option<AppId>,
}

#[derive(clap::Args)]
#[command(subcommand_value_name = "EVENT", subcommand_help_heading = "Events")]
pub(crate) struct Send {
    /// The app, such as org.example.Notes
    app_id: AppId,
    #[command(subcommand)]
    event: Named,
}

#[derive(clap::Subcommand)]
enum Named {
    /// Its windows count as hidden, until `foreground` or the next activation
    Background,
    /// Its windows count as shown again
    Foreground,
    /// The system is short of memory
    #[command(alias = "memory_warning")]
    MemoryWarning,
    /// The machine is about to sleep
    Sleep,
    /// The machine has woken
    Wake,
    /// The screen is locked
    Lock,
    /// The screen is unlocked
    Unlock,
    /// The user wants to quit, which the app can veto
    Quit,
    /// The user clicks a notification
    Tap {
        /// The notification's id [default: the newest]
        id: Option<String>,
        /// Press the button with this id
        #[arg(long)]
        button: Option<String>,
        /// Type this into the button's field
        #[arg(long, requires = "button")]
        reply: Option<String>,
    },
}

pub(crate) fn send(Send { app_id, event }: Send, output: Output) -> anyhow::Result<()> {
    let event = match event {
        Named::Background => Event::Background,
        Named::Foreground => Event::Foreground,
        Named::MemoryWarning => Event::MemoryWarning,
        Named::Sleep => Event::Sleep,
        Named::Wake => Event::Wake,
        Named::Lock => Event::Lock,
        Named::Unlock => Event::Unlock,
        Named::Quit => Event::Quit,
        Named::Tap { id, button, reply } => Event::Respond(
            id,
            match (button, reply) {
                (Some(button), Some(text)) => NotificationAction::Reply { button, text },
                (Some(button), None) => NotificationAction::Button(button),
                (None, _) => NotificationAction::Default,
            },
        ),
    };
    app::ask::<()>(&app_id, &Request::Send(event))?;
    output
        .say(&json!({"sent_to": app_id.as_str()}), format_args!("{GOOD}Sent{GOOD:#} to {app_id}"));
    Ok(())
}

pub(crate) fn open(Open { url, app }: &Open, output: Output) -> anyhow::Result<()> {
    let link = Scheme::trim(url);
    let (scheme, _) = Scheme::split(link).with_context(|| {
        format!("`{}` is no link; begin it with a scheme, as in notes://note/1", plain(url))
    })?;
    let mut takers = Vec::from_iter(app.clone());
    let mut silent = None;
    if takers.is_empty() {
        takers = control::apps()?;
        takers.retain(|id| match app::inspect(id) {
            Ok(running) => running.is_some_and(|app| takes(&app, link)),
            Err(error) => {
                silent = Some(error);
                false
            }
        });
    }
    let taker = match &takers[..] {
        [] => match silent {
            Some(error) => {
                return Err(error.context("the link may be for an app that cannot be asked"));
            }
            None => open_with_system(&scheme.to_ascii_lowercase(), link)?,
        },
        [id] => app::ask(id, &Request::Send(Event::Open(link.into()))).map(|()| id.to_string())?,
        several => {
            let ids: Vec<_> = several.iter().map(AppId::as_str).collect();
            bail!("several running apps take this link ({}); choose one with --app", ids.join(", "))
        }
    };
    output.say(&json!({"sent_to": taker}), format_args!("{GOOD}Sent{GOOD:#} to {taker}"));
    Ok(())
}

fn takes(app: &Snapshot, link: &str) -> bool {
    let router = app.schemes.iter().fold(Router::builder(), RouterBuilder::scheme);
    let router = app.hosts.iter().fold(router, RouterBuilder::web_host);
    let router = app.http_hosts.iter().fold(router, RouterBuilder::http_host).build();
    let is_foreign =
        |error| matches!(error, ResolveError::Link(LinkError::Scheme(_) | LinkError::Host(_)));
    router.is_ok_and(|router| !router.resolve(link).is_err_and(is_foreign))
}

/// Opens the link with the installed handler of its scheme, which starts a closed app. Web and file
/// links are excluded: a web link would only open the browser.
fn open_with_system(scheme: &str, link: &str) -> anyhow::Result<String> {
    #[cfg(target_os = "linux")]
    if !matches!(scheme, "http" | "https" | "file")
        && let Some(handler) = crate::doctor::handler_of(scheme)
    {
        use std::process::{Command, Stdio};

        // Do not wait for `xdg-open`, which may run for as long as the app does.
        let mut opener = Command::new("xdg-open");
        opener.arg(link).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        opener.spawn().context("cannot run `xdg-open`; install xdg-utils")?;
        return Ok(handler.trim_end_matches(".desktop").into());
    }
    bail!(
        "no running app takes `{}`; start a debug build of one that opens `{scheme}:` links",
        plain(link)
    )
}
