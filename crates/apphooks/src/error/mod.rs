//! The errors that more than one layer needs.

mod launch;
mod module;
mod request;

pub use launch::{DeclarationError, HandOffError, InstallError, LaunchError, RunError};
pub use module::{ModuleError, ModuleFailure, ServiceError};
pub use request::{ExitedError, NotifyError, OpenerError, PushError};

/// Any error, boxed. Modules return it, and `?` converts other errors to it.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;
