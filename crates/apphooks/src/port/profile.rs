//! What kind of system a platform is.

use std::{
    path::{Path, PathBuf},
    task::{Poll, Waker},
};

use crate::{Button, Notification};

#[derive(Clone, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(crate) struct Profile {
    pub(crate) form_factor: FormFactor,
    pub(crate) scene_owner: SceneOwner,
    /// Whether the system creates a session on request even while the app is in the background.
    pub(crate) opens_scenes_from_background: bool,
    /// Whether the app must not quit by itself, because its process would stay and the system would
    /// keep sending to it.
    pub(crate) only_system_quits: bool,
    pub(crate) scheduler: Scheduler,
    pub(crate) event_loop: EventLoop,
    pub(crate) folders: Folders,
    /// Several copies of the app may use the folders at one time.
    pub(crate) shares_folders: bool,
    /// Whether the app runs in a browser tab. It then ends with the tab, and fires schedules only
    /// while the tab is the leader.
    pub(crate) is_tab: bool,
    /// Whether the system has room for a notification with these buttons.
    pub(crate) fits_notification: fn(&Notification, &[Button]) -> bool,
}

impl Profile {
    /// A desktop on which one copy of the app fires its schedules itself.
    pub(crate) fn desktop(folders: Folders) -> Self {
        Self {
            form_factor: FormFactor::Desktop,
            scene_owner: SceneOwner::App,
            opens_scenes_from_background: false,
            only_system_quits: false,
            scheduler: Scheduler::App,
            event_loop: EventLoop::NotNeeded,
            folders,
            shares_folders: false,
            is_tab: false,
            fits_notification: |_, _| true,
        }
    }

    /// An iPhone or an iPad.
    pub(crate) fn mobile(folders: Folders, form_factor: FormFactor) -> Self {
        Self {
            form_factor,
            scene_owner: SceneOwner::System,
            scheduler: Scheduler::APPLE,
            event_loop: EventLoop::Toolkit,
            ..Self::desktop(folders)
        }
    }

    /// A tab in a browser, in which each tab is a copy of the app.
    #[cfg(target_family = "wasm")]
    pub(crate) fn browser(folders: Folders) -> Self {
        Self {
            scene_owner: SceneOwner::System,
            opens_scenes_from_background: true,
            event_loop: EventLoop::Toolkit,
            shares_folders: true,
            is_tab: true,
            ..Self::desktop(folders)
        }
    }

    /// Whether the system gives each window its size and its place.
    pub(crate) fn sizes_windows(&self) -> bool {
        self.scene_owner == SceneOwner::System && self.form_factor.is_mobile()
    }

    /// Whether an app that was started without a window exits when idle. On a phone the system ends
    /// it.
    pub(crate) fn exits_when_idle(&self) -> bool {
        !self.form_factor.is_mobile() && !self.is_tab
    }
}

/// The kind of device that the app runs on, which decides how many scenes it can have.
///
/// [`Scenes::form_factor`](crate::Scenes::form_factor) returns it. A test or a native shell can set
/// it:
///
/// ```
/// use apphooks::{App, FormFactor, Simulator};
///
/// let mut phone =
///     Simulator::new(|| App::builder("org.example.Notes")).with_form_factor(FormFactor::Phone);
/// let app = phone.launch();
/// assert_eq!(app.scenes().form_factor(), FormFactor::Phone);
/// assert!(!app.scenes().supports_multiple());
/// ```
#[doc(alias("UIUserInterfaceIdiom", "userInterfaceIdiom"))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormFactor {
    /// The app can have any number of windows.
    #[default]
    Desktop,
    /// The app can have several scenes, and lock them to an orientation.
    Tablet,
    /// The app has one scene, apart from those on external displays.
    Phone,
    /// The app has no scenes, as under [`Runner::run`](crate::Runner::run).
    Headless,
}

impl FormFactor {
    pub(crate) fn is_mobile(self) -> bool {
        matches!(self, Self::Phone | Self::Tablet)
    }
}

/// Who decides which scenes have a window, and which phase each scene is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SceneOwner {
    App,
    System,
}

/// Who fires scheduled notifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheduler {
    /// The app, while it runs.
    App,
    /// The app, which a system timer starts when the soonest notification is due.
    Timer,
    /// The system, which holds up to `slots` notifications.
    System { slots: usize },
}

impl Scheduler {
    /// Apple's systems keep the soonest 64, and drop the rest.
    pub(crate) const APPLE: Self = Self::System { slots: 64 };

    /// Returns a desktop's scheduler, which depends on whether the app lets a timer start it.
    pub(crate) fn of_desktop(wakes_for_notifications: bool) -> Self {
        if wakes_for_notifications { Self::Timer } else { Self::App }
    }

    pub(crate) fn slots(self) -> usize {
        match self {
            Self::App => 0,
            Self::Timer => 1,
            Self::System { slots } => slots,
        }
    }
}

/// Polls the app until it has exited.
pub(crate) type PollApp<'a> = &'a mut dyn FnMut(&Waker) -> Poll<()>;

/// Whether the system's events need an event loop on the main thread, and who can run that loop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EventLoop {
    NotNeeded,
    /// Only a toolkit or a native shell can run the loop.
    Toolkit,
    /// A toolkit runs the loop. An app without a toolkit calls this function.
    #[cfg_attr(not(target_os = "macos"), expect(dead_code, reason = "only macOS has one"))]
    Own(fn(PollApp<'_>)),
}

/// Polls the app on this thread, without an event loop.
pub(crate) fn park_until_ready(poll: PollApp<'_>) {
    futures_lite::future::block_on(std::future::poll_fn(|cx| poll(cx.waker())));
}

/// One of the app's own folders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Folder {
    /// What the user has made.
    Data,
    /// What the user has chosen.
    Config,
    /// What apphooks remembers of the app.
    State,
    /// The scenes and the log. A browser stores them per tab, and other systems store them in
    /// `State`.
    Session,
}

impl Folder {
    /// The folders that are distinct on a file system.
    pub(crate) const ALL: [Self; 3] = [Self::Data, Self::Config, Self::State];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Data => "data",
            Self::Config => "config",
            Self::State | Self::Session => "state",
        }
    }
}

/// Where the app's folders are. They need not exist yet.
#[derive(Clone, Debug)]
pub(crate) struct Folders([PathBuf; 4]);

impl Folders {
    pub(crate) fn new(path_of: impl FnMut(Folder) -> PathBuf) -> Self {
        let [data, config, state] = Folder::ALL.map(path_of);
        Self([data, config, state.clone(), state])
    }

    /// The folders of an app in Web Storage.
    #[cfg(target_family = "wasm")]
    pub(crate) fn in_browser(id: &crate::AppId) -> Self {
        let mut folders = Self::inside(format!("localStorage/{id}").as_ref());
        folders.0[Folder::Session as usize] = format!("sessionStorage/{id}").into();
        folders
    }

    /// For a system that gives an app one folder for everything.
    pub(crate) fn inside(root: &Path) -> Self {
        Self::new(|folder| root.join(folder.name()))
    }

    pub(crate) fn get(&self, folder: Folder) -> &Path {
        &self.0[folder as usize]
    }

    /// Returns the path of a file that exists while the app runs in a tab, and stays after a crash.
    #[cfg(target_family = "wasm")]
    pub(crate) fn run_marker(&self) -> PathBuf {
        self.get(Folder::Session).join("running")
    }
}
