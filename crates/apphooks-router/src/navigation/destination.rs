use std::fmt;

use serde::{
    Deserialize, Serialize,
    de::value::{Error, StrDeserializer},
};

use super::Screen;
use crate::{Link, Match, matched::Parents, results::ResultSender, route::Leads};

/// How a screen joins the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// On top of the front stack.
    Push,
    /// In place of the top screen.
    Replace,
    /// In place of the selected tab's whole stack, and of all modals.
    Root,
    /// In a new modal that covers part of the window.
    Sheet,
    /// In a new modal that covers all of the window.
    FullScreen,
}

/// A link that has passed all checks. Give it to [`Navigation::show`](super::Navigation::show).
pub struct Destination {
    pub(super) screen: Screen,
    pub(super) style: Style,
    pub(super) animated: bool,
    /// For a deep link, the screens that belong below, outermost first.
    pub(super) parents: Option<Vec<(Screen, Style)>>,
}

impl Destination {
    pub(crate) fn new(found: Match, link: &Link, default: Style, results: ResultSender) -> Self {
        let options = &found.route.options;
        let asked = found
            .location
            .query_value("style")
            .and_then(|name| Style::deserialize(StrDeserializer::<Error>::new(name)).ok());
        let asked = asked.filter(|style| options.link_styles.contains(style));
        let skips = options.link_may_skip_animation
            && matches!(found.location.query_value("animated"), Some("false" | "0"));
        let chosen = found.intended_by().and_then(|link| link.style);
        Self {
            style: chosen.or(asked).or(options.style).unwrap_or(default),
            animated: link.animated.unwrap_or(!skips),
            parents: link.is_deep.then(|| parents(&found)),
            screen: Screen::opened(found, results),
        }
    }

    /// The screen's route and location.
    pub fn matched(&self) -> &Match {
        self.screen.matched()
    }

    /// How it is to be shown: as the call says, else the link, else the route, else the router.
    pub fn style(&self) -> Style {
        self.style
    }

    /// Whether the change is to be animated.
    pub fn is_animated(&self) -> bool {
        self.animated
    }

    /// Whether it comes with its whole back stack.
    pub fn is_deep(&self) -> bool {
        self.parents.is_some()
    }
}

fn parents(found: &Match) -> Vec<(Screen, Style)> {
    let lineage = found.route.parent.as_ref().map(|parent| parent.lineage()).unwrap_or_default();
    let Parents { allowed, is_suspended } =
        found.cause.as_ref().map_or(Parents::ALL, |cause| cause.parents);
    let screens = lineage.into_iter().take(allowed).filter(|route| {
        matches!(route.options.leads, Leads::ToScreen)
            && (!is_suspended || route.options.bypasses_suspension)
    });
    screens
        .map(|route| {
            let location = found.location.truncated(route.pattern.segments().len());
            (Match::new(route, location).into(), route.options.style.unwrap_or(Style::Push))
        })
        .collect()
}

impl fmt::Debug for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Destination")
            .field("route", self.matched())
            .field("style", &self.style)
            .finish_non_exhaustive()
    }
}
