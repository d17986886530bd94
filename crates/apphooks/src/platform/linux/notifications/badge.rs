//! The number on the app's icon. A dock forgets it when the app leaves the bus or the dock
//! restarts.

use std::{collections::HashMap, fs, io::ErrorKind, path::PathBuf};

use zbus::{Connection, Variant};

use crate::{
    platform::linux::services::Context,
    port::{Folder, RealDisk, replace_file},
};

/// The docks that show badges own this name.
pub(super) const DOCK: &str = "com.canonical.Unity";
/// A Snap may send this signal only from a path of this form.
const PATH: &str = "/com/canonical/unity/launcherentry/1";

pub(super) struct Badge<'a> {
    bus: &'a Connection,
    context: &'a Context,
    file: PathBuf,
    count: u32,
}

impl<'a> Badge<'a> {
    /// The badge that the last run has left.
    pub(super) fn load(bus: &'a Connection, context: &'a Context) -> Self {
        let file = context.folders.get(Folder::State).join("badge");
        let count = match fs::read(&file) {
            Ok(bytes) => {
                apphooks_core::text::decode(&bytes).ok().and_then(|it| it.trim().parse().ok())
            }
            Err(error) if error.kind() == ErrorKind::NotFound => Some(0),
            Err(_) => None,
        };
        let count = count.unwrap_or_else(|| {
            tracing::warn!("{} holds no number, so the badge is empty", file.display());
            0
        });
        Self { bus, context, file, count }
    }

    pub(super) async fn set(&mut self, count: u32) -> zbus::Result<()> {
        if std::mem::replace(&mut self.count, count) != count
            && let Err(error) =
                replace_file(&self.file, format!("{count}\n").as_bytes(), &RealDisk::Cached)
        {
            tracing::warn!("the badge will not come back: {}: {error}", self.file.display());
        }
        self.send().await
    }

    pub(super) async fn restore(&self) {
        if self.count > 0
            && let Err(error) = self.send().await
        {
            tracing::warn!("cannot restore the badge: {error}");
        }
    }

    async fn send(&self) -> zbus::Result<()> {
        let app = format!("application://{}.desktop", self.context.manifest.id());
        let badge = HashMap::from([
            ("count", Variant::from(i64::from(self.count))),
            ("count-visible", Variant::from(self.count > 0)),
        ]);
        let interface = "com.canonical.Unity.LauncherEntry";
        self.bus.emit_signal(None::<&str>, PATH, interface, "Update", &(app, badge)).await
    }
}
