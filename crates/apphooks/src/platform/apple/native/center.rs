//! Notifications, through `UNUserNotificationCenter`. Each call waits for the center's answer.

use std::{
    ptr::NonNull,
    sync::{Mutex, mpsc},
    time::Duration,
};

use block2::RcBlock;
use jiff::Timestamp;
use objc2::{
    MainThreadMarker,
    rc::Retained,
    runtime::{Bool, NSObjectProtocol},
    sel,
};
use objc2_foundation::{NSArray, NSBundle, NSDictionary, NSError, NSNumber, NSSet, NSString};
use objc2_user_notifications::{
    UNAuthorizationOptions, UNMutableNotificationContent, UNNotification, UNNotificationAction,
    UNNotificationActionOptions, UNNotificationCategory, UNNotificationCategoryOptions,
    UNNotificationInterruptionLevel, UNNotificationRequest, UNNotificationSettings,
    UNNotificationSound, UNTextInputNotificationAction, UNTimeIntervalNotificationTrigger,
    UNUserNotificationCenter,
};

use super::{
    center_delegate,
    values::{self, BOOKING_PREFIX, ID_KEY, POSTED_PREFIX},
};
use crate::{
    Booking, Button, Category, Manifest, Notification, NotifyError, Permission, Sound, Urgency,
};

const ANSWER_LIMIT: Duration = Duration::from_secs(25);

pub(super) fn center() -> Result<Retained<UNUserNotificationCenter>, NotifyError> {
    let bundle = NSBundle::mainBundle();
    let id = bundle.bundleIdentifier().map(|id| id.to_string());
    if !values::is_app_bundle(&bundle.bundlePath().to_string(), id.as_deref()) {
        let why = "the program is not in an app bundle; make one with `apphooks manifest`";
        return Err(NotifyError::Unavailable(why.into()));
    }
    Ok(UNUserNotificationCenter::currentNotificationCenter())
}

/// Call this before the launch finishes, or the tap that started the app is lost.
pub(super) fn connect(manifest: &Manifest, main: MainThreadMarker) {
    center_delegate::take_over(main);
    let (valid, invalid): (Vec<_>, Vec<_>) =
        manifest.categories().iter().partition(|it| values::is_valid(it));
    for category in invalid {
        tracing::error!(?category, "a category has no buttons here, because an id is empty");
    }
    add_categories(valid.into_iter().cloned());
}

/// Adds categories. The system accepts only the whole set at once, so this keeps a list of all.
fn add_categories(more: impl IntoIterator<Item = Category>) {
    static ALL: Mutex<Vec<Category>> = Mutex::new(Vec::new());
    let mut all = crate::lock(&ALL);
    let new = Vec::from_iter(more.into_iter().filter(|it| !all.contains(it)));
    if let Some(center) = center().ok().filter(|_| !new.is_empty()) {
        all.extend(new);
        let categories: Vec<_> = all.iter().map(category).collect();
        center.setNotificationCategories(&NSSet::from_retained_slice(&categories));
    }
}

/// Returns the id of the notification's category. Apple's buttons must belong to a category, so
/// this creates one for a notification's own buttons.
fn category_id(notification: &Notification) -> String {
    let own = values::own_category(notification);
    let id = own.as_ref().map(Category::id).or(notification.category()).unwrap_or_default().into();
    add_categories(own);
    id
}

fn text(text: &str) -> Retained<NSString> {
    NSString::from_str(text)
}

fn category(category: &Category) -> Retained<UNNotificationCategory> {
    let actions: Vec<_> = category.buttons().iter().map(action).collect();
    UNNotificationCategory::categoryWithIdentifier_actions_intentIdentifiers_options(
        &text(category.id()),
        &NSArray::from_retained_slice(&actions),
        &NSArray::new(),
        UNNotificationCategoryOptions::CustomDismissAction,
    )
}

fn action(button: &Button) -> Retained<UNNotificationAction> {
    let (id, title, mut options) =
        (text(button.id()), text(button.title()), UNNotificationActionOptions::empty());
    options.set(UNNotificationActionOptions::Foreground, button.is_foreground());
    let Some(hint) = button.reply_placeholder() else {
        return UNNotificationAction::actionWithIdentifier_title_options(&id, &title, options);
    };
    UNTextInputNotificationAction::actionWithIdentifier_title_options_textInputButtonTitle_textInputPlaceholder(
        &id, &title, options, &title, &text(hint),
    )
    .into_super()
}

fn content(notification: &Notification) -> Retained<UNMutableNotificationContent> {
    let content = UNMutableNotificationContent::new();
    content.setTitle(&text(notification.title()));
    content.setSubtitle(&text(notification.subtitle()));
    content.setBody(&text(notification.body()));
    content.setThreadIdentifier(&text(notification.thread().unwrap_or_default()));
    content.setCategoryIdentifier(&text(&category_id(notification)));
    content.setBadge(notification.badge().map(NSNumber::new_u32).as_deref());
    let sound = match notification.sound() {
        Sound::Silent => None,
        Sound::Named(name) if !name.is_empty() => {
            Some(UNNotificationSound::soundNamed(&text(name)))
        }
        _ => Some(UNNotificationSound::defaultSound()),
    };
    content.setSound(sound.as_deref());
    if content.respondsToSelector(sel!(setInterruptionLevel:)) {
        content.setInterruptionLevel(match notification.urgency() {
            Urgency::Low => UNNotificationInterruptionLevel::Passive,
            Urgency::High => UNNotificationInterruptionLevel::TimeSensitive,
            Urgency::Critical => UNNotificationInterruptionLevel::Critical,
            _ => UNNotificationInterruptionLevel::Active,
        });
    }
    let info = NSDictionary::from_slices(&[&*text(ID_KEY)], &[&*text(notification.id())]);
    // SAFETY: a dictionary of strings is one of objects, and a property list as this needs.
    unsafe { content.setUserInfo(info.cast_unchecked()) };
    content
}

/// Makes a call, and waits for its completion handler to send the answer.
fn wait<T>(
    limit: Duration,
    call: impl FnOnce(&UNUserNotificationCenter, mpsc::Sender<T>),
) -> Result<T, NotifyError> {
    let (sender, answer) = mpsc::channel();
    call(&*center()?, sender);
    answer.recv_timeout(limit).map_err(|_| NotifyError::Refused("the system did not answer".into()))
}

pub(super) fn permission() -> Result<Permission, NotifyError> {
    wait(ANSWER_LIMIT, |center, answer| {
        center.getNotificationSettingsWithCompletionHandler(&RcBlock::new(
            move |settings: NonNull<UNNotificationSettings>| {
                // SAFETY: the center passes valid settings.
                answer
                    .send(values::permission(unsafe { settings.as_ref() }.authorizationStatus().0))
                    .ok();
            },
        ));
    })
}

pub(super) fn request_permission() -> Result<Permission, NotifyError> {
    let all = UNAuthorizationOptions::Alert
        | UNAuthorizationOptions::Sound
        | UNAuthorizationOptions::Badge;
    let error = wait(Duration::MAX, |center, answer| {
        let done = RcBlock::new(move |_: Bool, error: *mut NSError| {
            // SAFETY: the center passes null or a valid error.
            _ = answer.send(unsafe { error.as_ref() }.map(ToString::to_string))
        });
        center.requestAuthorizationWithOptions_completionHandler(all, &done);
    })?;
    values::requested_permission(permission()?, error)
}

fn add(request: &UNNotificationRequest) -> Result<(), NotifyError> {
    if permission()? != Permission::Granted {
        return Err(NotifyError::Denied);
    }
    let error = wait(ANSWER_LIMIT, |center, answer| {
        let done = RcBlock::new(move |error: *mut NSError| {
            // SAFETY: the center passes null or a valid error.
            _ = answer.send(unsafe { error.as_ref() }.map(ToString::to_string))
        });
        center.addNotificationRequest_withCompletionHandler(request, Some(&done));
    })?;
    error.map_or(Ok(()), |error| Err(NotifyError::Refused(error)))
}

pub(super) fn show(notification: &Notification) -> Result<(), NotifyError> {
    // The system replaces a notification by its request's identifier, and a booking had a different
    // one.
    remove(notification.id())?;
    let id = text(&format!("{POSTED_PREFIX}{}", notification.id()));
    add(&UNNotificationRequest::requestWithIdentifier_content_trigger(
        &id,
        &content(notification),
        None,
    ))
}

pub(super) fn remove(id: &str) -> Result<(), NotifyError> {
    let id = id.to_owned();
    let requests = wait(ANSWER_LIMIT, |center, answer| {
        center.getDeliveredNotificationsWithCompletionHandler(&RcBlock::new(
            move |all: NonNull<NSArray<UNNotification>>| {
                // SAFETY: the center passes a valid array.
                let all = unsafe { all.as_ref() }.iter();
                let same = all.filter(|it| {
                    center_delegate::identify(it).is_some_and(|known| values::has_id(&known, &id))
                });
                answer
                    .send(Vec::from_iter(same.map(|it| it.request().identifier().to_string())))
                    .ok();
            },
        ));
    })?;
    center()?.removeDeliveredNotificationsWithIdentifiers(&identifiers("", &requests));
    Ok(())
}

pub(super) fn book(key: &str, booking: &Booking) -> Result<(), NotifyError> {
    let (id, seconds) =
        (text(&format!("{BOOKING_PREFIX}{key}")), values::interval(booking.at, Timestamp::now()));
    let trigger =
        UNTimeIntervalNotificationTrigger::triggerWithTimeInterval_repeats(seconds, false);
    add(&UNNotificationRequest::requestWithIdentifier_content_trigger(
        &id,
        &content(&booking.notification),
        Some(&trigger),
    ))
}

pub(super) fn booked() -> Result<Vec<String>, NotifyError> {
    wait(ANSWER_LIMIT, |center, answer| {
        center.getPendingNotificationRequestsWithCompletionHandler(&RcBlock::new(
            move |all: NonNull<NSArray<UNNotificationRequest>>| {
                // SAFETY: the center passes a valid array.
                let ids =
                    unsafe { all.as_ref() }.iter().map(|request| request.identifier().to_string());
                answer
                    .send(
                        ids.filter_map(|id| id.strip_prefix(BOOKING_PREFIX).map(String::from))
                            .collect(),
                    )
                    .ok();
            },
        ));
    })
}

pub(super) fn unbook(keys: &[String]) -> Result<(), NotifyError> {
    center()?.removePendingNotificationRequestsWithIdentifiers(&identifiers(BOOKING_PREFIX, keys));
    Ok(())
}

fn identifiers(prefix: &str, names: &[String]) -> Retained<NSArray<NSString>> {
    NSArray::from_retained_slice(&Vec::from_iter(
        names.iter().map(|name| text(&format!("{prefix}{name}"))),
    ))
}
