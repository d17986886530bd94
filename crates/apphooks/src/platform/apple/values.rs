//! Converts between Apple's values and ours, and checks which of ours Apple accepts. The Swift
//! binding uses this module too.
#![allow(dead_code, reason = "each system needs a part")]

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use apphooks_core::text::escape_markup;
use jiff::Timestamp;
use serde_json::Value;

use crate::{
    ActivationKind, AppId, Category, MemoryPressure, Notification, NotificationAction, NotifyError,
    Permission, PresentationOptions, SceneId, SceneRole, Target, UserActivity, lock,
    port::{Answer, Launching, SystemNotification},
};

/// The key in a notification's `userInfo` that holds our id for the notification.
pub const ID_KEY: &str = "apphooks";
/// The prefix of a request's identifier, for a scheduled notification.
pub const BOOKING_PREFIX: &str = "apphooks.booking.";
/// The prefix of a request's identifier, for a notification that is shown at once. An empty
/// identifier would raise an exception.
pub const POSTED_PREFIX: &str = "apphooks.posted.";
/// The type of the activity that carries a scene's id to its new session.
pub const SCENE_ACTIVITY: &str = "apphooks.scene";

const BROWSING_WEB: &str = "NSUserActivityTypeBrowsingWeb";
const DEFAULT_ACTION: &str = "com.apple.UNNotificationDefaultActionIdentifier";
const DISMISS_ACTION: &str = "com.apple.UNNotificationDismissActionIdentifier";

/// Whether the program is in an app bundle. Outside one, the notification center raises an
/// exception that ends the process.
pub fn is_app_bundle(path: &str, identifier: Option<&str>) -> bool {
    identifier.is_some_and(|id| !id.is_empty())
        && Path::new(path).extension().is_some_and(|ending| ending.eq_ignore_ascii_case("app"))
}

/// Returns the seconds for a trigger. They are above zero, or the trigger would raise an exception.
pub fn interval(at: Timestamp, now: Timestamp) -> f64 {
    at.duration_since(now).as_secs_f64().max(0.1)
}

/// Whether Apple accepts the category. An empty id of a category or a button raises an exception.
pub fn is_valid(category: &Category) -> bool {
    !category.id().is_empty() && category.buttons().iter().all(|button| !button.id().is_empty())
}

/// The category for a notification's own buttons. The same buttons give the same id in each run.
pub fn own_category(notification: &Notification) -> Option<Category> {
    let buttons = Some(notification.own_buttons()).filter(|own| !own.is_empty())?;
    let id = format!("apphooks.buttons.{}", serde_json::to_string(buttons).ok()?);
    Some(Category::new(id, buttons.to_vec())).filter(is_valid)
}

/// Converts macOS's flag for a default launch. The flag is false for a click on a notification, and
/// for a launch with saved state.
pub(super) fn launching(is_default: Option<bool>) -> Launching {
    if is_default == Some(false) { Launching::ProbablyByUser } else { Launching::ByUser }
}

pub fn open(urls: impl IntoIterator<Item = String>) -> Option<ActivationKind> {
    let targets: Vec<_> = urls.into_iter().map(|url| Target::parse(url, Path::new("/"))).collect();
    (!targets.is_empty()).then_some(ActivationKind::Open(targets))
}

/// Converts a user activity. A universal link arrives as an activity, and becomes a plain link.
pub fn activity(
    activity_type: &str,
    url: Option<String>,
    info: BTreeMap<String, String>,
) -> Option<ActivationKind> {
    if activity_type == BROWSING_WEB {
        return open(url);
    }
    let activity = url.into_iter().fold(UserActivity::new(activity_type), UserActivity::with_url);
    let activity = info.into_iter().fold(activity, |it, (key, value)| it.with_info(key, value));
    (activity_type != SCENE_ACTIVITY).then_some(ActivationKind::UserActivity(activity))
}

pub fn requested_scene(activity_type: &str, info: &BTreeMap<String, String>) -> Option<SceneId> {
    info.get(ID_KEY).filter(|_| activity_type == SCENE_ACTIVITY)?.parse().ok().map(SceneId::new)
}

/// Converts a session's role. Returns `None` for a role that has no window of ours, such as a car's
/// screen.
pub(super) fn role(name: &str) -> Option<SceneRole> {
    let kind = name.strip_prefix("UIWindowSceneSessionRole")?;
    let is_external = kind.starts_with("ExternalDisplay");
    Some(if is_external { SceneRole::ExternalDisplay } else { SceneRole::Application })
}

/// Identifies a notification, or returns `None` if it belongs to another library. A push never
/// counts as a local notification, whatever keys it has.
pub fn identify(request: &str, is_push: bool, user_info: Vec<u8>) -> Option<SystemNotification> {
    if is_push {
        return Some(SystemNotification::remote(request, user_info));
    }
    serde_json::from_slice::<Value>(&user_info).ok()?[ID_KEY]
        .as_str()
        .map(SystemNotification::local)
}

/// Whether this is the notification that the app knows as `id`.
pub fn has_id(notification: &SystemNotification, id: &str) -> bool {
    notification.id == id
}

pub fn action(identifier: &str, text: Option<String>) -> NotificationAction {
    match (identifier, text) {
        (DEFAULT_ACTION, _) => NotificationAction::Default,
        (DISMISS_ACTION, _) => NotificationAction::Dismiss,
        (button, Some(text)) => NotificationAction::Reply { button: button.into(), text },
        (button, None) => NotificationAction::Button(button.into()),
    }
}

/// Converts a `UNAuthorizationStatus`. Provisional and ephemeral permissions count as granted.
pub fn permission(status: isize) -> Permission {
    match status {
        0 => Permission::Undetermined,
        1 => Permission::Denied,
        _ => Permission::Granted,
    }
}

/// Returns the result of a request for the permission.
///
/// # Errors
/// [`NotifyError::Unavailable`] if there is an `error` and the permission is still undetermined, as
/// for a badly signed bundle, which gets no prompt. A user's refusal can come with the same error.
pub fn requested_permission(
    now: Permission,
    error: Option<String>,
) -> Result<Permission, NotifyError> {
    let Some(error) = error else { return Ok(now) };
    if now == Permission::Undetermined {
        return Err(NotifyError::Unavailable(format!("{error}; is the app's bundle signed?")));
    }
    tracing::warn!(?now, "the request for notifications ended with an error: {error}");
    Ok(now)
}

/// Converts to `UNNotificationPresentationOptions`. A banner also stays in the list.
pub fn presentation(options: PresentationOptions) -> usize {
    let bits = [
        (PresentationOptions::BADGE, 0b1),
        (PresentationOptions::SOUND, 0b10),
        (PresentationOptions::BANNER, 0b1_1000),
    ];
    bits.iter().filter(|(option, _)| options.contains(*option)).map(|(_, bits)| bits).sum()
}

/// Converts the flags of a dispatch source for memory pressure.
pub(super) fn pressure(flags: usize) -> Option<MemoryPressure> {
    [(0x4, MemoryPressure::Critical), (0x2, MemoryPressure::Medium)]
        .into_iter()
        .find_map(|(flag, pressure)| (flags & flag != 0).then_some(pressure))
}

/// Shares one completion handler among several parties, such as our delegate and an earlier one.
///
/// The handler is called once, with the combined answers, when each party has answered or dropped
/// its share.
#[expect(missing_debug_implementations, reason = "it is hidden")]
pub struct Shares<T: Copy>(Arc<Tally<T>>);

struct Tally<T: Copy> {
    value: Mutex<T>,
    combine: fn(T, T) -> T,
    answer: Mutex<Option<Answer<T>>>,
}

impl<T: Copy + Send + 'static> Shares<T> {
    pub fn new(start: T, combine: fn(T, T) -> T, done: impl FnOnce(T) + Send + 'static) -> Self {
        let answer = Mutex::new(Some(Answer::new(done, start)));
        Self(Arc::new(Tally { value: Mutex::new(start), combine, answer }))
    }

    /// Returns a function with which one party answers. Only its first call counts.
    pub fn share(&self) -> impl Fn(T) + Send + use<T> {
        let share = Mutex::new(Some(Arc::clone(&self.0)));
        move |answer| {
            let Some(tally) = lock(&share).take() else { return };
            let mut value = lock(&tally.value);
            *value = (tally.combine)(*value, answer);
        }
    }
}

impl<T: Copy> Drop for Tally<T> {
    fn drop(&mut self) {
        if let Some(answer) = self.answer.get_mut().unwrap_or_else(PoisonError::into_inner).take() {
            answer.give(*lock(&self.value));
        }
    }
}

/// The property list of a launch agent that runs `program` with our `flags` at login.
pub(super) fn launch_agent(id: &AppId, program: &str, flags: &[&str]) -> String {
    let string = |text: &&str| format!("<string>{}</string>", escape_markup(text));
    let arguments: String = [program].iter().chain(flags).map(string).collect();
    // Without `AbandonProcessGroup`, launchd would end the copy that a restart has begun.
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <plist version=\"1.0\"><dict>\n\
         <key>Label</key><string>{id}</string>\n\
         <key>AssociatedBundleIdentifiers</key><array><string>{id}</string></array>\n\
         <key>ProgramArguments</key><array>{arguments}</array>\n\
         <key>RunAtLoad</key><true/>\n\
         <key>AbandonProcessGroup</key><true/>\n\
         <key>ProcessType</key><string>Interactive</string>\n\
         </dict></plist>\n"
    )
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::Button;

    #[test]
    fn a_path_stays_one_argument_of_a_launch_agent() {
        let program = "/Applications/R&D <beta>.app/Contents/MacOS/app";
        let agent = launch_agent(&"org.example.App".parse().unwrap(), program, &["--flag"]);
        let agent = roxmltree::Document::parse(&agent).unwrap();
        let key = agent.descendants().find(|it| it.text() == Some("ProgramArguments")).unwrap();
        let arguments = key.next_sibling_element().unwrap().children();
        assert!(arguments.filter_map(|it| it.text()).eq([program, "--flag"]));
    }

    #[test]
    fn an_earlier_delegate_shares_one_completion_with_us() {
        let (done, answers) = mpsc::channel();
        let shares = Shares::new(0, |a, b| a | b, move |all| done.send(all).unwrap());
        let (ours, theirs, forgotten) = (shares.share(), shares.share(), shares.share());
        drop(shares);
        theirs(0b01);
        theirs(0b100);
        ours(0b10);
        assert_eq!(answers.try_iter().count(), 0);
        drop(forgotten);
        assert_eq!(Vec::from_iter(answers.try_iter()), [0b11]);
    }

    #[test]
    fn what_would_raise_an_exception_is_caught_first() {
        assert!(is_app_bundle("/Applications/Notes.app", Some("org.example.Notes")));
        assert!(!is_app_bundle("/code/target/debug", Some("org.example.Notes")));
        assert!(!is_app_bundle("/Applications/Notes.app", None));
        assert!(interval(Timestamp::MIN, Timestamp::MAX) > 0.0);
        assert!(is_valid(&Category::new("a", [Button::new("b", "B")])));
        assert!(!is_valid(&Category::new("a", [Button::new("", "B")])));
    }

    #[test]
    fn a_failed_request_for_the_permission_says_why_and_a_no_stays_a_no() {
        let error = || Some("UNErrorDomain error 1".to_owned());
        let refusal = requested_permission(Permission::Undetermined, error()).unwrap_err();
        assert!(refusal.to_string().contains("UNErrorDomain error 1; is the app's bundle signed?"));
        assert_eq!(requested_permission(Permission::Denied, error()), Ok(Permission::Denied));
        assert_eq!(requested_permission(Permission::Granted, None), Ok(Permission::Granted));
    }

    #[test]
    fn notifications_with_the_same_own_buttons_share_a_category() {
        let category = |id: &str, button: &str| {
            own_category(&Notification::new(id, "Hi").with_buttons([Button::new(button, "B")]))
        };
        assert_eq!(category("a", "yes"), category("b", "yes"));
        assert_ne!(category("a", "yes").unwrap().id(), category("a", "no").unwrap().id());
        assert_eq!(own_category(&Notification::new("a", "Hi").with_category("declared")), None);
    }

    #[test]
    fn a_universal_link_is_a_link_and_our_own_activity_is_none() {
        let (url, info) = ("https://example.com/a", BTreeMap::from([(ID_KEY.into(), "7".into())]));
        let link = ActivationKind::Open(vec![Target::Link(url.into())]);
        assert_eq!(activity(BROWSING_WEB, Some(url.into()), BTreeMap::new()), Some(link));
        assert_eq!(requested_scene(SCENE_ACTIVITY, &info), Some(SceneId::new(7)));
        assert_eq!(requested_scene("view", &info), None);
        assert_eq!(activity(SCENE_ACTIVITY, None, info.clone()), None);
        let own = UserActivity::new("view").with_info(ID_KEY, "7");
        assert_eq!(activity("view", None, info), Some(ActivationKind::UserActivity(own)));
    }

    #[test]
    fn a_push_cannot_pass_for_a_local_notification() {
        let info = || br#"{"apphooks": "secret"}"#.to_vec();
        assert_eq!(identify("a", false, info()), Some(SystemNotification::local("secret")));
        assert_eq!(identify("a", true, info()), Some(SystemNotification::remote("a", info())));
        assert_eq!(identify("a", false, b"{}".into()), None);
    }

    #[test]
    fn apples_names_and_numbers_become_ours() {
        assert_eq!(action(DISMISS_ACTION, None), NotificationAction::Dismiss);
        assert_eq!(action("say", Some("hi".into())).button(), Some("say"));
        let external = role("UIWindowSceneSessionRoleExternalDisplayNonInteractive");
        assert_eq!(
            (external, role("CPTemplateApplicationSceneSessionRole")),
            (Some(SceneRole::ExternalDisplay), None)
        );
        assert_eq!(presentation(PresentationOptions::SYSTEM), 0b1_1011);
        assert_eq!(presentation(PresentationOptions::IN_APP), 0);
        assert_eq!([0x1, 0x6].map(pressure), [None, Some(MemoryPressure::Critical)]);
        assert_eq!([1, 3].map(permission), [Permission::Denied, Permission::Granted]);
        assert_eq!(
            [None, Some(false)].map(launching),
            [Launching::ByUser, Launching::ProbablyByUser]
        );
    }
}
