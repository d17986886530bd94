//! The options for the look of a route's screen, which do not depend on a toolkit.

use crate::{Match, Modal, Route, Screen};

/// The animation with which a screen appears. In egui, the screen leaves with the reverse
/// animation.
///
/// Set the transition with [`Route::transition`], or for one link with
/// [`Link::with_transition`](crate::Link::with_transition).
///
/// ```
/// use apphooks_router::{Navigation, Route, Router, Transition};
///
/// let photo = Route::new("photo", "/photo/:id").transition(Transition::Fade);
/// let router = Router::builder().route(photo).build()?;
///
/// let navigation = Navigation::new([router.resolve("/photo/7")?]);
/// assert_eq!(navigation.top().unwrap().transition(), Some(Transition::Fade));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transition {
    /// The screen slides in from the side.
    Slide,
    /// The screen slides in from below.
    Rise,
    /// The screen fades in, and does not move.
    Fade,
    /// The screen appears without an animation.
    Instant,
}

/// The size of a sheet. A sheet is never larger than its window.
///
/// Set the size with [`Route::sheet_size`].
///
/// ```
/// use apphooks_router::{ModalStyle, Navigation, Route, Router, SheetSize};
///
/// let share = Route::new("share", "/share").sheet_size(SheetSize::Content);
/// let router = Router::builder().route(share).build()?;
///
/// let mut navigation = Navigation::default();
/// navigation.present(router.resolve("/share")?, ModalStyle::Sheet);
/// let size = navigation.modals()[0].sheet_size();
/// assert_eq!((size.width(), size.height()), (420, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SheetSize {
    /// 420 logical pixels wide, and as high as its content.
    Content,
    /// A fixed size in logical pixels. The default is 420 by 280.
    #[expect(missing_docs, reason = "the names say it")]
    Fixed { width: u16, height: u16 },
}

impl SheetSize {
    const DEFAULT_WIDTH: u16 = 420;

    /// Returns the width in logical pixels.
    pub fn width(self) -> u16 {
        match self {
            Self::Content => Self::DEFAULT_WIDTH,
            Self::Fixed { width, .. } => width,
        }
    }

    /// Returns the height in logical pixels, or `None` if the content decides the height.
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
    /// Sets the screen's title. The title is shown beside Back, and screen readers announce it as
    /// the name of a modal.
    #[doc(alias = "navigationTitle")]
    pub fn title(self, title: impl Into<String>) -> Self {
        let title = title.into();
        self.title_with(move |_| title.clone())
    }

    /// Sets a [title](Self::title) that depends on the parameters or on the app's data.
    ///
    /// The closure is called whenever the window is updated, so it must be quick.
    pub fn title_with(mut self, title: impl Fn(&Match) -> String + Send + Sync + 'static) -> Self {
        self.options.appearance.title = Some(Box::new(title));
        self
    }

    /// Sets the animation with which the screen appears and leaves, unless its link
    /// [chooses another](crate::Link::with_transition).
    #[doc(alias("navigationTransition", "modalTransitionStyle"))]
    pub fn transition(mut self, transition: Transition) -> Self {
        self.options.appearance.transition = Some(transition);
        self
    }

    /// Sets the size of a [sheet](crate::Style::Sheet) that shows this screen.
    ///
    /// A screen without a size uses the size of the screen below it in the sheet's stack.
    #[doc(alias = "presentationSizing")]
    pub fn sheet_size(mut self, size: SheetSize) -> Self {
        self.options.appearance.sheet_size = Some(size);
        self
    }

    /// Prevents the user from dismissing a modal that contains this screen.
    ///
    /// Escape, Back and a click beside the modal leave it open, and a deep link opens below it. The
    /// app removes the modal with [`Navigation::dismiss`](crate::Navigation::dismiss).
    #[doc(alias("interactiveDismissDisabled", "isModalInPresentation"))]
    pub fn prevent_dismissal(mut self) -> Self {
        self.options.appearance.prevents_dismissal = true;
        self
    }
}

impl Screen {
    /// Returns the screen's [title](Route::title), or `None` if the title is missing or empty.
    pub fn title(&self) -> Option<String> {
        let title = self.appearance().title.as_ref()?(self.matched());
        Some(title).filter(|title| !title.is_empty())
    }

    /// Returns the transition of the screen's link, or else of its route. For `None`, the adapter's
    /// navigator chooses the transition.
    pub fn transition(&self) -> Option<Transition> {
        let of_link = self.matched().intended_by().and_then(|link| link.transition);
        of_link.or(self.appearance().transition)
    }

    fn appearance(&self) -> &Appearance {
        &self.matched().route.options.appearance
    }
}

impl Modal {
    /// Returns the size for the modal, which applies if the modal is a sheet.
    pub fn sheet_size(&self) -> SheetSize {
        let sizes = self.stack().iter().map(|screen| screen.appearance().sheet_size);
        sizes.rev().flatten().next().unwrap_or_default()
    }

    /// Whether the user may dismiss the modal. See [`Route::prevent_dismissal`].
    pub fn is_dismissible(&self) -> bool {
        self.stack().iter().all(|screen| !screen.appearance().prevents_dismissal)
    }
}
