//! The links that wait: for their turn, or for a suspension to end.

use std::{
    collections::VecDeque,
    fmt, future, mem,
    sync::{Arc, Mutex, atomic::AtomicUsize},
    task::{Poll, Waker},
};

use apphooks_hook::{DEFAULT_CAPACITY, Emitter};

use super::{Failure, Observer, OpenError, Opening, Outcome, Verdict, pending_link::PendingLink};
use crate::{
    Link, Match, Router, Source, lock,
    results::{ResultSender, Results},
};

pub(super) struct Ticket {
    pub(super) pending: PendingLink,
    /// The caller may have dropped its `Opening`, so errors of `send` are ignored.
    pub(super) outcome: Emitter<Outcome>,
    pub(super) results: ResultSender,
    pub(super) late_verdict: LateVerdict,
}

/// The verdict of `Suspension::resume_with` on a link that was awaiting an interceptor or a guard
/// at the time.
pub(super) type LateVerdict = Arc<Mutex<Option<Verdict>>>;

pub(crate) struct Gate {
    state: Mutex<State>,
    pub(super) running_actions: AtomicUsize,
    pub(super) will_open: Emitter<Link>,
    pub(super) did_open: Emitter<Match>,
    pub(super) failed: Emitter<Failure>,
    pub(super) fell_back: Emitter<Failure>,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Ticket>,
    /// The links that a suspension holds. All are older than the links in `queue`.
    held: VecDeque<Ticket>,
    /// The link that awaits an interceptor or a guard. Its turn is between `held` and `queue`.
    under_way: Option<(Link, LateVerdict)>,
    suspensions: usize,
    server: Option<Waker>,
    was_served: bool,
}

impl Gate {
    pub(crate) fn new() -> Self {
        Self {
            state: Mutex::default(),
            running_actions: AtomicUsize::new(0),
            will_open: Emitter::live(),
            did_open: Emitter::live(),
            failed: Emitter::live(),
            fell_back: Emitter::live(),
        }
    }

    pub(super) fn admit(&self, link: Link, observer: Option<Arc<dyn Observer>>) -> Opening {
        let (outcome, results) = (Emitter::new(), Results::default());
        let opening = Opening { outcome: outcome.hook().subscribe(), results: results.clone() };
        let (pending, results) = (PendingLink::observed(link, observer), ResultSender(results));
        let ticket = Ticket { pending, outcome, results, late_verdict: LateVerdict::default() };

        let mut state = lock(&self.state);
        if state.queue.len() >= DEFAULT_CAPACITY && !ticket.pending.observer.is_some() {
            drop(state);
            self.fail(&ticket.pending, &ticket.outcome, OpenError::Full);
        } else if !state.was_served {
            state.queue.push_back(ticket);
            wake(state);
        }
        opening
    }

    pub(super) async fn next(&self) -> Ticket {
        future::poll_fn(|cx| {
            let mut state = lock(&self.state);
            let released = if state.suspensions == 0 { state.held.pop_front() } else { None };
            let next = released.or_else(|| state.queue.pop_front());
            state.server = Some(cx.waker().clone());
            next.map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }

    pub(super) fn hold(&self, mut ticket: Ticket) {
        let outcome = ticket.outcome.clone();
        let was_held = mem::replace(&mut ticket.pending.was_held, true);
        let mut state = lock(&self.state);
        if was_held {
            // The link was released, and a new suspension holds it again. It is older than the
            // other held links.
            state.held.push_front(ticket);
        } else if state.held.len() < DEFAULT_CAPACITY || ticket.pending.observer.is_some() {
            state.held.push_back(ticket);
            drop(state);
            outcome.send(Outcome::Held).ok();
        } else {
            drop(state);
            self.fail(&ticket.pending, &ticket.outcome, OpenError::Full);
        }
    }

    pub(super) fn fail(&self, pending: &PendingLink, outcome: &Emitter<Outcome>, error: OpenError) {
        if pending.is_secret {
            tracing::warn!("a link to a secret route did not open; the hook `failed` says why");
        } else {
            tracing::warn!("a link did not open: {error}");
        }
        announce(&self.failed, Failure { link: pending.link.clone(), error: error.clone() });
        outcome.send(Outcome::Failed(error)).ok();
    }

    pub(super) fn is_suspended(&self) -> bool {
        lock(&self.state).suspensions > 0
    }

    pub(super) fn has_held(&self) -> bool {
        !lock(&self.state).held.is_empty()
    }

    pub(super) fn set_under_way(&self, link: Option<(Link, LateVerdict)>) {
        let _dropped_unlocked = mem::replace(&mut lock(&self.state).under_way, link);
    }

    pub(super) fn serving(&self) -> Serving<'_> {
        lock(&self.state).was_served = false;
        Serving(self)
    }
}

fn wake(mut state: std::sync::MutexGuard<'_, State>) {
    let server = state.server.take();
    drop(state);
    if let Some(server) = server {
        server.wake();
    }
}

pub(super) fn announce<T: Clone>(hook: &Emitter<T>, event: T) {
    if let Err(error) = hook.send(event) {
        tracing::warn!(hook = ?hook.hook(), "an event was not sent: {error}");
    }
}

/// Cancels the waiting links when it is dropped, so that no `Opening` waits for ever.
pub(super) struct Serving<'a>(&'a Gate);

impl Drop for Serving<'_> {
    fn drop(&mut self) {
        let _dropped_unlocked = {
            let mut state = lock(&self.0.state);
            state.was_served = true;
            (mem::take(&mut state.queue), mem::take(&mut state.held), state.under_way.take())
        };
    }
}

/// Holds back the router's links, for example while a lock screen is shown.
///
/// A suspension comes from [`Router::suspend`]. It ends when you drop it, or call
/// [`resume`](Self::resume) or [`resume_with`](Self::resume_with). When the last suspension has
/// ended, the held links open in order.
///
/// ```
/// use apphooks_router::{Outcome, Route, Router};
/// use futures_lite::future;
///
/// let router = Router::builder().route(Route::new("inbox", "/inbox")).build()?;
/// let mut opened = router.did_open().subscribe();
///
/// let app = async {
///     let lock_screen = router.suspend();
///     assert!(matches!(router.open("/inbox").await, Outcome::Held));
///     assert_eq!(lock_screen.held(), 1);
///
///     lock_screen.resume();
///     assert_eq!(opened.recv().await.unwrap().name(), "inbox");
/// };
/// future::block_on(future::or(app, router.serve(|_| Ok(()))));
/// # Ok::<(), apphooks_router::ConfigError>(())
/// ```
#[must_use = "the router resumes when this is dropped"]
pub struct Suspension {
    router: Router,
}

impl Suspension {
    pub(super) fn new(router: &Router) -> Self {
        lock(&router.shared.gate.state).suspensions += 1;
        Self { router: router.clone() }
    }

    /// Returns how many links the router holds.
    pub fn held(&self) -> usize {
        lock(&self.router.shared.gate.state).held.len()
    }

    /// Ends the suspension, as dropping it does. The held links open, unless another suspension
    /// exists.
    pub fn resume(self) {}

    /// Ends the suspension, and lets `review` allow, redirect or cancel each waiting link, oldest
    /// first.
    ///
    /// A redirect changes the link's address but not its [source](Source), so a link from outside
    /// the app still reaches only public routes.
    ///
    /// ```
    /// use apphooks_router::{Outcome, Route, Router, Verdict};
    ///
    /// let router = Router::builder().route(Route::new("inbox", "/inbox")).build()?;
    /// let login = router.suspend();
    /// let mut opening = router.open("/inbox");
    ///
    /// login.resume_with(|_| Verdict::Cancel); // the user did not sign in
    /// assert!(matches!(opening.try_take(), Some(Outcome::Cancelled)));
    /// # Ok::<(), apphooks_router::ConfigError>(())
    /// ```
    pub fn resume_with(self, mut review: impl FnMut(&Link) -> Verdict) {
        let state = &self.router.shared.gate.state;
        // The links in the queue were opened during the suspension too, so they are reviewed as
        // well.
        let (mut held, under_way, mut unseen) = {
            let State { held, under_way, queue, .. } = &mut *lock(state);
            (mem::take(held), under_way.take(), mem::take(queue))
        };
        held.retain_mut(|ticket| ticket.pending.review(&mut review));
        if let Some((link, late_verdict)) = under_way {
            let verdict = match review(&link) {
                Verdict::Allow => None,
                Verdict::Redirect(to) if link.source == Source::Outside => {
                    Some(Verdict::Redirect(Link { source: Source::Outside, ..to }))
                }
                verdict => Some(verdict),
            };
            let late_verdict = &mut *lock(&late_verdict);
            *late_verdict = late_verdict.take().or(verdict);
        }
        unseen.retain_mut(|ticket| ticket.pending.review(&mut review));
        let mut state = lock(state);
        held.append(&mut state.held);
        unseen.append(&mut state.queue);
        (state.held, state.queue) = (held, unseen);
    }
}

impl Drop for Suspension {
    fn drop(&mut self) {
        let mut state = lock(&self.router.shared.gate.state);
        state.suspensions -= 1;
        wake(state);
    }
}

impl fmt::Debug for Suspension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suspension").field("held", &self.held()).finish()
    }
}
