use crate::{CommandLine, LaunchReason, NotificationResponse, Shortcut, Target};

/// The user wants the app: by its icon, a link, a file, a shortcut or a notification.
///
/// It is the same whether it started the process or found it running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Activation {
    kind: ActivationKind,
    command_line: Option<CommandLine>,
    token: Option<ActivationToken>,
    cold: bool,
}

/// Where an [`Activation`] came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActivationKind {
    /// The app's icon or its command, with nothing to open.
    Launch,
    /// Links and files, in the order given.
    Open(Vec<Target>),
    /// A launcher shortcut.
    Shortcut(Shortcut),
    /// A notification.
    Notification(NotificationResponse),
}

impl Activation {
    /// An activation of an app that is already running.
    pub fn new(kind: ActivationKind) -> Self {
        Self { kind, command_line: None, token: None, cold: false }
    }

    /// Adds the system's permission to take the focus.
    #[must_use]
    pub fn with_token(mut self, token: Option<ActivationToken>) -> Self {
        self.token = token;
        self
    }

    pub(crate) fn with_command_line(mut self, command_line: CommandLine) -> Self {
        self.command_line = Some(command_line);
        self
    }

    pub(crate) fn into_cold(mut self) -> Self {
        self.cold = true;
        self
    }

    /// Where it came from.
    pub fn kind(&self) -> &ActivationKind {
        &self.kind
    }

    /// The links and files to open. Other kinds of activation have none.
    pub fn targets(&self) -> &[Target] {
        match &self.kind {
            ActivationKind::Open(targets) => targets,
            _ => &[],
        }
    }

    /// Whether this activation started the process.
    pub fn is_cold(&self) -> bool {
        self.cold
    }

    /// The arguments and folder, if a command caused the activation.
    pub fn command_line(&self) -> Option<&CommandLine> {
        self.command_line.as_ref()
    }

    /// The system's permission to take the focus. Adapters use it.
    pub fn token(&self) -> Option<&ActivationToken> {
        self.token.as_ref()
    }

    pub(crate) fn launch_reason(&self) -> LaunchReason {
        match self.kind {
            ActivationKind::Launch => LaunchReason::User,
            ActivationKind::Open(_) => LaunchReason::Open,
            ActivationKind::Shortcut(_) => LaunchReason::Shortcut,
            ActivationKind::Notification(_) => LaunchReason::Notification,
        }
    }
}

/// The system's permission to take the focus: a Wayland activation token or an X11 startup id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActivationToken(String);

impl ActivationToken {
    /// A token, unless the text is empty, or could not be sent on to a display server.
    pub fn new(token: impl Into<String>) -> Option<Self> {
        let token = token.into();
        ((1..=1024).contains(&token.len()) && !token.contains('\0')).then_some(Self(token))
    }

    /// The token as the system gave it.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}
