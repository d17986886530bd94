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

/// A link that has matched a route: the route's name, the location, and the parameters.
///
/// [`Router::resolve`](crate::Router::resolve) returns a match. Guards and actions receive one, and
/// each screen has one in [`Screen::matched`](crate::Screen::matched).
///
/// ```
/// use apphooks_router::{Route, Router};
///
/// let router = Router::builder().route(Route::new("note", "/note/:id")).build()?;
/// let found = router.resolve("/note/7?line=3")?;
///
/// assert_eq!(found.name(), "note");
/// assert_eq!(found.param("id"), Some("7")); // as text
/// assert_eq!(found.params::<u64>()?, 7); // as any type that serde can read
/// assert_eq!(found.location().query_value("line"), Some("3"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

/// Which of a route's parents a deep link may put in the back stack.
#[derive(Clone, Copy)]
pub(crate) struct Parents {
    /// The number of parents, counted from the outermost, whose guards have allowed the link.
    pub(crate) allowed: usize,
    pub(crate) is_suspended: bool,
}

impl Parents {
    pub(crate) const ALL: Self = Self { allowed: usize::MAX, is_suspended: false };
}

/// How the match differs from the link that was requested.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Way {
    Direct,
    /// The same screen under another address, after an interceptor or `redirect_to`.
    Rewritten,
    /// Another screen, which a guard or a fallback has chosen.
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

    /// Returns the link that led here, unless a guard or a fallback diverted it from another
    /// screen.
    pub(crate) fn intended_by(&self) -> Option<&Link> {
        self.cause.as_ref().filter(|cause| cause.way != Way::Diverted).map(|cause| &cause.link)
    }

    /// Returns the target of the route's `redirect_to`, filled with this match's values.
    pub(crate) fn redirect_address(&self) -> Option<Result<Address, LinkBuildError>> {
        let Leads::Elsewhere(Ok(pattern)) = &self.route.options.leads else { return None };
        Some(Values::from_iter(self.param_pairs()).fill(pattern).map(|path| {
            let target = Location::from_parts(path.segments(), self.location.query_pairs());
            Address::Text(target.with_fragment_of(&self.location).to_string())
        }))
    }

    /// Returns the route's name.
    pub fn name(&self) -> &str {
        &self.route.name
    }

    /// Returns the route's whole pattern, including the patterns of its parents.
    pub fn pattern(&self) -> &str {
        self.route.pattern.as_str()
    }

    /// Returns the names of the route and its parents, innermost first.
    pub fn lineage(&self) -> impl Iterator<Item = &str> {
        self.route.lineage().into_iter().rev().map(|route| &*route.name)
    }

    /// Returns the decoded path, query and fragment.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Returns the link as it arrived, with its scheme and host, and with nothing decoded.
    ///
    /// After an interceptor's rewrite or a [`redirect_to`](crate::Route::redirect_to), this is
    /// still the link that was opened.
    ///
    /// In two cases this method returns the location instead: for a link by name, and for a
    /// restored screen whose link had been rewritten. The original of a rewritten link is not
    /// saved, because the rewrite may have removed a secret.
    pub fn raw(&self) -> RawLink<'_> {
        RawLink(&self.raw)
    }

    /// Returns the decoded value of a path parameter, or `None` if the pattern has no such
    /// parameter.
    ///
    /// The value can be any text, including `/` and `..`. Check it before you use it as a file
    /// name.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.param_pairs().find_map(|(key, value)| (key == name).then_some(value))
    }

    /// Returns the names and decoded values of all path parameters, in order.
    pub fn param_pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.route.pattern.params(&self.location)
    }

    /// Deserializes the parameters into a `T`.
    ///
    /// - A struct or a map receives the path's parameters and the query's pairs. If both have the
    ///   same name, the path wins.
    /// - A tuple or a single value receives only the path's parameters.
    /// - A `Vec` field collects the values of a repeated key.
    /// - An `Option` field is `None` for an empty value that its type cannot read. A form sends
    ///   such a value, as in `?page=`.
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
    ///
    /// # Errors
    /// Fails if a required field is missing, if a value does not parse as its type, or if a key is
    /// repeated and its field takes one value. For a tuple or a single value, it also fails if the
    /// path has a different number of parameters.
    pub fn params<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ParamError> {
        params::deserialize(self.param_pairs(), self.location.query_pairs())
    }

    /// Deserializes only the query into a struct or a map, by the rules of
    /// [`params`](Self::params).
    ///
    /// # Errors
    /// Fails if a required field is missing, if a value does not parse as its type, or if a key is
    /// repeated and its field takes one value.
    pub fn query<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ParamError> {
        params::deserialize(iter::empty(), self.location.query_pairs())
    }

    /// Deserializes the `key=value` pairs in the fragment into a struct or a map. OAuth sends a
    /// token in this form.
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
    /// let found = router.resolve("/callback#access_token=a%26b%3D&expires_in=60")?;
    /// let grant: Grant = found.fragment()?;
    /// assert_eq!((grant.access_token.as_str(), grant.expires_in), ("a&b=", 60));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Fails if a pair is missing or does not fit `T`, or if the fragment has more than
    /// [`MAX_QUERY_PAIRS`](crate::MAX_QUERY_PAIRS) pairs.
    pub fn fragment<T: DeserializeOwned>(&self) -> Result<T, ParamError> {
        let pairs = Location::from_query(&self.location.escaped_fragment().unwrap_or_default());
        params::deserialize(iter::empty(), pairs.map_err(de::Error::custom)?.query_pairs())
    }

    /// Returns the value of type `T` that the caller [attached](Link::with_extra) to the link.
    pub fn extra<T: 'static>(&self) -> Option<&T> {
        self.cause.as_ref()?.link.extra()
    }

    /// For `apphooks`: whether the route is [secret](crate::Route::secret).
    #[doc(hidden)]
    pub fn is_secret(&self) -> bool {
        self.route.is_secret()
    }

    /// Returns whether the link came from the app itself or from outside.
    ///
    /// For a match from [`Router::resolve`](crate::Router::resolve), this is always
    /// [`Source::App`].
    pub fn source(&self) -> Source {
        self.cause.as_ref().map_or(Source::App, |cause| cause.link.source)
    }

    /// Returns the link that was requested, if a redirect or a fallback led here instead.
    ///
    /// Open that link to continue, for example after a login. The link keeps its source, so the
    /// router applies the same checks again.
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
