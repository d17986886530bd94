//! The smallest app without a window. It prints one JSON line for each event.
//!
//! - `echo LINK_OR_FILE…` starts it, or hands these to the copy that runs.
//! - `echo://notify?id=…&title=…&body=…` posts a notification. Add `&after=SECONDS` to schedule it,
//!   and `&category=ask` for buttons. `echo://remove?id=…` takes it back.
//! - `echo://push/register` prints a Web Push subscription. It takes `?vapid=KEY`.
//! - `echo://push/unregister`, `echo://badge?count=…`, `echo://capabilities`, `echo://quit` and
//!   `echo://restart` do what they say.
//! - `echo://open?link=…` opens a link in the app that has its scheme.
//! - With the features `login` and `tray`: `echo://login?start=on` or `=off` sets the start at login,
//!   `echo://login` asks, and `echo://tray` shows an icon.
//! - `echo --install` and `echo --uninstall` register it with the desktop, and undo that.
//! - With `ECHO_SUBSCRIBE_AFTER_MS` set it subscribes that late, and still misses nothing.

#![expect(clippy::unit_arg, clippy::unnecessary_wraps, reason = "the commands share one signature")]

use std::{
    env,
    fmt::Display,
    io::{self, Write},
    process,
    time::Duration,
};

use apphooks::{
    Activation, ActivationKind, App, BoxError, Button, Category, DeviceToken, FetchResult,
    FileType, Hooks, Notification, NotificationAction, NotificationResponse, PushOptions,
    PushState, Route, Setup, Shortcut, Trigger, router::Match,
};
use futures_lite::future;
use serde_json::{Value, json};

fn main() -> anyhow::Result<()> {
    let echo = App::builder("org.apphooks.Echo")
        .scheme("echo")
        .file_type(FileType::new("text/x-echo").with_extension("echo"))
        .shortcut(Shortcut::new("hello", "Say hello"))
        .notification_category(Category::new(
            "ask",
            [Button::new("yes", "Yes"), Button::new("reply", "Reply").with_reply("Your answer")],
        ))
        .wake_for_notifications()
        .module(commands);
    match echo.args()?.get(1).and_then(|flag| flag.to_str()) {
        Some("--install") => return Ok(echo.install()?),
        Some("--uninstall") => return Ok(echo.uninstall()?),
        _ => {}
    }

    let delay = env::var("ECHO_SUBSCRIBE_AFTER_MS").ok().map(|ms| ms.trim().parse()).transpose()?;
    let runner = echo.launch()?;
    match delay {
        Some(ms) => subscribe_late(runner.app(), Duration::from_millis(ms)),
        None => subscribe(runner.app()),
    }
    Ok(runner.run()?)
}

fn subscribe_late(app: &App, delay: Duration) {
    let mut terminating = app.hooks().will_terminate().subscribe();
    let (late, delay) = (app.clone(), app.sleep(delay));
    app.spawn(async move {
        let early_end = future::or(terminating.recv(), async {
            delay.await;
            None
        });
        let early_end = early_end.await;
        subscribe(&late);
        if let Some(event) = early_end {
            future::yield_now().await;
            print(&json!({"event": "terminating", "reason": name(event.reason())}));
        }
    });
}

fn subscribe(app: &App) {
    let listeners = [
        app.on(Hooks::did_finish_launching, |_, launch| {
            let (reason, previous) = (name(launch.reason()), name(launch.previous_run()));
            print(&json!({"event": "launched", "reason": reason, "previous_run": previous, "pid": process::id()}));
        }),
        app.on(Hooks::activation, |_, activation| print_activation(&activation)),
        app.on(Hooks::notification_response, |_, response| print_response(&response)),
        app.on(Hooks::push_state, |_, state| print_push_state(&state)),
        app.on_push(|_, push| {
            print(&json!({"event": "push", "text": String::from_utf8_lossy(push.bytes())}));
            FetchResult::NewData
        }),
        app.on(Hooks::will_sleep, |_, _| print(&json!({"event": "sleep"}))),
        app.on(Hooks::did_wake, |_, ()| print(&json!({"event": "wake"}))),
        app.on(Hooks::memory_warning, |_, pressure| {
            print(&json!({"event": "memory_warning", "pressure": name(pressure)}));
        }),
        app.on(Hooks::significant_time_change, |_, change| {
            print(&json!({"event": "time_change", "of": name(change)}));
        }),
        app.on(Hooks::screen_lock, {
            let mut known = apphooks::ScreenLock::Unlocked;
            move |_, lock| {
                if std::mem::replace(&mut known, lock) != lock {
                    print(&json!({"event": name(lock)}));
                }
            }
        }),
        app.on(Hooks::will_terminate, |_, event| {
            print(&json!({"event": "terminating", "reason": name(event.reason())}));
        }),
    ];
    listeners.into_iter().for_each(apphooks::Listener::detach);
}

fn print_activation(activation: &Activation) {
    let mut line = json!({"cold": activation.is_cold()});
    if let Some(command) = activation.command_line() {
        let args = command.args().iter().skip(1);
        line["args"] = args.map(|arg| arg.as_encoded_bytes().escape_ascii().to_string()).collect();
        line["folder"] = command.folder().to_string_lossy().into();
    }
    if let Some(token) = activation.token() {
        line["token"] = token.as_str().into();
    }
    match activation.kind() {
        ActivationKind::Launch if !activation.is_cold() => {
            line["event"] = "reopen".into();
            print(&line);
        }
        ActivationKind::Shortcut(shortcut) => {
            (line["event"], line["id"]) = ("shortcut".into(), shortcut.id().into());
            print(&line);
        }
        _ => {
            for target in activation.targets() {
                (line["event"], line["url"]) = ("open".into(), target.to_url().into());
                print(&line);
            }
        }
    }
}

fn print_response(response: &NotificationResponse) {
    let action = response.action().button().map_or_else(|| name(response.action()), String::from);
    let mut line = json!({"event": "notification_response", "id": response.id(), "action": action});
    if let NotificationAction::Reply { text, .. } = response.action() {
        line["text"] = text.as_str().into();
    }
    print(&line);
}

fn print_push_state(state: &PushState) {
    match state {
        PushState::Registered(DeviceToken::WebPush(to)) => {
            print(
                &json!({"event": "push_token", "endpoint": to.endpoint, "p256dh": to.p256dh, "auth": to.auth}),
            );
        }
        PushState::Registered(token) => print(&json!({"event": "push_token", "token": token})),
        PushState::Failed(error) => print_error(error),
        _ => {}
    }
}

/// The links that make it do something.
fn commands(setup: &mut Setup) -> Result<(), BoxError> {
    type Action = fn(&App, &Match) -> Result<(), BoxError>;
    let commands: [(_, Action); 9] = [
        ("notify", notify),
        ("remove", remove),
        ("badge", |app, found| {
            Ok(report(app, app.notifications().set_badge(value(found, "count").parse()?)))
        }),
        ("open", |app, found| Ok(report(app, app.opener().open_link(value(found, "link"))))),
        ("push/register", register),
        ("push/unregister", |app, _| Ok(report(app, app.push().unregister()))),
        ("capabilities", |app, _| Ok(app.spawn(print_capabilities(app.clone())))),
        ("quit", |app, _| Ok(app.quit())),
        ("restart", |app, _| Ok(app.restart())),
    ];
    let resident: [(_, Action); _] = [
        #[cfg(feature = "login")]
        ("login", |app, found| Ok(app.spawn(login(app.clone(), value(found, "start").into())))),
        #[cfg(feature = "tray")]
        ("tray", tray),
    ];
    for (name, run) in commands.into_iter().chain(resident) {
        let action = setup
            .app()
            .bind(move |app, found| run(app, found).unwrap_or_else(|error| print_error(&error)));
        setup.route(Route::new(name, name).public().action(action))?;
    }
    Ok(())
}

fn value<'a>(found: &'a Match, key: &str) -> &'a str {
    found.location().query_value(key).unwrap_or_default()
}

fn notify(app: &App, found: &Match) -> Result<(), BoxError> {
    let mut notification = Notification::new(value(found, "id"), value(found, "title"))
        .with_body(value(found, "body"));
    if let Some(category) = found.location().query_value("category") {
        notification = notification.with_category(category);
    }
    match value(found, "after") {
        "" => report(app, app.notifications().post(notification)),
        seconds => {
            let seconds =
                seconds.trim().parse().map_err(|_| "`after` must be a number of seconds")?;
            app.notifications()
                .schedule(notification, Trigger::after(Duration::try_from_secs_f64(seconds)?))?;
        }
    }
    Ok(())
}

fn remove(app: &App, found: &Match) -> Result<(), BoxError> {
    app.notifications().remove_pending(value(found, "id"));
    Ok(report(app, app.notifications().remove_delivered(value(found, "id"))))
}

fn register(app: &App, found: &Match) -> Result<(), BoxError> {
    // Asked again, it answers again, although nothing has changed.
    if let (state @ PushState::Registered(_), "") = (app.push().state(), value(found, "vapid")) {
        return Ok(print_push_state(&state));
    }
    let options = match value(found, "vapid") {
        "" => PushOptions::new(),
        key => PushOptions::new().with_vapid_key(key),
    };
    Ok(app.push().register(options))
}

#[cfg(feature = "login")]
async fn login(app: App, start: String) {
    let changed = match start.as_str() {
        "on" => app.start_at_login().enable(apphooks::AtLogin::Hidden).await,
        "off" => app.start_at_login().disable().await,
        _ => Ok(()),
    };
    match changed.and(app.start_at_login().is_enabled().await) {
        Ok(is_enabled) => print(&json!({"event": "login", "enabled": is_enabled})),
        Err(error) => print_error(&error),
    }
}

#[cfg(feature = "tray")]
fn tray(app: &App, _: &Match) -> Result<(), BoxError> {
    let icon = apphooks::TrayIcon::from_rgba([0, 160, 80, 255].repeat(32 * 32))?;
    app.tray().show(icon.with_menu(&[&[apphooks::Command::QUIT]]));
    let report = |_: &App, is_shown| print(&json!({"event": "tray", "shown": is_shown}));
    Ok(app.on(app.tray().shown(), report).detach())
}

async fn print_capabilities(app: App) {
    match app.capabilities().await {
        Ok(all) => print(
            &json!({"event": "capabilities", "names": Vec::from_iter(all.iter_names().map(|(name, _)| name))}),
        ),
        Err(error) => print_error(&error),
    }
}

fn report<E: Display>(app: &App, request: impl Future<Output = Result<(), E>> + Send + 'static) {
    app.spawn(async { request.await.unwrap_or_else(|error| print_error(&error)) });
}

fn print_error(error: &dyn Display) {
    print(&json!({"event": "error", "message": error.to_string()}));
}

fn name(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn print(line: &Value) {
    // Standard output is flushed at each line. Once nobody reads it, there is nobody to tell.
    writeln!(io::stdout(), "{line}").ok();
}
