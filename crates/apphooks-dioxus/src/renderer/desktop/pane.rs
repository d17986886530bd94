//! One scene's native window, from its opening to its end.

use std::{cell::Cell, mem, rc::Rc, task::Waker};

use apphooks::{ActivationToken, Placement, Scene, SceneId, Size, adapter::UiEvent};
use dioxus::{core::Runtime, prelude::*};
use dioxus_desktop::{
    Config, DesktopContext, LogicalSize, WindowBuilder, WindowCloseBehaviour, tao::window::WindowId,
};

use super::{
    Error, Views,
    menus::Menus,
    native,
    page::{self, Drawn},
};
use crate::window::Window;

/// On iOS, the system sets a window's frame and reports its phase to the app.
const SYSTEM_OWNS_WINDOWS: bool = cfg!(target_os = "ios");

pub(super) struct Pane {
    window: Rc<Window>,
    runtime: Rc<Runtime>,
    desktop: Option<DesktopContext>,
    menus: Option<Menus>,
    drawn: Rc<Cell<Drawn>>,
    stage: Stage,
    title: String,
    has_focus: bool,
    has_moved: bool,
}

enum Stage {
    Hidden(Placement, Option<ActivationToken>),
    Shown,
    /// Dioxus has hidden the window at a click on its close button. The app may still refuse to
    /// close.
    Dismissed,
    Closing,
}

fn logical(size: Size) -> LogicalSize<f64> {
    LogicalSize::new(size.width, size.height)
}

impl Pane {
    /// Returns a pane, with the `VirtualDom` and the `Config` that Dioxus needs to open its window.
    pub(super) fn new(
        scene: Scene,
        token: Option<ActivationToken>,
        views: &Views,
        waker: &Waker,
    ) -> Result<(Self, VirtualDom, Config), Error> {
        let (placement, kind) = (scene.placement(), scene.kind());
        // Dioxus updates a web view that was created hidden without waiting for frames, so the
        // components' hooks keep running while the window is minimised.
        let mut builder = WindowBuilder::new()
            .with_visible(false)
            .with_focused(placement.full_screen.is_none())
            .with_title(scene.title())
            .with_resizable(kind.is_resizable)
            .with_decorations(kind.has_decorations)
            .with_transparent(kind.is_transparent)
            .with_always_on_top(kind.is_always_on_top);
        if !SYSTEM_OWNS_WINDOWS {
            builder = builder.with_inner_size(logical(placement.size));
            builder = builder.with_min_inner_size(logical(kind.min_size));
            builder.window.position = apphooks_window::position(&placement);
        }

        let config = views.config.as_ref().map_or_else(Config::new, |config| config(&scene));
        let menus = Menus::of(&scene)
            .inspect_err(|error| tracing::error!("cannot make the menus: {error}"))
            .ok()
            .flatten();
        let config = match &menus {
            Some(menus) => menus.put_in(config),
            None if views.config.is_some() => config,
            None => config.with_menu(None),
        };
        let config =
            config.with_window(builder).with_close_behaviour(WindowCloseBehaviour::WindowHides);

        let window = Window::new(scene);
        let (dom, drawn) = page::build(views, &window, waker)?;
        let pane = Self {
            title: window.scene.title(),
            window,
            runtime: dom.runtime(),
            desktop: None,
            menus,
            drawn,
            stage: Stage::Hidden(placement, token),
            has_focus: false,
            has_moved: false,
        };
        Ok((pane, dom, config))
    }

    /// Picks up the native window once Dioxus has opened it. Returns whether the window is open.
    pub(super) fn connect(&mut self) -> bool {
        if self.desktop.is_none() {
            self.desktop = self.runtime.consume_context(ScopeId::ROOT);
            self.desktop
                .iter()
                .for_each(|desktop| native::adopt(&desktop.window, &self.window.scene));
        }
        self.desktop.is_some()
    }

    pub(super) fn desktop(&self) -> Option<&DesktopContext> {
        self.desktop.as_ref()
    }

    pub(super) fn has_id(&self, id: WindowId) -> bool {
        self.desktop().is_some_and(|desktop| desktop.id() == id)
    }

    pub(super) fn shows(&self, id: SceneId) -> bool {
        self.window.scene.id() == id && !matches!(self.stage, Stage::Closing)
    }

    pub(super) fn handle_close_request(&mut self) {
        if matches!(self.stage, Stage::Shown) {
            self.stage = Stage::Dismissed;
            self.window.scene.request_close();
        }
    }

    pub(super) fn handle_focus(&mut self, has_focus: bool) {
        self.has_focus = has_focus;
    }

    /// Returns the scene's id and whether the window has the focus, or `None` if it is closing.
    #[cfg(target_os = "macos")]
    pub(super) fn focus(&self) -> Option<(SceneId, bool)> {
        let id = self.window.scene.id();
        self.shows(id).then_some((id, self.has_focus))
    }

    #[cfg(target_os = "macos")]
    pub(super) fn menus(&self) -> Option<&Menus> {
        self.menus.as_ref()
    }

    pub(super) fn handle_move(&mut self) {
        self.has_moved = true;
    }

    /// Returns the events that report the window's phase, and its geometry if that has changed.
    pub(super) fn changes(&mut self) -> impl Iterator<Item = UiEvent> + use<> {
        let id = self.window.scene.id();
        let shown = self.desktop.as_ref().filter(|_| matches!(self.stage, Stage::Shown));
        let is_visible = shown.is_some_and(|it| SYSTEM_OWNS_WINDOWS || !it.is_minimized());
        let moved = shown.filter(|_| is_visible && mem::take(&mut self.has_moved));
        let geometry =
            moved.map(|desktop| UiEvent::Geometry(id, native::geometry(&desktop.window)));
        let presence = UiEvent::presence(id, is_visible, self.has_focus);
        geometry.into_iter().chain((shown.is_some() && !SYSTEM_OWNS_WINDOWS).then_some(presence))
    }

    /// Brings the title, the menus and the toolbar up to date.
    pub(super) fn update(&mut self) {
        let (Some(desktop), scene) = (&self.desktop, &self.window.scene) else { return };
        if matches!(self.stage, Stage::Dismissed) {
            self.stage = Stage::Shown;
            desktop.set_visible(true);
        }
        let title = scene.title();
        if title != self.title {
            desktop.set_title(&title);
            self.title = title;
        }
        self.menus.iter_mut().for_each(|menus| menus.update(scene));
        self.runtime.in_scope(ScopeId::ROOT, || self.window.check_watches());
    }

    /// Shows the window once its content is drawn. Returns false while the window still waits.
    pub(super) fn reveal(&mut self) -> bool {
        let (Stage::Hidden(placement, token), Some(desktop)) = (&self.stage, &self.desktop) else {
            return true;
        };
        if self.is_drawn() {
            native::show(&desktop.window, placement, token.as_ref());
            desktop
                .webview
                .focus()
                .unwrap_or_else(|error| tracing::warn!("cannot focus a web view: {error}"));
            (self.stage, self.has_moved) = (Stage::Shown, true);
        }
        self.is_drawn()
    }

    fn is_drawn(&self) -> bool {
        self.drawn.get() != Drawn::Nothing
    }

    pub(super) fn has_launch_screen(&self) -> bool {
        self.drawn.get() == Drawn::LaunchScreen
    }

    pub(super) fn raise(&mut self, token: Option<ActivationToken>) {
        match (&mut self.stage, &self.desktop) {
            (Stage::Hidden(_, first), _) => *first = token.or(first.take()),
            (_, Some(desktop)) => native::raise(&desktop.window, token.as_ref()),
            _ => {}
        }
    }

    pub(super) fn resize(&self, size: Size) {
        let resizable = self.desktop.iter().filter(|_| !SYSTEM_OWNS_WINDOWS);
        resizable.for_each(|desktop| desktop.set_inner_size(logical(size)));
    }

    #[cfg(target_os = "ios")]
    pub(super) fn lock_orientation(&self, orientation: Option<apphooks::Orientation>) {
        self.desktop.iter().for_each(|it| native::lock_orientation(&it.window, orientation));
    }

    pub(super) fn dispatch(&self) {
        self.runtime.in_scope(ScopeId::ROOT, || self.window.dispatch());
    }

    pub(super) fn close(&mut self) {
        self.dispatch();
        self.stage = Stage::Closing;
        self.desktop.iter().for_each(|desktop| desktop.set_visible(false));
    }

    /// Destroys a closing window, and returns whether it did. This waits for the web view to load,
    /// because Dioxus panics if a web view loads after its window was closed.
    pub(super) fn finish_closing(&mut self) -> bool {
        let is_done = matches!(self.stage, Stage::Closing) && self.is_drawn();
        if let Some(desktop) = self.desktop().filter(|_| is_done) {
            desktop.set_close_behavior(WindowCloseBehaviour::WindowCloses);
            desktop.close();
        }
        is_done
    }
}
