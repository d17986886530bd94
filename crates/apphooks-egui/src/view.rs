use std::{fmt, ops::ControlFlow, task::Waker};

use apphooks::{
    App, BoxError, Dispatcher, HookSource, Runner, Scene, SceneKind, adapter::ViewTable,
};

use crate::{Error, Navigator, Screens, shell};

/// The content of a window.
///
/// Implement it on the type that holds a window's state. The function that you pass to
/// [`run`](crate::run) or [`Views::kind`] creates the view when the window opens. The view is
/// dropped when the window closes, so put what must last in the scene's storage.
///
/// ```
/// use apphooks::{App, Key, Scene, Simulator};
/// use apphooks_egui::{View, egui};
///
/// const DRAFT: Key<String> = Key::new("draft");
///
/// struct Editor(Scene);
///
/// impl View for Editor {
///     fn ui(&mut self, ui: &mut egui::Ui) {
///         let mut text = self.0.storage().get_or(DRAFT, String::new());
///         let field = ui.text_edit_singleline(&mut text);
///         field.request_focus();
///         if field.changed() {
///             self.0.storage().set(DRAFT, &text).ok();
///         }
///     }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Pad"));
/// device.launch();
/// let (mut editor, context) = (Editor(device.front_scene()), egui::Context::default());
/// // The first frame focuses the field, and the second types into it.
/// for events in [vec![], vec![egui::Event::Text("Milk".into())]] {
///     let input = egui::RawInput { events, ..Default::default() };
///     context.run_ui(input, |ui| editor.ui(ui)).drop_without_applying_deltas();
/// }
/// assert_eq!(device.front_scene().storage().get_or(DRAFT, String::new()), "Milk");
/// ```
pub trait View: 'static {
    /// Draws one frame, below the scene's menus and toolbar.
    fn ui(&mut self, ui: &mut egui::Ui);

    /// Draws in the overlay, which is above all modals and starts below the banners. Input passes
    /// through the overlay, except on what is drawn here. The default draws nothing.
    fn overlay(&mut self, ui: &mut egui::Ui) {
        let _ = ui;
    }

    /// Draws the [privacy cover](Scene::set_privacy_cover), on a plain background that fills the
    /// window. The default is the app's name.
    #[doc(alias = "privacySensitive")]
    fn cover(&mut self, ui: &mut egui::Ui, app: &App) {
        let name = egui::RichText::new(app.manifest().name()).size(28.0).weak();
        ui.centered_and_justified(|ui| ui.add(egui::Label::new(name).selectable(false)));
    }
}

/// Gives a new [`View`] its scene, and subscribes the view to hooks.
///
/// The function that you pass to [`run`](crate::run) or [`Views::kind`] receives a `ViewSetup`
/// whenever a window opens.
///
/// ```no_run
/// use apphooks::{App, BoxError, Hooks, Scene};
/// use apphooks_egui::{View, ViewSetup, egui};
///
/// struct Status {
///     scene: Scene,
///     links: usize,
/// }
///
/// impl Status {
///     fn new(setup: &ViewSetup<Self>) -> Result<Self, BoxError> {
///         setup.on(Hooks::open, |status, _| status.links += 1);
///         setup.redraw_on(setup.scene().hooks().phase());
///         Ok(Self { scene: setup.scene().clone(), links: 0 })
///     }
/// }
///
/// impl View for Status {
///     fn ui(&mut self, ui: &mut egui::Ui) {
///         ui.label(format!("{:?}, after {} links", self.scene.phase(), self.links));
///     }
/// }
///
/// let runner = App::builder("org.example.Status").scheme("status").launch()?;
/// apphooks_egui::run(runner, Status::new)?;
/// # Ok::<(), BoxError>(())
/// ```
pub struct ViewSetup<V> {
    scene: Scene,
    egui: egui::Context,
    dispatcher: Dispatcher<V>,
}

impl<V: View> ViewSetup<V> {
    /// Returns the app.
    pub fn app(&self) -> &App {
        self.scene.app()
    }

    /// Returns the scene that the view shows. Clone it into the view.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Returns the window's own egui context, on which to set fonts and the style.
    pub fn egui(&self) -> &egui::Context {
        &self.egui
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

/// Maps each kind of scene to the view that its windows show, and runs the app.
///
/// Use it in place of [`run`](crate::run) if the app has several kinds of window, [`Screens`] or
/// its own fonts.
///
/// ```no_run
/// use apphooks::{App, BoxError, SceneKind, SceneRole};
/// use apphooks_egui::{View, Views, egui};
///
/// const MAIN: SceneKind = SceneKind::new("main");
/// const SETTINGS: SceneKind = SceneKind::new("settings").role(SceneRole::Settings);
///
/// struct Heading(&'static str);
///
/// impl View for Heading {
///     fn ui(&mut self, ui: &mut egui::Ui) {
///         ui.heading(self.0);
///     }
/// }
///
/// fn main() -> Result<(), BoxError> {
///     let runner = App::builder("org.example.Pad").scene(MAIN).scene(SETTINGS).launch()?;
///     Views::new()
///         .kind(MAIN, |_| Ok(Heading("Notes")))
///         .kind(SETTINGS, |_| Ok(Heading("Settings")))
///         .run(runner)?;
///     Ok(())
/// }
/// ```
///
/// A kind of scene without a view is an error at launch, before any window opens:
///
/// ```
/// # use apphooks::{App, SceneKind, Simulator, host::{HostOptions, Shell}};
/// # use apphooks_egui::{Error, View, Views, egui};
/// # const MAIN: SceneKind = SceneKind::new("main");
/// # const SETTINGS: SceneKind = SceneKind::new("settings");
/// # struct Heading(&'static str);
/// # impl View for Heading { fn ui(&mut self, ui: &mut egui::Ui) { ui.heading(self.0); } }
/// # struct Plain;
/// # impl Shell for Plain {}
/// let pad = App::builder("org.example.Pad").scene(MAIN).scene(SETTINGS);
/// # let device = Simulator::new(|| App::builder("org.example.Pad"));
/// # let (runner, _host) = pad.launch_hosted(HostOptions::new(device.folder()), Plain)?;
/// // `runner` comes from launching `pad`.
/// let result = Views::new().kind(MAIN, |_| Ok(Heading("Notes"))).run(runner);
/// assert!(matches!(result, Err(Error::NoView(_))));
/// # Ok::<(), apphooks::BoxError>(())
/// ```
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
    /// Creates a map without any views.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `create` to make the view whenever a window of this kind opens.
    ///
    /// If `create` returns an error, that window shows the error, and the app keeps running.
    pub fn kind<T, V: View>(
        mut self,
        kind: SceneKind<T>,
        create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
    ) -> Self {
        self.by_kind.insert(kind, factory(create));
        self
    }

    /// Like [`kind`](Self::kind), for every kind of scene that has no view of its own.
    pub fn fallback<V: View>(
        mut self,
        create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
    ) -> Self {
        self.by_kind.set_fallback(factory(create));
        self
    }

    /// Adds the views of a feature's routes.
    ///
    /// Once you call this, [`run`](Self::run) requires a view for every route that shows a screen.
    /// A kind of scene that has no view of its own, and no [`fallback`](Self::fallback), then shows
    /// just its screens. A view of your own keeps a clone of them, for [`Navigator::show_screens`].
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

    /// Runs the app until it quits.
    ///
    /// Except on macOS, this does not connect to the display until the first scene opens.
    ///
    /// # Errors
    /// - [`Error::NoView`] if a kind of scene has no view, and there is no fallback.
    /// - [`Error::NoRouteView`] if the [`screens`](Self::screens) fail [`Screens::check`].
    /// - [`Error::NoDisplay`] if there is no display to open a window on.
    /// - [`Error::Graphics`] if a window cannot be opened or drawn with OpenGL.
    /// - [`Error::EventLoop`] if the event loop fails.
    /// - [`Error::Run`] if the app fails, as when a required module does not start.
    ///
    /// # Panics
    /// winit panics if this opens its event loop outside the main thread.
    pub fn run(mut self, mut runner: Runner) -> Result<(), Error> {
        if let Some(screens) = self.screens.clone()
            && self.by_kind.check(runner.app().manifest()).is_err()
        {
            self =
                self.fallback(move |setup| Ok(OnlyScreens(setup.scene.clone(), screens.clone())));
        }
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
        Ok(self.by_kind.get(scene)?(scene, egui, waker.clone()))
    }
}

/// A view of any type, with its callbacks.
pub(crate) trait Mounted {
    fn view(&mut self) -> &mut dyn View;
    /// Runs the callbacks that are due. Returns whether any ran.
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

/// The view of a scene for which the app has only screens.
struct OnlyScreens(Scene, Screens);

impl View for OnlyScreens {
    fn ui(&mut self, ui: &mut egui::Ui) {
        egui::CentralPanel::default()
            .show(ui, |ui| Navigator::new(&self.0).show_screens(ui, &self.1));
    }
}

/// Shows the error of a view that could not be created. If the app quit instead, every later launch
/// would restore the same window and fail too.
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

type Factory = Box<dyn Fn(&Scene, &egui::Context, Waker) -> Box<dyn Mounted>>;

pub(crate) fn factory<V: View>(
    create: impl Fn(&ViewSetup<V>) -> Result<V, BoxError> + 'static,
) -> Factory {
    Box::new(move |scene, egui, waker| {
        let dispatcher = Dispatcher::new(waker);
        let setup = ViewSetup { scene: scene.clone(), egui: egui.clone(), dispatcher };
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
