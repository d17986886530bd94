//! Drives the app beside eframe's web runner.

use std::{future, mem, task::Poll};

use apphooks::{Runner, adapter::Request};
use eframe::egui;

/// Runs the app for as long as its page lasts. Call it in the creator that `WebRunner::start` gets.
///
/// egui is repainted whenever apphooks has news. A failure of the app is logged.
pub fn run_web(mut runner: Runner, egui: &egui::Context) {
    let (egui, mut owes_first_frame) = (egui.clone(), false);
    wasm_bindgen_futures::spawn_local(future::poll_fn(move |cx| {
        egui.request_repaint();
        while let Poll::Ready(request) = runner.poll(cx.waker()) {
            match request {
                Request::Open { .. } => owes_first_frame = true,
                Request::Exit(result) => {
                    result.unwrap_or_else(|error| tracing::error!("{error}"));
                    return Poll::Ready(());
                }
                // The browser decides how large a tab is, and which one is in front.
                _ => {}
            }
        }
        // A tab in the background draws no frame, so only the launch is waited for.
        let is_launching = runner.app().hooks().launch_screen().current().flatten().is_some();
        if !is_launching && mem::take(&mut owes_first_frame) {
            runner.first_frame_done();
        }
        Poll::Pending
    }));
}
