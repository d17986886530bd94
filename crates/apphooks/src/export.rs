//! Tells `apphooks manifest` what the app declares.

use std::{fs::File, io, path::Path};

use apphooks_core::packaging::Export;

use crate::{
    AppBuilder, LaunchError,
    host::{HostOptions, Shell},
};

struct Nowhere;

impl Shell for Nowhere {}

/// Modules add routes, so they are configured. None starts, and the user's files are out of reach.
pub(crate) fn write(builder: AppBuilder, path: &Path) -> Result<(), LaunchError> {
    let folder = tempfile::tempdir().map_err(LaunchError::system("make a temporary folder"))?;
    let (runner, _) = builder.launch_hosted(HostOptions::new(folder.path()), Nowhere)?;
    let public = runner.app().router().routes().into_iter().filter(|route| route.is_public);
    let export = Export::new(runner.app().manifest(), public.map(|route| route.pattern).collect());
    runner.kill();
    File::create_new(path)
        .and_then(|file| serde_json::to_writer(file, &export).map_err(io::Error::from))
        .map_err(LaunchError::system(format!("write {}", path.display())))
}
