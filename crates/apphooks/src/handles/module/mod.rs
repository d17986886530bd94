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

/// A part of an app that starts after the parts it needs, and stops before them.
///
/// Any `fn(&mut Setup) -> Result<(), BoxError>` is a module. A type can also say what it needs:
///
/// ```
/// use std::sync::Arc;
/// use apphooks::{App, BoxError, Module, Plan, Setup};
///
/// struct Database;
/// struct Storage;
///
/// impl Module for Storage {
///     fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
///         Ok(setup.provide(Arc::new(Database))?)
///     }
/// }
///
/// struct Reminders;
///
/// impl Module for Reminders {
///     fn plan(&self) -> Plan {
///         Plan::new().needs::<Storage>()
///     }
///
///     fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
///         let database = setup.service::<Database>()?;
///         setup.on_start(async move { /* read the reminders */ Ok(()) });
///         Ok(())
///     }
/// }
///
/// let builder = App::builder("org.example.Notes").module(Reminders).module(Storage);
/// ```
pub trait Module: Sized + 'static {
    /// What the module needs, and when and how it starts.
    fn plan(&self) -> Plan {
        Plan::new()
    }

    /// Declares the module's services, routes, callbacks, start and stop.
    ///
    /// It runs once, on the launching thread, after the modules that this one needs. No window
    /// opens meanwhile, so slow work belongs in [`Setup::on_start`].
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError>;
}

impl<F: FnOnce(&mut Setup) -> Result<(), BoxError> + 'static> Module for F {
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        self(setup)
    }
}

/// A module, as [`App::modules`](crate::App::modules) lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModuleInfo {
    /// The name of its type or function.
    pub name: TypeName,
    /// How far it has come.
    pub status: ModuleStatus,
}

/// What the modules have provided, and how far each has come.
#[derive(Default)]
pub(crate) struct ModuleRegistry {
    pub(crate) services: Services,
    pub(crate) infos: Mutex<Vec<ModuleInfo>>,
}

fn identify<T: ?Sized + 'static>() -> (TypeId, TypeName) {
    (TypeId::of::<T>(), TypeName::new(any::type_name::<T>()))
}

type Configure = Box<dyn FnOnce(&mut Setup) -> Result<(), BoxError>>;

/// A module of any type.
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
