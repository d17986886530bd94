use std::{any::TypeId, time::Duration};

use apphooks_core::startup::Policy;

use super::{Module, identify};
use crate::TypeName;

/// What a [`Module`] needs, and when and how it starts.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan {
    pub(crate) needs: Vec<(TypeId, TypeName)>,
    pub(crate) policy: Policy,
    pub(crate) optional: bool,
}

impl Plan {
    /// A required module that needs nothing, and has 30 seconds to start.
    pub fn new() -> Self {
        let policy = Policy { deferred: false, timeout: Duration::from_secs(30) };
        Self { needs: Vec::new(), policy, optional: false }
    }

    /// Configures and starts this module after `M`, and stops it before.
    pub fn needs<M: Module>(mut self) -> Self {
        self.needs.push(identify::<M>());
        self
    }

    /// Like [`needs`](Self::needs), for a module that is a function, whose type has no name.
    pub fn needs_fn<M: Module + Copy>(self, _function: M) -> Self {
        self.needs::<M>()
    }

    /// Lets the app run without this module.
    ///
    /// If it fails, the failure is logged and the modules that need it are skipped. Their services,
    /// routes and callbacks are withdrawn.
    pub fn optional(mut self) -> Self {
        self.optional = true;
        self
    }

    /// Holds this module's [start](super::Setup::on_start), and so those of its dependents, until
    /// after the first frame. The launch does not wait for them.
    ///
    /// It is still configured at launch, so that its routes exist for the link that starts the app.
    pub fn deferred(mut self) -> Self {
        self.policy.deferred = true;
        self
    }

    /// Fails the module if its start takes longer than this.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.policy.timeout = timeout;
        self
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self::new()
    }
}
