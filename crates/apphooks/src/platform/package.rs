//! How the app was shipped. That decides what starts it, and which services it can use.

use std::{env, io, path::PathBuf, sync::LazyLock};

use crate::Manifest;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Package {
    Plain,
    #[cfg(target_os = "linux")]
    Flatpak {
        id: String,
    },
    #[cfg(target_os = "linux")]
    Snap,
    #[cfg(target_os = "linux")]
    AppImage {
        file: PathBuf,
        /// The user's working folder, if `AppRun` has changed into the mounted image.
        started_in: Option<PathBuf>,
    },
    #[cfg(windows)]
    Msix,
}

impl Package {
    pub(super) fn get() -> &'static Self {
        static PACKAGE: LazyLock<Package> = LazyLock::new(Package::detect);
        &PACKAGE
    }

    /// Whether the system knows the app only from its package, and ignores what the app registers.
    #[cfg(any(target_os = "linux", windows))]
    pub(super) fn is_sandbox(&self) -> bool {
        match self {
            Self::Plain => false,
            #[cfg(target_os = "linux")]
            Self::AppImage { .. } => false,
            #[cfg(target_os = "linux")]
            Self::Flatpak { .. } | Self::Snap => true,
            #[cfg(windows)]
            Self::Msix => true,
        }
    }

    /// The file that starts the app again.
    pub(super) fn program(&self, manifest: &Manifest) -> io::Result<PathBuf> {
        match (&manifest.places().launcher, self) {
            (Some(launcher), _) => Ok(launcher.clone()),
            // An AppImage runs from a mount that disappears with the process.
            #[cfg(target_os = "linux")]
            (None, Self::AppImage { file, .. }) => Ok(file.clone()),
            _ => env::current_exe(),
        }
    }

    #[cfg(target_os = "linux")]
    fn detect() -> Self {
        use std::path::Path;

        if let Ok(info) = std::fs::read_to_string("/.flatpak-info") {
            let id = info.lines().find_map(|line| line.strip_prefix("name="));
            return Self::Flatpak { id: id.unwrap_or_default().into() };
        }
        // Child processes inherit these variables, as in an editor's terminal. So also check that
        // this program is inside the package.
        let path = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        let holding = |name, inner: fn() -> io::Result<PathBuf>| {
            path(name).is_some_and(|root| {
                let real = root.canonicalize().unwrap_or(root);
                inner().is_ok_and(|inner| Path::starts_with(&inner, real))
            })
        };
        match path("APPIMAGE") {
            Some(file) if holding("APPDIR", env::current_exe) => {
                let started_in = path("OWD").filter(|_| holding("APPDIR", env::current_dir));
                Self::AppImage { file, started_in }
            }
            _ if holding("SNAP", env::current_exe) => Self::Snap,
            _ => Self::Plain,
        }
    }

    #[cfg(windows)]
    fn detect() -> Self {
        if super::windows::has_package_identity() { Self::Msix } else { Self::Plain }
    }

    #[cfg(target_os = "macos")]
    fn detect() -> Self {
        Self::Plain
    }
}
