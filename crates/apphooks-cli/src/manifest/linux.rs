//! The files for a distribution's package, a Flatpak and an `AppImage`.

use apphooks::Manifest;
use apphooks_core::{packaging::linux, text::escape_xml};

/// The Flatpak's permissions, each for one feature. Links, notifications and the login need none.
const RIGHTS: &str = "\
# For a window.
- --socket=wayland
- --socket=fallback-x11
- --share=ipc
- --device=dri
# For an icon in the tray.
- --talk-name=org.kde.StatusNotifierWatcher
# For push.
- --talk-name=org.unifiedpush.Distributor.*
# For text replies, on Plasma.
- --talk-name=org.freedesktop.Notifications
";

/// Returns each file's path, with its content if the app needs the file. `name` is the program's
/// name, and `path` is where a distribution installs the program.
pub(super) fn files(app: &Manifest, name: &str, path: &str) -> Vec<(String, Option<String>)> {
    let id = app.id();
    let service = |program| app.is_single_instance().then(|| linux::service(app, program));
    let in_flatpak = format!("/app/bin/{name}");
    vec![
        (format!("linux/{id}.desktop"), Some(linux::desktop_entry(app, path))),
        (format!("linux/{id}.service"), service(path)),
        (format!("linux/{id}.xml"), linux::mime_package(app)),
        (format!("linux/{id}.metainfo.xml"), Some(app_stream(app))),
        (
            format!("flatpak/share/applications/{id}.desktop"),
            Some(linux::desktop_entry(app, &in_flatpak)),
        ),
        (format!("flatpak/share/dbus-1/services/{id}.service"), service(&in_flatpak)),
        (format!("flatpak/share/mime/packages/{id}.xml"), linux::mime_package(app)),
        ("flatpak/finish-args.yml".into(), Some(RIGHTS.into())),
        (format!("appimage/{id}.desktop"), Some(linux::app_image_entry(app, name))),
    ]
}

/// Returns the `AppStream` metadata that follows from the declaration. The author must add the
/// rest.
fn app_stream(app: &Manifest) -> String {
    let (id, name) = (app.id(), escape_xml(&app.name().replace(char::is_control, " ")));
    let types = linux::mime_types(app)
        .map(|kind| format!("    <mediatype>{}</mediatype>\n", escape_xml(&kind)));
    let service =
        app.is_single_instance().then(|| format!("    <dbus type=\"user\">{id}</dbus>\n"));
    let provided: String = types.chain(service).collect();
    let provides = if provided.is_empty() {
        provided
    } else {
        format!("  <provides>\n{provided}  </provides>\n")
    };
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>{id}</id>
  <name>{name}</name>
  <launchable type="desktop-id">{id}.desktop</launchable>
{provides}  <!-- Add: summary, description, metadata_license, project_license, url, releases -->
</component>
"#
    )
}
