//! A resident reminder without a window. Its icon in the tray has a menu.
//!
//! ```sh
//! reminder 'reminder://add?text=Tea&in=300' &   # prints the link that cancels it
//! reminder reminder://cancel/1
//! ```

#![expect(clippy::print_stdout, reason = "a program")]

mod tray;

use std::{fmt::Display, time::Duration};

use apphooks::{
    AfterLastWindow, App, AppBuilder, BoxError, Button, Category, Hooks, Key, Notification,
    NotificationResponse, Route, Setup, Shortcut, Trigger, router::Match,
};
use clap::Parser;

const LAST_ID: Key<u64> = Key::new("last id");
const SNOOZE: Duration = Duration::from_mins(5);

/// Reminds you. Give it a link such as `reminder://add?text=Tea&in=300`.
#[derive(Parser)]
struct Args {
    /// Registers the launcher and `reminder:` links for this user
    #[arg(long, conflicts_with = "uninstall")]
    install: bool,
    /// Undoes --install
    #[arg(long)]
    uninstall: bool,
}

#[derive(serde::Deserialize)]
struct NewReminder {
    text: String,
    #[serde(rename = "in")]
    seconds: u32,
}

fn reminder() -> AppBuilder {
    let buttons = [Button::new("snooze", "Snooze"), Button::new("done", "Done")];
    App::builder("org.example.Reminder")
        .scheme("reminder")
        // Without this, the app exits once it is idle if the system started it.
        .after_last_window(AfterLastWindow::KeepRunning)
        .notification_category(Category::new("reminder", buttons))
        .shortcut(Shortcut::new("quit", "Quit").with_link("/quit"))
        .module(links)
        .module(tray::tray)
        // Apple's platforms show nothing before this request.
        .on(Hooks::did_finish_launching, |app, _| _ = app.notifications().request_permission())
        .on(Hooks::notifications_changed, |app, ()| update_badge(app))
        .on(Hooks::notification_response, |app, response| {
            respond(app, &response).unwrap_or_else(|error| complain(app, &error));
        })
}

fn links(setup: &mut Setup) -> Result<(), BoxError> {
    let app = setup.app().clone();
    setup.route(Route::new("add", "/add").public().try_action(app.bind(add)))?;
    setup.route(Route::new("cancel", "/cancel/:id").public().try_action(app.bind(cancel)))?;
    // Private, so that the launcher's shortcut can quit the app and a web page cannot.
    setup.route(Route::new("quit", "/quit").action(app.bind(|app, _| app.quit())))?;
    setup.on(app.router().failed(), |app, failure| complain(app, &failure.error));
    Ok(())
}

fn add(app: &App, found: &Match) -> Result<(), BoxError> {
    let NewReminder { text, seconds } = found.query()?;
    let id = app.settings().get(LAST_ID)?.unwrap_or(0) + 1;
    app.settings().set(LAST_ID, &id)?;
    let reminder = Notification::new(id.to_string(), text).with_category("reminder");
    let delay = Duration::from_secs(seconds.into());
    let time = app.notifications().schedule(reminder, Trigger::after(delay))?;
    println!("Due at {time:.0}. To cancel: {}", app.router().url("cancel", [("id", id)])?);
    Ok(())
}

fn cancel(app: &App, found: &Match) -> Result<(), BoxError> {
    let id: &str = found.params()?;
    let notifications = app.notifications();
    if notifications.delivered().iter().any(|shown| shown.id() == id) {
        notifications.remove_delivered(id);
    } else if !notifications.remove_pending(id) {
        return Err(format!("there is no reminder {id}").into());
    }
    Ok(())
}

fn respond(app: &App, response: &NotificationResponse) -> Result<(), BoxError> {
    // The Done button needs no code, because any response removes the notification.
    if response.action().button() == Some("snooze") {
        app.notifications().schedule(response.notification().clone(), Trigger::after(SNOOZE))?;
    }
    Ok(())
}

fn complain(app: &App, error: &dyn Display) {
    let problem = Notification::new("problem", "That did not work");
    app.notifications().post(problem.with_body(error.to_string()));
}

/// Sets the badge to the number of reminders that are scheduled or shown.
fn update_badge(app: &App) {
    let notifications = app.notifications();
    let shown = notifications.delivered().iter().filter_map(Notification::category).count();
    let count = notifications.pending().len() + shown;
    notifications.set_badge(count.try_into().unwrap_or(u32::MAX));
}

fn main() -> Result<(), BoxError> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    // Parse before the launch, so that a second launch does not forward `--help` to the running
    // app.
    let args = Args::parse_from(reminder().args()?);
    if args.install {
        reminder().install()?;
    } else if args.uninstall {
        reminder().uninstall()?;
    } else {
        reminder().launch()?.run()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use apphooks::{FormFactor, NotificationAction, Simulator};

    use super::*;

    const TEA: &str = "reminder://add?text=Green+tea&in=300";

    fn device() -> Simulator {
        Simulator::new(reminder).with_form_factor(FormFactor::Headless)
    }

    fn titles(device: &Simulator) -> Vec<String> {
        device.notifications().iter().map(|shown| shown.title().to_owned()).collect()
    }

    #[test]
    fn a_reminder_is_shown_on_time_even_after_a_crash() {
        let mut device = device();
        device.open(TEA);
        device.kill();
        device.launch_in_background();
        device.advance(Duration::from_secs(299));
        assert!(titles(&device).is_empty());
        device.advance(Duration::from_secs(1));
        assert_eq!(titles(&device), ["Green tea"]);
        assert_eq!(device.badge(), 1);
    }

    #[test]
    fn snooze_brings_it_back_and_done_ends_it() {
        let mut device = device();
        device.open(TEA);
        device.advance(Duration::from_mins(5));
        device.respond("1", NotificationAction::Button("snooze".into()));
        assert_eq!((titles(&device).len(), device.badge()), (0, 1));
        device.advance(SNOOZE);
        device.respond("1", NotificationAction::Button("done".into()));
        device.advance(SNOOZE);
        assert_eq!((titles(&device).len(), device.badge()), (0, 0));
    }

    #[test]
    fn a_link_cancels_a_reminder_that_waits_or_is_shown() {
        let mut device = device();
        device.open(TEA);
        device.open("reminder://add?text=Eggs&in=60");
        device.advance(Duration::from_mins(1));
        device.open("reminder://cancel/1");
        assert_eq!(device.badge(), 1);
        device.open("reminder://cancel/2");
        assert_eq!(device.badge(), 0);
        device.advance(Duration::from_hours(1));
        assert!(titles(&device).is_empty());
    }

    #[test]
    fn a_bad_link_is_reported_and_adds_nothing() {
        for link in ["reminder://add?text=Tea&in=soon", "reminder://cancel/9", "reminder://what"] {
            let mut device = device();
            device.open(link);
            assert_eq!(titles(&device), ["That did not work"], "{link}");
            assert_eq!(device.badge(), 0);
        }
    }

    #[test]
    fn the_tray_counts_lists_and_cancels() {
        let mut device = device();
        device.open(TEA);
        assert_eq!(device.tray_tooltip().as_deref(), Some("Reminders: 1"));
        device.click_tray();
        assert_eq!(device.notifications()[0].body(), "Green tea");
        assert!(device.choose_in_tray(tray::CANCEL_ALL));
        assert_eq!(device.tray_tooltip().as_deref(), Some("Reminders: 0"));
        assert!(!device.choose_in_tray(tray::CANCEL_ALL));
    }

    #[test]
    fn the_menu_switches_the_start_at_login() {
        let mut device = device();
        device.launch();
        for starts in [true, false] {
            device.choose_in_tray(tray::START_AT_LOGIN);
            device.log_in();
            assert_eq!(device.is_running(), starts);
        }
    }

    #[test]
    fn the_shortcut_quits_and_a_link_from_outside_does_not() {
        let mut device = device();
        device.open("reminder://quit");
        assert!(device.is_running());
        device.choose_shortcut("quit");
        assert!(!device.is_running());
    }
}
