//! Questions that every subscriber may answer, and the rules that combine their answers.

use std::{collections::BTreeMap, time::Duration};

use crate::{Uptime, lifecycle::HoldId, notification::PresentationOptions, push::FetchResult};

/// An answer, or the answers so far combined. Its variant is the topic of the question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vote {
    /// Whether the app may quit.
    Quit {
        /// One veto settles the question.
        is_vetoed: bool,
    },
    /// How to show a notification: the union of the options that the subscribers request.
    Presentation(Option<PresentationOptions>),
    /// The result of a push: the best result of any handler.
    Push(FetchResult),
}

impl Vote {
    /// The default answer to a quit request.
    pub const QUIT: Self = Self::Quit { is_vetoed: false };
    /// The default answer to a presentation request.
    pub const PRESENTATION: Self = Self::Presentation(None);
    /// The default result of a push.
    pub const PUSH: Self = Self::Push(FetchResult::NoData);

    /// How long subscribers have to answer.
    pub const fn limit(self) -> Duration {
        Duration::from_secs(match self {
            Self::Quit { .. } => 5,
            Self::Presentation(_) => 2,
            // Apple ends an app that takes 30 seconds.
            Self::Push(_) => 25,
        })
    }

    /// Returns the answer to assume for a subscriber that promised an answer and missed its
    /// deadline.
    fn when_late(self) -> Self {
        match self {
            Self::Push(_) => Self::Push(FetchResult::Failed),
            Self::Quit { .. } | Self::Presentation(_) => self,
        }
    }

    fn combine(self, other: Self) -> Self {
        match (self, other) {
            (Self::Quit { is_vetoed: a }, Self::Quit { is_vetoed: b }) => {
                Self::Quit { is_vetoed: a || b }
            }
            (Self::Presentation(a), Self::Presentation(b)) => {
                Self::Presentation(a.into_iter().chain(b).reduce(PresentationOptions::union))
            }
            (Self::Push(a), Self::Push(b)) => Self::Push(a.max(b)),
            _ => self,
        }
    }
}

/// What a subscriber does about a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuestionInput {
    /// The subscriber answers.
    Answer(Vote),
    /// The subscriber promises an answer by this deadline. `None` means the question's deadline.
    Promise(HoldId, Option<Uptime>),
    /// The subscriber is finished with the question. The question's own id stands for all
    /// subscribers that made no promise.
    Leave(HoldId),
}

#[derive(Debug)]
struct Question<A> {
    tally: Vote,
    deadline: Uptime,
    /// The subscribers that may still answer, each with its deadline.
    open: Vec<(HoldId, Uptime)>,
    asker: A,
}

/// The open questions. `A` identifies the asker, who receives the combined answer.
#[derive(Debug)]
pub struct PendingAnswers<A>(BTreeMap<HoldId, Question<A>>);

impl<A> Default for PendingAnswers<A> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<A> PendingAnswers<A> {
    /// Opens a question. The subscribers' answers are combined with `default`.
    pub fn ask(&mut self, id: HoldId, default: Vote, asker: A, now: Uptime) {
        let deadline = now + default.limit();
        self.0.insert(id, Question { tally: default, deadline, open: vec![(id, deadline)], asker });
    }

    /// Handles a subscriber's input. Returns the asker and the answer if the input settles the
    /// question.
    pub fn handle_input(&mut self, id: HoldId, input: QuestionInput) -> Option<(A, Vote)> {
        let question = self.0.get_mut(&id)?;
        match input {
            QuestionInput::Answer(vote) => question.tally = question.tally.combine(vote),
            QuestionInput::Promise(who, deadline) => {
                question.open.push((who, deadline.unwrap_or(question.deadline)));
            }
            QuestionInput::Leave(who) => question.open.retain(|(other, _)| *other != who),
        }
        let is_settled =
            question.open.is_empty() || question.tally == Vote::Quit { is_vetoed: true };
        is_settled.then(|| self.0.remove(&id))?.map(|question| (question.asker, question.tally))
    }

    /// Stops waiting for late subscribers. Returns the asker and the answer of each question that
    /// is settled as a result.
    pub fn handle_timeout(&mut self, now: Uptime) -> Vec<(A, Vote)> {
        let settled = self.0.extract_if(.., |id, Question { tally, open, .. }| {
            for (who, _) in open.extract_if(.., |(_, deadline)| *deadline <= now) {
                tracing::debug!(?tally, "stopped waiting for an answer");
                if who != *id {
                    *tally = tally.combine(tally.when_late());
                }
            }
            open.is_empty()
        });
        settled.map(|(_, question)| (question.asker, question.tally)).collect()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_deadline(&self) -> Option<Uptime> {
        self.0.values().flat_map(|question| &question.open).map(|(_, deadline)| *deadline).min()
    }
}
