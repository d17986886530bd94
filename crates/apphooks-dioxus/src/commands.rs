//! Commands and undo. Their closures must be `Send` and signals are not, so each closure sends an
//! event, which the component handles on its own thread.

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

/// Calls `handler` when the user chooses `command` in this window: in a menu, in the toolbar or
/// with its keys.
///
/// Inside a [`Navigator`](crate::Navigator), the handler is active only while its screen is on top.
///
/// ```
/// # use apphooks::{App, Command, Keys, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_command};
/// # use dioxus::prelude::*;
/// const CLEAR: Command = Command::new("clear", "Clear").with_keys(Keys::primary('k'));
///
/// fn editor() -> Element {
///     let mut text = use_signal(|| String::from("Milk"));
///     use_command(CLEAR, move || text.set(String::new())).set_enabled(!text.read().is_empty());
///     rsx! { input { value: text, oninput: move |event| text.set(event.value()) } }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), editor);
/// device.press(Keys::primary('k'));
/// settle(&mut device, [&mut dom]);
/// assert!(!dioxus_ssr::render(&dom).contains("Milk"));
/// assert!(!device.front_scene().is_enabled(CLEAR));
/// ```
#[doc(alias("Commands", "keyboardShortcut"))]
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

/// Enables or disables the handler of a command. [`use_command`] returns it, and has an example.
#[derive(Clone, Debug)]
pub struct CommandHandle {
    is_enabled: Arc<AtomicBool>,
}

impl CommandHandle {
    /// Enables or disables the command's handler. A new handler is enabled.
    pub fn set_enabled(&self, is_enabled: bool) {
        self.is_enabled.store(is_enabled, Ordering::Relaxed);
    }
}

/// What a button or a menu item for a command should show. [`use_command_state`] returns it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandState {
    /// The command's current title, such as "Undo Typing".
    pub title: String,
    /// Whether the command has a handler that is enabled.
    pub is_enabled: bool,
}

impl CommandState {
    pub(crate) fn of(command: Command, scene: &Scene) -> Self {
        Self { title: scene.command_title(command), is_enabled: scene.is_enabled(command) }
    }
}

/// Returns a signal for a command's title and for whether the command is enabled.
///
/// Use it to draw your own button for the command.
///
/// ```
/// # use apphooks::{App, Command, Simulator};
/// # use apphooks_dioxus::{mount, scene, settle, use_command_state};
/// # use dioxus::prelude::*;
/// fn undo_button() -> Element {
///     let state = use_command_state(Command::UNDO)();
///     let onclick = |_| _ = scene().perform(Command::UNDO);
///     rsx! { button { disabled: !state.is_enabled, onclick, "{state.title}" } }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), undo_button);
/// device.front_scene().undo_stack().record("Typing", || {}, || {});
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Undo Typing"));
/// ```
#[track_caller]
pub fn use_command_state(command: Command) -> ReadSignal<CommandState> {
    use_polled(move || CommandState::of(command, &scene()))
}

/// Returns a setter for a signal, whose changes the user can undo and redo in this window.
///
/// ```
/// # use apphooks::{App, Command, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_command, use_undo};
/// # use dioxus::prelude::*;
/// const ADD: Command = Command::new("add", "Add");
///
/// fn counter() -> Element {
///     let count = use_signal(|| 0);
///     let mut undoable = use_undo(count);
///     use_command(ADD, move || undoable.set("Adding", count() + 1));
///     rsx! { "Count: {count}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Counter"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), counter);
/// for (command, shown) in [(ADD, "Count: 1"), (Command::UNDO, "Count: 0")] {
///     device.front_scene().perform(command);
///     settle(&mut device, [&mut dom]);
///     assert!(dioxus_ssr::render(&dom).contains(shown));
/// }
/// ```
///
/// Once the component has unmounted, undoing its changes does nothing.
#[doc(alias = "UndoManager")]
#[track_caller]
pub fn use_undo<T: Clone + Send + Sync + 'static>(mut value: Signal<T>) -> Undo<T> {
    let replays = use_hook(|| CopyValue::new(Emitter::live()));
    use_event(replays.peek().hook(), move |replayed| value.set(replayed));
    Undo { value, replays }
}

/// Sets a signal so that the user can undo the change. [`use_undo`] returns it, and has an example.
pub struct Undo<T: 'static> {
    value: Signal<T>,
    replays: CopyValue<Emitter<T>>,
}

impl<T: Clone + Send + Sync + 'static> Undo<T> {
    /// Sets the signal, and records the change on the scene's undo stack.
    ///
    /// The Undo command shows `name` in its title, as in "Undo Typing".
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
