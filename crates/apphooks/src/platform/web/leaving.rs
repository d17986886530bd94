//! Asks the app before the user leaves the page.
//!
//! A listener for `beforeunload` keeps some browsers from caching the page, so the listener exists
//! only while the app can object.

use std::{
    cell::RefCell,
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use js_sys::Function;
use wasm_bindgen::JsCast;
use web_sys::Event;

use super::{Page, callback, log_failure};
use crate::port::{Answer, PageEvent, window};

const EVENT: &str = "beforeunload";

thread_local! {
    static LISTENERS: RefCell<Vec<Function>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn start_asking(page: &Arc<Page>) {
    LISTENERS.with_borrow_mut(|listeners| {
        if listeners.is_empty() {
            listeners.extend(make_listeners(Arc::clone(page)));
        }
        for listener in listeners {
            log_failure(EVENT, window().add_event_listener_with_callback(EVENT, listener));
        }
    });
}

pub(super) fn stop_asking() {
    for listener in LISTENERS.with_borrow(Clone::clone) {
        log_failure(EVENT, window().remove_event_listener_with_callback(EVENT, &listener));
    }
}

/// Returns one listener that asks the app, and one that applies the answer. The browser runs
/// microtasks between two listeners, and the app runs as a microtask.
fn make_listeners(page: Arc<Page>) -> [Function; 2] {
    let latest = Rc::new(RefCell::new(Arc::new(AtomicBool::new(false))));
    let asked = Rc::clone(&latest);
    let ask = callback(Box::new(move |_| {
        // Each question has its own flag, because the answer to an earlier one may come late.
        let may_leave = Arc::new(AtomicBool::new(false));
        asked.replace(Arc::clone(&may_leave));
        let note = move |answer| may_leave.store(answer, Ordering::Relaxed);
        page.send(PageEvent::MayLeave(Answer::new(note, false)));
    }));
    let object = callback(Box::new(move |event| {
        if !latest.borrow().load(Ordering::Relaxed) {
            event.unchecked_ref::<Event>().prevent_default();
        }
    }));
    [ask, object]
}
