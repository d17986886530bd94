//! Detects that a web view has closed, or has crashed and gone blank. On Linux, Tauri reports
//! neither.

use std::{
    cell::Cell,
    sync::Arc,
    time::{Duration, Instant},
};

use gtk::{glib, prelude::WidgetExt};
use tauri::{Manager, Runtime, Webview};
use webkit2gtk::WebViewExt;

use crate::pages::{Departure, MAX_CRASHES, Pages};

/// Crashes that are further apart than this do not count as a series.
const SERIES_GAP: Duration = Duration::from_secs(30);

pub(crate) fn watch_webview<R: Runtime>(webview: &Webview<R>) {
    let (pages, label) = (Arc::clone(&webview.state::<Arc<Pages>>()), webview.label().to_owned());
    let watching = webview.with_webview(move |native| {
        // A child web view can be closed without its window.
        let (closed_pages, closed_label) = (Arc::clone(&pages), label.clone());
        native.inner().connect_destroy(move |_| {
            let (pages, label) = (Arc::clone(&closed_pages), closed_label.clone());
            // Deferred, because Tauri is changing its list of windows, which a page's channel
            // reads.
            glib::idle_add_local_once(move || pages.remove_webview(&label, Departure::Unload));
        });
        let series = Cell::new((0, Instant::now()));
        native.inner().connect_web_process_terminated(move |native, reason| {
            pages.remove_webview(&label, Departure::Crash);
            let (earlier, last) = series.get();
            let count = if last.elapsed() < SERIES_GAP { earlier + 1 } else { 1 };
            series.set((count, Instant::now()));
            // If a delivery caused the crashes, it has been given up by now.
            if count > MAX_CRASHES {
                return tracing::error!(
                    label,
                    ?reason,
                    "a web view keeps crashing, and stays blank"
                );
            }
            tracing::warn!(label, ?reason, "a web view has crashed, and is reloaded");
            native.reload();
        });
    });
    watching.unwrap_or_else(|error| tracing::warn!("cannot watch a web view for crashes: {error}"));
}
