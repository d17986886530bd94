use std::{
    any, fmt,
    hash::{Hash, Hasher},
    sync::{Arc, Mutex},
};

use crate::{
    Envelope, Subscription, lock,
    queue::{Fallout, Queue, Wake},
};

/// The observing side of an [`Emitter`](crate::Emitter). Clones observe the same events.
pub struct Hook<T> {
    queue: Arc<Mutex<Queue<Envelope<T>>>>,
}

impl<T> Hook<T> {
    pub(crate) fn new(queue: Queue<Envelope<T>>) -> Self {
        Self { queue: Arc::new(Mutex::new(queue)) }
    }

    /// Whether the hook is closed. Events sent before that can still be read.
    pub fn is_closed(&self) -> bool {
        self.with(|queue| queue.is_closed())
    }

    #[inline]
    pub(crate) fn with<R>(&self, look: impl FnOnce(&mut Queue<Envelope<T>>) -> R) -> R {
        look(&mut lock(&self.queue))
    }

    /// Changes the queue. Wakers and destructors run after the lock is released.
    #[inline]
    pub(crate) fn change<R>(
        &self,
        change: impl FnOnce(&mut Queue<Envelope<T>>, &mut Fallout<Envelope<T>>) -> R,
    ) -> R {
        let mut fallout = Fallout::default();
        self.with(|queue| change(queue, &mut fallout))
    }
}

impl<T: Clone> Hook<T> {
    /// Starts to receive: first whatever waits, then every event sent from now on.
    pub fn subscribe(&self) -> Subscription<T> {
        self.subscribe_with(Wake::Never)
    }

    /// The value of a [state](crate::Emitter::state) hook. Other hooks have none.
    pub fn current(&self) -> Option<T> {
        self.with(|queue| queue.current().map(|current| current.event.clone()))
    }

    pub(crate) fn subscribe_with(&self, wake: Wake) -> Subscription<T> {
        let id = self.change(|queue, fallout| queue.join(wake, fallout));
        Subscription::new(self.clone(), id)
    }
}

impl<T> Clone for Hook<T> {
    fn clone(&self) -> Self {
        Self { queue: Arc::clone(&self.queue) }
    }
}

/// Hooks are equal if they observe the same emitter.
impl<T> PartialEq for Hook<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.queue, &other.queue)
    }
}

impl<T> Eq for Hook<T> {}

impl<T> Hash for Hook<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.queue).hash(state);
    }
}

impl<T> fmt::Debug for Hook<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Hook<{}>", any::type_name::<T>())
    }
}
