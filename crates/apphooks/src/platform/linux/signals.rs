//! Turns SIGTERM, SIGINT and SIGHUP into an orderly quit.

use std::{
    ffi::c_int,
    fs, io,
    os::unix::net,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    time::{Duration, Instant},
};

use futures_lite::AsyncReadExt;
use signal_hook::{
    SigId,
    consts::{SIGHUP, SIGINT, SIGTERM},
    flag, low_level,
};
use zruntime::{Shared, SharedRuntime, net::unix::UnixStream};

use super::services::Context;
use crate::{QuitReason, lock, port::PlatformEvent};

/// A signal this long after the first kills the process. An earlier one counts as the same request,
/// because `timeout` and systemd both send two.
const INSIST_AFTER: Duration = Duration::from_secs(1);

/// The handlers that emulate the default action after an app has ended, because the real default
/// cannot be restored. The next app in this process must remove them.
static DEFAULTS: Mutex<Vec<SigId>> = Mutex::new(Vec::new());

pub(super) struct Signals {
    woken: UnixStream<Shared>,
    last: Arc<AtomicUsize>,
    handlers: Vec<(c_int, [SigId; 2])>,
}

impl Signals {
    pub(super) fn install(runtime: &SharedRuntime) -> io::Result<Self> {
        let (woken, wake) = net::UnixStream::pair()?;
        let woken = UnixStream::from_std(runtime, woken)?;
        let mut signals = Self { woken, last: Arc::default(), handlers: Vec::new() };
        let hangup = (!is_ignored(SIGHUP)).then_some(SIGHUP);
        for signal in [SIGTERM, SIGINT].into_iter().chain(hangup) {
            let number = signal.unsigned_abs() as usize;
            let note = flag::register_usize(signal, Arc::clone(&signals.last), number)?;
            let wake = low_level::pipe::register(signal, wake.try_clone()?)?;
            signals.handlers.push((signal, [note, wake]));
        }
        for default in lock(&DEFAULTS).drain(..) {
            low_level::unregister(default);
        }
        Ok(signals)
    }

    pub(super) async fn watch(mut self, context: Context) {
        let mut first = None;
        while self.woken.read_exact(&mut [0]).await.is_ok() {
            let signal = c_int::try_from(self.last.load(Ordering::SeqCst)).unwrap_or(SIGTERM);
            if first.get_or_insert_with(Instant::now).elapsed() >= INSIST_AFTER
                && let Err(error) = low_level::emulate_default_handler(signal)
            {
                tracing::error!("cannot end the process: {error}");
            }
            let reason = if signal == SIGHUP { QuitReason::SessionEnd } else { QuitReason::Signal };
            context.send(PlatformEvent::Quit(reason));
        }
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        for (signal, handlers) in self.handlers.drain(..) {
            match flag::register_conditional_default(signal, Arc::new(AtomicBool::new(true))) {
                Ok(default) => lock(&DEFAULTS).push(default),
                Err(error) => tracing::warn!(signal, "cannot restore a signal: {error}"),
            }
            for handler in handlers {
                low_level::unregister(handler);
            }
        }
    }
}

/// Whether the process was started to ignore a signal, as `nohup` does.
fn is_ignored(signal: c_int) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
}
