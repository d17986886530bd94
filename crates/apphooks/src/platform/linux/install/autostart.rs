//! The entry by which the desktop starts the app at login.

use std::{
    fs,
    io::{self, ErrorKind},
    path::Path,
};

use apphooks_core::packaging::linux::autostart_entry;

use super::{Places, set};
use crate::{
    AtLogin, InstallError, LoginError, Manifest,
    platform::{
        linux::{portal, services::Process},
        package::Package,
    },
    port::LoginCall,
};

pub(in crate::platform::linux) async fn serve(call: LoginCall, process: &Process) {
    match call {
        LoginCall::Set(how, answer) => answer.give(change(how, process).await),
        LoginCall::IsEnabled(answer) => answer.give(read(&process.manifest).map_err(explain)),
    }
}

#[expect(clippy::needless_pass_by_value, reason = "for `map_err`")]
fn explain(error: InstallError) -> LoginError {
    LoginError::System(error.to_string())
}

/// Turns the start at login on or off. The host does not see a Flatpak's entry, so a Flatpak asks
/// the portal. It writes the entry too, because the portal cannot be queried. snapd does read the
/// entry of a Snap.
async fn change(how: Option<AtLogin>, process: &Process) -> Result<(), LoginError> {
    if let Package::Flatpak { .. } = Package::get() {
        let program = program_of(process).map_err(explain)?;
        let will_start = portal::set_autostart(how.map(|how| [&[program], how.flags()].concat()));
        let will_start = will_start.await.map_err(|error| {
            LoginError::System(format!("{error}; it needs a portal with the part `Background`"))
        })?;
        if how.is_some() && !will_start {
            write(None, process).map_err(explain)?;
            return Err(LoginError::Denied);
        }
    }
    write(how, process).map_err(explain)
}

fn program_of(process: &Process) -> Result<&str, InstallError> {
    let program = process.program.as_deref().and_then(Path::to_str);
    let program = program.ok_or_else(|| io::Error::other("its path is unknown, or not UTF-8"));
    program.map_err(InstallError::system("find this program"))
}

fn write(how: Option<AtLogin>, process: &Process) -> Result<(), InstallError> {
    let places = Places::of(&process.manifest)?;
    let Some(how) = how else { return set(&places.autostart, None) };
    let program = program_of(process)?;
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

/// Whether the user has turned the entry off. The desktops' settings keep the file, and add one of
/// these keys.
fn is_turned_off(entry: &str) -> bool {
    let keys = entry.lines().filter_map(|line| line.split_once('='));
    keys.map(|(key, value)| (key.trim(), value.trim()))
        .any(|key| matches!(key, ("Hidden", "true") | ("X-GNOME-Autostart-enabled", "false")))
}
