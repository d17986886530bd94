//! The code that `attach-eframe`, `attach-iced` and `attach-winit` share: everything but the UI.
//!
//! Each example uses its own name as its scheme, and shows the latest link in its window's title.
//!
//! | Argument | What it does |
//! |---|---|
//! | `attach-iced://notify` | Shows a notification |
//! | `attach-iced://unsaved` | Refuses to quit until the next link |
//! | `--install` | Registers the scheme for this user |
//! | `--locked` | Reads no links, which then wait for the next run |
//! | `--tray` | Hides to the tray when the window is closed |

use std::{env, process};

use apphooks::{
    AfterLastWindow, App, BoxError, Command, Notification, NotificationResponse, QuitRequest,
    Runner, Target, TrayIcon,
};

/// Returns whether the program was started with this flag.
pub fn has_flag(flag: &str) -> bool {
    env::args_os().any(|arg| arg == flag)
}

/// Launches the example with this name. A second launch exits here, as does `--install`.
///
/// # Errors
/// Fails if the app cannot be installed or launched.
pub fn launch(name: &str) -> Result<Runner, BoxError> {
    let builder = App::builder(format!("org.example.{name}")).scheme(name);
    if has_flag("--install") {
        builder.install()?;
        process::exit(0);
    }
    let builder = if has_flag("--tray") {
        builder.after_last_window(AfterLastWindow::HideToTray)
    } else {
        builder
    };
    let runner = builder.launch()?;
    if has_flag("--tray") {
        let icon = TrayIcon::from_rgba([230, 60, 40, 255].repeat(32 * 32))?;
        runner.app().tray().show(icon.with_menu(&[&[Command::QUIT]]));
    }
    Ok(runner)
}

/// The state of the app.
#[derive(Debug)]
pub struct Viewer {
    app: App,
    count: usize,
    status: String,
    has_unsaved_work: bool,
}

impl Viewer {
    /// Creates the state of an app that has not received a link yet.
    pub fn new(app: &App) -> Self {
        Self { app: app.clone(), count: 0, status: "No link".into(), has_unsaved_work: false }
    }

    /// Returns the window's title: the latest event, and how many links this run has received.
    pub fn title(&self) -> String {
        format!("{} ({})", self.status, self.count)
    }

    /// Shows a link.
    pub fn open(&mut self, link: &Target) {
        (self.status, self.count) = (link.to_url().into(), self.count + 1);
        self.has_unsaved_work = self.status.ends_with("unsaved");
        if self.status.ends_with("notify") {
            self.app.notifications().post(Notification::new("hello", "Click me"));
        }
    }

    /// Shows that a notification was clicked.
    pub fn respond(&mut self, response: &NotificationResponse) {
        self.status = format!("Clicked {}", response.notification().id());
    }

    /// Vetoes a quit request while there is unsaved work.
    pub fn answer(&mut self, request: &QuitRequest) {
        if self.has_unsaved_work {
            self.status = "Save first".into();
            request.veto();
        }
    }
}
