//! The state that Swift's views observe. It is read after each turn.

use std::collections::HashMap;

use apphooks::{
    App, DeviceToken, Phase, Scene,
    adapter::{self, LaunchScreen},
    router,
};

use crate::{
    error::{AppHooksError, ErrorKind},
    notification::UserNotification,
};

#[derive(uniffi::Record)]
pub(crate) struct AppState {
    status: AppStatus,
    phase: AppPhase,
    permission: NotificationPermission,
    push: PushState,
    /// All sessions, beginning with the one that was last in front.
    scenes: Vec<SceneState>,
}

/// How far the app has come.
#[derive(uniffi::Enum)]
pub(crate) enum AppStatus {
    /// Its modules are starting, and this share of them has finished.
    Starting { progress: f64 },
    /// Its modules have started.
    Running,
    /// It did not start, or its Rust code has panicked.
    Failed(AppHooksError),
    /// It has quit.
    Exited,
}

/// How present the app or a scene is.
#[derive(Clone, Copy, PartialEq, Eq, uniffi::Enum)]
pub(crate) enum AppPhase {
    /// It is not visible.
    Background,
    /// It is visible, and takes no input.
    Inactive,
    /// It takes input.
    Active,
}

/// Whether the app may show notifications.
#[derive(uniffi::Enum)]
pub(crate) enum NotificationPermission {
    /// The user has not been asked.
    Undetermined,
    /// It may.
    Granted,
    /// The user has said no.
    Denied,
    /// There are none here.
    Unavailable,
}

/// How the registration for push stands.
#[derive(uniffi::Enum)]
pub(crate) enum PushState {
    /// The app has not asked, or has given up its token.
    Unregistered,
    /// The system has not answered yet.
    Registering,
    /// Pushes to this token arrive.
    Registered { token: Vec<u8> },
    /// The registration has failed.
    Failed(AppHooksError),
}

#[derive(uniffi::Record)]
pub(crate) struct SceneState {
    id: u64,
    kind: String,
    session: Option<String>,
    /// There is none while the scene has no window.
    content: Option<SceneContent>,
}

#[derive(uniffi::Record)]
pub(crate) struct SceneContent {
    phase: AppPhase,
    title: String,
    navigation: Navigation,
    banners: Vec<UserNotification>,
    alert: Option<SceneAlert>,
    is_covered: bool,
}

/// The screens of a scene.
#[derive(uniffi::Record)]
pub(crate) struct Navigation {
    /// A scene without tabs has one.
    tabs: Vec<ScreenTab>,
    /// The name of the tab that is shown.
    selected_tab: Option<String>,
    /// The stacks above the tabs, lowest first.
    modals: Vec<ScreenModal>,
}

/// A stack of screens that the user can switch to.
#[derive(uniffi::Record)]
pub(crate) struct ScreenTab {
    /// The name of the route at its root.
    name: String,
    /// Its screens, beginning with the root.
    stack: Vec<Screen>,
}

/// A stack of screens above the tabs.
#[derive(uniffi::Record)]
pub(crate) struct ScreenModal {
    /// Else it is a sheet.
    is_full_screen: bool,
    /// Whether the user may dismiss it.
    is_dismissible: bool,
    /// Its screens, beginning with the root.
    stack: Vec<Screen>,
}

/// A screen that a link has opened.
#[derive(uniffi::Record)]
pub(crate) struct Screen {
    /// It tells two screens of one location apart.
    id: String,
    /// The name of its route.
    route: String,
    /// Its path, with the query.
    location: String,
    /// The values in its path, by their names in the route's pattern.
    parameters: HashMap<String, String>,
    /// The title that its route gives it.
    title: Option<String>,
}

/// A question that the Rust code asks the user.
#[derive(uniffi::Record)]
pub(crate) struct SceneAlert {
    /// It tells the alert from the next one.
    pub(crate) id: String,
    /// The question.
    title: String,
    /// More about it.
    message: String,
    /// The answers.
    buttons: Vec<AlertButton>,
}

/// An answer to an alert.
#[derive(uniffi::Record)]
pub(crate) struct AlertButton {
    /// What it says.
    title: String,
    /// How it looks.
    role: AlertButtonRole,
}

/// What an alert's button does.
#[derive(uniffi::Enum)]
pub(crate) enum AlertButtonRole {
    /// Nothing that needs a warning.
    Normal,
    /// It deletes something.
    Destructive,
    /// It leaves things as they are.
    Cancel,
}

impl AppState {
    pub(crate) fn of(app: &App, has_exited: bool) -> Self {
        Self {
            status: if has_exited { AppStatus::Exited } else { AppStatus::of(app) },
            phase: app.phase().into(),
            permission: app.notifications().permission().into(),
            push: app.push().state().into(),
            scenes: app.scenes().list().iter().map(SceneState::of).collect(),
        }
    }
}

impl AppStatus {
    #[expect(clippy::cast_precision_loss, reason = "it counts modules")]
    fn of(app: &App) -> Self {
        let hooks = app.hooks();
        if let Some(LaunchScreen::Failed(message)) = hooks.launch_screen().current().flatten() {
            return Self::Failed(ErrorKind::Launch.with(message));
        }
        if hooks.did_finish_launching().current().is_some() {
            return Self::Running;
        }
        let share = hooks.startup().current().map(|it| it.finished as f64 / it.total.max(1) as f64);
        Self::Starting { progress: share.unwrap_or(0.0) }
    }
}

impl SceneState {
    fn of(scene: &Scene) -> Self {
        let hooks = scene.hooks();
        let content = scene.is_connected().then(|| SceneContent {
            phase: scene.phase().into(),
            title: scene.title(),
            navigation: Navigation::of(&scene.navigation()),
            banners: hooks.banners().current().iter().flatten().map(Into::into).collect(),
            alert: hooks.alert().current().flatten().map(Into::into),
            is_covered: hooks.covered().current().unwrap_or_default(),
        });
        Self {
            id: scene.id().get(),
            kind: scene.kind().name.into(),
            session: scene.system_session(),
            content,
        }
    }
}

impl Navigation {
    fn of(navigation: &router::Navigation) -> Self {
        let stack = |screens: &[router::Screen]| screens.iter().map(Screen::of).collect();
        let tab =
            |tab: &router::Tab| ScreenTab { name: tab.name().into(), stack: stack(tab.stack()) };
        let modal = |modal: &router::Modal| ScreenModal {
            is_full_screen: modal.style() == router::ModalStyle::FullScreen,
            is_dismissible: modal.is_dismissible(),
            stack: stack(modal.stack()),
        };
        Self {
            tabs: navigation.tabs().iter().map(tab).collect(),
            selected_tab: navigation.selected_tab().map(|tab| tab.name().into()),
            modals: navigation.modals().iter().map(modal).collect(),
        }
    }
}

impl Screen {
    fn of(screen: &router::Screen) -> Self {
        let parameters = screen.matched().param_pairs();
        Self {
            id: format!("{:?}", screen.id()),
            route: screen.name().into(),
            location: screen.location().to_string(),
            parameters: parameters.map(|(name, value)| (name.into(), value.into())).collect(),
            title: screen.title(),
        }
    }
}

impl From<adapter::ShownAlert> for SceneAlert {
    fn from(alert: adapter::ShownAlert) -> Self {
        let button = |button: adapter::AlertButton| AlertButton {
            title: button.title,
            role: match button.role {
                adapter::ButtonRole::Destructive => AlertButtonRole::Destructive,
                adapter::ButtonRole::Cancel => AlertButtonRole::Cancel,
                _ => AlertButtonRole::Normal,
            },
        };
        let (id, buttons) =
            (format!("{:?}", alert.id), alert.buttons.into_iter().map(button).collect());
        Self { id, title: alert.title, message: alert.message, buttons }
    }
}

impl From<Phase> for AppPhase {
    fn from(phase: Phase) -> Self {
        match phase {
            Phase::Background => Self::Background,
            Phase::Inactive => Self::Inactive,
            Phase::Active => Self::Active,
        }
    }
}

impl From<AppPhase> for Phase {
    fn from(phase: AppPhase) -> Self {
        match phase {
            AppPhase::Background => Self::Background,
            AppPhase::Inactive => Self::Inactive,
            AppPhase::Active => Self::Active,
        }
    }
}

impl From<apphooks::Permission> for NotificationPermission {
    fn from(permission: apphooks::Permission) -> Self {
        match permission {
            apphooks::Permission::Undetermined => Self::Undetermined,
            apphooks::Permission::Granted => Self::Granted,
            apphooks::Permission::Denied => Self::Denied,
            _ => Self::Unavailable,
        }
    }
}

impl From<apphooks::PushState> for PushState {
    fn from(state: apphooks::PushState) -> Self {
        match state {
            apphooks::PushState::Registering => Self::Registering,
            apphooks::PushState::Registered(DeviceToken::Apns(token)) => Self::Registered { token },
            apphooks::PushState::Failed(error) => Self::Failed(error.into()),
            _ => Self::Unregistered,
        }
    }
}
