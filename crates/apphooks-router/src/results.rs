//! Carries results from a screen to the caller that opened it.

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    sync::{Arc, Mutex},
};

use apphooks_hook::Emitter;

use crate::{Key, lock};

trait AnyEmitter: Any + Send {
    fn close(&self);
}

impl<T: Send + 'static> AnyEmitter for Emitter<T> {
    fn close(&self) {
        Emitter::close(self);
    }
}

/// One hook for each key. The screen or the caller creates it, whichever uses the key first.
#[derive(Clone, Default)]
pub(crate) struct Results(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    hooks: HashMap<(&'static str, TypeId), Arc<dyn AnyEmitter + Sync>>,
    closed: bool,
}

impl Results {
    /// Whether the caller has requested results, or still has its `Opening` and so can request
    /// them.
    pub(crate) fn has_listener(&self) -> bool {
        Arc::strong_count(&self.0) > 1 || !lock(&self.0).hooks.is_empty()
    }

    pub(crate) fn emitter<T: Send + 'static>(&self, key: Key<T>) -> Emitter<T> {
        let mut state = lock(&self.0);
        let id = (key.name(), TypeId::of::<T>());
        let known =
            state.hooks.get(&id).and_then(|hook| (&**hook as &dyn Any).downcast_ref().cloned());
        known.unwrap_or_else(|| {
            let emitter = Emitter::new();
            if state.closed {
                emitter.close();
            }
            state.hooks.insert(id, Arc::new(emitter.clone()));
            emitter
        })
    }
}

/// The screen's end of the results. Dropping it ends the caller's subscriptions.
pub(crate) struct ResultSender(pub(crate) Results);

impl Drop for ResultSender {
    fn drop(&mut self) {
        let mut state = lock(&self.0.0);
        state.closed = true;
        let hooks: Vec<_> = state.hooks.values().cloned().collect();
        drop(state);
        for hook in hooks {
            hook.close();
        }
    }
}
