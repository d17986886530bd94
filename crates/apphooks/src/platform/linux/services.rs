//! The one thread that listens to the system. It sleeps until something happens.

use std::{
    io,
    path::PathBuf,
    sync::{Arc, Mutex, atomic::AtomicBool, mpsc::sync_channel},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use futures_channel::{
    mpsc::{self, UnboundedReceiver, UnboundedSender},
    oneshot,
};
use futures_lite::{StreamExt, future};
use zruntime::{Shared, SharedRuntime, Task, net::unix::UnixListener};

use super::{
    application, bus, clock, desktop, dirs::Dirs, listener, logind, notifications, other_buses,
    push, signals::Signals, system_bus, timer,
};
use crate::{
    Manifest, PushError, SystemEvent, lock,
    platform::instance::Listeners,
    port::{Answer, CAUSE_LIMIT, Folders, Mailbox, PlatformEvent, PushCall, ServiceCall},
};

/// How long the launch waits for buses that do not answer. They can still join later.
const READY_LIMIT: Duration = Duration::from_secs(2);
/// How long the exit waits for a notification server.
const EXIT_LIMIT: Duration = Duration::from_secs(1);
/// How long a call on a bus may take: the usual limit of D-Bus.
pub(super) const CALL_LIMIT: Duration = Duration::from_secs(25);

/// What every service works with.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) runtime: SharedRuntime,
    pub(super) other_buses: UnboundedSender<other_buses::Job>,
    process: Arc<Process>,
}

/// What all services know of the app.
pub(super) struct Process {
    pub(super) manifest: Arc<Manifest>,
    pub(super) mailbox: Arc<Mailbox>,
    pub(super) wakes_for_notifications: bool,
    pub(super) leaves_signals: bool,
    pub(super) dirs: Dirs,
    pub(super) folders: Folders,
    pub(super) is_quitting: AtomicBool,
    /// Found at launch: once an update has replaced the file, the kernel reports it as deleted.
    pub(super) program: Option<PathBuf>,
}

impl std::ops::Deref for Context {
    type Target = Process;

    fn deref(&self) -> &Process {
        &self.process
    }
}

impl Context {
    pub(super) fn send(&self, event: PlatformEvent) {
        self.mailbox.send(event);
    }

    pub(super) fn report(&self, event: SystemEvent) {
        self.send(PlatformEvent::System(event));
    }
}

/// The launch waits until all clones of this are dropped.
#[derive(Clone)]
pub(super) struct Connecting(
    #[expect(dead_code, reason = "held for its drop")] UnboundedSender<()>,
);

/// The main thread's senders to the services. An absent service has dropped its receiver, so a
/// failed send is no error.
pub(super) struct Services {
    alarm: UnboundedSender<Option<Instant>>,
    notifications: UnboundedSender<notifications::Work>,
    push: UnboundedSender<PushCall>,
    desktop: UnboundedSender<desktop::Job>,
    timer: UnboundedSender<timer::Wake>,
    #[cfg(feature = "tray")]
    tray: UnboundedSender<Option<crate::port::TrayView>>,
    logind: UnboundedSender<logind::Job>,
    release_name: UnboundedSender<Answer<()>>,
    other_buses: UnboundedSender<other_buses::Job>,
    thread: Mutex<Option<(oneshot::Sender<()>, JoinHandle<()>)>>,
}

/// The services' receivers.
struct Receivers {
    alarm: UnboundedReceiver<Option<Instant>>,
    logind: logind::Jobs,
    desktop: UnboundedReceiver<desktop::Job>,
    #[cfg(feature = "tray")]
    tray: super::tray::Views,
    other_buses: (UnboundedSender<other_buses::Job>, UnboundedReceiver<other_buses::Job>),
    session: SessionReceivers,
}

struct SessionReceivers {
    notifications: notifications::Queue,
    push: UnboundedReceiver<PushCall>,
    timer: UnboundedReceiver<timer::Wake>,
    release_name: UnboundedReceiver<Answer<()>>,
}

impl Services {
    pub(super) fn start(process: Arc<Process>, listeners: Listeners) -> io::Result<Self> {
        let (alarm, alarms) = mpsc::unbounded();
        let (notifications, notification_jobs) = mpsc::unbounded();
        let (logind, logind_jobs) = mpsc::unbounded();
        let (desktop, desktop_jobs) = mpsc::unbounded();
        let (release_name, name_released) = mpsc::unbounded();
        let ((push, push_jobs), (timer, wakes)) = (mpsc::unbounded(), mpsc::unbounded());
        #[cfg(feature = "tray")]
        let (tray, tray_views) = mpsc::unbounded();
        let (other_buses, bus_jobs) = mpsc::unbounded();
        let session = SessionReceivers {
            notifications: (notifications.clone(), notification_jobs),
            push: push_jobs,
            timer: wakes,
            release_name: name_released,
        };
        let receivers = Receivers {
            alarm: alarms,
            logind: (logind.clone(), logind_jobs),
            desktop: desktop_jobs,
            #[cfg(feature = "tray")]
            tray: tray_views,
            other_buses: (other_buses.clone(), bus_jobs),
            session,
        };

        let (stop, stopped) = oneshot::channel::<()>();
        let (report, outcome) = sync_channel(1);
        // zbus joins the runtime that is current here, also when its `tokio` feature is on.
        let thread = thread::Builder::new().name("apphooks".into()).spawn(move || {
            zruntime::block_on(async {
                match spawn_all(process, listeners, receivers) {
                    Ok(tasks) => {
                        report.send(Ok(())).ok();
                        stopped.await.ok();
                        for task in tasks {
                            task.cancel().await;
                        }
                    }
                    Err(error) => drop(report.send(Err(error))),
                }
            });
        })?;
        outcome.recv().map_err(io::Error::other)??;

        let thread = Mutex::new(Some((stop, thread)));
        Ok(Self {
            alarm,
            notifications,
            push,
            desktop,
            timer,
            #[cfg(feature = "tray")]
            tray,
            logind,
            release_name,
            other_buses,
            thread,
        })
    }

    pub(super) fn wake_at(&self, deadline: Option<Instant>) {
        self.alarm.unbounded_send(deadline).ok();
    }

    /// Each service has a queue of its own, so that a slow one holds up no other.
    pub(super) fn call(&self, call: ServiceCall) {
        match call {
            ServiceCall::Notifications(call) => {
                drop(self.notifications.unbounded_send(notifications::Work::Call(call)));
            }
            ServiceCall::Book(soonest, answer) => {
                let at = soonest.first().map(|booking| booking.at);
                drop(self.timer.unbounded_send((timer::Purpose::Notification, at, answer)));
            }
            ServiceCall::BookRefreshes(all, answer) => {
                let at = all.iter().map(|booking| booking.at).min();
                drop(self.timer.unbounded_send((timer::Purpose::Refresh, at, answer)));
            }
            ServiceCall::Opener(call) => {
                drop(self.desktop.unbounded_send(desktop::Job::Open(call)))
            }
            ServiceCall::ReadMotion => drop(self.desktop.unbounded_send(desktop::Job::ReadMotion)),
            ServiceCall::Push(call) => drop(self.push.unbounded_send(call)),
            #[cfg(feature = "login")]
            ServiceCall::Login(call) => {
                drop(self.desktop.unbounded_send(desktop::Job::Login(call)))
            }
            #[cfg(feature = "tray")]
            ServiceCall::Tray(view) => drop(self.tray.unbounded_send(view)),
        }
    }

    pub(super) fn allow_sleep(&self) {
        self.logind.unbounded_send(logind::Job::AllowSleep).ok();
    }

    pub(super) fn release_name(&self, answer: Answer<()>) {
        let answer = Arc::new(Mutex::new(answer));
        drop(self.release_name.unbounded_send(Answer::holding(Arc::clone(&answer))));
        drop(self.other_buses.unbounded_send(other_buses::Job::Leave(Answer::holding(answer))));
    }

    pub(super) fn stop(&self) {
        let Some((stop, thread)) = lock(&self.thread).take() else { return };
        let (done, left) = sync_channel::<()>(0);
        drop(self.notifications.unbounded_send(notifications::Work::Exit(Answer::holding(done))));
        left.recv_timeout(EXIT_LIMIT).ok(); // Returns when the answer is dropped.
        drop(stop);
        if thread.join().is_err() {
            tracing::error!("the thread that listens to the system panicked");
        }
    }
}

fn spawn_all(
    process: Arc<Process>,
    listeners: Listeners,
    receivers: Receivers,
) -> io::Result<Vec<Task<(), Shared>>> {
    let runtime = SharedRuntime::current()?;
    let (other_buses, bus_jobs) = receivers.other_buses;
    let context = Context { runtime: runtime.clone(), other_buses, process };
    let connector = push::Connector::new(&context);
    let (connecting, all_connected) = mpsc::unbounded();
    let connecting = Connecting(connecting);
    let Receivers { alarm, logind, desktop, session, .. } = receivers;

    let mut tasks = Vec::new();
    if !context.leaves_signals {
        tasks.push(runtime.spawn("signals", Signals::install(&runtime)?.watch(context.clone())));
    }
    let session = session_bus(session, connector.clone(), connecting.clone(), context.clone());
    tasks.extend([
        runtime.spawn("alarm", clock::serve_alarms(alarm, context.clone())),
        runtime.spawn("clock", clock::watch_jumps(context.clone())),
        runtime.spawn("desktop", desktop::serve(desktop, context.clone())),
        runtime.spawn("session bus", session),
        runtime.spawn("other buses", other_buses::serve(bus_jobs, connector, context.clone())),
        runtime.spawn("system bus", system_bus::watch(logind, connecting, context.clone())),
        runtime.spawn("ready", report_ready(all_connected, context.clone())),
    ]);
    #[cfg(feature = "tray")]
    tasks.push(runtime.spawn("tray", super::tray::serve(receivers.tray, context.clone())));
    for (listener, _) in listeners {
        let listener = UnixListener::from_std(&runtime, listener.0)?;
        tasks.push(runtime.spawn("hand-offs", listener::serve(listener, context.clone())));
    }
    Ok(tasks)
}

async fn report_ready(mut all_connected: UnboundedReceiver<()>, context: Context) {
    if context.runtime.timeout(READY_LIMIT, all_connected.next()).await.is_err() {
        tracing::warn!("a bus is slow to answer; the launch goes on without it");
    }
    // Start this wait only now: the call for which the bus started the app cannot arrive before the
    // app is on the bus.
    context.send(PlatformEvent::DefaultCause(None, CAUSE_LIMIT));
    context.send(PlatformEvent::Ready);
}

async fn session_bus(
    receivers: SessionReceivers,
    connector: push::Connector,
    connecting: Connecting,
    context: Context,
) {
    let SessionReceivers { notifications, push, timer, mut release_name } = receivers;
    let connected =
        async { application::connect(bus::session().await?, &context, &connector).await };
    // A bus that does not answer must not hold up the exit.
    let quit = async {
        release_name.next().await;
        Err(zbus::Error::Failure("the app is exiting".into()))
    };
    match future::or(connected, quit).await {
        Ok(bus) => {
            let release = async {
                let _answer = release_name.next().await;
                application::release_name(&bus, &context).await;
            };
            let notifications =
                Box::pin(notifications::serve(&bus, notifications, connecting, &context));
            let (push, timer) = (
                Box::pin(push::serve(&bus, push, &connector)),
                timer::serve(&bus, timer, &context),
            );
            future::zip(future::zip(release, notifications), future::zip(push, timer)).await;
        }
        Err(error) => {
            tracing::debug!("no session bus: {error}");
            let why = format!("there is no session bus ({error})");
            let push = push::refuse_all(push, PushError::System(why.clone()));
            context.send(PlatformEvent::Permission(crate::Permission::Unavailable));
            drop((connecting, timer, release_name));
            future::zip(notifications::refuse_all(notifications, why, &context), push).await;
        }
    }
}
