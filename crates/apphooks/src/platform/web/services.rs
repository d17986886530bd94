//! The page's service worker, which notifications and push need.

use apphooks_core::packaging::web::WORKER_FILE;
use wasm_bindgen::prelude::*;

use super::property;
use crate::port::{describe, window};

#[wasm_bindgen(module = "/src/platform/web/services.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = startWorker)]
    async fn start_worker(scope: &str, file: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch)]
    pub(super) async fn show(worker: &JsValue, title: &str, options: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    pub(super) async fn withdraw(scope: &str, tag: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    pub(super) async fn subscribe(worker: &JsValue, key: Option<&str>) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch)]
    pub(super) async fn unsubscribe(scope: &str) -> Result<(), JsValue>;
}

/// Whether the page can have a worker, and the browser has the interface with this name.
pub(super) fn has(interface: &str) -> bool {
    let window = window();
    property(&window.navigator(), "serviceWorker").is_object()
        && property(&window, interface).is_function()
}

/// Returns the worker's registration once the worker is active. An error names the cause and the
/// fix.
pub(super) async fn worker(scope: &str) -> Result<JsValue, String> {
    start_worker(scope, WORKER_FILE).await.map_err(|error| {
        format!(
            "the service worker did not start ({}); serve `{WORKER_FILE}` from `apphooks manifest` at {scope}",
            describe(&error)
        )
    })
}
