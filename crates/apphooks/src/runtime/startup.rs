//! Drives the launch while the modules start, until it finishes or the launch screen shows an
//! error.

use apphooks_core::lifecycle::Input;

use super::driver::{Driver, Stage};
use crate::{ModuleError, QuitReason, Scene, adapter::LaunchScreen, emit::emit_change};

impl Driver {
    /// Shows the launch screen, if any module has a start. Call this before the first window opens.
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

    /// Quits after a failed start, unless a window can show the error.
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
        // The saved scenes did not cause this failure, so the run must not count as a crash in
        // restoring.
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
