//! Reads and writes the entries of the browser's history.

use std::{cell::RefCell, sync::Arc};

use apphooks_core::history::{Entry, Step, Write};
use js_sys::{Object, Reflect};
use wasm_bindgen::JsValue;

use super::{
    Addresses, Page,
    address::{self, Cause, is_launcher},
    log_failure, property,
};
use crate::port::{PageEvent, window};

/// The property of `history.state` that holds an [`Entry`], or an empty string for `State::Seen`.
const KEY: &str = "apphooks";

thread_local! {
    /// The address and the state of the history entry that the app last visited.
    static LAST: RefCell<(String, JsValue)> = RefCell::default();
}

/// What the current entry holds.
pub(super) enum State {
    /// Nothing, because the entry's address is new.
    Empty,
    /// A mark that the app has received the entry's address.
    Seen,
    Entry(Box<Entry>),
    /// The state of other code on the page, which has created the entry.
    Foreign,
}

impl State {
    pub(super) fn read() -> Self {
        let state = window().history().and_then(|history| history.state()).unwrap_or(JsValue::NULL);
        match property(&state, KEY).as_string() {
            Some(json) => Entry::parse(&json).map_or(Self::Seen, |it| Self::Entry(Box::new(it))),
            None if state.is_null() => Self::Empty,
            None => Self::Foreign,
        }
    }
}

pub(super) fn listen(page: &Arc<Page>) {
    page.on(&window(), "popstate", |page, _| handle_move(page));
}

/// Keeps a reload from delivering the current address again.
pub(super) fn mark_seen(addresses: &Addresses) {
    let address = address::current();
    if matches!(State::read(), State::Empty) {
        replace(&state_of(""), if is_launcher(&address) { addresses.home() } else { &address });
    }
    note_position();
}

pub(super) fn take_step(addresses: &Addresses, step: &Step) {
    let history = window().history();
    match step {
        Step::Replace(Write { address, json }) => {
            replace(&state_of(json), &addresses.url_of(address))
        }
        Step::Push(Write { address, json }) => {
            let (state, url) = (state_of(json), addresses.url_of(address));
            let pushed = history.and_then(|it| it.push_state_with_url(&state, "", Some(&url)));
            log_failure("add to the history", pushed);
        }
        Step::Back(count) => {
            let delta = -i32::try_from(*count).unwrap_or(i32::MAX);
            log_failure("go back", history.and_then(|history| history.go_with_delta(delta)));
        }
    }
    note_position();
}

fn handle_move(page: &Page) {
    let (address, (last_address, last_state)) =
        (address::current(), LAST.with_borrow(Clone::clone));
    let entry = match State::read() {
        State::Foreign => return,
        // Only the anchor has changed, so the new entry gets the state of the last one.
        State::Empty if page.addresses.is_anchor(&last_address, &address) => {
            return replace(&last_state, &address);
        }
        State::Empty | State::Seen => None,
        State::Entry(entry) => Some(*entry),
    };
    let activation = match page.addresses.cause(&address, &page.manifest) {
        Cause::Activation(activation) => Some(*activation),
        Cause::Home | Cause::Notification => None,
    };
    mark_seen(&page.addresses);
    page.send(PageEvent::Moved(entry, activation));
}

fn note_position() {
    let state = window().history().and_then(|history| history.state());
    LAST.set((address::current(), state.unwrap_or(JsValue::NULL)));
}

fn replace(state: &JsValue, url: &str) {
    let replaced =
        window().history().and_then(|it| it.replace_state_with_url(state, "", Some(url)));
    log_failure("change the history", replaced);
}

fn state_of(json: &str) -> JsValue {
    let state = Object::new();
    log_failure("make an object", Reflect::set(&state, &KEY.into(), &json.into()).map(drop));
    state.into()
}
