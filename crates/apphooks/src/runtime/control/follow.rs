//! The events for `apphooks inspect --follow`. Following does not consume the app's own events.

use std::io;

use futures_lite::{StreamExt, future::block_on};

use super::{Happening, TraceEvent, describe_activation, word};
use crate::{App, Hook};

pub(super) fn stream(
    app: &App,
    trace: &Hook<TraceEvent>,
    mut say: impl FnMut(Happening) -> io::Result<()>,
) -> io::Result<()> {
    let router = app.router();
    let opened = router
        .did_open()
        .subscribe()
        .map(|found| ("did_open".into(), found.location().to_string()));
    let failed =
        router.failed().subscribe().map(|failure| ("failed".into(), failure.error.to_string()));
    let mut events = trace.subscribe().map(describe).or(opened).or(failed);
    let mut tell = |(event, detail)| say(Happening { at: app.now().timestamp(), event, detail });
    tell(("following".into(), app.manifest().id().to_string()))?;
    while let Some(event) = block_on(events.next()) {
        tell(event)?;
    }
    Ok(())
}

fn describe(event: TraceEvent) -> (String, String) {
    use apphooks_core::lifecycle::Output;

    let output = match event {
        TraceEvent::Lifecycle(output) => output,
        TraceEvent::Activation(it) => return ("activation".into(), describe_activation(&it)),
        TraceEvent::Scene(id, event) => return ("scene".into(), format!("{id} {}", word(event))),
        TraceEvent::Push(size) => return ("push".into(), format!("{size} bytes")),
        TraceEvent::PushState(state) => return ("push_state".into(), word(state)),
    };
    let detail = match &output {
        Output::WillFinishLaunching(launch) | Output::DidFinishLaunching(launch) => {
            word(launch.reason())
        }
        Output::Phase { to, .. } => word(to),
        Output::WillTerminate { reason, .. } => word(reason),
        Output::MemoryWarning(pressure) => word(pressure),
        Output::TimeChange(change) => word(change),
        Output::ScreenLock(lock) => word(lock),
        Output::Motion(motion) => word(motion),
        _ => String::new(),
    };
    (word(output), detail)
}
