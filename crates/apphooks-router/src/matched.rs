use std::{fmt, iter, sync::Arc};

use serde::{
    Deserialize,
    de::{self, DeserializeOwned},
};

use crate::{
    Link, LinkBuildError, Location, ParamError, RawLink, Scheme, Source,
    fill::Values,
    link::Address,
    origins::{raw_text, tidy},
    params,
    route::{Declared, Leads},
};

/// A location, and the route that it belongs to.
#[derive(Clone)]
pub struct Match {
    pub(crate) route: Arc<Declared>,
    pub(crate) location: Location,
    pub(crate) raw: Box<str>,
    pub(crate) cause: Option<Arc<Cause>>,
}

/// The link that led to a match.
pub(crate) struct Cause {
    pub(crate) link: Link,
    pub(crate) way: Way,
    pub(crate) parents: Parents,
}

/// Which of a route's parents may be put below it.
#[derive(Clone, Copy)]
pub(crate) struct Parents {
    /// How many, from the outermost, have guards that let the link pass.
    pub(crate) allowed: usize,
    pub(crate) is_suspended: bool,
}

impl Parents {
    pub(crate) const ALL: Self = Self { allowed: usize::MAX, is_suspended: false };
}

/// How far a link has strayed from what was asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Way {
    Direct,
    /// The same place under another address.
    Rewritten,
    /// Another place, by a guard or a fallback.
    Diverted,
}

impl Match {
    pub(crate) fn new(route: &Arc<Declared>, location: Location) -> Self {
        Self { route: Arc::clone(route), raw: location.to_string().into(), location, cause: None }
    }

    pub(crate) fn caused_by(mut self, link: Link, way: Way, parents: Parents) -> Self {
        if way == Way::Rewritten
            && let Some(Ok(text)) = link.text().map(tidy)
        {
            self.raw = raw_text(&text, Scheme::split(&text).map(|(scheme, _)| scheme));
        }
        self.cause = Some(Arc::new(Cause { link, way, parents }));
        self
    }

    /// The link, unless it was meant for another screen.
    pub(crate) fn intended_by(&self) -> Option<&Link> {
        self.cause.as_ref().filter(|cause| cause.way != Way::Diverted).map(|cause| &cause.link)
    }

    /// Where the route leads with these values, if it redirects.
    pub(crate) fn redirect_address(&self) -> Option<Result<Address, LinkBuildError>> {
        let Leads::Elsewhere(Ok(pattern)) = &self.route.options.leads else { return None };
        Some(Values::from_iter(self.param_pairs()).fill(pattern).map(|path| {
            let target = Location::from_parts(path.segments(), self.location.query_pairs());
            Address::Text(target.with_fragment_of(&self.location).to_string())
        }))
    }

    /// The route's name.
    pub fn name(&self) -> &str {
        &self.route.name
    }

    /// The route's whole pattern, with those of its parents.
    pub fn pattern(&self) -> &str {
        self.route.pattern.as_str()
    }

    /// The names of the route and its parents, innermost first.
    pub fn lineage(&self) -> impl Iterator<Item = &str> {
        self.route.lineage().into_iter().rev().map(|route| &*route.name)
    }

    /// The path, query and fragment.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The link as it came, with its scheme and host, and nothing decoded.
    ///
    /// After an interceptor's rewrite or a [`redirect_to`](crate::Route::redirect_to), it is still
    /// the link that was opened. A restored screen keeps it, but not after such a rewrite, which may
    /// have removed a secret. Then, and for a link by name, it is the location.
    pub fn raw(&self) -> RawLink<'_> {
        RawLink(&self.raw)
    }

    /// The decoded value of a path parameter.
    ///
    /// A value is any text. It can hold `/` and `..`, so check one before using it as a file name.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.param_pairs().find_map(|(key, value)| (key == name).then_some(value))
    }

    /// The names and decoded values of all path parameters, in order.
    pub fn param_pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.route.pattern.params(&self.location)
    }

    /// The parameters as a type of the app's.
    ///
    /// A struct or a map gets the path's parameters, and the query's other keys. A `Vec` field
    /// takes a repeated key. A tuple or a single value gets the path's alone. An `Option` is `None`
    /// for an empty value that its type cannot read, as a form sends in `?page=`.
    ///
    /// ```
    /// # use apphooks_router::{Route, Router};
    /// #[derive(serde::Deserialize)]
    /// struct Note {
    ///     id: u64,
    ///     #[serde(default)]
    ///     tag: Vec<String>,
    /// }
    ///
    /// # let router = Router::builder().route(Route::new("note", "/note/:id")).build()?;
    /// let note: Note = router.resolve("/note/7?tag=a&tag=b")?.params()?;
    /// assert_eq!((note.id, note.tag.len()), (7, 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn params<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ParamError> {
        params::deserialize(self.param_pairs(), self.location.query_pairs())
    }

    /// The query alone, as a struct or a map.
    pub fn query<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ParamError> {
        params::deserialize(iter::empty(), self.location.query_pairs())
    }

    /// The pairs in the fragment, as a struct or a map. OAuth sends a token that way.
    ///
    /// ```
    /// # use apphooks_router::{Route, Router};
    /// #[derive(serde::Deserialize)]
    /// struct Grant {
    ///     access_token: String,
    ///     expires_in: u32,
    /// }
    ///
    /// # let router = Router::builder().route(Route::new("callback", "/callback")).build()?;
    /// let grant: Grant = router.resolve("/callback#access_token=a%26b%3D&expires_in=60")?.fragment()?;
    /// assert_eq!((grant.access_token.as_str(), grant.expires_in), ("a&b=", 60));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Fails if a pair is missing or does not fit `T`, or if there are more pairs than a query may have.
    pub fn fragment<T: DeserializeOwned>(&self) -> Result<T, ParamError> {
        let pairs = Location::from_query(&self.location.escaped_fragment().unwrap_or_default());
        params::deserialize(iter::empty(), pairs.map_err(de::Error::custom)?.query_pairs())
    }

    /// The value of type `T` that the caller [attached](Link::with_extra).
    pub fn extra<T: 'static>(&self) -> Option<&T> {
        self.cause.as_ref()?.link.extra()
    }

    /// For `apphooks`: whether its route is [secret](crate::Route::secret).
    #[doc(hidden)]
    pub fn is_secret(&self) -> bool {
        self.route.is_secret()
    }

    /// Who wrote the link that led here.
    pub fn source(&self) -> Source {
        self.cause.as_ref().map_or(Source::App, |cause| cause.link.source)
    }

    /// The link that was asked for, if a redirect or a fallback led here instead.
    ///
    /// Open it to resume, as after a login. It keeps its source, so it passes the same checks.
    pub fn redirected_from(&self) -> Option<&Link> {
        self.cause.as_ref().filter(|cause| cause.way != Way::Direct).map(|cause| &cause.link)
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
