//! Checks the desktop entry, the service file and the handlers of the app's schemes.

use std::{
    env, fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::Command,
};

use apphooks::AppId;
use etcetera::{BaseStrategy, base_strategy::Xdg};

use super::{Finding, Topic::Links};

const INSTALL: &str = "have the app call `install()` from where it is now, or install its package";

pub(super) fn check(id: &AppId) -> anyhow::Result<Vec<Finding>> {
    let name = format!("{id}.desktop");
    let Some(entry) = Entry::find(&format!("applications/{name}"))? else {
        return Ok(vec![
            Links.problem(format!("the app is not installed: there is no {name}"), INSTALL),
        ]);
    };
    let mut findings = vec![entry.check_program()];
    if entry.value("DBusActivatable") == Some("true") {
        findings.push(match Entry::find(&format!("dbus-1/services/{id}.service"))? {
            Some(service) => service.check_program(),
            None => Links.problem(
                format!("there is no {id}.service, so the bus cannot start the app"),
                INSTALL,
            ),
        });
    }
    findings.extend(entry.check_lasting());
    let types = entry.value("MimeType").unwrap_or_default().split(';');
    for scheme in types.filter_map(|kind| kind.trim().strip_prefix("x-scheme-handler/")) {
        let fix = fix_for(&format!("x-scheme-handler/{scheme}"), &name)?;
        findings.push(match handler_of(scheme) {
            Some(handler) if handler == name => {
                Links.good(format!("`{scheme}:` links go to the app"))
            }
            Some(other) => Links.problem(format!("`{scheme}:` links go to {other}"), fix),
            None => Links.problem(format!("`{scheme}:` links have no working handler"), fix),
        });
    }
    Ok(findings)
}

/// Returns advice on making `entry` the handler. `xdg-mime` is not always enough: it writes only
/// the common `mimeapps.list`, and a desktop reads its own list first.
fn fix_for(mime_type: &str, entry: &str) -> anyhow::Result<String> {
    let (config, line) = (Xdg::new()?.config_dir(), format!("`{mime_type}={entry}`"));
    let desktops = env::var("XDG_CURRENT_DESKTOP").unwrap_or_default().to_lowercase();
    let own = desktops.split(':').map(|desktop| config.join(format!("{desktop}-mimeapps.list")));
    let names_it = |path: &PathBuf| fs::read_to_string(path).is_ok_and(|it| it.contains(mime_type));
    let (own, common) = (own.into_iter().find(names_it), config.join("mimeapps.list"));
    let list = own.as_ref().unwrap_or(&common);
    Ok(if fs::metadata(list).is_ok_and(|found| found.permissions().readonly()) {
        format!(
            "{} is read-only; set {line} where it comes from, such as Home Manager",
            list.display()
        )
    } else if own.is_some() {
        format!("your desktop reads {} first; set {line} there", list.display())
    } else {
        format!("run `xdg-mime default {entry} {mime_type}`, from xdg-utils")
    })
}

/// Returns the app's permissions as `flatpak info` prints them, or `None` if it is not a Flatpak.
pub(super) fn flatpak_of(id: &AppId) -> anyhow::Result<Option<String>> {
    let entry = Entry::find(&format!("applications/{id}.desktop"))?;
    let Some(name) = entry.as_ref().and_then(|entry| entry.value("X-Flatpak")) else {
        return Ok(None);
    };
    let rights = Command::new("flatpak").args(["info", "--show-permissions", name]).output();
    Ok(Some(rights.map(|said| String::from_utf8_lossy(&said.stdout).into()).unwrap_or_default()))
}

/// Returns the name of the desktop entry that opens a scheme.
pub(crate) fn handler_of(scheme: &str) -> Option<String> {
    let kind = format!("x-scheme-handler/{scheme}");
    let answer = Command::new("xdg-mime").args(["query", "default", &kind]).output().ok()?;
    Some(String::from_utf8_lossy(&answer.stdout).trim().to_owned()).filter(|name| !name.is_empty())
}

struct Entry {
    path: PathBuf,
    text: String,
}

impl Entry {
    /// Looks for the file in the user's data folder, and then in the system's and Flatpak's.
    fn find(relative: &str) -> anyhow::Result<Option<Self>> {
        let system = env::var_os("XDG_DATA_DIRS").filter(|list| !list.is_empty());
        let system = system.unwrap_or_else(|| "/usr/local/share:/usr/share".into());
        let mut paths = [Xdg::new()?.data_dir()]
            .into_iter()
            .chain(env::split_paths(&system))
            .chain([
                Xdg::new()?.data_dir().join("flatpak/exports/share"),
                "/var/lib/flatpak/exports/share".into(),
            ])
            .map(|it| it.join(relative));
        Ok(paths.find_map(|path| {
            Some(Self { text: String::from_utf8_lossy(&fs::read(&path).ok()?).into(), path })
        }))
    }

    /// Returns the first value of `key`, because the main group comes first in the file.
    fn value(&self, key: &str) -> Option<&str> {
        let mut pairs = self.text.lines().filter_map(|line| line.split_once('='));
        pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
    }

    /// Warns of a program in the Nix store or in an AppImage's mount. Such a path works now, but
    /// disappears with the next update or the next run.
    fn check_lasting(&self) -> Option<Finding> {
        let command = self.value("Exec")?;
        let is_own = Xdg::new().is_ok_and(|folders| self.path.starts_with(folders.data_dir()));
        let place =
            ["/nix/store/", "/.mount_"].into_iter().find(|it| is_own && command.contains(it))?;
        Some(Links.warning(
            format!("{} starts a file in `{place}…`, which does not last", self.path.display()),
            "have the app name its wrapper with `.launcher(…)`, and call `install()` again",
        ))
    }

    fn check_program(&self) -> Finding {
        let (file, command) = (self.path.display(), self.value("Exec").unwrap_or_default());
        let command = command.replace(r"\\", r"\").replace("%%", "%");
        let Some(program) = shlex::Shlex::new(&command).next() else {
            return Links.problem(
                format!("{file} names no program; it must be UTF-8, with `Exec`"),
                INSTALL,
            );
        };
        let is_runnable = |path: &Path| {
            fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
        };
        // `join` ignores the folder if the program's path is absolute.
        let folders = env::var_os("PATH").unwrap_or_default();
        if env::split_paths(&folders).any(|folder| is_runnable(&folder.join(&program))) {
            return Links.good(format!("{file} starts {program}"));
        }
        let program = fs::read_link(&program).unwrap_or(program.into());
        Links.problem(
            format!("{file} starts {}, which has moved or cannot be run", program.display()),
            INSTALL,
        )
    }
}
