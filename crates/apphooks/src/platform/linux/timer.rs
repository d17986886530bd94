//! The systemd user timers that start the app for its next notification and its next refresh.

use std::{fs, io, iter, os::unix::fs::symlink, path::PathBuf};

use apphooks_core::{SERVICE_FLAG, display::Variables};
use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::StreamExt;
use jiff::{RoundMode, Timestamp, TimestampRound, Unit};
use zbus::Connection;

use super::{
    bus::{Names, proxy},
    dirs::Dirs,
    display,
    services::Context,
};
use crate::{
    AppId, BoxError,
    platform::package::Package,
    port::{Answer, RealDisk, replace_file},
};

pub(super) const SYSTEMD: &str = "org.freedesktop.systemd1";
const PATH: &str = "/org/freedesktop/systemd1";
const MANAGER: &str = "org.freedesktop.systemd1.Manager";

/// Makes the unit wait for a display. A missed timer fires at login, before the desktop has given
/// systemd its display. An app that started then would have to restart for a click.
const WAIT_FOR_DISPLAY: &str = "ExecStartPre=:-/bin/sh -c 'for _ in $(seq 60); do \
    systemctl --user show-environment | grep -qE \"^(WAYLAND_)?DISPLAY=\" && break; sleep 1; done'\n";

/// What a timer is for. Each purpose has its own timer, so that neither needs the other's time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Notification,
    Refresh,
}

impl Purpose {
    pub(super) const ALL: [Self; 2] = [Self::Notification, Self::Refresh];

    fn noun(self) -> &'static str {
        match self {
            Self::Notification => "notification",
            Self::Refresh => "refresh",
        }
    }
}

/// When to start the app for a purpose. `None` removes the timer.
pub(super) type Wake = (Purpose, Option<Timestamp>, Answer<()>);

/// The files of an app's timer.
pub(super) struct Units {
    purpose: Purpose,
    name: String,
    timer: PathBuf,
    service: PathBuf,
    /// Starts the timer again at each login.
    wanted: PathBuf,
}

impl Units {
    pub(super) fn of(dirs: &Dirs, id: &AppId, purpose: Purpose) -> Self {
        let stem = match purpose {
            Purpose::Notification => format!("apphooks-{id}"),
            Purpose::Refresh => format!("apphooks-refresh-{id}"),
        };
        let (folder, name) = (dirs.data_home().join("systemd/user"), format!("{stem}.timer"));
        Self {
            purpose,
            timer: folder.join(&name),
            service: folder.join(format!("{stem}.service")),
            wanted: folder.join("timers.target.wants").join(&name),
            name,
        }
    }

    /// Takes the timer out of systemd, which would keep it even without its files.
    pub(super) async fn stop(&self, bus: &Connection) -> zbus::Result<()> {
        let unit = (&self.name, "replace");
        bus.call_method(Some(SYSTEMD), PATH, Some(MANAGER), "StopUnit", &unit).await.map(drop)
    }

    /// Writes the units, and returns whether a file has changed.
    fn write(&self, at: Timestamp, start: &str, id: &AppId) -> Result<bool, BoxError> {
        let at = at.round(TimestampRound::new().smallest(Unit::Second).mode(RoundMode::Ceil))?;
        let unit = format!("[Unit]\nDescription=The next {} of {id}\n", self.purpose.noun());
        let time = at.strftime("%Y-%m-%d %H:%M:%S");
        let timer =
            format!("{unit}\n[Timer]\nOnCalendar={time} UTC\nAccuracySec=1s\nPersistent=true\n");
        // `KillMode=process`, because the app may open windows and programs that must outlive it.
        let service = format!("{unit}\n[Service]\nType=exec\nKillMode=process\n{start}");

        let mut has_changed = false;
        for (path, text) in [(&self.service, service), (&self.timer, timer)] {
            if fs::read(path).ok().as_deref() != Some(text.as_bytes()) {
                replace_file(path, text.as_bytes(), &RealDisk::Cached)?;
                has_changed = true;
            }
        }
        if !self.wanted.is_symlink() {
            self.wanted.parent().map(fs::create_dir_all).transpose()?;
            symlink(&self.timer, &self.wanted)?;
        }
        Ok(has_changed)
    }

    /// Removes the units, and returns whether any existed.
    pub(super) fn remove(&self) -> io::Result<bool> {
        let files = [&self.wanted, &self.timer, &self.service];
        let there: Vec<_> =
            files.into_iter().filter(|file| file.symlink_metadata().is_ok()).collect();
        there.iter().try_for_each(fs::remove_file)?;
        Ok(!there.is_empty())
    }
}

/// Whether timers work here. systemd would not see units that are written in a sandbox.
pub(super) fn is_available(names: &Names) -> bool {
    names.is_running(SYSTEMD) && !Package::get().is_sandbox()
}

pub(super) async fn serve(bus: &Connection, mut wakes: UnboundedReceiver<Wake>, context: &Context) {
    while let Some(first) = wakes.next().await {
        let waiting =
            Vec::from_iter(iter::once(first).chain(iter::from_fn(|| wakes.try_recv().ok())));
        for purpose in Purpose::ALL {
            let newest = waiting.iter().rfind(|wake| wake.0 == purpose).map(|wake| wake.1);
            if let Some(at) = newest
                && let Err(error) = set(bus, purpose, at, context).await
            {
                tracing::warn!("no {} will start the closed app: {error}", purpose.noun());
            }
        }
    }
}

async fn set(
    bus: &Connection,
    purpose: Purpose,
    at: Option<Timestamp>,
    context: &Context,
) -> Result<(), BoxError> {
    if !is_available(&Names::list(bus).await) {
        tracing::debug!("no systemd in this session, so no timer");
        return Ok(());
    }
    let id = context.manifest.id();
    let units = Units::of(&context.dirs, id, purpose);
    if let Some(at) = at {
        let program = context.program.as_ref().and_then(|path| path.to_str());
        let command = command(program.ok_or("the program's path is unknown, or not UTF-8")?);
        let wait = if should_wait(bus, &units).await { WAIT_FOR_DISPLAY } else { "" };
        if units.write(at, &format!("{wait}ExecStart={command} {SERVICE_FLAG}\n"), id)? {
            bus.call_method(Some(SYSTEMD), PATH, Some(MANAGER), "Reload", &()).await?;
        }
        let unit = (&units.name, "replace");
        bus.call_method(Some(SYSTEMD), PATH, Some(MANAGER), "RestartUnit", &unit).await?;
    } else if units.remove()? {
        units.stop(bus).await?;
    }
    Ok(())
}

/// Whether this user's desktop is one that gives systemd its display.
async fn should_wait(bus: &Connection, units: &Units) -> bool {
    let asked = display_of_session(bus).await.map(|display| display.is_some());
    let is_given = asked.inspect_err(|error| tracing::debug!("cannot ask systemd: {error}"));
    // A run outside the desktop, as after a login over SSH, cannot tell, and keeps the earlier
    // choice.
    let has_waited =
        || fs::read_to_string(&units.service).is_ok_and(|it| it.contains(WAIT_FOR_DISPLAY));
    let is_outside = display::of_this_process().is_none();
    is_given.unwrap_or(false) || (is_outside && has_waited())
}

/// The display that the desktop has given to systemd.
pub(super) async fn display_of_session(bus: &Connection) -> zbus::Result<Option<Variables>> {
    let manager = proxy(bus, SYSTEMD, PATH, MANAGER).await?;
    let variables: Vec<String> = manager.get_property("Environment").await?;
    Ok(Variables::parse(variables.iter().map(String::as_str)))
}

/// Returns the command for a unit. systemd refuses a program with a quote in its path, however it
/// is escaped, so a shell starts such a program.
fn command(program: &str) -> String {
    let is_refused = program.contains(|it: char| it.is_ascii_control() || "'\"\\".contains(it));
    let shell = if is_refused { r#":/bin/sh -c 'exec "$0" "$@"' "# } else { "" };
    format!("{shell}{}", quote(program))
}

/// Quotes a path as one word. In the program's path, systemd expands `%` but no variables.
fn quote(path: &str) -> String {
    let escape = |character: char| match character {
        '%' => "%%".into(),
        special if special.is_ascii_control() || matches!(special, '"' | '\\') => {
            format!("\\x{:02x}", u32::from(special))
        }
        other => other.to_string(),
    };
    format!("\"{}\"", path.chars().map(escape).collect::<String>())
}
