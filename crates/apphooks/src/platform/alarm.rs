use std::{
    io,
    sync::mpsc::{self, RecvTimeoutError},
    task::Waker,
    thread,
    time::Instant,
};

/// A thread that wakes the app at the last deadline that was set. It ends with this value.
pub(super) struct Alarm(mpsc::Sender<Option<Instant>>);

impl Alarm {
    pub(super) fn start(waker: Waker) -> io::Result<Self> {
        let (sender, deadlines) = mpsc::channel::<Option<Instant>>();
        thread::Builder::new().name("apphooks-alarm".into()).spawn(move || {
            let mut deadline: Option<Instant> = None;
            loop {
                let next = match deadline {
                    Some(at) => {
                        deadlines.recv_timeout(at.saturating_duration_since(Instant::now()))
                    }
                    None => deadlines.recv().map_err(RecvTimeoutError::from),
                };
                deadline = match next {
                    Ok(next) => next,
                    Err(RecvTimeoutError::Timeout) => {
                        waker.wake_by_ref();
                        None
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                };
            }
        })?;
        Ok(Self(sender))
    }

    pub(super) fn set(&self, deadline: Option<Instant>) {
        // The thread lives for as long as the sender.
        self.0.send(deadline).ok();
    }
}
