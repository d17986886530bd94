//! The screens of one window.

mod deep_link;
mod destination;
mod guards;
mod history;
mod limits;
mod screen;

use std::{mem, path::PathBuf, sync::Arc};

pub use destination::{Destination, Style};
pub use screen::{Screen, ScreenId};
use serde::{Deserialize, Serialize};

use crate::{
    Link, Match, Router,
    matched::{Parents, Way},
    route::Leads,
};

/// The screens of one window: its tabs, its back stacks and its modals.
///
/// Each tab has a stack of screens, and a window without a tab bar has a single tab. Modals lie
/// above the tabs, and each modal has a stack too. The *front stack* is the stack of the top modal,
/// or of the selected tab if there is no modal.
///
/// In an app, each scene has a navigation: `Scene::navigation` reads it, and `Scene::navigate`
/// changes it. Without `apphooks`, create one with [`new`](Self::new) or `default`, and give it the
/// destinations from [`Router::serve`].
///
/// ```
/// use apphooks_router::{ModalStyle, Navigation, Route, Router};
///
/// let router = Router::builder()
///     .route(Route::new("list", "/"))
///     .route(Route::new("note", "/note/:id"))
///     .route(Route::new("share", "/share"))
///     .build()?;
///
/// let mut navigation = Navigation::new([router.resolve("/")?]);
/// navigation.push(router.resolve("/note/7")?);
/// navigation.present(router.resolve("/share")?, ModalStyle::Sheet);
/// assert_eq!(navigation.top().unwrap().name(), "share");
///
/// assert!(navigation.back()); // dismisses the sheet
/// assert!(navigation.back()); // pops the note
/// assert_eq!(navigation.top().unwrap().name(), "list");
/// assert!(!navigation.can_go_back());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The methods that change the screens call no guards. [`Router::open`] and
/// [`recheck_guards`](Self::recheck_guards) do.
///
/// # Saving
///
/// A navigation serializes with serde. That leaves out [extras](Link::with_extra), the receivers of
/// [results](Screen::send_result), [arrival actions](Link::on_arrival) and
/// [secret](crate::Route::secret) screens. After deserializing, call
/// [`revalidate`](Self::revalidate).
#[doc(alias("NavigationStack", "NavigationPath", "TabView", "sheet", "UINavigationController"))]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Layout", into = "Layout")]
pub struct Navigation {
    layout: Layout,
    screens_made: u64,
    skips_animation: bool,
    /// The tab to go back to if a guard refuses the selected one.
    previous_tab: usize,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Layout {
    tabs: Vec<Tab>,
    selected: usize,
    modals: Vec<Modal>,
}

/// One tab of a window, with its own stack of screens.
///
/// [`Navigation::new`] creates the tabs, and [`Navigation::tabs`] returns them.
///
/// ```
/// use apphooks_router::{Navigation, Route, Router, Tab};
///
/// let router = Router::builder()
///     .route(Route::new("inbox", "/inbox"))
///     .route(Route::new("settings", "/settings"))
///     .build()?;
/// let mut navigation = Navigation::new([router.resolve("/inbox")?, router.resolve("/settings")?]);
/// assert!(navigation.tabs().iter().map(Tab::name).eq(["inbox", "settings"]));
///
/// navigation.select_tab("settings");
/// assert_eq!(navigation.selected_tab().map(Tab::name), Some("settings"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tab {
    name: String,
    stack: Vec<Screen>,
}

impl Tab {
    /// Returns the tab's name, which is the name of the route that the tab began with.
    ///
    /// If several tabs began with the same route, each is named after its first location instead.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the screens, from the root to the top. There is at least one screen.
    pub fn stack(&self) -> &[Screen] {
        &self.stack
    }
}

/// How much of the window a [`Modal`] covers.
#[doc(alias = "UIModalPresentationStyle")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ModalStyle {
    /// The modal covers part of the window.
    Sheet,
    /// The modal covers the whole window.
    FullScreen,
}

/// A sheet or a full-screen cover above the tabs, with its own stack of screens.
///
/// [`Navigation::present`] creates a modal, and so does a link with [`Style::Sheet`] or
/// [`Style::FullScreen`]. [`Navigation::modals`] returns the open modals.
///
/// ```
/// use apphooks_router::{ModalStyle, Navigation, Route, Router};
///
/// let router = Router::builder()
///     .route(Route::new("home", "/"))
///     .route(Route::new("step", "/setup/:step"))
///     .build()?;
/// let mut navigation = Navigation::new([router.resolve("/")?]);
/// navigation.present(router.resolve("/setup/1")?, ModalStyle::Sheet);
/// navigation.push(router.resolve("/setup/2")?); // goes on the modal's stack
///
/// let modal = &navigation.modals()[0];
/// assert_eq!((modal.style(), modal.stack().len()), (ModalStyle::Sheet, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Modal {
    presentation: ModalStyle,
    stack: Vec<Screen>,
}

impl Modal {
    /// Returns how much of the window the modal covers.
    pub fn style(&self) -> ModalStyle {
        self.presentation
    }

    /// Returns the screens, from the root to the top. There is at least one screen.
    pub fn stack(&self) -> &[Screen] {
        &self.stack
    }
}

impl Navigation {
    /// Creates a navigation with one tab for each root screen, and selects the first tab.
    ///
    /// For a window without tabs, pass a single root.
    pub fn new(roots: impl IntoIterator<Item = Match>) -> Self {
        let roots = Vec::from_iter(roots);
        let tab = |root: &Match| {
            let is_shared = roots.iter().filter(|other| other.name() == root.name()).count() > 1;
            let name = if is_shared { root.location().to_string() } else { root.name().into() };
            Tab { name, stack: vec![root.clone().into()] }
        };
        Layout { tabs: roots.iter().map(tab).collect(), ..Layout::default() }.into()
    }

    /// Returns the tabs. There are no tabs until the first screen is added.
    pub fn tabs(&self) -> &[Tab] {
        &self.layout.tabs
    }

    /// Returns the selected tab.
    pub fn selected_tab(&self) -> Option<&Tab> {
        self.layout.tabs.get(self.layout.selected)
    }

    /// Returns the modals, from the lowest to the top.
    pub fn modals(&self) -> &[Modal] {
        &self.layout.modals
    }

    /// Returns the screens of the front stack, from the root to the top.
    pub fn front(&self) -> &[Screen] {
        let modal = self.layout.modals.last().map(Modal::stack);
        modal.or_else(|| self.selected_tab().map(Tab::stack)).unwrap_or_default()
    }

    /// Returns the top screen of the front stack, which is the screen that the user sees.
    pub fn top(&self) -> Option<&Screen> {
        self.front().last()
    }

    /// Whether [`back`](Self::back) would do anything.
    pub fn can_go_back(&self) -> bool {
        self.front().len() > 1 || self.layout.modals.last().is_some_and(Modal::is_dismissible)
    }

    /// Whether the last change should be animated.
    pub fn is_animated(&self) -> bool {
        !self.skips_animation
    }

    /// Shows the screen of a link that the router has opened.
    ///
    /// After a [deep](crate::Link::deep) link, the selected tab and the modals together keep at
    /// most 100 screens and 256 KiB of links. The oldest screens are removed first, but the root
    /// and the top screen always stay.
    pub fn show(&mut self, destination: Destination) {
        let Destination { screen, style, animated, parents } = destination;
        match parents {
            Some(parents) => {
                self.rebuild(parents, screen, style);
                self.layout.drop_oldest_screens();
            }
            None => self.add(screen, style),
        }
        self.skips_animation = !animated;
    }

    /// Adds a screen to the top of the front stack.
    ///
    /// If the top screen has the same route and path, it is [refreshed](Screen::refreshes) instead.
    #[doc(alias = "pushViewController")]
    pub fn push(&mut self, screen: Match) {
        self.add(screen.into(), Style::Push);
    }

    /// Adds a screen like [`push`](Self::push) does, but refreshes the top screen only if the whole
    /// location is the same.
    ///
    /// So the same path with another query is a new screen, as it is a new page in a browser.
    pub fn push_page(&mut self, page: Match) {
        if self.top().is_some_and(|top| top.location() == page.location()) {
            return self.push(page);
        }
        self.insert(page.into(), Style::Push);
    }

    /// Replaces the top screen.
    pub fn replace(&mut self, screen: Match) {
        self.add(screen.into(), Style::Replace);
    }

    /// Dismisses all modals, and makes `screen` the only screen of the selected tab.
    pub fn set_root(&mut self, screen: Match) {
        self.add(screen.into(), Style::Root);
    }

    /// Shows a screen in a new modal, which has its own stack.
    #[doc(alias("presentViewController", "fullScreenCover"))]
    pub fn present(&mut self, screen: Match, presentation: ModalStyle) {
        let style = match presentation {
            ModalStyle::Sheet => Style::Sheet,
            ModalStyle::FullScreen => Style::FullScreen,
        };
        self.add(screen.into(), style);
    }

    /// Removes and returns the top screen. Returns `None` if that screen is the root of the front
    /// stack.
    #[doc(alias = "popViewController")]
    pub fn pop(&mut self) -> Option<Screen> {
        self.front_mut().filter(|stack| stack.len() > 1)?.pop()
    }

    /// Pops screens until a screen of the route `name` is on top.
    ///
    /// Returns `false`, and pops nothing, if the front stack has no screen of that route.
    #[doc(alias = "popToViewController")]
    pub fn pop_to(&mut self, name: &str) -> bool {
        let index = self.front().iter().rposition(|screen| screen.name() == name);
        index.zip(self.front_mut()).map(|(index, stack)| stack.truncate(index + 1)).is_some()
    }

    /// Removes and returns the top modal, even if the user [cannot dismiss](Modal::is_dismissible)
    /// it.
    #[doc(alias = "dismissViewController")]
    pub fn dismiss(&mut self) -> Option<Modal> {
        self.skips_animation = false;
        self.layout.modals.pop()
    }

    /// Goes back one step, as a Back button does. Returns whether anything changed.
    ///
    /// This pops the top screen. At the root of a modal, it dismisses the modal if the user
    /// [may dismiss](Modal::is_dismissible) it.
    pub fn back(&mut self) -> bool {
        self.pop().is_some() || (self.can_go_back() && self.dismiss().is_some())
    }

    /// Selects the tab with this [name](Tab::name), and returns whether the tab exists. Each tab
    /// keeps its stack.
    pub fn select_tab(&mut self, name: &str) -> bool {
        let index = self.layout.tabs.iter().position(|tab| tab.name == name);
        index
            .map(|index| self.previous_tab = mem::replace(&mut self.layout.selected, index))
            .is_some()
    }

    /// Matches the screens against the router's current routes, and removes each screen whose
    /// location no longer leads to a screen.
    ///
    /// Call this after deserializing. Until then, a restored screen lacks its route's guards, title
    /// and other options. `apphooks` calls it when it restores a scene.
    ///
    /// ```
    /// use apphooks_router::{Navigation, Route, Router};
    ///
    /// let router = Router::builder()
    ///     .route(Route::new("home", "/"))
    ///     .route(Route::new("sale", "/sale"))
    ///     .build()?;
    /// let mut navigation = Navigation::new([router.resolve("/")?]);
    /// navigation.push(router.resolve("/sale")?);
    /// let saved = serde_json::to_string(&navigation)?;
    ///
    /// router.remove("sale");
    /// let mut restored: Navigation = serde_json::from_str(&saved)?;
    /// restored.revalidate(&router);
    /// assert_eq!(restored.top().unwrap().name(), "home");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn revalidate(&mut self, router: &Router) {
        let table = router.table();
        for stack in self.layout.stacks_mut() {
            stack.retain_mut(|screen| {
                let route = table.route_of(screen.location());
                let route = route.filter(|route| matches!(route.options.leads, Leads::ToScreen));
                route.map(|route| screen.found.route = Arc::clone(route)).is_some()
            });
        }
        self.layout.drop_empty_stacks();
    }

    /// For `apphooks`: attaches the file's path again to each restored screen that was opened for a
    /// file.
    #[doc(hidden)]
    pub fn restore_paths(&mut self, path_of: impl Fn(&Match) -> Option<PathBuf>) {
        for screen in self.layout.stacks_mut().flatten() {
            if mem::take(&mut screen.had_path)
                && let Some(path) = path_of(&screen.found)
            {
                let link = Link { source: screen.found.source(), ..Link::new(&*screen.found.raw) };
                screen.found = screen.found.clone().caused_by(
                    link.with_extra(path),
                    Way::Direct,
                    Parents::ALL,
                );
            }
        }
    }

    fn add(&mut self, screen: Screen, style: Style) {
        if style == Style::Root {
            self.layout.modals.clear();
            if let Some(stack) = self.front_mut() {
                stack.truncate(1);
            }
        }
        if let Some(top) =
            self.front_mut().and_then(|stack| stack.last_mut()).filter(|top| top.is_same(&screen))
        {
            return top.refresh(screen);
        }
        self.insert(screen, style);
    }

    fn insert(&mut self, mut screen: Screen, style: Style) {
        self.screens_made += 1;
        screen.id = ScreenId(self.screens_made);
        let presentation = match (style, self.front_mut()) {
            (Style::Sheet, _) => ModalStyle::Sheet,
            (Style::FullScreen, _) => ModalStyle::FullScreen,
            (_, None) => {
                return self
                    .layout
                    .tabs
                    .push(Tab { name: screen.name().into(), stack: vec![screen] });
            }
            (style, Some(stack)) => {
                stack.pop_if(|_| style != Style::Push);
                return stack.push(screen);
            }
        };
        self.layout.modals.push(Modal { presentation, stack: vec![screen] });
    }

    fn front_mut(&mut self) -> Option<&mut Vec<Screen>> {
        self.skips_animation = false;
        let Layout { tabs, selected, modals } = &mut self.layout;
        modals
            .last_mut()
            .map(|modal| &mut modal.stack)
            .or_else(|| tabs.get_mut(*selected).map(|tab| &mut tab.stack))
    }
}

impl Layout {
    fn stacks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Screen>> {
        let tabs = self.tabs.iter_mut().map(|tab| &mut tab.stack);
        tabs.chain(self.modals.iter_mut().map(|modal| &mut modal.stack))
    }

    fn drop_empty_stacks(&mut self) {
        let selected = self.tabs.get(self.selected).map(|tab| tab.name.clone());
        self.tabs.retain(|tab| !tab.stack.is_empty());
        self.modals.retain(|modal| !modal.stack.is_empty());
        if self.tabs.get(self.selected).map(|tab| &tab.name) != selected.as_ref()
            || selected.is_none()
        {
            self.selected =
                self.tabs.iter().position(|tab| Some(&tab.name) == selected.as_ref()).unwrap_or(0);
        }
    }
}

impl From<Layout> for Navigation {
    fn from(mut layout: Layout) -> Self {
        layout.drop_empty_stacks();
        let mut screens_made = 0;
        for screen in layout.stacks_mut().flatten() {
            screens_made += 1;
            screen.id = ScreenId(screens_made);
        }
        Self { layout, screens_made, ..Self::default() }
    }
}

impl From<Navigation> for Layout {
    fn from(navigation: Navigation) -> Self {
        let mut layout = navigation.layout;
        for stack in layout.stacks_mut() {
            // Save the original screen and not its stand-in, because the guards may allow the
            // original in the next run.
            stack.retain_mut(|screen| {
                if let Some(original) = screen.replaces.take() {
                    *screen = *original;
                }
                !screen.found.route.is_secret()
            });
        }
        layout.drop_empty_stacks();
        layout
    }
}
