use std::{
    any::Any,
    fmt,
    sync::{Arc, Mutex},
};

use serde::Serialize;

use crate::{LinkBuildError, Location, Match, Style, Transition, fill::Values};

/// Who wrote a link, which decides where it may lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// The app itself. The link may name any route.
    App,
    /// Anybody else: a browser, another app, a pasted text. The link may name only public routes.
    Outside,
}

#[derive(Clone, Debug)]
pub(crate) enum Address {
    Text(String),
    Named(String, Result<Values, LinkBuildError>),
}

type Arrival = Box<dyn FnOnce(&Match) + Send>;

/// Something to open: a URL, a path or a route's name, with what the caller attaches to it.
///
/// Text converts into a link from inside the app. Use [`Link::outside`] for any text that the app
/// did not write.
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
    /// Shared among clones, so that it runs once.
    pub(crate) arrival: Option<Arc<Mutex<Option<Arrival>>>>,
}

impl Link {
    /// A URL, or a path such as `/note/7`, from inside the app.
    pub fn new(text: impl Into<String>) -> Self {
        Self::to(Address::Text(text.into()))
    }

    /// A URL or a path from outside the app. It is [deep](Self::deep).
    pub fn outside(text: impl Into<String>) -> Self {
        Self { source: Source::Outside, ..Self::new(text).deep() }
    }

    /// A route by its name. See [`Router::location`](crate::Router::location) for `params`.
    ///
    /// [`RouteName::link`](crate::RouteName::link) has the compiler check them.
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

    /// Attaches a value for [`Match::extra`]. There is one of each type, and none is ever saved.
    pub fn with_extra<T: Send + Sync + 'static>(mut self, extra: T) -> Self {
        self.extras.retain(|other| !other.is::<T>());
        self.extras.push(Arc::new(extra));
        self
    }

    /// Chooses the style, over that of the route and the router.
    pub fn with_style(mut self, style: Style) -> Self {
        self.style = Some(style);
        self
    }

    /// Chooses how the screen comes and later goes, over the transition of its route.
    pub fn with_transition(mut self, transition: Transition) -> Self {
        self.transition = Some(transition);
        self
    }

    /// Shows the screen at once.
    pub fn without_animation(mut self) -> Self {
        self.animated = Some(false);
        self
    }

    /// Builds the whole back stack from the route's parents, instead of adding one screen.
    pub fn deep(mut self) -> Self {
        self.is_deep = true;
        self
    }

    /// Runs `action` once, when the screen that opens says that it is [ready](crate::Screen::ready).
    pub fn on_arrival(mut self, action: impl FnOnce(&Match) + Send + 'static) -> Self {
        self.arrival = Some(Arc::new(Mutex::new(Some(Box::new(action)))));
        self
    }

    /// Who wrote it.
    pub fn source(&self) -> Source {
        self.source
    }

    /// The URL or path as it was given. A link by name has none.
    pub fn text(&self) -> Option<&str> {
        match &self.address {
            Address::Text(text) => Some(text),
            Address::Named(..) => None,
        }
    }

    /// The attached value of type `T`.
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
