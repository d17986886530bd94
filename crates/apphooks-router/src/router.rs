use std::{
    fmt,
    sync::{Arc, OnceLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard},
};

use serde::Serialize;

use crate::{
    BoxFuture, Bus, Link, LinkBuildError, LinkError, Location, Match, Resources, Route, RouteError,
    RouteInfo, RouterBuilder, Style, Verdict,
    fill::Values,
    guard::AddedGuards,
    host::Host,
    link::Address,
    open::{ExternalOpener, Gate},
    origins::{Origins, excerpt},
    table::{Table, expect_route},
    trie::Case,
};

/// Finds the route for a link, and opens its screen or runs its action.
///
/// In an app, `App::router` returns the router. Without `apphooks`, create a router with
/// [`Router::builder`], and run [`serve`](Self::serve) so that it opens links. Clones are cheap,
/// and share the same routes and state.
///
/// ```
/// use apphooks_router::{Outcome, Route, Router};
/// use futures_lite::future;
///
/// let router = Router::builder().scheme("notes").route(Route::new("note", "/note/:id")).build()?;
///
/// // From a link to a route, and back.
/// assert_eq!(router.resolve("notes://note/7")?.param("id"), Some("7"));
/// assert_eq!(router.url("note", [("id", 7)])?, "notes://note/7");
///
/// // Open a link. In an app, `apphooks` runs `serve`, and you only call `open`.
/// let outcome = future::block_on(future::or(router.open("/note/7"), router.serve(|_| Ok(()))));
/// assert!(matches!(outcome, Outcome::Opened(found) if found.name() == "note"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Router {
    pub(crate) shared: Arc<Shared>,
}

pub(crate) struct Shared {
    pub(crate) origins: Origins,
    pub(crate) rules: Rules,
    pub(crate) gate: Gate,
    pub(crate) added_guards: Arc<AddedGuards>,
    pub(crate) external_opener: OnceLock<ExternalOpener>,
    routes: RwLock<Table>,
    resources: Resources,
    bus: Bus,
}

pub(crate) struct Rules {
    pub(crate) interceptors: Vec<Box<dyn Fn(Link) -> BoxFuture<Verdict> + Send + Sync>>,
    pub(crate) not_found: Option<String>,
    pub(crate) fallback_key: Option<String>,
    pub(crate) max_redirects: usize,
    pub(crate) style: Style,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            interceptors: Vec::new(),
            not_found: None,
            fallback_key: None,
            max_redirects: 5,
            style: Style::Push,
        }
    }
}

/// Why a link has no route.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ResolveError {
    /// The link is malformed, or not for this app.
    #[error(transparent)]
    Link(#[from] LinkError),
    /// The name or the parameters of a [link by name](Link::named) are wrong.
    #[error(transparent)]
    Build(#[from] LinkBuildError),
    /// No route's pattern matches this location.
    #[error("no route matches `{}`", excerpt(&.0.to_string()))]
    NotFound(Location),
}

apphooks_hook::debug_as_display!(ResolveError);

impl Router {
    /// Returns a builder for a router, with no schemes, hosts or routes yet.
    pub fn builder() -> RouterBuilder {
        RouterBuilder::default()
    }

    pub(crate) fn new(origins: Origins, case: Case, rules: Rules) -> Self {
        let shared = Shared {
            resources: Resources::new(origins.clone(), case),
            bus: Bus::new(origins.clone(), case),
            origins,
            rules,
            gate: Gate::new(),
            added_guards: Arc::default(),
            external_opener: OnceLock::new(),
            routes: RwLock::new(Table::new(case)),
        };
        Self { shared: Arc::new(shared) }
    }

    /// Adds a route and its children to a router that is built already.
    ///
    /// # Errors
    /// If the route or any of its children has an error, no route is added.
    ///
    /// - [`RouteError::Pattern`] if a pattern is malformed, or if the target of a
    ///   [redirect](Route::redirect_to) is malformed or uses a parameter that its route lacks.
    /// - [`RouteError::DuplicateName`] if another route has the same name.
    /// - [`RouteError::Conflict`] if another route matches exactly the same paths.
    pub fn add(&self, route: Route) -> Result<(), RouteError> {
        let mut declared = Vec::new();
        route.flatten(None, &mut declared)?;
        let mut table = self.table_mut();
        for (added, route) in declared.iter().enumerate() {
            if let Err(error) = table.insert(route) {
                declared[..added].iter().for_each(|route| table.remove(&route.name));
                return Err(error);
            }
        }
        Ok(())
    }

    /// Removes the route `name` and its children. Returns whether the route existed.
    pub fn remove(&self, name: &str) -> bool {
        let mut table = self.table_mut();
        let family =
            table.entries().filter(|route| route.lineage().iter().any(|r| &*r.name == name));
        let family: Vec<_> = family.cloned().collect();
        for route in &family {
            table.remove(&route.name);
        }
        drop(table);
        !family.is_empty()
    }

    /// Whether there are no routes.
    pub fn is_empty(&self) -> bool {
        self.table().entries().next().is_none()
    }

    /// Returns all routes, sorted by pattern.
    pub fn routes(&self) -> Vec<RouteInfo> {
        let mut routes: Vec<_> = self.table().entries().map(|route| route.info()).collect();
        routes.sort_by(|a, b| a.pattern.cmp(&b.pattern));
        routes
    }

    /// Finds the route for a URL, or for a path such as `/note/7`.
    ///
    /// This method only matches: it finds private routes too, and calls no interceptor or guard. To
    /// apply those checks, use [`open`](Self::open) or [`can_open`](Self::can_open).
    ///
    /// ```
    /// use apphooks_router::{ResolveError, Route, Router};
    ///
    /// let router = Router::builder().route(Route::new("note", "/note/:id")).build()?;
    /// assert_eq!(router.resolve("/note/7")?.name(), "note");
    /// assert!(matches!(router.resolve("/photo/7"), Err(ResolveError::NotFound(_))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// - [`ResolveError::Link`] if the text is neither a URL nor a path, is over a size limit, or
    ///   has a scheme or host that the router does not serve.
    /// - [`ResolveError::NotFound`] if no route matches.
    pub fn resolve(&self, link: &str) -> Result<Match, ResolveError> {
        let located = self.shared.origins.locate(link)?;
        self.table().find(located)
    }

    /// Builds the location of the route `name`. Resolving the location gives the same route and
    /// values.
    ///
    /// `params` is a flat struct, a map, pairs such as `[("id", 7)]`, or `()`. The values that the
    /// pattern names go into the path, and the other values go into the query.
    ///
    /// ```
    /// use apphooks_router::{Route, Router};
    ///
    /// let router = Router::builder().route(Route::new("tag", "/tag/:name")).build()?;
    /// let location = router.location("tag", [("name", "to do"), ("sort", "date")])?;
    /// assert_eq!(location.to_string(), "/tag/to%20do?sort=date");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// - [`LinkBuildError::UnknownName`] if no route has this name.
    /// - [`LinkBuildError::Shape`] if `params` is not a flat set of names and values.
    /// - [`LinkBuildError::Parameter`] if a path parameter has no value, or several.
    /// - [`LinkBuildError::Uncarriable`] if a path parameter is empty, `.` or `..`.
    /// - [`LinkBuildError::Shadowed`] if another route would match the location.
    /// - [`LinkBuildError::Limit`] if the location would be over a size limit.
    pub fn location(&self, name: &str, params: impl Serialize) -> Result<Location, LinkBuildError> {
        let values = Values::of(params)?;
        Ok(self.table().build(name, &values)?.location)
    }

    /// Returns the location that a link names, without opening it.
    ///
    /// Use it to turn a [typed link](crate::RouteName::link) into text, as a notification needs.
    ///
    /// ```
    /// use apphooks_router::{Route, RouteName, Router};
    ///
    /// const NOTE: RouteName<u64> = RouteName::new("note");
    ///
    /// let router = Router::builder().route(Route::new(NOTE, "/note/:id")).build()?;
    /// assert_eq!(router.location_of(NOTE.link(7))?.to_string(), "/note/7");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A typed or named link gives [`ResolveError::Build`] if its route does not exist, or if its
    /// values do not fit the pattern. Any other link fails as in [`resolve`](Self::resolve).
    pub fn location_of(&self, link: impl Into<Link>) -> Result<Location, ResolveError> {
        Ok(self.look_up(&link.into().address)?.location)
    }

    /// Builds a URL for the route `name` with the router's first scheme, such as `notes://note/7`.
    ///
    /// See [`location`](Self::location) for `params`.
    ///
    /// # Errors
    /// Returns [`LinkBuildError::NoOrigin`] if the router has no [scheme](RouterBuilder::scheme).
    /// Otherwise it fails in the same cases as [`location`](Self::location).
    pub fn url(&self, name: &str, params: impl Serialize) -> Result<String, LinkBuildError> {
        let (scheme, host) =
            self.shared.origins.schemes.first().ok_or(LinkBuildError::NoOrigin("scheme"))?;
        let origin = match host.as_ref().and_then(Host::exact) {
            Some(host) => format!("{scheme}://{host}"),
            None => format!("{scheme}:/"),
        };
        self.url_at(&origin, name, params)
    }

    /// Builds an `https` URL for the route `name`, such as `https://example.com/note/7`.
    ///
    /// The URL has the router's first [web host](RouterBuilder::web_host) without a `*`. See
    /// [`location`](Self::location) for `params`.
    ///
    /// # Errors
    /// Returns [`LinkBuildError::NoOrigin`] if the router has no such host. Otherwise it fails in
    /// the same cases as [`location`](Self::location).
    pub fn web_url(&self, name: &str, params: impl Serialize) -> Result<String, LinkBuildError> {
        let Origins { https_hosts, has_hash_routes, .. } = &self.shared.origins;
        let host = https_hosts.iter().find_map(Host::exact);
        let host = host.ok_or(LinkBuildError::NoOrigin("web_host"))?;
        let page = if *has_hash_routes { "/#" } else { "" };
        self.url_at(&format!("https://{host}{page}"), name, params)
    }

    /// For `apphooks`: whether the app has asked for [hash routes](RouterBuilder::hash_routes).
    #[doc(hidden)]
    pub fn has_hash_routes(&self) -> bool {
        self.shared.origins.has_hash_routes
    }

    /// Returns the values that parts of the app share by path.
    pub fn resources(&self) -> &Resources {
        &self.shared.resources
    }

    /// Returns the bus, on which parts of the app send events by path.
    pub fn bus(&self) -> &Bus {
        &self.shared.bus
    }

    fn url_at(
        &self,
        origin: &str,
        name: &str,
        params: impl Serialize,
    ) -> Result<String, LinkBuildError> {
        let url = format!("{origin}{}", self.location(name, params)?);
        expect_route(name, &url, self.resolve(&url))?;
        Ok(url)
    }

    pub(crate) fn look_up(&self, address: &Address) -> Result<Match, ResolveError> {
        self.table().look_up(&self.shared.origins, address)
    }

    pub(crate) fn table(&self) -> RwLockReadGuard<'_, Table> {
        self.shared.routes.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn table_mut(&self) -> RwLockWriteGuard<'_, Table> {
        self.shared.routes.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("routes", &self.routes()).finish_non_exhaustive()
    }
}
