//! GNOME Shell's own service, which starts a closed app on a click.

use std::{fs, sync::atomic::Ordering, time::Duration};

use zbus::Connection;

use super::{
    content::{Clicks, Markup, content},
    without_nul,
};
use crate::{Notification, platform::linux::services::Context};

pub(super) const NAME: &str = "org.gtk.Notifications";
const PATH: &str = "/org/gtk/Notifications";
/// The shell reads a new desktop entry after about 5 seconds, and refuses the app until then.
const LEARNING_TIME: Duration = Duration::from_secs(10);
const RETRY_PAUSE: Duration = Duration::from_millis(250);

pub(super) struct Shell<'a> {
    bus: &'a Connection,
    context: &'a Context,
    /// Whether the shell has refused the last notification.
    pub(super) has_refused: bool,
}

impl<'a> Shell<'a> {
    pub(super) fn new(bus: &'a Connection, context: &'a Context) -> Self {
        Self { bus, context, has_refused: false }
    }

    pub(super) async fn show(&mut self, notification: &Notification) -> zbus::Result<()> {
        let content = content(notification, Clicks::ToApp, Markup::Ignored, self.context);
        let arguments =
            (self.context.manifest.id().as_str(), without_nul(notification.id()), content);
        loop {
            let added =
                self.bus.call_method(Some(NAME), PATH, Some(NAME), "AddNotification", &arguments);
            match added.await {
                Err(error) if error.to_string().contains("InvalidApp") && self.may_yet_learn() => {
                    self.context.runtime.sleep(RETRY_PAUSE).await;
                }
                added => {
                    self.has_refused = added.is_err();
                    return added.map(drop);
                }
            }
        }
    }

    pub(super) async fn withdraw(&self, id: &str) -> zbus::Result<()> {
        let arguments = (self.context.manifest.id().as_str(), without_nul(id));
        self.bus
            .call_method(Some(NAME), PATH, Some(NAME), "RemoveNotification", &arguments)
            .await
            .map(drop)
    }

    /// Whether the shell may still be about to read a new desktop entry. A quitting app cannot wait
    /// for that, and uses the plain server.
    fn may_yet_learn(&self) -> bool {
        let entry = format!("applications/{}.desktop", self.context.manifest.id());
        let written =
            fs::metadata(self.context.dirs.data_home().join(entry)).and_then(|it| it.modified());
        written.is_ok_and(|at| at.elapsed().is_ok_and(|age| age < LEARNING_TIME))
            && !self.context.is_quitting.load(Ordering::Relaxed)
    }
}
