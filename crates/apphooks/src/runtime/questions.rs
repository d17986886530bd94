//! Asks whether the app may quit, and passes the answer to any question on to its asker.

use std::{sync::Arc, time::Duration};

use apphooks_core::{Uptime, lifecycle::Input, questions::Vote};

use super::driver::Driver;
use crate::{
    Delegate, FormFactor, QuitReason, QuitRequest, SceneId,
    adapter::Request,
    handles::Question,
    port::{Answer, PlatformEvent},
};

/// If a window is still open this long after the request to close it, the app has kept it.
const CLOSE_LIMIT: Duration = Duration::from_secs(1);

/// Who gets the answer to a question.
pub(super) enum Asker {
    Lifecycle,
    LastWindow(SceneId),
    Handle(Answer<Vote>),
}

/// The progress of closing the last attached window.
///
/// An agreement to quit does not end the app yet. The toolkit then closes the window, and the app
/// can still refuse in the toolkit's own handler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastWindow {
    Open,
    /// Activations wait until `until`, as they do for any quit question.
    Asking {
        until: Uptime,
    },
    MayClose {
        scene: SceneId,
        until: Uptime,
    },
    /// The window has closed, so the quit needs no second question.
    Closed,
}

impl LastWindow {
    /// Until when an activation should wait to see whether the app quits.
    pub(super) fn undecided_until(self) -> Option<Uptime> {
        match self {
            Self::Asking { until } | Self::MayClose { until, .. } => Some(until),
            Self::Open | Self::Closed => None,
        }
    }
}

impl Driver {
    pub(super) fn handle_quit_request(&mut self) {
        if self.last_window == LastWindow::Closed {
            self.give_answer((Asker::Lifecycle, Vote::QUIT));
        } else {
            self.ask_to_quit(Asker::Lifecycle);
        }
    }

    pub(super) fn ask_to_close(&mut self, id: SceneId) {
        if matches!(self.last_window, LastWindow::Open | LastWindow::MayClose { .. }) {
            let until = self.app.main().now() + Vote::QUIT.limit();
            self.last_window = LastWindow::Asking { until };
            self.ask_to_quit(Asker::LastWindow(id));
        }
    }

    pub(super) fn handle_closed_window(&mut self, id: SceneId) {
        if matches!(self.last_window, LastWindow::MayClose { scene, .. } if scene == id) {
            self.quit_unasked();
        }
    }

    /// Quits without asking. The quit counts as the user's if they have closed the last window, and
    /// otherwise as the app's.
    pub(super) fn quit_unasked(&mut self) {
        if matches!(self.last_window, LastWindow::MayClose { .. }) {
            self.last_window = LastWindow::Closed;
            self.app.request_quit();
        }
        if self.can_end_itself() {
            self.app.quit();
        } else {
            self.app.port().mailbox.send(PlatformEvent::Quit(QuitReason::SessionEnd));
        }
    }

    /// An app without windows ends its process itself, on any system.
    pub(super) fn can_end_itself(&self) -> bool {
        !self.app.port().profile.only_system_quits
            || self.app.scenes().form_factor() == FormFactor::Headless
    }

    pub(super) fn give_answer(&mut self, (asker, vote): (Asker, Vote)) {
        let is_vetoed = vote != Vote::QUIT;
        match asker {
            Asker::Lifecycle => self.handle(Input::QuitAnswered { is_vetoed }),
            Asker::LastWindow(_) if is_vetoed => self.last_window = LastWindow::Open,
            Asker::LastWindow(id) => {
                let until = self.app.main().now() + CLOSE_LIMIT;
                self.last_window = LastWindow::MayClose { scene: id, until };
                self.scenes.requests.push_back(Request::Close(id));
            }
            Asker::Handle(answer) => answer.give(vote),
        }
    }

    pub(super) fn ask_to_quit(&mut self, asker: Asker) {
        let (main, hook) = (self.app.main(), &self.app.hooks().quit_requested);
        let id = main.new_hold_id();
        self.questions.ask(id, Vote::QUIT, asker, main.now());
        let request = QuitRequest(Arc::new(Question::opened(main, id)));
        self.subscribers.tell(hook, request, Delegate::quit_requested);
    }
}
