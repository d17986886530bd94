//! The app under test. Each delivery carries a number, which its handler adds to a stored list.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    ActivationKind, App, AppBuilder, Button, Category, DeliveryContent, FetchResult, Hooks, Key,
    PushOptions, Route, SceneKind, Setup, lock,
    router::{Match, Suspension, Verdict},
};

pub(super) const EFFECTS: Key<Vec<usize>> = Key::new("effects");
pub(super) const REPORTS: Key<Vec<Report>> = Key::new("reports");

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Report {
    pub(super) received_at: Timestamp,
    pub(super) reminder: Option<usize>,
    pub(super) reason: String,
}

/// What the test decides for each run.
#[derive(Default)]
pub(super) struct Switches {
    pub(super) starts_locked: AtomicBool,
    pub(super) subscribes_late: AtomicBool,
    pub(super) lock: Mutex<Option<Suspension>>,
    has_subscribed: AtomicBool,
}

pub(super) fn declare(switches: &Arc<Switches>) -> AppBuilder {
    let switches = Arc::clone(switches);
    let app = App::builder("org.example.Model")
        .scheme("model")
        .notification_category(Category::new("with-button", [Button::new("done", "Done")]));
    app.scene(SceneKind::<()>::new("main").root("/")).module(move |setup: &mut Setup| {
        let app = setup.app().clone();
        routes(&app).into_iter().try_for_each(|route| setup.route(route.public()))?;
        setup.on(app.router().did_open(), |app, found| {
            if ["screen", "guarded", "secret"].contains(&found.name()) {
                add_effect(app, &found.location().to_string());
            }
        });
        setup.on(Hooks::undelivered, |app, undelivered| {
            let reminder = match &undelivered.content {
                Some(DeliveryContent::Reminder(reminder)) => Some(number_in(reminder.id())),
                _ => None,
            };
            let (received_at, reason) = (undelivered.delivery.received_at(), undelivered.reason);
            add(app, REPORTS, Report { received_at, reminder, reason: format!("{reason:?}") });
        });
        app.push().register(PushOptions::new());

        let is_locked = switches.starts_locked.load(Ordering::Relaxed);
        *lock(&switches.lock) = is_locked.then(|| app.router().suspend());
        switches.has_subscribed.store(false, Ordering::Relaxed);
        if !switches.subscribes_late.load(Ordering::Relaxed) {
            subscribe(&app, &switches);
        }
        Ok(())
    })
}

fn routes(app: &App) -> [Route; 7] {
    let at_once = || app.bind(|app, found: &Match| add_effect(app, &found.location().to_string()));
    let (guarding, working) = (app.clone(), app.clone());
    [
        Route::new("home", "/"),
        Route::new("screen", "screen/:number"),
        Route::new("secret", "secret/:number").secret(),
        Route::new("guarded", "guarded/:number").guard_async(move |_| {
            let answer = guarding.sleep(Duration::from_secs(1));
            async {
                answer.await;
                Verdict::Allow
            }
        }),
        Route::new("action", "action/:number").action(at_once()),
        Route::new("repeatable", "repeatable/:number").repeatable().action(at_once()),
        Route::new("work", "work/:number").action_async(move |found| {
            let app = working.clone();
            async move {
                app.sleep(Duration::from_secs(2)).await;
                add_effect(&app, &found.location().to_string());
            }
        }),
    ]
}

/// Subscribes to the deliveries that no route handles, unless this run has subscribed already.
pub(super) fn subscribe(app: &App, switches: &Switches) {
    if switches.has_subscribed.swap(true, Ordering::Relaxed) {
        return;
    }
    let activations = app.on(Hooks::activation, |app, activation| match activation.kind() {
        ActivationKind::Open(targets) if targets[0].to_url().contains("unrouted") => {
            add_effect(app, &targets[0].to_url());
        }
        ActivationKind::Shortcut(shortcut) => add_effect(app, shortcut.id()),
        ActivationKind::UserActivity(activity) => add_effect(app, activity.activity_type()),
        _ => {}
    });
    let responses = app.on(Hooks::notification_response, |app, response| {
        if response.action().button().is_some() {
            add_effect(app, response.id());
        }
    });
    let pushes = app.on_push(|app, push| {
        add_effect(app, push.id());
        FetchResult::NewData
    });
    [activations, responses, pushes].into_iter().for_each(crate::Listener::detach);
}

pub(super) fn number_in(text: &str) -> usize {
    text.trim_start_matches(|it: char| !it.is_ascii_digit()).parse().unwrap()
}

fn add_effect(app: &App, text: &str) {
    add(app, EFFECTS, number_in(text));
}

fn add<T: Serialize + for<'a> Deserialize<'a>>(app: &App, key: Key<Vec<T>>, item: T) {
    let storage = app.storage("model");
    let mut list = storage.get_or(key, Vec::new());
    list.push(item);
    storage.set(key, &list).unwrap();
}
