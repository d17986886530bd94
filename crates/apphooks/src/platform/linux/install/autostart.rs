//! The entry by which the desktop starts the app at login.

use std::{
    fs,
    io::{self, ErrorKind},
    path::Path,
};

use apphooks_core::packaging::linux::autostart_entry;

use super::{Places, set};
use crate::{
    AtLogin, InstallError, LoginError, Manifest, platform::linux::services::Process,
    port::LoginCall,
};

pub(in crate::platform::linux) fn serve(call: LoginCall, process: &Process) {
    let explain = |error: InstallError| LoginError::System(error.to_string());
    match call {
        LoginCall::Set(how, answer) => answer.give(write(how, process).map_err(explain)),
        LoginCall::IsEnabled(answer) => answer.give(read(&process.manifest).map_err(explain)),
    }
}

fn write(how: Option<AtLogin>, process: &Process) -> Result<(), InstallError> {
    let places = Places::of(&process.manifest)?;
    let Some(how) = how else { return set(&places.autostart, None) };
    let program = process.program.as_deref().and_then(Path::to_str);
    let program = program.ok_or_else(|| io::Error::other("its path is unknown, or not UTF-8"));
    let program = program.map_err(InstallError::system("find this program"))?;
    set(&places.autostart, Some(autostart_entry(&process.manifest, program, how.flags())))
}

fn read(manifest: &Manifest) -> Result<bool, InstallError> {
    let path = Places::of(manifest)?.autostart;
    match fs::read(&path) {
        Ok(entry) => Ok(!is_turned_off(&String::from_utf8_lossy(&entry))),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        Err(cause) => Err(InstallError::File { path, cause }),
    }
}

/// The desktops' settings keep the entry, and add one of these keys.
fn is_turned_off(entry: &str) -> bool {
    let keys = entry.lines().filter_map(|line| line.split_once('='));
    keys.map(|(key, value)| (key.trim(), value.trim()))
        .any(|key| matches!(key, ("Hidden", "true") | ("X-GNOME-Autostart-enabled", "false")))
}
