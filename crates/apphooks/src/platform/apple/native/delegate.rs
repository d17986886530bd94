//! Adds our methods to a toolkit's delegate, without replacing the delegate.
//!
//! winit and tao check the class of their delegate, so a proxy object would not work. Our methods
//! go into that class instead, and each calls the method that it has displaced.

use std::{ffi::CString, mem, ptr};

use objc2::{
    AnyThread, define_class, ffi, msg_send,
    rc::Retained,
    runtime::{AnyClass, AnyObject, Imp, Method, NSObject, Sel},
};
use objc2_foundation::{NSData, NSError};

use super::tell;
use crate::{DeviceToken, PushError, PushState};

/// Defines `$extend`, which puts methods into a class. In each body, `$original` is an `Option` of
/// the displaced method.
macro_rules! methods {
    ($extend:ident: $(
        [$($selector:tt)+] |$original:ident $(, $argument:ident: $type:ty)*| -> $result:ty $body:block
    )*) => {
        fn $extend(class: &objc2::runtime::AnyClass) {$({
            use objc2::{
                encode::{EncodeArgument, EncodeReturn},
                runtime::{AnyObject, Imp, Sel},
            };

            type Method = unsafe extern "C-unwind" fn(*mut AnyObject, Sel $(, $type)*) -> $result;
            static DISPLACED: super::displaced::Displaced<usize, Method> = super::displaced::Displaced::new();

            extern "C-unwind" fn ours(this: *mut AnyObject, selector: Sel $(, $argument: $type)*) -> $result {
                // SAFETY: the runtime passes the object that has been called.
                let ancestry = std::iter::successors(Some(unsafe { &*this }.class()), |it| it.superclass());
                let $original = DISPLACED.find(ancestry.map(super::delegate::address)).map(|method| {
                    // SAFETY: `method` was this object's for this selector, so it takes these
                    // types.
                    move |$($argument: $type),*| unsafe { method(this, selector $(, $argument)*) }
                });
                $body
            }

            let mut types = format!("{}@:", <$result as EncodeReturn>::ENCODING_RETURN);
            $(types += &<$type as EncodeArgument>::ENCODING_ARGUMENT.to_string();)*
            // SAFETY: `Method` is the signature that Apple declares for the selector, and `types`
            // describes it. An `Imp` is any such function, with its type left out.
            DISPLACED.replace_in(super::delegate::address(class), || unsafe {
                let ours = std::mem::transmute::<Method, Imp>(ours);
                let displaced = super::delegate::displace(class, objc2::sel!($($selector)+), ours, &types);
                displaced.map(|displaced| std::mem::transmute::<Imp, Method>(displaced))
            });
        })*}
    };
}
pub(super) use methods;

define_class!(
    // SAFETY: `NSObject` asks nothing of a subclass, and this has no `Drop`.
    #[unsafe(super(NSObject))]
    #[name = "AppHooksDelegate"]
    struct OwnDelegate;
);

/// Adds the methods for push and those of `extend` to the application's delegate. Sets our own
/// delegate if the application has none.
///
/// # Safety
/// `application` must be the `NSApplication` or `UIApplication`, and this the main thread.
pub(super) unsafe fn join(application: &AnyObject, extend: fn(&AnyClass)) {
    // SAFETY: both classes have this property. It is not retained, so the delegate is leaked.
    unsafe {
        let found: Option<Retained<AnyObject>> = msg_send![application, delegate];
        let delegate = found.unwrap_or_else(|| {
            let own: Retained<OwnDelegate> = msg_send![OwnDelegate::alloc(), init];
            own.into()
        });
        extend_for_push(delegate.class());
        extend(delegate.class());
        // Set the delegate again, because the application checks for its methods only when it is
        // set.
        let () = msg_send![application, setDelegate: ptr::null::<AnyObject>()];
        let () = msg_send![application, setDelegate: &*delegate];
        mem::forget(delegate);
    }
}

pub(super) fn address(class: &AnyClass) -> usize {
    ptr::from_ref(class).addr()
}

/// Makes `ours` the method for `selector`, and returns the method that the class had or inherited.
///
/// # Safety
/// `ours` must have the signature that callers of `selector` expect, and `types` describe it.
pub(super) unsafe fn displace(
    class: &AnyClass,
    selector: Sel,
    ours: Imp,
    types: &str,
) -> Option<Imp> {
    let displaced = class.instance_method(selector).map(Method::implementation);
    let (class, types) = (ptr::from_ref(class).cast_mut(), CString::new(types).ok()?);
    // SAFETY: the caller vouches for the signature, and the runtime copies `types`.
    unsafe { ffi::class_replaceMethod(class, selector, ours, types.as_ptr()) };
    displaced
}

methods! { extend_for_push:
    [application:didRegisterForRemoteNotificationsWithDeviceToken:]
    |original, application: &AnyObject, token: &NSData| -> () {
        tell(|host| host.set_push_state(PushState::Registered(DeviceToken::Apns(token.to_vec()))));
        original.inspect(|call| call(application, token));
    }

    [application:didFailToRegisterForRemoteNotificationsWithError:]
    |original, application: &AnyObject, error: &NSError| -> () {
        let cause = format!("{error}; does the app have the entitlement `aps-environment`?");
        tell(|host| host.set_push_state(PushState::Failed(PushError::System(cause))));
        original.inspect(|call| call(application, error));
    }
}
