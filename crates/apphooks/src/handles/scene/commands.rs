//! Finds a command's handler: the top screen's, the scene's, the app's, or the built-in handler.

use std::{
    fmt, mem,
    sync::{Arc, Mutex, Weak},
};

use super::Scene;
use crate::{
    Command, Keys, Menu, ToolbarItem,
    emit::emit,
    lock,
    router::{Navigation, Screen, ScreenId},
};

const BUILT_IN: [Command; 5] =
    [Command::UNDO, Command::REDO, Command::BACK, Command::CLOSE, Command::QUIT];

type IsEnabled = Box<dyn Fn(&Scene) -> bool + Send + Sync>;

/// The code that runs when the user chooses a [`Command`], in a menu, a toolbar or by its keys.
///
/// Create a handler with [`Handler::new`]. Register it with [`Scene::handle`] for one scene, or
/// with [`App::handle`](crate::App::handle) or [`Setup::handle`](crate::Setup::handle) for all
/// scenes.
///
/// A command goes to only one handler, which also decides whether the command is enabled. That
/// handler is the first match in this *responder chain*:
///
/// 1. A handler for the top screen. See [`on_screen`](Self::on_screen).
/// 2. The scene's handler.
/// 3. The app's handler.
/// 4. The built-in handler, for `UNDO`, `REDO`, `BACK`, `CLOSE` and `QUIT`.
///
/// Within each step, the newest handler comes first.
///
/// # Examples
/// ```
/// use apphooks::{App, Command, Handler, Keys, Simulator};
///
/// const SAVE: Command = Command::new("save", "Save").with_keys(Keys::primary('s'));
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad"));
/// let (app, scene) = (device.launch(), device.front_scene());
/// let save = Handler::new(SAVE, |scene| scene.set_title("Letter"))
///     .enabled_when(|scene| scene.title().ends_with('*'));
/// app.handle(save).detach();
/// assert!(!scene.is_enabled(SAVE));
///
/// scene.set_title("Letter*");
/// device.press(Keys::primary('s'));
/// assert_eq!(scene.title(), "Letter");
/// ```
#[doc(alias("UIResponder", "NSResponder"))]
#[must_use]
pub struct Handler {
    command: Command,
    screen: Option<Screens>,
    run: Box<dyn Fn(&Scene) + Send + Sync>,
    is_enabled: IsEnabled,
}

#[derive(Debug)]
enum Screens {
    OfRoute(String),
    One(ScreenId),
}

impl Handler {
    /// Creates a handler that calls `run` each time the user chooses `command`.
    ///
    /// `run` is called on the main thread, with the scene in which the user chose the command.
    pub fn new(command: Command, run: impl Fn(&Scene) + Send + Sync + 'static) -> Self {
        Self { command, screen: None, run: Box::new(run), is_enabled: Box::new(|_| true) }
    }

    /// Limits the handler to the times when the top screen shows the route with this name.
    pub fn on_screen(mut self, route: impl Into<String>) -> Self {
        self.screen = Some(Screens::OfRoute(route.into()));
        self
    }

    /// Limits the handler to the times when the screen with this id is on top.
    ///
    /// A screen's id is unique only within its scene, so register the handler with that scene.
    pub fn on_screen_id(mut self, id: ScreenId) -> Self {
        self.screen = Some(Screens::One(id));
        self
    }

    /// Disables the command while `is_enabled` returns `false`.
    ///
    /// `is_enabled` is called often and on any thread, so keep it fast. A disabled command does not
    /// go on to the next handler in the chain.
    #[doc(alias("canPerformAction", "validateMenuItem"))]
    pub fn enabled_when(
        mut self,
        is_enabled: impl Fn(&Scene) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.is_enabled = Box::new(is_enabled);
        self
    }

    fn responds_under(&self, top: Option<&Screen>) -> bool {
        match &self.screen {
            Some(Screens::OfRoute(name)) => top.is_some_and(|top| top.name() == name),
            Some(Screens::One(id)) => top.is_some_and(|top| top.id() == *id),
            None => true,
        }
    }

    fn built_in(command: Command) -> Option<Self> {
        let is = |other: Command| other.id() == command.id();
        Some(if is(Command::UNDO) {
            Self::new(command, |scene| _ = scene.undo_stack().undo())
                .enabled_when(|scene| scene.undo_stack().undo_name().is_some())
        } else if is(Command::REDO) {
            Self::new(command, |scene| _ = scene.undo_stack().redo())
                .enabled_when(|scene| scene.undo_stack().redo_name().is_some())
        } else if is(Command::BACK) {
            Self::new(command, |scene| _ = scene.navigate(Navigation::back))
                .enabled_when(|scene| scene.navigation().can_go_back())
        } else if is(Command::CLOSE) {
            Self::new(command, Scene::close)
        } else if is(Command::QUIT) {
            Self::new(command, |scene| scene.app().request_quit())
        } else {
            return None;
        })
    }
}

impl fmt::Debug for Handler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handler")
            .field("command", &self.command)
            .field("screen", &self.screen)
            .finish_non_exhaustive()
    }
}

/// The handlers of a scene or of the app, oldest first.
#[derive(Default)]
pub(crate) struct Handlers(Arc<Mutex<Vec<Arc<Handler>>>>);

impl Handlers {
    pub(crate) fn add(&self, handler: Handler) -> Handling {
        let handler = Arc::new(handler);
        lock(&self.0).push(Arc::clone(&handler));
        Handling { list: Arc::downgrade(&self.0), handler: Arc::downgrade(&handler) }
    }

    pub(crate) fn clear(&self) {
        let _dropped_unlocked = mem::take(&mut *lock(&self.0));
    }
}

/// A guard that keeps a [`Handler`] registered. Dropping the guard removes the handler.
///
/// [`Scene::handle`] and [`App::handle`](crate::App::handle) return it. Store it in the view that
/// the handler belongs to, or call [`detach`](Self::detach).
///
/// # Examples
/// ```
/// use apphooks::{App, Command, Handler, Simulator};
///
/// const PRINT: Command = Command::new("print", "Print");
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad"));
/// device.launch();
/// let scene = device.front_scene();
///
/// let handling = scene.handle(Handler::new(PRINT, |_| println!("printing")));
/// assert!(scene.is_enabled(PRINT));
/// drop(handling);
/// assert!(!scene.is_enabled(PRINT));
/// ```
#[derive(Debug)]
#[must_use = "the handler is removed when this is dropped; keep it, or call `.detach()`"]
pub struct Handling {
    list: Weak<Mutex<Vec<Arc<Handler>>>>,
    handler: Weak<Handler>,
}

impl Handling {
    /// Gives up the guard, and leaves the handler registered for as long as its scene or app lasts.
    pub fn detach(mut self) {
        self.list = Weak::new();
    }
}

impl Drop for Handling {
    fn drop(&mut self) {
        if let Some((list, handler)) = self.list.upgrade().zip(self.handler.upgrade()) {
            lock(&list).retain(|other| !Arc::ptr_eq(other, &handler));
        }
    }
}

impl Scene {
    /// Registers a handler for a command in this scene, until the returned guard is dropped.
    ///
    /// See [`Handling`] for an example.
    pub fn handle(&self, handler: Handler) -> Handling {
        self.0.handlers.add(handler)
    }

    /// Returns whether the command can be performed in this scene now.
    ///
    /// The command needs a [`Handler`] that is enabled. While the scene shows an alert, only
    /// [`Command::QUIT`] can be enabled. During the launch screen, only `QUIT` and
    /// [`Command::CLOSE`] are, and both quit the app.
    pub fn is_enabled(&self, command: Command) -> bool {
        self.enabled_handler(command).is_some()
    }

    /// Performs a command as if the user had chosen it. Returns `false` if it is not enabled.
    ///
    /// The handler runs later, on the main thread.
    #[doc(alias = "sendAction")]
    pub fn perform(&self, command: Command) -> bool {
        let Some(handler) = self.enabled_handler(command) else { return false };
        let scene = self.clone();
        self.app().spawn(async move {
            (handler.run)(&scene);
            emit(&scene.app().hooks().command_performed, (scene.clone(), command));
        });
        true
    }

    /// Returns the title to show for a command in this scene's menus.
    ///
    /// The titles of `UNDO` and `REDO` include the name of the change, as in "Undo Typing".
    pub fn command_title(&self, command: Command) -> String {
        let change = match command.id() {
            id if id == Command::UNDO.id() => self.undo_stack().undo_name(),
            id if id == Command::REDO.id() => self.undo_stack().redo_name(),
            _ => None,
        };
        change.map_or_else(
            || command.title().to_owned(),
            |change| format!("{} {change}", command.title()),
        )
    }

    /// Performs the command that has this keyboard shortcut. For adapters.
    ///
    /// Returns `true` if the key press is consumed, and the adapter must then keep it from the
    /// views. The keys of a command in a menu or the toolbar are consumed even while the command is
    /// disabled, unless an alert or the launch screen is shown.
    pub fn press(&self, keys: Keys) -> bool {
        let has_keys = |command: &Command| command.keys() == Some(keys);
        let in_menus = self.kind().menus.iter().flat_map(Menu::commands);
        let in_toolbar = self.kind().toolbar.iter().filter_map(|item| match item {
            ToolbarItem::Command(command) => Some(*command),
            _ => None,
        });
        let declared: Vec<_> = in_menus.chain(in_toolbar).filter(has_keys).collect();
        let handled = self.chain().into_iter().map(|handler| handler.command);
        let mut candidates: Vec<_> = handled.filter(has_keys).chain(declared.clone()).collect();
        // While the app's own command is disabled, its keys must not close the window instead.
        if candidates.is_empty() {
            candidates.extend(BUILT_IN.into_iter().filter(has_keys));
        }
        // An alert needs keys such as Enter, even if a menu command has the same keys.
        let is_reserved = !declared.is_empty() && !self.is_blocked();
        candidates.into_iter().any(|command| self.perform(command)) || is_reserved
    }

    fn is_blocked(&self) -> bool {
        self.has_alert() || self.app().shows_launch_screen()
    }

    fn enabled_handler(&self, command: Command) -> Option<Arc<Handler>> {
        let is = |other: Command| other.id() == command.id();
        // The modules have not started, and closing a window would discard a session that the user
        // has not seen yet. So both commands quit.
        if self.app().shows_launch_screen() {
            let quit = || Arc::new(Handler::new(command, |scene| scene.app().quit()));
            return (is(Command::CLOSE) || is(Command::QUIT)).then(quit);
        }
        if self.has_alert() && !is(Command::QUIT) {
            return None;
        }
        let first = self.chain().into_iter().find(|handler| handler.command.id() == command.id());
        first
            .or_else(|| Handler::built_in(command).map(Arc::new))
            .filter(|handler| (handler.is_enabled)(self))
    }

    fn chain(&self) -> Vec<Arc<Handler>> {
        let navigation = self.navigation();
        let top = navigation.top();
        let mut chain = Vec::new();
        for Handlers(list) in [&self.0.handlers, &self.app().scene_registry().handlers] {
            let list = lock(list);
            chain.extend(list.iter().rev().filter(|handler| handler.responds_under(top)).cloned());
        }
        chain.sort_by_key(|handler| handler.screen.is_none());
        chain
    }
}
