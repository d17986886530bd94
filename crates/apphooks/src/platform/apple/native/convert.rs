//! Foundation's objects as plain values, and its blocks as closures.

use std::collections::BTreeMap;

use block2::{DynBlock, RcBlock};
use objc2::runtime::AnyObject;
use objc2_foundation::{
    NSDictionary, NSJSONSerialization, NSJSONWritingOptions, NSNumber, NSString, NSUserActivity,
};

use super::{on_main, values};
use crate::ActivationKind;

/// Converts a dictionary to JSON. Returns no bytes if it cannot be JSON, because the serializer
/// would raise an exception.
pub(super) fn json(dictionary: &NSDictionary) -> Vec<u8> {
    // SAFETY: the first call takes any object, and the second is made only if that one agrees.
    let data = unsafe {
        NSJSONSerialization::isValidJSONObject(dictionary).then(|| {
            let options = NSJSONWritingOptions::SortedKeys;
            NSJSONSerialization::dataWithJSONObject_options_error(dictionary, options)
        })
    };
    if let Some(Ok(data)) = data {
        return data.to_vec();
    }
    tracing::debug!("a dictionary from the system is no JSON");
    Vec::new()
}

/// The values of an activity that are strings or numbers.
pub(super) fn info(activity: &NSUserActivity) -> BTreeMap<String, String> {
    let text = |object: &AnyObject| {
        let number =
            || object.downcast_ref::<NSNumber>().map(|number| number.stringValue().to_string());
        object.downcast_ref::<NSString>().map(ToString::to_string).or_else(number)
    };
    let (keys, values) = activity.userInfo().map(|info| info.to_vecs()).unwrap_or_default();
    keys.iter().zip(&values).filter_map(|(key, value)| text(key).zip(text(value))).collect()
}

pub(super) fn activity(activity: &NSUserActivity) -> Option<ActivationKind> {
    let url = activity.webpageURL().and_then(|url| url.absoluteString()).map(|url| url.to_string());
    values::activity(&activity.activityType().to_string(), url, info(activity))
}

/// Wraps a completion handler in a closure that any thread can call. The handler itself runs on the
/// main thread, as UIKit requires.
pub(super) fn completion<F: ?Sized + 'static, T: Send + 'static>(
    block: &DynBlock<F>,
    call: fn(&RcBlock<F>, T),
) -> impl FnOnce(T) + Send + use<F, T> {
    struct Handler<F: ?Sized>(RcBlock<F>);
    // SAFETY: blocks count their references atomically, and the system's completion handlers are
    // made to be called later, on the main thread.
    unsafe impl<F: ?Sized> Send for Handler<F> {}

    let handler = Handler(block.copy());
    move |value| {
        on_main(move |_| {
            let whole = handler;
            call(&whole.0, value);
        });
    }
}
