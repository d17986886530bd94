//! Things that are found by pattern or by name.

use std::{collections::HashMap, sync::Arc};

use crate::{
    Location, PatternError,
    link::FirstSegment,
    pattern::Pattern,
    trie::{Case, Trie},
};

/// Why a route was not added.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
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
        /// Its pattern.
        pattern: String,
        /// The name of the route that was there.
        other_name: String,
        /// Its pattern.
        other_pattern: String,
    },
    /// Two routes have the same name.
    #[error("the routes {other_pattern} and {pattern} are both named `{name}`; rename one")]
    #[non_exhaustive]
    DuplicateName {
        /// The name.
        name: String,
        /// The pattern of the route being added.
        pattern: String,
        /// The pattern of the route that was there.
        other_pattern: String,
    },
}

#[derive(Debug)]
pub(crate) struct Entry<T> {
    pub(crate) name: Box<str>,
    pub(crate) pattern: Pattern,
    pub(crate) value: T,
}

#[derive(Debug)]
pub(crate) struct Table<T> {
    by_pattern: Trie<Arc<Entry<T>>>,
    by_name: HashMap<Box<str>, Arc<Entry<T>>>,
}

impl<T> Table<T> {
    pub(crate) fn new(case: Case) -> Self {
        Self { by_pattern: Trie::new(case), by_name: HashMap::new() }
    }

    pub(crate) fn insert(&mut self, entry: Arc<Entry<T>>) -> Result<(), RouteError> {
        let (name, pattern) = (entry.name.to_string(), entry.pattern.as_str().to_owned());
        if let Some(other) = self.by_name.get(&entry.name) {
            let other_pattern = other.pattern.as_str().to_owned();
            return Err(RouteError::DuplicateName { name, pattern, other_pattern });
        }
        let slot = self.by_pattern.slot(&entry.pattern);
        if let Some(other) = slot {
            let (other_name, other_pattern) =
                (other.name.to_string(), other.pattern.as_str().to_owned());
            return Err(RouteError::Conflict { name, pattern, other_name, other_pattern });
        }
        *slot = Some(Arc::clone(&entry));
        self.by_name.insert(entry.name.clone(), entry);
        Ok(())
    }

    pub(crate) fn remove(&mut self, name: &str) -> Option<Arc<Entry<T>>> {
        let entry = self.by_name.remove(name)?;
        self.by_pattern.slot(&entry.pattern).take()
    }

    pub(crate) fn find(&self, location: &Location, first: FirstSegment) -> Option<&Arc<Entry<T>>> {
        self.by_pattern.find(location, first)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Arc<Entry<T>>> {
        self.by_name.values()
    }
}
