//! The application delegate for Rust GUI apps.
//!
//! What the system sends an app reaches its UI once, in order, whether the app was running,
//! starting or closed. Each such [`Delivery`] outlasts a quit or a kill, and one that cannot arrive
//! is reported as [`Undelivered`]. The one exception is a crash inside its handler, which then runs
//! again, up to three times in all. A route's action is reported instead.
//!
//! ```no_run
//! use apphooks::{App, Hooks};
//!
//! # fn main() -> anyhow::Result<()> {
//! App::builder("org.example.Notes")
//!     .scheme("notes")
//!     .on(Hooks::activation, |_, activation| println!("{:?}", activation.targets()))
//!     .launch()? // a second copy hands its links to the first, and exits here
//!     .run()?;
//! # Ok(())
//! # }
//! ```
//!
//! - [`AppBuilder`] declares an app, and launches it.
//! - [`Runner`] drives it on the launching thread, called the *main thread*. A toolkit's adapter
//!   takes it; an app without windows calls [`Runner::run`].
//! - [`App`] is the handle for everything else, on any thread.
//! - [`Hooks`] lists the events, and [`Delegate`] offers them as methods.
//! - [`Module`]s start in the order of their needs.
//! - The [`router`] takes every link to a screen, in a [`Scene`] that comes back in the next run.
//! - [`Simulator`] runs the same app in a test.
//! - [`adapter`] connects a toolkit, and [`host`] a native shell.

#![cfg_attr(docsrs, feature(doc_cfg))]
// A browser needs only a part of the port.
#![cfg_attr(target_family = "wasm", allow(dead_code, unreachable_pub, unused_imports))]

// From the top layer down. A module imports only from those below it; `tests/layers.rs` checks that.
#[cfg(not(target_family = "wasm"))]
pub mod host;
#[cfg(not(target_family = "wasm"))]
mod simulator;

mod runtime;

pub mod adapter;
mod handles;

mod platform;
mod store;

mod port;

mod emit;
mod error;

pub mod prelude;

pub use apphooks_core::{
    Activation, ActivationKind, ActivationToken, AppId, CommandLine, Delivery, DeliveryContent,
    DeliveryId, FileType, Launch, LaunchReason, Manifest, ManifestError, MemoryPressure, Motion,
    Phase, PreviousRun, QuitReason, ScreenLock, Shortcut, Target, TimeChange, Undelivered,
    UndeliveredReason, UserActivity,
    command::{Command, KeyCode, Keys, Menu, ToolbarItem},
    lifecycle::SystemEvent,
    notification::{
        Booking, Button, Category, Notification, NotificationAction, NotificationResponse,
        PayloadError, Permission, PresentationOptions, ScheduleError, Sound, Trigger, TriggerError,
        Urgency,
    },
    push::{DeviceToken, FetchResult, PushMessage, WebPushSubscription},
    scene::{
        AfterLastWindow, Geometry, Monitor, Orientation, Placement, Point, SceneEvent, SceneId,
        SceneKind, SceneRole, SceneSpec, Size, TabItem,
    },
    startup::{GraphError, ModuleStatus, StartupProgress, TypeName},
};
pub use apphooks_hook::{
    Dispatcher, Emitter, Hook, Listener, SendError, Stream, Subscription, TryRecvError,
};
#[doc(inline)]
pub use apphooks_router as router;
pub use apphooks_router::{Key, Link, Route, RouteName};
pub use jiff;

pub use error::{
    BoxError, DeclarationError, ExitedError, HandOffError, InstallError, LaunchError, ModuleError,
    ModuleFailure, NotifyError, OpenerError, PushError, RunError, ServiceError,
};
#[cfg(feature = "login")]
pub use handles::StartAtLogin;
pub use handles::{
    App, BackgroundTask, DeferredQuit, Delegate, HookSource, Hooks, Opener, QuitRequest, Reply,
    WillSleep, WillTerminate,
    module::{Module, ModuleInfo, Plan, Refresh, RefreshError, Setup},
    notification::{Notifications, PresentationRequest},
    push::{IncomingPush, RemotePush},
    scene::{
        Alert, AlertError, Connection, Handler, Handling, Scene, SceneError, SceneHooks, Scenes,
        ScreenEvent, UndoGroup, UndoStack,
    },
};
#[cfg(feature = "tray")]
pub use handles::{IconError, Tray, TrayIcon};
#[doc(hidden)]
pub use platform::WORKER_SCRIPT as __WORKER_SCRIPT;
#[doc(hidden)]
#[cfg(not(target_family = "wasm"))]
pub use platform::apple::values as __apple;
#[cfg(feature = "login")]
pub use port::{AtLogin, LoginError};
pub use port::{Capabilities, FormFactor, PushOptions, PushState};
#[doc(hidden)]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub use runtime::control as __control;
pub use runtime::{AppBuilder, Runner};
#[cfg(not(target_family = "wasm"))]
pub use simulator::Simulator;
pub use store::{Storage, StorageError, StorageProblem};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks past poison: no code of the app's runs under this crate's locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
