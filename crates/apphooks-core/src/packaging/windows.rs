//! The registry values by which Windows knows an app.

use std::fmt::Display;

use crate::{AppId, LINK_FLAG, Manifest, OPEN_FLAG, SERVICE_FLAG};

/// The key in `HKEY_CURRENT_USER` that contains most of the app's keys.
pub const CLASSES: &str = r"Software\Classes";
/// The id of the startup task in an MSIX package.
pub const STARTUP_TASK: &str = "apphooks";
/// The name of the value that records which app created a key, and so may remove the key.
pub const OWNER: &str = "AppHooksId";

/// A registry key, and the string values that an app sets in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// The key's path in `HKEY_CURRENT_USER`.
    pub path: String,
    /// The name and the data of each value. The empty name is the key's default value.
    pub values: Vec<(String, String)>,
    /// Whether other apps have values in this key too. If so, the app may remove only its `values`,
    /// and not the key.
    pub is_shared: bool,
}

impl Key {
    fn at<const N: usize>(path: String, values: [(&str, &str); N]) -> Self {
        let values = values.into_iter().map(|(name, data)| (name.into(), data.into())).collect();
        Self { path, values, is_shared: false }
    }

    fn class<const N: usize>(path: impl Display, values: [(&str, &str); N]) -> Self {
        Self::at(format!(r"{CLASSES}\{path}"), values)
    }

    fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }
}

/// The id of the COM class through which the app receives clicks on its toasts.
pub fn activator(id: &AppId) -> u128 {
    // The version and variant bits of a version 8 UUID, whose other bits are free.
    const FIXED: u128 = (0xf << 76) | (0x3 << 62);
    const MARKS: u128 = (0x8 << 76) | (0x2 << 62);
    (super::fingerprint(id.as_str().as_bytes()) & !FIXED) | MARKS
}

/// The path of the key that lets an app without a package show toasts.
pub fn identity(manifest: &Manifest) -> String {
    format!(r"{CLASSES}\AppUserModelId\{}", manifest.windows_identity())
}

/// The keys for an app's toasts, schemes and file types. `program` is the executable's full path.
pub fn keys(manifest: &Manifest, program: &str) -> Vec<Key> {
    let (id, name) = (manifest.id(), manifest.name());
    let (owner, class) = ((OWNER, id.as_str()), braced(activator(id)));
    let icon = format!("\"{program}\",0");
    // The shell reads a percent sign as the start of a parameter.
    let command = |flag| format!("\"{}\" {flag} \"%1\"", program.replace('%', "%%"));
    let handler = |path: &str, flag| {
        [
            Key::class(format!(r"{path}\DefaultIcon"), [("", &icon)]),
            Key::class(format!(r"{path}\shell\open\command"), [("", &command(flag))]),
        ]
    };

    let mut toasts =
        Key::at(identity(manifest), [owner, ("DisplayName", name), ("CustomActivator", &class)]);
    let image = manifest.icon().filter(|icon| icon.contains(['\\', '/']));
    toasts.values.extend(image.map(|image| ("IconUri".into(), image.into())));
    let server = format!("\"{program}\" {SERVICE_FLAG}");
    let mut keys = vec![
        toasts,
        Key::class(format!(r"CLSID\{class}"), [owner]),
        Key::class(format!(r"CLSID\{class}\LocalServer32"), [("", &server)]),
    ];
    for scheme in manifest.schemes() {
        let title = format!("URL:{name}");
        keys.push(Key::class(scheme.as_str(), [owner, ("", &title), ("URL Protocol", "")]));
        keys.extend(handler(scheme.as_str(), LINK_FLAG));
    }
    let own = manifest.schemes().iter().map(|scheme| scheme.as_str().to_owned());
    let offered = Vec::from_iter(own.chain(manifest.browser_schemes().map(String::from)));
    if !offered.is_empty() {
        // Only the user can choose the app for `https` or `mailto`. These keys add the app to the
        // list of choices.
        let url = format!("{id}.Url");
        let capabilities = format!(r"{CLASSES}\{url}\Capabilities");
        let mut schemes = Key::at(format!(r"{capabilities}\URLAssociations"), []);
        schemes.values.extend(offered.into_iter().map(|scheme| (scheme, url.clone())));
        let listed =
            Key::at(r"Software\RegisteredApplications".into(), [(id.as_str(), &capabilities)]);
        keys.push(Key::class(&url, [owner, ("", name)]));
        keys.extend(handler(&url, LINK_FLAG));
        keys.push(Key::at(
            capabilities,
            [("ApplicationName", name), ("ApplicationDescription", name)],
        ));
        keys.extend([schemes, listed.shared()]);
    }
    let extensions: Vec<_> =
        manifest.file_types().iter().flat_map(crate::FileType::extensions).collect();
    if !extensions.is_empty() {
        let file = format!("{id}.File");
        keys.push(Key::class(&file, [owner, ("", name)]));
        keys.extend(handler(&file, OPEN_FLAG));
        let offer = |extension| {
            Key::class(format!(r".{extension}\OpenWithProgids"), [(&file, "")]).shared()
        };
        keys.extend(extensions.into_iter().map(offer));
    }
    keys
}

/// Formats a UUID as the registry does: in upper case, and in braces.
pub fn braced(uuid: u128) -> String {
    let hex = format!("{uuid:032X}");
    format!("{{{}-{}-{}-{}-{}}}", &hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ManifestDraft;

    #[test]
    fn toasts_are_registered_under_the_identity_that_the_app_names() {
        let mut draft = ManifestDraft { id: "org.example.App".into(), ..ManifestDraft::default() };
        draft.places.windows_identity = Some("velopack.App".into());
        let keys = keys(&draft.check().unwrap(), "app.exe");
        let identities = keys.iter().filter_map(|key| key.path.split_once(r"\AppUserModelId\"));
        assert!(identities.map(|(_, name)| name).eq(["velopack.App"]));
    }

    #[test]
    fn a_link_is_the_last_argument_and_the_path_stays_a_path() {
        let (id, schemes) = ("org.example.App".into(), vec!["app".parse().unwrap()]);
        let manifest = ManifestDraft { id, schemes, ..ManifestDraft::default() }.check().unwrap();
        let keys = keys(&manifest, r"C:\100%1 mine\app.exe");
        let command =
            keys.iter().find(|key| key.path.ends_with(r"\app\shell\open\command")).unwrap();
        assert_eq!(command.values[0].1, r#""C:\100%%1 mine\app.exe" --apphooks-link "%1""#);
    }

    #[test]
    fn a_browser_is_listed_and_takes_no_web_scheme_for_itself() {
        let (id, hosts) = ("org.example.App".into(), vec!["*".into()]);
        let manifest = ManifestDraft { id, hosts, ..ManifestDraft::default() }.check().unwrap();
        let keys = keys(&manifest, "app.exe");
        let find = |path: &str| keys.iter().find(|key| key.path == path);
        let listed = find(r"Software\RegisteredApplications").filter(|key| key.is_shared).unwrap();
        let schemes = find(&format!(r"{}\URLAssociations", listed.values[0].1)).unwrap();
        assert_eq!(schemes.values, [("https".into(), "org.example.App.Url".into())]);
        assert_eq!(find(r"Software\Classes\https"), None);
    }
}
