use std::{
    any, fmt,
    hash::{Hash, Hasher},
    sync::{Arc, Mutex},
};

use crate::{
    Envelope, Subscription, lock,
    queue::{Fallout, Queue, Wake},
};

/// A source of events of type `T` that any code can subscribe to.
///
/// A hook comes from [`Emitter::hook`](crate::Emitter::hook). In an app, `App::hooks` and
/// `Scene::hooks` have the hooks for the system's events. A hook cannot send, so you can share it
/// freely. Its clones observe the same events.
///
/// Read the events with [`subscribe`](Self::subscribe), or pass them to a callback with a
/// [`Dispatcher`](crate::Dispatcher). The constructor of the [`Emitter`](crate::Emitter) decides
/// which earlier events a late subscriber receives.
///
/// ```
/// use apphooks_hook::Emitter;
///
/// let saved = Emitter::new();
/// let hook = saved.hook().clone();
/// let (mut sidebar, mut editor) = (hook.subscribe(), hook.subscribe());
///
/// // Every current subscriber receives the event.
/// saved.send("groceries.md")?;
/// assert_eq!(sidebar.try_recv(), Ok("groceries.md"));
/// assert_eq!(editor.try_recv(), Ok("groceries.md"));
/// # Ok::<(), apphooks_hook::SendError<&str>>(())
/// ```
pub struct Hook<T> {
    queue: Arc<Mutex<Queue<Envelope<T>>>>,
}

impl<T> Hook<T> {
    pub(crate) fn new(queue: Queue<Envelope<T>>) -> Self {
        Self { queue: Arc::new(Mutex::new(queue)) }
    }

    /// Whether the hook is closed. Subscribers can still read the events that were sent earlier.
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
    /// Returns a subscription that receives the waiting events, and then every event that is sent
    /// from now on.
    ///
    /// On a [state](crate::Emitter::state) hook, the subscription begins with the current value.
    pub fn subscribe(&self) -> Subscription<T> {
        self.subscribe_with(Wake::Never)
    }

    /// Returns the current value of a [state](crate::Emitter::state) hook.
    ///
    /// Returns `None` if the state has no value yet, and for every other kind of hook.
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
