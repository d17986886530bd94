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

/// The changes that the user can undo and redo in one scene.
///
/// Get it from [`Scene::undo_stack`](crate::Scene::undo_stack). The built-in commands
/// [`UNDO`](crate::Command::UNDO) and [`REDO`](crate::Command::REDO) use that stack, so the app
/// only has to [`record`](Self::record) its changes.
///
/// A stack holds the last 1,000 changes, and is not saved between runs. Clones share the same
/// stack.
///
/// # Examples
/// ```
/// use apphooks::{App, Command, Keys, Scene, Simulator};
///
/// fn rename(scene: &Scene, title: &'static str) {
///     let (before, undone, redone) = (scene.title(), scene.clone(), scene.clone());
///     scene.set_title(title);
///     scene.undo_stack().record(
///         "Rename",
///         move || undone.set_title(&before),
///         move || redone.set_title(title),
///     );
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad"));
/// device.launch();
/// let scene = device.front_scene();
///
/// rename(&scene, "Letter");
/// assert_eq!(scene.command_title(Command::UNDO), "Undo Rename");
/// device.press(Keys::primary('z'));
/// assert_eq!(scene.title(), "Pad");
/// ```
#[doc(alias("UndoManager", "NSUndoManager"))]
#[derive(Clone, Default)]
pub struct UndoStack(Arc<Shared>);

#[derive(Default)]
struct Shared {
    history: Mutex<History<Arc<Step>>>,
    is_replaying: AtomicBool,
}

impl UndoStack {
    /// Records a change that the app has already made, with closures that undo and redo it.
    ///
    /// `name` appears in the menu, as in "Undo Typing". A call made while `undo` or `redo` runs is
    /// ignored, so both closures can use the app's ordinary editing functions.
    #[doc(alias = "registerUndo")]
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

    /// Begins a group, which combines the changes recorded from now on into a single undo step.
    ///
    /// The group ends when the returned guard is dropped, or at the next undo or redo. See
    /// [`UndoGroup`] for an example.
    #[doc(alias = "beginUndoGrouping")]
    pub fn group(&self, name: impl Into<String>) -> UndoGroup {
        UndoGroup { id: lock(&self.0.history).begin_group(name.into()), stack: self.clone() }
    }

    /// Undoes the last change. Returns `false` if there is nothing to undo.
    pub fn undo(&self) -> bool {
        let steps = lock(&self.0.history).undo();
        self.replay(&steps, |step| (step.undo)())
    }

    /// Redoes the change that was last undone. Returns `false` if there is nothing to redo.
    pub fn redo(&self) -> bool {
        let steps = lock(&self.0.history).redo();
        self.replay(&steps, |step| (step.redo)())
    }

    /// Returns the name of the change that [`undo`](Self::undo) would undo, if there is one.
    #[doc(alias("undoActionName", "canUndo"))]
    pub fn undo_name(&self) -> Option<String> {
        lock(&self.0.history).undo_name().map(str::to_owned)
    }

    /// Returns the name of the change that [`redo`](Self::redo) would redo, if there is one.
    #[doc(alias("redoActionName", "canRedo"))]
    pub fn redo_name(&self) -> Option<String> {
        lock(&self.0.history).redo_name().map(str::to_owned)
    }

    /// Removes all recorded changes, without undoing them.
    #[doc(alias = "removeAllActions")]
    pub fn clear(&self) {
        let _dropped_unlocked = mem::take(&mut *lock(&self.0.history));
    }

    fn replay(&self, steps: &[Arc<Step>], run: impl Fn(&Step)) -> bool {
        /// Ends the replay even if a step panics.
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

/// A guard that combines changes into one undo step, until it is dropped.
///
/// [`UndoStack::group`] returns it.
///
/// # Examples
/// ```
/// use apphooks::UndoStack;
///
/// let stack = UndoStack::default();
/// let group = stack.group("Paste");
/// stack.record("Delete", || println!("restore the selection"), || println!("delete it"));
/// stack.record("Insert", || println!("remove the text"), || println!("insert it"));
/// drop(group);
///
/// assert_eq!(stack.undo_name().as_deref(), Some("Paste"));
/// stack.undo(); // undoes both changes
/// assert_eq!(stack.undo_name(), None);
/// ```
#[derive(Debug)]
#[must_use = "the group ends when this is dropped"]
pub struct UndoGroup {
    id: GroupId,
    stack: UndoStack,
}

impl UndoGroup {
    /// Returns whether new changes are still added to this group. An undo or a redo ends the group.
    pub fn is_open(&self) -> bool {
        lock(&self.stack.0.history).is_open(self.id)
    }
}

impl Drop for UndoGroup {
    fn drop(&mut self) {
        lock(&self.stack.0.history).end_group(self.id);
    }
}
