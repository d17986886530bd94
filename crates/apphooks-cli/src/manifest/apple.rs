//! `Info.plist`, entitlements and apple-app-site-association.

use apphooks::{
    FileType, Manifest,
    router::{Scheme, pattern_to_glob},
};
use apphooks_core::packaging::{APPLICATION_ROLE, Export, SCENE_DELEGATE};
use plist::Value;
use serde_json::json;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum PushEnvironment {
    Development,
    Production,
}

impl PushEnvironment {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Development => "development",
            Self::Production => "production",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum System {
    Macos,
    Ios,
    Tvos,
    Watchos,
}

impl System {
    pub(super) const ALL: [(Self, &str); 4] = [
        (Self::Macos, "macos"),
        (Self::Ios, "ios"),
        (Self::Tvos, "tvos"),
        (Self::Watchos, "watchos"),
    ];
}

/// Returns the `Info.plist` for `system`. Without a system, it suits both macOS and iOS.
pub(super) fn info(
    app: &Manifest,
    export: &Export,
    executable: &str,
    push: Option<PushEnvironment>,
    system: Option<System>,
) -> Value {
    use System::{Ios, Macos, Tvos, Watchos};

    let is_for = |systems: &[System]| match system {
        Some(system) => systems.contains(&system),
        None => systems.contains(&Macos) || systems.contains(&Ios),
    };
    let id = app.id().as_str();
    let configuration = json!([{"UISceneConfigurationName": "apphooks", "UISceneDelegateClassName": SCENE_DELEGATE}]);
    let external = (export.has_external_display && is_for(&[Ios])).then_some(&configuration);
    let schemes = Vec::from_iter(schemes(app).filter(|_| is_for(&[Macos, Ios, Tvos])));
    let file_types = if is_for(&[Macos, Ios]) { app.file_types() } else { &[] };
    let has_refresh = export.has_refreshes && is_for(&[Ios, Tvos]);
    let has_push = push.is_some() && is_for(&[Ios, Tvos, Watchos]);
    let modes = [has_push.then_some("remote-notification"), has_refresh.then_some("fetch")];
    let uti = |kind: &FileType| {
        format!("{id}.{}", kind.mime_type().replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
    };
    let documents = file_types.iter().map(|kind| {
        json!({
            "CFBundleTypeName": kind.mime_type(),
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Alternate",
            "CFBundleTypeExtensions": kind.extensions(),
            "CFBundleTypeMIMETypes": [kind.mime_type()],
            "LSItemContentTypes": Vec::from_iter(system_type(kind).map(String::from).into_iter().chain([uti(kind)])),
        })
    });
    let imported = file_types.iter().map(|kind| {
        let tags = json!({"public.filename-extension": kind.extensions(), "public.mime-type": [kind.mime_type()]});
        json!({"UTTypeIdentifier": uti(kind), "UTTypeConformsTo": ["public.data"], "UTTypeTagSpecification": tags})
    });
    let shortcuts = app.shortcuts().iter().map(|shortcut| {
        json!({"UIApplicationShortcutItemType": shortcut.id(), "UIApplicationShortcutItemTitle": shortcut.title()})
    });
    dictionary(&json!({
        "CFBundleIdentifier": id,
        "CFBundleName": app.name(),
        "CFBundleDisplayName": app.name(),
        "CFBundleExecutable": executable,
        "CFBundlePackageType": "APPL",
        "CFBundleURLTypes": (!schemes.is_empty()).then(|| json!([{"CFBundleURLName": id, "CFBundleURLSchemes": schemes}])),
        "CFBundleDocumentTypes": Vec::from_iter(documents),
        "UTImportedTypeDeclarations": Vec::from_iter(imported),
        // Opening a file in place would need security-scoped access, so let iOS pass a copy. Xcode
        // rejects `false` for macOS.
        "LSSupportsOpeningDocumentsInPlace": (system == Some(Ios) && !file_types.is_empty()).then_some(false),
        "NSUserActivityTypes": Vec::from_iter(app.activities().iter().map(|(kind, _)| kind.as_str()).chain(is_for(&[Ios, Tvos]).then_some("apphooks.scene"))),
        "UIApplicationShortcutItems": is_for(&[Ios]).then(|| Vec::from_iter(shortcuts)),
        "UIBackgroundModes": Vec::from_iter(modes.into_iter().flatten()),
        "BGTaskSchedulerPermittedIdentifiers": has_refresh.then(|| [format!("{id}.refresh")]),
        "UIApplicationSceneManifest": is_for(&[Ios, Tvos]).then(|| json!({
            "UIApplicationSupportsMultipleScenes": is_for(&[Ios]),
            "UISceneConfigurations": {
                APPLICATION_ROLE: configuration,
                "UIWindowSceneSessionRoleExternalDisplayNonInteractive": external,
            },
        })),
        "WKApplication": is_for(&[Watchos]).then_some(true),
    }))
}

pub(super) fn schemes(app: &Manifest) -> impl Iterator<Item = &str> {
    let own = app.schemes().iter().map(Scheme::as_str);
    own.chain(app.browser_schemes().map(|scheme| -> &str { scheme }))
}

/// Returns Apple's identifier for a well-known file type. The system gives such a file that
/// identifier, and never the one that we declare.
fn system_type(kind: &FileType) -> Option<&'static str> {
    Some(match kind.mime_type() {
        "application/json" => "public.json",
        "application/pdf" => "com.adobe.pdf",
        "application/xml" | "text/xml" => "public.xml",
        "application/zip" => "public.zip-archive",
        "audio/mpeg" => "public.mp3",
        "image/gif" => "com.compuserve.gif",
        "image/jpeg" => "public.jpeg",
        "image/png" => "public.png",
        "image/svg+xml" => "public.svg-image",
        "text/csv" => "public.comma-separated-values-text",
        "text/html" => "public.html",
        "text/markdown" => "net.daringfireball.markdown",
        "text/plain" => "public.plain-text",
        "video/mp4" => "public.mpeg-4",
        _ => return None,
    })
}

pub(super) fn entitlements(app: &Manifest, push: Option<PushEnvironment>, push_key: &str) -> Value {
    let (environment, domains) = (push.map(PushEnvironment::name), associated_domains(app));
    dictionary(&json!({push_key: environment, "com.apple.developer.associated-domains": domains}))
}

pub(super) fn associated_domains(app: &Manifest) -> Vec<String> {
    associated_hosts(app).map(|host| format!("applinks:{host}")).collect()
}

/// Returns the hosts that can be associated with the app. That excludes a browser app's `*`.
pub(super) fn associated_hosts(app: &Manifest) -> impl Iterator<Item = &String> {
    app.web_hosts().iter().filter(|host| *host != "*")
}

/// Returns the apple-app-site-association file. It claims only public routes, so the rest of the
/// site stays in the browser.
pub(super) fn site_association(app: &Manifest, export: &Export, team: &str) -> Vec<u8> {
    let globs = export.public_patterns.iter().filter_map(|pattern| pattern_to_glob(pattern).ok());
    let components = Vec::from_iter(globs.map(|glob| json!({"/": glob, "percentEncoded": false})));
    let details = json!([{"appIDs": [format!("{team}.{}", app.id())], "components": components}]);
    format!("{:#}\n", json!({"applinks": {"details": details}})).into()
}

pub(super) fn xml(list: &Value) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    list.to_writer_xml(&mut bytes)?;
    bytes.push(b'\n');
    Ok(bytes)
}

fn dictionary(json: &serde_json::Value) -> Value {
    convert(json).unwrap_or_else(|| plist::Dictionary::new().into())
}

/// Converts JSON to a property list, leaving out nulls and empty arrays.
fn convert(json: &serde_json::Value) -> Option<Value> {
    use serde_json::Value as Json;

    // XML cannot represent these characters.
    let is_unwritable =
        |c: char| (c < ' ' && !matches!(c, '\n' | '\t')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    match json {
        Json::Bool(flag) => Some((*flag).into()),
        Json::String(text) => Some(text.replace(is_unwritable, "\u{fffd}").into()),
        Json::Array(items) if !items.is_empty() => {
            Some(Value::Array(items.iter().filter_map(convert).collect()))
        }
        Json::Object(entries) => {
            let entries =
                entries.iter().filter_map(|(key, value)| Some((key.clone(), convert(value)?)));
            Some(Value::Dictionary(entries.collect()))
        }
        _ => None,
    }
}
