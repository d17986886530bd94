//! Commands and undo. Their closures must be `Send`, and signals are not, so each goes by a hook.

use std::{
    fmt,
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks::{Command, Emitter, Handler, Scene};
use dioxus::prelude::*;

use crate::{components::ScreenContext, scene, signals::use_polled, use_event, window::Window};

/// Handles a command in this window, from its menu, its toolbar or its keys.
///
/// Inside a [`Navigator`](crate::Navigator) it responds only while its screen is on top.
///
/// ```
/// # use apphooks::{Command, Keys};
/// # use apphooks_dioxus::use_command;
/// # use dioxus::prelude::*;
/// const CLEAR: Command = Command::new("clear", "Clear").with_keys(Keys::primary('k'));
///
/// fn editor() -> Element {
///     let mut text = use_signal(String::new);
///     use_command(CLEAR, move || text.set(String::new())).set_enabled(!text.read().is_empty());
///     rsx! { input { value: text, oninput: move |event| text.set(event.value()) } }
/// }
/// ```
#[track_caller]
pub fn use_command(command: Command, mut handler: impl FnMut() + 'static) -> CommandHandle {
    let window = Window::current();
    let (requests, handle, _) = use_hook(|| {
        let (requests, is_enabled) = (Emitter::live(), Arc::new(AtomicBool::new(true)));
        let (sender, flag) = (requests.clone(), Arc::clone(&is_enabled));
        let mut handler = Handler::new(command, move |_| send(&sender, ()))
            .enabled_when(move |_| flag.load(Ordering::Relaxed));
        if let Some(screen) = try_consume_context::<ScreenContext>() {
            handler = handler.on_screen_id(screen.0.peek().id());
        }
        (requests, CommandHandle { is_enabled }, Rc::new(window.scene.handle(handler)))
    });
    use_event(requests.hook(), move |()| handler());
    handle
}

/// The handler of a [`use_command`].
#[derive(Clone, Debug)]
pub struct CommandHandle {
    is_enabled: Arc<AtomicBool>,
}

impl CommandHandle {
    /// Enables or disables the command.
    pub fn set_enabled(&self, is_enabled: bool) {
        self.is_enabled.store(is_enabled, Ordering::Relaxed);
    }
}

/// How a control for a command looks now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandState {
    /// Its title, such as "Undo Typing".
    pub title: String,
    /// Whether it has a handler that is enabled.
    pub is_enabled: bool,
}

impl CommandState {
    pub(crate) fn of(command: Command, scene: &Scene) -> Self {
        Self { title: scene.command_title(command), is_enabled: scene.is_enabled(command) }
    }
}

/// Follows a command, for a button of your own that calls `scene().perform(command)`.
#[track_caller]
pub fn use_command_state(command: Command) -> ReadSignal<CommandState> {
    use_polled(move || CommandState::of(command, &scene()))
}

/// Makes changes to a signal that the user can undo in this window.
///
/// ```
/// # use apphooks_dioxus::use_undo;
/// # use dioxus::prelude::*;
/// fn counter() -> Element {
///     let count = use_signal(|| 0);
///     let mut undoable = use_undo(count);
///     rsx! { button { onclick: move |_| undoable.set("Increase", count() + 1), "{count}" } }
/// }
/// ```
///
/// Once the component has unmounted, undoing its changes does nothing.
#[track_caller]
pub fn use_undo<T: Clone + Send + Sync + 'static>(mut value: Signal<T>) -> Undo<T> {
    let replays = use_hook(|| CopyValue::new(Emitter::live()));
    use_event(replays.peek().hook(), move |replayed| value.set(replayed));
    Undo { value, replays }
}

/// Sets a signal so that the user can undo it. It comes from [`use_undo`].
pub struct Undo<T: 'static> {
    value: Signal<T>,
    replays: CopyValue<Emitter<T>>,
}

impl<T: Clone + Send + Sync + 'static> Undo<T> {
    /// Sets the signal, as a change with a name such as "Typing".
    pub fn set(&mut self, name: impl Into<String>, value: T) {
        let replay = |value: T| {
            let replays = self.replays.peek().clone();
            move || send(&replays, value.clone())
        };
        let (undo, redo) = (replay(self.value.peek().clone()), replay(value.clone()));
        scene().undo_stack().record(name, undo, redo);
        self.value.set(value);
    }
}

impl<T> Clone for Undo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Undo<T> {}

impl<T> fmt::Debug for Undo<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Undo").finish_non_exhaustive()
    }
}

fn send<T: Clone>(emitter: &Emitter<T>, event: T) {
    if let Err(error) = emitter.send(event) {
        tracing::warn!("a command did not reach its component: {error}");
    }
}
