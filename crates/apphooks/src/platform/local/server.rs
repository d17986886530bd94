//! A listener on a thread, which serves each client on a further thread.

use std::{
    io,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use super::{Listener, Stream};

/// Lets stalled clients time out when the process is out of handles.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
const STOP_LIMIT: Duration = Duration::from_secs(1);

/// Serves each client on a thread of its own, until it is dropped.
pub(crate) struct Server {
    path: PathBuf,
    is_stopping: Arc<AtomicBool>,
}

impl Server {
    pub(crate) fn start(
        mut listener: Listener,
        path: &Path,
        serve: impl Fn(Stream) + Clone + Send + 'static,
    ) -> io::Result<Self> {
        let is_stopping = Arc::new(AtomicBool::new(false));
        let should_stop = Arc::clone(&is_stopping);
        thread::Builder::new().name("apphooks-listener".into()).spawn(move || {
            loop {
                let (accepted, serve) = (listener.accept(), serve.clone());
                if should_stop.load(Ordering::Acquire) {
                    return;
                }
                let spawn = |stream| thread::Builder::new().spawn(move || serve(stream));
                if let Err(error) = accepted.and_then(spawn) {
                    tracing::warn!("cannot take a local connection: {error}");
                    thread::sleep(ACCEPT_PAUSE);
                }
            }
        })?;
        Ok(Self { path: path.into(), is_stopping })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_stopping.store(true, Ordering::Release);
        // The thread is blocked in `accept`, so connect once to wake it.
        if let Err(error) = Stream::connect(&self.path, STOP_LIMIT) {
            tracing::debug!("cannot stop a listener: {error}");
        }
        super::remove(&self.path);
    }
}
