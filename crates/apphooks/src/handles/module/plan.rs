use std::{any::TypeId, time::Duration};

use apphooks_core::startup::Policy;

use super::{Module, identify};
use crate::TypeName;

/// Says which modules a [`Module`] needs, and when and how it starts.
///
/// Return a plan from [`Module::plan`]. For a module that is a function, build the plan in
/// [`AppBuilder::module_with`](crate::AppBuilder::module_with):
///
/// ```
/// use apphooks::{App, BoxError, ModuleStatus, Setup, Simulator};
///
/// fn index(setup: &mut Setup) -> Result<(), BoxError> {
///     setup.on_start(async { Err("the index is damaged".into()) });
///     Ok(())
/// }
///
/// fn search(_: &mut Setup) -> Result<(), BoxError> {
///     Ok(())
/// }
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Notes")
///         .module_with(index, |plan| plan.optional().deferred())
///         .module_with(search, |plan| plan.needs_fn(index).optional())
/// });
///
/// // The app runs without the two modules.
/// let modules = device.launch().modules();
/// assert_eq!(modules[0].status, ModuleStatus::Failed);
/// assert_eq!(modules[1].status, ModuleStatus::Skipped);
/// assert!(device.is_running());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan {
    pub(crate) needs: Vec<(TypeId, TypeName)>,
    pub(crate) policy: Policy,
    pub(crate) optional: bool,
}

impl Plan {
    /// Creates the plan of a required module that needs no other, and has 30 seconds to start.
    pub fn new() -> Self {
        let policy = Policy { deferred: false, timeout: Duration::from_secs(30) };
        Self { needs: Vec::new(), policy, optional: false }
    }

    /// Configures and starts this module after `M`, and stops it before `M`.
    ///
    /// `M` must be added to the builder too, or the launch fails.
    pub fn needs<M: Module>(mut self) -> Self {
        self.needs.push(identify::<M>());
        self
    }

    /// Like [`needs`](Self::needs), for a module that is a function, whose type cannot be written.
    pub fn needs_fn<M: Module + Copy>(self, _function: M) -> Self {
        self.needs::<M>()
    }

    /// Lets the app run without this module.
    ///
    /// If the module fails, the failure is logged and the modules that need it are skipped. The
    /// services, routes and callbacks of all these modules are removed.
    pub fn optional(mut self) -> Self {
        self.optional = true;
        self
    }

    /// Delays this module's [start](super::Setup::on_start) until after the first frame, and with
    /// it the starts of the modules that need it. The launch does not wait for these starts.
    ///
    /// The module is still configured at launch, so that its routes exist for a cold start by a
    /// link.
    pub fn deferred(mut self) -> Self {
        self.policy.deferred = true;
        self
    }

    /// Sets how long the module's start may take before the module fails. The default is 30
    /// seconds.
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
