//! The text of the desktop entry, the service file and the MIME package.

use crate::{FileType, Manifest, OPEN_FLAG, SERVICE_FLAG, SHORTCUT_FLAG, Shortcut};

/// Whether `path` needs no quotes or escapes in any launcher.
pub fn is_plain(path: &str) -> bool {
    path.chars().all(|c| c.is_alphanumeric() || "/._-+,:@".contains(c))
}

/// The MIME types for the app's own schemes. The app becomes the default handler of these types.
pub fn scheme_types(manifest: &Manifest) -> impl Iterator<Item = String> {
    manifest.schemes().iter().map(|scheme| format!("x-scheme-handler/{scheme}"))
}

/// All MIME types that the app opens.
pub fn mime_types(manifest: &Manifest) -> impl Iterator<Item = String> {
    scheme_types(manifest)
        .chain(manifest.browser_schemes().map(|scheme| format!("x-scheme-handler/{scheme}")))
        .chain(manifest.file_types().iter().map(|kind| kind.mime_type().to_owned()))
}

/// The content of `<id>.desktop`.
pub fn desktop_entry(manifest: &Manifest, program: &str) -> String {
    entry(manifest, program, &format!(" {OPEN_FLAG} %U"), manifest.is_single_instance())
}

/// The content of the desktop entry inside an `AppImage`, which has no service file.
///
/// The image's `AppRun` puts the arguments of `Exec` before the user's arguments, so the main
/// `Exec` must have no `--apphooks-` flag.
pub fn app_image_entry(manifest: &Manifest, program: &str) -> String {
    entry(manifest, program, " %U", false)
}

fn entry(manifest: &Manifest, program: &str, to_open: &str, has_service: bool) -> String {
    let program = quote(program).replace('%', "%%");
    let mime_types = list(mime_types(manifest));
    let arguments = if mime_types.is_empty() { "" } else { to_open };
    let main = [
        ("Type", "Application"),
        ("Name", manifest.name()),
        ("Icon", manifest.icon().unwrap_or_default()),
        ("Exec", &format!("{program}{arguments}")),
        ("Terminal", "false"),
        ("StartupNotify", "true"),
        ("StartupWMClass", manifest.id().as_str()),
        ("DBusActivatable", if has_service { "true" } else { "false" }),
        ("MimeType", &mime_types),
        ("Actions", &list(manifest.shortcuts().iter().map(|shortcut| shortcut.id().to_owned()))),
    ];
    let action = |shortcut: &Shortcut| {
        let exec = format!("{program} {SHORTCUT_FLAG}{}", shortcut.id());
        group(
            &format!("Desktop Action {}", shortcut.id()),
            &[("Name", shortcut.title()), ("Exec", &exec)],
        )
    };
    let groups =
        [group("Desktop Entry", &main)].into_iter().chain(manifest.shortcuts().iter().map(action));
    groups.collect::<Vec<_>>().join("\n")
}

/// The content of `autostart/<id>.desktop`, which runs the program with `flags` at login.
pub fn autostart_entry(manifest: &Manifest, program: &str, flags: &[&str]) -> String {
    let exec = format!("{} {}", quote(program).replace('%', "%%"), flags.join(" "));
    let keys = [
        ("Type", "Application"),
        ("Name", manifest.name()),
        ("Icon", manifest.icon().unwrap_or_default()),
        ("Exec", &exec),
        ("Terminal", "false"),
    ];
    group("Desktop Entry", &keys)
}

/// The content of `<id>.service`, by which the session bus starts the app.
pub fn service(manifest: &Manifest, program: &str) -> String {
    let exec = format!("{} {SERVICE_FLAG}", quote(program));
    group("D-BUS Service", &[("Name", manifest.id().as_str()), ("Exec", &exec)])
}

/// The content of the MIME package that declares the app's file extensions, or `None` if the app
/// has none. Nothing needs escaping, because the manifest allows no markup characters in them.
pub fn mime_package(manifest: &Manifest) -> Option<String> {
    let declare = |kind: &FileType| {
        let glob = |extension| format!("    <glob pattern=\"*.{extension}\"/>\n");
        let globs: String = kind.extensions().iter().map(glob).collect();
        format!("  <mime-type type=\"{}\">\n{globs}  </mime-type>\n", kind.mime_type())
    };
    let with_extensions = manifest.file_types().iter().filter(|kind| !kind.extensions().is_empty());
    let types: String = with_extensions.map(declare).collect();
    (!types.is_empty()).then(|| {
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <mime-info xmlns=\"http://www.freedesktop.org/standards/shared-mime-info\">\n\
             {types}</mime-info>\n"
        )
    })
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.map(|item| item + ";").collect()
}

/// Formats a group of a desktop entry, leaving out the keys whose value is empty.
fn group(name: &str, keys: &[(&str, &str)]) -> String {
    let line = |(key, value): &(&str, &str)| format!("{key}={}\n", escape(value));
    let lines: String = keys.iter().filter(|(_, value)| !value.is_empty()).map(line).collect();
    format!("[{name}]\n{lines}")
}

/// Escapes a value so that it stays on one line. This is applied after `quote`.
fn escape(value: &str) -> String {
    let mut escaped = String::new();
    for character in value.chars() {
        match character {
            '\\' => escaped.push_str("\\\\"),
            '\n' => escaped.push_str("\\n"),
            '\r' => escaped.push_str("\\r"),
            '\t' => escaped.push_str("\\t"),
            ' ' if escaped.is_empty() => escaped.push_str("\\s"),
            control if control.is_control() => escaped.push('\u{fffd}'),
            other => escaped.push(other),
        }
    }
    escaped
}

/// Quotes a path so that it stays one argument. This is applied before `escape`.
fn quote(path: &str) -> String {
    if is_plain(path) {
        return path.to_owned();
    }
    let mut quoted = String::from('"');
    for character in path.chars() {
        if matches!(character, '"' | '`' | '$' | '\\') {
            quoted.push('\\');
        }
        quoted.push(character);
    }
    quoted + "\""
}

#[cfg(test)]
mod tests {
    use crate::ManifestDraft;

    use super::*;

    fn entry_of(name: &str, program: &str) -> String {
        let (id, name) = ("org.example.App".into(), Some(name.into()));
        let draft = ManifestDraft { id, name, ..ManifestDraft::default() };
        desktop_entry(&draft.check().unwrap(), program)
    }

    #[test]
    fn a_name_cannot_add_a_key() {
        let entry = entry_of(" A\nExec=evil\\n", "/bin/app");
        assert!(entry.contains("\nName=\\sA\\nExec=evil\\\\n\nExec=/bin/app\n"), "{entry}");
    }

    #[test]
    fn a_path_is_quoted_and_then_escaped() {
        let entry = entry_of("A", r#"/a b/$"\100%"#);
        assert!(entry.contains(r#"Exec="/a b/\\$\\"\\\\100%%""#), "{entry}");
    }
}
