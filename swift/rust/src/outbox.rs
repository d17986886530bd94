//! Queues the app's requests for Swift's main actor, and wakes that actor to fetch them.

use std::{
    collections::HashMap,
    mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    task::Wake,
    time::SystemTime,
};

use apphooks::__apple::{ID_KEY, SCENE_ACTIVITY};

use crate::lock;

/// Wakes Swift's main actor. Swift implements this.
#[uniffi::export(with_foreign)]
pub(crate) trait MainActorWaker: Send + Sync {
    /// Makes the main actor call `Engine.turn` soon. Any thread may call this.
    fn wake(&self);
}

/// A request from the app to the system that needs no answer.
#[derive(Debug, uniffi::Enum)]
pub(crate) enum SystemRequest {
    /// Do not suspend the app while it is busy.
    KeepAlive {
        is_busy: bool,
    },
    /// Bring the scene of `session` to the front, or create a scene. The system must pass the
    /// activity to a new scene.
    OpenScene {
        session: Option<String>,
        activity_type: String,
        info: HashMap<String, String>,
    },
    DestroyScene {
        session: String,
    },
    LockOrientation {
        session: String,
        orientation: Option<Orientation>,
    },
    RegisterForPush,
    UnregisterFromPush,
    OpenSettings,
    /// Start the app in the background, no sooner than `date`. This replaces an earlier request.
    ScheduleRefresh {
        date: SystemTime,
    },
    /// The app has quit, and has finished saving.
    DidExit,
    /// End the process. The app has failed, but the system would keep sending it events.
    EndProcess,
}

/// The orientation of a scene.
#[derive(Clone, Copy, Debug, uniffi::Enum)]
pub(crate) enum Orientation {
    /// Taller than wide.
    Portrait,
    /// Wider than tall.
    Landscape,
}

impl From<apphooks::Orientation> for Orientation {
    fn from(orientation: apphooks::Orientation) -> Self {
        match orientation {
            apphooks::Orientation::Landscape => Self::Landscape,
            _ => Self::Portrait,
        }
    }
}

impl SystemRequest {
    pub(crate) fn open_scene(scene: apphooks::SceneId, session: Option<&str>) -> Self {
        Self::OpenScene {
            session: session.map(String::from),
            activity_type: SCENE_ACTIVITY.into(),
            info: HashMap::from([(ID_KEY.into(), scene.to_string())]),
        }
    }
}

pub(crate) struct Outbox {
    requests: Mutex<Vec<SystemRequest>>,
    is_turn_due: AtomicBool,
    waker: Arc<dyn MainActorWaker>,
}

impl Outbox {
    pub(crate) fn new(waker: Arc<dyn MainActorWaker>) -> Arc<Self> {
        Arc::new(Self { requests: Mutex::default(), is_turn_due: false.into(), waker })
    }

    pub(crate) fn send(self: &Arc<Self>, request: SystemRequest) {
        lock(&self.requests).push(request);
        self.wake_by_ref();
    }

    /// Marks the start of a turn, so that any later wake schedules another turn.
    pub(crate) fn begin_turn(&self) {
        self.is_turn_due.swap(false, Ordering::AcqRel);
    }

    pub(crate) fn take(&self) -> Vec<SystemRequest> {
        mem::take(&mut lock(&self.requests))
    }
}

impl Wake for Outbox {
    fn wake(self: Arc<Self>) {
        if !self.is_turn_due.swap(true, Ordering::AcqRel) {
            self.waker.wake();
        }
    }
}
