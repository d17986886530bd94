use std::{
    fmt,
    pin::Pin,
    task::{Context, Poll},
};

use apphooks_hook::{Subscription, TryRecvError};
use futures_lite::Stream;

use crate::{Key, Link, Match, ResolveError, results::Results};

/// The result of opening a link. Await an [`Opening`] to get it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// The link's screen was shown, or its action was started.
    Opened(Match),
    /// A rewrite, a redirect or a fallback opened this match instead.
    Redirected(Match),
    /// The router is suspended, so the link waits. Hooks such as
    /// [`Router::did_open`](crate::Router::did_open) report what happens to the link later.
    Held,
    /// An interceptor, a guard or [`Suspension::resume_with`](crate::Suspension::resume_with)
    /// cancelled the link, or the router is no longer [served](crate::Router::serve).
    Cancelled,
    /// The link failed, and nothing opened.
    Failed(OpenError),
    /// No route matches the link, and another app has opened it. See `AppBuilder::open_other_links`
    /// in `apphooks`.
    External,
}

/// Why a link failed to open.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The link has no route.
    #[error(transparent)]
    Resolve(#[from] ResolveError),
    /// The link came from outside the app, and matches the private route with this name.
    #[error("the route `{0}` is private; declare it `.public()` if links from outside may open it")]
    Private(String),
    /// The link's redirects returned to an earlier location. The list has the locations in order.
    #[error("the redirects form a loop: {}", .0.join(" → "))]
    Loop(Vec<String>),
    /// The link was redirected more often than
    /// [`max_redirects`](crate::RouterBuilder::max_redirects) allows.
    #[error("too many redirects: {}; shorten the way, or raise `max_redirects`", .0.join(" → "))]
    TooManyRedirects(Vec<String>),
    /// The link's [action](crate::Route::try_action) returned an error with this message.
    #[error("{0}")]
    Action(String),
    /// No window can show the link's screen, for this reason. For example, a parameter does not fit
    /// the scene's value.
    #[error("{0}")]
    Screen(String),
    /// An interceptor or a guard panicked.
    #[error("an interceptor or a guard panicked")]
    Panic,
    /// 4,096 links are waiting already.
    #[error("4096 links are waiting already; end the suspension, or serve the router")]
    Full,
    /// No route matches the link, and opening it in another app failed for this reason.
    #[error("{0}")]
    External(String),
}

/// Why [`Router::run`](crate::Router::run) did not run an action.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ActionError {
    /// The link failed before it reached an action.
    #[error(transparent)]
    Open(#[from] OpenError),
    /// An interceptor or a guard cancelled the link.
    #[error("an interceptor or a guard cancelled the action")]
    Cancelled,
    /// The router is suspended.
    #[error(
        "the router is suspended; declare the action `.bypass_suspension()` if it may run then"
    )]
    Suspended,
    /// The link led to the route with this name, which shows a screen.
    #[error("the route `{0}` is a screen, not an action; use `open`")]
    NotAnAction(String),
    /// The action does not return the type that the caller requested.
    #[error("the action `{name}` returns `{returns}`, not `{asked}`")]
    #[non_exhaustive]
    Type {
        /// The name of the action's route.
        name: String,
        /// The type that the action returns.
        returns: &'static str,
        /// The type that the caller requested.
        asked: &'static str,
    },
}

apphooks_hook::debug_as_display!(OpenError, ActionError);

/// A link that failed to open, and the reason.
///
/// The hooks [`Router::failed`](crate::Router::failed) and
/// [`Router::fell_back`](crate::Router::fell_back) send failures. Subscribe to them to log bad
/// links, or to tell the user.
///
/// ```
/// use apphooks_router::{Link, OpenError, Route, Router};
/// use futures_lite::future;
///
/// let router = Router::builder().route(Route::new("admin", "/admin")).build()?;
/// let mut failures = router.failed().subscribe();
///
/// let opening = router.open(Link::outside("/admin"));
/// future::block_on(future::or(opening, router.serve(|_| Ok(()))));
///
/// let failure = failures.try_recv()?;
/// assert_eq!(failure.link.text(), Some("/admin"));
/// assert_eq!(failure.error, OpenError::Private("admin".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The link as it was opened.
    pub link: Link,
    /// The first thing that went wrong.
    pub error: OpenError,
}

/// A future for the [`Outcome`] of a link that is being opened.
///
/// An opening comes from [`Router::open`](crate::Router::open), or in an app from `Scene::open`.
/// You need not await it: the link opens even if you drop the opening.
///
/// ```
/// use apphooks_router::{Outcome, Route, Router};
/// use futures_lite::future;
///
/// let router = Router::builder().route(Route::new("about", "/about")).build()?;
///
/// let app = async {
///     assert!(matches!(router.open("/about").await, Outcome::Opened(_)));
///     assert!(matches!(router.open("/missing").await, Outcome::Failed(_)));
/// };
/// // In an app, `apphooks` runs `serve`.
/// future::block_on(future::or(app, router.serve(|_| Ok(()))));
/// # Ok::<(), apphooks_router::ConfigError>(())
/// ```
pub struct Opening {
    pub(super) outcome: Subscription<Outcome>,
    pub(super) results: Results,
}

impl Opening {
    /// Takes the outcome without waiting, or returns `None` if there is no outcome yet. Use this in
    /// code that cannot await.
    pub fn try_take(&mut self) -> Option<Outcome> {
        match self.outcome.try_recv() {
            Ok(outcome) => Some(outcome),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Closed) => Some(Outcome::Cancelled),
        }
    }

    /// Subscribes to the results that the opened screen [sends](crate::Screen::send_result) under
    /// `key`, including results that it sent before this call.
    ///
    /// The subscription ends when the screen closes, or if no screen opens.
    ///
    /// ```
    /// use apphooks_router::{Key, Navigation, Route, Router};
    /// use futures_lite::future;
    ///
    /// const COLOR: Key<&str> = Key::new("color");
    ///
    /// let router = Router::builder().route(Route::new("picker", "/picker")).build()?;
    /// let opening = router.open("/picker");
    /// let mut colors = opening.results(COLOR);
    ///
    /// let mut navigation = Navigation::default();
    /// future::block_on(future::or(opening, router.serve(|to| Ok(navigation.show(to)))));
    ///
    /// // The picker's view sends the user's choice.
    /// navigation.top().unwrap().send_result(COLOR, "teal")?;
    /// assert_eq!(colors.try_recv()?, "teal");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn results<T: Clone + Send + 'static>(&self, key: Key<T>) -> Subscription<T> {
        self.results.emitter(key).hook().subscribe()
    }
}

impl Future for Opening {
    type Output = Outcome;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Outcome> {
        Pin::new(&mut self.outcome)
            .poll_next(cx)
            .map(|outcome| outcome.unwrap_or(Outcome::Cancelled))
    }
}

impl fmt::Debug for Opening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opening").finish_non_exhaustive()
    }
}
