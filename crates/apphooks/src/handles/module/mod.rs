mod plan;
mod refresh;
mod services;
mod setup;

use std::{
    any::{self, TypeId},
    sync::Mutex,
};

use apphooks_core::startup::Node;

pub use plan::Plan;
pub use refresh::{Refresh, RefreshError};
pub(crate) use refresh::{RefreshWork, SHORTEST_PERIOD};
pub(crate) use services::{Services, Swap};
pub(crate) use setup::Additions;
pub use setup::Setup;

use crate::{BoxError, ModuleStatus, TypeName};

/// A part of an app, such as its database or its sync, that starts after the modules it needs and
/// stops before them.
///
/// Add a module with [`AppBuilder::module`](crate::AppBuilder::module), in any order. Any
/// `fn(&mut Setup) -> Result<(), BoxError>` is a module: see [`Setup`] for an example. Implement
/// the trait for a module that has fields, or that declares its own [`Plan`]:
///
/// ```
/// use std::sync::Arc;
///
/// use apphooks::{App, BoxError, Module, Plan, Setup, Simulator};
///
/// struct Database {
///     due_reminders: u32,
/// }
///
/// struct Persistence;
///
/// impl Module for Persistence {
///     fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
///         Ok(setup.provide(Arc::new(Database { due_reminders: 2 }))?)
///     }
/// }
///
/// struct Reminders;
///
/// impl Module for Reminders {
///     fn plan(&self) -> Plan {
///         Plan::new().needs::<Persistence>()
///     }
///
///     fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
///         let (app, database) = (setup.app().clone(), setup.service::<Database>()?);
///         setup.on_start(async move {
///             app.notifications().set_badge(database.due_reminders);
///             Ok(())
///         });
///         Ok(())
///     }
/// }
///
/// let declare = || App::builder("org.example.Notes").module(Reminders).module(Persistence);
/// let mut device = Simulator::new(declare);
/// device.launch();
/// assert_eq!(device.badge(), 2);
/// ```
///
/// The launch first sorts the modules by their needs, and calls each
/// [`configure`](Self::configure). Then their [starts](Setup::on_start) run, and
/// [`Hooks::did_finish_launching`](crate::Hooks::did_finish_launching) is sent. At the exit, the
/// modules [stop](Setup::on_stop) in reverse order.
pub trait Module: Sized + 'static {
    /// Returns which modules this module needs, and how it starts. The default is [`Plan::new`].
    fn plan(&self) -> Plan {
        Plan::new()
    }

    /// Declares the module's services, routes, callbacks, start and stop.
    ///
    /// It runs once, on the launching thread, after the modules that this module needs are
    /// configured. No window can open meanwhile, so slow work belongs in [`Setup::on_start`].
    ///
    /// # Errors
    /// Return an error if the module cannot work. The launch then fails with
    /// [`LaunchError::Module`](crate::LaunchError::Module), unless the module is
    /// [optional](Plan::optional). A panic has the same effect.
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError>;
}

impl<F: FnOnce(&mut Setup) -> Result<(), BoxError> + 'static> Module for F {
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        self(setup)
    }
}

/// The name and the status of a module, from [`App::modules`](crate::App::modules).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModuleInfo {
    /// The name of the module's type or function.
    pub name: TypeName,
    /// Whether the module is waiting, starting or running, or has failed or been skipped.
    pub status: ModuleStatus,
}

/// The modules' services, and the status of each module.
#[derive(Default)]
pub(crate) struct ModuleRegistry {
    pub(crate) services: Services,
    pub(crate) infos: Mutex<Vec<ModuleInfo>>,
}

fn identify<T: ?Sized + 'static>() -> (TypeId, TypeName) {
    (TypeId::of::<T>(), TypeName::new(any::type_name::<T>()))
}

type Configure = Box<dyn FnOnce(&mut Setup) -> Result<(), BoxError>>;

/// A registered module, with its type erased.
pub(crate) struct Registered {
    identity: (TypeId, TypeName),
    pub(crate) plan: Plan,
    pub(crate) configure: Configure,
}

impl Registered {
    pub(crate) fn new<M: Module>(module: M, plan: Plan) -> Self {
        Self {
            identity: identify::<M>(),
            plan,
            configure: Box::new(|setup| module.configure(setup)),
        }
    }

    pub(crate) fn node(&self) -> Node<TypeId> {
        let (key, name) = self.identity;
        Node { key, name, needs: self.plan.needs.clone() }
    }
}
