use std::path::PathBuf;

use crate::ManifestError;

/// The paths and the Windows identity that an app sets in place of the defaults, to match its
/// package.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Places {
    /// The file that starts the app.
    pub launcher: Option<PathBuf>,
    /// The folder for everything that the app stores.
    pub folder: Option<PathBuf>,
    /// The app's application user model id on Windows.
    pub windows_identity: Option<String>,
}

impl Places {
    pub(crate) fn check(&self) -> Result<(), ManifestError> {
        for (what, path) in [("launcher", &self.launcher), ("folder", &self.folder)] {
            if let Some(path) = path.as_ref().filter(|path| !path.is_absolute()) {
                let rule = "it must be absolute, since a launch can come from any folder";
                return Err(ManifestError::new(what, &path.to_string_lossy(), rule));
            }
        }
        let is_allowed = |c: char| c.is_ascii_graphic() && c != '\\';
        let is_valid = |id: &&String| (1..=128).contains(&id.len()) && id.chars().all(is_allowed);
        match self.windows_identity.iter().find(|id| !is_valid(id)) {
            Some(id) => {
                let rule = "it needs 1 to 128 ASCII characters, with no space or backslash";
                Err(ManifestError::new("Windows identity", id, rule))
            }
            None => Ok(()),
        }
    }
}
