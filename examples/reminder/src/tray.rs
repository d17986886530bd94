//! The icon in the tray: a count in its tooltip, a list at a click, and a menu.

use apphooks::{
    App, AtLogin, BoxError, Command, Handler, Hooks, IconError, Notification, Setup, TrayIcon,
};

use crate::complain;

pub(crate) const CANCEL_ALL: Command = Command::new("cancel all", "Cancel All Reminders");
pub(crate) const START_AT_LOGIN: Command = Command::new("login", "Start at Login");
/// The same command, with the title to show while the start at login is on.
const STOP_AT_LOGIN: Command = START_AT_LOGIN.with_title("Do Not Start at Login");

pub(crate) fn tray(setup: &mut Setup) -> Result<(), BoxError> {
    let icon = dot()?;
    let shown = icon.clone();
    setup.on(Hooks::notifications_changed, move |app, ()| {
        app.spawn(update(app.clone(), shown.clone()));
    });
    // A click on the icon is the same as a second launch.
    setup.on(Hooks::reopen, |app, _| list(app));
    let cancel_all = Handler::new(CANCEL_ALL, |scene| {
        let notifications = scene.app().notifications();
        for booking in notifications.pending() {
            notifications.remove_pending(booking.notification.id());
        }
    });
    setup
        .handle(cancel_all.enabled_when(|scene| !scene.app().notifications().pending().is_empty()));
    setup.handle(Handler::new(START_AT_LOGIN, move |scene| {
        scene.app().spawn(switch_login(scene.app().clone(), icon.clone()));
    }));
    Ok(())
}

fn dot() -> Result<TrayIcon, IconError> {
    let pixel = |at: i32| {
        let (x, y) = (at % 64 - 32, at / 64 - 32);
        [240, 140, 0, if x * x + y * y < 28 * 28 { 255 } else { 0 }]
    };
    TrayIcon::from_rgba(Vec::from_iter((0..64 * 64).flat_map(pixel)))
}

async fn update(app: App, icon: TrayIcon) {
    let icon = match app.start_at_login().is_enabled().await {
        Ok(true) => icon.with_menu(&[&[CANCEL_ALL], &[STOP_AT_LOGIN, Command::QUIT]]),
        Ok(false) => icon.with_menu(&[&[CANCEL_ALL], &[START_AT_LOGIN, Command::QUIT]]),
        // apphooks has logged why.
        Err(_) => icon.with_menu(&[&[CANCEL_ALL], &[Command::QUIT]]),
    };
    let count = app.notifications().pending().len();
    app.tray().show(icon.with_tooltip(&format!("Reminders: {count}")));
}

async fn switch_login(app: App, icon: TrayIcon) {
    let login = app.start_at_login();
    let switched = match login.is_enabled().await {
        Ok(true) => login.disable().await,
        _ => login.enable(AtLogin::Hidden).await,
    };
    switched.unwrap_or_else(|error| complain(&app, &error));
    update(app, icon).await;
}

fn list(app: &App) {
    let pending = app.notifications().pending();
    let titles = Vec::from_iter(pending.iter().map(|booking| booking.notification.title()));
    let title = if titles.is_empty() { "No reminders" } else { "Coming up" };
    app.notifications().post(Notification::new("list", title).with_body(titles.join("\n")));
}
