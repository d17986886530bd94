//! What a route says about the look of its screen, without naming a toolkit.

use crate::{Match, Modal, Route, Screen};

/// How a screen comes in. In egui it leaves the same way, in reverse.
///
/// ```
/// use apphooks_router::{Link, Route, Transition};
///
/// let photo = Route::new("photo", "/photo/:id").transition(Transition::Fade);
/// let just_once = Link::new("/photo/7").with_transition(Transition::Rise);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transition {
    /// From the side.
    Slide,
    /// From below.
    Rise,
    /// In place.
    Fade,
    /// At once.
    Instant,
}

/// How large a sheet is. It never outgrows its window.
///
/// ```
/// use apphooks_router::{Route, SheetSize, Style};
///
/// let share = Route::new("share", "/share").style(Style::Sheet).sheet_size(SheetSize::Content);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SheetSize {
    /// 420 logical pixels wide, and as high as its content.
    Content,
    /// This many logical pixels. The default is 420 by 280.
    #[expect(missing_docs, reason = "the names say it")]
    Fixed { width: u16, height: u16 },
}

impl SheetSize {
    const DEFAULT_WIDTH: u16 = 420;

    /// The width in logical pixels.
    pub fn width(self) -> u16 {
        match self {
            Self::Content => Self::DEFAULT_WIDTH,
            Self::Fixed { width, .. } => width,
        }
    }

    /// The height in logical pixels, unless the content decides it.
    pub fn height(self) -> Option<u16> {
        match self {
            Self::Content => None,
            Self::Fixed { height, .. } => Some(height),
        }
    }
}

impl Default for SheetSize {
    fn default() -> Self {
        Self::Fixed { width: Self::DEFAULT_WIDTH, height: 280 }
    }
}

type Title = Box<dyn Fn(&Match) -> String + Send + Sync>;

#[derive(Default)]
pub(crate) struct Appearance {
    title: Option<Title>,
    transition: Option<Transition>,
    sheet_size: Option<SheetSize>,
    prevents_dismissal: bool,
}

impl Route {
    /// Gives the screen a title, which is shown beside Back, and names a modal to screen readers.
    pub fn title(self, title: impl Into<String>) -> Self {
        let title = title.into();
        self.title_with(move |_| title.clone())
    }

    /// Like [`title`](Self::title), for one that depends on the parameters or on the app's data.
    ///
    /// `title` is asked again whenever the window is updated, so it must be quick.
    pub fn title_with(mut self, title: impl Fn(&Match) -> String + Send + Sync + 'static) -> Self {
        self.options.appearance.title = Some(Box::new(title));
        self
    }

    /// Sets how the screen comes and goes, unless its link [chooses](crate::Link::with_transition).
    pub fn transition(mut self, transition: Transition) -> Self {
        self.options.appearance.transition = Some(transition);
        self
    }

    /// Sets the size of a [sheet](crate::Style::Sheet) that shows this screen. A screen without a
    /// size keeps that of the one below it.
    pub fn sheet_size(mut self, size: SheetSize) -> Self {
        self.options.appearance.sheet_size = Some(size);
        self
    }

    /// Keeps the user from dismissing a modal that has this screen.
    ///
    /// Escape, Back and a click beside it leave it open, and a deep link opens below it. The app
    /// removes it with [`Navigation::dismiss`](crate::Navigation::dismiss).
    pub fn prevent_dismissal(mut self) -> Self {
        self.options.appearance.prevents_dismissal = true;
        self
    }
}

impl Screen {
    /// Its [title](Route::title), if it has one that is not empty.
    pub fn title(&self) -> Option<String> {
        let title = self.appearance().title.as_ref()?(self.matched());
        Some(title).filter(|title| !title.is_empty())
    }

    /// The transition of its link, or else of its route. With neither, the navigator chooses.
    pub fn transition(&self) -> Option<Transition> {
        let of_link = self.matched().intended_by().and_then(|link| link.transition);
        of_link.or(self.appearance().transition)
    }

    fn appearance(&self) -> &Appearance {
        &self.matched().route.options.appearance
    }
}

impl Modal {
    /// How large it is, if it is a sheet.
    pub fn sheet_size(&self) -> SheetSize {
        let sizes = self.stack().iter().map(|screen| screen.appearance().sheet_size);
        sizes.rev().flatten().next().unwrap_or_default()
    }

    /// Whether the user may dismiss it. See [`Route::prevent_dismissal`].
    pub fn is_dismissible(&self) -> bool {
        self.stack().iter().all(|screen| !screen.appearance().prevents_dismissal)
    }
}
