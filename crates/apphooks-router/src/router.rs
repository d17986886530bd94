use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::{
    LinkError, Location, Match, Route, RouteError, SchemeError,
    link::{Host, Origins, excerpt},
    route::Options,
    table::Table,
    trie::Case,
};

/// Finds the route for a link. Clones share their routes.
#[derive(Clone, Debug)]
pub struct Router {
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    origins: Origins,
    routes: RwLock<Table<Options>>,
}

/// Declares a [`Router`].
#[derive(Debug, Default)]
#[must_use]
pub struct RouterBuilder {
    schemes: Vec<String>,
    hosts: Vec<String>,
    routes: Vec<Route>,
}

/// Why a [`Router`] was not built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// A scheme is malformed.
    #[error(transparent)]
    Scheme(#[from] SchemeError),
    /// A host is malformed.
    #[error("`{0}` is not a valid host; write one name alone, such as `example.com`")]
    Host(String),
    /// A route is malformed, or clashes with another.
    #[error(transparent)]
    Route(#[from] RouteError),
}

/// Why a link has no route.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ResolveError {
    /// The link is malformed, or not for this app.
    #[error(transparent)]
    Link(#[from] LinkError),
    /// No pattern matches.
    #[error("no route matches `{}`", excerpt(&.0.to_string()))]
    NotFound(Location),
}

impl RouterBuilder {
    /// Serves links of a custom scheme. Their host is the first segment of the path.
    pub fn scheme(mut self, scheme: impl Into<String>) -> Self {
        self.schemes.push(scheme.into());
        self
    }

    /// Serves `https` links on a host.
    pub fn host(mut self, host: impl Into<String>) -> Self {
        self.hosts.push(host.into());
        self
    }

    /// Adds a route and its children.
    pub fn route(mut self, route: Route) -> Self {
        self.routes.push(route);
        self
    }

    /// Checks what was declared.
    pub fn build(self) -> Result<Router, ConfigError> {
        let mut origins = Origins::default();
        for scheme in self.schemes {
            origins.schemes.push((scheme.parse()?, None));
        }
        for host in self.hosts {
            origins.web_hosts.push(Host::parse(&host).ok_or(ConfigError::Host(host))?);
        }
        let table = RwLock::new(Table::new(Case::Sensitive));
        let router = Router { shared: Arc::new(Shared { origins, routes: table }) };
        self.routes.into_iter().try_for_each(|route| router.add(route))?;
        Ok(router)
    }
}

impl Router {
    /// Starts a router that serves no scheme and no host.
    pub fn builder() -> RouterBuilder {
        RouterBuilder::default()
    }

    /// Adds a route and its children, or none of them.
    pub fn add(&self, route: Route) -> Result<(), RouteError> {
        let mut declared = Vec::new();
        route.flatten(None, &mut declared)?;
        let mut routes = self.routes_mut();
        for (added, route) in declared.iter().enumerate() {
            if let Err(error) = routes.insert(Arc::clone(route)) {
                declared[..added].iter().for_each(|route| drop(routes.remove(&route.name)));
                return Err(error);
            }
        }
        Ok(())
    }

    /// Removes a route and its children. Returns whether there was one of that name.
    pub fn remove(&self, name: &str) -> bool {
        let mut routes = self.routes_mut();
        let family = routes.entries().filter(|route| route.lineage().any(|r| &*r.name == name));
        let family: Vec<_> = family.cloned().collect();
        for route in &family {
            routes.remove(&route.name);
        }
        drop(routes);
        !family.is_empty()
    }

    /// Whether there are no routes.
    pub fn is_empty(&self) -> bool {
        self.routes().entries().next().is_none()
    }

    /// Finds the route, public or private, of a link or of a path such as `/note/7`.
    pub fn resolve(&self, link: &str) -> Result<Match, ResolveError> {
        let (location, first) = self.shared.origins.locate(link)?;
        match self.routes().find(&location, first) {
            Some(route) => Ok(Match { route: Arc::clone(route), location }),
            None => Err(ResolveError::NotFound(location)),
        }
    }

    fn routes(&self) -> RwLockReadGuard<'_, Table<Options>> {
        self.shared.routes.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn routes_mut(&self) -> RwLockWriteGuard<'_, Table<Options>> {
        self.shared.routes.write().unwrap_or_else(PoisonError::into_inner)
    }
}
