//! The attached windows. iced answers each question about one with a message.

mod tasks;

use std::{collections::HashMap, mem, task::Waker};

use apphooks::{
    ActivationToken, App, Geometry, Monitor, Runner, Scene, SceneId,
    adapter::{Request, UiEvent},
};
use apphooks_window::Watcher;
use iced_winit::{
    core::{
        self,
        window::{self, Id},
    },
    runtime::{self, Task},
};

pub(crate) use tasks::monitors;

use crate::shared::Shared;

/// The window settings of the app that this crate applies in iced's place.
#[expect(clippy::struct_excessive_bools, reason = "each is decided by itself")]
pub(crate) struct Options {
    pub(crate) name: String,
    /// Whether iced was given the saved placement. The result is correct only at a scale of 1.
    is_preset: bool,
    /// Whether this crate keeps the window hidden until it has been placed.
    is_held_back: bool,
    is_resizable: bool,
    /// If false, the app handles the close button by itself.
    closes_on_request: bool,
}

impl Options {
    pub(crate) fn take_from(settings: &mut window::Settings, name: String, app: &App) -> Self {
        // This ties the window to the app's desktop entry.
        #[cfg(target_os = "linux")]
        if settings.platform_specific.application_id.is_empty() {
            settings.platform_specific.application_id = app.manifest().id().to_string();
        }
        let saved = app.scenes().window(&name).ok().and_then(|scene| scene.saved_placement());
        settings.maximized &= saved.is_none();
        // Only on Linux are the monitors known this early. A maximised window is placed later,
        // because X11 maximises a hidden window best.
        let preset = saved.as_ref().filter(|it| cfg!(target_os = "linux") && !it.is_maximized);
        preset.inspect(|placement| tasks::preset(settings, placement));
        let is_held_back = saved.is_some()
            && preset.is_none()
            && !settings.fullscreen
            && mem::take(&mut settings.visible);
        Self {
            name,
            is_preset: preset.is_some(),
            is_held_back,
            is_resizable: settings.resizable,
            closes_on_request: mem::take(&mut settings.exit_on_close_request),
        }
    }
}

pub(crate) enum Event {
    Opened,
    Found(Watcher, Vec<Monitor>, f64),
    Monitors(Vec<Monitor>),
    Focus(bool),
    Changed,
    Read(Reading),
    CloseRequested,
    Closed,
}

pub(crate) enum Reading {
    Hidden,
    Minimized,
    /// The window is visible. The size does not include the app's zoom yet.
    At(Geometry),
}

impl Event {
    pub(crate) fn of(event: &core::Event) -> Option<Self> {
        let core::Event::Window(event) = event else { return None };
        Some(match event {
            window::Event::Opened { .. } => Self::Opened,
            window::Event::Focused => Self::Focus(true),
            window::Event::Unfocused => Self::Focus(false),
            window::Event::Moved(_) | window::Event::Resized(_) | window::Event::Rescaled(_) => {
                Self::Changed
            }
            window::Event::CloseRequested => Self::CloseRequested,
            window::Event::Closed => Self::Closed,
            _ => return None,
        })
    }
}

struct Open {
    scene: Scene,
    options: Options,
    zoom: f64,
    has_focus: bool,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Placing,
    BeforeFirstFrame,
    Shown,
}

pub(crate) struct Windows {
    open: HashMap<Id, Open>,
    /// The requests to raise a window that iced has not opened yet, or that is still being placed.
    waiting_raises: HashMap<SceneId, Option<ActivationToken>>,
    waker: Waker,
    watcher: Option<Watcher>,
    changes: u64,
}

impl Windows {
    pub(crate) fn new(waker: Waker) -> Self {
        Self {
            open: HashMap::new(),
            waiting_raises: HashMap::new(),
            waker,
            watcher: None,
            changes: 0,
        }
    }

    pub(crate) fn handle(
        &mut self,
        id: Id,
        event: Event,
        zoom: f32,
        shared: &Shared,
        runner: &mut Runner,
    ) -> Task<(Id, Event)> {
        if let Event::Opened = event {
            return shared.take_options(id).map_or_else(Task::none, |it| self.add(id, it, runner));
        }
        let Some(open) = self.open.get_mut(&id) else { return Task::none() };
        let scene = open.scene.clone();
        open.zoom = zoom.into();
        match event {
            Event::Found(watcher, monitors, scale) => {
                self.watcher = Some(watcher);
                runner.report(UiEvent::Monitors(monitors));
                open.stage = Stage::BeforeFirstFrame;
                // On macOS, the position of a new window leaves out its title bar.
                let is_in_place = open.options.is_preset
                    && !cfg!(target_os = "macos")
                    && (scale * open.zoom - 1.0).abs() < 0.001;
                let placing = scene
                    .saved_placement()
                    .filter(|_| !is_in_place)
                    .map(|it| tasks::place(id, it, open, scale));
                let raise = self.waiting_raises.remove(&scene.id());
                let then = raise.map_or_else(|| tasks::read(id), |it| tasks::raise(id, it, open));
                return placing.unwrap_or_else(Task::none).chain(then);
            }
            Event::Monitors(monitors) if monitors != runner.app().scenes().monitors() => {
                runner.report(UiEvent::Monitors(monitors));
            }
            Event::Focus(has_focus) => {
                open.has_focus = has_focus;
                return tasks::read(id);
            }
            Event::Changed => return tasks::read(id),
            Event::Read(reading) if open.stage != Stage::Placing => {
                if mem::replace(&mut open.stage, Stage::Shown) == Stage::BeforeFirstFrame {
                    runner.first_frame_done();
                }
                let is_visible = matches!(reading, Reading::At(_));
                runner.report(UiEvent::presence(scene.id(), is_visible, open.has_focus));
                match reading {
                    Reading::Hidden => runner.report(UiEvent::Hidden(scene.id())),
                    Reading::Minimized => {}
                    Reading::At(mut geometry) => {
                        geometry.size.width *= open.zoom;
                        geometry.size.height *= open.zoom;
                        runner.report(UiEvent::Geometry(scene.id(), geometry));
                    }
                }
            }
            Event::CloseRequested if open.options.closes_on_request => scene.request_close(),
            Event::Closed => {
                self.open.remove(&id);
                runner.report(UiEvent::Disconnected(scene.id()));
            }
            _ => {}
        }
        Task::none()
    }

    fn add(&mut self, id: Id, options: Options, runner: &mut Runner) -> Task<(Id, Event)> {
        self.waker.wake_by_ref();
        let scene = runner.app().scenes().window(&options.name);
        let Ok(scene) = scene.inspect_err(|error| tracing::error!(options.name, "{error}")) else {
            return Task::none();
        };
        runner.attach(&scene);
        self.open.insert(
            id,
            Open { scene, options, zoom: 1.0, has_focus: false, stage: Stage::Placing },
        );
        tasks::find(id, self.watcher.clone(), self.waker.clone())
    }

    /// Reads the monitors and all windows again after a change that iced does not report.
    pub(crate) fn read_if_changed(&mut self) -> Task<(Id, Event)> {
        let changes = self.watcher.as_ref().map_or(0, Watcher::changes);
        if mem::replace(&mut self.changes, changes) == changes {
            return Task::none();
        }
        let monitors = self.open.keys().take(1).copied().map(tasks::read_monitors);
        Task::batch(monitors.chain(self.open.keys().copied().map(tasks::read)))
    }

    pub(crate) fn has(&self, scene: SceneId) -> bool {
        self.open.values().any(|open| open.scene.id() == scene)
    }

    pub(crate) fn carry_out(&mut self, request: Request) -> Task<(Id, Event)> {
        let find = |scene: SceneId| self.open.iter().find(|(_, open)| open.scene.id() == scene);
        let task = match request {
            Request::Raise { id, token, .. } => match find(id) {
                Some((id, open)) if open.stage != Stage::Placing => {
                    Some(tasks::raise(*id, token, open))
                }
                // Raise it later. A window is on the screen before iced reports it, so the user may
                // have minimised it already.
                _ => {
                    let waiting = self.waiting_raises.entry(id).or_default();
                    *waiting = token.or(waiting.take());
                    None
                }
            },
            Request::Hide(id) => find(id).map(|(id, _)| tasks::hide(*id)),
            Request::Resize(id, size) => find(id).map(|(id, it)| tasks::resize(*id, size, it.zoom)),
            Request::Close(id) => find(id).map(|(id, _)| runtime::window::close(*id)),
            Request::CreateToken(it) => find(it.scene()).map(|(id, _)| tasks::answer(*id, it)),
            other => {
                tracing::debug!(?other, "left to the app");
                None
            }
        };
        task.unwrap_or_else(Task::none)
    }
}
