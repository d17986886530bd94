use std::{fmt, ops::ControlFlow, task::Waker};

use apphooks::{
    App, BoxError, Dispatcher, HookSource, Runner, Scene, SceneKind, adapter::ViewTable,
};

use crate::{Error, Screens, shell};

/// The content of a window.
pub trait View: 'static {
    /// Draws one frame, below the scene's menus and toolbar.
    fn ui(&mut self, ui: &mut egui::Ui);

    /// Draws in the overlay, below the banners and above all modals. Input passes through it, except
    /// on what is drawn here.
    fn overlay(&mut self, ui: &mut egui::Ui) {
        let _ = ui;
    }

    /// Draws the [privacy cover](Scene::set_privacy_cover), on a plain background that fills the
    /// window. The default is the app's name.
    fn cover(&mut self, ui: &mut egui::Ui, app: &App) {
        let name = egui::RichText::new(app.manifest().name()).size(28.0).weak();
        ui.centered_and_justified(|ui| ui.add(egui::Label::new(name).selectable(false)));
    }
}

/// What a [`View`] is created with.
pub struct ViewSetup<V> {
    scene: Scene,
    egui: egui::Context,
    screens: Screens,
    dispatcher: Dispatcher<V>,
}

impl<V: View> ViewSetup<V> {
    /// The app.
    pub fn app(&self) -> &App {
        self.scene.app()
    }

    /// The scene that the view shows. Clone it into the view.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The window's own context, for its fonts and style.
    pub fn egui(&self) -> &egui::Context {
        &self.egui
    }

    /// The views that [`Views::screens`] was given. Clone them into the view, for its `Navigator`.
    pub fn screens(&self) -> &Screens {
        &self.screens
    }

    /// Calls `callback` with the view for each event of a hook, for as long as the window is open.
    ///
    /// Callbacks run on the UI thread, in the order in which their events were sent, and also while
    /// the window is hidden. The window is drawn again afterwards.
    #[track_caller]
    pub fn on<T: Clone + Send + 'static>(
        &self,
        hook: impl HookSource<T>,
        callback: impl FnMut(&mut V, T) + Send + 'static,
    ) {
        self.dispatcher.on(&hook.into_hook(self.app().hooks()), callback).detach();
    }

    /// Draws the window again after each event of a hook.
    #[track_caller]
    pub fn redraw_on<T: Clone + Send + 'static>(&self, hook: impl HookSource<T>) {
        self.on(hook, |_, _| {});
    }
}

impl<V> fmt::Debug for ViewSetup<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ViewSetup").field(&self.scene).finish()
    }
}

/// Says which view shows which kind of scene.
#[derive(Default)]
#[must_use]
pub struct Views {
    by_kind: ViewTable<Factory>,
    screens: Option<Screens>,
    config: Option<Configure>,
}

type Configure = Box<dyn Fn(&Scene, &egui::Context)>;

impl fmt::Debug for Views {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.by_kind.fmt(f)
    }
}

impl Views {
    /// No views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `create` whenever a window of this kind opens. An error is shown in that window.
    pub fn kind<T, V: View>(
        mut self,
        kind: SceneKind<T>,
        create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
    ) -> Self {
        self.by_kind.insert(kind, factory(create));
        self
    }

    /// Calls `create` for the kinds that have no view of their own.
    pub fn fallback<V: View>(
        mut self,
        create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
    ) -> Self {
        self.by_kind.set_fallback(factory(create));
        self
    }

    /// Adds the views of a feature's routes. With any, every route to a screen must have one.
    pub fn screens(mut self, screens: Screens) -> Self {
        self.screens = Some(self.screens.unwrap_or_default().merge(screens));
        self
    }

    /// Calls `config` with the context of each new window, before anything is drawn in it. Set the
    /// fonts and the style here, so that the launch screen has them too.
    pub fn config(mut self, config: impl Fn(&Scene, &egui::Context) + 'static) -> Self {
        self.config = Some(Box::new(config));
        self
    }

    /// Runs the app until it quits. The display is not touched before the first scene opens.
    ///
    /// # Errors
    /// Fails at once if a kind of scene or a route has no view, and later if the app or the display
    /// fails.
    pub fn run(self, mut runner: Runner) -> Result<(), Error> {
        self.by_kind.check(runner.app().manifest())?;
        self.screens.iter().try_for_each(|screens| screens.check(runner.app().router()))?;
        match runner.run_until_ui() {
            ControlFlow::Break(result) => Ok(result?),
            ControlFlow::Continue(()) => shell::run(runner, self),
        }
    }

    pub(crate) fn new_context(&self, scene: &Scene) -> egui::Context {
        let egui = egui::Context::default();
        self.config.iter().for_each(|config| config(scene, &egui));
        egui
    }

    /// Creates the view of a scene.
    pub(crate) fn mount(
        &self,
        scene: &Scene,
        egui: &egui::Context,
        waker: &Waker,
    ) -> Result<Box<dyn Mounted>, Error> {
        let screens = self.screens.clone().unwrap_or_default();
        Ok(self.by_kind.get(scene)?(scene, egui, screens, waker.clone()))
    }
}

/// A view of any type, with its callbacks.
pub(crate) trait Mounted {
    fn view(&mut self) -> &mut dyn View;
    /// Returns whether any callback was due.
    fn dispatch(&mut self) -> bool;
}

impl<V: View> Mounted for (V, Dispatcher<V>) {
    fn view(&mut self) -> &mut dyn View {
        &mut self.0
    }

    fn dispatch(&mut self) -> bool {
        self.1.dispatch(&mut self.0)
    }
}

/// In place of a view that could not be made. Ending the app would fail each restoration too.
struct Failed(BoxError);

impl View for Failed {
    fn ui(&mut self, ui: &mut egui::Ui) {
        egui::CentralPanel::default()
            .show(ui, |ui| ui.centered_and_justified(|ui| ui.label(self.0.to_string())));
    }
}

impl Mounted for Failed {
    fn view(&mut self) -> &mut dyn View {
        self
    }

    fn dispatch(&mut self) -> bool {
        false
    }
}

type Factory = Box<dyn Fn(&Scene, &egui::Context, Screens, Waker) -> Box<dyn Mounted>>;

pub(crate) fn factory<V: View>(
    create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
) -> Factory {
    Box::new(move |scene, egui, screens, waker| {
        let dispatcher = Dispatcher::new(waker);
        let setup = ViewSetup { scene: scene.clone(), egui: egui.clone(), screens, dispatcher };
        let hooks = scene.hooks();
        setup.redraw_on(hooks.title());
        setup.redraw_on(hooks.navigation());
        setup.redraw_on(hooks.alert());
        setup.redraw_on(hooks.banners());
        setup.redraw_on(hooks.covered());
        setup.redraw_on(scene.storage().changed());
        match create(&setup) {
            Ok(view) => Box::new((view, setup.dispatcher)),
            Err(error) => {
                tracing::error!(?scene, "cannot create a view: {error}");
                Box::new(Failed(error))
            }
        }
    })
}
