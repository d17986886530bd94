//! Registers the app with Windows, for this user.

use std::io;

use apphooks_core::packaging::windows::{CLASSES, Key, OWNER, identity, keys};
use windows_registry::CURRENT_USER;

use super::{jump_list, system};
use crate::{AppId, InstallError, Manifest, platform::package::Package, router::Scheme};

const REGISTERED: &str = r"Software\RegisteredApplications";

pub(crate) fn install(manifest: &Manifest) -> Result<(), InstallError> {
    refuse_in_package()?;
    let program = Package::get().program(manifest).and_then(|path| {
        path.into_os_string().into_string().map_err(|_| io::Error::other("its path is not Unicode"))
    });
    let program = program.map_err(InstallError::system("find this program"))?;
    let keys = keys(manifest, &program);
    remove_all_but(&keys, manifest.id())?;
    for key in keys {
        let created = CURRENT_USER.create(&key.path).map_err(failed(&key.path))?;
        for (name, data) in &key.values {
            created.set_string(name, data).map_err(failed(&key.path))?;
        }
    }
    system::announce_associations();
    jump_list::set(manifest, manifest.shortcuts());
    Ok(())
}

pub(super) fn installed_schemes(manifest: &Manifest) -> Result<Vec<Scheme>, InstallError> {
    refuse_in_package()?;
    let is_installed = |scheme: &&Scheme| is_ours(&format!(r"{CLASSES}\{scheme}"), manifest.id());
    Ok(manifest.schemes().iter().filter(is_installed).cloned().collect())
}

pub(crate) fn uninstall(manifest: &Manifest) -> Result<(), InstallError> {
    refuse_in_package()?;
    super::login::remove(manifest.id()).map_err(InstallError::system("stop the start at login"))?;
    remove_all_but(&[], manifest.id())?;
    system::announce_associations();
    jump_list::set(manifest, &[]);
    Ok(())
}

fn refuse_in_package() -> Result<(), InstallError> {
    if Package::get().is_sandbox() { Err(InstallError::Unsupported) } else { Ok(()) }
}

/// Removes the keys that any declaration of the app has registered, except `wanted`.
///
/// A scheme that another app has taken over stays, and so do other apps' offers for a file type.
fn remove_all_but(wanted: &[Key], id: &AppId) -> Result<(), InstallError> {
    let is_wanted = |path: &str| wanted.iter().any(|key| key.path.eq_ignore_ascii_case(path));
    // This key is always removed, so that its list of schemes is written from scratch.
    let web_links = format!(r"{CLASSES}\{id}.Url");
    for parent in
        [CLASSES.into(), format!(r"{CLASSES}\AppUserModelId"), format!(r"{CLASSES}\CLSID")]
    {
        let names = CURRENT_USER.open(&parent).and_then(|key| Ok(Vec::from_iter(key.keys()?)));
        for name in names.unwrap_or_default() {
            let path = format!(r"{parent}\{name}");
            let offers = format!(r"{path}\OpenWithProgids");
            if name.starts_with('.') && !is_wanted(&offers) {
                remove_value(&offers, &format!("{id}.File")).map_err(failed(&offers))?;
            } else if (!is_wanted(&path) || path == web_links) && is_ours(&path, id) {
                CURRENT_USER.remove_tree(&path).map_err(failed(&path))?;
            }
        }
    }
    remove_value(REGISTERED, id.as_str()).map_err(failed(REGISTERED))
}

/// A value that is not there is no error.
pub(super) fn remove_value(path: &str, name: &str) -> windows::core::Result<()> {
    match CURRENT_USER.options().read().write().open(path) {
        Ok(key) if key.get_type(name).is_ok() => key.remove_value(name),
        _ => Ok(()),
    }
}

/// Whether `install` has registered the toast identity. An installer or a shortcut can register it
/// too, but only our registration sends clicks to the app.
pub(super) fn has_identity(manifest: &Manifest) -> bool {
    is_ours(&identity(manifest), manifest.id())
}

fn is_ours(path: &str, id: &AppId) -> bool {
    let value = |path: &str, name| CURRENT_USER.open(path)?.get_string(name);
    // A program that takes over a scheme replaces the command, and leaves our mark.
    let command = || value(&format!(r"{path}\shell\open\command"), "");
    value(path, OWNER).is_ok_and(|owner| owner == id.as_str())
        && command().map_or(true, |command| command.contains(" --apphooks-"))
}

fn failed(path: &str) -> impl FnOnce(windows::core::Error) -> InstallError + use<> {
    let describe = InstallError::system(format!(r"update HKEY_CURRENT_USER\{path}"));
    |error| describe(error.into())
}
