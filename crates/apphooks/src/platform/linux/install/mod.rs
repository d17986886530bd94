//! Registers the app with the desktop, for this user.

mod associations;
#[cfg(feature = "login")]
pub(super) mod autostart;
mod mime_apps;

use std::{
    fs::{self, Permissions},
    io::{self, Write},
    os::unix::fs::{PermissionsExt, symlink},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use apphooks_core::packaging::linux as entries;
use associations::Handlers;
use zbus::Connection;

use super::{
    bus::{ask_bus, connect_session},
    dirs::Dirs,
    timer::{Purpose, Units},
};
use crate::{
    InstallError, Manifest,
    platform::package::Package,
    port::{Disk, RealDisk},
    router::Scheme,
};

const BUS_LIMIT: Duration = Duration::from_secs(2);

/// Where the files of one app go.
struct Places {
    desktop_id: String,
    applications: PathBuf,
    desktop_entry: PathBuf,
    autostart: PathBuf,
    service: PathBuf,
    mime: PathBuf,
    mime_package: PathBuf,
    alias: PathBuf,
    config: PathBuf,
    timers: [Units; 2],
}

impl Places {
    fn outside_sandbox(manifest: &Manifest) -> Result<Self, InstallError> {
        if Package::get().is_sandbox() {
            Err(InstallError::Unsupported)
        } else {
            Self::of(manifest)
        }
    }

    fn of(manifest: &Manifest) -> Result<Self, InstallError> {
        let dirs = Dirs::find().map_err(InstallError::system("find the home folder"))?;
        let (data, id) = (dirs.data_home(), manifest.id());
        Ok(Self {
            desktop_id: format!("{id}.desktop"),
            applications: data.join("applications"),
            desktop_entry: data.join(format!("applications/{id}.desktop")),
            autostart: dirs.config_home().join(format!("autostart/{id}.desktop")),
            service: data.join(format!("dbus-1/services/{id}.service")),
            mime: data.join("mime"),
            mime_package: data.join(format!("mime/packages/{id}.xml")),
            alias: data.join(format!("apphooks/bin/{id}")),
            config: dirs.config_home(),
            timers: Purpose::ALL.map(|purpose| Units::of(&dirs, id, purpose)),
        })
    }
}

pub(crate) fn install(manifest: &Manifest) -> Result<(), InstallError> {
    install_program(
        manifest,
        Package::get().program(manifest).map_err(InstallError::system("find this program"))?,
    )
}

pub(super) fn install_program(manifest: &Manifest, program: PathBuf) -> Result<(), InstallError> {
    let places = Places::outside_sandbox(manifest)?;
    let handlers = Handlers::of_file_types(manifest, &places);
    let program = launchable(program, &places.alias)?;

    // The service comes first: a launcher that sees `DBusActivatable` does not fall back to `Exec`.
    let service = manifest.is_single_instance().then(|| entries::service(manifest, &program));
    set(&places.service, service)?;
    set(&places.desktop_entry, Some(entries::desktop_entry(manifest, &program)))?;
    // An unwritable list, such as one that Home Manager controls, must not stop the other steps.
    let associated = associations::register(manifest, &places);
    commit(&places, entries::mime_package(manifest))?;
    associated.and_then(|()| handlers.keep(&places))
}

pub(super) fn installed_schemes(manifest: &Manifest) -> Result<Vec<Scheme>, InstallError> {
    let places = Places::outside_sandbox(manifest)?;
    let is_ours = |scheme: &&Scheme| {
        let handler = associations::handler_of(&format!("x-scheme-handler/{scheme}"));
        handler.as_ref() == Some(&places.desktop_id)
    };
    Ok(manifest.schemes().iter().filter(is_ours).cloned().collect())
}

pub(crate) fn uninstall(manifest: &Manifest) -> Result<(), InstallError> {
    let places = Places::outside_sandbox(manifest)?;
    let removed = associations::remove(&places);
    for file in [&places.desktop_entry, &places.autostart, &places.service, &places.alias] {
        set(file, None)?;
    }
    for timer in &places.timers {
        if timer.remove().map_err(InstallError::system("remove the app's systemd timer"))?
            && let Err(error) = on_bus(async |bus| timer.stop(bus).await)
        {
            tracing::warn!(
                "cannot stop the app's systemd timer, which may start it once more: {error}"
            );
        }
    }
    commit(&places, None).and(removed)
}

/// Writes the app's MIME types, and tells the desktop and the bus of the changes.
fn commit(places: &Places, mime_package: Option<String>) -> Result<(), InstallError> {
    if mime_package.is_some() || places.mime_package.exists() {
        set(&places.mime_package, mime_package)?;
        run("update-mime-database", &places.mime)
            .map_err(InstallError::system("run `update-mime-database`, from shared-mime-info"))?;
    }
    // This updates only a cache of what `mimeapps.list` says, so a failure is harmless.
    if let Err(error) = run("update-desktop-database", &places.applications) {
        tracing::debug!("cannot run `update-desktop-database`: {error}");
    }
    // A bus does not watch a service folder that was missing when it started.
    if let Err(error) = on_bus(async |bus| ask_bus::<()>(bus, "ReloadConfig", &()).await) {
        tracing::debug!("cannot tell the session bus of the change: {error}");
    }
    Ok(())
}

/// Returns the path to write into entries. `xdg-open` does not understand quotes, so a path that
/// needs them is replaced by a symbolic link at `alias`.
fn launchable(program: PathBuf, alias: &Path) -> Result<String, InstallError> {
    set(alias, None)?;
    let is_plain = |path: &Path| path.to_str().is_some_and(entries::is_plain);
    let path = if is_plain(&program) {
        program
    } else {
        let linked = create_parent(alias).and_then(|_| symlink(&program, alias));
        linked.map_err(InstallError::file(alias))?;
        alias.to_owned()
    };
    let not_text = |path| InstallError::file(path)(io::Error::other("its path is not UTF-8"));
    path.into_os_string().into_string().map_err(not_text)
}

/// Replaces a file in one step, or removes it.
fn set(path: &Path, content: Option<String>) -> Result<(), InstallError> {
    let changed = match content {
        Some(content) => replace(path, &content),
        None => RealDisk::Cached.remove(path),
    };
    changed.map_err(InstallError::file(path))
}

fn replace(path: &Path, content: &str) -> io::Result<()> {
    let permissions =
        fs::metadata(path).map_or(Permissions::from_mode(0o644), |old| old.permissions());
    let mut file =
        tempfile::Builder::new().permissions(permissions).tempfile_in(create_parent(path)?)?;
    file.write_all(content.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

fn create_parent(path: &Path) -> io::Result<&Path> {
    let parent = path.parent().unwrap_or(path);
    fs::create_dir_all(parent).map(|()| parent)
}

fn run(tool: &str, folder: &Path) -> io::Result<()> {
    let output = Command::new(tool).arg(folder).stdin(Stdio::null()).output()?;
    if output.status.success() {
        return Ok(());
    }
    Err(io::Error::other(String::from_utf8_lossy(&output.stderr).trim().to_owned()))
}

/// Waits for a call on a new connection to the session bus.
pub(super) fn on_bus<T: Send>(
    call: impl AsyncFnOnce(&Connection) -> zbus::Result<T> + Send,
) -> io::Result<T> {
    let wait = || {
        zruntime::block_on(async {
            let call = async { call(&connect_session().await?).await };
            let reply = zruntime::SharedRuntime::current()?.timeout(BUS_LIMIT, call).await;
            reply.map_err(io::Error::other)?.map_err(io::Error::other)
        })
    };
    // The caller's thread may be inside another runtime.
    thread::scope(|scope| {
        let thread = thread::Builder::new().spawn_scoped(scope, wait)?;
        thread.join().map_err(|_| io::Error::other("zbus panicked"))?
    })
}
