//! How a handle reaches the main thread and the platform, from any thread.

use std::{
    borrow::Cow,
    collections::VecDeque,
    fmt, mem,
    pin::Pin,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use apphooks_core::{
    Uptime,
    lifecycle::{HoldId, Input},
    questions::{QuestionInput, Vote},
};

use super::{Hold, scene::SceneCommand, timers::Timers};
use crate::{
    BackgroundTask, ExitedError, PresentationRequest, Reply, SceneId, lock,
    port::{Answer, PlatformCall, Port},
};

/// How long an exit waits for the system to answer a request.
pub(crate) const REQUEST_LIMIT: Duration = Duration::from_secs(4);

/// A request from the app's code to the runner. The runner handles commands before the platform's
/// events, so that an app that has asked to quit does not accept another link.
pub(crate) enum AppCommand {
    Lifecycle(Input),
    Scene(SceneCommand),
    /// The user closes the last attached window, which is a request to quit.
    CloseLast(SceneId),
    /// Opens a question. The vote is the result if no subscriber answers.
    Ask(HoldId, Vote, Answer<Vote>),
    Question(HoldId, QuestionInput),
    WillPresent(PresentationRequest),
    Spawn(Pin<Box<dyn Future<Output = ()> + Send>>),
}

pub(crate) struct MainThread {
    pub(crate) port: Port,
    pub(crate) timers: Arc<Timers>,
    queue: Mutex<Queue>,
    last_hold: AtomicU64,
}

#[derive(Default)]
struct Queue {
    commands: VecDeque<AppCommand>,
    /// One of the commands is a quit.
    has_quit: bool,
    /// How many quits the app has asked for in this run.
    quits: u64,
    is_closed: bool,
}

impl MainThread {
    pub(crate) fn new(port: Port) -> Arc<Self> {
        let timers = Arc::new(Timers::new(port.mailbox.waker()));
        Arc::new(Self { port, timers, queue: Mutex::default(), last_hold: AtomicU64::new(0) })
    }

    pub(crate) fn now(&self) -> Uptime {
        self.port.clock.now()
    }

    /// Wakes the runner, so that it polls again.
    pub(crate) fn wake(&self) {
        self.port.mailbox.wake_runner();
    }

    /// Queues a command for the runner. After the exit, this drops the command.
    pub(crate) fn post(&self, command: AppCommand) {
        let mut queue = lock(&self.queue);
        if !queue.is_closed {
            if matches!(command, AppCommand::Lifecycle(Input::Quit(_)) | AppCommand::CloseLast(_)) {
                (queue.has_quit, queue.quits) = (true, queue.quits + 1);
            }
            queue.commands.push_back(command);
            drop(queue);
            self.wake();
        }
    }

    pub(crate) fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.post(AppCommand::Spawn(Box::pin(task)));
    }

    pub(crate) fn new_hold_id(&self) -> HoldId {
        HoldId::App(self.last_hold.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) fn begin_task(
        self: &Arc<Self>,
        name: impl Into<Cow<'static, str>>,
        limit: Duration,
    ) -> BackgroundTask {
        let (id, name, deadline) = (self.new_hold_id(), name.into(), self.now() + limit);
        self.post(AppCommand::Lifecycle(Input::BeginTask { id, name, deadline }));
        BackgroundTask { _hold: Hold::new(id, self) }
    }

    /// Delays the exit until the task is dropped, for [`REQUEST_LIMIT`] at most.
    pub(crate) fn begin_request(self: &Arc<Self>) -> BackgroundTask {
        self.begin_task("a request to the system", REQUEST_LIMIT)
    }

    /// Calls the platform, and delays the exit until the answer, for [`REQUEST_LIMIT`] at most.
    pub(crate) fn request<T, E, C>(
        self: &Arc<Self>,
        call: impl FnOnce(Answer<Result<T, E>>) -> C,
    ) -> Reply<T, E>
    where
        T: Send + 'static,
        E: From<ExitedError> + fmt::Display + Send + 'static,
        C: Into<PlatformCall>,
    {
        let (answer, reply) = Reply::logged(self);
        self.port.call(call(answer));
        reply
    }

    pub(crate) fn quits(&self) -> u64 {
        lock(&self.queue).quits
    }
}

/// The methods that the runner calls.
impl MainThread {
    pub(crate) fn has_commands(&self) -> bool {
        !lock(&self.queue).commands.is_empty()
    }

    pub(crate) fn has_quit_command(&self) -> bool {
        lock(&self.queue).has_quit
    }

    pub(crate) fn take_commands(&self) -> VecDeque<AppCommand> {
        let mut queue = lock(&self.queue);
        queue.has_quit = false;
        mem::take(&mut queue.commands)
    }

    /// Drops the queued commands and platform events, and all that arrive later.
    pub(crate) fn close(&self) {
        lock(&self.queue).is_closed = true;
        drop(self.take_commands());
        self.port.mailbox.close();
    }
}
