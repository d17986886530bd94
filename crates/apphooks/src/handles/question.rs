use std::{fmt, sync::Arc};

use apphooks_core::{
    Uptime,
    lifecycle::HoldId,
    questions::{QuestionInput, Vote},
};

use super::{AppCommand, MainThread};
use crate::port::Answer;

/// The right to answer a question that all subscribers are asked, such as whether to quit. The
/// question stays open until all these values are dropped, or until its deadline.
pub(crate) struct Question {
    id: HoldId,
    /// Identifies who answers. It equals `id` for the subscribers that have not promised an answer.
    who: HoldId,
    main: Arc<MainThread>,
}

impl Question {
    /// Opens a question. `answer` gets the combined answers, which begin as `default`.
    pub(crate) fn ask(main: &Arc<MainThread>, default: Vote, answer: Answer<Vote>) -> Self {
        let id = main.new_hold_id();
        main.post(AppCommand::Ask(id, default, answer));
        Self::opened(main, id)
    }

    /// Creates the value that the subscribers share, for a question that the runner has opened.
    pub(crate) fn opened(main: &Arc<MainThread>, id: HoldId) -> Self {
        Self { id, who: id, main: Arc::clone(main) }
    }

    pub(crate) fn answer(&self, vote: Vote) {
        self.post(QuestionInput::Answer(vote));
    }

    /// Promises an answer by `deadline`, or by the question's own deadline if that is `None`.
    pub(crate) fn promise(&self, deadline: Option<Uptime>) -> Self {
        let who = self.main.new_hold_id();
        self.post(QuestionInput::Promise(who, deadline));
        Self { id: self.id, who, main: Arc::clone(&self.main) }
    }

    pub(crate) fn now(&self) -> Uptime {
        self.main.now()
    }

    fn post(&self, input: QuestionInput) {
        self.main.post(AppCommand::Question(self.id, input));
    }
}

impl Drop for Question {
    fn drop(&mut self) {
        self.post(QuestionInput::Leave(self.who));
    }
}

impl fmt::Debug for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.fmt(f)
    }
}
