//! `org.freedesktop.Notifications`, on the app's one lasting connection.

use std::collections::HashMap;

use futures_lite::{Stream, StreamExt};
use zbus::{Connection, Message, Proxy, Variant, fdo};

use super::{Work, body_of, content::Markup, title_of, without_nul};
use crate::{
    ActivationToken, Button, Capabilities, Notification, NotificationAction, NotifyError, Sound,
    Urgency,
    platform::linux::{bus::proxy, services::Context},
    port::{Payload, PlatformEvent, Response},
};

pub(in crate::platform::linux) const NAME: &str = "org.freedesktop.Notifications";
const DEFAULT_KEY: &str = "default";
const REPLY_KEY: &str = "inline-reply";
/// Keeps the app's ids apart from the two keys above.
const BUTTON_PREFIX: &str = "button:";
const DISMISSED_BY_USER: u32 = 2;

/// A server's number for a notification. A server that restarts counts from 1 again.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Number {
    server: String,
    number: u32,
}

impl Number {
    fn in_message(message: &Message, number: u32) -> Self {
        let server = message.header().sender().map(ToString::to_string).unwrap_or_default();
        Self { server, number }
    }
}

struct Shown {
    id: String,
    reply_button: Option<String>,
    with_buttons: Option<Notification>,
    token: Option<ActivationToken>,
}

pub(super) struct Server<'a> {
    proxy: Proxy<'static>,
    shown: HashMap<Number, Shown>,
    context: &'a Context,
}

impl<'a> Server<'a> {
    pub(super) async fn connect(bus: &Connection, context: &'a Context) -> zbus::Result<Self> {
        let proxy = proxy(bus, NAME, "/org/freedesktop/Notifications", NAME).await?;
        Ok(Self { proxy, shown: HashMap::new(), context })
    }

    pub(super) async fn signals(&self) -> zbus::Result<impl Stream<Item = Work> + use<>> {
        Ok(self.proxy.receive_all_signals().await?.map(Work::Signal))
    }

    pub(super) async fn markup(&self) -> Option<Markup> {
        let listed: Vec<String> = self.proxy.call("GetCapabilities", &()).await.ok()?;
        Some(if listed.iter().any(|it| it == "body-markup") {
            Markup::Read
        } else {
            Markup::Ignored
        })
    }

    pub(super) async fn capabilities(&self) -> Capabilities {
        let Ok(listed) = self.proxy.call::<_, _, Vec<String>>("GetCapabilities", &()).await else {
            return Capabilities::empty();
        };
        let mut all = Capabilities::NOTIFICATIONS | Capabilities::DISMISSALS;
        all.set(Capabilities::BUTTONS, listed.iter().any(|name| name == "actions"));
        all.set(Capabilities::TEXT_REPLIES, listed.iter().any(|name| name == REPLY_KEY));
        all
    }

    pub(super) async fn show(&mut self, notification: &Notification) -> zbus::Result<()> {
        self.notify(notification, notification.buttons(&self.context.manifest)).await
    }

    /// Removes the buttons at exit. They cannot work without the process, but the text is still
    /// worth reading.
    pub(super) async fn remove_buttons(&mut self) -> zbus::Result<()> {
        let with_buttons = self.shown.values_mut().filter_map(|shown| shown.with_buttons.take());
        for notification in Vec::from_iter(with_buttons) {
            self.notify(&notification.with_sound(Sound::Silent), &[]).await?;
        }
        Ok(())
    }

    async fn notify(
        &mut self,
        notification: &Notification,
        buttons: &[Button],
    ) -> zbus::Result<()> {
        let reply = self.proxy.call_method("GetCapabilities", &()).await?;
        let capabilities: Vec<String> = reply.body().deserialize()?;
        let has = |wanted: &str| capabilities.iter().any(|capability| capability == wanted);
        let server = Number::in_message(&reply, 0).server;
        let old = self.shown.iter().find(|(_, shown)| shown.id == notification.id());
        let replaces = old.filter(|(old, _)| old.server == server).map_or(0, |(old, _)| old.number);

        let mut body = body_of(notification);
        if has("body-markup") {
            body = apphooks_core::text::escape_markup(&body);
        }
        let manifest = &self.context.manifest;
        let mut hints = hints(notification);
        hints.insert("desktop-entry", manifest.id().to_string().into());
        let (mut actions, mut reply_button) = (vec![DEFAULT_KEY.into(), "Open".into()], None);
        for button in buttons {
            let mut key = without_nul(&format!("{BUTTON_PREFIX}{}", button.id()));
            if let Some(placeholder) = button.reply_placeholder().filter(|_| has(REPLY_KEY)) {
                hints.insert("x-kde-reply-placeholder-text", without_nul(placeholder).into());
                (key, reply_button) = (REPLY_KEY.into(), Some(button.id().to_owned()));
            }
            actions.extend([key, without_nul(button.title())]);
        }

        let arguments = (
            without_nul(manifest.name()),
            replaces,
            without_nul(notification.icon().or(manifest.icon()).unwrap_or_default()),
            title_of(notification, self.context),
            body,
            actions,
            hints,
            -1_i32,
        );
        let reply = self.proxy.call_method("Notify", &arguments).await?;
        let number = Number::in_message(&reply, reply.body().deserialize()?);
        // Forget the old notification only now, because it stays on screen if the server refuses
        // the new one.
        self.take(notification.id());
        let with_buttons = (!buttons.is_empty()).then(|| notification.clone());
        self.shown.insert(
            number,
            Shown { id: notification.id().into(), reply_button, with_buttons, token: None },
        );
        Ok(())
    }

    pub(super) async fn withdraw(&mut self, id: &str) -> zbus::Result<()> {
        match self.take(id) {
            Some(shown) => self.close(&shown).await,
            None => Ok(()),
        }
    }

    /// Tells the app which notifications have disappeared with an earlier server.
    pub(super) async fn forget_lost(&mut self) {
        let bus = self.proxy.connection();
        let owner =
            crate::platform::linux::bus::ask_bus::<String>(bus, "GetNameOwner", &NAME).await.ok();
        for (_, lost) in self.shown.extract_if(|number, _| Some(&number.server) != owner.as_ref()) {
            self.context.send(PlatformEvent::NotificationGone(lost.id));
        }
    }

    /// Some servers broadcast, so most signals may be about other apps' notifications.
    pub(super) async fn handle(&mut self, signal: &Message) -> zbus::Result<()> {
        let header = signal.header();
        let member = header.member().map_or("", zbus::names::MemberName::as_str);
        if member == "NotificationClosed" {
            let (number, reason): (u32, u32) = signal.body().deserialize()?;
            match self.shown.remove(&Number::in_message(signal, number)) {
                Some(shown) if reason == DISMISSED_BY_USER => {
                    self.respond(shown, NotificationAction::Dismiss)
                }
                Some(shown) => self.context.send(PlatformEvent::NotificationGone(shown.id)),
                None => {}
            }
            return Ok(());
        } else if !["ActivationToken", "ActionInvoked", "NotificationReplied"].contains(&member) {
            return Ok(());
        }

        let (number, text): (u32, String) = signal.body().deserialize()?;
        let number = Number::in_message(signal, number);
        let Some(shown) = self.shown.get_mut(&number) else { return Ok(()) };
        let action = match (member, text.strip_prefix(BUTTON_PREFIX), shown.reply_button.clone()) {
            ("ActivationToken", ..) => {
                shown.token = ActivationToken::new(text);
                return Ok(());
            }
            ("NotificationReplied", _, Some(button)) => NotificationAction::Reply { button, text },
            ("ActionInvoked", Some(button), _) => NotificationAction::Button(button.into()),
            ("ActionInvoked", ..) if text == DEFAULT_KEY => NotificationAction::Default,
            _ => return Ok(()),
        };
        // Forget the notification now, so that its closing does not count as a dismissal too.
        if let Some(shown) = self.shown.remove(&number) {
            self.respond(shown, action);
        }
        // Some servers leave the notification on screen. The others have forgotten it, and return
        // an error.
        self.close(&number).await.or(Ok(()))
    }

    fn respond(&self, shown: Shown, action: NotificationAction) {
        let response = Response { id: shown.id, action, token: shown.token, remote: None };
        self.context.send(PlatformEvent::Deliver(Payload::Response(response).into()));
    }

    fn take(&mut self, id: &str) -> Option<Number> {
        self.shown.extract_if(|_, shown| shown.id == id).next().map(|(number, _)| number)
    }

    /// Closes a notification on the server that showed it. On another server, the same number could
    /// be another app's notification.
    async fn close(&self, shown: &Number) -> zbus::Result<()> {
        let (bus, path) = (self.proxy.connection(), self.proxy.path());
        bus.call_method(Some(&*shown.server), path, Some(NAME), "CloseNotification", &shown.number)
            .await
            .map(drop)
    }
}

fn hints(notification: &Notification) -> HashMap<&'static str, Variant<'static>> {
    let urgency: u8 = match notification.urgency() {
        Urgency::Low => 0,
        Urgency::Critical => 2,
        _ => 1,
    };
    let sound = match notification.sound() {
        Sound::Silent => Some(("suppress-sound", true.into())),
        Sound::Named(name) => Some(("sound-name", without_nul(name).into())),
        _ => None,
    };
    sound.into_iter().chain([("urgency", urgency.into())]).collect()
}

pub(super) fn explain(error: &zbus::Error) -> NotifyError {
    match error {
        zbus::Error::FDO(error)
            if matches!(**error, fdo::Error::ServiceUnknown(_) | fdo::Error::NameHasNoOwner(_)) =>
        {
            NotifyError::Unavailable("no notification server runs; start one, such as dunst".into())
        }
        zbus::Error::FDO(error)
            if matches!(
                **error,
                fdo::Error::SpawnChildExited(_)
                    | fdo::Error::SpawnChildSignaled(_)
                    | fdo::Error::SpawnExecFailed(_)
                    | fdo::Error::SpawnFailed(_)
                    | fdo::Error::TimedOut(_)
            ) =>
        {
            NotifyError::Unavailable(format!("the notification server did not start ({error})"))
        }
        other => NotifyError::Refused(other.to_string()),
    }
}
