//! A native shell's callbacks, replayed through the host in the orders that Apple documents.
#![cfg(test)]

mod launches;
mod notices;
mod scenes;
mod services;

use std::{
    collections::BTreeMap,
    mem,
    sync::{Arc, Mutex},
    task::{Poll, Waker},
    thread,
    time::{Duration, Instant},
};

use apphooks::{
    ActivationKind, App, AppBuilder, Booking, FormFactor, Hooks, Notification, NotifyError,
    Permission, Phase, Route, Runner, Scene, SceneKind, SceneRole, Target,
    adapter::Request,
    host::{Host, HostOptions, Launching, Shell, SystemScene},
};
use tempfile::TempDir;

const MAIN: SceneKind = SceneKind::new("main").root("/");
const EDITOR: SceneKind<u64> = SceneKind::new("editor").routes(&["edit"]);

fn notes() -> AppBuilder {
    App::builder("org.example.Notes")
        .scheme("notes")
        .route(Route::new("list", "/").child(Route::new("note", "note/:id").public()))
        .route(Route::new("edit", "/edit/:id").public())
        .route(Route::new("secret", "/secret"))
        .scene(MAIN)
        .scene(EDITOR)
        .scene(SceneKind::<()>::new("slides").role(SceneRole::ExternalDisplay))
}

fn link(text: &str) -> ActivationKind {
    ActivationKind::Open(vec![Target::Link(text.into())])
}

/// What outlasts the app's process.
#[derive(Clone, Default)]
struct System(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    log: Vec<String>,
    booked: BTreeMap<String, Booking>,
    most_booked: usize,
    refuses_bookings: bool,
    is_busy: bool,
}

impl System {
    fn with<T>(&self, look: impl FnOnce(&mut State) -> T) -> T {
        look(&mut self.0.lock().unwrap())
    }

    fn log(&self, entry: impl Into<String>) {
        self.with(|state| state.log.push(entry.into()));
    }
}

impl Shell for System {
    fn permission(&self) -> Permission {
        Permission::Granted
    }

    fn show_notification(&self, notification: &Notification) -> Result<(), NotifyError> {
        self.log(format!("show {}", notification.id()));
        Ok(())
    }

    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        self.with(|state| {
            if state.refuses_bookings {
                return Err(NotifyError::Denied);
            }
            assert!(state.booked.insert(key.into(), booking.clone()).is_none(), "booked twice");
            state.most_booked = state.most_booked.max(state.booked.len());
            Ok(())
        })
    }

    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        Ok(self.with(|state| state.booked.keys().cloned().collect()))
    }

    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        self.with(|state| state.booked.retain(|key, _| !keys.contains(key)));
        Ok(())
    }

    fn book_refresh(&self, name: &str, at: apphooks::jiff::Timestamp) {
        let ahead = at.duration_since(apphooks::jiff::Timestamp::now());
        self.log(format!("book {name} in {} minutes", (ahead.as_secs() + 30) / 60));
    }

    fn open(&self, target: &Target) -> Result<(), apphooks::OpenerError> {
        self.log(format!("open {}", target.to_url()));
        Ok(())
    }

    fn keep_alive(&self, is_busy: bool) {
        self.with(|state| state.is_busy = is_busy);
    }

    fn open_scene(&self, scene: &Scene, session: Option<&str>) {
        self.log(format!("ask for {} in {session:?}", scene.kind().name));
    }

    fn destroy_scene(&self, session: &str) {
        self.log(format!("destroy {session}"));
    }
}

struct Device {
    run: Option<(Runner, Host)>,
    form_factor: FormFactor,
    system: System,
    folder: TempDir,
}

impl Device {
    fn new(form_factor: FormFactor) -> Self {
        Self { run: None, form_factor, system: System::default(), folder: TempDir::new().unwrap() }
    }

    /// Ends the last run, and starts a process that has had no callback yet.
    fn start(&mut self, app: AppBuilder) -> Host {
        self.run = None;
        self.system.with(|state| state.log.clear());
        let [launches, activations] = [(); 2].map(|()| self.system.clone());
        let app = app
            .on(Hooks::will_finish_launching, move |_, it| {
                launches.log(format!("launch {:?}", it.reason()))
            })
            .on(Hooks::activation, move |_, it| {
                activations.log(if it.is_cold() { "cold" } else { "warm" })
            });
        let mut options = HostOptions::new(self.folder.path())
            .with_form_factor(self.form_factor)
            .with_booking_slots(64);
        if self.form_factor != FormFactor::Desktop {
            options = options.with_system_scenes();
        }
        self.run.insert(app.launch_hosted(options, self.system.clone()).unwrap()).1.clone()
    }

    /// A plain launch on iOS, as far as the active scene of `session`.
    fn launch(&mut self, app: AppBuilder, session: &str) -> Host {
        let host = self.start(app);
        host.did_finish_launching(Launching::ProbablyInBackground);
        show(&host, SystemScene::new(session));
        self.until(|app| app.phase() == Phase::Active);
        self.log();
        host
    }

    fn app(&self) -> App {
        self.run.as_ref().unwrap().0.app().clone()
    }

    fn front(&self) -> Scene {
        self.app().scenes().front().unwrap()
    }

    /// Drives the app, as a toolkit would, until it is at rest and `condition` holds.
    #[track_caller]
    fn until(&mut self, mut condition: impl FnMut(&App) -> bool) {
        let (runner, started) = (&mut self.run.as_mut().unwrap().0, Instant::now());
        loop {
            let holds = condition(runner.app());
            while let Poll::Ready(request) = runner.poll(Waker::noop()) {
                match request {
                    Request::Open { scene, .. } => {
                        self.system.log(format!("window {}", scene.kind().name));
                        runner.first_frame_done();
                    }
                    Request::Exit(result) => return result.unwrap(),
                    _ => {}
                }
            }
            if holds {
                return;
            }
            assert!(
                started.elapsed() < Duration::from_secs(30),
                "{:?}",
                self.system.with(|it| it.log.clone())
            );
            thread::sleep(Duration::from_millis(1));
        }
    }

    /// Drives the app until the log has `entry`, and takes the log.
    #[track_caller]
    fn through(&mut self, entry: &str) -> Vec<String> {
        let system = self.system.clone();
        self.until(|_| system.with(|state| state.log.iter().any(|other| other == entry)));
        self.log()
    }

    fn log(&self) -> Vec<String> {
        self.system.with(|state| mem::take(&mut state.log))
    }
}

/// `willConnectTo`, `sceneWillEnterForeground`, `sceneDidBecomeActive`.
fn show(host: &Host, connection: SystemScene) {
    let session = connection.session.clone();
    host.connect_scene(connection);
    host.set_scene_phase(&session, Phase::Inactive);
    host.set_scene_phase(&session, Phase::Active);
}
