use std::{env, io};

use apphooks_core::packaging::windows::{Key, OWNER, identity, keys};
use windows_registry::CURRENT_USER;

use crate::{AppId, InstallError, Manifest};

pub(crate) fn install(manifest: &Manifest) -> Result<(), InstallError> {
    let program = env::current_exe().and_then(|path| {
        path.into_os_string().into_string().map_err(|_| io::Error::other("its path is not Unicode"))
    });
    for key in keys(manifest, &program.map_err(InstallError::system("find this program"))?) {
        let created = CURRENT_USER.create(&key.path).map_err(failed(&key))?;
        for (name, data) in &key.values {
            created.set_string(name, data).map_err(failed(&key))?;
        }
    }
    Ok(())
}

/// A scheme that another app has taken since stays, and so do other apps' offers for a file type.
pub(crate) fn uninstall(manifest: &Manifest) -> Result<(), InstallError> {
    let id = manifest.id();
    super::login::remove(id).map_err(InstallError::system("stop the start at login"))?;
    for key in keys(manifest, "") {
        if key.is_shared {
            let Ok(offers) = CURRENT_USER.options().read().write().open(&key.path) else {
                continue;
            };
            for (name, _) in key.values.iter().filter(|(name, _)| offers.get_type(name).is_ok()) {
                offers.remove_value(name).map_err(failed(&key))?;
            }
        } else if is_ours(&key.path, id) {
            CURRENT_USER.remove_tree(&key.path).map_err(failed(&key))?;
        }
    }
    Ok(())
}

/// An installer or a shortcut can give the identity too, but only ours leads clicks to the app.
pub(super) fn has_identity(id: &AppId) -> bool {
    is_ours(&identity(id), id)
}

fn is_ours(path: &str, id: &AppId) -> bool {
    let value = |path: &str, name| CURRENT_USER.open(path)?.get_string(name);
    // A program that takes over a scheme replaces the command, and leaves our mark.
    let command = value(&format!(r"{path}\shell\open\command"), "");
    value(path, OWNER).is_ok_and(|owner| owner == id.as_str())
        && command.map_or(true, |command| command.contains(" --apphooks-"))
}

fn failed(key: &Key) -> impl FnOnce(windows::core::Error) -> InstallError {
    let describe = InstallError::system(format!(r"update HKEY_CURRENT_USER\{}", key.path));
    |error| describe(error.into())
}
