//! Reports the page's visibility, focus and size, and when the page is frozen or ends.

use std::{
    cell::Cell,
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use js_sys::Date;
use web_sys::{Document, Event};

use super::{Page, notifications, property};
use crate::{
    Geometry, Motion, Phase, QuitReason, Size, SystemEvent, TimeChange,
    port::{PageEvent, PlatformEvent, SessionEvent, fs, window},
};

thread_local! {
    static ZONE: Cell<Option<[u64; 2]>> = const { Cell::new(None) };
}

pub(super) fn listen(page: &Arc<Page>, document: &Document) {
    let window = window();
    page.on(document, "visibilitychange", handle_change);
    page.on(&window, "focus", handle_change);
    page.on(&window, "blur", handle_change);
    page.on(&window, "resize", |page, _| report_size(page));
    page.on(&window, "storage", |page, _| report_files(page));
    page.on(document, "freeze", |page, _| {
        page.mailbox.send(PlatformEvent::System(SystemEvent::WillSleep));
    });
    page.on(document, "resume", |page, event| {
        handle_change(page, event);
        page.mailbox.send(PlatformEvent::System(SystemEvent::DidWake));
    });
    page.on(&window, "pagehide", handle_hide);
    page.on(&window, "pageshow", handle_show);
    check_zone(page);
}

fn handle_change(page: &Arc<Page>, _: &Event) {
    if page.tab.is_outdated() {
        return page.send(PageEvent::Outdated);
    }
    report_phase(page);
    if phase() == Phase::Active {
        // A frozen page receives no storage events. No page receives events for the permission or
        // the zone.
        report_files(page);
        notifications::report_permission(&page.mailbox);
        check_zone(page);
    } else {
        // The user may be on the way to another tab, or to close or duplicate this one.
        page.mailbox.save_now();
    }
}

fn handle_hide(page: &Arc<Page>, event: &Event) {
    if page.tab.is_outdated() {
        return;
    }
    page.mailbox.save_now();
    // The page may never return from the cache, and that must not count as a crash.
    note_failure(fs::remove_file(&page.folders.run_marker()));
    page.tell_session(SessionEvent::Phase(Phase::Background));
    if !is_cached(event) {
        page.is_unloading.store(true, Ordering::Relaxed);
        page.mailbox.send(PlatformEvent::Quit(QuitReason::SessionEnd));
    }
}

fn handle_show(page: &Arc<Page>, event: &Event) {
    if is_cached(event) {
        if !page.tab.is_outdated() {
            note_failure(fs::write(&page.folders.run_marker(), b""));
        }
        handle_change(page, event);
        report_files(page);
    }
}

fn note_failure(result: std::io::Result<()>) {
    result.unwrap_or_else(|error| tracing::warn!("cannot record whether the app runs: {error}"));
}

/// Whether the page goes into the back/forward cache, or comes from there.
fn is_cached(event: &Event) -> bool {
    property(event, "persisted").is_truthy()
}

fn phase() -> Phase {
    match window().document().filter(|document| !document.hidden()) {
        None => Phase::Background,
        Some(document) if document.has_focus().unwrap_or(false) => Phase::Active,
        Some(_) => Phase::Inactive,
    }
}

pub(super) fn report_phase(page: &Page) {
    page.tell_session(SessionEvent::Phase(phase()));
}

pub(super) fn report_size(page: &Page) {
    let window = window();
    let [width, height] = [window.inner_width(), window.inner_height()]
        .map(|length| length.ok().and_then(|it| it.as_f64()).unwrap_or_default());
    page.send(PageEvent::Resized(Geometry::new(
        Size::new(width, height),
        window.device_pixel_ratio(),
    )));
}

pub(super) fn report_motion(page: &Page) {
    if let Ok(Some(query)) = window().match_media("(prefers-reduced-motion: reduce)") {
        let motion = if query.matches() { Motion::Reduced } else { Motion::Full };
        page.mailbox.send(PlatformEvent::System(SystemEvent::Motion(motion)));
    }
}

fn report_files(page: &Page) {
    page.mailbox.send(PlatformEvent::FilesChanged(Duration::ZERO));
}

/// Reports a change of time zone. Reading the zone's name is slow at first, so this compares the
/// offsets in January and July.
fn check_zone(page: &Page) {
    let offset_in = |month| Date::new_with_year_month(2026, month).get_timezone_offset().to_bits();
    let zone = [offset_in(0), offset_in(6)];
    if ZONE.replace(Some(zone)).is_some_and(|before| before != zone) {
        page.mailbox.send(PlatformEvent::System(SystemEvent::TimeChange(TimeChange::Zone)));
    }
}
