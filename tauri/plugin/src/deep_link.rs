//! Receives links and registers URL schemes. This replaces `tauri-plugin-deep-link`.
//!
//! ```
//! use tauri_plugin_apphooks::deep_link::DeepLinkExt;
//!
//! fn setup(app: &mut tauri::App) -> Result<(), Box<dyn std::error::Error>> {
//!     app.deep_link().register_all()?;
//!     app.deep_link().on_open_url(|event| println!("{:?}", event.urls()));
//!     Ok(())
//! }
//! ```

use std::sync::Mutex;

use apphooks::{App, Hooks, Target, router::Scheme};
use tauri::{Manager, Runtime, Url};

use crate::{Error, ErrorKind, lock};

/// Adds [`deep_link`](Self::deep_link) to Tauri's app, handles and windows.
pub trait DeepLinkExt<R: Runtime>: Manager<R> {
    /// Returns the [`DeepLink`] handle, which receives links and registers schemes.
    ///
    /// # Panics
    /// Panics if [the plugin](crate::init) has not been added.
    fn deep_link(&self) -> DeepLink {
        DeepLink(App::clone(&self.state()))
    }
}

impl<R: Runtime, T: Manager<R>> DeepLinkExt<R> for T {}

/// Receives the app's links, and registers its URL schemes with the system.
///
/// Get it from [`DeepLinkExt::deep_link`].
///
/// ```
/// use std::sync::mpsc;
///
/// use tauri_plugin_apphooks::deep_link::DeepLinkExt;
/// # use tauri::Manager;
/// # use tauri_plugin_apphooks::apphooks::{App, Simulator};
/// # let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// # let app = tauri::test::mock_app();
/// # app.manage(device.launch());
///
/// app.deep_link().register("notes")?;
/// assert!(app.deep_link().is_registered("notes")?);
///
/// let (sender, opened) = mpsc::channel();
/// app.deep_link().on_open_url(move |event| _ = sender.send(event.urls()));
/// device.open("notes://note/1"); // the simulator stands in for the system
/// assert_eq!(opened.try_recv()?[0].as_str(), "notes://note/1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct DeepLink(App);

/// A link or a file to open, which the callback of [`DeepLink::on_open_url`] receives.
#[derive(Debug)]
pub struct OpenUrlEvent(Url);

impl OpenUrlEvent {
    /// Returns the link, or the file as a `file:` URL. The list always has exactly one entry.
    pub fn urls(self) -> Vec<Url> {
        vec![self.0]
    }
}

impl DeepLink {
    /// Calls `callback` on the main thread for each link and file, including the one that started
    /// the app.
    ///
    /// The callback stays registered until the app exits. A page that listens receives the same
    /// links.
    #[doc(alias("onOpenURL", "onOpenUrl"))]
    pub fn on_open_url(&self, callback: impl Fn(OpenUrlEvent) + Send + 'static) {
        let open = move |_: &App, target| {
            to_url(&target).into_iter().map(OpenUrlEvent).for_each(&callback)
        };
        self.0.on(Hooks::open, open).detach();
    }

    /// Removes and returns the links that no callback has received, or `None` if there are none.
    ///
    /// During `setup` the launch link has not arrived yet. Use [`on_open_url`](Self::on_open_url)
    /// to receive that link.
    ///
    /// # Errors
    /// Never fails. It returns a `Result` only because the official function does.
    pub fn get_current(&self) -> Result<Option<Vec<Url>>, Error> {
        let mut links = self.0.hooks().open().subscribe();
        let urls = Vec::from_iter(links.try_iter().filter_map(|target| to_url(&target)));
        Ok(Some(urls).filter(|urls| !urls.is_empty()))
    }

    /// Makes this program the handler of all the app's schemes, by calling [`App::install`].
    ///
    /// # Errors
    /// - [`ErrorKind::Unsupported`] on macOS and in a sandbox, where the app's package registers
    ///   the schemes.
    /// - [`ErrorKind::System`] if a file cannot be written, or the system refuses.
    pub fn register_all(&self) -> Result<(), Error> {
        Ok(self.0.install()?)
    }

    /// Makes this program the handler of one of the app's schemes.
    ///
    /// # Errors
    /// Returns [`ErrorKind::Undeclared`] if the app does not declare the scheme. It also fails for
    /// the same reasons as [`register_all`](Self::register_all).
    pub fn register(&self, scheme: impl AsRef<str>) -> Result<(), Error> {
        let scheme = self.declared(scheme.as_ref())?;
        self.change_schemes(|schemes| schemes.push(scheme))
    }

    /// Gives a scheme back to the app that handled it before.
    ///
    /// It does nothing if this app is not the scheme's handler.
    ///
    /// # Errors
    /// Fails for the same reasons as [`register`](Self::register).
    pub fn unregister(&self, scheme: impl AsRef<str>) -> Result<(), Error> {
        let scheme = self.declared(scheme.as_ref())?;
        if !self.0.installed_schemes()?.contains(&scheme) {
            return Ok(());
        }
        self.change_schemes(|schemes| schemes.retain(|other| *other != scheme))
    }

    /// Returns whether this app has [registered](Self::register) a scheme, and is still its
    /// handler.
    ///
    /// The result is `false` for a scheme that the app does not declare.
    ///
    /// # Errors
    /// Returns [`ErrorKind::Unsupported`] on macOS and in a sandbox.
    pub fn is_registered(&self, scheme: impl AsRef<str>) -> Result<bool, Error> {
        let installed = self.0.installed_schemes()?;
        Ok(self.declared(scheme.as_ref()).is_ok_and(|scheme| installed.contains(&scheme)))
    }

    fn declared(&self, name: &str) -> Result<Scheme, Error> {
        let scheme =
            name.parse().ok().filter(|scheme| self.0.manifest().schemes().contains(scheme));
        scheme.ok_or_else(|| {
            let fix = "add it to `plugins.deep-link.desktop.schemes`";
            Error::new(
                ErrorKind::Undeclared,
                format!("the scheme `{name:.64}` is not declared; {fix}"),
            )
        })
    }

    fn change_schemes(&self, change: impl FnOnce(&mut Vec<Scheme>)) -> Result<(), Error> {
        // A page may register several schemes at once, and each call writes the whole list.
        static CHANGING: Mutex<()> = Mutex::new(());
        let _changing = lock(&CHANGING);
        let mut schemes = self.0.installed_schemes()?;
        change(&mut schemes);
        Ok(self.0.install_with_schemes(&schemes)?)
    }
}

fn to_url(target: &Target) -> Option<Url> {
    let parsed = Url::parse(&target.to_url());
    parsed
        .inspect_err(|error| {
            tracing::warn!("a link is no URL, so `Hooks::open` alone has it: {error}")
        })
        .ok()
}
