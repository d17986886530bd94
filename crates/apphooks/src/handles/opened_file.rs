//! Reads the files that the system gives the app.

use std::{
    io,
    path::{Path, PathBuf},
};

use crate::App;

impl App {
    /// Reads the whole of a [`Target::File`](crate::Target::File), off the main thread.
    ///
    /// A browser gives a page no real path, so there this method is the only way to read the file.
    ///
    /// ```
    /// use apphooks::{App, Hooks, Key, Simulator, Target};
    ///
    /// const TEXT: Key<String> = Key::new("text");
    ///
    /// let mut device = Simulator::new(|| {
    ///     App::builder("org.example.Pad").on(Hooks::open, |app, target| {
    ///         let Target::File(path) = target else { return };
    ///         let (reading, settings) = (app.read_file(&path), app.settings());
    ///         app.spawn(async move {
    ///             if let Ok(bytes) = reading.await {
    ///                 settings.set(TEXT, &String::from_utf8_lossy(&bytes).into()).unwrap();
    ///             }
    ///         });
    ///     })
    /// });
    /// let path = device.folder().join("list.txt");
    /// std::fs::write(&path, "milk")?;
    /// assert_eq!(device.open(&path).settings().get(TEXT)?.as_deref(), Some("milk"));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// The future resolves to an error if the file cannot be read. In a browser, that includes a
    /// file that was opened before the page was reloaded.
    pub fn read_file(
        &self,
        path: &Path,
    ) -> impl Future<Output = io::Result<Vec<u8>>> + Send + use<> {
        read(self, path.into())
    }
}

#[cfg(not(target_family = "wasm"))]
fn read(app: &App, path: PathBuf) -> impl Future<Output = io::Result<Vec<u8>>> + Send + use<> {
    let reading = app.spawn_blocking(move || std::fs::read(path));
    async { reading.await? }
}

#[cfg(target_family = "wasm")]
fn read(app: &App, path: PathBuf) -> impl Future<Output = io::Result<Vec<u8>>> + Send + use<> {
    use crate::port::{Answer, PageCall, PlatformCall};

    let (sender, reading) = futures_channel::oneshot::channel();
    let answer = Answer::optional(|result| drop(result.map(|result| sender.send(result))));
    app.port().call(PlatformCall::Page(PageCall::ReadFile(path, answer)));
    async { reading.await.map_err(io::Error::other)? }
}
