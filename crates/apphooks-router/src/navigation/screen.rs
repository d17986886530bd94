use std::{fmt, path::PathBuf, sync::Arc};

use apphooks_hook::SendError;
use serde::{Deserialize, Serialize};

use crate::{
    Key, Link, Location, Match, PatternError, Source, lock,
    matched::{Parents, Way},
    results::ResultSender,
    route::Declared,
};

/// Tells the screens of one [`Navigation`](super::Navigation) apart, also two at one location.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScreenId(pub(super) u64);

/// One entry of a stack.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Saved", try_from = "Saved")]
pub struct Screen {
    pub(super) id: ScreenId,
    pub(super) found: Match,
    pub(super) refreshes: u64,
    /// Everybody who opened this screen, since one that finds it on top shares it.
    openers: Vec<Arc<ResultSender>>,
    /// The screen in whose place a guard has put this one.
    pub(super) replaces: Option<Box<Screen>>,
    /// It was saved with a path as an extra, and has not got that back yet.
    pub(super) had_path: bool,
}

impl Screen {
    pub(super) fn opened(found: Match, opener: ResultSender) -> Self {
        Self { openers: vec![Arc::new(opener)], ..found.into() }
    }

    /// Its identity, for the state that a toolkit keeps about it.
    pub fn id(&self) -> ScreenId {
        self.id
    }

    /// Its route, parameters and extras.
    pub fn matched(&self) -> &Match {
        &self.found
    }

    /// Its route's name.
    pub fn name(&self) -> &str {
        self.found.name()
    }

    /// Its location.
    pub fn location(&self) -> &Location {
        self.found.location()
    }

    /// How often it was opened again while it was on top.
    pub fn refreshes(&self) -> u64 {
        self.refreshes
    }

    /// Sends a result to whoever opened this screen. See [`Opening::results`](crate::Opening::results).
    ///
    /// A restored screen has no opener, and the result goes nowhere.
    pub fn send_result<T: Clone + Send + 'static>(
        &self,
        key: Key<T>,
        value: T,
    ) -> Result<(), SendError<T>> {
        let Some((last, earlier)) = self.openers.split_last() else { return Ok(()) };
        let sent = earlier.iter().try_for_each(|opener| opener.0.emitter(key).send(value.clone()));
        last.0.emitter(key).send(value).and(sent)
    }

    /// Says that the screen is ready, which runs its link's [arrival action] the first time.
    ///
    /// [arrival action]: crate::Link::on_arrival
    pub fn ready(&self) {
        if let Some(action) =
            self.found.intended_by().and_then(|link| lock(link.arrival.as_ref()?).take())
        {
            action(&self.found);
        }
    }

    /// The same route and path. The query and the fragment may differ.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.name() == other.name() && self.location().segments().eq(other.location().segments())
    }

    pub(super) fn refresh(&mut self, newer: Self) {
        self.found = newer.found;
        self.refreshes += 1;
        self.openers.retain(|opener| opener.0.has_listener());
        self.openers.extend(newer.openers);
    }
}

impl From<Match> for Screen {
    fn from(found: Match) -> Self {
        Self {
            id: ScreenId::default(),
            found,
            refreshes: 0,
            openers: Vec::new(),
            replaces: None,
            had_path: false,
        }
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Screen({})", self.location())
    }
}

#[derive(Serialize, Deserialize)]
struct Saved {
    route: String,
    pattern: String,
    location: Location,
    /// The link as it came, where the location does not spell it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    link: Option<Box<str>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_from_outside: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    has_path: bool,
}

impl From<Screen> for Saved {
    fn from(Screen { found, had_path, .. }: Screen) -> Self {
        // A rewrite may have taken a secret out of the link.
        let is_rewritten = found.cause.as_ref().is_some_and(|cause| cause.way == Way::Rewritten);
        Self {
            route: found.name().into(),
            pattern: found.pattern().into(),
            is_from_outside: found.source() == Source::Outside,
            has_path: had_path || found.extra::<PathBuf>().is_some(),
            link: (!is_rewritten && *found.raw != found.location.to_string()).then_some(found.raw),
            location: found.location,
        }
    }
}

impl TryFrom<Saved> for Screen {
    type Error = PatternError;

    fn try_from(saved: Saved) -> Result<Self, PatternError> {
        let mut found = Match::new(&Declared::bare(&saved.route, &saved.pattern)?, saved.location);
        found.raw = saved.link.unwrap_or(found.raw);
        if saved.is_from_outside {
            let link = Link::outside(&*found.raw);
            found = found.caused_by(link, Way::Direct, Parents::ALL);
        }
        Ok(Self { had_path: saved.has_path, ..found.into() })
    }
}
