use apphooks::{Geometry, Point, Runner, SceneId, Size, adapter::UiEvent};
use winit::{event::WindowEvent, window::Window};

use super::Desktop;

/// Follows one window, and reports its scene's phase and geometry.
#[derive(Debug)]
pub struct WindowState {
    scene: SceneId,
    has_focus: bool,
    is_occluded: bool,
    is_away: bool,
    /// The watcher's count when the window was last read. It saves reads, which are round trips.
    read_at: Option<u64>,
}

impl WindowState {
    /// Begins to follow the window of a scene.
    pub fn new(scene: SceneId, window: &Window, desktop: &Desktop) -> Self {
        desktop.watcher.watch(window);
        let (has_focus, read_at) = (window.has_focus(), Some(desktop.watcher.changes()));
        Self { scene, has_focus, is_occluded: false, is_away: false, read_at }
    }

    /// Whether the user can see the window, as of the last report.
    pub fn is_visible(&self) -> bool {
        !self.is_away && !self.is_occluded
    }

    /// Updates the state from an event of the window.
    pub fn handle(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::Focused(has_focus) => self.has_focus = *has_focus,
            WindowEvent::Occluded(is_occluded) => self.is_occluded = *is_occluded,
            WindowEvent::Moved(_)
            | WindowEvent::Resized(_)
            | WindowEvent::ScaleFactorChanged { .. } => {}
            _ => return,
        }
        self.invalidate();
    }

    /// Makes the next report read the window again, for a change that sends no event.
    pub fn invalidate(&mut self) {
        self.read_at = None;
    }

    /// Reports the window's phase and geometry to the runner. Call it before each poll.
    pub fn report(&mut self, window: &Window, desktop: &Desktop, runner: &mut Runner) {
        let changes = desktop.watcher.changes();
        if self.read_at.replace(changes) != Some(changes) {
            let is_hidden = window.is_visible() == Some(false);
            self.is_away = is_hidden || window.is_minimized() == Some(true);
            if is_hidden {
                runner.report(UiEvent::Hidden(self.scene));
            } else if !self.is_away {
                runner.report(UiEvent::Geometry(self.scene, geometry(window)));
            }
        }
        runner.report(UiEvent::presence(self.scene, self.is_visible(), self.has_focus));
    }
}

fn geometry(window: &Window) -> Geometry {
    let size = window.inner_size().to_logical(window.scale_factor());
    let mut geometry = Geometry::new(Size::new(size.width, size.height), window.scale_factor());
    geometry.position = window.outer_position().ok().map(|at| Point::new(at.x, at.y));
    geometry.monitor = window.current_monitor().and_then(|monitor| monitor.name());
    geometry.is_maximized = window.is_maximized() || window.fullscreen().is_some();
    geometry
}
