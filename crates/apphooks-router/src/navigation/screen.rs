use std::{fmt, path::PathBuf, sync::Arc};

use apphooks_hook::SendError;
use serde::{Deserialize, Serialize};

use crate::{
    Key, Link, Location, Match, PatternError, Source, lock,
    matched::{Parents, Way},
    results::ResultSender,
    route::Declared,
};

/// Identifies a screen within one [`Navigation`](super::Navigation). Two screens with the same
/// location have different ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScreenId(pub(super) u64);

/// A route as a window shows it: one entry in a stack of a [`Navigation`](super::Navigation).
///
/// Get a screen from [`Navigation::top`](super::Navigation::top), or from the stack of a tab or a
/// modal. A view reads the screen's parameters from [`matched`](Self::matched).
///
/// ```
/// use apphooks_router::{Navigation, Route, Router};
///
/// let router = Router::builder().route(Route::new("note", "/note/:id").title("Note")).build()?;
/// let navigation = Navigation::new([router.resolve("/note/7")?]);
///
/// let screen = navigation.top().unwrap();
/// assert_eq!(screen.name(), "note");
/// assert_eq!(screen.title().as_deref(), Some("Note"));
/// assert_eq!(screen.matched().params::<u64>()?, 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Saved", try_from = "Saved")]
pub struct Screen {
    pub(super) id: ScreenId,
    pub(super) found: Match,
    pub(super) refreshes: u64,
    /// One sender for each caller that opened this screen. There can be several, because a link to
    /// the top screen reuses that screen.
    openers: Vec<Arc<ResultSender>>,
    /// The refused screen that this screen stands in for, after a guard's redirect.
    pub(super) replaces: Option<Box<Screen>>,
    /// Whether the screen was saved with a `PathBuf` extra that has not been attached again yet.
    pub(super) had_path: bool,
}

impl Screen {
    pub(super) fn opened(found: Match, opener: ResultSender) -> Self {
        Self { openers: vec![Arc::new(opener)], ..found.into() }
    }

    /// Returns the screen's id. A toolkit can use it as the key for the state of the screen's view.
    pub fn id(&self) -> ScreenId {
        self.id
    }

    /// Returns the screen's route, parameters and extras.
    pub fn matched(&self) -> &Match {
        &self.found
    }

    /// Returns the name of the screen's route.
    pub fn name(&self) -> &str {
        self.found.name()
    }

    /// Returns the screen's path, query and fragment.
    pub fn location(&self) -> &Location {
        self.found.location()
    }

    /// Returns how often the screen was opened again while it was on top.
    ///
    /// Such a refresh keeps the screen's id, and replaces its query, fragment and extras.
    pub fn refreshes(&self) -> u64 {
        self.refreshes
    }

    /// Sends a result to every caller that opened this screen.
    ///
    /// A caller receives the result from [`Opening::results`](crate::Opening::results), which has
    /// an example. A restored screen has no such caller, so its results are discarded.
    ///
    /// # Errors
    /// Returns [`SendError::Full`] if a caller has 4,096 unread results for this key.
    pub fn send_result<T: Clone + Send + 'static>(
        &self,
        key: Key<T>,
        value: T,
    ) -> Result<(), SendError<T>> {
        let Some((last, earlier)) = self.openers.split_last() else { return Ok(()) };
        let sent = earlier.iter().try_for_each(|opener| opener.0.emitter(key).send(value.clone()));
        last.0.emitter(key).send(value).and(sent)
    }

    /// Reports that the screen is ready. The first call runs the link's
    /// [arrival action](crate::Link::on_arrival).
    pub fn ready(&self) {
        if let Some(action) =
            self.found.intended_by().and_then(|link| lock(link.arrival.as_ref()?).take())
        {
            action(&self.found);
        }
    }

    /// Whether both screens have the same route and path. The query and the fragment may differ.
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
    /// The link as it arrived, if it differs from the location.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    link: Option<Box<str>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_from_outside: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    has_path: bool,
}

impl From<Screen> for Saved {
    fn from(Screen { found, had_path, .. }: Screen) -> Self {
        // A rewrite may have removed a secret, so the original link must not be saved.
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
