//! An OAuth callback, which works even if the app was closed while the user was in the browser.
//!
//! Click Sign in, and then act as the server by running
//! `oauth 'oauth-demo://callback?code=ada&state=STATE'`. A real client also needs PKCE, and stores
//! its verifier beside the state.

use std::{fmt::Display, sync::Arc, time::Duration};

use apphooks::{
    App, AppBuilder, BoxError, Key, Link, Notification, Route, Scene, SceneKind, Setup,
    router::{Match, Style, Verdict},
};
use apphooks_egui::{Navigator, View, egui};

const MAIN: SceneKind = SceneKind::new("main").size(560.0, 280.0).root("/");
/// The `state` of the current sign-in. It is stored because the callback may arrive in a later run.
const STATE: Key<String> = Key::new("state");
/// The name of the signed-in user. Storage is not encrypted, so put a token in the system's
/// keyring.
const USER: Key<String> = Key::new("user");

/// The authorization server.
trait Exchange: Send + Sync {
    /// Trades a code for the user's name. It may block.
    fn exchange(&self, code: &str) -> Result<String, BoxError>;
}

/// Stands in for the server, and takes the code as the name.
struct Offline;

impl Exchange for Offline {
    fn exchange(&self, code: &str) -> Result<String, BoxError> {
        Ok(code.to_owned())
    }
}

#[derive(serde::Deserialize)]
struct Callback {
    state: String,
    code: Option<String>,
    error: Option<String>,
}

fn oauth() -> AppBuilder {
    App::builder("org.example.OAuth").scheme("oauth-demo").scene(MAIN).module(account)
}

fn account(setup: &mut Setup) -> Result<(), BoxError> {
    setup.provide::<dyn Exchange>(Arc::new(Offline))?;
    setup.route(Route::new("home", "/"))?;

    let session = setup.app().storage("session");
    setup.route(Route::new("profile", "/profile").guard(move |_| {
        let is_signed_in = !session.get_or(USER, String::new()).is_empty();
        if is_signed_in { Verdict::Allow } else { Verdict::redirect("/") }
    }))?;

    let app = setup.app().clone();
    setup.on(app.router().failed(), |app, failure| complain(app, &failure.error));
    // Secret, so that the code never reaches the disk. A quit waits for the exchange.
    let callback = Route::new("callback", "/callback").public().secret();
    Ok(setup.route(callback.try_action_async(move |found| finish_sign_in(app.clone(), found)))?)
}

fn begin_sign_in(app: &App) -> Result<(), BoxError> {
    let mut random = [0; 16];
    getrandom::fill(&mut random)?;
    app.storage("session").set(STATE, &format!("{:032x}", u128::from_le_bytes(random)))?;
    // The state must be on the disk before the user leaves for the browser.
    Ok(app.save()?)
}

fn authorization_url(state: &str) -> String {
    format!(
        "https://auth.example/authorize?response_type=code&client_id=demo\
         &redirect_uri=oauth-demo%3A%2F%2Fcallback&state={state}"
    )
}

async fn finish_sign_in(app: App, found: Match) -> Result<(), BoxError> {
    let Callback { state, code, error } = found.query()?;
    let session = app.storage("session");
    // Anybody can send this link. A wrong state leaves the real sign-in alone.
    if session.get(STATE)? != Some(state) {
        return Err("This link is not for the current sign-in.".into());
    }
    // Remove the state before the exchange, so that neither a second link nor a crash can reuse it.
    session.remove(STATE);
    app.save()?;

    let code = code.ok_or_else(|| error.unwrap_or_else(|| "The server sent no code.".into()))?;
    let server = app.service::<dyn Exchange>()?;
    session.set(USER, &app.spawn_blocking(move || server.exchange(&code)).await??)?;
    app.router().open("/profile");
    Ok(())
}

fn sign_out(scene: &Scene) {
    scene.app().storage("session").remove(USER);
    // A guard runs only when its screen opens, so the profile screen must be removed here.
    scene.open(Link::new("/").with_style(Style::Root));
}

fn complain(app: &App, error: &dyn Display) {
    let banner = Notification::new("problem", "Sign-in failed").with_body(error.to_string());
    app.scenes().show_banner(banner, Duration::from_secs(10));
}

struct Window(Scene);

impl View for Window {
    fn ui(&mut self, ui: &mut egui::Ui) {
        let (scene, app) = (&self.0, self.0.app());
        let session = app.storage("session");
        let [user, state] = [USER, STATE].map(|key| session.get_or(key, String::new()));
        egui::CentralPanel::default().show(ui, |ui| {
            Navigator::new(scene).show(ui, |ui, screen| {
                // Check the user again, because a screen is restored without running its guard.
                if screen.name() == "profile" && !user.is_empty() {
                    ui.heading(format!("Signed in as {user}"));
                    if ui.button("Sign out").clicked() {
                        sign_out(scene);
                    }
                    return;
                }
                if ui.button("Sign in").clicked() {
                    begin_sign_in(app).unwrap_or_else(|error| complain(app, &error));
                }
                if ui.button("Profile").clicked() {
                    scene.open("/profile");
                }
                if !state.is_empty() {
                    ui.label("Continue in your browser:");
                    ui.monospace(authorization_url(&state));
                }
            });
        });
    }
}

fn main() -> Result<(), BoxError> {
    tracing_subscriber::fmt::init();
    // A browser's link reaches the app only once its scheme is registered.
    if oauth().args()?.iter().any(|arg| arg == "--install") {
        return Ok(oauth().install()?);
    }
    Ok(apphooks_egui::run(oauth().launch()?, |setup| {
        setup.redraw_on(setup.app().storage("session").changed());
        Ok(Window(setup.scene().clone()))
    })?)
}

#[cfg(test)]
mod tests {
    use apphooks::Simulator;

    use super::*;

    /// Begins a sign-in, and returns the link that the server would send back.
    fn begin(device: &mut Simulator, answer: &str) -> String {
        let app = device.launch();
        begin_sign_in(&app).unwrap();
        let state = app.storage("session").get(STATE).unwrap().unwrap();
        format!("oauth-demo://callback?{answer}&state={state}")
    }

    fn user(device: &Simulator) -> Option<String> {
        device.app().storage("session").get(USER).unwrap()
    }

    fn problem(device: &Simulator) -> String {
        device.front_scene().hooks().banners().current().unwrap()[0].body().to_owned()
    }

    #[test]
    fn a_callback_signs_in_even_if_the_app_was_killed_meanwhile() {
        let mut device = Simulator::new(oauth);
        let callback = begin(&mut device, "code=ada");
        device.kill();
        device.open(callback);
        assert_eq!(user(&device).as_deref(), Some("ada"));
        assert_eq!(device.front_scene().location(), "/profile");
    }

    #[test]
    fn a_callback_counts_only_once() {
        let mut device = Simulator::new(oauth);
        let callback = begin(&mut device, "code=ada");
        device.open(&callback);
        sign_out(&device.front_scene());
        device.open(&callback);
        assert_eq!(user(&device), None);
        assert_eq!(device.front_scene().location(), "/");
    }

    #[test]
    fn a_wrong_state_is_reported_and_leaves_the_sign_in_alone() {
        let mut device = Simulator::new(oauth);
        let callback = begin(&mut device, "code=ada");
        device.kill();
        device.open("oauth-demo://callback?code=eve&state=guess");
        assert_eq!(user(&device), None);
        assert!(problem(&device).contains("not for the current sign-in"));
        device.open(callback);
        assert_eq!(user(&device).as_deref(), Some("ada"));
    }

    #[test]
    fn a_problem_before_the_first_window_waits_for_it() {
        let mut device = Simulator::new(oauth);
        device.open("oauth-demo://callback?code=eve&state=guess");
        assert!(problem(&device).contains("not for the current sign-in"));
    }

    #[test]
    fn a_denial_or_a_failed_exchange_is_shown() {
        struct Down;
        impl Exchange for Down {
            fn exchange(&self, _: &str) -> Result<String, BoxError> {
                Err("down".into())
            }
        }
        let mut device = Simulator::new(|| oauth().swap_service::<dyn Exchange>(Arc::new(Down)));
        for (answer, shown) in [("error=access_denied", "access_denied"), ("code=ada", "down")] {
            let callback = begin(&mut device, answer);
            device.open(callback);
            assert_eq!((user(&device), problem(&device).as_str()), (None, shown));
        }
    }

    #[test]
    fn the_profile_opens_only_from_inside_and_for_a_user() {
        let mut device = Simulator::new(oauth);
        device.launch().router().open("/profile");
        device.settle();
        assert_eq!(device.front_scene().location(), "/");

        device.app().storage("session").set(USER, &"ada".into()).unwrap();
        device.open("oauth-demo://profile");
        assert_eq!(device.front_scene().location(), "/");
        device.front_scene().open("/profile");
        device.settle();
        assert_eq!(device.front_scene().location(), "/profile");
    }
}
