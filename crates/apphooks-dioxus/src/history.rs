//! Stores `dioxus-router`'s history in the scene's navigation, so that links change the history and
//! the next run restores it.

use std::{cell::RefCell, rc::Rc, sync::Arc};

use apphooks::{
    Route, Scene,
    router::{Access, Location, Match, Navigation, ResolveError},
};
use dioxus::{history::History, prelude::*};

use crate::{events::use_subscription, window::Window};

/// Returns the routes of a `Routable` enum, for [`AppBuilder::route`](apphooks::AppBuilder::route).
///
/// A link from outside the app opens a page only if `is_public` returns true for that page. The
/// app's other routes take precedence over these routes.
///
/// ```
/// # use apphooks::{App, Simulator};
/// # use apphooks_dioxus::{mount, routes, settle, use_scene_history};
/// # use dioxus::prelude::*;
/// # #[component] fn Home() -> Element { rsx! {} }
/// #[derive(Clone, PartialEq, Routable)]
/// enum Page {
///     #[route("/")]
///     Home {},
///     #[route("/note/:id")]
///     Note { id: u32 },
/// }
///
/// #[component]
/// fn Note(id: u32) -> Element {
///     rsx! { "Note {id}" }
/// }
///
/// fn window() -> Element {
///     use_scene_history();
///     rsx! { Router::<Page> {} }
/// }
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").scheme("notes").route(routes(|_: &Page| true))
/// });
/// device.open("notes://note/7");
/// let mut dom = mount(&device.front_scene(), window);
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Note 7"));
/// ```
pub fn routes<R: Routable>(is_public: fn(&R) -> bool) -> Route {
    let judge = move |location: &Location| match location.to_string().parse::<R>() {
        Ok(page) if is_public(&page) => Access::Public,
        Ok(_) => Access::Private,
        Err(_) => Access::Missing,
    };
    let pages = Route::new("dioxus-router page", "*path").access(judge);
    Route::new("dioxus-router", "/").access(judge).child(pages)
}

/// Makes the `Router` below this component show the scene's location.
///
/// Links then reach the router, and the next run restores its history. The app must also declare
/// [`routes`], which has an example.
#[track_caller]
pub fn use_scene_history() {
    let window = Window::current();
    let history = use_hook(|| {
        let history = Rc::new(SceneHistory {
            known: RefCell::new(window.scene.location()),
            scene: window.scene.clone(),
            ahead: RefCell::default(),
            update: RefCell::default(),
        });
        provide_context::<Rc<dyn History>>(history.clone());
        history
    });
    use_subscription(|scene| Some(scene.hooks().navigation().clone()), move |_| history.follow());
}

struct SceneHistory {
    scene: Scene,
    /// The last location that `dioxus-router` knows. Only a different location needs a re-render.
    known: RefCell<Location>,
    ahead: RefCell<Vec<Match>>,
    update: RefCell<Option<Arc<dyn Fn() + Send + Sync>>>,
}

impl SceneHistory {
    fn follow(&self) {
        let now = self.scene.location();
        if self.known.replace(now.clone()) != now {
            self.ahead.take();
            self.update.borrow().iter().for_each(|update| update());
        }
    }

    fn navigate<T>(&self, change: impl FnOnce(&mut Navigation) -> T) -> T {
        let result = self.scene.navigate(change);
        self.known.replace(self.scene.location());
        result
    }

    fn go(&self, route: &str, change: fn(&mut Navigation, Match)) {
        match self.scene.app().router().resolve(&escape(route)) {
            Ok(found) => self.navigate(|navigation| change(navigation, found)),
            Err(error @ ResolveError::NotFound(_)) => {
                tracing::error!("{error}; does the app have `apphooks_dioxus::routes`?");
            }
            Err(error) => tracing::error!("cannot go to a page: {error}"),
        }
    }
}

/// Escapes `+` and a stray `%`, which `dioxus-router` leaves unescaped, also in a query.
fn escape(route: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in route.char_indices() {
        let digits = route.as_bytes().get(at + 1..at + 3);
        match character {
            '+' => escaped.push_str("%2B"),
            '%' if !digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)) => {
                escaped.push_str("%25");
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

impl History for SceneHistory {
    fn current_route(&self) -> String {
        self.scene.location().to_string()
    }

    fn can_go_back(&self) -> bool {
        self.scene.navigation().can_go_back()
    }

    fn go_back(&self) {
        let left = self.navigate(Navigation::pop);
        self.ahead.borrow_mut().extend(left.map(|screen| screen.matched().clone()));
    }

    fn can_go_forward(&self) -> bool {
        !self.ahead.borrow().is_empty()
    }

    fn go_forward(&self) {
        if let Some(next) = self.ahead.borrow_mut().pop() {
            self.navigate(|navigation| navigation.push_page(next));
        }
    }

    fn push(&self, route: String) {
        self.ahead.take();
        self.go(&route, Navigation::push_page);
    }

    fn replace(&self, route: String) {
        self.go(&route, Navigation::replace);
    }

    fn updater(&self, update: Arc<dyn Fn() + Send + Sync>) {
        self.update.replace(Some(update));
    }
}
