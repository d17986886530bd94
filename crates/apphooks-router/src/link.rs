use std::{
    any::Any,
    fmt,
    sync::{Arc, Mutex},
};

use serde::Serialize;

use crate::{LinkBuildError, Location, Match, Style, Transition, fill::Values};

/// Where a link came from, which decides the routes that it may open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// The app itself. The link may open any route.
    App,
    /// Anything else, such as a browser, another app or pasted text. The link may open only
    /// [public](crate::Route::public) routes.
    Outside,
}

#[derive(Clone, Debug)]
pub(crate) enum Address {
    Text(String),
    Named(String, Result<Values, LinkBuildError>),
}

type Arrival = Box<dyn FnOnce(&Match) + Send>;

/// A request to open a URL, a path or a named route, with options for how to open it.
///
/// Pass a link to [`Router::open`](crate::Router::open), or in an app to `Scene::open`. Create it
/// with [`new`](Self::new), [`named`](Self::named) or [`RouteName::link`](crate::RouteName::link).
/// A string converts into a link too.
///
/// All of those links count as the app's own, and can open private routes. Use [`Link::outside`]
/// for any text that the app did not write.
///
/// ```
/// use apphooks_router::{Link, Navigation, Route, Router, Style};
/// use futures_lite::future;
///
/// struct Draft(&'static str);
///
/// let router = Router::builder().route(Route::new("compose", "/compose")).build()?;
/// let link = Link::new("/compose").with_style(Style::Sheet).with_extra(Draft("Dear Ann,"));
///
/// let mut navigation = Navigation::default();
/// future::block_on(future::or(router.open(link), router.serve(|to| Ok(navigation.show(to)))));
///
/// let screen = &navigation.modals()[0].stack()[0];
/// assert_eq!(screen.matched().extra::<Draft>().unwrap().0, "Dear Ann,");
/// # Ok::<(), apphooks_router::ConfigError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Link {
    pub(crate) address: Address,
    pub(crate) source: Source,
    pub(crate) extras: Vec<Arc<dyn Any + Send + Sync>>,
    pub(crate) style: Option<Style>,
    pub(crate) transition: Option<Transition>,
    pub(crate) animated: Option<bool>,
    pub(crate) is_deep: bool,
    /// Shared among clones, so that the action runs only once.
    pub(crate) arrival: Option<Arc<Mutex<Option<Arrival>>>>,
}

impl Link {
    /// Creates the app's own link from a URL, or from a path such as `/note/7`.
    pub fn new(text: impl Into<String>) -> Self {
        Self::to(Address::Text(text.into()))
    }

    /// Creates a link from a URL or a path that came from outside the app.
    ///
    /// The link can open only [public](crate::Route::public) routes, and is [deep](Self::deep).
    pub fn outside(text: impl Into<String>) -> Self {
        Self { source: Source::Outside, ..Self::new(text).deep() }
    }

    /// Creates a link to the route `name`, as in `Link::named("note", [("id", 7)])`.
    ///
    /// See [`Router::location`](crate::Router::location) for `params`. A wrong name or wrong
    /// parameters make the link fail when it is opened. To have the compiler check the parameters,
    /// use [`RouteName::link`](crate::RouteName::link).
    pub fn named(name: impl Into<String>, params: impl Serialize) -> Self {
        Self::to(Address::Named(name.into(), Values::of(params)))
    }

    pub(crate) fn to(address: Address) -> Self {
        Self {
            address,
            source: Source::App,
            extras: Vec::new(),
            style: None,
            transition: None,
            animated: None,
            is_deep: false,
            arrival: None,
        }
    }

    /// Attaches a value that guards, actions and screens can read with [`Match::extra`].
    ///
    /// A link has one extra of each type, so this replaces an earlier value of type `T`. Extras are
    /// never saved.
    pub fn with_extra<T: Send + Sync + 'static>(mut self, extra: T) -> Self {
        self.extras.retain(|other| !other.is::<T>());
        self.extras.push(Arc::new(extra));
        self
    }

    /// Sets where the screen is placed. This overrides the style of the route and of the router.
    pub fn with_style(mut self, style: Style) -> Self {
        self.style = Some(style);
        self
    }

    /// Sets the animation with which the screen appears and later leaves. This overrides the
    /// route's transition.
    #[doc(alias("navigationTransition", "modalTransitionStyle"))]
    pub fn with_transition(mut self, transition: Transition) -> Self {
        self.transition = Some(transition);
        self
    }

    /// Shows the screen without an animation.
    pub fn without_animation(mut self) -> Self {
        self.animated = Some(false);
        self
    }

    /// Makes the link build the whole back stack from the route's parents, instead of adding one
    /// screen.
    ///
    /// ```
    /// use apphooks_router::{Link, Navigation, Route, Router, Screen};
    /// use futures_lite::future;
    ///
    /// let list = Route::new("list", "/").child(Route::new("note", "note/:id"));
    /// let router = Router::builder().route(list).build()?;
    ///
    /// let mut navigation = Navigation::default();
    /// let opening = router.open(Link::new("/note/7").deep());
    /// future::block_on(future::or(opening, router.serve(|to| Ok(navigation.show(to)))));
    ///
    /// assert!(navigation.front().iter().map(Screen::name).eq(["list", "note"]));
    /// # Ok::<(), apphooks_router::ConfigError>(())
    /// ```
    pub fn deep(mut self) -> Self {
        self.is_deep = true;
        self
    }

    /// Sets an action to run once, when the link's screen reports that it is
    /// [ready](crate::Screen::ready).
    ///
    /// The action does not run if a guard or a fallback opens another screen instead.
    pub fn on_arrival(mut self, action: impl FnOnce(&Match) + Send + 'static) -> Self {
        self.arrival = Some(Arc::new(Mutex::new(Some(Box::new(action)))));
        self
    }

    /// Returns whether the link came from the app itself or from outside.
    pub fn source(&self) -> Source {
        self.source
    }

    /// Returns the URL or path as it was given, or `None` for a link by name.
    pub fn text(&self) -> Option<&str> {
        match &self.address {
            Address::Text(text) => Some(text),
            Address::Named(..) => None,
        }
    }

    /// Returns the [attached](Self::with_extra) value of type `T`.
    pub fn extra<T: 'static>(&self) -> Option<&T> {
        self.extras.iter().find_map(|extra| extra.downcast_ref())
    }
}

impl From<&str> for Link {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Link {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl From<Location> for Link {
    fn from(location: Location) -> Self {
        Self::new(location.to_string())
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.address {
            Address::Text(text) => f.write_str(text),
            Address::Named(name, _) => write!(f, "the route `{name}`"),
        }
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Link")
            .field("to", &self.address)
            .field("source", &self.source)
            .finish_non_exhaustive()
    }
}
