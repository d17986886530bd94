mod device;
mod launches;
#[cfg(feature = "login")]
mod login;
#[cfg(test)]
mod model_test;
mod notification_center;
mod notifications;
mod other_apps;
mod refreshes;
mod sessions;
#[cfg(feature = "tray")]
mod tray;
mod windows;

use std::{
    collections::HashMap,
    ffi::{OsStr, OsString},
    fmt, mem,
    path::PathBuf,
    sync::{
        Arc, Mutex, MutexGuard,
        atomic::{AtomicBool, Ordering},
    },
    task::{Poll, Wake, Waker},
    time::Duration,
};

use apphooks_core::{OPEN_FLAG, SERVICE_FLAG, Uptime};
use device::{Device, Leaving, TemporaryDisk};
use launches::command;

use crate::{
    Activation, ActivationKind, App, AppBuilder, FormFactor, LaunchError, Monitor, Orientation,
    Point, QuitReason, RunError, Runner, SceneId, ScreenLock, Size, SystemEvent, lock,
    port::{Disk, PlatformEvent},
};

/// An app that needs this many polls while no time passes is caught in a loop of events.
const MAX_POLLS: usize = 10_000;

/// A simulated device that runs your app in a test, without windows or a real clock.
///
/// Create it with [`Simulator::new`], from the function that declares your app. It runs the app's
/// real modules, router and store, with the files in a temporary folder. The test plays the user
/// and the system, and then checks what the app did.
///
/// - Each method that acts on the app returns once the app has done all that it can without time
///   passing. Time passes when you call [`advance`](Self::advance).
/// - After you call a method of [`App`] or [`Scene`](crate::Scene) yourself, call
///   [`settle`](Self::settle) to let the app act.
/// - Whatever starts a closed app on a real system, such as a link or a push, starts it here too.
/// - The device is a Linux desktop, unless you call [`with_form_factor`](Self::with_form_factor).
/// - Simulators share nothing, so tests can run in parallel.
///
/// | To | Call, for example |
/// |---|---|
/// | Start the app | [`launch`](Self::launch), [`open`](Self::open), [`activate`](Self::activate) |
/// | End the app | [`quit`](Self::quit), [`kill`](Self::kill) |
/// | Pass time | [`advance`](Self::advance), [`suspend`](Self::suspend) |
/// | Play the system | [`send`](Self::send), [`push`](Self::push), [`report`](Self::report) |
/// | Play the user | [`press`](Self::press), [`tap_notification`](Self::tap_notification) |
/// | Check the result | [`windows`](Self::windows), [`notifications`](Self::notifications) |
///
/// # Panics
/// A method panics, and so fails the test, if:
///
/// - the app fails to launch. Use [`try_launch`](Self::try_launch) to test a failure.
/// - the request is impossible, such as a tap on a notification that is not shown.
/// - the app never becomes idle, as when two callbacks keep sending events to each other.
///
/// # Examples
/// A link starts an app that was killed:
///
/// ```
/// use apphooks::{App, AppBuilder, PreviousRun, Route, Simulator};
///
/// fn notes() -> AppBuilder {
///     App::builder("org.example.Notes")
///         .scheme("notes")
///         .route(Route::new("note", "/note/:id").public())
/// }
///
/// let mut device = Simulator::new(notes);
/// device.launch();
/// device.kill();
///
/// let app = device.open("notes://note/7");
/// assert_eq!(app.launch_info().previous_run(), PreviousRun::Unclean);
/// assert_eq!(device.front_scene().location(), "/note/7");
/// ```
pub struct Simulator {
    declare: Box<dyn Fn() -> AppBuilder>,
    device: Arc<Mutex<Device>>,
    temporary_disk: Arc<TemporaryDisk>,
    /// The same as `temporary_disk`, unless a test of this crate has replaced it with a faulty
    /// disk.
    disk: Arc<dyn Disk>,
    runner: Option<Runner>,
    screen: ScreenLock,
    form_factor: FormFactor,
    monitors: Vec<Monitor>,
    orientations: HashMap<SceneId, Option<Orientation>>,
    focused: Option<SceneId>,
    is_drawing: bool,
    error: Option<RunError>,
}

impl Simulator {
    /// Creates a device on which the app is not running yet.
    ///
    /// `declare` is called each time the app starts, as `main` would be in a new process.
    ///
    /// # Panics
    /// Panics if the temporary folder for the app's files cannot be created.
    pub fn new(declare: impl Fn() -> AppBuilder + 'static) -> Self {
        let temporary_disk = Arc::<TemporaryDisk>::default();
        Self {
            disk: temporary_disk.clone(),
            temporary_disk,
            declare: Box::new(declare),
            device: Arc::new(Mutex::new(Device::new())),
            runner: None,
            screen: ScreenLock::Unlocked,
            form_factor: FormFactor::Desktop,
            monitors: vec![Monitor::new(
                "built-in",
                Point::default(),
                Size::new(1920.0, 1080.0),
                1.0,
            )],
            orientations: HashMap::new(),
            focused: None,
            is_drawing: true,
            error: None,
        }
    }

    /// Clicks the app's icon, and returns the app.
    ///
    /// This is a cold start if the app is closed, and a second launch if it is running.
    ///
    /// # Panics
    /// Panics if [`try_launch`](Self::try_launch) would return an error.
    #[track_caller]
    pub fn launch(&mut self) -> App {
        expect_launch(self.try_launch())
    }

    /// Clicks the app's icon like [`launch`](Self::launch), but returns a failure as an error.
    ///
    /// # Errors
    /// - [`LaunchError::Declaration`] if the app's declaration has a mistake.
    /// - [`LaunchError::Module`] if a required module fails in `configure`. For a module that fails
    ///   later, in `start`, see [`take_error`](Self::take_error).
    /// - [`LaunchError::Service`] if a service was swapped that no module provides.
    /// - [`LaunchError::HandOff`] if the app is running, and too many activations wait in it.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, LaunchError, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("not an id"));
    /// assert!(matches!(device.try_launch(), Err(LaunchError::Declaration(_))));
    /// ```
    pub fn try_launch(&mut self) -> Result<App, LaunchError> {
        self.run_command(|manifest| command(manifest, [""; 0], PathBuf::from("/")))
    }

    /// Starts the app without a window, as the system does for background work, and returns it.
    #[track_caller]
    pub fn launch_in_background(&mut self) -> App {
        self.launch_with_args([SERVICE_FLAG], "/")
    }

    /// Runs the app's program with `args`, in the working folder `folder`, and returns the app.
    ///
    /// `args` does not include the program's name.
    #[track_caller]
    pub fn launch_with_args(
        &mut self,
        args: impl IntoIterator<Item: Into<OsString>>,
        folder: impl Into<PathBuf>,
    ) -> App {
        expect_launch(self.run_command(|manifest| command(manifest, args, folder.into())))
    }

    /// Opens a link or a file with the app, as another app would, and returns the app.
    ///
    /// The link comes from outside, so it reaches only [public](crate::Route::public) routes.
    #[doc(alias = "openurl")]
    #[track_caller]
    pub fn open(&mut self, link_or_path: impl AsRef<OsStr>) -> App {
        self.launch_with_args([OsStr::new(OPEN_FLAG), link_or_path.as_ref()], "/")
    }

    /// Chooses a shortcut in the menu of the app's icon, and returns the app.
    ///
    /// # Panics
    /// Panics if the app declares no shortcut with this id.
    #[track_caller]
    pub fn choose_shortcut(&mut self, id: &str) -> App {
        expect_launch(self.run_command(|manifest| {
            let shortcut = manifest.shortcut(id).unwrap_or_else(|| panic!("no shortcut `{id}`"));
            Some(Activation::new(ActivationKind::Shortcut(shortcut.clone())))
        }))
    }

    /// Sends the app any kind of activation, such as a user activity, and returns the app.
    #[track_caller]
    pub fn activate(&mut self, kind: ActivationKind) -> App {
        expect_launch(self.run_command(|_| Some(Activation::new(kind))))
    }

    /// Makes the app's saves fail as on a full disk, or with `false` lets them work again.
    pub fn set_disk_full(&mut self, is_full: bool) {
        self.temporary_disk.is_full.store(is_full, Ordering::Release);
    }

    /// Returns the temporary folder with the app's files, which are in `data`, `config` and
    /// `state`.
    pub fn folder(&self) -> PathBuf {
        self.device().files.path().to_owned()
    }

    /// Sends a system event, such as a memory warning.
    ///
    /// A closed app misses the event. The device remembers its screen lock and its motion setting
    /// for the next launch.
    pub fn send(&mut self, event: SystemEvent) {
        match event {
            SystemEvent::ScreenLock(lock) => self.screen = lock,
            SystemEvent::Motion(motion) => self.device().motion = motion,
            SystemEvent::WillSleep if self.runner.is_none() => self.device().is_asleep = true,
            SystemEvent::DidWake => self.device().is_asleep = false,
            _ => {}
        }
        self.send_event(PlatformEvent::System(event));
    }

    /// Asks the app to quit.
    ///
    /// The app may still be running when this returns: it may veto the quit, or wait for work that
    /// ends only when [time passes](Self::advance).
    pub fn quit(&mut self, reason: QuitReason) {
        self.send_event(PlatformEvent::Quit(reason));
    }

    /// Ends the app as `kill -9` does: no hook receives an event, and no module is stopped.
    pub fn kill(&mut self) {
        self.settle();
        self.end_process();
    }

    fn end_process(&mut self) {
        if let Some(runner) = self.runner.take() {
            runner.kill();
        }
    }

    /// Moves the clock forward by `duration`, without any real waiting.
    ///
    /// The clock stops at each timer, scheduled notification and refresh on the way, and the app
    /// handles each in turn.
    ///
    /// # Examples
    /// ```
    /// use std::time::Duration;
    ///
    /// use apphooks::{App, Notification, Simulator, Trigger};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Tea"));
    /// let tea = Notification::new("tea", "The tea is ready");
    /// let trigger = Trigger::after(Duration::from_mins(3));
    /// device.launch().notifications().schedule(tea, trigger)?;
    ///
    /// device.advance(Duration::from_mins(2));
    /// assert!(device.notifications().is_empty());
    /// device.advance(Duration::from_mins(1));
    /// assert_eq!(device.notifications()[0].id(), "tea");
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    pub fn advance(&mut self, duration: Duration) {
        self.settle();
        let end = self.device().now + duration;
        while self.advance_to_next(end) {}
        self.device().advance_to(end);
    }

    /// Runs the app until it is idle, without moving the clock.
    ///
    /// Call this after the test has used an [`App`], a scene or an emitter directly, or has edited
    /// the app's files.
    ///
    /// # Panics
    /// Panics if the app never becomes idle, as when two callbacks keep sending events to each
    /// other.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
    /// device.launch().quit();
    /// assert!(device.is_running()); // the app has not handled the request yet
    /// device.settle();
    /// assert!(!device.is_running());
    /// ```
    #[track_caller]
    pub fn settle(&mut self) {
        self.poll_until_idle();
        if let Some(runner) = self.runner.as_ref().filter(|_| self.device().is_watching) {
            runner.app().port().mailbox.send(PlatformEvent::FilesChanged(Duration::ZERO));
            self.poll_until_idle();
        }
    }

    #[track_caller]
    fn poll_until_idle(&mut self) {
        let woken = Arc::new(Woken::default());
        let waker = Waker::from(Arc::clone(&woken));
        let mut has_drawn = false;
        for _ in 0..MAX_POLLS {
            let Some(runner) = &mut self.runner else { return };
            match runner.poll(&waker) {
                Poll::Ready(request) => self.carry_out(request),
                Poll::Pending if woken.0.swap(false, Ordering::AcqRel) => {}
                Poll::Pending if !self.is_drawing || mem::replace(&mut has_drawn, true) => return,
                Poll::Pending => runner.first_frame_done(),
            }
        }
        panic!("the app does not come to rest; do two callbacks keep sending to each other?");
    }

    /// Returns the running app.
    ///
    /// # Panics
    /// Panics if the app is not running.
    #[track_caller]
    pub fn app(&self) -> App {
        self.runner.as_ref().expect("the app is not running").app().clone()
    }

    /// Returns whether the app is running, with or without a window.
    pub fn is_running(&self) -> bool {
        self.runner.is_some()
    }

    /// Returns whether the device is asleep.
    ///
    /// After [`SystemEvent::WillSleep`], the device sleeps as soon as the app no longer delays it.
    pub fn is_asleep(&self) -> bool {
        self.device().is_asleep
    }

    /// Returns whether the app is installed, by a call of [`App::install`].
    pub fn is_installed(&self) -> bool {
        self.device().installed.is_some()
    }

    /// Takes the error that ended the last run, if that run failed.
    pub fn take_error(&mut self) -> Option<RunError> {
        self.error.take()
    }

    /// Sends an event to the app, if it runs.
    fn send_event(&mut self, event: PlatformEvent) {
        if let Some(runner) = &self.runner {
            runner.app().port().mailbox.send(event);
        }
        self.settle();
    }

    /// Advances to the next alarm, booking or refresh, and fires it. Returns false if nothing is
    /// due by `end`.
    fn advance_to_next(&mut self, end: Uptime) -> bool {
        // The system starts no refresh while the app is exiting.
        let is_leaving = self.device().leaving.is_some();
        let refresh = self.next_refresh().filter(|_| !is_leaving);
        let (booking, alarm) = (self.next_booking(), self.device().alarm);
        let next = [booking, refresh, alarm].into_iter().flatten().min();
        let Some(next) = next.filter(|next| *next <= end) else {
            return false;
        };
        self.device().advance_to(next);
        if booking == Some(next) {
            self.fire_booking();
            return true;
        } else if refresh == Some(next) {
            self.fire_refresh();
            return true;
        }
        self.device().alarm = None;
        if let Some(runner) = &self.runner {
            runner.app().main().wake();
        }
        self.settle();
        true
    }

    pub(super) fn exited(&mut self, result: Result<(), RunError>) {
        self.runner = None;
        self.error = result.err();
        if self.device().leaving.take() == Some(Leaving::GoneToRestart) {
            self.launch();
        }
    }

    fn device(&self) -> MutexGuard<'_, Device> {
        lock(&self.device)
    }
}

#[track_caller]
fn expect_launch(launched: Result<App, LaunchError>) -> App {
    match launched {
        Ok(app) => app,
        Err(error) => panic!("the app did not launch: {error}"),
    }
}

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Release);
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.end_process();
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator").field("runner", &self.runner).finish_non_exhaustive()
    }
}
