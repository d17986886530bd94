use std::{sync::Arc, time::Duration};

use apphooks_core::questions::Vote;

use super::{Hold, Question};
use crate::QuitReason;

const VETO: Vote = Vote::Quit { is_vetoed: true };

/// The user wants to quit.
///
/// One [veto](Self::veto) cancels the quit. Otherwise it goes ahead once every subscriber has
/// dropped this request, or after 5 seconds, and every [deferral](Self::defer) has ended.
#[derive(Clone, Debug)]
pub struct QuitRequest(pub(crate) Arc<Question>);

impl QuitRequest {
    /// Keeps the app running.
    pub fn veto(&self) {
        self.0.answer(VETO);
    }

    /// Answers later, as after asking the user. No answer within `limit` counts as consent.
    ///
    /// `Duration::MAX` waits for as long as it takes. A logout or a signal does not wait.
    pub fn defer(&self, limit: Duration) -> DeferredQuit {
        DeferredQuit(self.0.promise(Some(self.0.now() + limit)))
    }
}

/// An answer to a [`QuitRequest`] that is still to come. Dropping it allows the quit.
#[derive(Debug)]
#[must_use = "dropping this allows the quit"]
pub struct DeferredQuit(Question);

impl DeferredQuit {
    /// Lets the app quit, unless another subscriber objects.
    pub fn allow(self) {}

    /// Keeps the app running.
    pub fn veto(self) {
        self.0.answer(VETO);
    }
}

/// The app will exit.
///
/// It waits until every subscriber has dropped this event, for at most 2 seconds. Begin a
/// [`BackgroundTask`](crate::BackgroundTask) for longer work.
#[derive(Clone, Debug)]
pub struct WillTerminate {
    pub(crate) reason: QuitReason,
    pub(crate) _hold: Arc<Hold>,
}

impl WillTerminate {
    /// Why the app quits.
    pub fn reason(&self) -> QuitReason {
        self.reason
    }
}
