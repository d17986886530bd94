//! The attached windows. The app opens and closes them by itself.

use apphooks::{Runner, Scene, adapter::UiEvent};
use apphooks_window::winit::{self as native, Desktop, WindowState};
use winit::window::{Window, WindowId};

type Find<A> = Box<dyn Fn(&A) -> Option<&Window>>;

/// Where the app keeps the window of one name.
pub(crate) struct Slot<A> {
    name: String,
    find: Find<A>,
    /// The window that `find` returned last.
    id: Option<WindowId>,
    pub(crate) open: Option<Open>,
}

pub(crate) struct Open {
    pub(crate) scene: Scene,
    pub(crate) state: WindowState,
}

impl<A> Slot<A> {
    pub(crate) fn new(name: String, find: Find<A>) -> Self {
        Self { name, find, id: None, open: None }
    }

    pub(crate) fn window<'app>(&self, app: &'app A) -> Option<&'app Window> {
        (self.find)(app)
    }

    pub(crate) fn with_id(&mut self, id: WindowId) -> Option<&mut Open> {
        self.open.as_mut().filter(|_| self.id == Some(id))
    }

    /// Reports to the runner whether the window has opened or closed, and the state of an open
    /// window.
    pub(crate) fn report(&mut self, app: &A, desktop: &Desktop, runner: &mut Runner) {
        let window = self.window(app);
        if self.id != window.map(Window::id) {
            self.id = window.map(Window::id);
            if let Some(closed) = self.open.take() {
                runner.report(UiEvent::Disconnected(closed.scene.id()));
            }
            self.open = window.and_then(|window| self.attach(window, desktop, runner));
        }
        if let Some((open, window)) = self.open.as_mut().zip(window) {
            open.state.report(window, desktop, runner);
        }
    }

    fn attach(&self, window: &Window, desktop: &Desktop, runner: &mut Runner) -> Option<Open> {
        let scene = runner.app().scenes().window(&self.name);
        let scene = scene.inspect_err(|error| tracing::error!(self.name, "{error}")).ok()?;
        scene.saved_placement().inspect(|placement| native::place(window, placement));
        runner.attach(&scene);
        Some(Open { state: WindowState::new(scene.id(), window, desktop), scene })
    }
}
