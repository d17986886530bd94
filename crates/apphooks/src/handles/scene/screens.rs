//! Reports when a scene's screens appear and disappear.

use std::{collections::HashMap, mem};

use super::Scene;
use crate::{
    Emitter, Hook,
    emit::emit,
    lock,
    router::{Modal, ModalStyle, Navigation, Screen, ScreenId, Tab},
};

/// Says that a screen has appeared or disappeared.
///
/// It arrives on [`Hooks::screen_event`](crate::Hooks::screen_event) for all screens, and on
/// [`Scene::screen_events`] for a single screen.
///
/// A screen is in view while it is the top of its stack, in the selected tab or a modal, and its
/// scene has a window. A sheet leaves the screen below it in view, and a full-screen modal does
/// not. Hiding a window sends no screen event: follow the scene's
/// [`phase`](crate::SceneHooks::phase) for that.
///
/// # Examples
/// ```
/// use std::sync::mpsc;
///
/// use apphooks::{App, Hooks, Route, ScreenEvent, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Shop")
///         .route(Route::new("home", "/"))
///         .route(Route::new("cart", "/cart"))
/// });
/// let app = device.launch();
/// let (analytics, viewed) = mpsc::channel();
/// let _listener = app.on(Hooks::screen_event, move |_, (_scene, screen, event)| {
///     if event == ScreenEvent::Appeared {
///         analytics.send(screen.name().to_owned()).unwrap();
///     }
/// });
///
/// device.front_scene().open("/cart");
/// device.settle();
/// assert_eq!(viewed.try_iter().last().as_deref(), Some("cart"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScreenEvent {
    /// The screen has come into view.
    #[doc(alias = "viewDidAppear")]
    Appeared,
    /// The screen was covered or removed, or its window has closed.
    #[doc(alias = "viewDidDisappear")]
    Disappeared,
}

#[derive(Default)]
pub(super) struct Screens {
    /// The screens that are in view, with the top screen last.
    in_view: Vec<Screen>,
    /// Has an entry only for the screens that `screen_events` was called with.
    hooks: HashMap<ScreenId, Emitter<ScreenEvent>>,
}

impl Scene {
    /// Returns a hook that says whether the screen with this id is in view. Kind: state.
    ///
    /// The hook has no value before the screen first appears, and closes when the screen is
    /// removed.
    #[doc(alias("onAppear", "onDisappear"))]
    pub fn screen_events(&self, screen: ScreenId) -> Hook<ScreenEvent> {
        let screens = &mut *lock(&self.0.screens);
        let is_in_view = screens.in_view.iter().any(|other| other.id() == screen);
        let new = || Emitter::state(is_in_view.then_some(ScreenEvent::Appeared));
        if !has_screen(&self.navigation(), screen) {
            return Emitter::live().hook().clone();
        }
        screens.hooks.entry(screen).or_insert_with(new).hook().clone()
    }

    /// Emits an event for each screen that has appeared or disappeared since the last call.
    pub(crate) fn update_screens(&self) {
        let mut screens = lock(&self.0.screens);
        let navigation = self.navigation();
        let has_content = self.is_connected() && !self.app().shows_launch_screen();
        let now = if has_content { in_view(&navigation) } else { Vec::new() };
        let before = mem::replace(&mut screens.in_view, now.clone());
        // Compare the names too, because a new `Navigation` reuses the same ids.
        let is_in = |screen: &Screen, list: &[Screen]| {
            list.iter().any(|other| (other.id(), other.name()) == (screen.id(), screen.name()))
        };
        let tell = |screen: &Screen, event| {
            screens.hooks.get(&screen.id()).inspect(|hook| emit(hook, event));
            emit(&self.app().hooks().screen_event, (self.clone(), screen.clone(), event));
        };
        for screen in before.iter().rev().filter(|screen| !is_in(screen, &now)) {
            tell(screen, ScreenEvent::Disappeared);
        }
        for screen in now.iter().filter(|screen| !is_in(screen, &before)) {
            tell(screen, ScreenEvent::Appeared);
        }
        screens.hooks.retain(|id, _| has_screen(&navigation, *id));
        // A screen holds the app's extras, which must not be dropped under the lock.
        drop(screens);
    }
}

fn in_view(navigation: &Navigation) -> Vec<Screen> {
    let mut tops = Vec::from_iter(navigation.selected_tab().and_then(|tab| tab.stack().last()));
    for modal in navigation.modals() {
        if modal.style() != ModalStyle::Sheet {
            tops.clear();
        }
        tops.extend(modal.stack().last());
    }
    tops.into_iter().cloned().collect()
}

fn has_screen(navigation: &Navigation, id: ScreenId) -> bool {
    let tabs = navigation.tabs().iter().map(Tab::stack);
    tabs.chain(navigation.modals().iter().map(Modal::stack)).flatten().any(|it| it.id() == id)
}
