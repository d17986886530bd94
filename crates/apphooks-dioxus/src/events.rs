//! Hooks that call a handler.

use std::{
    rc::Rc,
    task::{Context, Waker},
};

use apphooks::{
    DeviceToken, FetchResult, Hook, HookSource, Hooks, Notification, NotificationResponse,
    PresentationOptions, PushError, PushMessage, PushState, QuitRequest, Scene, Shortcut, Target,
    UserActivity, router::Match,
};
use dioxus::{core::spawn_forever, prelude::*};

use crate::window::Window;

/// Subscribes `handler` to the hook that `choose` returns, if any. `choose` runs once, at the
/// mount.
#[track_caller]
pub(crate) fn use_subscription<T: Clone + Send + 'static>(
    choose: impl FnOnce(&Scene) -> Option<Hook<T>>,
    handler: impl FnMut(T) + 'static,
) {
    let (window, callback) = (Window::current(), use_callback(handler));
    use_hook(|| Rc::new(choose(&window.scene).map(|hook| window.subscribe(&hook, callback))));
}

/// Calls `handler` for each event of a hook of the app, of a scene, or of your own.
///
/// Every window that subscribes to a hook of the app receives each of its events.
///
/// ```
/// # use apphooks::{App, Hooks, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_event};
/// # use dioxus::prelude::*;
/// fn greeting() -> Element {
///     let mut text = use_signal(|| "Hello");
///     use_event(Hooks::did_enter_background, move |()| text.set("Welcome back"));
///     rsx! { "{text}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), greeting);
/// device.background();
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Welcome back"));
/// ```
#[doc(alias("UIApplicationDelegate", "onReceive"))]
#[track_caller]
pub fn use_event<T: Clone + Send + 'static>(
    hook: impl HookSource<T>,
    handler: impl FnMut(T) + 'static,
) {
    use_subscription(|scene| Some(hook.into_hook(scene.app().hooks())), handler);
}

/// Calls `handler` for each event on the [bus](apphooks::router::Bus) that matches `pattern`.
///
/// A malformed pattern is thrown to the nearest error boundary.
#[track_caller]
pub fn use_bus(pattern: &str, handler: impl FnMut(Match) + 'static) {
    let choose = |scene: &Scene| {
        scene.app().router().bus().hook(pattern).map_err(dioxus::core::throw_error).ok()
    };
    use_subscription(choose, handler);
}

/// Calls `handler` for each link or file that this window receives.
///
/// Treat the target as untrusted input. The handler receives it even if a guard refuses its route,
/// and also while the router is suspended. The handler does wait for a slow guard, because the
/// route decides which window receives the link.
///
/// ```
/// # use apphooks::{App, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_open_url};
/// # use dioxus::prelude::*;
/// fn address_bar() -> Element {
///     let mut address = use_signal(String::new);
///     use_open_url(move |target| address.set(target.to_url().into()));
///     rsx! { "{address}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// device.open("notes://note/7");
/// let mut dom = mount(&device.front_scene(), address_bar);
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("notes://note/7"));
/// ```
#[doc(alias = "onOpenURL")]
#[track_caller]
pub fn use_open_url(handler: impl FnMut(Target) + 'static) {
    use_subscription(|scene| Some(scene.hooks().open().clone()), handler);
}

/// Calls `handler` for each user activity of this type that this window receives.
#[doc(alias = "onContinueUserActivity")]
#[track_caller]
pub fn use_user_activity(activity_type: &str, handler: impl FnMut(UserActivity) + 'static) {
    use_subscription(|scene| Some(scene.user_activities(activity_type)), handler);
}

/// Calls `handler` for each launcher shortcut that this window receives.
#[doc(alias = "UIApplicationShortcutItem")]
#[track_caller]
pub fn use_shortcut(handler: impl FnMut(Shortcut) + 'static) {
    use_subscription(|scene| Some(scene.hooks().shortcut().clone()), handler);
}

/// Calls `handler` for each tap, button, reply or dismissal of a notification.
///
/// If several windows use this hook, only the frontmost of them receives the response.
///
/// ```
/// # use apphooks::{App, Notification, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_notification_response};
/// # use dioxus::prelude::*;
/// fn last_tap() -> Element {
///     let mut tapped = use_signal(String::new);
///     use_notification_response(move |response| tapped.set(response.id().to_owned()));
///     rsx! { "Tapped: {tapped}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch().notifications().post(Notification::new("milk", "Buy milk"));
/// device.settle();
/// device.tap_notification("milk");
/// let mut dom = mount(&device.front_scene(), last_tap);
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("Tapped: milk"));
/// ```
#[doc(alias("didReceive", "didReceiveNotificationResponse"))]
#[track_caller]
pub fn use_notification_response(handler: impl FnMut(NotificationResponse) + 'static) {
    use_subscription(|scene| Some(scene.hooks().notification_response().clone()), handler);
}

/// Calls `choose` to decide how each notification is shown while the app is in front.
#[doc(alias = "willPresent")]
#[track_caller]
pub fn use_presentation_options(
    mut choose: impl FnMut(&Notification) -> PresentationOptions + 'static,
) {
    use_event(Hooks::will_present, move |request| request.present(choose(request.notification())));
}

/// Calls `handler` with the device token for push, and again whenever the token changes.
///
/// This hook registers the app for push, unless the app has called [`register`] or [`unregister`]
/// in this run. Use [`use_push_registration`] to receive failures too.
///
/// [`register`]: apphooks::RemotePush::register
/// [`unregister`]: apphooks::RemotePush::unregister
#[doc(alias = "registerForRemoteNotifications")]
#[track_caller]
pub fn use_device_token(mut handler: impl FnMut(DeviceToken) + 'static) {
    use_push_registration(move |registration| registration.into_iter().for_each(&mut handler));
}

/// Like [`use_device_token`], but `handler` also receives the error if the registration fails.
///
/// ```
/// # use apphooks_dioxus::use_push_registration;
/// # use dioxus::prelude::*;
/// fn push_status() -> Element {
///     let mut problem = use_signal(|| None);
///     use_push_registration(move |registration| problem.set(registration.err()));
///     rsx! { if let Some(problem) = problem() { p { "No push: {problem}" } } }
/// }
/// ```
#[doc(alias = "didFailToRegisterForRemoteNotifications")]
#[track_caller]
pub fn use_push_registration(mut handler: impl FnMut(Result<DeviceToken, PushError>) + 'static) {
    let choose = |scene: &Scene| {
        scene.app().push().register_unless_decided();
        Some(scene.app().hooks().push_state().clone())
    };
    use_subscription(choose, move |state| match state {
        PushState::Registered(token) => handler(Ok(token)),
        PushState::Failed(error) => handler(Err(error)),
        _ => {}
    });
}

/// Calls `handler` for each push. The handler returns a [`FetchResult`], or a future of one.
///
/// This hook does not register the app for push. [`use_device_token`] does.
///
/// If several windows use this hook, only the frontmost of them receives the push. A push that
/// arrives while no window is open is stored until a window opens, unless a module handles the
/// push.
///
/// The future keeps running if the component unmounts. If the window closes before the future has
/// finished, the push is delivered again in the next run.
///
/// ```
/// # use apphooks::{App, FetchResult, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_device_token, use_remote_notification};
/// # use dioxus::prelude::*;
/// fn inbox() -> Element {
///     let mut messages = use_signal(Vec::<String>::new);
///     use_device_token(|_token| { /* send it to your server */ }); // registers for push
///     use_remote_notification(move |push| {
///         messages.extend(push.text());
///         FetchResult::NewData
///     });
///     rsx! { for message in messages() { p { "{message}" } } }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Inbox"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), inbox);
/// settle(&mut device, [&mut dom]);
/// device.push("1", "Lunch?");
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("<p>Lunch?</p>"));
/// ```
#[doc(alias = "didReceiveRemoteNotification")]
#[track_caller]
pub fn use_remote_notification<F>(mut handler: impl FnMut(PushMessage) -> F + 'static)
where
    F: IntoFuture<Output = FetchResult> + 'static,
{
    use_subscription(
        |scene| Some(scene.hooks().push().clone()),
        move |push| {
            let work = handler(PushMessage::clone(&push));
            let mut work = Box::pin(push.handle(work));
            // A result that is ready at once is saved together with the handler's changes.
            if work.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending() {
                spawn_forever(work);
            }
        },
    );
}

/// Calls `handler` when the user wants to quit. The handler can veto or defer the quit.
///
/// ```
/// # use apphooks::{App, QuitReason, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_quit_request};
/// # use dioxus::prelude::*;
/// fn editor() -> Element {
///     let draft = use_signal(|| String::from("not saved yet"));
///     use_quit_request(move |request| {
///         if !draft.read().is_empty() {
///             request.veto();
///         }
///     });
///     rsx! { "{draft}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// let mut dom = mount(&device.front_scene(), editor);
/// device.quit(QuitReason::User);
/// settle(&mut device, [&mut dom]);
/// assert!(device.is_running());
/// ```
#[doc(alias = "applicationShouldTerminate")]
#[track_caller]
pub fn use_quit_request(handler: impl FnMut(QuitRequest) + 'static) {
    use_event(Hooks::quit_requested, handler);
}
