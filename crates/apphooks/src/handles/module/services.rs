use std::{
    any::{Any, TypeId},
    collections::HashMap,
    mem,
    sync::{Arc, Mutex},
};

use super::identify;
use crate::{TypeName, lock};

/// Why a service was not provided, found or swapped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ServiceError {
    /// No module provides the service, or none that came earlier.
    #[error(
        "no module has provided the service `{service}`; register one that does, and name it as a need"
    )]
    #[non_exhaustive]
    Missing {
        /// The service's type.
        service: TypeName,
    },
    /// The module that asks does not need the one that provides, so the order is an accident.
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
        /// The module that came first.
        provider: TypeName,
    },
    /// A swap has nothing to replace.
    #[error(
        "`{service}` is swapped, but no module provides it; name the provided type, as in `swap_service::<dyn Trait>`"
    )]
    #[non_exhaustive]
    UnusedSwap {
        /// The type that was swapped.
        service: TypeName,
    },
}

impl ServiceError {
    pub(crate) fn missing<T: ?Sized + 'static>() -> Self {
        Self::Missing { service: identify::<T>().1 }
    }
}

/// Holds an `Arc<T>`, which is sized even where `T` is not.
type AnyService = Box<dyn Any + Send + Sync>;

/// A service to use in place of a module's.
pub(crate) struct Swap {
    pub(super) identity: (TypeId, TypeName),
    pub(super) service: AnyService,
}

impl Swap {
    pub(crate) fn new<T: ?Sized + Send + Sync + 'static>(service: Arc<T>) -> Self {
        Self { identity: identify::<T>(), service: Box::new(service) }
    }
}

/// Each service by its type, with the index of the module that provides it.
#[derive(Default)]
pub(crate) struct Services(Mutex<HashMap<TypeId, (AnyService, usize)>>);

impl Services {
    pub(crate) fn get<T: ?Sized + 'static>(&self) -> Option<(Arc<T>, usize)> {
        let services = lock(&self.0);
        let (service, provider) = services.get(&TypeId::of::<T>())?;
        Some((Arc::clone(service.downcast_ref()?), *provider))
    }

    pub(crate) fn insert(&self, key: TypeId, service: AnyService, provider: usize) {
        let _replaced = lock(&self.0).insert(key, (service, provider));
    }

    pub(super) fn remove(&self, key: TypeId) {
        let _dropped_unlocked = lock(&self.0).remove(&key);
    }

    pub(crate) fn clear(&self) {
        let _dropped_unlocked = mem::take(&mut *lock(&self.0));
    }
}
