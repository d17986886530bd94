//! Remembers whether the app has run in this browser before, and whether it crashed in this tab.

use std::path::PathBuf;

use crate::{
    PreviousRun,
    port::{Ending, Folder, Folders, fs},
};

pub(crate) struct RunRecord(PathBuf);

impl RunRecord {
    /// Records this run, and returns how the previous run ended. A failure is only logged.
    pub(crate) fn begin(folders: &Folders) -> (Option<Self>, PreviousRun) {
        let (launched, running) =
            (folders.get(Folder::State).join("launched"), folders.run_marker());
        let previous = match [&running, &launched].map(|path| fs::metadata(path).is_ok()) {
            [true, _] => PreviousRun::Unclean,
            [false, true] => PreviousRun::Clean,
            [false, false] => PreviousRun::None,
        };
        let written = fs::write(&launched, b"").and_then(|()| fs::write(&running, b""));
        let written =
            written.inspect_err(|error| tracing::warn!("cannot record this run: {error}"));
        (written.ok().map(|()| Self(running)), previous)
    }

    pub(crate) fn end(self, ending: Ending) {
        if ending != Ending::Unclean
            && let Err(error) = fs::remove_file(&self.0)
        {
            tracing::warn!("cannot record how this run ended: {error}");
        }
    }
}
