//! The smallest app without a window. It prints one JSON line for each event.
//!
//! - `echo LINK_OR_FILE…` starts it, or hands these to the copy that runs.
//! - `echo://notify?id=…&title=…&body=…` posts a notification. `echo://quit` and `echo://restart`
//!   do what they say.
//! - `echo --install` and `echo --uninstall` register it with the desktop, and undo that.
//! - With `ECHO_SUBSCRIBE_AFTER_MS` set it subscribes that late, and still misses nothing.

use std::{
    env,
    io::{self, Write},
    process,
    time::Duration,
};

use apphooks::{
    Activation, ActivationKind, App, BoxError, FileType, Hooks, Notification, Route, Setup,
    Shortcut, router::Match,
};
use futures_lite::future;
use serde_json::{Value, json};

fn main() -> anyhow::Result<()> {
    let echo = App::builder("org.apphooks.Echo")
        .scheme("echo")
        .file_type(FileType::new("text/x-echo").with_extension("echo"))
        .shortcut(Shortcut::new("hello", "Say hello"))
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
        app.on(Hooks::notification_response, |_, response| {
            print(&json!({"event": "notification_response", "id": response.id(), "action": name(response.action())}));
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

/// The links that make it do something.
fn commands(setup: &mut Setup) -> Result<(), BoxError> {
    type Action = fn(&App, &Match);
    let commands: [(_, Action); 3] =
        [("notify", notify), ("quit", |app, _| app.quit()), ("restart", |app, _| app.restart())];
    for (name, run) in commands {
        let app = setup.app().clone();
        setup.route(Route::new(name, name).public().action(move |found| run(&app, found)))?;
    }
    Ok(())
}

fn notify(app: &App, found: &Match) {
    let value = |key| found.location().query_value(key).unwrap_or_default();
    let notification = Notification::new(value("id"), value("title")).with_body(value("body"));
    let posted = app.notifications().post(notification);
    app.spawn(async {
        if let Err(error) = posted.await {
            print(&json!({"event": "error", "message": error.to_string()}));
        }
    });
}

fn name(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn print(line: &Value) {
    // Standard output is flushed at each line. Once nobody reads it, there is nobody to tell.
    writeln!(io::stdout(), "{line}").ok();
}
