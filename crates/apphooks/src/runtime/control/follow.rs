//! The events for `apphooks inspect --follow`. Watching them uses up none of the app's.

use std::io;

use futures_lite::{StreamExt, future::block_on};

use super::{Happening, word};
use crate::{ActivationKind, App, runner::Sighting};

pub(super) fn stream(
    app: &App,
    mut say: impl FnMut(Happening) -> io::Result<()>,
) -> io::Result<()> {
    let router = app.router();
    let opened = router
        .did_open()
        .subscribe()
        .map(|found| ("did_open".into(), found.location().to_string()));
    let failed =
        router.failed().subscribe().map(|failure| ("failed".into(), failure.error.to_string()));
    let mut events = app.shared.sightings.hook().subscribe().map(describe).or(opened).or(failed);
    let mut tell = |(event, detail)| say(Happening { at: app.now().timestamp(), event, detail });
    tell(("following".into(), app.manifest().id().to_string()))?;
    while let Some(event) = block_on(events.next()) {
        tell(event)?;
    }
    Ok(())
}

fn describe(sighting: Sighting) -> (String, String) {
    use apphooks_core::lifecycle::Output;

    let output = match sighting {
        Sighting::Lifecycle(output) => output,
        Sighting::Scene(id, event) => return ("scene".into(), format!("{id} {}", word(event))),
        Sighting::Push(size) => return ("push".into(), format!("{size} bytes")),
        Sighting::PushState(state) => return ("push_state".into(), word(state)),
    };
    let detail = match &output {
        Output::WillFinishLaunching(launch) | Output::DidFinishLaunching(launch) => {
            word(launch.reason())
        }
        Output::Activation(activation) => match activation.kind() {
            ActivationKind::Open(targets) => {
                Vec::from_iter(targets.iter().map(crate::Target::to_url)).join(" ")
            }
            ActivationKind::Notification(response) => {
                let action = response
                    .action()
                    .button()
                    .map_or_else(|| word(response.action()), String::from);
                format!("notification {} {action}", response.id())
            }
            other => word(other),
        },
        Output::Phase { to, .. } => word(to),
        Output::WillTerminate { reason, .. } => word(reason),
        Output::MemoryWarning(pressure) => word(pressure),
        Output::TimeChange(change) => word(change),
        Output::ScreenLock(lock) => word(lock),
        _ => String::new(),
    };
    (word(output), detail)
}
