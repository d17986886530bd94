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

/// How long a toolkit has to get a token. Without one the other app opens, perhaps behind this one.
const TOKEN_LIMIT: Duration = Duration::from_millis(500);

type Done = Answer<Result<(), OpenerError>>;

/// Opens links and files in other apps. It comes from [`App::opener`].
///
/// The other app may take the focus if this one has it. A link or a path is always one argument,
/// and never part of a shell's command line.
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
#[derive(Clone, Copy, Debug)]
pub struct Opener<'app> {
    pub(crate) app: &'app App,
}

/// The app is about to start another one, and wants to pass on the right to take the focus.
///
/// Drop it where the window system has no such tokens.
#[derive(Debug)]
pub struct TokenRequest {
    scene: SceneId,
    sender: oneshot::Sender<ActivationToken>,
}

impl TokenRequest {
    /// The scene whose window has the focus.
    pub fn scene(&self) -> SceneId {
        self.scene
    }

    /// Gives the token that the window system has made for that window.
    pub fn answer(self, token: ActivationToken) {
        // The app may have stopped waiting.
        self.sender.send(token).ok();
    }
}

impl Opener<'_> {
    /// Opens a link in the app that the user has for its scheme.
    ///
    /// # Errors
    /// Fails if the text is no link, or if no app takes it. A `file:` URL is refused too, because
    /// to open a file may run it: use [`open_file`](Self::open_file).
    pub fn open_link(self, link: &str) -> Reply<(), OpenerError> {
        self.hand_over(clean_link(link).map(Target::Link), OpenerCall::Open)
    }

    /// Opens a file or a folder in the app that the user has for its type.
    ///
    /// That may run it, if it is a program.
    ///
    /// # Errors
    /// Fails if it does not exist, or if no app takes it.
    pub fn open_file(self, path: impl AsRef<Path>) -> Reply<(), OpenerError> {
        self.hand_over(existing(path.as_ref()).map(Target::File), OpenerCall::Open)
    }

    /// Shows a file in the file manager: selected, or else by opening its folder.
    ///
    /// # Errors
    /// Fails if it does not exist, or if there is no file manager.
    pub fn reveal(self, path: impl AsRef<Path>) -> Reply<(), OpenerError> {
        self.hand_over(existing(path.as_ref()), OpenerCall::Reveal)
    }

    /// Whether any app takes links like this one. It opens nothing.
    ///
    /// # Errors
    /// Fails if the text is no link, or if the system cannot tell, as a portal before 1.20 cannot.
    pub fn can_open(self, link: &str) -> Reply<bool, OpenerError> {
        let (answer, reply) = Reply::logged(self.app.main());
        match clean_link(link) {
            Ok(link) => self.app.port().call(OpenerCall::CanOpen(link, answer)),
            Err(error) => answer.give(Err(error)),
        }
        reply
    }

    /// Has the router pass on the links that no route takes.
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

    /// Only a window that has the focus can pass it on.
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

/// The link without what copying adds, and with nothing that could end an argument.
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
            write!(clean, "%{:02X}", u32::from(character)).ok(); // A `String` takes any text.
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
