//! The runner's alarm, jumps of the wall clock, and the age of the process.

use std::{
    fs, io,
    time::{Duration, Instant},
};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::{StreamExt, future};
use rustix::{
    io::Errno,
    param::clock_ticks_per_second,
    time::{
        ClockId, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec,
        clock_gettime, timerfd_create, timerfd_settime,
    },
};
use zruntime::AsyncIo;

use super::services::Context;
use crate::{SystemEvent, TimeChange};

/// Wakes the runner at the last deadline that was asked for.
pub(super) async fn serve_alarms(mut alarms: UnboundedReceiver<Option<Instant>>, context: Context) {
    let mut alarm = None;
    loop {
        let wake = async {
            match alarm {
                Some(deadline) => context.runtime.sleep_until(deadline).await,
                None => future::pending().await,
            }
            context.mailbox.wake_runner();
            Some(None)
        };
        let Some(next) = future::or(alarms.next(), wake).await else { return };
        alarm = next;
    }
}

/// Reports each jump of the wall clock. The kernel counts waking from sleep as one.
pub(super) async fn watch_jumps(context: Context) {
    let Err(error) = report_jumps(&context).await;
    tracing::warn!("cannot watch the clock: {error}");
}

/// Waits on a timer that never fires, and that the kernel cancels when the clock is set.
async fn report_jumps(context: &Context) -> io::Result<std::convert::Infallible> {
    let timer = timerfd_create(TimerfdClockId::Realtime, TimerfdFlags::CLOEXEC)?;
    let timer = AsyncIo::new(&context.runtime, timer)?;
    let never = Itimerspec {
        it_interval: Timespec::default(),
        it_value: Timespec { tv_sec: i64::MAX, tv_nsec: 0 },
    };
    let flags = TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET;
    timerfd_settime(timer.get_ref(), flags, &never)?;
    loop {
        let cancelled = timer.read_with(|timer| match rustix::io::read(timer, &mut [0; 8]) {
            Ok(_) | Err(Errno::CANCELED) => Ok(()),
            Err(error) => Err(error.into()),
        });
        cancelled.await?;
        context.report(SystemEvent::TimeChange(TimeChange::Clock));
    }
}

/// How long ago this process began, to within a hundredth of a second.
pub(crate) fn process_age() -> Option<Duration> {
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    // The second field is the program's name in brackets, and the 22nd is the start time in ticks
    // since boot.
    let ticks: u64 = status.rsplit_once(')')?.1.split_whitespace().nth(19)?.parse().ok()?;
    let per_second = u32::try_from(clock_ticks_per_second()).ok()?;
    let now = Duration::try_from(clock_gettime(ClockId::Boottime)).ok()?;
    now.checked_sub(Duration::from_secs(ticks).checked_div(per_second)?)
}
