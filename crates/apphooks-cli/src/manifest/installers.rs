//! The app's registry keys, for NSIS and for `WiX`.

use apphooks::Manifest;
use apphooks_core::{
    packaging::windows::{OWNER, keys},
    text::escape_xml,
};

/// A placeholder for the installation folder, which is replaced while a value is escaped.
const FOLDER: char = '\u{e000}';

/// Returns NSIS macros that register and unregister the app. `program` is relative to `$INSTDIR`.
pub(super) fn nsis(app: &Manifest, program: &str) -> String {
    let quoted = |text: &str| {
        let escape = |character| match character {
            FOLDER => "$INSTDIR\\".into(),
            // The preprocessor would read `${` even after another dollar sign.
            '$' => "${U+24}${U+24}".into(),
            '"' => "$\\\"".into(),
            '\n' => "$\\n".into(),
            '\r' => "$\\r".into(),
            other => String::from(other),
        };
        format!("\"{}\"", text.chars().map(escape).collect::<String>())
    };
    let (mut add, mut remove) = (Vec::new(), Vec::new());
    let all = keys(app, &format!("{FOLDER}{program}"));
    for key in &all {
        let path = format!("SHCTX {}", quoted(&key.path));
        for (name, data) in &key.values {
            add.push(format!("  WriteRegStr {path} {} {}", quoted(name), quoted(data)));
            if key.is_shared {
                remove.push(format!("  DeleteRegValue {path} {}", quoted(name)));
            } else if name == OWNER {
                // Delete the key only if it is still ours: another app may have taken the scheme.
                let command = format!(r"{}\shell\open\command", key.path);
                let ours = all.iter().filter(|it| it.path == command).flat_map(|it| &it.values);
                remove.extend(ours.map(|(_, ours)| {
                    let (command, ours) = (quoted(&command), quoted(ours));
                    format!("  ReadRegStr $0 SHCTX {command} \"\"\n  StrCmp $0 {ours} 0 +2")
                }));
                remove.push(format!("  DeleteRegKey {path}"));
            }
        }
    }
    let announce = "  System::Call 'shell32::SHChangeNotify(i 0x8000000, i 0, p 0, p 0)'";
    let [add, remove] = [add, remove].map(|lines| lines.join("\n"));
    format!(
        "\u{feff}!macro APPHOOKS_REGISTER\n{add}\n{announce}\n!macroend\n\n\
         !macro APPHOOKS_UNREGISTER\n  Push $0\n{remove}\n  Pop $0\n{announce}\n!macroend\n"
    )
}

/// Returns a `WiX` 3 fragment with the component `AppHooks`. `program` is relative to `INSTALLDIR`.
pub(super) fn wix(app: &Manifest, program: &str) -> String {
    let formatted = |text: &str| {
        let escape = |character| match character {
            FOLDER => "[INSTALLDIR]".into(),
            // Brackets are special to Windows Installer, and `$` to WiX's preprocessor.
            '[' | ']' | '$' | '#' => format!("[\\{character}]"),
            other => String::from(other),
        };
        escape_xml(&text.chars().map(escape).collect::<String>())
    };
    let mut lines = Vec::new();
    let mut key_path = r#" KeyPath="yes""#;
    for key in keys(app, &format!("{FOLDER}{program}")) {
        lines.push(format!(r#"        <RegistryKey Root="HKCU" Key="{}">"#, formatted(&key.path)));
        for (name, data) in &key.values {
            let name = if name.is_empty() {
                String::new()
            } else {
                format!(r#" Name="{}""#, formatted(name))
            };
            let (data, key_path) = (formatted(data), std::mem::take(&mut key_path));
            lines.push(format!(
                r#"          <RegistryValue{name} Type="string" Value="{data}"{key_path}/>"#
            ));
        }
        lines.push("        </RegistryKey>".into());
    }
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi">
  <Fragment>
    <DirectoryRef Id="INSTALLDIR">
      <Component Id="AppHooks" Guid="*">
{}
      </Component>
    </DirectoryRef>
  </Fragment>
</Wix>
"#,
        lines.join("\n")
    )
}
