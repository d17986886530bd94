use std::{
    any::{Any, TypeId},
    collections::HashMap,
    mem,
    sync::{Arc, Mutex},
};

use super::identify;
use crate::{ServiceError, TypeName, lock};

impl ServiceError {
    pub(crate) fn missing<T: ?Sized + 'static>() -> Self {
        Self::Missing { service: identify::<T>().1 }
    }
}

/// Holds an `Arc<T>`, which is sized even where `T` is not.
type AnyService = Box<dyn Any + Send + Sync>;

/// A service that replaces the one that a module provides, as in a test.
pub(crate) struct Swap {
    pub(crate) identity: (TypeId, TypeName),
    pub(crate) service: AnyService,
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

    pub(crate) fn remove(&self, key: TypeId) {
        let _dropped_unlocked = lock(&self.0).remove(&key);
    }

    pub(crate) fn clear(&self) {
        let _dropped_unlocked = mem::take(&mut *lock(&self.0));
    }
}
