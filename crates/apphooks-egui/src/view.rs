use std::{fmt, task::Waker};

use apphooks::{App, BoxError, Dispatcher, HookSource};

/// The content of a window.
pub trait View: 'static {
    /// Draws one frame.
    fn ui(&mut self, ui: &mut egui::Ui);
}

/// What a [`View`] is created with.
pub struct ViewSetup<'a, V> {
    app: &'a App,
    egui: &'a egui::Context,
    dispatcher: &'a Dispatcher<V>,
}

impl<V: View> ViewSetup<'_, V> {
    /// The app.
    pub fn app(&self) -> &App {
        self.app
    }

    /// The window's own context, for its fonts and style.
    pub fn egui(&self) -> &egui::Context {
        self.egui
    }

    /// Calls `callback` with the view for each event of a hook, for as long as the window is open.
    ///
    /// Callbacks run on the UI thread, in the order in which their events were sent, and also while
    /// the window is hidden. The window is drawn again afterwards.
    #[track_caller]
    pub fn on<T: Clone + Send + 'static>(
        &mut self,
        hook: impl HookSource<T>,
        callback: impl FnMut(&mut V, T) + Send + 'static,
    ) {
        self.dispatcher.on(&hook.into_hook(self.app.hooks()), callback).detach();
    }
}

impl<V> fmt::Debug for ViewSetup<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ViewSetup").field("app", self.app).finish_non_exhaustive()
    }
}

/// A view of any type, with its callbacks.
pub(crate) trait Mounted {
    fn ui(&mut self, ui: &mut egui::Ui);
    /// Returns whether any callback was due.
    fn dispatch(&mut self) -> bool;
}

impl<V: View> Mounted for (V, Dispatcher<V>) {
    fn ui(&mut self, ui: &mut egui::Ui) {
        self.0.ui(ui);
    }

    fn dispatch(&mut self) -> bool {
        self.1.dispatch(&mut self.0)
    }
}

pub(crate) type Factory =
    Box<dyn Fn(&App, &egui::Context, Waker) -> Result<Box<dyn Mounted>, BoxError>>;

pub(crate) fn factory<V: View>(
    create: impl Fn(&mut ViewSetup<V>) -> Result<V, BoxError> + 'static,
) -> Factory {
    Box::new(move |app, egui, waker| {
        let dispatcher = Dispatcher::new(waker);
        let view = create(&mut ViewSetup { app, egui, dispatcher: &dispatcher })?;
        Ok(Box::new((view, dispatcher)))
    })
}
