//! The launch agent by which macOS starts the app at login.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use objc2_foundation::NSHomeDirectory;

use crate::{
    AtLogin, LoginError, Manifest,
    platform::{apple::values, package::Package},
    port::{Disk, LoginCall, RealDisk},
};

pub(super) fn serve(call: LoginCall) {
    let Some(manifest) = super::manifest() else { return call.refuse(LoginError::Unsupported) };
    let folder = PathBuf::from(NSHomeDirectory().to_string()).join("Library/LaunchAgents");
    let path = folder.join(format!("{}.plist", manifest.id()));
    let explain = |error| LoginError::System(format!("{}: {error}", path.display()));
    match call {
        LoginCall::Set(Some(how), answer) => {
            let written = fs::create_dir_all(&folder).and_then(|()| write(&path, &manifest, how));
            answer.give(written.map_err(explain));
        }
        LoginCall::Set(None, answer) => {
            answer.give(RealDisk::Cached.remove(&path).map_err(explain))
        }
        LoginCall::IsEnabled(answer) => answer.give(path.try_exists().map_err(explain)),
    }
}

fn write(path: &Path, manifest: &Manifest, how: AtLogin) -> io::Result<()> {
    let program = Package::get().program(manifest)?;
    let program =
        program.to_str().ok_or_else(|| io::Error::other("the app's path is not UTF-8"))?;
    fs::write(path, values::launch_agent(manifest.id(), program, how.flags()))
}
