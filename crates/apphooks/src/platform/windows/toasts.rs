//! Notifications on Windows.

use std::{cell::Cell, process::Command, sync::Arc};

use windows::{
    Data::Xml::Dom::XmlDocument,
    Foundation::{DateTime, TypedEventHandler},
    UI::Notifications::{
        NotificationSetting, ScheduledToastNotification, ToastDismissalReason,
        ToastDismissedEventArgs, ToastNotification, ToastNotificationManager, ToastNotifier,
    },
    Win32::Foundation::E_INVALIDARG,
    core::{Error, HSTRING, Ref, h},
};

use super::{
    badge, opener, registry,
    system::{self, UNIX_EPOCH},
    toast_xml::{fitting_toast, tag},
};
use crate::{
    Booking, Capabilities, Manifest, Notification, NotificationAction, NotifyError, Permission,
    PushError, SystemEvent, Urgency,
    platform::{Host, Job, SystemScheduler, package::Package},
    port::{
        Lifetime, NotificationCall, PlatformEvent, PushCall, ServiceCall, SystemNotification,
        SystemResponse,
    },
};

const TOO_LONG: &str = "the id and the buttons do not fit into a toast; shorten them";
const GROUP: &HSTRING = h!("apphooks");
const NO_PUSH: PushError =
    PushError::Unsupported("push is unsupported on Windows; fetch on a schedule instead");

pub(super) struct Toasts {
    pub(super) manifest: Arc<Manifest>,
    pub(super) host: Host,
    pub(super) badge: Cell<u32>,
}

#[expect(clippy::needless_pass_by_value, reason = "for `map_err`")]
fn refused(error: Error) -> NotifyError {
    NotifyError::Refused(error.to_string())
}

impl Toasts {
    /// Returns the identity for toasts, or `None` in a package. A package has its own identity, and
    /// Windows refuses any other.
    fn id(&self) -> Option<HSTRING> {
        (!Package::get().is_sandbox()).then(|| self.manifest.windows_identity().into())
    }

    fn notifier(&self) -> Result<ToastNotifier, NotifyError> {
        let notifier = match self.id() {
            Some(id) => ToastNotificationManager::CreateToastNotifierWithId(&id),
            None => ToastNotificationManager::CreateToastNotifier(),
        };
        let notifier = notifier.map_err(|error| {
            let code = error.code();
            NotifyError::Unavailable(format!(
                "this system has no toast API ({code}); it needs Windows 10 or later"
            ))
        })?;
        // Windows would take the toast, and show nothing.
        if self.id().is_some() && !registry::has_identity(&self.manifest) {
            return Err(NotifyError::Unavailable(
                "the app is not installed; call `install` first".into(),
            ));
        }
        Ok(notifier)
    }

    /// Returns a notifier that can schedule. Windows fires no scheduled toast of an app that has
    /// never shown one, so this first shows a silent toast and removes it.
    fn scheduler(&self) -> Result<ToastNotifier, NotifyError> {
        let notifier = self.notifier()?;
        if notifier.Setting().is_err() {
            let first = Notification::new("apphooks.first", self.manifest.name())
                .with_urgency(Urgency::Low);
            self.show(&notifier, &first).map_err(refused)?;
            self.remove_notification(first.id())?;
        }
        Ok(notifier)
    }

    fn content(&self, notification: &Notification) -> windows::core::Result<XmlDocument> {
        let document = XmlDocument::new()?;
        let xml = fitting_toast(notification, notification.buttons(&self.manifest));
        document.LoadXml(&xml.ok_or_else(|| Error::new(E_INVALIDARG, TOO_LONG))?.into())?;
        Ok(document)
    }

    fn show(
        &self,
        notifier: &ToastNotifier,
        notification: &Notification,
    ) -> windows::core::Result<()> {
        let toast = ToastNotification::CreateToastNotification(&self.content(notification)?)?;
        toast.SetTag(&tag(notification.id()).into())?;
        toast.SetGroup(GROUP)?;
        toast.SetSuppressPopup(notification.urgency() == Urgency::Low)?;
        let (host, app, id) = (self.host.clone(), self.id(), notification.id().to_owned());
        toast.Dismissed(&TypedEventHandler::new(
            move |_, how: Ref<'_, ToastDismissedEventArgs>| {
                // A toast that has moved to the notification centre can still be clicked.
                if how.ok()?.Reason()? == ToastDismissalReason::UserCanceled
                    && !is_in_centre(app.as_ref(), &id)?
                {
                    host.respond(
                        SystemResponse::new(
                            SystemNotification::local(&id),
                            NotificationAction::Dismiss,
                        ),
                        || {},
                    );
                }
                Ok(())
            },
        ))?;
        notifier.Show(&toast)
    }

    fn schedule(
        &self,
        notifier: &ToastNotifier,
        key: &str,
        booking: &Booking,
    ) -> windows::core::Result<()> {
        let Booking { at, notification, .. } = booking;
        let time = DateTime { UniversalTime: UNIX_EPOCH + at.as_microsecond() * 10 };
        let toast = ScheduledToastNotification::CreateScheduledToastNotification(
            &self.content(notification)?,
            time,
        )?;
        toast.SetId(&key.into())?;
        toast.SetTag(&tag(notification.id()).into())?;
        toast.SetGroup(GROUP)?;
        toast.SetSuppressPopup(notification.urgency() == Urgency::Low)?;
        notifier.AddToSchedule(&toast)
    }

    fn scheduled(
        notifier: &ToastNotifier,
    ) -> Result<Vec<(String, ScheduledToastNotification)>, NotifyError> {
        let all = notifier.GetScheduledToastNotifications().map_err(refused)?.into_iter();
        let ours = all.filter(|toast| toast.Group().is_ok_and(|group| group == *GROUP));
        ours.map(|toast| Ok((toast.Id().map_err(refused)?.to_string_lossy(), toast))).collect()
    }
}

fn is_in_centre(app: Option<&HSTRING>, id: &str) -> windows::core::Result<bool> {
    let history = ToastNotificationManager::History()?;
    let mut all =
        app.map_or_else(|| history.GetHistory(), |app| history.GetHistoryWithId(app))?.into_iter();
    Ok(all.any(|toast| toast.Tag().is_ok_and(|other| other == tag(id))))
}

/// Before an app's first toast the setting cannot be read, and toasts are allowed.
fn is_allowed(notifier: &ToastNotifier) -> bool {
    notifier.Setting().map_or(true, |setting| setting == NotificationSetting::Enabled)
}

impl Toasts {
    pub(super) fn serve(&self, call: ServiceCall, Job { mailbox, bookings, asked_at }: Job<'_>) {
        let report = |permission: &_| mailbox.send(PlatformEvent::Permission(*permission));
        match call {
            ServiceCall::Notifications(call) => match call {
                NotificationCall::Show(notification, answer) => {
                    answer.give(self.show_notification(&notification).map(|()| Lifetime::Lasting));
                }
                NotificationCall::Withdraw(id, answer) => {
                    answer.give(self.remove_notification(&id))
                }
                NotificationCall::SetBadge(count, answer) => {
                    self.badge.set(count);
                    answer.give(badge::show(count).map_err(refused));
                }
                NotificationCall::ReadPermission => report(&self.permission()),
                NotificationCall::RequestPermission(answer) => {
                    answer.give(Ok(self.permission()).inspect(report));
                }
                NotificationCall::OpenSettings(answer) => answer.give(open_settings()),
                NotificationCall::Capabilities(answer) => answer.give(self.capabilities()),
            },
            ServiceCall::Book(wanted, _done) => bookings.update(self, &wanted, asked_at, mailbox),
            ServiceCall::BookRefreshes(..) => {}
            ServiceCall::Opener(call) => opener::serve(call),
            #[cfg(feature = "login")]
            ServiceCall::Login(call) => super::login::serve(call, &self.manifest),
            #[cfg(feature = "tray")]
            ServiceCall::Tray(view) => super::tray::show(view, mailbox),
            ServiceCall::ReadMotion => {
                system::motion().inspect(|motion| self.host.send(SystemEvent::Motion(*motion)));
                // `ReadMotion` arrives whenever the app becomes active. A new window may lack the
                // badge then.
                if self.badge.get() > 0
                    && let Err(error) = badge::show(self.badge.get())
                {
                    tracing::debug!("cannot show the badge: {error}");
                }
            }
            ServiceCall::Push(PushCall::Register(_, answer) | PushCall::Unregister(answer)) => {
                answer.give(Err(NO_PUSH));
            }
            ServiceCall::Push(PushCall::ListDistributors(answer)) => answer.give(Ok(Vec::new())),
        }
    }

    fn capabilities(&self) -> Capabilities {
        let all = Capabilities::NOTIFICATIONS
            | Capabilities::BUTTONS
            | Capabilities::TEXT_REPLIES
            | Capabilities::DISMISSALS
            | Capabilities::RESPONSES_WHILE_CLOSED
            | Capabilities::SCHEDULES_WHILE_CLOSED;
        self.notifier().map_or(Capabilities::empty(), |_| all) | Capabilities::BADGE
    }

    fn permission(&self) -> Permission {
        match self.notifier() {
            Ok(notifier) if is_allowed(&notifier) => Permission::Granted,
            Ok(_) => Permission::Denied,
            Err(_) => Permission::Unavailable,
        }
    }

    fn show_notification(&self, notification: &Notification) -> Result<(), NotifyError> {
        let notifier = Some(self.notifier()?).filter(is_allowed).ok_or(NotifyError::Denied)?;
        self.show(&notifier, notification).map_err(refused)
    }

    fn remove_notification(&self, id: &str) -> Result<(), NotifyError> {
        self.notifier()?;
        let history = ToastNotificationManager::History().map_err(refused)?;
        let removed = match self.id() {
            Some(app) => history.RemoveGroupedTagWithId(&tag(id).into(), GROUP, &app),
            None => history.RemoveGroupedTag(&tag(id).into(), GROUP),
        };
        removed.map_err(refused)
    }
}

impl SystemScheduler for Toasts {
    fn book(&self, key: &str, booking: &Booking) -> Result<(), NotifyError> {
        self.schedule(&self.scheduler()?, key, booking).map_err(refused)
    }

    fn booked(&self) -> Result<Vec<String>, NotifyError> {
        let notifier = self.notifier()?;
        let is_new = notifier.Setting().is_err();
        let all = if is_new { Vec::new() } else { Self::scheduled(&notifier)? };
        Ok(all.into_iter().map(|(key, _)| key).collect())
    }

    fn unbook(&self, keys: &[String]) -> Result<(), NotifyError> {
        let notifier = self.notifier()?;
        let mut cancelled =
            Self::scheduled(&notifier)?.into_iter().filter(|(key, _)| keys.contains(key));
        cancelled.try_for_each(|(_, toast)| notifier.RemoveFromSchedule(&toast)).map_err(refused)
    }
}

fn open_settings() -> Result<(), NotifyError> {
    let opened = Command::new("explorer.exe").arg("ms-settings:notifications").spawn();
    opened.map(drop).map_err(|error| NotifyError::Refused(error.to_string()))
}
