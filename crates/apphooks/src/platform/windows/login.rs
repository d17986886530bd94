//! The registry value by which Windows starts the app at login.

use std::io;

use super::registry::remove_value;
use crate::AppId;

const RUN: &str = r"Software\Microsoft\Windows\CurrentVersion\Run";
/// Settings and the Task Manager keep the user's switch here.
const APPROVED: &str = r"Software\Microsoft\Windows\CurrentVersion\Explorer\StartupApproved\Run";

pub(super) fn remove(id: &AppId) -> io::Result<()> {
    Ok([RUN, APPROVED].into_iter().try_for_each(|path| remove_value(path, id.as_str()))?)
}

#[cfg(feature = "login")]
pub(super) fn serve(call: crate::port::LoginCall, manifest: &crate::Manifest) {
    use windows_registry::CURRENT_USER;

    use crate::{AtLogin, LoginError, platform::package::Package, port::LoginCall};

    if Package::get().is_sandbox() {
        return super::startup_task::serve(call);
    }
    let id = manifest.id();
    let add = |how: AtLogin| -> io::Result<()> {
        let (program, flags) = (Package::get().program(manifest)?, how.flags().join(" "));
        let command = format!("\"{}\" {flags}", program.display());
        Ok(CURRENT_USER.create(RUN)?.set_string(id.as_str(), command)?)
    };
    match call {
        LoginCall::Set(how, answer) => {
            let changed = remove(id).and_then(|()| how.map_or(Ok(()), add));
            answer.give(changed.map_err(|error| LoginError::System(error.to_string())));
        }
        LoginCall::IsEnabled(answer) => {
            let value = |path| CURRENT_USER.open(path)?.get_value(id.as_str());
            // The lowest bit is set while the switch is off.
            let is_off =
                value(APPROVED).is_ok_and(|it| it.first().is_some_and(|byte| byte & 1 == 1));
            answer.give(Ok(value(RUN).is_ok() && !is_off));
        }
    }
}
