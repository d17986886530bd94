//! The application delegate for Rust GUI apps.
//!
//! What the system sends an app reaches its UI once, in order, whether the app was running,
//! starting or closed.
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

pub mod adapter;

mod app;
mod builder;
mod capabilities;
mod delegate;
mod error;
mod export;
mod hold;
mod hooks;
pub mod host;
mod module;
mod notification;
mod platform;
mod push;
mod question;
mod quit;
mod reply;
mod runner;
mod scene;
mod simulator;
mod store;

pub use apphooks_core::{
    Activation, ActivationKind, ActivationToken, AppId, CommandLine, FileType, Launch,
    LaunchReason, Manifest, ManifestError, MemoryPressure, Phase, PreviousRun, QuitReason,
    ScreenLock, Shortcut, Target, TimeChange, UserActivity,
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
pub use apphooks_router::{Key, Link, Route};
pub use jiff;

pub use app::App;
pub use builder::AppBuilder;
pub use capabilities::Capabilities;
pub use delegate::Delegate;
pub use error::{DeclarationError, HandOffError, InstallError, LaunchError, RunError};
pub use hold::{BackgroundTask, WillSleep};
pub use hooks::{HookSource, Hooks};
pub use module::{
    BoxError, Module, ModuleError, ModuleFailure, ModuleInfo, Plan, ServiceError, Setup,
};
pub use notification::{Notifications, NotifyError, PresentationRequest};
pub use push::{IncomingPush, PushError, PushOptions, PushState, RemotePush};
pub use quit::{DeferredQuit, QuitRequest, WillTerminate};
pub use reply::{ExitedError, Reply};
pub use runner::Runner;
#[doc(hidden)]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
pub use runner::control as __control;
pub use scene::{
    Connection, FormFactor, Handler, Handling, Scene, SceneError, SceneHooks, Scenes, UndoGroup,
    UndoStack,
};
pub use simulator::Simulator;
pub use store::{Storage, StorageError, StorageProblem};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks past poison: no code of the app's runs under this crate's locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
