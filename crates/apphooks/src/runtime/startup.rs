//! Takes the launch from the start of the modules to its end, or to a launch screen with an error.

use apphooks_core::lifecycle::Input;

use super::driver::{Driver, Stage};
use crate::{ModuleError, QuitReason, Scene, adapter::LaunchScreen, emit::emit_change};

impl Driver {
    /// Call it before the first window. An app whose modules have no start never needs one.
    pub(super) fn begin_launch_screen(&self) {
        if self.modules.have_starts() {
            self.set_launch_screen(Some(LaunchScreen::Starting(self.modules.progress())));
        }
    }

    pub(super) fn advance_modules(&mut self) {
        // No module starts before `will_finish_launching`.
        if !self.lifecycle.is_determined() || self.failure.is_some() {
            return;
        }
        if let Err(error) = self.modules.advance() {
            self.fail(error);
        } else if self.stage == Stage::StartingModules && self.modules.have_launched() {
            self.finish_launching();
        } else if self.app.shows_launch_screen() {
            self.set_launch_screen(Some(LaunchScreen::Starting(self.modules.progress())));
        }
    }

    /// A failed app stays only for as long as a window can show its error.
    pub(super) fn quit_if_failure_is_unseen(&mut self) {
        let has_window = || self.scenes.awaits_window() || self.app.scenes().front().is_some();
        if self.failure.is_some() && !self.lifecycle.is_terminating() && !has_window() {
            self.handle(Input::Quit(QuitReason::Failure));
        }
    }

    fn fail(&mut self, error: ModuleError) {
        let message = self.failure.insert(error).to_string();
        if !self.app.shows_launch_screen() {
            return self.handle(Input::Quit(QuitReason::Failure));
        }
        tracing::error!("{message}");
        self.modules.halt();
        // The saved scenes are not to blame, however this run ends.
        self.scenes.end_restoring();
        self.set_launch_screen(Some(LaunchScreen::Failed(message)));
    }

    fn finish_launching(&mut self) {
        let now = self.app.main().now();
        (self.stage, self.times.launched) = (Stage::Running, Some(now));
        self.idle.reset(now);
        if self.app.shows_launch_screen() {
            self.set_launch_screen(None);
            self.app.scenes().recheck_guards();
            self.app.scenes().list().iter().for_each(Scene::update_screens);
        }
        self.handle(Input::Launched);
    }

    fn set_launch_screen(&self, screen: Option<LaunchScreen>) {
        emit_change(&self.app.hooks().launch_screen, screen);
    }
}
