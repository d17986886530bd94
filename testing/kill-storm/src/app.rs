//! The app under test. Each link has a number, which its handler adds to a stored list.

use std::time::Duration;

use apphooks::{
    App, BoxError, DeliveryContent, Hooks, Key, Route, Setup, Undelivered,
    router::{Match, Verdict},
};
use serde::{Deserialize, Serialize};

pub(crate) const ID: &str = "org.apphooks.Storm";
/// The first segments of the links. No route takes the last.
pub(crate) const ROUTES: [&str; 5] = ["screen", "guarded", "action", "repeatable", "unrouted"];

const EFFECTS: Key<Vec<usize>> = Key::new("effects");
const LOSSES: Key<Vec<Loss>> = Key::new("losses");

/// What the app has stored.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Record {
    pub(crate) effects: Vec<usize>,
    pub(crate) losses: Vec<Loss>,
}

/// One report of the hook `undelivered`.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Loss {
    /// There is none if the link was never written.
    pub(crate) number: Option<usize>,
    pub(crate) reason: String,
}

pub(crate) fn run() {
    let app = App::builder(ID).scheme("storm").module(routes).on(Hooks::undelivered, add_loss);
    let runner = app.launch().unwrap();
    // For the launch that becomes the app, this stands for the exit of a second launch.
    println!();
    let app = runner.app();
    app.spawn(lock_now_and_then(app.clone()));
    app.spawn(subscribe_late(app.clone()));
    app.spawn(save_now_and_then(app.clone()));
    runner.run().unwrap();
}

fn routes(setup: &mut Setup) -> Result<(), BoxError> {
    let app = setup.app().clone();
    let add = || app.bind(|app, found: &Match| add_effect(app, &found.location().to_string()));
    let guarding = app.clone();
    let slow_guard = move |_| {
        let answer = pause(&guarding, 4);
        async {
            answer.await;
            Verdict::Allow
        }
    };
    for route in [
        Route::new("screen", "/screen/:number"),
        Route::new("guarded", "/guarded/:number").guard_async(slow_guard),
        Route::new("action", "/action/:number").action(add()),
        Route::new("repeatable", "/repeatable/:number").repeatable().action(add()),
        // Every earlier link has left the router by then, and the subscriber has had its time.
        Route::new("finish", "/finish").repeatable().action(app.bind(|app, _| finish(app))),
    ] {
        setup.route(route.public())?;
    }
    setup.on(app.router().did_open().clone(), |app, found| {
        if ["screen", "guarded"].contains(&found.name()) {
            add_effect(app, &found.location().to_string());
        }
    });
    Ok(())
}

fn finish(app: &App) {
    subscribe(app);
    app.quit();
}

async fn lock_now_and_then(app: App) {
    loop {
        let suspension = app.router().suspend();
        pause(&app, 10).await;
        suspension.resume();
        pause(&app, 40).await;
    }
}

async fn subscribe_late(app: App) {
    pause(&app, 15).await;
    subscribe(&app);
}

fn subscribe(app: &App) {
    static ONCE: std::sync::Once = std::sync::Once::new();
    let add_unrouted = |app: &App, activation: apphooks::Activation| {
        let links = activation.targets().iter().map(apphooks::Target::to_url);
        links.filter(|link| link.contains("unrouted")).for_each(|link| add_effect(app, &link));
    };
    ONCE.call_once(|| app.on(Hooks::activation, add_unrouted).detach());
}

/// Few runs live long enough for the timed save.
async fn save_now_and_then(app: App) {
    loop {
        pause(&app, 60).await;
        app.save().unwrap();
    }
}

fn pause(app: &App, most_millis: u64) -> impl Future<Output = ()> + use<> {
    app.sleep(Duration::from_micros(fastrand::u64(..most_millis * 1000)))
}

fn number_in(link: &str) -> Option<usize> {
    link.rsplit('/').next()?.parse().ok()
}

fn add_effect(app: &App, link: &str) {
    let mut effects = app.settings().get_or(EFFECTS, Vec::new());
    effects.extend(number_in(link));
    app.settings().set(EFFECTS, &effects).unwrap();
}

#[expect(clippy::needless_pass_by_value, reason = "it is a callback")]
fn add_loss(app: &App, undelivered: Undelivered) {
    let number = match &undelivered.content {
        Some(DeliveryContent::Activation(it)) => number_in(&it.targets()[0].to_url()),
        _ => None,
    };
    let mut losses = app.settings().get_or(LOSSES, Vec::new());
    losses.push(Loss { number, reason: format!("{:?}", undelivered.reason) });
    app.settings().set(LOSSES, &losses).unwrap();
}
