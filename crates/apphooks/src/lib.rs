//! The application delegate for Rust GUI apps: one place where an app receives links, files,
//! notification clicks, pushes and life-cycle events from the system.
//!
//! A GUI toolkit draws the windows, and apphooks connects the app to the system around them. It
//! keeps the app to a single instance, starts its modules in order, routes links to screens,
//! restores windows in the next run, and shows and schedules notifications. It needs no async
//! runtime.
//!
//! **What the system sends an app reaches its UI once, in order, whether the app was running,
//! starting or closed.** Each such [`Delivery`] survives a quit or a kill, and a delivery that
//! cannot arrive is reported as [`Undelivered`]. The one exception is a crash inside the delivery's
//! handler. The handler then runs again, up to three times in all, except that a route's action is
//! reported instead. In a browser the promise is weaker: a push or a click can be handled twice,
//! and a link that waits is lost when its tab closes.
//!
//! # A first app
//!
//! Declare the app with [`App::builder`], launch it, and run it. This app has no window, and prints
//! each `notes:` link that the user opens:
//!
//! ```no_run
//! use apphooks::prelude::*;
//!
//! fn main() -> Result<(), BoxError> {
//!     let builder = App::builder("org.example.Notes")
//!         .scheme("notes")
//!         .on(Hooks::open, |_app, target| println!("opened {}", target.to_url()));
//!
//!     if builder.args()?.iter().any(|arg| arg == "--install") {
//!         // Tells the system to start this program for `notes:` links.
//!         return Ok(builder.install()?);
//!     }
//!
//!     // A second launch passes its links to the running app, and exits here.
//!     let runner = builder.launch()?;
//!     // An app with windows gives the runner to its toolkit's adapter instead.
//!     Ok(runner.run()?)
//! }
//! ```
//!
//! Try it with `cargo run -- notes://note/7`, and then with another link from a second terminal.
//! The library logs with [`tracing`](https://docs.rs/tracing), so install a `tracing` subscriber to
//! see its warnings.
//!
//! # Choosing an adapter
//!
//! An *adapter* is a crate that runs apphooks in a toolkit's event loop. Depend on `apphooks` and
//! on the adapter for your toolkit:
//!
//! | Toolkit | Adapter | Who opens the windows |
//! |---|---|---|
//! | eframe | `apphooks-eframe` | Your app, as before |
//! | iced | `apphooks-iced` | Your app, as before |
//! | winit | `apphooks-winit` | Your app, as before |
//! | egui, without eframe | `apphooks-egui` | The adapter, one for each [`Scene`] |
//! | Dioxus | `apphooks-dioxus` | The adapter, one for each [`Scene`] |
//! | Tauri | `tauri-plugin-apphooks` | Tauri, as before |
//! | SwiftUI | `apphooks-swift`, with the Swift package `AppHooks` | SwiftUI |
//! | None | None: call [`Runner::run`] | The app has no windows |
//!
//! To connect another toolkit, see [`adapter`]. To run inside a native shell of your own, see
//! [`host`].
//!
//! # Testing an app
//!
//! Declare the app in a function, so that `main` and the tests run the same app. The [`Simulator`]
//! plays the system and the user, on a virtual clock and without a display. Most examples in this
//! reference use it.
//!
//! ```
//! use std::time::Duration;
//!
//! use apphooks::{Simulator, prelude::*};
//!
//! fn notes() -> AppBuilder {
//!     App::builder("org.example.Notes")
//!         .scheme("notes")
//!         .route(Route::new("note", "/note/:id").public())
//!         .wake_for_notifications()
//! }
//!
//! let mut device = Simulator::new(notes);
//!
//! // A link starts the closed app, and opens its screen.
//! let app = device.open("notes://note/2");
//! assert_eq!(device.front_scene().location(), "/note/2");
//!
//! // A reminder fires even though the app was killed, and a click opens its link.
//! let reminder = Notification::new("milk", "Buy milk").with_link("/note/7");
//! app.notifications().schedule(reminder, Trigger::after(Duration::from_mins(10)))?;
//! device.kill();
//! device.advance(Duration::from_mins(10));
//! device.tap_notification("milk");
//! assert_eq!(device.front_scene().location(), "/note/7");
//! # Ok::<(), BoxError>(())
//! ```
//!
//! # The main types
//!
//! `use apphooks::prelude::*` imports the names that most apps need: see [`prelude`]. Three types
//! are in every app:
//!
//! - [`AppBuilder`] declares the app, and launches it.
//! - [`Runner`] drives the launched app. Callbacks run on its thread, called the *main thread*.
//! - [`App`] is the handle to the running app. It is cheap to clone, and works from any thread.
//!
//! | To | Start at |
//! |---|---|
//! | Handle events from the system | [`Hooks`] and [`App::on`], or a [`Delegate`] |
//! | Find out what the user opened | [`Activation`], [`Target`] |
//! | Start the parts of an app in order | [`Module`], [`Setup`], [`Plan`] |
//! | Take links to screens | [`Route`], [`Link`], the [`router`] |
//! | Open windows that are restored in the next run | [`Scene`], [`Scenes`], [`SceneKind`] |
//! | Add menus, dialogs and undo | [`Command`], [`Alert`], [`UndoStack`] |
//! | Persist settings and state | [`Storage`], [`Key`] |
//! | Show and schedule notifications | [`Notifications`], [`Notification`], [`Trigger`] |
//! | Receive pushes | [`RemotePush`], [`App::on_push`] |
//! | Work in the background | [`App::spawn`], [`BackgroundTask`], [`Refresh`] |
//! | Ask or save before a quit | [`QuitRequest`], [`WillTerminate`] |
//! | Open links and files in other apps | [`Opener`] |
//! | Send events of your own | [`Emitter`], [`Hook`] |
//! | Find out what this system supports | [`Capabilities`] |
//!
//! If you know UIKit, AppKit or SwiftUI, search this reference for Apple's name, such as
//! `applicationWillTerminate`.
//!
//! # Cargo features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `push` | on | Web Push on Linux, and the cryptography that it needs |
//! | `tray` | off | `App::tray`: an icon with a menu in the system tray |
//! | `login` | off | `App::start_at_login`: starting the app when the user logs in |
//! | `register` | off | `router::register!`: registering a route where it is declared |
//! | `control` | off | Lets the `apphooks` command inspect and drive a release build too |

#![cfg_attr(docsrs, feature(doc_cfg))]
// A browser needs only a part of the port.
#![cfg_attr(target_family = "wasm", allow(dead_code, unreachable_pub, unused_imports))]

// The layers, from the top down. Each imports only from those below it, as `tests/layers.rs`
// checks.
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

/// Locks a mutex and ignores poisoning, because the app's code never runs under this crate's locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
