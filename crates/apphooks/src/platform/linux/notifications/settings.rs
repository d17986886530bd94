use std::{
    env,
    process::{Command, Stdio},
    thread,
};

use crate::NotifyError;

/// Opens the desktop's own settings for notifications.
pub(super) fn open() -> Result<(), NotifyError> {
    let desktops = env::var("XDG_CURRENT_DESKTOP").unwrap_or_default().to_lowercase();
    let command = desktops.split(':').find_map(|desktop| match desktop {
        "gnome" => Some(("gnome-control-center", Some("notifications"))),
        "kde" => Some(("systemsettings", Some("kcm_notifications"))),
        "x-cinnamon" => Some(("cinnamon-settings", Some("notifications"))),
        "xfce" => Some(("xfce4-notifyd-config", None)),
        _ => None,
    });
    let (program, page) = command
        .ok_or(NotifyError::Unsupported("this desktop has no known settings for notifications"))?;
    let failed = |error| NotifyError::Refused(format!("cannot start `{program}`: {error}"));
    let mut child =
        Command::new(program).args(page).stdin(Stdio::null()).spawn().map_err(failed)?;
    // Wait for the child, so that it does not become a zombie.
    thread::Builder::new().spawn(move || child.wait()).map(drop).map_err(failed)
}
