//! The simulator's stand-in for the apps that start at login.

use super::{Simulator, device::Process};
use crate::{LoginError, QuitReason, port::LoginCall};

impl Simulator {
    /// Logs the user out and in again.
    ///
    /// A running app is asked to quit. The app then starts if it has enabled its start at login.
    pub fn log_in(&mut self) {
        if self.is_running() {
            self.quit(QuitReason::SessionEnd);
            self.wait_for_exit();
        }
        let Some(how) = self.device().at_login else { return };
        self.device().is_logging_in = true;
        self.launch_with_args(how.flags().iter().copied(), "/");
    }
}

impl Process {
    pub(super) fn serve_login(&self, call: LoginCall) {
        match call {
            _ if self.is_mobile => call.refuse(LoginError::Unsupported),
            LoginCall::Set(how, answer) => {
                self.device().at_login = how;
                answer.give(Ok(()));
            }
            LoginCall::IsEnabled(answer) => {
                let is_enabled = self.device().at_login.is_some();
                answer.give(Ok(is_enabled));
            }
        }
    }
}
