use std::{
    fmt,
    pin::Pin,
    task::{Context, Poll},
};

use apphooks_hook::{Subscription, TryRecvError};
use futures_lite::Stream;

use crate::{Key, Link, Match, ResolveError, results::Results};

/// What became of a link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// Its screen was shown, or its action started.
    Opened(Match),
    /// Another opened in its place: by a rewrite, a redirect or a fallback.
    Redirected(Match),
    /// The router is suspended. The router's hooks tell what becomes of the link later.
    Held,
    /// An interceptor or a guard cancelled it, or the router is no longer served.
    Cancelled,
    /// It led nowhere.
    Failed(OpenError),
    /// No route takes it, and another app has opened it. See `AppBuilder::open_other_links` in
    /// `apphooks`.
    External,
}

/// Why a link led nowhere.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// It has no route.
    #[error(transparent)]
    Resolve(#[from] ResolveError),
    /// It came from outside, and names this private route.
    #[error("the route `{0}` is private; declare it `.public()` if links from outside may open it")]
    Private(String),
    /// Its redirects came back to a location that they had passed.
    #[error("the redirects form a loop: {}", .0.join(" → "))]
    Loop(Vec<String>),
    /// It was redirected more often than the router allows.
    #[error("too many redirects: {}; shorten the way, or raise `max_redirects`", .0.join(" → "))]
    TooManyRedirects(Vec<String>),
    /// Its [action](crate::Route::try_action) returned an error with this message.
    #[error("{0}")]
    Action(String),
    /// Its screen has no window, for this reason: a parameter does not fit the scene's value, say.
    #[error("{0}")]
    Screen(String),
    /// An interceptor or a guard panicked.
    #[error("an interceptor or a guard panicked")]
    Panic,
    /// Too many links wait already.
    #[error("4096 links are waiting already; end the suspension, or serve the router")]
    Full,
    /// No route takes it, and no other app has opened it, for this reason.
    #[error("{0}")]
    External(String),
}

/// Why [`Router::run`](crate::Router::run) has no value.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ActionError {
    /// The link led nowhere.
    #[error(transparent)]
    Open(#[from] OpenError),
    /// An interceptor or a guard cancelled it.
    #[error("an interceptor or a guard cancelled the action")]
    Cancelled,
    /// The router is suspended.
    #[error(
        "the router is suspended; declare the action `.bypass_suspension()` if it may run then"
    )]
    Suspended,
    /// The link led to this screen.
    #[error("the route `{0}` is a screen, not an action; use `open`")]
    NotAnAction(String),
    /// The action returns another type. It was not run.
    #[error("the action `{name}` returns `{returns}`, not `{asked}`")]
    #[non_exhaustive]
    Type {
        /// The action.
        name: String,
        /// Its type.
        returns: &'static str,
        /// The caller's.
        asked: &'static str,
    },
}

apphooks_hook::debug_as_display!(OpenError, ActionError);

/// A link that led nowhere, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The link as it was opened.
    pub link: Link,
    /// The first thing that went wrong.
    pub error: OpenError,
}

/// A link on its way. Await it for the [`Outcome`], or drop it: the link goes on.
pub struct Opening {
    pub(super) outcome: Subscription<Outcome>,
    pub(super) results: Results,
}

impl Opening {
    /// Takes the outcome if there is one yet, for code that cannot await.
    pub fn try_take(&mut self) -> Option<Outcome> {
        match self.outcome.try_recv() {
            Ok(outcome) => Some(outcome),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Closed) => Some(Outcome::Cancelled),
        }
    }

    /// What the screen [sends back](crate::Screen::send_result) under `key`, also before this call.
    ///
    /// It ends when the screen closes, or if none opens.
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
