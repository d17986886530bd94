use std::{fmt, future};

use crate::{
    Link, Route, RouteError, Router, SchemeError, Style, Verdict,
    host::{Host, WebScheme},
    origins::Origins,
    router::Rules,
    trie::Case,
};

/// Configures a [`Router`]: its schemes, hosts, routes and rules.
///
/// A builder comes from [`Router::builder`]. In an app, `AppBuilder::router` passes the app's
/// builder to a closure.
///
/// ```
/// use apphooks_router::{Route, Router};
///
/// let router = Router::builder()
///     .scheme("shop")
///     .web_host("example.com")
///     .ignore_case()
///     .route(Route::new("item", "/item/:id").public())
///     .build()?;
///
/// assert_eq!(router.resolve("shop://item/7")?.name(), "item");
/// assert_eq!(router.resolve("https://example.com/ITEM/7")?.name(), "item");
/// assert!(router.resolve("https://example.org/item/7").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct RouterBuilder {
    schemes: Vec<(String, Option<String>)>,
    hosts: Vec<String>,
    http_hosts: Vec<String>,
    has_hash_routes: bool,
    routes: Vec<Route>,
    case: Case,
    rules: Rules,
}

/// Why [`RouterBuilder::build`] failed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// A scheme is malformed or reserved.
    #[error(transparent)]
    Scheme(#[from] SchemeError),
    /// A host is malformed.
    #[error(
        "`{0}` is not a valid host; write one name alone, such as `example.com` or `*.example.com`"
    )]
    Host(String),
    /// A route is malformed, or conflicts with another route.
    #[error(transparent)]
    Route(#[from] RouteError),
}

apphooks_hook::debug_as_display!(ConfigError);

impl RouterBuilder {
    /// Serves the links of a custom scheme.
    ///
    /// The host of such a link counts as the first segment of its path. So with the scheme `notes`,
    /// the link `notes://note/7` has the path `/note/7`.
    #[doc(alias = "CFBundleURLSchemes")]
    pub fn scheme(mut self, scheme: impl Into<String>) -> Self {
        self.schemes.push((scheme.into(), None));
        self
    }

    /// Serves the links of a custom scheme that have the host `host`.
    ///
    /// The host is not part of the path. So with the scheme `notes` and the host `open`, the link
    /// `notes://open/note/7` has the path `/note/7`.
    pub fn scheme_with_host(mut self, scheme: impl Into<String>, host: impl Into<String>) -> Self {
        self.schemes.push((scheme.into(), Some(host.into())));
        self
    }

    /// Serves the `https` links on a host.
    ///
    /// `*.example.com` stands for every subdomain of `example.com`, but not for `example.com`
    /// itself. `*` stands for all hosts. [`Match::raw`](crate::Match::raw) tells you which host a
    /// link had.
    #[doc(alias = "applinks")]
    pub fn web_host(mut self, host: impl Into<String>) -> Self {
        self.hosts.push(host.into());
        self
    }

    /// Serves both the `http` and the `https` links on a host, which is written as for
    /// [`web_host`](Self::web_host).
    ///
    /// With `*`, the router serves every web link, as a browser does.
    pub fn http_host(mut self, host: impl Into<String>) -> Self {
        let host = host.into();
        self.http_hosts.push(host.clone());
        self.web_host(host)
    }

    /// Treats a fragment that begins with `/` or `!/` as the link's location, as in
    /// `https://example.com/#/home`.
    ///
    /// The path before the `#` is then ignored, and a query before the `#` is added to the
    /// location's query. Links without such a fragment match as usual. [`Router::web_url`] builds
    /// links of this form.
    pub fn hash_routes(mut self) -> Self {
        self.has_hash_routes = true;
        self
    }

    /// Returns the declared schemes, `https` hosts and `http` hosts, as they were written.
    #[doc(hidden)]
    pub fn origins(&self) -> (impl Iterator<Item = &str>, &[String], &[String]) {
        (self.schemes.iter().map(|(scheme, _)| scheme.as_str()), &self.hosts, &self.http_hosts)
    }

    /// Adds a route and its children.
    pub fn route(mut self, route: Route) -> Self {
        self.routes.push(route);
        self
    }

    /// Ignores case when it matches the static segments of a pattern. The values of parameters keep
    /// their case.
    pub fn ignore_case(mut self) -> Self {
        self.case = Case::Ignored;
        self
    }

    /// Adds an interceptor: a function that can rewrite or cancel every link before it is matched.
    ///
    /// Interceptors run in the order in which they were added. A redirect changes the link's
    /// address but not its [source](crate::Source), so a link from outside the app still reaches
    /// only public routes.
    ///
    /// ```
    /// use apphooks_router::{Route, Router, Verdict};
    /// use futures_lite::future::block_on;
    ///
    /// let router = Router::builder()
    ///     .route(Route::new("settings", "/settings"))
    ///     .intercept(|link| match link.text() {
    ///         Some("/preferences") => Verdict::redirect("/settings"),
    ///         _ => Verdict::Allow,
    ///     })
    ///     .build()?;
    ///
    /// assert!(block_on(router.can_open("/preferences")));
    /// # Ok::<(), apphooks_router::ConfigError>(())
    /// ```
    pub fn intercept(self, interceptor: impl Fn(&Link) -> Verdict + Send + Sync + 'static) -> Self {
        self.intercept_async(move |link| future::ready(interceptor(&link)))
    }

    /// Adds an async [interceptor](Self::intercept). Later links wait until it has answered.
    pub fn intercept_async<F>(
        mut self,
        interceptor: impl Fn(Link) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Verdict> + Send + 'static,
    {
        self.rules.interceptors.push(Box::new(move |link| Box::pin(interceptor(link))));
        self
    }

    /// Sets the path to open when a link matches no route, or when a link from outside matches a
    /// private route.
    ///
    /// [`Match::redirected_from`](crate::Match::redirected_from) returns the link that failed. A
    /// link that is malformed, or whose scheme or host the router does not serve, fails without
    /// opening this path.
    pub fn not_found(mut self, path: impl Into<String>) -> Self {
        self.rules.not_found = Some(path.into());
        self
    }

    /// Sets the query key with which a link can name a fallback, such as `fallback` in
    /// `?fallback=/home`.
    ///
    /// The fallback opens in the same cases as the [`not_found`](Self::not_found) path, and is
    /// tried first. It always counts as a link from outside, so it reaches only public routes.
    pub fn fallback_key(mut self, key: impl Into<String>) -> Self {
        self.rules.fallback_key = Some(key.into());
        self
    }

    /// Sets how many redirects one link may take. The default is 5.
    pub fn max_redirects(mut self, limit: usize) -> Self {
        self.rules.max_redirects = limit;
        self
    }

    /// Sets the style for routes that have none. The default is [`Style::Push`].
    pub fn style(mut self, style: Style) -> Self {
        self.rules.style = style;
        self
    }

    /// Checks the configuration, and builds the router.
    ///
    /// # Errors
    /// - [`ConfigError::Scheme`] if a scheme is not a valid [`Scheme`](crate::Scheme).
    /// - [`ConfigError::Host`] if a host is malformed. The host of
    ///   [`scheme_with_host`](Self::scheme_with_host) cannot have a `*`.
    /// - [`ConfigError::Route`] if a pattern is malformed, or if two routes have the same name or
    ///   match exactly the same paths.
    pub fn build(self) -> Result<Router, ConfigError> {
        let exact =
            |host: String| Host::parse(&host, WebScheme::Https).ok_or(ConfigError::Host(host));
        let patterns = |hosts: Vec<String>, scheme| {
            let parse =
                |host: String| Host::parse_pattern(&host, scheme).ok_or(ConfigError::Host(host));
            hosts.into_iter().map(parse).collect::<Result<_, _>>()
        };
        let mut origins = Origins { has_hash_routes: self.has_hash_routes, ..Origins::default() };
        for (scheme, required) in self.schemes {
            origins.schemes.push((scheme.parse()?, required.map(exact).transpose()?));
        }
        origins.https_hosts = patterns(self.hosts, WebScheme::Https)?;
        origins.http_hosts = patterns(self.http_hosts, WebScheme::Http)?;
        let router = Router::new(origins, self.case, self.rules);
        self.routes.into_iter().try_for_each(|route| router.add(route))?;
        Ok(router)
    }
}

impl fmt::Debug for RouterBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RouterBuilder").field("routes", &self.routes).finish_non_exhaustive()
    }
}
