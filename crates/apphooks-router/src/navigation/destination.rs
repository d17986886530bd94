use std::fmt;

use serde::{
    Deserialize, Serialize,
    de::value::{Error, StrDeserializer},
};

use super::Screen;
use crate::{Link, Match, matched::Parents, results::ResultSender, route::Leads};

/// Where a new screen is placed among the screens of a window.
///
/// Set the style with [`Route::style`](crate::Route::style), or for one link with
/// [`Link::with_style`].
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

/// A screen that is ready to be shown, because its link has passed all checks.
///
/// [`Router::serve`](crate::Router::serve) passes each destination to its callback, which chooses a
/// window and calls [`Navigation::show`](super::Navigation::show). In an app, `apphooks` does this.
///
/// ```
/// use apphooks_router::{Navigation, Route, Router, Style};
/// use futures_lite::future;
///
/// let share = Route::new("share", "/share").style(Style::Sheet);
/// let router = Router::builder().route(Route::new("home", "/")).route(share).build()?;
/// let mut navigation = Navigation::new([router.resolve("/")?]);
///
/// let server = router.serve(|destination| {
///     assert_eq!(destination.style(), Style::Sheet);
///     navigation.show(destination);
///     Ok(())
/// });
/// future::block_on(future::or(router.open("/share"), server));
/// assert_eq!(navigation.modals().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Destination {
    pub(super) screen: Screen,
    pub(super) style: Style,
    pub(super) animated: bool,
    /// For a deep link, the screens of the parent routes, outermost first.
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

    /// Returns the screen's route and location.
    pub fn matched(&self) -> &Match {
        self.screen.matched()
    }

    /// Returns where the screen should be placed.
    ///
    /// The first of these that is set decides: [`Link::with_style`], the link's
    /// [query](crate::Route::link_may_choose), [`Route::style`](crate::Route::style), and
    /// [`RouterBuilder::style`](crate::RouterBuilder::style).
    pub fn style(&self) -> Style {
        self.style
    }

    /// Whether the change should be animated.
    pub fn is_animated(&self) -> bool {
        self.animated
    }

    /// Whether the link is [deep](Link::deep), so that the screen comes with its whole back stack.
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
