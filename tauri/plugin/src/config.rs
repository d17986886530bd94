//! Reads an app's declaration from the configuration that Tauri's bundler uses.

use apphooks::{App, AppBuilder};
use serde::Deserialize;
use serde_json::Value;
use tauri::{Config, Context, Runtime, utils::config::DeepLinkProtocol};

use crate::Error;

/// Returns an [`AppBuilder`] that is filled in from `tauri.conf.json`.
///
/// Add modules, shortcuts and hooks to the builder. Then launch it, and pass the result to
/// [`init`](crate::init).
///
/// | Setting | Declares |
/// |---|---|
/// | `identifier`, `productName` | The app's id and name |
/// | `plugins.deep-link.desktop` | The schemes, and with `domains` the web hosts |
///
/// Tauri does not build `bundle.fileAssociations` into the program, so add each
/// [`file_type`](AppBuilder::file_type) here.
///
/// ```
/// use tauri_plugin_apphooks::apphooks::{FileType, Simulator};
///
/// # let mut context = tauri::test::mock_context::<tauri::Wry, _>(tauri::test::noop_assets());
/// # context.config_mut().identifier = "org.example.Notes".into();
/// // `context` comes from `tauri::generate_context!()`, with the identifier `org.example.Notes`.
/// let mut device = Simulator::new(move || {
///     tauri_plugin_apphooks::app_builder(&context)
///         .expect("the configuration is valid")
///         .file_type(FileType::new("text/markdown").with_extension("md"))
/// });
/// assert_eq!(device.launch().manifest().id().as_str(), "org.example.Notes");
/// ```
///
/// # Errors
/// Returns [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if `plugins.deep-link.desktop` is
/// malformed. On Linux it also does so if `app.enableGTKAppId` is on, because GTK would then
/// request the bus name that apphooks holds.
pub fn app_builder<R: Runtime>(context: &Context<R>) -> Result<AppBuilder, Error> {
    declare(context.config())
}

fn declare(config: &Config) -> Result<AppBuilder, Error> {
    if cfg!(target_os = "linux") && config.app.enable_gtk_app_id {
        return Err(Error::invalid(
            "GTK would ask for the app's name on the session bus, which apphooks holds; \
             set `app.enableGTKAppId` to false",
        ));
    }
    let mut builder = App::builder(&config.identifier);
    if let Some(name) = &config.product_name {
        builder = builder.name(name);
    }
    for protocol in protocols(config)? {
        builder = protocol.schemes.into_iter().fold(builder, AppBuilder::scheme);
        builder = protocol.domains.into_iter().fold(builder, AppBuilder::web_host);
    }
    Ok(builder)
}

/// Reads `plugins.deep-link.desktop`, which holds either one protocol or a list of protocols.
fn protocols(config: &Config) -> Result<Vec<DeepLinkProtocol>, Error> {
    let read = match config.plugins.0.get("deep-link").map(|plugin| &plugin["desktop"]) {
        None | Some(Value::Null) => Ok(Vec::new()),
        Some(list @ Value::Array(_)) => Vec::deserialize(list),
        Some(one) => DeepLinkProtocol::deserialize(one).map(|protocol| vec![protocol]),
    };
    read.map_err(|error| {
        Error::invalid(format!(
            "cannot read `plugins.deep-link.desktop`: {error}; write it as {{\"schemes\": [\"notes\"]}}"
        ))
    })
}

#[cfg(test)]
mod tests {
    use apphooks::{Manifest, Simulator};
    use serde_json::json;

    use super::*;

    fn config(mut config: Value) -> Config {
        config["identifier"] = "org.example.Notes".into();
        serde_json::from_value(config).unwrap()
    }

    fn manifest(json: Value) -> Manifest {
        let config = config(json);
        Simulator::new(move || declare(&config).unwrap()).launch().manifest().clone()
    }

    #[test]
    fn schemes_come_from_one_protocol_or_from_a_list() {
        for desktop in
            [json!({"schemes": ["a1", "b2"]}), json!([{"schemes": ["a1"]}, {"schemes": ["B2"]}])]
        {
            let manifest = manifest(json!({"plugins": {"deep-link": {"desktop": desktop}}}));
            assert_eq!(manifest.schemes(), ["a1", "b2"].map(|it| it.parse().unwrap()));
        }
        assert_eq!(manifest(json!({"plugins": {"deep-link": {"mobile": []}}})).schemes(), []);
    }

    #[test]
    fn a_mistake_is_named_with_its_fix() {
        let refusal = |json| declare(&config(json)).unwrap_err().to_string();
        let plugins = json!({"plugins": {"deep-link": {"desktop": {"schemes": "notes"}}}});
        assert!(refusal(plugins).ends_with(r#"write it as {"schemes": ["notes"]}"#));
        assert!(refusal(json!({"app": {"enableGTKAppId": true}})).contains("enableGTKAppId"));
    }
}
