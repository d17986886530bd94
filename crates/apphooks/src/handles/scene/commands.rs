//! The responder chain: the top screen, the scene, the app, and last the built-in commands.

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

/// What a [`Command`] does. Give it to a scene, to the app, or to a module's setup.
///
/// The first handler in this order gets a command, and says whether it is enabled: one for the top
/// screen, the scene's, the app's, the built-in one. Among equals the newest is first.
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
    /// Calls `run` on the main thread, with the scene in which the user asked.
    pub fn new(command: Command, run: impl Fn(&Scene) + Send + Sync + 'static) -> Self {
        Self { command, screen: None, run: Box::new(run), is_enabled: Box::new(|_| true) }
    }

    /// Responds only while the top screen is of the route with this name.
    pub fn on_screen(mut self, route: impl Into<String>) -> Self {
        self.screen = Some(Screens::OfRoute(route.into()));
        self
    }

    /// Responds only while this very screen is on top. Give the handler to that screen's scene.
    pub fn on_screen_id(mut self, id: ScreenId) -> Self {
        self.screen = Some(Screens::One(id));
        self
    }

    /// Disables the command while `is_enabled` is false. It is asked often, and on any thread.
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

/// Keeps a [`Handler`] in the chain. Drop it to take the handler out.
#[derive(Debug)]
#[must_use = "the handler is removed when this is dropped; keep it, or call `.detach()`"]
pub struct Handling {
    list: Weak<Mutex<Vec<Arc<Handler>>>>,
    handler: Weak<Handler>,
}

impl Handling {
    /// Leaves the handler in the chain for as long as its scene or its app lasts.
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
    /// Handles a command in this scene.
    pub fn handle(&self, handler: Handler) -> Handling {
        self.0.handlers.add(handler)
    }

    /// Whether the command has a handler here that is enabled.
    pub fn is_enabled(&self, command: Command) -> bool {
        self.enabled_handler(command).is_some()
    }

    /// Has the command's handler run on the main thread. Returns whether it is enabled.
    pub fn perform(&self, command: Command) -> bool {
        let Some(handler) = self.enabled_handler(command) else { return false };
        let scene = self.clone();
        self.app().spawn(async move {
            (handler.run)(&scene);
            emit(&scene.app().hooks().command_performed, (scene.clone(), command));
        });
        true
    }

    /// The command's title here, such as "Undo Typing".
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

    /// For adapters: performs the command that has these keys. Returns whether they are used up,
    /// in which case no view may see them.
    ///
    /// The keys of a command in a menu or the toolbar are used up even while it is disabled.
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
        // An alert needs keys such as Enter, also if a menu has them.
        let is_reserved = !declared.is_empty() && !self.is_blocked();
        candidates.into_iter().any(|command| self.perform(command)) || is_reserved
    }

    fn is_blocked(&self) -> bool {
        self.has_alert() || self.app().shows_launch_screen()
    }

    fn enabled_handler(&self, command: Command) -> Option<Arc<Handler>> {
        let is = |other: Command| other.id() == command.id();
        // The modules cannot answer yet, and to close one window would discard its session unseen.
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
