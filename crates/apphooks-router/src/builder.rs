use std::{fmt, future};

use crate::{
    Link, Route, RouteError, Router, SchemeError, Style, Verdict,
    host::{Host, WebScheme},
    origins::Origins,
    router::Rules,
    trie::Case,
};

/// Declares a [`Router`].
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

/// Why a [`Router`] was not built.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// A scheme is malformed.
    #[error(transparent)]
    Scheme(#[from] SchemeError),
    /// A host is malformed.
    #[error(
        "`{0}` is not a valid host; write one name alone, such as `example.com` or `*.example.com`"
    )]
    Host(String),
    /// A route is malformed, or clashes with another.
    #[error(transparent)]
    Route(#[from] RouteError),
}

apphooks_hook::debug_as_display!(ConfigError);

impl RouterBuilder {
    /// Serves links of a custom scheme. Their host is the first segment of the path.
    pub fn scheme(mut self, scheme: impl Into<String>) -> Self {
        self.schemes.push((scheme.into(), None));
        self
    }

    /// Serves links of a custom scheme that name `host`, which is not part of the path.
    pub fn scheme_with_host(mut self, scheme: impl Into<String>, host: impl Into<String>) -> Self {
        self.schemes.push((scheme.into(), Some(host.into())));
        self
    }

    /// Serves `https` links on a host.
    ///
    /// `*.example.com` stands for every host below `example.com`, but not for that one. `*` stands
    /// for all hosts. [`Match::raw`](crate::Match::raw) says which one a link named.
    pub fn web_host(mut self, host: impl Into<String>) -> Self {
        self.hosts.push(host.into());
        self
    }

    /// Like [`web_host`](Self::web_host), for both `http` and `https`.
    ///
    /// With `*`, the router serves every web link, as a browser does.
    pub fn http_host(mut self, host: impl Into<String>) -> Self {
        let host = host.into();
        self.http_hosts.push(host.clone());
        self.web_host(host)
    }

    /// Reads a fragment that begins with `/` or `!/` as the location, as in `https://example.com/#/home`.
    ///
    /// The path before the `#` is then ignored, and a query there is added to the location's.
    /// Links without such a fragment match as usual. [`Router::web_url`] builds hash links.
    pub fn hash_routes(mut self) -> Self {
        self.has_hash_routes = true;
        self
    }

    /// The schemes, the `https` hosts and the `http` hosts so far, as they were written.
    #[doc(hidden)]
    pub fn origins(&self) -> (impl Iterator<Item = &str>, &[String], &[String]) {
        (self.schemes.iter().map(|(scheme, _)| scheme.as_str()), &self.hosts, &self.http_hosts)
    }

    /// Adds a route and its children.
    pub fn route(mut self, route: Route) -> Self {
        self.routes.push(route);
        self
    }

    /// Matches static segments in any case. Parameters keep theirs.
    pub fn ignore_case(mut self) -> Self {
        self.case = Case::Ignored;
        self
    }

    /// Asks `interceptor` about every link before it is matched, after the interceptors so far.
    ///
    /// A redirect rewrites the link, and keeps its source: a link from outside stays one.
    pub fn intercept(self, interceptor: impl Fn(&Link) -> Verdict + Send + Sync + 'static) -> Self {
        self.intercept_async(move |link| future::ready(interceptor(&link)))
    }

    /// Like [`intercept`](Self::intercept). Later links wait for the answer.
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

    /// Opens this path when a link leads nowhere. [`Match::redirected_from`] has the link.
    ///
    /// [`Match::redirected_from`]: crate::Match::redirected_from
    pub fn not_found(mut self, path: impl Into<String>) -> Self {
        self.rules.not_found = Some(path.into());
        self
    }

    /// Lets a link that leads nowhere name another in its query, as in `?fallback=/home`.
    ///
    /// That link always counts as coming from outside.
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

    /// Checks what was declared.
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
