//! Keeps `dioxus-router`'s history in the scene's navigation, which links reach and which is saved.

use std::{cell::RefCell, rc::Rc, sync::Arc};

use apphooks::{
    Route, Scene,
    router::{Access, Location, Match, Navigation, ResolveError},
};
use dioxus::{history::History, prelude::*};

use crate::{events::use_subscription, window::Window};

/// The routes of a `Routable` enum, for [`AppBuilder::route`](apphooks::AppBuilder::route).
///
/// A link from outside opens only a page that `is_public`. Other routes of the app win over these.
///
/// ```
/// # use apphooks::App;
/// # use apphooks_dioxus::{routes, use_scene_history};
/// # use dioxus::prelude::*;
/// # #[component] fn Home() -> Element { rsx! {} }
/// # #[component] fn Note(id: u32) -> Element { rsx! {} }
/// #[derive(Clone, PartialEq, Routable)]
/// enum Page {
///     #[route("/")]
///     Home {},
///     #[route("/note/:id")]
///     Note { id: u32 },
/// }
///
/// let app = App::builder("org.example.Notes").scheme("notes").route(routes(|_: &Page| true));
///
/// fn window() -> Element {
///     use_scene_history();
///     rsx! { Router::<Page> {} }
/// }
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

/// Makes the `Router` below this component show the scene's location. It needs [`routes`].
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
    /// The location that the router has been told of, or has gone to by itself.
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

/// `dioxus-router` leaves a plus and a percent sign as they are, also in a query.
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
