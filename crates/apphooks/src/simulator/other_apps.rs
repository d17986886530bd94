//! The simulator's stand-in for the other apps on the device.

use std::{collections::HashSet, path::PathBuf};

use super::{Simulator, device::Process};
use crate::{
    OpenerError, Target,
    port::{OpenerCall, scheme_of},
};

#[derive(Default)]
pub(super) struct OtherApps {
    opened: Vec<Target>,
    revealed: Vec<PathBuf>,
    unhandled_schemes: HashSet<String>,
}

impl Simulator {
    /// Returns the links and files that the app has opened in other apps, oldest first.
    pub fn opened(&self) -> Vec<Target> {
        self.device().other_apps.opened.clone()
    }

    /// Returns the files that the app has shown in the file manager, oldest first.
    pub fn revealed(&self) -> Vec<PathBuf> {
        self.device().other_apps.revealed.clone()
    }

    /// Removes the other app that opens links with this scheme. At first, every scheme has an app.
    ///
    /// Opening such a link then fails with [`OpenerError::NoApp`].
    pub fn remove_app_for(&mut self, scheme: &str) {
        self.device().other_apps.unhandled_schemes.insert(scheme.to_ascii_lowercase());
    }
}

impl Process {
    pub(super) fn serve_opener(&self, call: OpenerCall) {
        let has_app =
            |link: &str| !self.device().other_apps.unhandled_schemes.contains(scheme_of(link));
        match call {
            OpenerCall::Open(Target::Link(ref link), _, answer) if !has_app(link) => {
                answer.give(Err(OpenerError::NoApp(scheme_of(link).into())));
            }
            OpenerCall::Open(target, _, answer) => {
                self.device().other_apps.opened.push(target);
                answer.give(Ok(()));
            }
            OpenerCall::Reveal(path, _, answer) => {
                self.device().other_apps.revealed.push(path);
                answer.give(Ok(()));
            }
            OpenerCall::CanOpen(link, answer) => {
                let has_app = has_app(&link);
                answer.give(Ok(has_app));
            }
        }
    }
}
