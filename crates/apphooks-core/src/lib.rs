//! The state machines behind `apphooks`, and the plain data that they exchange.
//!
//! This crate is a part of `apphooks`, which re-exports the types that apps need. Apps should
//! depend on `apphooks`: everything else here can change in any release.
//!
//! Nothing here does I/O, reads a clock or starts a thread. A *driver*, which is the runtime of
//! `apphooks`, passes inputs and the time to a state machine's `handle_*` methods. It then reads
//! the outputs and the next deadline from the `poll_*` methods. So the real platforms and the
//! simulator run the same code.
//!
//! ```
//! use apphooks_core::{
//!     LaunchReason, PreviousRun, Uptime,
//!     lifecycle::{Input, Lifecycle, Output},
//! };
//!
//! let mut lifecycle = Lifecycle::new(PreviousRun::Clean);
//! lifecycle.determine(LaunchReason::User);
//! lifecycle.handle_input(Input::Launched, Uptime::default());
//!
//! assert!(matches!(lifecycle.poll_output(), Some(Output::WillFinishLaunching(_))));
//! assert!(matches!(lifecycle.poll_output(), Some(Output::DidFinishLaunching(_))));
//! assert_eq!(lifecycle.poll_output(), None);
//! assert_eq!(lifecycle.poll_deadline(), None); // an idle app needs no timer
//! ```

pub mod command;
pub mod display;
pub mod history;
pub mod json;
pub mod ledger;
pub mod lifecycle;
pub mod notification;
pub mod packaging;
pub mod push;
pub mod questions;
pub mod scene;
pub mod startup;
pub mod text;

mod activation;
mod app_id;
mod command_line;
mod delivery;
mod event;
mod manifest;
mod target;
mod time;

pub use activation::{Activation, ActivationKind, ActivationToken, UserActivity};
pub use app_id::AppId;
pub use command_line::{
    CommandLine, Invocation, LINK_FLAG, LOGIN_FLAG, OPEN_FLAG, SERVICE_FLAG, SHORTCUT_FLAG,
};
pub use delivery::{Delivery, DeliveryContent, DeliveryId, Undelivered, UndeliveredReason};
pub use event::{
    Launch, LaunchReason, MemoryPressure, Motion, Phase, PreviousRun, QuitReason, ScreenLock,
    TimeChange,
};
pub use manifest::{FileType, Manifest, ManifestDraft, ManifestError, Shortcut};
pub use target::Target;
pub use time::Uptime;
