//! A table of routes, resources or bus topics, which finds an entry by path or by name.

use std::{collections::HashMap, sync::Arc};

use crate::{
    LinkBuildError, Location, Match, PatternError, ResolveError, RouteInfo,
    fill::Values,
    link::Address,
    origins::{FirstSegment, Located, Origins, excerpt},
    route::Declared,
    trie::{Case, Trie},
};

/// Why a route was not added.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RouteError {
    /// The pattern is malformed.
    #[error(transparent)]
    Pattern(#[from] PatternError),
    /// Two routes match exactly the same paths.
    #[error(
        "route `{name}` ({pattern}) matches the same paths as `{other_name}` ({other_pattern}); \
         change one of the patterns"
    )]
    #[non_exhaustive]
    Conflict {
        /// The name of the route being added.
        name: String,
        /// The pattern of the route being added.
        pattern: String,
        /// The name of the existing route.
        other_name: String,
        /// The pattern of the existing route.
        other_pattern: String,
    },
    /// Two routes have the same name.
    #[error("the routes {other_pattern} and {pattern} are both named `{name}`; rename one")]
    #[non_exhaustive]
    DuplicateName {
        /// The name that both routes have.
        name: String,
        /// The pattern of the route being added.
        pattern: String,
        /// The pattern of the existing route.
        other_pattern: String,
    },
}

apphooks_hook::debug_as_display!(RouteError);

pub(crate) struct Table {
    by_pattern: Trie<Arc<Declared>>,
    by_name: HashMap<Box<str>, Arc<Declared>>,
}

impl Table {
    pub(crate) fn new(case: Case) -> Self {
        Self { by_pattern: Trie::new(case), by_name: HashMap::new() }
    }

    pub(crate) fn insert(&mut self, route: &Arc<Declared>) -> Result<(), RouteError> {
        let RouteInfo { name, pattern, .. } = route.info();
        if let Some(other) = self.by_name.get(&route.name) {
            return Err(RouteError::DuplicateName {
                name,
                pattern,
                other_pattern: other.info().pattern,
            });
        }
        let slot = self.by_pattern.slot(&route.pattern);
        if let Some(other) = slot {
            let RouteInfo { name: other_name, pattern: other_pattern, .. } = other.info();
            return Err(RouteError::Conflict { name, pattern, other_name, other_pattern });
        }
        *slot = Some(Arc::clone(route));
        self.by_name.insert(route.name.clone(), Arc::clone(route));
        Ok(())
    }

    pub(crate) fn remove(&mut self, name: &str) {
        if let Some(route) = self.by_name.remove(name) {
            *self.by_pattern.slot(&route.pattern) = None;
        }
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Arc<Declared>> {
        self.by_name.values()
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Arc<Declared>> {
        self.by_name.get(name)
    }

    #[inline]
    pub(crate) fn find(&self, located: Located) -> Result<Match, ResolveError> {
        let Located { mut location, first, raw } = located;
        let Some((route, case)) = self.by_pattern.find(&location, first) else {
            return Err(ResolveError::NotFound(location));
        };
        if case == Case::Ignored {
            route.pattern.respell(&mut location);
        }
        Ok(Match { route: Arc::clone(route), location, raw, cause: None })
    }

    /// Returns the current route for a saved location, which another release of the app may have
    /// matched.
    pub(crate) fn route_of(&self, location: &Location) -> Option<&Arc<Declared>> {
        self.by_pattern.find(location, FirstSegment::Path).map(|(route, _)| route)
    }

    /// Builds the match for the route `name` with these values. Fails if another route would match
    /// the resulting location.
    pub(crate) fn build(&self, name: &str, values: &Values) -> Result<Match, LinkBuildError> {
        let route = self.get(name).ok_or_else(|| LinkBuildError::UnknownName(name.into()))?;
        let text = values.fill(&route.pattern)?.to_string();
        expect_route(name, &text, self.find(Located::at(text.parse()?)))
    }

    pub(crate) fn look_up(
        &self,
        origins: &Origins,
        address: &Address,
    ) -> Result<Match, ResolveError> {
        match address {
            Address::Text(text) => self.find(origins.locate(text)?),
            Address::Named(name, values) => {
                Ok(self.build(name, values.as_ref().map_err(Clone::clone)?)?)
            }
        }
    }
}

/// Checks that `link`, which was built for the route `name`, has resolved to that route.
pub(crate) fn expect_route(
    name: &str,
    link: &str,
    resolved: Result<Match, ResolveError>,
) -> Result<Match, LinkBuildError> {
    match resolved {
        Ok(found) if found.name() == name => Ok(found),
        Ok(other) => {
            Err(LinkBuildError::Shadowed { link: excerpt(link), other: other.name().into() })
        }
        Err(ResolveError::Link(limit)) => Err(limit.into()),
        Err(_) => Err(LinkBuildError::UnknownName(name.into())),
    }
}
