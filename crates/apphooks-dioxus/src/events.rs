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

/// Subscribes at the mount to the hook that `choose` names, if it names one.
#[track_caller]
pub(crate) fn use_subscription<T: Clone + Send + 'static>(
    choose: impl FnOnce(&Scene) -> Option<Hook<T>>,
    handler: impl FnMut(T) + 'static,
) {
    let (window, callback) = (Window::current(), use_callback(handler));
    use_hook(|| Rc::new(choose(&window.scene).map(|hook| window.subscribe(&hook, callback))));
}

/// Calls `handler` for each event of any hook: `Hooks::did_wake`, a scene's, or the app's own.
///
/// Every window that subscribes to a hook of the app gets each of its events.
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

/// Calls `handler` for each link or file that comes to this window.
///
/// It comes from outside, whatever the router's guards say of it, and also during a suspension. It
/// waits for a slow guard, because the route decides which window gets it.
#[track_caller]
pub fn use_open_url(handler: impl FnMut(Target) + 'static) {
    use_subscription(|scene| Some(scene.hooks().open().clone()), handler);
}

/// Calls `handler` for each user activity of a type that comes to this window.
#[track_caller]
pub fn use_user_activity(activity_type: &str, handler: impl FnMut(UserActivity) + 'static) {
    use_subscription(|scene| Some(scene.user_activities(activity_type)), handler);
}

/// Calls `handler` for each launcher shortcut that comes to this window.
#[track_caller]
pub fn use_shortcut(handler: impl FnMut(Shortcut) + 'static) {
    use_subscription(|scene| Some(scene.hooks().shortcut().clone()), handler);
}

/// Calls `handler` for each tap, button, reply or dismissal of a notification.
///
/// Of several windows with this hook, the frontmost gets it.
#[track_caller]
pub fn use_notification_response(handler: impl FnMut(NotificationResponse) + 'static) {
    use_subscription(|scene| Some(scene.hooks().notification_response().clone()), handler);
}

/// Chooses how each notification is shown while the app is in front.
#[track_caller]
pub fn use_presentation_options(
    mut choose: impl FnMut(&Notification) -> PresentationOptions + 'static,
) {
    use_event(Hooks::will_present, move |request| request.present(choose(request.notification())));
}

/// Calls `handler` with the token for push, and with each later one.
///
/// It registers, unless the app has called [`register`] or [`unregister`] in this run.
/// [`use_push_registration`] hears of failures too.
///
/// [`register`]: apphooks::RemotePush::register
/// [`unregister`]: apphooks::RemotePush::unregister
#[track_caller]
pub fn use_device_token(mut handler: impl FnMut(DeviceToken) + 'static) {
    use_push_registration(move |registration| registration.into_iter().for_each(&mut handler));
}

/// Like [`use_device_token`], but `handler` also hears why there is no token.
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

/// Calls `handler` for each push. It returns a [`FetchResult`], or a future of one.
///
/// Of several windows with this hook, the frontmost gets it. A push that comes with no window open
/// is stored until one opens, unless a module handles it. The future goes on if the component
/// unmounts. If its window closes first, the push comes again in the next run.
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

/// Calls `handler` when the user wants to quit. It can veto or defer that.
#[track_caller]
pub fn use_quit_request(handler: impl FnMut(QuitRequest) + 'static) {
    use_event(Hooks::quit_requested, handler);
}
