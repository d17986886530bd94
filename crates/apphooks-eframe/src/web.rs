//! Drives the app beside eframe's web runner.

use std::{future, mem, task::Poll};

use apphooks::{Runner, adapter::Request};
use eframe::egui;

/// Runs the app in a browser, for as long as its page is open.
///
/// Call it in the app creator that you pass to eframe's `WebRunner::start`. It returns at once.
/// egui is repainted whenever apphooks has handled an event. If the app fails, the error is logged.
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
        // A background tab draws no frames, so wait only for the launch and not for a real frame.
        let is_launching = runner.app().hooks().launch_screen().current().flatten().is_some();
        if !is_launching && mem::take(&mut owes_first_frame) {
            runner.first_frame_done();
        }
        Poll::Pending
    }));
}
