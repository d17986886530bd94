//! Binds routes to the components that render their screens.

use std::{fmt, rc::Rc};

use apphooks::{
    RouteName,
    adapter::{RouteViewError, RouteViewTable},
    router::{ParamError, Router, Screen},
};
use dioxus::prelude::*;
use serde::de::DeserializeOwned;

type Render = Rc<dyn Fn(&Screen) -> Result<Element, ParamError>>;
type RenderFallback = Rc<dyn Fn(RouteViewError) -> Element>;

/// Says which view renders which route. Each feature makes its own, and the app merges them.
///
/// Give them to `Views::screens`, and a [`Navigator`](crate::Navigator) without `render` uses
/// them. In a test, provide them as a context.
///
/// ```
/// use apphooks::RouteName;
/// use apphooks_dioxus::{Navigator, Screens, scene};
/// use dioxus::prelude::*;
///
/// const LIST: RouteName = RouteName::new("list");
/// const NOTE: RouteName<u64> = RouteName::new("note");
///
/// fn screens() -> Screens {
///     Screens::new()
///         .route(LIST, |()| rsx! { button { onclick: |_| _ = scene().open(NOTE.link(7)), "Milk" } })
///         .route(NOTE, |id| rsx! { h1 { "Note {id}" } })
/// }
///
/// fn window_under_test() -> Element {
///     use_context_provider(screens);
///     rsx! { Navigator {} }
/// }
/// # let _ = screens();
/// ```
#[derive(Clone, Default)]
pub struct Screens {
    table: Rc<RouteViewTable<Render>>,
    fallback: Option<RenderFallback>,
}

impl Screens {
    /// No views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Renders each screen of this route with `view`, which gets the parameters and may use hooks.
    #[must_use]
    pub fn route<P: DeserializeOwned>(
        mut self,
        route: RouteName<P>,
        view: impl Fn(P) -> Element + 'static,
    ) -> Self {
        let render: Render = Rc::new(move |screen| screen.matched().params().map(&view));
        Rc::make_mut(&mut self.table).insert(route, render);
        self
    }

    /// Renders `view` for a screen whose parameters do not fit, or whose route has no view. The
    /// default shows the error.
    #[must_use]
    pub fn fallback(mut self, view: impl Fn(RouteViewError) -> Element + 'static) -> Self {
        self.fallback = Some(Rc::new(view));
        self
    }

    /// Adds another feature's views. Its fallback, if it has one, replaces this one's.
    #[must_use]
    pub fn merge(mut self, other: Self) -> Self {
        Rc::make_mut(&mut self.table).merge(Rc::unwrap_or_clone(other.table));
        self.fallback = other.fallback.or(self.fallback);
        self
    }

    /// Checks that each route has its view. `Views::run` does so at launch.
    ///
    /// # Errors
    /// Fails if a route to a screen has no view, or any route has two.
    pub fn check(&self, router: &Router) -> Result<(), RouteViewError> {
        self.table.check(router)
    }
}

impl fmt::Debug for Screens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.fmt(f)
    }
}

/// The view of the screen that this component is in.
#[component]
pub(crate) fn RouteView() -> Element {
    let (screens, screen) = (use_screens(), crate::use_screen()());
    let rendered = screens.table.get(&screen).and_then(|render| Ok(render(&screen)?));
    // In components of their own, so that their hooks do not mix with those of the route's view.
    match rendered {
        Ok(view) => rsx! { {view} Arrived {} },
        Err(error) => rsx! { Fallback { error } },
    }
}

/// Only the route's own view makes a screen ready, and not the fallback.
#[component]
fn Arrived() -> Element {
    let screen = crate::use_screen();
    use_effect(move || screen.read().ready());
    VNode::empty()
}

#[component]
fn Fallback(error: RouteViewError) -> Element {
    match use_screens().fallback {
        Some(view) => view(error),
        None => rsx! {
            div { class: "apphooks-notice",
                h1 { "This screen cannot be shown" }
                p { "{error}" }
            }
        },
    }
}

fn use_screens() -> Screens {
    try_use_context().unwrap_or_default()
}
