//! Opens links and files outside a sandbox, through the desktop's own tools.
//!
//! `gio` is preferred, because it reports whether it has found an app, and returns at once.
//! `xdg-open` may try a browser instead, and may run for as long as the other app does.

use std::{
    ffi::OsStr,
    io::{self, ErrorKind},
    path::Path,
    process::{Child, Command, Output, Stdio},
    thread,
    time::Duration,
};

use futures_channel::oneshot;

use super::{TOKEN_VARIABLES, bus::connect_session, services::Context};
use crate::{
    ActivationToken, OpenerError, Target,
    port::{OpenerCall, scheme_of},
};

/// A tool that still runs after this has found an app.
const FAILURE_LIMIT: Duration = Duration::from_secs(3);
const FILE_MANAGER: &str = "org.freedesktop.FileManager1";

pub(super) async fn serve(call: OpenerCall, context: &Context) {
    match call {
        OpenerCall::Open(target, token, answer) => {
            answer.give(open(&target, token.as_ref(), context).await);
        }
        OpenerCall::Reveal(path, token, answer) => {
            answer.give(reveal(&path, token.as_ref(), context).await);
        }
        OpenerCall::CanOpen(link, answer) => answer.give(can_open(&link).await),
    }
}

async fn open(
    target: &Target,
    token: Option<&ActivationToken>,
    context: &Context,
) -> Result<(), OpenerError> {
    // A link begins with a letter and a path with a slash, so no tool mistakes either for a flag.
    let url = target.to_url();
    let argument =
        if let Target::File(path) = target { path.as_os_str() } else { OsStr::new(&*url) };
    let child = spawn_either([&["gio", "open"], &["xdg-open"]], |command| {
        command.arg(argument).stdout(Stdio::null());
        for name in TOKEN_VARIABLES {
            // The token that this process was started with is used up.
            command.env_remove(name).envs(token.map(|token| (name, token.as_str())));
        }
    })?;
    let Ok(output) = context.runtime.timeout(FAILURE_LIMIT, wait(child)).await else {
        return Ok(());
    };
    match target {
        _ if output?.status.success() => Ok(()),
        Target::Link(link) if !can_open(link).await? => {
            Err(OpenerError::NoApp(scheme_of(link).into()))
        }
        _ => Err(OpenerError::System("no app took it; install one, or choose a default".into())),
    }
}

async fn reveal(
    path: &Path,
    token: Option<&ActivationToken>,
    context: &Context,
) -> Result<(), OpenerError> {
    let select = async {
        let url = Target::File(path.into()).to_url().into_owned();
        let arguments = (vec![url], token.map_or("", ActivationToken::as_str));
        let (name, object) = (Some(FILE_MANAGER), "/org/freedesktop/FileManager1");
        connect_session().await?.call_method(name, object, name, "ShowItems", &arguments).await
    };
    let Err(error) = select.await else { return Ok(()) };
    tracing::debug!("no file manager selects a file, so its folder opens: {error}");
    open(&Target::File(path.parent().unwrap_or(path).into()), token, context).await
}

async fn can_open(link: &str) -> Result<bool, OpenerError> {
    let kind = format!("x-scheme-handler/{}", scheme_of(link));
    let child = spawn_either([&["gio", "mime"], &["xdg-mime", "query", "default"]], |command| {
        command.arg(&kind).stdout(Stdio::piped());
    })?;
    // In any language, both tools end their first line with a desktop entry if an app is found.
    let listing = wait(child).await?.stdout;
    Ok(String::from_utf8_lossy(&listing).lines().next().is_some_and(|it| it.ends_with(".desktop")))
}

/// Starts the first of two tools that is installed.
fn spawn_either(tools: [&[&str]; 2], prepare: impl Fn(&mut Command)) -> Result<Child, OpenerError> {
    let spawn = |tool: &[&str]| {
        let mut command = Command::new(tool[0]);
        // Use no pipes: the other app inherits these streams, and would outlive a pipe.
        prepare(command.args(&tool[1..]).stdin(Stdio::null()).stderr(Stdio::null()));
        command.spawn()
    };
    let is_missing = |error: &io::Error| error.kind() == ErrorKind::NotFound;
    let child =
        spawn(tools[0]).or_else(|it| if is_missing(&it) { spawn(tools[1]) } else { Err(it) });
    child.map_err(|error| {
        let [first, second] = tools.map(|tool| tool[0]);
        OpenerError::System(format!("cannot run `{first}` or `{second}`: {error}; install either"))
    })
}

/// Waits for the child on a thread. The thread continues if the future is dropped, so no zombie
/// remains.
async fn wait(child: Child) -> Result<Output, OpenerError> {
    let (sender, output) = oneshot::channel();
    let waiting = thread::Builder::new().name("apphooks-opener".into());
    let waited = async {
        waiting.spawn(move || sender.send(child.wait_with_output()))?;
        output.await.map_err(io::Error::other)?
    };
    waited.await.map_err(|error: io::Error| OpenerError::System(error.to_string()))
}
