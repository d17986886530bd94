//! Opens links: the steps from `Router::open` to a screen or an action.

mod external;
mod gate;
mod observer;
mod outcome;
mod pending_link;

use std::{
    any::{self, TypeId},
    future, iter,
    panic::AssertUnwindSafe,
    pin::pin,
    sync::{Arc, atomic::Ordering},
    task::Poll,
};

use apphooks_hook::{Emitter, Hook};
pub(crate) use external::ExternalOpener;
use futures_lite::FutureExt;
pub(crate) use gate::Gate;
pub use gate::Suspension;
use gate::{Ticket, announce};
pub use observer::{Observer, Progress};
pub use outcome::{ActionError, Failure, OpenError, Opening, Outcome};
use pending_link::{Mode, PendingLink, Stop};

use crate::{BoxFuture, Destination, Link, Match, ResolveError, Router, lock, route::Leads};

/// Stops `Router::is_secret` in a loop of redirects, however high `max_redirects` is.
const MAX_PREVIEWED_REDIRECTS: usize = 64;

/// The decision about a link: allow it, redirect it or cancel it.
///
/// An [interceptor](crate::RouterBuilder::intercept), a [guard](crate::Route::guard) and the
/// closure of [`Suspension::resume_with`] each return a verdict. Their pages have examples.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The link continues.
    Allow,
    /// The link goes to this address instead. It keeps the extras that the caller attached.
    Redirect(Link),
    /// Nothing opens.
    Cancel,
}

impl Verdict {
    /// Creates a [`Verdict::Redirect`] from a path, a URL or a [`Link`].
    pub fn redirect(to: impl Into<Link>) -> Self {
        Self::Redirect(to.into())
    }
}

impl Router {
    /// Opens a link: shows its screen, or starts its action.
    ///
    /// Links open in the order of the calls. Await the returned [`Opening`] to learn the
    /// [`Outcome`], or drop it: the link opens either way. See `Opening` for an example.
    ///
    /// Text counts as the app's own link, which can open private routes. Wrap text that the app did
    /// not write in [`Link::outside`].
    ///
    /// Links open only while [`serve`](Self::serve) runs. In an app, `apphooks` runs it.
    pub fn open(&self, link: impl Into<Link>) -> Opening {
        self.shared.gate.admit(link.into(), None)
    }

    /// For `apphooks`: opens a link, and reports each step to `observer`. The caller limits how
    /// many such links wait, so the router's own limit does not apply.
    #[doc(hidden)]
    pub fn open_observed(&self, link: Link, observer: Arc<dyn Observer>) {
        self.shared.gate.admit(link, Some(observer));
    }

    /// For `apphooks`: whether an action that an opened link has started is still running.
    #[doc(hidden)]
    pub fn has_running_action(&self) -> bool {
        self.shared.gate.running_actions.load(Ordering::Acquire) > 0
    }

    /// For `apphooks`: whether the link's route is [secret](crate::Route::secret), or `None` if no
    /// route matches. It follows [`redirect_to`](crate::Route::redirect_to), and runs no app code.
    #[doc(hidden)]
    pub fn is_secret(&self, link: &Link) -> Option<bool> {
        let first = self.look_up(&link.address).ok()?;
        let next = |found: &Match| self.look_up(&found.redirect_address()?.ok()?).ok();
        let mut chain = iter::successors(Some(first), next)
            .take(self.shared.rules.max_redirects.saturating_add(1).min(MAX_PREVIEWED_REDIRECTS));
        Some(chain.any(|found| found.is_secret()))
    }

    /// Returns whether the link would open a route, not counting fallbacks.
    ///
    /// This method calls the interceptors and the guards, and follows their redirects. It ignores a
    /// suspension, sends no event to the router's hooks, and opens nothing.
    pub async fn can_open(&self, link: impl Into<Link>) -> bool {
        matches!(PendingLink::new(link.into()).advance(self, Mode::Ask).await, Stop::At(_))
    }

    /// Runs an [action](crate::Route::action) in the caller's task, and returns the action's value.
    ///
    /// The link passes the same checks as in [`open`](Self::open). But it does not wait for other
    /// links or for [`serve`](Self::serve), and it has no fallback. For a
    /// [`try_action`](crate::Route::try_action), `T` is the action's whole `Result`.
    ///
    /// ```
    /// use apphooks_router::{ActionError, Route, Router};
    /// use futures_lite::future::block_on;
    ///
    /// let unread = Route::new("unread", "/unread").action(|_| 3_u32);
    /// let router = Router::builder().route(unread).build()?;
    ///
    /// assert_eq!(block_on(router.run::<u32>("/unread"))?, 3);
    /// assert!(matches!(block_on(router.run::<String>("/unread")), Err(ActionError::Type { .. })));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The action does not run in any of these cases.
    ///
    /// - [`ActionError::Open`] if the link has no route, comes from outside and matches a private
    ///   route, or is redirected in a loop or too often. Also if an interceptor or a guard panics.
    /// - [`ActionError::Cancelled`] if an interceptor or a guard cancels the link.
    /// - [`ActionError::Suspended`] if the router is suspended, and the route does not
    ///   [bypass](crate::Route::bypass_suspension) the suspension.
    /// - [`ActionError::NotAnAction`] if the route shows a screen.
    /// - [`ActionError::Type`] if the action does not return a `T`.
    ///
    /// # Panics
    /// If the action panics, the panic reaches the caller.
    pub async fn run<T: 'static>(&self, link: impl Into<Link>) -> Result<T, ActionError> {
        let found = match PendingLink::new(link.into()).advance(self, Mode::Run).await {
            Stop::At(found) => found,
            Stop::Held => return Err(ActionError::Suspended),
            Stop::Cancelled => return Err(ActionError::Cancelled),
            Stop::Failed(error) => return Err(error.into()),
            Stop::External(url) => return Err(ActionError::NotAnAction(url)),
        };
        let name = found.name().to_owned();
        let Leads::ToAction(action) = &found.route.options.leads else {
            return Err(ActionError::NotAnAction(name));
        };
        let wrong_type =
            ActionError::Type { name, returns: action.returns.1, asked: any::type_name::<T>() };
        if action.returns.0 != TypeId::of::<T>() {
            return Err(wrong_type);
        }
        (action.run)(found.clone()).await.downcast().map(|value| *value).map_err(|_| wrong_type)
    }

    /// Holds all links, in order, until the returned [`Suspension`] ends.
    ///
    /// Use a suspension while the app shows a splash screen, a login or a passcode. Routes that
    /// [bypass](crate::Route::bypass_suspension) the suspension still open.
    pub fn suspend(&self) -> Suspension {
        Suspension::new(self)
    }

    /// Whether any [`Suspension`] exists.
    pub fn is_suspended(&self) -> bool {
        self.shared.gate.is_suspended()
    }

    /// The hook for each link that the router starts to open. Kind: live.
    ///
    /// The event is sent once for each link, even if a suspension then holds the link.
    pub fn will_open(&self) -> &Hook<Link> {
        self.shared.gate.will_open.hook()
    }

    /// The hook for each screen that was shown, and each action that was started. Kind: live.
    pub fn did_open(&self) -> &Hook<Match> {
        self.shared.gate.did_open.hook()
    }

    /// The hook for each link that failed with no fallback opening in its place. Kind: live.
    ///
    /// It also receives the errors of a [`try_action`](crate::Route::try_action).
    pub fn failed(&self) -> &Hook<Failure> {
        self.shared.gate.failed.hook()
    }

    /// The hook for each link that failed, and whose [fallback](crate::RouterBuilder::fallback_key)
    /// or the [not-found route](crate::RouterBuilder::not_found) opened in its place. Kind: live.
    pub fn fell_back(&self) -> &Hook<Failure> {
        self.shared.gate.fell_back.hook()
    }

    /// Processes the [opened](Self::open) links one after the other, and passes each screen to
    /// `show`.
    ///
    /// In an app, `apphooks` calls this method. Call it yourself only if you use the router alone.
    ///
    /// If `show` returns an error, the link fails with that error. The future also runs the
    /// actions, and never completes. Dropping it cancels the waiting links, and every link that is
    /// opened before `serve` runs again.
    ///
    /// ```
    /// use apphooks_router::{Navigation, Outcome, Route, Router};
    /// use futures_lite::future;
    ///
    /// let router = Router::builder().route(Route::new("note", "/note/:id")).build()?;
    /// let mut navigation = Navigation::default();
    /// let server = router.serve(|destination| {
    ///     navigation.show(destination);
    ///     Ok(())
    /// });
    ///
    /// // Run the server until the link has an outcome.
    /// let outcome = future::block_on(future::or(router.open("/note/7"), server));
    /// assert!(matches!(outcome, Outcome::Opened(_)));
    /// assert_eq!(navigation.top().unwrap().location(), &"/note/7");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub async fn serve<Never>(
        &self,
        mut show: impl FnMut(Destination) -> Result<(), OpenError>,
    ) -> Never {
        let gate = &self.shared.gate;
        let _serving = gate.serving();
        let mut actions: Vec<BoxFuture<()>> = Vec::new();
        loop {
            let (ticket, stop) = {
                let mut next = pin!(async {
                    let mut ticket = gate.next().await;
                    let stop = self.advance(&mut ticket).await;
                    (ticket, stop)
                });
                future::poll_fn(|cx| {
                    actions.retain_mut(|action| action.poll(cx) == Poll::Pending);
                    gate.running_actions.store(actions.len(), Ordering::Release);
                    next.as_mut().poll(cx)
                })
                .await
            };
            let observer = ticket.pending.observer.clone();
            let (progress, action) = self.conclude(ticket, stop, &mut show);
            observer.tell(progress);
            actions.extend(action);
        }
    }

    /// Runs a link through the interceptors and guards. While the link awaits one of them,
    /// `Suspension::resume_with` can still review it.
    async fn advance(&self, Ticket { pending, late_verdict, .. }: &mut Ticket) -> Stop {
        let (gate, link) = (&self.shared.gate, pending.heading());
        let observer = pending.observer.clone();
        let stop = {
            let mut advancing = pin!(pending.advance(self, Mode::Open));
            future::poll_fn(|cx| {
                // If a guard calls `resume_with`, the review must not include the guard's own link.
                gate.set_under_way(None);
                observer.tell(Progress::Running);
                let progress = advancing.as_mut().poll(cx);
                if progress.is_pending() {
                    gate.set_under_way(Some((link.clone(), Arc::clone(late_verdict))));
                    observer.tell(Progress::AwaitsGuard);
                }
                progress
            })
            .await
        };
        let verdict = lock(late_verdict).take();
        match verdict.map(|verdict| pending.rewrite(verdict)) {
            None => stop,
            Some(true) => Stop::Held,
            Some(false) => Stop::Cancelled,
        }
    }

    /// Shows, holds, cancels or fails a link, as `stop` says. Returns the progress to report, and
    /// the link's action, which the caller must poll.
    fn conclude(
        &self,
        ticket: Ticket,
        stop: Stop,
        show: &mut impl FnMut(Destination) -> Result<(), OpenError>,
    ) -> (Progress, Option<BoxFuture<()>>) {
        let gate = &self.shared.gate;
        let found = match stop {
            Stop::At(found) => found,
            Stop::External(url) => {
                return (Progress::Done, Some(Box::pin(self.clone().open_externally(url, ticket))));
            }
            Stop::Held => {
                gate.hold(ticket);
                return (Progress::Held, None);
            }
            Stop::Cancelled => {
                ticket.outcome.send(Outcome::Cancelled).ok();
                return (Progress::Done, None);
            }
            Stop::Failed(error) => {
                let has_no_route = matches!(
                    error,
                    OpenError::Resolve(ResolveError::NotFound(_) | ResolveError::Link(_))
                );
                gate.fail(&ticket.pending, &ticket.outcome, error);
                return (if has_no_route { Progress::NoRoute } else { Progress::Done }, None);
            }
        };

        let Ticket { pending, outcome, results, .. } = ticket;
        let action = if matches!(found.route.options.leads, Leads::ToAction(_)) {
            let action = perform(found.clone(), pending.link.clone(), gate.failed.clone());
            let is_repeatable = found.route.options.is_repeatable;
            Some(Box::pin(pending.observer.follow_action(action, is_repeatable)) as BoxFuture<()>)
        } else {
            let style = self.shared.rules.style;
            if let Err(error) = show(Destination::new(found.clone(), &pending.link, style, results))
            {
                gate.fail(&pending, &outcome, error);
                return (Progress::Done, None);
            }
            None
        };
        if let Some(error) = pending.first_error {
            announce(&gate.fell_back, Failure { link: pending.link, error });
        }
        announce(&gate.did_open, found.clone());
        let is_redirected = found.redirected_from().is_some();
        outcome
            .send(if is_redirected { Outcome::Redirected(found) } else { Outcome::Opened(found) })
            .ok();
        (if action.is_some() { Progress::AwaitsAction } else { Progress::Done }, action)
    }
}

async fn perform(found: Match, link: Link, failed: Emitter<Failure>) {
    let Leads::ToAction(action) = &found.route.options.leads else { return };
    let running = AssertUnwindSafe(async { (action.run)(found.clone()).await });
    let Ok(value) = running.catch_unwind().await else {
        return tracing::error!(action = found.name(), "an action panicked");
    };
    if let Some(message) = (action.error_in)(&*value) {
        tracing::warn!(action = found.name(), "an action failed: {message}");
        announce(&failed, Failure { link, error: OpenError::Action(message) });
    }
}
