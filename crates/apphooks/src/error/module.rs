use std::{any::Any, time::Duration};

use super::BoxError;
use crate::TypeName;

/// The error of a [`Module`](crate::Module) that failed to configure or start.
#[derive(thiserror::Error)]
#[error("module `{module}` {failure}")]
pub struct ModuleError {
    pub(crate) module: TypeName,
    pub(crate) failure: ModuleFailure,
}

impl ModuleError {
    /// Returns the name of the module that failed.
    pub fn module(&self) -> TypeName {
        self.module
    }

    /// Returns how the module failed.
    pub fn failure(&self) -> &ModuleFailure {
        &self.failure
    }
}

/// How a module failed to configure or start.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum ModuleFailure {
    /// The module returned this error.
    #[error("failed: {}", with_causes(&**.0))]
    Error(BoxError),
    /// The module panicked with this message.
    #[error("panicked: {0}")]
    Panic(String),
    /// The module's start took longer than this [timeout](crate::Plan::timeout).
    #[error("did not start within {0:?}; speed it up, or raise `Plan::timeout`")]
    TimedOut(Duration),
}

impl ModuleFailure {
    /// Converts the result of `catch_unwind` to a failure. Returns `None` if the code succeeded.
    pub(crate) fn of(outcome: Result<Result<(), BoxError>, Box<dyn Any + Send>>) -> Option<Self> {
        match outcome {
            Ok(result) => result.err().map(Self::Error),
            Err(panic) => {
                let literal = panic.downcast_ref::<&str>().copied();
                let message =
                    literal.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
                Some(Self::Panic(message.unwrap_or("no message").to_owned()))
            }
        }
    }
}

fn with_causes(error: &dyn std::error::Error) -> String {
    let chain = std::iter::successors(Some(error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

/// Why a service was not provided, found or swapped.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ServiceError {
    /// No module provides the service, or its module has not been configured yet.
    #[error(
        "no module has provided the service `{service}`; register one that does, and name it as a need"
    )]
    #[non_exhaustive]
    Missing {
        /// The service's type.
        service: TypeName,
    },
    /// The requesting module does not list the providing module in its [`Plan`](crate::Plan), so
    /// their order is not guaranteed.
    #[error(
        "the service `{service}` comes from `{provider}`; add `.needs::<{provider}>()` to the plan"
    )]
    #[non_exhaustive]
    NotNeeded {
        /// The service's type.
        service: TypeName,
        /// The module that provides it.
        provider: TypeName,
    },
    /// Another module provides the service already.
    #[error(
        "the service `{service}` is already provided by `{provider}`; wrap one in a type of its own"
    )]
    #[non_exhaustive]
    Duplicate {
        /// The service's type.
        service: TypeName,
        /// The module that provided the service first.
        provider: TypeName,
    },
    /// [`swap_service`](crate::AppBuilder::swap_service) names a type that no module provides.
    #[error(
        "`{service}` is swapped, but no module provides it; name the provided type, as in `swap_service::<dyn Trait>`"
    )]
    #[non_exhaustive]
    UnusedSwap {
        /// The type that was swapped.
        service: TypeName,
    },
}

apphooks_hook::debug_as_display!(ModuleError, ModuleFailure, ServiceError);
