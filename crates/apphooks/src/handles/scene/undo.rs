use std::{
    fmt, mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks_core::command::{GroupId, History};

use crate::lock;

struct Step {
    undo: Box<dyn Fn() + Send + Sync>,
    redo: Box<dyn Fn() + Send + Sync>,
}

/// The last 1,000 changes of a scene. [`Command::UNDO`](crate::Command::UNDO) and `REDO` use it.
#[derive(Clone, Default)]
pub struct UndoStack(Arc<Shared>);

#[derive(Default)]
struct Shared {
    history: Mutex<History<Arc<Step>>>,
    is_replaying: AtomicBool,
}

impl UndoStack {
    /// Notes a change that has been made, with how to take it back and how to make it again.
    ///
    /// A call from inside `undo` or `redo` is ignored, so both can use the app's ordinary edits.
    pub fn record(
        &self,
        name: impl Into<String>,
        undo: impl Fn() + Send + Sync + 'static,
        redo: impl Fn() + Send + Sync + 'static,
    ) {
        if !self.0.is_replaying.load(Ordering::Acquire) {
            let step = Arc::new(Step { undo: Box::new(undo), redo: Box::new(redo) });
            let _dropped_unlocked = lock(&self.0.history).record(name.into(), step);
        }
    }

    /// Makes one change of all that is recorded until the group is dropped, or the user undoes.
    pub fn group(&self, name: impl Into<String>) -> UndoGroup {
        UndoGroup { id: lock(&self.0.history).begin_group(name.into()), stack: self.clone() }
    }

    /// Takes back the last change. Returns whether there was one.
    pub fn undo(&self) -> bool {
        let steps = lock(&self.0.history).undo();
        self.replay(&steps, |step| (step.undo)())
    }

    /// Makes the change that was last undone again. Returns whether there was one.
    pub fn redo(&self) -> bool {
        let steps = lock(&self.0.history).redo();
        self.replay(&steps, |step| (step.redo)())
    }

    /// The name of the change that would be undone.
    pub fn undo_name(&self) -> Option<String> {
        lock(&self.0.history).undo_name().map(str::to_owned)
    }

    /// The name of the change that would be redone.
    pub fn redo_name(&self) -> Option<String> {
        lock(&self.0.history).redo_name().map(str::to_owned)
    }

    /// Forgets all changes.
    pub fn clear(&self) {
        let _dropped_unlocked = mem::take(&mut *lock(&self.0.history));
    }

    fn replay(&self, steps: &[Arc<Step>], run: impl Fn(&Step)) -> bool {
        /// Ends the replay also when a step panics.
        struct Replaying<'a>(&'a AtomicBool);
        impl Drop for Replaying<'_> {
            fn drop(&mut self) {
                self.0.store(false, Ordering::Release);
            }
        }
        self.0.is_replaying.store(true, Ordering::Release);
        let _replaying = Replaying(&self.0.is_replaying);
        for step in steps {
            run(step);
        }
        !steps.is_empty()
    }
}

impl fmt::Debug for UndoStack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UndoStack")
            .field("undo", &self.undo_name())
            .field("redo", &self.redo_name())
            .finish()
    }
}

/// Joins changes into one, for as long as it exists. See [`UndoStack::group`].
#[derive(Debug)]
#[must_use = "the group ends when this is dropped"]
pub struct UndoGroup {
    id: GroupId,
    stack: UndoStack,
}

impl UndoGroup {
    /// Whether changes still join it. An undo or a redo ends it.
    pub fn is_open(&self) -> bool {
        lock(&self.stack.0.history).is_open(self.id)
    }
}

impl Drop for UndoGroup {
    fn drop(&mut self) {
        lock(&self.stack.0.history).end_group(self.id);
    }
}
