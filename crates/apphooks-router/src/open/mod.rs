//! The way of a link, from `open` to a screen or an action.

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

/// Ends a loop of redirects, however high the app has set its own limit.
const MAX_PREVIEWED_REDIRECTS: usize = 64;

/// What an interceptor, a guard or the end of a suspension says about a link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Go on.
    Allow,
    /// Go to this link's address instead. What the caller attached stays.
    Redirect(Link),
    /// Open nothing.
    Cancel,
}

impl Verdict {
    /// Short for [`Verdict::Redirect`] with a conversion.
    pub fn redirect(to: impl Into<Link>) -> Self {
        Self::Redirect(to.into())
    }
}

impl Router {
    /// Opens a link, after those before it. It goes on whether or not the result is awaited.
    ///
    /// Links move only while [`serve`](Self::serve) runs, which `apphooks` sees to.
    pub fn open(&self, link: impl Into<Link>) -> Opening {
        self.shared.gate.admit(link.into(), None)
    }

    /// For `apphooks`: opens a link, and tells `observer` of each step. The caller limits how many
    /// such links wait, so the router's own limit does not apply.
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

    /// Whether the link would lead to a route, without a fallback. It asks the interceptors and the
    /// guards, but ignores a suspension, sends no hook and opens nothing.
    pub async fn can_open(&self, link: impl Into<Link>) -> bool {
        matches!(PendingLink::new(link.into()).advance(self, Mode::Ask).await, Stop::At(_))
    }

    /// Runs an [action](crate::Route::action) in the caller's task, and returns its value.
    ///
    /// The link passes the same checks as any other, but does not wait for other links.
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

    /// Holds all links, in order, until the suspension ends. Use it for a splash screen, a login or
    /// a passcode. Routes that [bypass](crate::Route::bypass_suspension) it still open.
    pub fn suspend(&self) -> Suspension {
        Suspension::new(self)
    }

    /// Whether any [`Suspension`] exists.
    pub fn is_suspended(&self) -> bool {
        self.shared.gate.is_suspended()
    }

    /// Live. A link sets out. It is sent once for each link, also if that is then held.
    pub fn will_open(&self) -> &Hook<Link> {
        self.shared.gate.will_open.hook()
    }

    /// Live. A screen was shown, or an action was started.
    pub fn did_open(&self) -> &Hook<Match> {
        self.shared.gate.did_open.hook()
    }

    /// Live. A link led nowhere, and nothing opened in its place.
    pub fn failed(&self) -> &Hook<Failure> {
        self.shared.gate.failed.hook()
    }

    /// Live. A link led nowhere, and its fallback or the not-found route opened in its place.
    pub fn fell_back(&self) -> &Hook<Failure> {
        self.shared.gate.fell_back.hook()
    }

    /// Takes each opened link its way, one after the other, and gives the screens to `show`.
    ///
    /// An error from `show` is the link's failure. It never ends. When it is dropped, the links that wait are cancelled.
    ///
    /// ```
    /// use apphooks_router::{Navigation, Outcome, Route, Router};
    /// use futures_lite::future;
    ///
    /// let router = Router::builder().route(Route::new("note", "/note/:id")).build()?;
    /// let mut navigation = Navigation::default();
    /// let outcome = future::block_on(future::or(router.open("/note/7"), async {
    ///     router.serve(|destination| Ok(navigation.show(destination))).await
    /// }));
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

    /// Takes a link its way, where the end of a suspension can still reach it.
    async fn advance(&self, Ticket { pending, late_verdict, .. }: &mut Ticket) -> Stop {
        let (gate, link) = (&self.shared.gate, pending.heading());
        let observer = pending.observer.clone();
        let stop = {
            let mut advancing = pin!(pending.advance(self, Mode::Open));
            future::poll_fn(|cx| {
                // A guard that ends the suspension does not judge its own link.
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

    /// Acts on where a link has stopped. Returns what became of it, and its action to poll.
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
