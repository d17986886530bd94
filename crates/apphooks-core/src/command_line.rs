//! Separates the links, files and `--apphooks-` flags of a command from the app's own arguments.

use std::{
    ffi::{OsStr, OsString},
    path::{self, Path, PathBuf},
};

use crate::{Activation, ActivationKind, Manifest, Target, target::as_link};

/// Everything after this flag is a link or a file, whatever it looks like.
pub const OPEN_FLAG: &str = "--apphooks-open";
/// Everything after this flag is one link. Quotes in the link may have split it into several
/// arguments.
pub const LINK_FLAG: &str = "--apphooks-link";
/// Marks a start by the system, without a window. The system sends its request later.
pub const SERVICE_FLAG: &str = "--apphooks-service";
/// Marks a start at login. If [`SERVICE_FLAG`] is present too, the app opens no window.
pub const LOGIN_FLAG: &str = "--apphooks-login";
/// Begins the argument that names a launcher shortcut.
pub const SHORTCUT_FLAG: &str = "--apphooks-shortcut=";

/// The arguments and the working folder of the command that activated the app.
///
/// It comes from [`Activation::command_line`]. A second launch hands its command line to the
/// running app, so resolve relative paths against [`folder`](Self::folder), and not against the
/// current folder of the process.
///
/// # Examples
///
/// ```
/// use std::path::Path;
///
/// use apphooks::{App, Simulator};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// let app = device.launch_with_args(["--theme=dark", "notes://note/7"], "/home/ada");
///
/// let activation = app.hooks().activation().subscribe().try_recv()?;
/// let command = activation.command_line().unwrap();
/// assert_eq!(command.args()[1..], ["--theme=dark"]); // the link became a target
/// assert_eq!(command.raw_args()[1..], ["--theme=dark", "notes://note/7"]);
/// assert_eq!(command.folder(), Path::new("/home/ada"));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("argv", "GApplicationCommandLine"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandLine {
    pub(crate) raw_args: Vec<OsString>,
    pub(crate) args: Vec<OsString>,
    pub(crate) folder: PathBuf,
}

impl CommandLine {
    /// The program and the app's own arguments, for a parser such as clap.
    ///
    /// The links and files that became [targets](Activation::targets) are left out, and so are the
    /// flags that begin with `--apphooks-`.
    pub fn args(&self) -> &[OsString] {
        &self.args
    }

    /// The program and all arguments, byte for byte.
    pub fn raw_args(&self) -> &[OsString] {
        &self.raw_args
    }

    /// The working folder of the command. It is empty if that folder no longer existed.
    pub fn folder(&self) -> &Path {
        &self.folder
    }
}

/// A parsed command line, with the request that it makes of the app.
#[derive(Clone, Debug)]
pub struct Invocation {
    command_line: CommandLine,
    /// `None` for a start without a window.
    kind: Option<ActivationKind>,
    is_login: bool,
}

impl Invocation {
    /// Parses `raw_args`, whose first item is the program. `exists` returns whether a file exists.
    pub fn read(
        manifest: &Manifest,
        raw_args: Vec<OsString>,
        folder: PathBuf,
        exists: impl Fn(&Path) -> bool,
    ) -> Self {
        let mut kind = Some(ActivationKind::Launch);
        let (mut targets, mut is_login) = (Vec::new(), false);
        let mut rest = raw_args.iter();
        let mut args = Vec::from_iter(rest.next().cloned());
        let mut position = Position::Free;

        while let Some(arg) = rest.next() {
            let our_flag = arg.to_str().filter(|_| targets.is_empty());
            let our_flag = our_flag.filter(|_| position != Position::AfterOptions);
            if our_flag == Some(OPEN_FLAG) {
                let given = rest.by_ref().filter(|arg| !arg.is_empty());
                targets.extend(given.map(|arg| Target::parse(arg, &folder)));
            } else if our_flag == Some(LINK_FLAG) {
                let whole =
                    Vec::from_iter(rest.by_ref().map(OsString::as_os_str)).join(OsStr::new(" "));
                targets.extend(as_link(&whole).map(Target::Link));
            } else if our_flag == Some(SERVICE_FLAG) {
                kind = None;
            } else if our_flag == Some(LOGIN_FLAG) {
                is_login = true;
            } else if kind.is_none() && our_flag == Some("-Embedding") {
                tracing::debug!("COM has started the app, for a toast");
            } else if let Some(id) = our_flag.and_then(|flag| flag.strip_prefix(SHORTCUT_FLAG)) {
                if let Some(shortcut) = manifest.shortcut(id) {
                    kind = Some(ActivationKind::Shortcut(shortcut.clone()));
                } else {
                    tracing::warn!(id, "the app has no such shortcut; install it again");
                }
            } else {
                match target(manifest, arg, position, &folder, &exists) {
                    Some(target) => targets.push(target),
                    None => args.push(arg.clone()),
                }
                position = position.after(arg, manifest);
            }
        }

        if !targets.is_empty() {
            kind = Some(ActivationKind::Open(targets));
        }
        Self { command_line: CommandLine { raw_args, args, folder }, kind, is_login }
    }

    /// Whether the system ran the command because the user logged in.
    pub fn is_login(&self) -> bool {
        self.is_login
    }

    /// Whether the system started the app without a window, and will send its request later.
    pub fn is_service(&self) -> bool {
        self.kind.is_none()
    }

    /// The arguments and the folder.
    pub fn command_line(&self) -> &CommandLine {
        &self.command_line
    }

    /// Returns the activation that the command requests, or `None` for a start without a window.
    pub fn into_activation(self) -> Option<Activation> {
        self.kind.map(|kind| Activation::new(kind).with_command_line(self.command_line))
    }
}

/// What the arguments so far say about the next one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Free,
    /// The next argument may be the value of the app's own flag, as in `--path a.txt`.
    AfterFlag,
    /// `--` has ended the flags.
    AfterOptions,
}

impl Position {
    fn after(self, arg: &OsStr, manifest: &Manifest) -> Self {
        match arg.as_encoded_bytes() {
            _ if self == Self::AfterOptions => self,
            b"--" => Self::AfterOptions,
            _ if arg.to_str().is_some_and(|flag| manifest.is_switch(flag)) => Self::Free,
            [b'-', flag @ ..] if !flag.is_empty() && !flag.contains(&b'=') => Self::AfterFlag,
            _ => Self::Free,
        }
    }
}

fn target(
    manifest: &Manifest,
    arg: &OsStr,
    position: Position,
    folder: &Path,
    exists: impl Fn(&Path) -> bool,
) -> Option<Target> {
    let link = as_link(arg);
    let (scheme, after_scheme) = link.as_deref().and_then(|link| link.split_once(':')).unzip();
    let host = after_scheme.filter(|_| position != Position::AfterFlag);
    let host = host.and_then(|rest| rest.trim_start_matches('/').split(['/', '?', '#']).next());
    if manifest.schemes().iter().any(|own| Some(own.as_str()) == scheme)
        || scheme.zip(host).is_some_and(|(scheme, host)| manifest.opens_web_link(scheme, host))
    {
        return Some(Target::parse(arg, folder));
    }

    let bytes = arg.as_encoded_bytes();
    let is_flag = bytes.starts_with(b"-") && position != Position::AfterOptions;
    if manifest.file_types().is_empty() || position == Position::AfterFlag || is_flag {
        return None;
    }
    let path = folder.join(arg);
    let has_separator = bytes.iter().any(|byte| path::is_separator(char::from(*byte)));
    if after_scheme.is_some_and(|rest| rest.starts_with('/')) {
        Some(Target::parse(arg, folder))
    } else {
        (has_separator
            || manifest.by_extension(&path).is_some()
            || (!arg.is_empty() && exists(&path)))
        .then(|| Target::file(&path))
    }
}
