use std::collections::BTreeMap;

use apphooks_router::Link;

use crate::{
    CommandLine, Delivery, LaunchReason, Manifest, Shortcut, Target, delivery::DeliveredBy,
    notification::NotificationResponse,
};

/// The user's request to open the app: by its icon, a link, a file, a shortcut or a notification.
///
/// An app receives activations from `Hooks::activation`. They arrive the same way on a cold start
/// as in a running app, so one handler serves both. An app with routes often needs no handler,
/// because the router opens the links of each activation.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Simulator, Target};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
///
/// // The first link starts the app, and waits for a subscriber.
/// let app = device.open("notes://note/1");
/// let mut activations = app.hooks().activation().subscribe();
/// let first = activations.try_recv()?;
/// assert_eq!(first.targets(), [Target::Link("notes://note/1".into())]);
/// assert!(first.is_cold());
///
/// // The second link finds the app running.
/// device.open("notes://note/2");
/// assert!(!activations.try_recv()?.is_cold());
/// # Ok::<(), apphooks::BoxError>(())
/// ```
#[doc(alias("launchOptions", "ConnectionOptions"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Activation {
    kind: ActivationKind,
    command_line: Option<CommandLine>,
    token: Option<ActivationToken>,
    cold: bool,
    delivery: DeliveredBy,
}

/// Where an [`Activation`] came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActivationKind {
    /// The user clicked the app's icon or ran its command, with nothing to open.
    Launch,
    /// The user opened these links and files, in this order.
    Open(Vec<Target>),
    /// The user chose a shortcut in the menu of the app's launcher icon.
    Shortcut(Shortcut),
    /// The user responded to a notification.
    Notification(NotificationResponse),
    /// The user continues an activity from another device, a search result or the web.
    UserActivity(UserActivity),
    /// The user tapped a widget that has this link.
    Widget(String),
}

/// Something that the user was doing elsewhere, for the app to continue.
///
/// Apple's platforms send activities for Handoff, search results and universal links. An activity
/// arrives as [`ActivationKind::UserActivity`]. `AppBuilder::activity` maps a type of activity to a
/// route, and the activity's [values](Self::info) become the route's parameters.
///
/// # Examples
///
/// ```
/// use apphooks::{ActivationKind, App, Route, Simulator, UserActivity};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes")
///         .route(Route::new("note", "/note/:id"))
///         .activity("org.example.Notes.view", "note")
/// });
///
/// let activity = UserActivity::new("org.example.Notes.view").with_info("id", "7");
/// device.activate(ActivationKind::UserActivity(activity));
/// assert_eq!(device.front_scene().location(), "/note/7");
/// ```
#[doc(alias("NSUserActivity", "Handoff"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UserActivity {
    pub(crate) activity_type: String,
    pub(crate) url: Option<String>,
    pub(crate) info: BTreeMap<String, String>,
}

impl UserActivity {
    /// Creates an activity of a type such as `org.example.Notes.view`.
    pub fn new(activity_type: impl Into<String>) -> Self {
        Self { activity_type: activity_type.into(), url: None, info: BTreeMap::new() }
    }

    /// Sets the URL of a web page that shows the same content.
    #[must_use]
    pub fn with_url(mut self, url: impl Into<String>) -> Self {
        self.url = Some(url.into());
        self
    }

    /// Adds a value under `key`, replacing any earlier value for that key.
    #[must_use]
    pub fn with_info(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.info.insert(key.into(), value.into());
        self
    }

    /// The activity's type, such as `org.example.Notes.view`.
    pub fn activity_type(&self) -> &str {
        &self.activity_type
    }

    /// The URL of a web page that shows the same content.
    ///
    /// The router opens this URL if the app has declared no route for the activity's type.
    #[doc(alias = "webpageURL")]
    pub fn url(&self) -> Option<&str> {
        self.url.as_deref()
    }

    /// The activity's values, by key.
    #[doc(alias = "userInfo")]
    pub fn info(&self) -> &BTreeMap<String, String> {
        &self.info
    }
}

impl Activation {
    /// Creates an activation that is not a cold start.
    #[doc(hidden)]
    pub fn new(kind: ActivationKind) -> Self {
        Self { kind, command_line: None, token: None, cold: false, delivery: DeliveredBy(None) }
    }

    /// Adds the system's permission to take the focus.
    #[must_use]
    #[doc(hidden)]
    pub fn with_token(mut self, token: Option<ActivationToken>) -> Self {
        self.token = token;
        self
    }

    pub(crate) fn with_command_line(mut self, command_line: CommandLine) -> Self {
        self.command_line = Some(command_line);
        self
    }

    pub(crate) fn set_cold(&mut self) {
        self.cold = true;
    }

    pub(crate) fn set_delivery(&mut self, delivery: Delivery) {
        self.delivery = DeliveredBy(Some(delivery));
        if let ActivationKind::Notification(response) = &mut self.kind {
            response.delivery = self.delivery;
        }
    }

    /// The id, time of receipt and attempt of the delivery that brought this activation.
    ///
    /// Returns `None` for a plain launch and for the dismissal of a notification, which are never
    /// persisted. A route gets the same value from `found.extra::<Delivery>()`.
    pub fn delivery(&self) -> Option<Delivery> {
        self.delivery.0
    }

    /// What the user did to cause the activation.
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

    /// Whether this activation started the process, which is called a *cold start*.
    pub fn is_cold(&self) -> bool {
        self.cold
    }

    /// The arguments and the working folder, if a command caused the activation.
    pub fn command_line(&self) -> Option<&CommandLine> {
        self.command_line.as_ref()
    }

    /// The system's permission to take the focus, if one came with the activation.
    pub fn token(&self) -> Option<&ActivationToken> {
        self.token.as_ref()
    }

    /// Returns the links to open for this activation, in the app that `manifest` declares.
    ///
    /// A file whose type has no route yields `None`, so that each link has the index of its target.
    /// Links that the app declared itself, as for a shortcut or a file type, may name private
    /// routes.
    #[doc(hidden)]
    pub fn links(&self, manifest: &Manifest) -> Vec<Option<Link>> {
        let link = match &self.kind {
            ActivationKind::Launch => None,
            ActivationKind::Open(targets) => {
                return targets.iter().map(|target| target.to_link(manifest)).collect();
            }
            // In a browser, any site can link to the address of a shortcut.
            ActivationKind::Shortcut(shortcut) if cfg!(target_family = "wasm") => {
                shortcut.link().map(Link::outside)
            }
            ActivationKind::Shortcut(shortcut) => shortcut.link().map(|it| Link::new(it).deep()),
            ActivationKind::Notification(response) => response.link(manifest),
            ActivationKind::UserActivity(activity) => {
                let declared =
                    manifest.activities().iter().find(|(kind, _)| *kind == activity.activity_type);
                let named = declared.map(|(_, route)| Link::named(route, &activity.info).deep());
                named.or_else(|| activity.url().map(Link::outside))
            }
            ActivationKind::Widget(link) => Some(Link::outside(link)),
        };
        Vec::from_iter(link.map(Some))
    }

    /// Whether the activation brings up a window. The dismissal of a notification and a plain
    /// button are handled without one.
    #[doc(hidden)]
    pub fn is_foreground(&self, manifest: &Manifest) -> bool {
        !matches!(&self.kind, ActivationKind::Notification(response) if !response.is_foreground(manifest))
    }

    /// Returns the reason to report if this activation started the process.
    #[doc(hidden)]
    pub fn launch_reason(&self) -> LaunchReason {
        match self.kind {
            ActivationKind::Launch => LaunchReason::User,
            ActivationKind::Open(_)
            | ActivationKind::UserActivity(_)
            | ActivationKind::Widget(_) => LaunchReason::Open,
            ActivationKind::Shortcut(_) => LaunchReason::Shortcut,
            ActivationKind::Notification(_) => LaunchReason::Notification,
        }
    }
}

/// The system's permission to take the focus: a Wayland activation token or an X11 startup id.
///
/// A token comes from [`Activation::token`]. Adapters pass it to the display server when they raise
/// a window, so most apps never handle one.
#[doc(alias("XDG_ACTIVATION_TOKEN", "DESKTOP_STARTUP_ID"))]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActivationToken(String);

impl ActivationToken {
    /// Creates a token from the text that the system gave.
    ///
    /// Returns `None` if a display server could not accept the text: it is empty, is longer than
    /// 1,024 bytes, or contains a NUL character.
    pub fn new(token: impl Into<String>) -> Option<Self> {
        let token = token.into();
        ((1..=1024).contains(&token.len()) && !token.contains('\0')).then_some(Self(token))
    }

    /// The token as the system gave it.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}
