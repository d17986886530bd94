//! Binds routes to the views that draw their screens.

use std::{fmt, rc::Rc};

use apphooks::{
    RouteName, Scene,
    adapter::{RouteViewError, RouteViewTable},
    router::{ParamError, Router, Screen},
};
use egui::Ui;
use serde::de::DeserializeOwned;

type Draw = Rc<dyn Fn(&mut Ui, &Scene, &Screen) -> Result<(), ParamError>>;
type DrawFallback = Rc<dyn Fn(&mut Ui, &RouteViewError)>;

/// Maps each route to the view that draws its screens.
///
/// Each feature of an app can make its own `Screens`, and the app [merges](Self::merge) them. Pass
/// them to [`Views::screens`](crate::Views::screens). To draw them inside a view of your own, use
/// [`Navigator::show_screens`](crate::Navigator::show_screens). Clones share the views.
///
/// ```
/// use apphooks::{App, Route, RouteName, Simulator};
/// use apphooks_egui::{Navigator, Screens, egui};
///
/// const LIST: RouteName = RouteName::new("list");
/// const NOTE: RouteName<u64> = RouteName::new("note");
///
/// let screens = Screens::new()
///     .route(LIST, |ui, list| {
///         if ui.button("Groceries").clicked() {
///             list.scene.open(NOTE.link(7));
///         }
///     })
///     .route(NOTE, |ui, note| {
///         let title = format!("Note {}", note.params);
///         note.scene.set_title(&title);
///         ui.heading(title);
///     });
///
/// let mut device = Simulator::new(|| {
///     let routes = Route::new(LIST, "/").child(Route::new(NOTE, "note/:id"));
///     App::builder("org.example.Notes").route(routes)
/// });
/// screens.check(device.launch().router())?;
/// let scene = device.front_scene();
/// scene.open(NOTE.link(7));
/// device.settle();
///
/// let frame = |ui: &mut egui::Ui| Navigator::new(&scene).show_screens(ui, &screens);
/// egui::Context::default().run_ui(Default::default(), frame).drop_without_applying_deltas();
/// assert_eq!(scene.title(), "Note 7");
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Screens {
    table: Rc<RouteViewTable<Draw>>,
    fallback: Option<DrawFallback>,
}

/// The parameters, the scene and the screen that a route's view draws.
///
/// The closure of [`Screens::route`] receives it in each frame. [`Screens`] has an example.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ScreenContext<'a, P = ()> {
    /// The route's parameters.
    pub params: P,
    /// The window's scene, with which to open links and to reach services and storage.
    pub scene: &'a Scene,
    /// The screen, for its extras and results.
    pub screen: &'a Screen,
}

impl Screens {
    /// Creates a map without any views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `draw` in each frame for each visible screen of this route.
    #[doc(alias = "navigationDestination")]
    pub fn route<P: DeserializeOwned>(
        mut self,
        route: RouteName<P>,
        draw: impl Fn(&mut Ui, ScreenContext<'_, P>) + 'static,
    ) -> Self {
        let draw: Draw = Rc::new(move |ui, scene, screen| {
            draw(ui, ScreenContext { params: screen.matched().params()?, scene, screen });
            Ok(())
        });
        Rc::make_mut(&mut self.table).insert(route, draw);
        self
    }

    /// Calls `draw` for a screen whose route has no view, or whose parameters do not parse as the
    /// type that its view takes. The default fallback shows the error.
    pub fn fallback(mut self, draw: impl Fn(&mut Ui, &RouteViewError) + 'static) -> Self {
        self.fallback = Some(Rc::new(draw));
        self
    }

    /// Adds the views of `other`. If `other` has a fallback, that fallback replaces the current
    /// one.
    pub fn merge(mut self, other: Self) -> Self {
        Rc::make_mut(&mut self.table).merge(Rc::unwrap_or_clone(other.table));
        self.fallback = other.fallback.or(self.fallback);
        self
    }

    /// Checks that each route of `router` has exactly one view. [`Views::run`](crate::Views::run)
    /// calls this at launch.
    ///
    /// # Errors
    /// - [`RouteViewError::Duplicate`] if a route was given two views.
    /// - [`RouteViewError::Missing`] if a route that shows a screen has no view. A
    ///   [`fallback`](Self::fallback) does not count as its view.
    pub fn check(&self, router: &Router) -> Result<(), RouteViewError> {
        self.table.check(router)
    }

    pub(crate) fn draw(&self, ui: &mut Ui, scene: &Scene, screen: &Screen) {
        let drawn = self.table.get(screen).and_then(|draw| Ok(draw(ui, scene, screen)?));
        match (drawn, &self.fallback) {
            (Ok(()), _) => screen.ready(),
            (Err(error), Some(fallback)) => fallback(ui, &error),
            (Err(error), None) => drop(ui.vertical_centered(|ui| {
                ui.add_space(24.0);
                ui.heading("This screen cannot be shown");
                ui.weak(error.to_string());
                ui.add_space(24.0);
            })),
        }
    }
}

impl fmt::Debug for Screens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.fmt(f)
    }
}
