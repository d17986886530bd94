use std::sync::Arc;

use crate::{PatternError, pattern::Pattern, table::Entry};

/// A named pattern that leads to a screen.
///
/// In a pattern, `:name` matches one segment, and a final `*name` one or more.
#[derive(Debug)]
#[must_use]
pub struct Route {
    name: String,
    pattern: String,
    options: Options,
    children: Vec<Route>,
}

#[derive(Debug, Default)]
pub(crate) struct Options {
    pub(crate) public: bool,
    pub(crate) parent: Option<Arc<Declared>>,
}

/// A route in a router, with its whole pattern.
pub(crate) type Declared = Entry<Options>;

impl Route {
    /// A private route: only the app itself can open it.
    pub fn new(name: impl Into<String>, pattern: impl Into<String>) -> Self {
        let (name, pattern) = (name.into(), pattern.into());
        Self { name, pattern, options: Options::default(), children: Vec::new() }
    }

    /// Lets links from outside the app open this route. Its children stay private.
    pub fn public(mut self) -> Self {
        self.options.public = true;
        self
    }

    /// Nests a route. Its pattern continues this one, whose parameters it inherits.
    pub fn child(mut self, child: Self) -> Self {
        self.children.push(child);
        self
    }

    /// The name that the route was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Appends this route and its descendants to `all`, parents first.
    pub(crate) fn flatten(
        self,
        parent: Option<&Arc<Declared>>,
        all: &mut Vec<Arc<Declared>>,
    ) -> Result<(), PatternError> {
        let pattern = match parent {
            Some(parent) => parent.pattern.join(&self.pattern)?,
            None => Pattern::parse(&self.pattern)?,
        };
        let value = Options { parent: parent.cloned(), ..self.options };
        let declared = Arc::new(Entry { name: self.name.into(), pattern, value });
        all.push(Arc::clone(&declared));
        self.children.into_iter().try_for_each(|child| child.flatten(Some(&declared), all))
    }
}

impl Declared {
    /// This route, its parent, and so on.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |route| route.value.parent.as_deref())
    }
}
