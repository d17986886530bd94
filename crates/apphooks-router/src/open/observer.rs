//! Lets `apphooks` follow a link from the system, in order to record the link's outcome.

use std::{future, mem, pin::pin, sync::Arc};

/// For `apphooks`: receives each step of one link, in the task that serves the router.
#[doc(hidden)]
pub trait Observer: Send + Sync {
    fn observe(&self, progress: Progress);
}

/// For `apphooks`: a step of a link.
///
/// The router reports `Running`, `ActionStarts` or `ActionResumes` before it calls app code. When
/// that code has returned, the router reports exactly one of the variants that are declared after
/// those three.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// An interceptor or a redirect has led the link to a secret route.
    FoundSecret,

    /// The interceptors and the guards are about to be polled.
    Running,
    /// The action is about to be polled for the first time.
    ActionStarts { is_repeatable: bool },
    /// The action is about to be polled again.
    ActionResumes,

    /// An async interceptor or guard has not answered yet.
    AwaitsGuard,
    /// The router is suspended.
    Held,
    /// The link leads to an action, which starts next.
    AwaitsAction,
    /// The action has not finished yet.
    ActionPending,
    /// The screen is shown, the action has finished, or the app has refused the link.
    Done,
    /// No route matches the link.
    NoRoute,

    /// `Suspension::resume_with` has cancelled the link. This step is reported on the thread that
    /// called `resume_with`.
    CancelledByReview,
}

/// The observer of a link, if the link has one.
#[derive(Clone, Default)]
pub(super) struct OptionalObserver(pub(super) Option<Arc<dyn Observer>>);

impl OptionalObserver {
    pub(super) fn is_some(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn tell(&self, progress: Progress) {
        if let Some(observer) = &self.0 {
            observer.observe(progress);
        }
    }

    /// Runs `action`, and tells the observer before and after each poll.
    pub(super) async fn follow_action(self, action: impl Future<Output = ()>, is_repeatable: bool) {
        let (mut action, mut next) = (pin!(action), Progress::ActionStarts { is_repeatable });
        future::poll_fn(|cx| {
            self.tell(mem::replace(&mut next, Progress::ActionResumes));
            let poll = action.as_mut().poll(cx);
            self.tell(if poll.is_ready() { Progress::Done } else { Progress::ActionPending });
            poll
        })
        .await
    }
}
