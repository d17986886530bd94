//! The questions that all subscribers may answer, and the rules that make one answer of theirs.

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
    /// How to show a notification: with all options that any subscriber asks for.
    Presentation(Option<PresentationOptions>),
    /// What came of a push: the best result of any handler.
    Push(FetchResult),
}

impl Vote {
    /// What holds if nobody answers a quit request.
    pub const QUIT: Self = Self::Quit { is_vetoed: false };
    /// What holds if nobody chooses a presentation.
    pub const PRESENTATION: Self = Self::Presentation(None);
    /// What holds if nobody handles a push.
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

    /// The answer of a subscriber that has promised one, and is late.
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
    /// It answers.
    Answer(Vote),
    /// It promises an answer by a deadline of its own, or with `None` by that of the question.
    Promise(HoldId, Option<Uptime>),
    /// It has nothing more to say. The question's own id stands for all who have promised nothing.
    Leave(HoldId),
}

#[derive(Debug)]
struct Question<A> {
    tally: Vote,
    deadline: Uptime,
    /// Who may still answer, and until when.
    open: Vec<(HoldId, Uptime)>,
    asker: A,
}

/// The open questions. `A` is whoever gets the answer.
#[derive(Debug)]
pub struct PendingAnswers<A>(BTreeMap<HoldId, Question<A>>);

impl<A> Default for PendingAnswers<A> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<A> PendingAnswers<A> {
    /// Opens a question, whose answer is `default` unless a subscriber says more.
    pub fn ask(&mut self, id: HoldId, default: Vote, asker: A, now: Uptime) {
        let deadline = now + default.limit();
        self.0.insert(id, Question { tally: default, deadline, open: vec![(id, deadline)], asker });
    }

    /// Takes in what a subscriber does. Returns the answer if that settles the question.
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

    /// Stops waiting for those who are late. Returns the answers that this settles.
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
