//! The `Extensions` of an app's entry in `AppxManifest.xml`.

use apphooks::{FileType, Manifest};
use apphooks_core::{
    LINK_FLAG, LOGIN_FLAG, OPEN_FLAG, SERVICE_FLAG,
    packaging::windows::{STARTUP_TASK, activator, braced},
    text::escape_xml,
};

const SCHEMAS: &str = "http://schemas.microsoft.com/appx/manifest";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Login {
    Visible,
    Hidden,
}

/// Returns the `Extensions` element. `program` is relative to the package.
pub(super) fn extensions(app: &Manifest, program: &str, login: Option<Login>) -> String {
    let (name, program) = (escape_xml(app.name()), escape_xml(program));
    let class = braced(activator(app.id()));
    let class = class.trim_matches(['{', '}']);
    let mut parts = vec![format!(
        r#"  <desktop:Extension Category="windows.toastNotificationActivation">
    <desktop:ToastNotificationActivation ToastActivatorCLSID="{class}"/>
  </desktop:Extension>
  <com:Extension Category="windows.comServer">
    <com:ComServer>
      <com:ExeServer Executable="{program}" Arguments="{SERVICE_FLAG}" DisplayName="{name}">
        <com:Class Id="{class}"/>
      </com:ExeServer>
    </com:ComServer>
  </com:Extension>"#
    )];
    parts.extend(app.schemes().iter().map(|scheme| {
        format!(
            r#"  <uap3:Extension Category="windows.protocol">
    <uap3:Protocol Name="{scheme}" Parameters="{LINK_FLAG} &quot;%1&quot;"/>
  </uap3:Extension>"#
        )
    }));
    let endings = app.file_types().iter().flat_map(FileType::extensions);
    let types = endings
        .map(|it| format!("<uap:FileType>.{}</uap:FileType>", escape_xml(&it.to_lowercase())));
    let types = Vec::from_iter(types).concat();
    parts.extend((!types.is_empty()).then(|| {
        format!(
            r#"  <uap:Extension Category="windows.fileTypeAssociation">
    <uap3:FileTypeAssociation Name="files" Parameters="{OPEN_FLAG} &quot;%1&quot;">
      <uap:SupportedFileTypes>{types}</uap:SupportedFileTypes>
    </uap3:FileTypeAssociation>
  </uap:Extension>"#
        )
    }));
    parts.extend(login.map(|how| {
        let hidden = if how == Login::Hidden { format!(" {SERVICE_FLAG}") } else { String::new() };
        format!(
            r#"  <desktop:Extension Category="windows.startupTask" Executable="{program}"
      EntryPoint="Windows.FullTrustApplication" uap10:Parameters="{LOGIN_FLAG}{hidden}">
    <desktop:StartupTask TaskId="{STARTUP_TASK}" Enabled="false" DisplayName="{name}"/>
  </desktop:Extension>"#
        )
    }));
    format!(
        r#"<Extensions xmlns="{SCHEMAS}/foundation/windows10"
    xmlns:com="{SCHEMAS}/com/windows10"
    xmlns:desktop="{SCHEMAS}/desktop/windows10"
    xmlns:uap="{SCHEMAS}/uap/windows10"
    xmlns:uap3="{SCHEMAS}/uap/windows10/3"
    xmlns:uap10="{SCHEMAS}/uap/windows10/10">
{}
</Extensions>
"#,
        parts.join("\n")
    )
}
