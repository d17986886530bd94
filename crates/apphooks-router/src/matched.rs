use std::{fmt, sync::Arc};

use crate::{Location, route::Declared};

/// A location, and the route that it belongs to.
#[derive(Clone)]
pub struct Match {
    pub(crate) route: Arc<Declared>,
    pub(crate) location: Location,
}

impl Match {
    /// The route's name.
    pub fn name(&self) -> &str {
        &self.route.name
    }

    /// The route's whole pattern, with those of its parents.
    pub fn pattern(&self) -> &str {
        self.route.pattern.as_str()
    }

    /// Whether links from outside the app may open the route.
    pub fn is_public(&self) -> bool {
        self.route.value.public
    }

    /// The path, query and fragment.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The decoded value of a path parameter.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.param_pairs().find_map(|(key, value)| (key == name).then_some(value))
    }

    /// The names and decoded values of all path parameters, in order.
    pub fn param_pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.route.pattern.params(&self.location)
    }
}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("name", &self.name())
            .field("location", &self.location)
            .finish_non_exhaustive()
    }
}
