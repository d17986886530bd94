//! Gives each of Tauri's windows a scene, and performs the app's requests on the windows.

#[cfg_attr(target_os = "linux", path = "gtk.rs")]
#[cfg_attr(not(target_os = "linux"), path = "tao.rs")]
mod native;
mod state_file;
mod tracked;
#[cfg(target_os = "linux")]
mod webkit;

use std::{
    collections::HashMap,
    mem,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use apphooks::{
    ActivationToken, App, Runner, Scene, SceneId,
    adapter::{Request, UiEvent},
};
pub(crate) use native::watch_monitors;
#[cfg(not(target_os = "linux"))]
pub(crate) use native::watch_webview;
use state_file::StateFile;
use tauri::{
    AppHandle, LogicalSize, Manager, Runtime, WebviewWindowBuilder, Window, WindowEvent,
    async_runtime, utils::config::WindowConfig,
};
pub(crate) use tracked::Tracked;
use tracked::WAS_HIDDEN;
#[cfg(target_os = "linux")]
pub(crate) use webkit::watch_webview;

use crate::{
    Error, event_loop, lock,
    window_state::{Settings, StateFlags},
};

/// The label of the main window, which is Tauri's default.
const MAIN: &str = "main";

/// The open windows. Never hold a lock while calling the runner or a window: both may call back.
pub(crate) struct Windows<R: Runtime> {
    app: App,
    open: Mutex<HashMap<String, Arc<Tracked<R>>>>,
    /// The scenes whose windows have closed since the last report.
    closed: Mutex<Vec<SceneId>>,
    state_file: OnceLock<StateFile>,
    /// Set while the main window is being built. Two concurrent requests would make Tauri build two
    /// windows with the same label.
    is_opening_main: AtomicBool,
}

/// Whether a window is visible and focused, as the toolkit reports it.
#[derive(Clone, Copy, Default)]
struct Presence {
    is_hidden: bool,
    is_minimized: bool,
    has_focus: bool,
}

pub(crate) fn report_monitors<R: Runtime>(handle: &AppHandle<R>, runner: &mut Runner) {
    let monitors = native::monitors(handle);
    if runner.app().hooks().monitors().current().as_ref() != Some(&monitors) {
        runner.report(UiEvent::Monitors(monitors));
    }
}

impl<R: Runtime> Windows<R> {
    pub(crate) fn new(app: &App) -> Self {
        let (open, closed, state_file, is_opening_main) = Default::default();
        Self { app: app.clone(), open, closed, state_file, is_opening_main }
    }

    pub(crate) fn get(&self, label: &str) -> Result<Arc<Tracked<R>>, Error> {
        let found = lock(&self.open).get(label).cloned();
        found.ok_or_else(|| Error::invalid(format!("no open window has the label `{label:.64}`")))
    }

    /// Gives a new window a scene, and restores its saved state. The next turn attaches the scene.
    pub(crate) fn add(&self, window: &Window<R>) {
        let settings = Settings::of(window);
        let name = settings.name_of(window.label());
        let scene = match self.free_scene(name) {
            Ok(scene) => scene,
            Err(error) => return tracing::error!(name, "a window has no scene: {error}"),
        };
        let mut was_hidden = scene.storage().get_or(WAS_HIDDEN, false);
        if scene.saved_placement().is_none() {
            let file = self.state_file.get_or_init(|| StateFile::load(window, &settings.filename));
            was_hidden |= file.was_hidden(name);
            if let Some(geometry) = file.geometry(name, &self.app.scenes().monitors()) {
                scene.set_first_geometry(geometry);
            }
        }
        let mut flags = settings.flags;
        if was_hidden && !is_main(&scene) {
            flags.remove(StateFlags::VISIBLE);
        }
        let tracked = Tracked::new(window, scene, settings.is_tracked(name));
        lock(&self.open).insert(window.label().into(), Arc::clone(&tracked));
        if settings.is_restored(name) {
            tracked.restore(flags);
        }
    }

    /// Returns an unused scene for `name`. Windows can share a name, but not a scene.
    fn free_scene(&self, name: &str) -> Result<Scene, Error> {
        let name = if name == MAIN { main_name(&self.app) } else { name };
        let mut scene = self.app.scenes().window(name)?;
        let mut number = 1;
        while self.of_scene(scene.id()).is_some() {
            number += 1;
            scene = self.app.scenes().window(&format!("{name} {number}"))?;
        }
        Ok(scene)
    }

    fn all(&self) -> Vec<Arc<Tracked<R>>> {
        lock(&self.open).values().cloned().collect()
    }

    fn of_scene(&self, id: SceneId) -> Option<Arc<Tracked<R>>> {
        lock(&self.open).values().find(|tracked| tracked.scene.id() == id).cloned()
    }

    pub(crate) fn handle_event(&self, label: &str, event: &WindowEvent) {
        let Ok(tracked) = self.get(label) else { return };
        match event {
            WindowEvent::CloseRequested { api, .. }
                if !tracked.take_consent_to_close() && self.must_ask_to_close(&tracked) =>
            {
                api.prevent_close();
                tracked.scene.request_close();
            }
            WindowEvent::Destroyed => {
                lock(&self.open).remove(label);
                lock(&self.closed).push(tracked.scene.id());
                tracked.invalidate();
            }
            WindowEvent::Moved(_) | WindowEvent::Resized(_) => tracked.handle_move(),
            WindowEvent::Focused(_) | WindowEvent::ScaleFactorChanged { .. } => {
                tracked.invalidate()
            }
            _ => {}
        }
    }

    /// Returns whether to hold back a close request and ask the runner. The app's own handlers have
    /// already seen the request and would see it again, so it is held back only where necessary.
    fn must_ask_to_close(&self, closing: &Arc<Tracked<R>>) -> bool {
        let is_other_shown = |it: &Arc<Tracked<R>>| !Arc::ptr_eq(it, closing) && !it.is_hidden();
        !closing.is_hidden()
            && !self.all().iter().any(is_other_shown)
            && event_loop::with_runner(|runner| runner.may_keep_last_window()) == Some(true)
    }

    pub(crate) fn report(&self, runner: &mut Runner) {
        let closed = mem::take(&mut *lock(&self.closed));
        for id in closed {
            runner.report(UiEvent::Disconnected(id));
        }
        self.all().iter().for_each(|tracked| tracked.report(runner));
    }

    pub(crate) fn end_turn(&self) {
        self.all().iter().for_each(|tracked| tracked.end_turn());
    }

    pub(crate) fn carry_out(&self, handle: &AppHandle<R>, request: Request) {
        match request {
            Request::Open { scene, token, .. } if is_main(&scene) => {
                self.show_any(handle, token.as_ref());
            }
            Request::Raise { id, token, .. } if self.of_scene(id).is_none() => {
                self.show_any(handle, token.as_ref());
            }
            Request::Raise { id, token, .. } => self.change(id, |it| it.raise(token.as_ref())),
            Request::Hide(id) => self.change(id, |it| it.window.hide()),
            Request::Close(id) => self.change(id, Tracked::close),
            Request::Resize(id, size) => {
                self.change(id, |it| it.window.set_size(LogicalSize::new(size.width, size.height)));
            }
            Request::CreateToken(request) => {
                if let Some(token) = native::create_token() {
                    request.answer(token);
                }
            }
            other => tracing::debug!(?other, "left to the app"),
        }
    }

    fn change(&self, id: SceneId, change: impl FnOnce(&Tracked<R>) -> tauri::Result<()>) {
        let Some(tracked) = self.of_scene(id) else { return };
        change(&tracked).unwrap_or_else(|error| tracing::warn!("cannot change a window: {error}"));
        tracked.invalidate();
    }

    /// Shows a window for an activation when the main window is closed or has another label.
    fn show_any(&self, handle: &AppHandle<R>, token: Option<&ActivationToken>) {
        let config = handle.config().app.windows.iter().find(|it| it.create && it.label == MAIN);
        if let Some(config) = config.filter(|_| self.get(MAIN).is_err()) {
            return self.open_main(handle, config.clone(), token);
        }
        let shown = self.all().into_iter().filter_map(|it| Some((it.last_shown()?, it.scene.id())));
        if let Some((_, id)) = shown.max() {
            self.change(id, |it| it.raise(token));
        }
    }

    fn open_main(
        &self,
        handle: &AppHandle<R>,
        mut config: WindowConfig,
        token: Option<&ActivationToken>,
    ) {
        if self.is_opening_main.swap(true, Ordering::Relaxed) {
            return;
        }
        config.visible = true;
        let (handle, token) = (handle.clone(), token.cloned());
        // On Windows, a web view cannot be built inside a task of the event loop.
        async_runtime::spawn_blocking(move || {
            let builder = WebviewWindowBuilder::from_config(&handle, &config);
            let opened = builder.and_then(WebviewWindowBuilder::build).and_then(|window| {
                // A window manager may refuse to focus a new window of an app that is already
                // running.
                handle.run_on_main_thread(move || {
                    let windows = window.state::<Self>();
                    windows.is_opening_main.store(false, Ordering::Relaxed);
                    if let Ok(main) = windows.get(MAIN) {
                        windows.change(main.scene.id(), |it| it.raise(token.as_ref()));
                    }
                })
            });
            if let Err(error) = opened {
                handle.state::<Self>().is_opening_main.store(false, Ordering::Relaxed);
                tracing::warn!("cannot open the main window again: {error}");
            }
        });
    }
}

/// The name of the main window's scene.
fn main_name(app: &App) -> &str {
    app.manifest().scenes().first().map_or("main", |kind| kind.name)
}

fn is_main(scene: &Scene) -> bool {
    scene.window_name() == main_name(scene.app())
}
