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

/// Maps each route to the view that renders its screens.
///
/// Each feature of an app can make its own `Screens`, and the app [merges](Self::merge) them. Pass
/// them to `Views::screens`, and a [`Navigator`](crate::Navigator) without `render` uses them. In a
/// test, provide them as a context.
///
/// ```
/// use apphooks::{App, Route, RouteName, Simulator};
/// use apphooks_dioxus::{Navigator, Screens, mount, scene, settle};
/// use dioxus::prelude::*;
///
/// const LIST: RouteName = RouteName::new("list");
/// const NOTE: RouteName<u64> = RouteName::new("note");
///
/// fn screens() -> Screens {
///     let open_note = |_| _ = scene().open(NOTE.link(7));
///     Screens::new()
///         .route(LIST, move |()| rsx! { button { onclick: open_note, "Milk" } })
///         .route(NOTE, |id| rsx! { h1 { "Note {id}" } })
/// }
///
/// fn window_under_test() -> Element {
///     use_context_provider(screens);
///     rsx! { Navigator {} }
/// }
///
/// let mut device = Simulator::new(|| {
///     let routes = Route::new(LIST, "/").child(Route::new(NOTE, "note/:id"));
///     App::builder("org.example.Notes").route(routes)
/// });
/// device.launch();
/// let mut dom = mount(&device.front_scene(), window_under_test);
/// device.front_scene().open(NOTE.link(7));
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("<h1>Note 7</h1>"));
/// ```
#[derive(Clone, Default)]
pub struct Screens {
    table: Rc<RouteViewTable<Render>>,
    fallback: Option<RenderFallback>,
}

impl Screens {
    /// Creates a map without any views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Renders each screen of this route with `view`, which receives the route's parameters and may
    /// use hooks.
    #[doc(alias = "navigationDestination")]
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

    /// Renders `view` for a screen whose route has no view, or whose parameters do not parse as the
    /// type that its view takes. The default fallback shows the error.
    #[must_use]
    pub fn fallback(mut self, view: impl Fn(RouteViewError) -> Element + 'static) -> Self {
        self.fallback = Some(Rc::new(view));
        self
    }

    /// Adds the views of `other`. If `other` has a fallback, that fallback replaces the current
    /// one.
    #[must_use]
    pub fn merge(mut self, other: Self) -> Self {
        Rc::make_mut(&mut self.table).merge(Rc::unwrap_or_clone(other.table));
        self.fallback = other.fallback.or(self.fallback);
        self
    }

    /// Checks that each route of `router` has exactly one view. `Views::run` calls this at launch.
    ///
    /// # Errors
    /// - [`RouteViewError::Duplicate`] if a route was given two views.
    /// - [`RouteViewError::Missing`] if a route that shows a screen has no view. A
    ///   [`fallback`](Self::fallback) does not count as its view.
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
    // `Arrived` and `Fallback` are components, so that their hooks do not mix with the view's.
    match rendered {
        Ok(view) => rsx! { {view} Arrived {} },
        Err(error) => rsx! { Fallback { error } },
    }
}

/// Marks the screen as ready. It is rendered with the route's own view, and not with the fallback.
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
