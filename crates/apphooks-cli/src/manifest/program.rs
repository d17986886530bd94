use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, bail};
use apphooks_core::packaging::{EXPORT_VARIABLE, Export};

const RUN_LIMIT: Duration = Duration::from_secs(20);

/// Runs the program with `EXPORT_VARIABLE` set, so that it writes its declaration and exits.
pub(super) fn declaration(program: &Path) -> anyhow::Result<Export> {
    let (folder, name) = (tempfile::tempdir()?, program.display());
    let file = folder.path().join("declaration.json");
    // Treat a bare name as a file in this folder, and not as a command on `PATH`.
    let mut command = Command::new(Path::new(".").join(program));
    command.env(EXPORT_VARIABLE, &file).stdin(Stdio::null()).stdout(Stdio::null());
    let mut child = command
        .spawn()
        .with_context(|| format!("cannot run {name}; pass the app's program, as built"))?;
    let started = Instant::now();
    while child.try_wait()?.is_none() {
        if started.elapsed() > RUN_LIMIT {
            child.kill()?;
            bail!("{name} did not reach `launch` in 20 s; is it an apphooks app?");
        }
        thread::sleep(Duration::from_millis(10));
    }
    let Ok(json) = fs::read(&file) else {
        bail!("{name} ended before its `launch` had worked; is it an apphooks app?")
    };
    serde_json::from_slice(&json)
        .context("cannot read the app's declaration; use the command of its release of apphooks")
}
