//! Opens links and files in other apps.

use std::{
    fmt::Write as _,
    path::{self, Path, PathBuf},
    time::Duration,
};

use futures_channel::oneshot;
use futures_lite::FutureExt;

use super::{AppCommand, scene::SceneCommand};
use crate::{
    ActivationToken, App, ExitedError, OpenerError, Phase, Reply, SceneId, Target,
    port::{Answer, OpenerCall},
    router::{MAX_LINK_BYTES, Scheme},
};

/// How long the adapter has to supply an activation token. Without a token the other app still
/// opens, but perhaps behind this app.
const TOKEN_LIMIT: Duration = Duration::from_millis(500);

type Done = Answer<Result<(), OpenerError>>;

/// Opens links and files in other apps. It comes from [`App::opener`].
///
/// If this app has the focus, the other app may take it. A link or a path is always passed as one
/// argument, and never through a shell.
///
/// ```
/// use apphooks::{App, Simulator, Target};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch().opener().open_link("https://example.com/help");
/// device.settle();
/// assert_eq!(device.opened(), [Target::Link("https://example.com/help".into())]);
/// ```
///
/// # Platform-specific
/// - **Linux:** uses the portal in a Flatpak or a Snap, and else `gio` or `xdg-open`.
/// - **iOS:** `can_open` knows only the schemes in `LSApplicationQueriesSchemes`. Files are
///   unsupported.
#[doc(alias = "NSWorkspace")]
#[derive(Clone, Copy, Debug)]
pub struct Opener<'app> {
    pub(crate) app: &'app App,
}

/// A request to the adapter for an activation token, with which another app can take the focus.
///
/// An adapter receives it when the app is about to open a link or a file in another app. If the
/// window system has no such tokens, drop the request. The app waits half a second at most.
#[derive(Debug)]
pub struct TokenRequest {
    scene: SceneId,
    sender: oneshot::Sender<ActivationToken>,
}

impl TokenRequest {
    /// Returns the scene whose window has the focus.
    pub fn scene(&self) -> SceneId {
        self.scene
    }

    /// Answers with the token that the window system created for the scene's window.
    pub fn answer(self, token: ActivationToken) {
        // The app may have stopped waiting.
        self.sender.send(token).ok();
    }
}

impl Opener<'_> {
    /// Opens a link in the user's default app for its scheme.
    ///
    /// # Errors
    /// The reply is:
    /// - [`OpenerError::NotALink`] if the text has no scheme. A `file:` URL is refused too, because
    ///   opening a file may run it: use [`open_file`](Self::open_file).
    /// - [`OpenerError::TooLong`] if the link is over 64 KiB.
    /// - [`OpenerError::NoApp`] if no app opens the scheme.
    /// - [`OpenerError::Cancelled`] if the system asks the user, who declines.
    /// - [`OpenerError::Unsupported`] under a native shell that opens no other apps.
    /// - [`OpenerError::System`] if the system fails in another way.
    /// - [`OpenerError::Exited`] if the app exits before the system answers.
    #[doc(alias = "openURL")]
    pub fn open_link(self, link: &str) -> Reply<(), OpenerError> {
        self.hand_over(clean_link(link).map(Target::Link), OpenerCall::Open)
    }

    /// Opens a file or a folder in the user's default app for its type.
    ///
    /// If the file is a program, this may run it.
    ///
    /// # Errors
    /// The reply is:
    /// - [`OpenerError::File`] if the path does not exist or cannot be reached.
    /// - [`OpenerError::Cancelled`] if the system asks the user, who declines.
    /// - [`OpenerError::Unsupported`] where apps cannot open files, as on iOS and in a browser.
    /// - [`OpenerError::System`] if no app opens the file, or the system fails in another way.
    /// - [`OpenerError::Exited`] if the app exits before the system answers.
    pub fn open_file(self, path: impl AsRef<Path>) -> Reply<(), OpenerError> {
        self.hand_over(existing(path.as_ref()).map(Target::File), OpenerCall::Open)
    }

    /// Shows a file in the file manager, selected if possible, and otherwise by opening its folder.
    ///
    /// # Errors
    /// As for [`open_file`](Self::open_file). The reply is also an error if there is no file
    /// manager.
    #[doc(alias = "activateFileViewerSelecting")]
    pub fn reveal(self, path: impl AsRef<Path>) -> Reply<(), OpenerError> {
        self.hand_over(existing(path.as_ref()), OpenerCall::Reveal)
    }

    /// Asks the system whether any app opens links with this link's scheme. It opens nothing.
    ///
    /// # Errors
    /// The reply is:
    /// - [`OpenerError::NotALink`] or [`OpenerError::TooLong`], as for
    ///   [`open_link`](Self::open_link).
    /// - [`OpenerError::Unsupported`] if the system does not tell, as with a browser or a portal
    ///   before version 1.20.
    /// - [`OpenerError::System`] if the system cannot be asked.
    /// - [`OpenerError::Exited`] if the app exits before the system answers.
    #[doc(alias = "canOpenURL")]
    pub fn can_open(self, link: &str) -> Reply<bool, OpenerError> {
        let (answer, reply) = Reply::logged(self.app.main());
        match clean_link(link) {
            Ok(link) => self.app.port().call(OpenerCall::CanOpen(link, answer)),
            Err(error) => answer.give(Err(error)),
        }
        reply
    }

    /// Makes the router open the links that match no route in other apps.
    pub(super) fn take_other_links(self) {
        let app = self.app.downgrade();
        self.app.router().set_external_opener(move |link| {
            let reply = app.upgrade().map(|app| app.opener().open_link(&link));
            async move {
                let reply = reply.ok_or_else(|| ExitedError.to_string())?;
                reply.await.map_err(|error| error.to_string())
            }
        });
    }

    fn hand_over<T: Send + 'static>(
        self,
        checked: Result<T, OpenerError>,
        call: fn(T, Option<ActivationToken>, Done) -> OpenerCall,
    ) -> Reply<(), OpenerError> {
        let (answer, reply) = Reply::logged(self.app.main());
        match checked {
            Ok(what) => {
                let (app, token) = (self.app.clone(), self.token());
                self.app.spawn(async move {
                    let token = token.await;
                    app.port().call(call(what, token, answer));
                });
            }
            Err(error) => answer.give(Err(error)),
        }
        reply
    }

    /// Requests an activation token for the focused window. Other windows cannot pass on the focus.
    fn token(self) -> impl Future<Output = Option<ActivationToken>> + use<> {
        let (sender, token) = oneshot::channel();
        if let Some(scene) = self.app.scenes().front().filter(|it| it.phase() == Phase::Active) {
            let request = TokenRequest { scene: scene.id(), sender };
            self.app.main().post(AppCommand::Scene(SceneCommand::CreateToken(request)));
        }
        let too_late = self.app.sleep(TOKEN_LIMIT);
        async { token.await.ok() }.or(async {
            too_late.await;
            None
        })
    }
}

/// Trims a pasted link, and removes or escapes the characters that could end a command's argument.
fn clean_link(text: &str) -> Result<String, OpenerError> {
    let text = Scheme::trim(text);
    if text.len() > MAX_LINK_BYTES {
        return Err(OpenerError::TooLong);
    }
    let link = match Target::parse(text, Path::new("/")) {
        Target::Link(link) if !link.starts_with("file:") => link,
        _ => return Err(OpenerError::NotALink(text.chars().take(80).collect())),
    };
    let mut clean = String::new();
    for character in link.chars().filter(|it| !matches!(it, '\t' | '\n' | '\r')) {
        if character.is_ascii_control() || matches!(character, ' ' | '"') {
            write!(clean, "%{:02X}", u32::from(character)).ok(); // This write cannot fail.
        } else {
            clean.push(character);
        }
    }
    Ok(clean)
}

fn existing(path: &Path) -> Result<PathBuf, OpenerError> {
    let found = path::absolute(path).and_then(|path| path.metadata().map(|_| path));
    found.map_err(|error| OpenerError::File { path: path.into(), cause: error.to_string() })
}
