//! Tells `apphooks manifest` what the app declares.

use std::{fs::File, io, path::Path, sync::Arc};

use apphooks_core::packaging::Export;

use super::{Declaration, Runner};
use crate::{
    LaunchError,
    port::{Folders, LaunchCause, Platform, PlatformCall, Port, Profile, RealClock, Start},
};

/// Drops each call, so that nothing reaches the system.
struct Nowhere;

impl Platform for Nowhere {
    fn call(&self, _: PlatformCall) {}
}

/// Writes the declaration to `path`. The modules are configured, because they add routes. No module
/// starts, and a temporary folder stands in for the user's files.
pub(super) fn write(declaration: Declaration, path: &Path) -> Result<(), LaunchError> {
    let folder = tempfile::tempdir().map_err(LaunchError::system("make a temporary folder"))?;
    let profile = Profile::desktop(Folders::inside(folder.path()));
    let port = Port::new(Nowhere, profile, &Arc::default(), RealClock::start());
    let runner =
        Runner::new(declaration, Start { port, cause: LaunchCause::Later, is_login: false })?;
    let public = runner.app().router().routes().into_iter().filter(|route| route.is_public);
    let mut export =
        Export::new(runner.app().manifest(), public.map(|route| route.pattern).collect());
    export.has_refreshes = runner.has_refreshes();
    runner.kill();
    File::create_new(path)
        .and_then(|file| serde_json::to_writer(file, &export).map_err(io::Error::from))
        .map_err(LaunchError::system(format!("write {}", path.display())))
}
