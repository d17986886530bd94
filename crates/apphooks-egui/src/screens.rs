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

/// Says which view draws which route. Each feature makes its own, and the app merges them.
///
/// Give them to [`Views::screens`](crate::Views::screens), and draw them with
/// [`Navigator::show_screens`](crate::Navigator::show_screens). Clones share the views.
///
/// ```
/// use apphooks::{Route, RouteName, router::Router};
/// use apphooks_egui::Screens;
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
///     .route(NOTE, |ui, note| _ = ui.heading(format!("Note {}", note.params)));
///
/// let routes = Route::new(LIST, "/").child(Route::new(NOTE, "note/:id"));
/// screens.check(&Router::builder().route(routes).build()?)?;
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Screens {
    table: Rc<RouteViewTable<Draw>>,
    fallback: Option<DrawFallback>,
}

/// What the view of a route is drawn with.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ScreenContext<'a, P = ()> {
    /// The route's parameters.
    pub params: P,
    /// The window, for its links, services and storage.
    pub scene: &'a Scene,
    /// The screen, for its extras and results.
    pub screen: &'a Screen,
}

impl Screens {
    /// No views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `draw` in each frame for each visible screen of this route.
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

    /// Calls `draw` for a screen whose parameters do not fit, or whose route has no view. The
    /// default shows the error.
    pub fn fallback(mut self, draw: impl Fn(&mut Ui, &RouteViewError) + 'static) -> Self {
        self.fallback = Some(Rc::new(draw));
        self
    }

    /// Adds another feature's views. Its fallback, if it has one, replaces this one's.
    pub fn merge(mut self, other: Self) -> Self {
        Rc::make_mut(&mut self.table).merge(Rc::unwrap_or_clone(other.table));
        self.fallback = other.fallback.or(self.fallback);
        self
    }

    /// Checks that each route has its view. [`Views::run`](crate::Views::run) does so at launch.
    ///
    /// # Errors
    /// Fails if a route to a screen has no view, or any route has two.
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
