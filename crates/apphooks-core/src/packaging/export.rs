use serde::{Deserialize, Serialize};

use super::Places;
use crate::{FileType, Manifest, ManifestDraft, ManifestError, Shortcut, scene::SceneRole};

/// If this environment variable is set, a launch writes an [`Export`] as JSON to a new file at that
/// path, and exits.
pub const EXPORT_VARIABLE: &str = "APPHOOKS_EXPORT_TO";

/// An app's declaration, in the form in which the app passes it to the `apphooks` command.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Export {
    id: String,
    name: String,
    icon: Option<String>,
    schemes: Vec<String>,
    hosts: Vec<String>,
    #[serde(default)]
    http_hosts: Vec<String>,
    /// MIME types, with their extensions.
    file_types: Vec<(String, Vec<String>)>,
    /// Ids and titles.
    shortcuts: Vec<(String, String)>,
    activities: Vec<(String, String)>,
    is_single_instance: bool,
    #[serde(default)]
    windows_identity: Option<String>,
    /// Whether a kind of scene is for an external display.
    pub has_external_display: bool,
    /// Whether a module has a background refresh. This is known only after the modules are
    /// configured.
    #[serde(default)]
    pub has_refreshes: bool,
    /// The patterns of the routes that links from outside can reach.
    pub public_patterns: Vec<String>,
}

impl Export {
    /// Describes an app.
    pub fn new(manifest: &Manifest, public_patterns: Vec<String>) -> Self {
        let file_type = |kind: &FileType| (kind.mime_type().into(), kind.extensions().into());
        Self {
            id: manifest.id().to_string(),
            name: manifest.name().into(),
            icon: manifest.icon().map(String::from),
            schemes: manifest.schemes().iter().map(ToString::to_string).collect(),
            hosts: manifest.web_hosts().into(),
            http_hosts: manifest.http_hosts().into(),
            file_types: manifest.file_types().iter().map(file_type).collect(),
            shortcuts: manifest
                .shortcuts()
                .iter()
                .map(|it| (it.id().into(), it.title().into()))
                .collect(),
            activities: manifest.activities().into(),
            is_single_instance: manifest.is_single_instance(),
            windows_identity: manifest.places().windows_identity.clone(),
            has_external_display: manifest
                .scenes()
                .iter()
                .any(|it| it.role == SceneRole::ExternalDisplay),
            has_refreshes: false,
            public_patterns,
        }
    }

    /// Rebuilds the app's manifest, without its scenes and categories.
    ///
    /// # Errors
    /// Fails if a scheme is invalid, or if another value fails [`ManifestDraft::check`].
    pub fn manifest(&self) -> Result<Manifest, ManifestError> {
        let scheme = |text: &String| {
            text.parse().map_err(|_| ManifestError::new("scheme", text, "see RFC 3986"))
        };
        let file_type = |(mime_type, extensions): &(String, Vec<String>)| {
            extensions
                .iter()
                .fold(FileType::new(mime_type), |kind, ending| kind.with_extension(ending))
        };
        let draft = ManifestDraft {
            id: self.id.clone(),
            name: Some(self.name.clone()),
            icon: self.icon.clone(),
            schemes: self.schemes.iter().map(scheme).collect::<Result<_, _>>()?,
            hosts: self.hosts.clone(),
            http_hosts: self.http_hosts.clone(),
            file_types: self.file_types.iter().map(file_type).collect(),
            shortcuts: self.shortcuts.iter().map(|(id, title)| Shortcut::new(id, title)).collect(),
            activities: self.activities.clone(),
            has_multiple_instances: !self.is_single_instance,
            places: Places { windows_identity: self.windows_identity.clone(), ..Places::default() },
            ..ManifestDraft::default()
        };
        draft.check()
    }
}
