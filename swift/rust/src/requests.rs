//! The calls that Swift code makes on the app.

use apphooks::{
    Key, PushOptions, Scene, Storage,
    router::{Navigation, Outcome},
};
use serde_json::value::RawValue;

use crate::{
    engine::Engine,
    error::{AppHooksError, ErrorKind, Thrown, guard, guard_async, invalid},
    notification::{NotificationTrigger, PendingNotification, UserNotification},
    state::{NotificationPermission, SceneAlert},
};

#[derive(uniffi::Enum)]
pub(crate) enum StoragePlace {
    Settings,
    Named(String),
    Scene(u64),
}

/// A change to a scene that takes effect at once.
#[derive(uniffi::Enum)]
pub(crate) enum SceneChange {
    Back,
    /// Pops the selected tab's stack until it has this many screens.
    Truncate {
        count: u32,
    },
    Dismiss,
    SelectTab {
        name: String,
    },
    TapBanner {
        id: String,
    },
    DismissBanner {
        id: String,
    },
    AnswerAlert {
        id: String,
        button: u32,
    },
}

/// The result of opening a link.
#[derive(uniffi::Enum)]
pub(crate) enum LinkOutcome {
    /// The link's screen is shown, or its action has started.
    Opened,
    /// Another link was opened instead.
    Redirected,
    /// The link waits because the router is suspended, for example by a lock screen.
    Held,
    /// A guard cancelled the link.
    Cancelled,
    /// No route matches the link, and another app has opened it.
    External,
}

#[uniffi::export]
impl Engine {
    /// Opens a link, in `scene` if one is given, unless the route belongs to another kind of scene.
    async fn open_link(&self, link: String, scene: Option<u64>) -> Result<LinkOutcome, Thrown> {
        guard_async(async {
            let opening = match scene {
                Some(id) => self.scene(id)?.open(link),
                None => self.running()?.router().open(link),
            };
            Ok(match opening.await {
                Outcome::Opened(_) => LinkOutcome::Opened,
                Outcome::Redirected(_) => LinkOutcome::Redirected,
                Outcome::Held => LinkOutcome::Held,
                Outcome::External => LinkOutcome::External,
                Outcome::Failed(error) => return Err(invalid(error)),
                _ => LinkOutcome::Cancelled,
            })
        })
        .await
    }

    fn change_scene(&self, scene: u64, change: SceneChange) -> Result<(), Thrown> {
        guard(|| self.scene(scene).map(|scene| apply(change, &scene)))
    }

    /// Returns the value of `key` as JSON, if there is one.
    fn read(&self, place: StoragePlace, key: String) -> Result<Option<Vec<u8>>, Thrown> {
        guard(|| {
            let json: Option<Box<RawValue>> = self.storage(&place)?.get(Key::named(key))?;
            Ok(json.map(|json| json.get().into()))
        })
    }

    /// Sets the value of `key`, or removes the value if `json` is absent.
    fn write(&self, place: StoragePlace, key: String, json: Option<Vec<u8>>) -> Result<(), Thrown> {
        guard(|| {
            let (storage, key) = (self.storage(&place)?, Key::<Box<RawValue>>::named(key));
            match json {
                Some(json) => storage.set(key, &serde_json::from_slice(&json).map_err(invalid)?)?,
                None => storage.remove(key),
            }
            Ok(())
        })
    }

    fn save(&self) -> Result<(), Thrown> {
        guard(|| self.running()?.save().map_err(|problem| ErrorKind::System.with(problem)))
    }

    async fn post(&self, notification: UserNotification) -> Result<(), Thrown> {
        guard_async(async {
            Ok(self.running()?.notifications().post(notification.try_into()?).await?)
        })
        .await
    }

    fn schedule(
        &self,
        notification: UserNotification,
        trigger: NotificationTrigger,
    ) -> Result<(), Thrown> {
        guard(|| {
            self.running()?
                .notifications()
                .schedule(notification.try_into()?, trigger.try_into()?)?;
            Ok(())
        })
    }

    fn pending_notifications(&self) -> Result<Vec<PendingNotification>, Thrown> {
        let describe = |booking: apphooks::Booking| PendingNotification {
            notification: (&booking.notification).into(),
            date: crate::date(booking.at),
        };
        guard(|| Ok(self.running()?.notifications().pending().into_iter().map(describe).collect()))
    }

    fn remove_pending(&self, id: String) -> Result<bool, Thrown> {
        guard(|| Ok(self.running()?.notifications().remove_pending(&id)))
    }

    async fn remove_delivered(&self, id: String) -> Result<(), Thrown> {
        guard_async(async { Ok(self.running()?.notifications().remove_delivered(&id).await?) })
            .await
    }

    async fn set_badge(&self, count: u32) -> Result<(), Thrown> {
        guard_async(async { Ok(self.running()?.notifications().set_badge(count).await?) }).await
    }

    async fn request_permission(&self) -> Result<NotificationPermission, Thrown> {
        guard_async(async {
            Ok(self.running()?.notifications().request_permission().await?.into())
        })
        .await
    }

    async fn open_settings(&self) -> Result<(), Thrown> {
        guard_async(async { Ok(self.running()?.notifications().open_settings().await?) }).await
    }

    fn register_for_push(&self) -> Result<(), Thrown> {
        guard(|| self.running().map(|app| app.push().register(PushOptions::new())))
    }

    async fn unregister_from_push(&self) -> Result<(), Thrown> {
        guard_async(async { Ok(self.running()?.push().unregister().await?) }).await
    }
}

impl Engine {
    pub(crate) fn storage(&self, place: &StoragePlace) -> Result<Storage, AppHooksError> {
        Ok(match place {
            StoragePlace::Settings => self.running()?.settings(),
            StoragePlace::Named(name) => self.running()?.storage(name),
            StoragePlace::Scene(id) => self.scene(*id)?.storage().clone(),
        })
    }
}

fn apply(change: SceneChange, scene: &Scene) {
    match change {
        SceneChange::Back => _ = scene.navigate(Navigation::back),
        SceneChange::Truncate { count } => scene.navigate(|navigation| {
            while navigation.modals().is_empty()
                && navigation.front().len() > count as usize
                && navigation.pop().is_some()
            {}
        }),
        SceneChange::Dismiss => _ = scene.navigate(Navigation::dismiss),
        SceneChange::SelectTab { name } => _ = scene.navigate(|it| it.select_tab(&name)),
        SceneChange::TapBanner { id } => scene.tap_banner(&id),
        SceneChange::DismissBanner { id } => _ = scene.dismiss_banner(&id),
        SceneChange::AnswerAlert { id, button } => {
            // An answer to an alert that has been withdrawn must not go to the next one.
            let shown = scene.hooks().alert().current().flatten();
            if let Some(shown) = shown.filter(|shown| SceneAlert::from(shown.clone()).id == id) {
                scene.answer_alert(shown.id, button as usize);
            }
        }
    }
}
