//! A systemd user timer that starts the app for its next notification.

use std::{fs, io, os::unix::fs::symlink, path::PathBuf};

use apphooks_core::SERVICE_FLAG;
use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::StreamExt;
use jiff::{RoundMode, Timestamp, TimestampRound, Unit};
use zbus::Connection;

use super::{bus::Names, dirs::Dirs, services::Context};
use crate::{
    AppId, BackgroundTask, BoxError,
    platform::{Durability, replace_file},
};

pub(super) const SYSTEMD: &str = "org.freedesktop.systemd1";

/// The time to start at, if any.
pub(super) type Wake = (Option<Timestamp>, BackgroundTask);

/// The files of an app's timer.
pub(super) struct Units {
    name: String,
    timer: PathBuf,
    service: PathBuf,
    /// Starts the timer again at each login.
    wanted: PathBuf,
}

impl Units {
    pub(super) fn of(dirs: &Dirs, id: &AppId) -> Self {
        let (folder, name) =
            (dirs.data_home().join("systemd/user"), format!("apphooks-{id}.timer"));
        Self {
            timer: folder.join(&name),
            service: folder.join(format!("apphooks-{id}.service")),
            wanted: folder.join("timers.target.wants").join(&name),
            name,
        }
    }

    pub(super) fn files(&self) -> [&PathBuf; 3] {
        [&self.wanted, &self.timer, &self.service]
    }

    /// Returns whether anything has changed.
    fn write(&self, at: Timestamp, program: &str, id: &AppId) -> Result<bool, BoxError> {
        let at = at.round(TimestampRound::new().smallest(Unit::Second).mode(RoundMode::Ceil))?;
        let unit = format!("[Unit]\nDescription=The next notification of {id}\n");
        let time = at.strftime("%Y-%m-%d %H:%M:%S");
        let timer =
            format!("{unit}\n[Timer]\nOnCalendar={time} UTC\nAccuracySec=1s\nPersistent=true\n");
        // The app may open windows, and programs of its own, that must outlast it.
        let command = format!("{} {SERVICE_FLAG}", quote(program));
        let service =
            format!("{unit}\n[Service]\nType=exec\nKillMode=process\nExecStart={command}\n");

        let mut has_changed = false;
        for (path, text) in [(&self.service, service), (&self.timer, timer)] {
            if fs::read(path).ok().as_deref() != Some(text.as_bytes()) {
                replace_file(path, text.as_bytes(), Durability::Cached)?;
                has_changed = true;
            }
        }
        if !self.wanted.is_symlink() {
            self.wanted.parent().map(fs::create_dir_all).transpose()?;
            symlink(&self.timer, &self.wanted)?;
        }
        Ok(has_changed)
    }

    /// Returns whether there was anything.
    fn remove(&self) -> io::Result<bool> {
        let there: Vec<_> =
            self.files().into_iter().filter(|file| file.symlink_metadata().is_ok()).collect();
        there.iter().try_for_each(fs::remove_file)?;
        Ok(!there.is_empty())
    }
}

pub(super) async fn serve(bus: &Connection, mut wakes: UnboundedReceiver<Wake>, context: &Context) {
    while let Some(mut wake) = wakes.next().await {
        while let Ok(newer) = wakes.try_recv() {
            wake = newer;
        }
        if let Err(error) = set(bus, wake.0, context).await {
            tracing::warn!("notifications will not fire while the app is closed: {error}");
        }
    }
}

async fn set(bus: &Connection, at: Option<Timestamp>, context: &Context) -> Result<(), BoxError> {
    if !Names::list(bus).await.is_running(SYSTEMD) {
        tracing::debug!("no systemd in this session, so no timer");
        return Ok(());
    }
    let (id, manager) = (context.manifest.id(), Some("org.freedesktop.systemd1.Manager"));
    let (units, path) = (Units::of(&context.dirs, id), "/org/freedesktop/systemd1");
    let unit = (&units.name, "replace");
    if let Some(at) = at {
        let program = context.program.as_ref().and_then(|path| path.to_str());
        if units.write(at, program.ok_or("the program's path is unknown, or not UTF-8")?, id)? {
            bus.call_method(Some(SYSTEMD), path, manager, "Reload", &()).await?;
        }
        bus.call_method(Some(SYSTEMD), path, manager, "RestartUnit", &unit).await?;
    } else if units.remove()? {
        bus.call_method(Some(SYSTEMD), path, manager, "StopUnit", &unit).await?;
    }
    Ok(())
}

/// Keeps a path one word. systemd expands `%` in the program's path, and no variable.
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
