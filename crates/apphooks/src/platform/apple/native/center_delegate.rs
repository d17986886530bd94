//! The notification center's delegate. If another library set a delegate first, that delegate still
//! receives its calls.

use std::{cell::RefCell, ops::BitOr};

use block2::{DynBlock, RcBlock};
use jiff::{SignedDuration, Timestamp};
use objc2::{
    AnyThread, DefinedClass, MainThreadMarker, define_class, msg_send,
    rc::Retained,
    runtime::{NSObject, NSObjectProtocol, ProtocolObject, Sel},
    sel,
};
use objc2_user_notifications::{
    UNNotification, UNNotificationPresentationOptions, UNNotificationResponse,
    UNPushNotificationTrigger, UNTextInputNotificationResponse, UNUserNotificationCenter,
    UNUserNotificationCenterDelegate,
};

use super::{
    center::center,
    convert, tell,
    values::{self, Shares},
};
use crate::port::{SystemNotification, SystemResponse};

type AnyDelegate = ProtocolObject<dyn UNUserNotificationCenterDelegate>;

// Keeps our delegate alive, because the center's reference to it is weak.
thread_local!(static OURS: RefCell<Option<Retained<CenterDelegate>>> = const { RefCell::new(None) });

define_class!(
    // SAFETY: `NSObject` asks nothing of a subclass, and this has no `Drop`.
    #[unsafe(super(NSObject))]
    #[name = "AppHooksNotificationDelegate"]
    #[ivars = Option<Retained<AnyDelegate>>]
    struct CenterDelegate;

    // SAFETY: `NSObject` implements this protocol for us.
    unsafe impl NSObjectProtocol for CenterDelegate {}

    // SAFETY: each method has the signature that the protocol declares.
    unsafe impl UNUserNotificationCenterDelegate for CenterDelegate {
        #[unsafe(method(userNotificationCenter:willPresentNotification:withCompletionHandler:))]
        fn will_present(
            &self,
            center: &UNUserNotificationCenter,
            notification: &UNNotification,
            done: &DynBlock<dyn Fn(UNNotificationPresentationOptions)>,
        ) {
            self.present(center, notification, done);
        }

        #[unsafe(method(userNotificationCenter:didReceiveNotificationResponse:withCompletionHandler:))]
        fn did_receive(&self, center: &UNUserNotificationCenter, given: &UNNotificationResponse, done: &DynBlock<dyn Fn()>) {
            self.respond(center, given, done);
        }
    }
);

impl CenterDelegate {
    fn earlier(&self, selector: Sel) -> Option<&AnyDelegate> {
        self.ivars().as_deref().filter(|earlier| earlier.respondsToSelector(selector))
    }

    fn present(
        &self,
        center: &UNUserNotificationCenter,
        notification: &UNNotification,
        done: &DynBlock<dyn Fn(UNNotificationPresentationOptions)>,
    ) {
        let finish = convert::completion(done, |done, bits| {
            done.call((UNNotificationPresentationOptions(bits),))
        });
        let shares = Shares::new(0, BitOr::bitor, finish);
        if let Some(known) = identify(notification) {
            let share = shares.share();
            tell(|host| {
                host.will_present(known, move |options| share(values::presentation(options)))
            });
        }
        if let Some(earlier) = self
            .earlier(sel!(userNotificationCenter:willPresentNotification:withCompletionHandler:))
        {
            let share = shares.share();
            let theirs =
                RcBlock::new(move |options: UNNotificationPresentationOptions| share(options.0));
            earlier.userNotificationCenter_willPresentNotification_withCompletionHandler(
                center,
                notification,
                &theirs,
            );
        }
    }

    fn respond(
        &self,
        center: &UNUserNotificationCenter,
        given: &UNNotificationResponse,
        done: &DynBlock<dyn Fn()>,
    ) {
        let shares =
            Shares::new((), |(), ()| (), convert::completion(done, |done, ()| done.call(())));
        if let Some(response) = response(given) {
            let share = shares.share();
            tell(|host| host.respond(response, move || share(())));
        }
        if let Some(earlier) = self.earlier(
            sel!(userNotificationCenter:didReceiveNotificationResponse:withCompletionHandler:),
        ) {
            let share = shares.share();
            let theirs = RcBlock::new(move || share(()));
            earlier.userNotificationCenter_didReceiveNotificationResponse_withCompletionHandler(
                center, given, &theirs,
            );
        }
    }
}

/// Makes ours the delegate, unless it already is. Another library may set its own delegate at any
/// time until the launch has finished.
pub(super) fn take_over(_: MainThreadMarker) {
    let Ok(center) = center() else { return };
    let earlier = center.delegate();
    if earlier.as_ref().is_some_and(|it| {
        AsRef::<objc2::runtime::AnyObject>::as_ref(&**it).downcast_ref::<CenterDelegate>().is_some()
    }) {
        return;
    }
    // SAFETY: `init` is `NSObject`'s initializer.
    let ours: Retained<CenterDelegate> =
        unsafe { msg_send![super(CenterDelegate::alloc().set_ivars(earlier)), init] };
    center.setDelegate(Some(ProtocolObject::from_ref(&*ours)));
    OURS.set(Some(ours));
}

pub(super) fn identify(notification: &UNNotification) -> Option<SystemNotification> {
    let request = notification.request();
    let is_push = request
        .trigger()
        .is_some_and(|it| it.downcast_ref::<UNPushNotificationTrigger>().is_some());
    values::identify(
        &request.identifier().to_string(),
        is_push,
        convert::json(&request.content().userInfo()),
    )
}

pub(super) fn response(given: &UNNotificationResponse) -> Option<SystemResponse> {
    let text =
        given.downcast_ref::<UNTextInputNotificationResponse>().map(|it| it.userText().to_string());
    let (notification, action) =
        (given.notification(), values::action(&given.actionIdentifier().to_string(), text));
    let since = SignedDuration::try_from_secs_f64(notification.date().timeIntervalSince1970());
    let shown_at = since.and_then(Timestamp::from_duration).unwrap_or_default();
    Some(SystemResponse::new(identify(&notification)?, action).with_shown_at(shown_at))
}
