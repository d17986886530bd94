use std::{collections::BTreeMap, fmt};

use crate::router::{ParamError, RouteName, Router, Screen};

/// A table that finds the view for each route. `V` is whatever draws a screen in the toolkit.
///
/// An adapter creates the table with [`Default`], and fills it with the views that the app binds to
/// its routes.
///
/// # Examples
/// ```
/// use apphooks::{App, Route, RouteName, Simulator, adapter::RouteViewTable};
///
/// const LIST: RouteName = RouteName::new("list");
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes").route(Route::new(LIST, "/"))
/// });
/// let app = device.launch();
///
/// let mut views = RouteViewTable::default();
/// assert!(views.check(app.router()).is_err());
/// views.insert(LIST, "the list view");
/// views.check(app.router())?;
///
/// let navigation = device.front_scene().navigation();
/// assert_eq!(*views.get(navigation.top().unwrap())?, "the list view");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone)]
pub struct RouteViewTable<V> {
    by_route: BTreeMap<&'static str, V>,
    /// The first route that was given a second view.
    bound_twice: Option<&'static str>,
}

/// Why a screen has no view.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RouteViewError {
    /// The routes with these names have no view.
    #[error("no view shows the route `{}`; add one with `Screens::route`", .0.join("`, or `"))]
    Missing(Vec<String>),
    /// The route with this name has two views.
    #[error("two views show the route `{0}`; remove one")]
    Duplicate(&'static str),
    /// The screen's parameters are not of the type that its view takes.
    #[error(transparent)]
    Params(#[from] ParamError),
}

apphooks_hook::debug_as_display!(RouteViewError);

impl<V> RouteViewTable<V> {
    /// Sets the view of a route. A second view for the route makes [`check`](Self::check) fail.
    pub fn insert<P>(&mut self, route: RouteName<P>, view: V) {
        self.bind(route.as_str(), view);
    }

    /// Adds the views of another table.
    pub fn merge(&mut self, other: Self) {
        self.bound_twice = self.bound_twice.or(other.bound_twice);
        other.by_route.into_iter().for_each(|(route, view)| self.bind(route, view));
    }

    /// Checks that each route to a screen has exactly one view.
    ///
    /// Call this at launch, so that a missing view is found before the user opens its screen. A
    /// view without a route is no error, because the route's module may be optional.
    ///
    /// # Errors
    /// - [`RouteViewError::Duplicate`] if a route was given two views.
    /// - [`RouteViewError::Missing`] if any route to a screen has no view.
    pub fn check(&self, router: &Router) -> Result<(), RouteViewError> {
        if let Some(route) = self.bound_twice {
            return Err(RouteViewError::Duplicate(route));
        }
        let screens = router.routes().into_iter().filter(|route| route.is_screen);
        let mut missing = Vec::from_iter(screens.map(|route| route.name));
        missing.retain(|name| !self.by_route.contains_key(name.as_str()));
        if missing.is_empty() { Ok(()) } else { Err(RouteViewError::Missing(missing)) }
    }

    /// Returns the view for a screen's route.
    ///
    /// # Errors
    /// [`RouteViewError::Missing`] if the route has no view. This can happen even after
    /// [`check`](Self::check), if the app adds a route later.
    pub fn get(&self, screen: &Screen) -> Result<&V, RouteViewError> {
        let view = self.by_route.get(screen.name());
        view.ok_or_else(|| RouteViewError::Missing(vec![screen.name().into()]))
    }

    fn bind(&mut self, route: &'static str, view: V) {
        if self.by_route.insert(route, view).is_some() {
            self.bound_twice.get_or_insert(route);
        }
    }
}

impl<V> Default for RouteViewTable<V> {
    fn default() -> Self {
        Self { by_route: BTreeMap::new(), bound_twice: None }
    }
}

impl<V> fmt::Debug for RouteViewTable<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.by_route.keys()).finish()
    }
}
