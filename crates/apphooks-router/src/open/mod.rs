//! The way of a link, from `open` to a screen or an action.

mod gate;
mod journey;
mod outcome;

use std::{
    any::{self, TypeId},
    future,
    panic::AssertUnwindSafe,
    pin::pin,
    sync::Arc,
    task::Poll,
};

use apphooks_hook::{Emitter, Hook};
use futures_lite::FutureExt;
pub(crate) use gate::Gate;
pub use gate::Suspension;
use gate::{Ticket, announce};
use journey::{Journey, Mode, Stop};
pub use outcome::{ActionError, Failure, OpenError, Opening, Outcome};

use crate::{BoxFuture, Destination, Link, Match, Router, lock, route::Leads};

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
        self.shared.gate.admit(link.into())
    }

    /// Whether the link would lead to a route, without a fallback. It asks the interceptors and the
    /// guards, but ignores a suspension, sends no hook and opens nothing.
    pub async fn can_open(&self, link: impl Into<Link>) -> bool {
        matches!(Journey::new(link.into()).travel(self, Mode::Ask).await, Stop::At(_))
    }

    /// Runs an [action](crate::Route::action) in the caller's task, and returns its value.
    ///
    /// The link passes the same checks as any other, but does not wait for other links.
    pub async fn run<T: 'static>(&self, link: impl Into<Link>) -> Result<T, ActionError> {
        let found = match Journey::new(link.into()).travel(self, Mode::Run).await {
            Stop::At(found) => found,
            Stop::Held => return Err(ActionError::Suspended),
            Stop::Cancelled => return Err(ActionError::Cancelled),
            Stop::Failed(error) => return Err(error.into()),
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
                    let stop = self.travel(&mut ticket).await;
                    (ticket, stop)
                });
                future::poll_fn(|cx| {
                    actions.retain_mut(|action| action.poll(cx) == Poll::Pending);
                    next.as_mut().poll(cx)
                })
                .await
            };
            actions.extend(self.conclude(ticket, stop, &mut show));
        }
    }

    /// Takes a link its way, where the end of a suspension can still reach it.
    async fn travel(&self, Ticket { journey, late_verdict, .. }: &mut Ticket) -> Stop {
        let (gate, link) = (&self.shared.gate, journey.heading());
        let stop = {
            let mut travelling = pin!(journey.travel(self, Mode::Open));
            future::poll_fn(|cx| {
                // A guard that ends the suspension does not judge its own link.
                gate.set_under_way(None);
                let progress = travelling.as_mut().poll(cx);
                if progress.is_pending() {
                    gate.set_under_way(Some((link.clone(), Arc::clone(late_verdict))));
                }
                progress
            })
            .await
        };
        let verdict = lock(late_verdict).take();
        match verdict.map(|verdict| journey.rewrite(verdict)) {
            None => stop,
            Some(true) => Stop::Held,
            Some(false) => Stop::Cancelled,
        }
    }

    /// Returns an action that is under way.
    fn conclude(
        &self,
        ticket: Ticket,
        stop: Stop,
        show: &mut impl FnMut(Destination) -> Result<(), OpenError>,
    ) -> Option<BoxFuture<()>> {
        let gate = &self.shared.gate;
        let found = match stop {
            Stop::At(found) => found,
            Stop::Held => {
                gate.hold(ticket);
                return None;
            }
            Stop::Cancelled => {
                ticket.outcome.send(Outcome::Cancelled).ok();
                return None;
            }
            Stop::Failed(error) => {
                gate.fail(&ticket.journey.link, &ticket.outcome, error);
                return None;
            }
        };

        let Ticket { journey, outcome, results, .. } = ticket;
        let action = if matches!(found.route.options.leads, Leads::ToAction(_)) {
            Some(Box::pin(perform(found.clone(), journey.link.clone(), gate.failed.clone()))
                as BoxFuture<()>)
        } else {
            let style = self.shared.rules.style;
            if let Err(error) = show(Destination::new(found.clone(), &journey.link, style, results))
            {
                gate.fail(&journey.link, &outcome, error);
                return None;
            }
            None
        };
        if let Some(error) = journey.first_error {
            announce(&gate.fell_back, Failure { link: journey.link, error });
        }
        announce(&gate.did_open, found.clone());
        let is_redirected = found.redirected_from().is_some();
        outcome
            .send(if is_redirected { Outcome::Redirected(found) } else { Outcome::Opened(found) })
            .ok();
        action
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
