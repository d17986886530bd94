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

/// Whether the app is starting, running or has ended.
#[derive(uniffi::Enum)]
pub(crate) enum AppStatus {
    /// The app's modules are starting. `progress` is the fraction that has finished, from 0 to 1.
    Starting { progress: f64 },
    /// The app's modules have started.
    Running,
    /// The app failed to start, or its Rust code has panicked.
    Failed(AppHooksError),
    /// The app has quit.
    Exited,
}

/// Whether the app or a scene is active, visible or in the background.
#[derive(Clone, Copy, PartialEq, Eq, uniffi::Enum)]
pub(crate) enum AppPhase {
    /// Not visible.
    Background,
    /// Visible, but not receiving input.
    Inactive,
    /// Visible and receiving input.
    Active,
}

/// Whether the app may show notifications.
#[derive(uniffi::Enum)]
pub(crate) enum NotificationPermission {
    /// The user has not been asked.
    Undetermined,
    /// The app may show notifications.
    Granted,
    /// The user has refused.
    Denied,
    /// This system cannot show notifications.
    Unavailable,
}

/// The state of the registration for push.
#[derive(uniffi::Enum)]
pub(crate) enum PushState {
    /// The app has not registered, or has unregistered.
    Unregistered,
    /// The system has not answered yet.
    Registering,
    /// The app is registered. A server can send pushes to this device token.
    Registered { token: Vec<u8> },
    /// The registration has failed.
    Failed(AppHooksError),
}

#[derive(uniffi::Record)]
pub(crate) struct SceneState {
    id: u64,
    kind: String,
    session: Option<String>,
    /// The content, which exists only while the scene has a window.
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
    /// The tabs. A scene that declares no tabs has a single one.
    tabs: Vec<ScreenTab>,
    /// The name of the tab that is shown.
    selected_tab: Option<String>,
    /// The modal stacks above the tabs, lowest first.
    modals: Vec<ScreenModal>,
}

/// A stack of screens that the user can switch to.
#[derive(uniffi::Record)]
pub(crate) struct ScreenTab {
    /// The name of the route at the tab's root.
    name: String,
    /// The tab's screens, beginning with the root.
    stack: Vec<Screen>,
}

/// A stack of screens that is presented above the tabs.
#[derive(uniffi::Record)]
pub(crate) struct ScreenModal {
    /// Whether the modal fills the screen. Otherwise it is a sheet.
    is_full_screen: bool,
    /// Whether the user may dismiss the modal.
    is_dismissible: bool,
    /// The modal's screens, beginning with the root.
    stack: Vec<Screen>,
}

/// A screen that a link has opened.
#[derive(uniffi::Record)]
pub(crate) struct Screen {
    /// Identifies the screen, even among screens with the same location.
    id: String,
    /// The name of the screen's route.
    route: String,
    /// The screen's path, with the query.
    location: String,
    /// The parameters in the path, by their names in the route's pattern.
    parameters: HashMap<String, String>,
    /// The title that the route gives the screen.
    title: Option<String>,
}

/// A dialog in which the Rust code asks the user a question.
#[derive(uniffi::Record)]
pub(crate) struct SceneAlert {
    /// Identifies the alert, so that an answer cannot go to a later alert.
    pub(crate) id: String,
    /// The question.
    title: String,
    /// The text below the title.
    message: String,
    /// The buttons that the user chooses among.
    buttons: Vec<AlertButton>,
}

/// A button of an alert.
#[derive(uniffi::Record)]
pub(crate) struct AlertButton {
    /// The button's label.
    title: String,
    /// The button's role, which decides how it looks.
    role: AlertButtonRole,
}

/// What an alert's button does.
#[derive(uniffi::Enum)]
pub(crate) enum AlertButtonRole {
    /// An ordinary action.
    Normal,
    /// The button deletes something.
    Destructive,
    /// The button closes the alert without changing anything.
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
