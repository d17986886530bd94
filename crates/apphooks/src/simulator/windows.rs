//! The simulator's stand-in for a toolkit and a window manager.

use super::Simulator;
use crate::{
    FormFactor, Geometry, Keys, Monitor, Orientation, Phase, Runner, Scene, SceneId, SceneRole,
    adapter::{Request, ShownAlert, UiEvent},
    lock,
    port::SessionEvent,
};

impl Simulator {
    /// Makes the device a phone or a tablet, or runs the app without a UI, from the next launch on.
    ///
    /// A phone or a tablet behaves as iOS does: the system owns the scenes, holds scheduled
    /// notifications, and asks for the results of pushes and refreshes.
    ///
    /// # Examples
    /// ```
    /// use apphooks::{App, FormFactor, Simulator};
    ///
    /// let mut phone = Simulator::new(|| App::builder("org.example.Notes"))
    ///     .with_form_factor(FormFactor::Phone);
    /// assert!(!phone.launch().scenes().supports_multiple());
    /// ```
    #[must_use]
    pub fn with_form_factor(mut self, form_factor: FormFactor) -> Self {
        self.form_factor = form_factor;
        self
    }

    /// Returns the scene whose window is in front.
    ///
    /// # Panics
    /// Panics if the app is not running, or has no window.
    #[track_caller]
    pub fn front_scene(&self) -> Scene {
        self.app().scenes().front().expect("the app has no window")
    }

    /// Returns the scenes that have a window, with the frontmost first. A closed app has none.
    pub fn windows(&self) -> Vec<Scene> {
        let scenes = self.runner.as_ref().map(|runner| runner.app().scenes().list());
        scenes.into_iter().flatten().filter(Scene::is_connected).collect()
    }

    /// Opens and attaches a window, as an app with its own event loop does, and returns its scene.
    ///
    /// `name` is the name for [`Scenes::window`](crate::Scenes::window).
    ///
    /// # Panics
    /// Panics if the app is not running, or if `Scenes::window` fails.
    #[track_caller]
    pub fn attach(&mut self, name: &str) -> Scene {
        let scene = self.app().scenes().window(name).expect("the window can have no scene");
        self.runner.iter_mut().for_each(|runner| runner.attach(&scene));
        self.carry_out(Request::Open { scene: scene.clone(), token: None });
        self.settle();
        scene
    }

    /// Shows all of the app's windows, and gives the front window the focus.
    pub fn foreground(&mut self) {
        self.set_phases(Phase::Inactive);
        if let Some(front) = self.windows().first() {
            self.focus(front);
        }
    }

    /// Takes the focus from the app, as another app's window or iOS's Control Center does.
    pub fn lose_focus(&mut self) {
        self.set_phases(Phase::Inactive);
    }

    /// Hides all of the app's windows.
    pub fn background(&mut self) {
        self.set_phases(Phase::Background);
    }

    /// Gives the scene's window the focus, as a click into it does.
    pub fn focus(&mut self, scene: &Scene) {
        self.give_focus(scene.id());
        self.settle();
    }

    /// Presses a keyboard shortcut in the front window. Returns whether a command consumed it.
    ///
    /// # Panics
    /// Panics if the app is not running, or has no window.
    #[track_caller]
    pub fn press(&mut self, keys: Keys) -> bool {
        let is_used = self.front_scene().press(keys);
        self.settle();
        is_used
    }

    /// Returns the alert that the front window shows, if there is one.
    #[track_caller]
    pub fn alert(&mut self) -> Option<ShownAlert> {
        self.settle();
        self.windows().first()?.hooks().alert().current().flatten()
    }

    /// Presses the button with this title in the alert of the front window.
    ///
    /// # Panics
    /// Panics if the front window shows no alert, or the alert has no such button.
    #[track_caller]
    pub fn answer_alert(&mut self, button: &str) {
        let alert = self.alert().expect("the front window shows no alert");
        let place = alert.buttons.iter().position(|other| other.title == button);
        let Some(place) = place else { panic!("there is no button `{button}` in {alert:?}") };
        self.front_scene().answer_alert(alert.id, place);
        self.settle();
    }

    /// Reports an event as an adapter would, such as a moved window or a click on a close button.
    ///
    /// Reported monitors stay connected across launches. See [`UiEvent`] for an example.
    pub fn report(&mut self, event: UiEvent) {
        let mut plugged_in = 0;
        if let UiEvent::Monitors(monitors) = &event {
            let is_new = |it: &&Monitor| self.monitors.iter().all(|old| old.name != it.name);
            plugged_in = monitors.iter().skip(1).filter(is_new).count();
            self.monitors.clone_from(monitors);
        }
        self.tell(event);
        (0..plugged_in).for_each(|_| self.offer_external_display());
        self.settle();
    }

    /// Plugs in another monitor.
    pub fn connect_monitor(&mut self, monitor: Monitor) {
        self.report(UiEvent::Monitors([&self.monitors[..], &[monitor]].concat()));
    }

    /// Unplugs the monitor with this name. The monitor that the device begins with is `built-in`.
    pub fn disconnect_monitor(&mut self, name: &str) {
        self.report(UiEvent::Monitors(
            self.monitors.iter().filter(|monitor| monitor.name != name).cloned().collect(),
        ));
    }

    /// Returns the orientation that the app has locked a scene to, if any.
    pub fn orientation_lock(&self, scene: &Scene) -> Option<Orientation> {
        self.orientations.get(&scene.id()).copied().flatten()
    }

    /// Stops or resumes the drawing of frames.
    ///
    /// Use this to test a crash at launch, which is a [`kill`](Self::kill) before the first frame.
    pub fn set_drawing(&mut self, is_drawing: bool) {
        self.is_drawing = is_drawing;
        self.settle();
    }

    pub(super) fn carry_out(&mut self, request: Request) {
        match request {
            Request::Open { scene, .. } => {
                let placement = scene.placement();
                let mut geometry = Geometry::new(placement.size, 1.0);
                geometry.position =
                    placement.position.or(self.monitors.first().map(|monitor| monitor.origin));
                geometry.is_maximized = placement.is_maximized;
                geometry.locate(&self.monitors);
                let monitor = self
                    .monitors
                    .iter()
                    .find(|monitor| Some(&monitor.name) == geometry.monitor.as_ref());
                geometry.scale = monitor.map_or(1.0, |monitor| monitor.scale);
                self.tell(UiEvent::Geometry(scene.id(), geometry));
                if scene.kind().role == SceneRole::ExternalDisplay {
                    self.tell(UiEvent::Phase(scene.id(), Phase::Inactive));
                } else {
                    self.give_focus(scene.id());
                }
            }
            Request::Raise { id, .. } => self.give_focus(id),
            Request::Resize(id, size) => {
                if let Some(mut geometry) =
                    self.app().scenes().get(id).and_then(|scene| scene.geometry())
                {
                    geometry.size = size;
                    self.tell(UiEvent::Geometry(id, geometry));
                }
            }
            Request::LockOrientation(id, orientation) => {
                self.orientations.insert(id, orientation);
            }
            Request::Hide(id) => self.tell(UiEvent::Hidden(id)),
            Request::Close(id) => {
                if self.app().scenes().get(id).is_some_and(|it| it.is_attached()) {
                    self.tell(UiEvent::Disconnected(id));
                }
                if let Some(next) =
                    self.app().scenes().front().filter(|next| next.phase() == Phase::Inactive)
                {
                    self.give_focus(next.id());
                }
            }
            Request::CreateToken(_) => {}
            Request::Exit(result) => self.exited(result),
        }
    }

    fn give_focus(&mut self, id: SceneId) {
        let other = self.focused.filter(|other| *other != id);
        let mut changes = [other.map(|other| (other, Phase::Inactive)), Some((id, Phase::Active))];
        // A tablet reports each scene separately. Activate first, so that the app stays active.
        if self.form_factor.is_mobile() {
            changes.reverse();
        }
        changes.into_iter().flatten().for_each(|(id, phase)| self.tell(UiEvent::Phase(id, phase)));
    }

    /// Connects a session for a new monitor as iOS does, if the app declares an external display.
    fn offer_external_display(&mut self) {
        let Some(app) = self.runner.as_ref().map(Runner::app) else { return };
        let has_kind =
            app.manifest().scenes().iter().any(|it| it.role == SceneRole::ExternalDisplay);
        if self.form_factor.is_mobile() && has_kind && app.scenes().front().is_some() {
            let event = self.device().sessions.connect_external_display();
            app.port().mailbox.send(event);
        }
    }

    fn set_phases(&mut self, phase: Phase) {
        for scene in self.windows() {
            self.tell(UiEvent::Phase(scene.id(), phase));
        }
        self.settle();
    }

    fn tell(&mut self, event: UiEvent) {
        match event {
            UiEvent::Phase(id, Phase::Active) => self.focused = Some(id),
            UiEvent::Phase(id, _) | UiEvent::Hidden(id) if self.focused == Some(id) => {
                self.focused = None
            }
            _ => {}
        }
        let Some(runner) = &mut self.runner else { return };
        // On a phone or a tablet, these events come from the system and not from the toolkit.
        let (id, of_session) = match event {
            UiEvent::Phase(id, phase) => (id, SessionEvent::Phase(phase)),
            UiEvent::Disconnected(id) => (id, SessionEvent::Disconnect),
            UiEvent::Discarded(id) => (id, SessionEvent::Discard),
            event => return runner.report(event),
        };
        let session =
            runner.app().scenes().get(id).and_then(|it| it.state().binding.session.clone());
        match session.filter(|_| self.form_factor.is_mobile()) {
            Some(session) => {
                let event = lock(&self.device).sessions.report(&session, of_session);
                runner.app().port().mailbox.send(event);
            }
            None => runner.report(event),
        }
    }
}
