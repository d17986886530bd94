//! One open window, and its scene.

use std::{
    mem,
    sync::{Arc, Mutex},
    task::Waker,
    time::Instant,
};

use apphooks::{ActivationToken, Key, Placement, Runner, Scene, adapter::UiEvent};
use tauri::{Manager, Runtime, Window};

use super::{Presence, is_main, native};
use crate::{event_loop, lock, window_state::StateFlags};

/// Marks a hidden window in its scene's storage, for [`StateFlags::VISIBLE`] in the next run.
pub(super) const WAS_HIDDEN: Key<bool> = Key::new("apphooks.hidden");

pub(crate) struct Tracked<R: Runtime> {
    pub(super) window: Window<R>,
    pub(crate) scene: Scene,
    saves_geometry: bool,
    waker: Waker,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    stage: Stage,
    /// Cached until the window changes, because each read costs round trips to the system.
    presence: Presence,
    is_read: bool,
    last_shown: Option<Instant>,
    /// Set while a requested move is pending, because the window would report its old position.
    is_moving: bool,
    may_close: bool,
    /// The placement from the last run, until it has been applied.
    unrestored: Option<Placement>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Detached,
    /// The scene was attached to the runner during the current turn.
    Attaching,
    Attached,
}

impl<R: Runtime> Tracked<R> {
    pub(super) fn new(window: &Window<R>, scene: Scene, saves_geometry: bool) -> Arc<Self> {
        let state = State { unrestored: scene.saved_placement(), ..State::default() };
        let waker = event_loop::waker(window.app_handle());
        let tracked = Arc::new(Self {
            window: window.clone(),
            scene,
            saves_geometry,
            waker,
            state: state.into(),
        });
        let watched = Arc::downgrade(&tracked);
        let watching =
            native::watch(window, move || watched.upgrade().iter().for_each(|it| it.invalidate()));
        watching.unwrap_or_else(|error| tracing::warn!("cannot follow a window: {error}"));
        tracked.invalidate();
        tracked
    }

    /// Restores the parts of the saved state that `flags` names. Call this on the main thread.
    pub(crate) fn restore(&self, flags: StateFlags) {
        let unrestored = lock(&self.state).unrestored.take();
        let placement = unrestored.or_else(|| self.scene.saved_placement());
        lock(&self.state).is_moving = placement.is_some();
        let placed = placement.map_or(Ok(()), |mut placement| {
            placement.position =
                placement.position.filter(|_| flags.contains(StateFlags::POSITION));
            placement.is_maximized &= flags.contains(StateFlags::MAXIMIZED);
            native::place(&self.window, &placement, flags.contains(StateFlags::SIZE))
        });
        let shown = if flags.contains(StateFlags::VISIBLE) { self.window.show() } else { Ok(()) };
        placed
            .and(shown)
            .unwrap_or_else(|error| tracing::warn!("cannot restore a window: {error}"));
    }

    /// Makes the next turn read the window's state again.
    pub(super) fn invalidate(&self) {
        lock(&self.state).is_read = false;
        self.waker.wake_by_ref();
    }

    pub(super) fn handle_move(&self) {
        lock(&self.state).is_moving = false;
        self.invalidate();
    }

    pub(super) fn is_hidden(&self) -> bool {
        lock(&self.state).presence.is_hidden
    }

    pub(super) fn last_shown(&self) -> Option<Instant> {
        lock(&self.state).last_shown
    }

    pub(super) fn report(&self, runner: &mut Runner) {
        if !mem::replace(&mut lock(&self.state).is_read, true) {
            self.read(runner).unwrap_or_else(|error| tracing::debug!("a window has gone: {error}"));
        }
        let Presence { is_hidden, is_minimized, has_focus } = lock(&self.state).presence;
        runner.report(UiEvent::presence(self.scene.id(), !is_hidden && !is_minimized, has_focus));
    }

    fn read(&self, runner: &mut Runner) -> tauri::Result<()> {
        let (presence, id) = (native::presence(&self.window)?, self.scene.id());
        lock(&self.state).presence = presence;
        if presence.is_hidden {
            let saved = self.scene.storage().set(WAS_HIDDEN, &true);
            saved.unwrap_or_else(|error| tracing::warn!("{error}"));
        } else {
            self.scene.storage().remove(WAS_HIDDEN);
            lock(&self.state).last_shown = Some(Instant::now());
        }
        // An activation must not bring up a helper or a pop-up that the app keeps hidden.
        if presence.is_hidden && !is_main(&self.scene) {
            if mem::take(&mut lock(&self.state).stage) != Stage::Detached {
                runner.report(UiEvent::Disconnected(id));
            }
            return Ok(());
        }
        if lock(&self.state).stage == Stage::Detached {
            lock(&self.state).stage = Stage::Attaching;
            runner.attach(&self.scene);
        }
        if presence.is_hidden {
            runner.report(UiEvent::Hidden(id));
        } else if self.saves_geometry && !presence.is_minimized && !lock(&self.state).is_moving {
            match native::geometry(&self.window)? {
                Some(geometry) => runner.report(UiEvent::Geometry(id, geometry)),
                None => self.invalidate(),
            }
        }
        Ok(())
    }

    pub(super) fn end_turn(&self) {
        let mut state = lock(&self.state);
        if state.stage == Stage::Attaching {
            state.stage = Stage::Attached;
        }
    }

    pub(super) fn raise(&self, token: Option<&ActivationToken>) -> tauri::Result<()> {
        let is_hidden = native::presence(&self.window)?.is_hidden;
        // An app that creates a window hidden shows it when it is ready.
        if is_hidden && lock(&self.state).stage == Stage::Attaching {
            return Ok(());
        }
        // A window manager forgets the position of a hidden window.
        if let Some(saved) =
            self.scene.saved_placement().filter(|_| is_hidden && self.saves_geometry)
        {
            native::place(&self.window, &saved, true)?;
        }
        native::raise(&self.window, token)
    }

    /// Closes the window as its close button would, without asking the runner again.
    pub(super) fn close(&self) -> tauri::Result<()> {
        lock(&self.state).may_close = true;
        self.window.close()
    }

    pub(super) fn take_consent_to_close(&self) -> bool {
        mem::take(&mut lock(&self.state).may_close)
    }
}
