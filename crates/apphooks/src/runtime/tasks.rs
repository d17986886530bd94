//! Polls futures on the main thread.
//!
//! An executor such as `async-executor` would not do, because it drops a cancelled future at some
//! later turn. A module's start must be dropped before the modules that it needs are stopped.

use std::{
    collections::HashMap,
    hash::Hash,
    mem,
    panic::{self, AssertUnwindSafe},
    pin::Pin,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Poll, Wake, Waker},
    thread,
};

use crate::lock;

type LocalFuture<T> = Pin<Box<dyn Future<Output = T>>>;

pub(crate) struct Tasks<K, T> {
    running: HashMap<K, (LocalFuture<T>, Arc<TaskWaker<K>>)>,
    woken: Arc<Woken<K>>,
}

struct Woken<K> {
    keys: Mutex<Vec<K>>,
    runner: Waker,
}

struct TaskWaker<K> {
    key: K,
    is_queued: AtomicBool,
    woken: Arc<Woken<K>>,
}

impl<K: Copy> Wake for TaskWaker<K> {
    fn wake(self: Arc<Self>) {
        if !self.is_queued.swap(true, Ordering::AcqRel) {
            lock(&self.woken.keys).push(self.key);
            self.woken.runner.wake_by_ref();
        }
    }
}

impl<K: Copy + Eq + Hash + Send + Sync + 'static, T> Tasks<K, T> {
    pub(crate) fn new(runner: Waker) -> Self {
        Self { running: HashMap::new(), woken: Arc::new(Woken { keys: Mutex::default(), runner }) }
    }

    pub(crate) fn spawn(&mut self, key: K, future: LocalFuture<T>) {
        let woken = Arc::clone(&self.woken);
        let waker = Arc::new(TaskWaker { key, is_queued: AtomicBool::new(false), woken });
        self.running.insert(key, (future, Arc::clone(&waker)));
        waker.wake();
    }

    pub(crate) fn cancel(&mut self, key: &K) {
        self.running.remove(key);
    }

    pub(crate) fn cancel_all(&mut self) {
        self.running.clear();
    }

    /// Polls each woken task once, and returns those that finished or panicked.
    pub(crate) fn poll_woken(&mut self) -> Vec<(K, thread::Result<T>)> {
        let woken = mem::take(&mut *lock(&self.woken.keys));
        let mut finished = Vec::new();
        for key in woken {
            let Some((future, waker)) = self.running.get_mut(&key) else { continue };
            waker.is_queued.swap(false, Ordering::AcqRel);
            let waker = Waker::from(Arc::clone(waker));
            let poll = AssertUnwindSafe(|| future.as_mut().poll(&mut Context::from_waker(&waker)));
            match panic::catch_unwind(poll) {
                Ok(Poll::Pending) => continue,
                Ok(Poll::Ready(output)) => finished.push((key, Ok(output))),
                Err(panic) => finished.push((key, Err(panic))),
            }
            self.running.remove(&key);
        }
        finished
    }
}
