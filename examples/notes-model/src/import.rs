//! Imports each text file in the folder `import` as a note, while the launch screen is shown.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use apphooks::{BoxError, Setup};

use crate::Notebook;

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let (app, notebook) = (setup.app().clone(), setup.service::<Notebook>()?);
    let folder = match app.data_folder() {
        // A browser has no folders.
        Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(()),
        folder => folder?.join("import"),
    };
    if !folder.is_dir() {
        return Ok(());
    }
    setup.on_start(async move {
        for (path, text) in app.spawn_blocking(move || read_all(&folder)).await?? {
            notebook.add(&path.file_stem().unwrap_or_default().to_string_lossy(), &text);
            // Save the note before marking its file as imported, so that a crash cannot lose it.
            app.save()?;
            fs::rename(&path, path.with_extension("imported"))?;
        }
        Ok(())
    });
    Ok(())
}

fn read_all(folder: &Path) -> Result<Vec<(PathBuf, String)>, BoxError> {
    let mut paths: Vec<_> =
        fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("txt")));
    paths.sort();
    let read = |path: PathBuf| match fs::read_to_string(&path) {
        Ok(text) => Ok((path, text.trim_start_matches('\u{feff}').replace("\r\n", "\n"))),
        Err(error) => Err(format!(
            "cannot import {}: {error}; save it as UTF-8, or remove it",
            path.display()
        )
        .into()),
    };
    paths.into_iter().map(read).collect()
}
