use std::{sync::Arc, time::Duration};

use apphooks_core::lifecycle::{HoldId, Input};

use crate::{App, QuitReason, hold::Hold};

/// The user wants to quit.
///
/// One [veto](Self::veto) cancels the quit. Otherwise it goes ahead once every subscriber has
/// dropped this request, or after 5 seconds, and every [deferral](Self::defer) has ended.
#[derive(Clone, Debug)]
pub struct QuitRequest {
    pub(crate) question: Arc<Hold>,
    pub(crate) app: App,
}

impl QuitRequest {
    /// Keeps the app running.
    pub fn veto(&self) {
        self.app.mailbox().command(Input::VetoQuit { question: self.question.id });
    }

    /// Answers later, as after asking the user. No answer within `limit` counts as consent.
    ///
    /// `Duration::MAX` waits for as long as it takes. A logout or a signal does not wait.
    pub fn defer(&self, limit: Duration) -> DeferredQuit {
        let (question, hold) = (self.question.id, self.app.new_hold());
        let deadline = self.app.platform().now() + limit;
        self.app.mailbox().command(Input::DeferQuit { question, id: hold.id, deadline });
        DeferredQuit { question, _hold: hold, app: self.app.clone() }
    }
}

/// An answer to a [`QuitRequest`] that is still owed. Dropping it allows the quit.
#[derive(Debug)]
#[must_use = "dropping this allows the quit"]
pub struct DeferredQuit {
    question: HoldId,
    _hold: Hold,
    app: App,
}

impl DeferredQuit {
    /// Lets the app quit, unless another subscriber objects.
    pub fn allow(self) {}

    /// Keeps the app running.
    pub fn veto(self) {
        self.app.mailbox().command(Input::VetoQuit { question: self.question });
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
