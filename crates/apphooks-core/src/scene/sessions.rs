use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fmt, mem,
    time::Duration,
};

use serde::{Deserialize, Serialize};

use super::SceneRole;
use crate::{Phase, Uptime};

/// A resize has ended when the size has not changed for this long.
const RESIZE_PAUSE: Duration = Duration::from_millis(250);

/// Identifies a scene. The id stays the same when a later run restores the scene's session.
///
/// `Scene::id` returns it, and `Scenes::get` finds the scene again.
#[doc(alias = "persistentIdentifier")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SceneId(u64);

impl SceneId {
    /// Creates the id with this number, as [`get`](Self::get) returned it.
    pub const fn new(number: u64) -> Self {
        Self(number)
    }

    /// The id as a number.
    pub const fn get(self) -> u64 {
        self.0
    }
}

impl fmt::Display for SceneId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What happens when the user closes the app's last window.
///
/// Set it with `AppBuilder::after_last_window`. With every choice, the scene of that window comes
/// back at the next launch.
///
/// # Examples
///
/// ```
/// use apphooks::{AfterLastWindow, App, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Chat").after_last_window(AfterLastWindow::KeepRunning)
/// });
/// device.launch();
///
/// device.front_scene().request_close();
/// device.settle();
/// assert!(device.is_running() && device.windows().is_empty());
/// ```
#[doc(alias = "applicationShouldTerminateAfterLastWindowClosed")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AfterLastWindow {
    /// The app treats the close as the user's request to quit.
    #[default]
    Quit,
    /// The app keeps running without a window.
    KeepRunning,
    /// Acts as `KeepRunning` while the app has an icon in the tray, and otherwise as `Quit`.
    ///
    /// After 10 seconds with neither an icon nor a window, the app shows its window.
    HideToTray,
}

/// A step in a scene's life cycle. `Hooks::scene_event` sends the steps of every scene.
///
/// The events come in nested pairs, and each inner pair can occur any number of times:
///
/// ```text
/// Connect
///     Foreground
///         Active
///         Inactive
///     Background
/// Disconnect
/// ```
///
/// After `Disconnect` comes `Connect` again, or `Discard`, which is always the last event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SceneEvent {
    /// The scene got a window.
    Connect,
    /// The scene became visible.
    Foreground,
    /// The scene got the input focus.
    Active,
    /// The scene lost the input focus.
    Inactive,
    /// The scene is no longer visible.
    Background,
    /// The scene lost its window, and keeps its session.
    Disconnect,
    /// The scene's session was deleted.
    Discard,
    /// The window's size began to change. Only a connected scene sends this event.
    ResizeStart,
    /// The resize ended: the size has not changed for 250 ms, or the window is closing.
    ResizeEnd,
}

/// An input to [`Sessions`]: something that happened to a scene, or a request about a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneInput {
    /// Open a window for the scene, or raise its existing window.
    Show,
    /// The scene has an *attached* window: the app opened it, and only the app can close it.
    Attach,
    /// The scene's window is now in this phase.
    Phase(Phase),
    /// The scene's attached window is hidden, and not just minimised.
    Hidden,
    /// The size of the scene's window changed.
    Resized,
    /// The user or the app closes the scene's window.
    Close,
    /// The system has removed the scene's window.
    Disconnect,
    /// End the scene's session, whatever the [`AfterLastWindow`] policy.
    Discard,
}

/// An event for the driver to deliver, or an action for it to perform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneOutput {
    /// Deliver an event. `Connect` and `Disconnect` also open and close the window.
    Event(SceneId, SceneEvent),
    /// Bring the scene's window to the front.
    Raise(SceneId),
    /// Ask to quit on the user's behalf.
    Quit,
    /// Let the app close this attached window.
    Close(SceneId),
    /// Let the app close this attached window, which is the last, unless a subscriber vetoes the
    /// quit.
    CloseLast(SceneId),
    /// Hide this attached window.
    Hide(SceneId),
}

/// Who opens and closes a scene's window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owner {
    Adapter,
    App { is_hidden: bool },
}

const ATTACHED: Owner = Owner::App { is_hidden: false };
const HIDDEN: Owner = Owner::App { is_hidden: true };

#[derive(Debug)]
struct Session {
    role: SceneRole,
    owner: Owner,
    /// `None` while the scene is disconnected.
    phase: Option<Phase>,
}

impl Session {
    fn unhide(&mut self) {
        if let Owner::App { is_hidden } = &mut self.owner {
            *is_hidden = false;
        }
    }
}

/// The state machine that turns the inputs of all scenes into scene events in a valid order.
#[derive(Debug)]
pub struct Sessions {
    policy: AfterLastWindow,
    has_tray: bool,
    all: BTreeMap<SceneId, Session>,
    /// The connected scenes, so that a query about the whole app need not visit every session.
    by_phase: BTreeSet<(Phase, SceneId)>,
    resize_ends: BTreeMap<SceneId, Uptime>,
    is_terminating: bool,
    outputs: VecDeque<SceneOutput>,
}

impl Sessions {
    /// Creates the state machine with no sessions.
    pub fn new(policy: AfterLastWindow) -> Self {
        Self {
            policy,
            has_tray: false,
            all: BTreeMap::new(),
            by_phase: BTreeSet::new(),
            resize_ends: BTreeMap::new(),
            is_terminating: false,
            outputs: VecDeque::new(),
        }
    }

    /// Adds a session that is not connected. An id is never used twice.
    pub fn add(&mut self, id: SceneId, role: SceneRole) {
        self.all.entry(id).or_insert(Session { role, owner: Owner::Adapter, phase: None });
    }

    /// Records whether the app now has an icon in the tray.
    pub fn set_has_tray(&mut self, has_tray: bool) {
        self.has_tray = has_tray;
    }

    /// Whether the policy is `HideToTray`, but the app has neither an icon in the tray nor a
    /// window.
    pub fn is_out_of_reach(&self) -> bool {
        let has = |owner| self.connected().any(|(_, session)| session.owner == owner);
        // An app that opens its own windows may leave a scene without one.
        let has_window = || has(ATTACHED) || (has(Owner::Adapter) && !has(HIDDEN));
        self.policy == AfterLastWindow::HideToTray && !self.has_tray && !has_window()
    }

    /// The app's phase, which is the phase of its most active scene.
    pub fn phase(&self) -> Phase {
        self.by_phase.last().map_or(Phase::Background, |(phase, _)| *phase)
    }

    /// Handles one input. An input that does not apply to the scene's current state is ignored.
    pub fn handle_input(&mut self, id: SceneId, input: SceneInput, now: Uptime) {
        let Some(session) = self.all.get_mut(&id) else { return };
        let is_connected = session.phase.is_some();
        match input {
            SceneInput::Disconnect => self.disconnect(id),
            SceneInput::Discard => self.discard(id),
            // The scenes that were open when the app began to quit are the ones to restore.
            _ if self.is_terminating => {}
            SceneInput::Show if is_connected => {
                session.unhide();
                self.outputs.push_back(SceneOutput::Raise(id));
            }
            SceneInput::Show | SceneInput::Attach => {
                if input == SceneInput::Attach {
                    session.owner = ATTACHED;
                }
                if !is_connected {
                    session.phase = Some(Phase::Background);
                    self.by_phase.insert((Phase::Background, id));
                    self.emit(id, SceneEvent::Connect);
                }
            }
            SceneInput::Phase(phase) => {
                if phase != Phase::Background {
                    session.unhide();
                }
                self.move_to(id, phase);
            }
            SceneInput::Hidden => {
                if session.owner == ATTACHED {
                    session.owner = HIDDEN;
                }
                self.move_to(id, Phase::Background);
            }
            SceneInput::Resized => {
                if is_connected && self.resize_ends.insert(id, now + RESIZE_PAUSE).is_none() {
                    self.emit(id, SceneEvent::ResizeStart);
                }
            }
            SceneInput::Close if session.owner == Owner::Adapter => self.close(id),
            SceneInput::Close => self.close_attached(id),
        }
    }

    /// Handles the start of a quit: all scenes go to the background, and no scene opens or closes
    /// after that.
    pub fn handle_termination(&mut self) {
        self.is_terminating = true;
        for id in self.ids(|_| true) {
            self.move_to(id, Phase::Background);
        }
    }

    /// Handles the exit of the app, by disconnecting all scenes.
    pub fn handle_exit(&mut self) {
        for id in self.ids(|_| true) {
            self.disconnect(id);
        }
    }

    /// Ends each resize whose window has stopped changing size.
    pub fn handle_timeout(&mut self, now: Uptime) {
        let ended = self.resize_ends.extract_if(.., |_, end| *end <= now);
        self.outputs.extend(ended.map(|(id, _)| SceneOutput::Event(id, SceneEvent::ResizeEnd)));
    }

    /// Takes the next output, if there is one.
    pub fn poll_output(&mut self) -> Option<SceneOutput> {
        self.outputs.pop_front()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_deadline(&self) -> Option<Uptime> {
        self.resize_ends.values().min().copied()
    }

    fn close(&mut self, id: SceneId) {
        let is_external = |session: &Session| session.role == SceneRole::ExternalDisplay;
        if self.connected().filter(|(_, it)| !is_external(it)).map(|(id, _)| id).ne([id]) {
            self.discard(id);
        } else if self.keeps_running() {
            // No window would be left from which to control the external displays.
            self.ids(is_external).into_iter().for_each(|external| self.discard(external));
            self.disconnect(id);
        } else {
            self.outputs.push_back(SceneOutput::Quit);
        }
    }

    /// Closes an attached window. If the app keeps running, the last window is only hidden, because
    /// the app may not be able to open it again.
    fn close_attached(&mut self, id: SceneId) {
        if self.connected().any(|(other, it)| other != id && it.owner == ATTACHED) {
            self.outputs.push_back(SceneOutput::Close(id));
        } else if self.keeps_running() {
            self.outputs.push_back(SceneOutput::Hide(id));
        } else {
            self.outputs.push_back(SceneOutput::CloseLast(id));
        }
    }

    /// Whether the app would keep running if its last window closed now.
    pub fn keeps_running(&self) -> bool {
        match self.policy {
            AfterLastWindow::Quit => false,
            AfterLastWindow::KeepRunning => true,
            AfterLastWindow::HideToTray => self.has_tray,
        }
    }

    fn connected(&self) -> impl Iterator<Item = (SceneId, &Session)> {
        self.by_phase.iter().filter_map(|(_, id)| Some((*id, self.all.get(id)?)))
    }

    fn discard(&mut self, id: SceneId) {
        self.disconnect(id);
        self.all.remove(&id);
        self.emit(id, SceneEvent::Discard);
    }

    fn disconnect(&mut self, id: SceneId) {
        self.end_resize(id);
        self.move_to(id, Phase::Background);
        if let Some(session) = self.all.get_mut(&id).filter(|it| it.phase.is_some()) {
            (session.phase, session.owner) = (None, Owner::Adapter);
            self.by_phase.remove(&(Phase::Background, id));
            self.emit(id, SceneEvent::Disconnect);
        }
    }

    fn end_resize(&mut self, id: SceneId) {
        if self.resize_ends.remove(&id).is_some() {
            self.emit(id, SceneEvent::ResizeEnd);
        }
    }

    fn move_to(&mut self, id: SceneId, goal: Phase) {
        let Some(phase) = self.all.get_mut(&id).and_then(|session| session.phase.as_mut()) else {
            return;
        };
        self.by_phase.remove(&(*phase, id));
        self.by_phase.insert((goal, id));
        while let Some(next) = phase.step_toward(goal) {
            let event = match (mem::replace(phase, next), next) {
                (_, Phase::Active) => SceneEvent::Active,
                (Phase::Active, _) => SceneEvent::Inactive,
                (_, Phase::Background) => SceneEvent::Background,
                (_, Phase::Inactive) => SceneEvent::Foreground,
            };
            self.outputs.push_back(SceneOutput::Event(id, event));
        }
    }

    fn ids(&self, wanted: impl Fn(&Session) -> bool) -> Vec<SceneId> {
        self.all.iter().filter(|(_, session)| wanted(session)).map(|(id, _)| *id).collect()
    }

    fn emit(&mut self, id: SceneId, event: SceneEvent) {
        self.outputs.push_back(SceneOutput::Event(id, event));
    }
}
