//! Turns the `loc-key` and `loc-args` of the notification in a push into text.

use std::{
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use serde_json::Value;

use super::MAX_PUSH_BYTES;

type Lookup = dyn Fn(&str) -> Option<String> + Send + Sync;

/// The app's function for looking up texts by key, if it has one. All localizers are equal, so that
/// they do not affect a comparison of two pushes.
#[derive(Default)]
pub struct Localizer(Option<AssertUnwindSafe<Arc<Lookup>>>);

impl Localizer {
    /// Creates a localizer that calls `lookup` for the format string of each key.
    pub fn new(lookup: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        Self(Some(AssertUnwindSafe(Arc::new(lookup))))
    }

    /// Returns the app's text for `key`, or else `plain`, or else the key itself, as Apple's
    /// systems do.
    pub(super) fn text(&self, key: Option<&str>, args: &Value, plain: Option<&str>) -> String {
        let args = args.as_array().map_or(&[][..], Vec::as_slice);
        match (key.and_then(|key| self.look_up(key)), plain) {
            (Some(format), _) => fill(&format, args),
            (None, Some(plain)) => plain.into(),
            (None, None) => fill(key.unwrap_or_default(), args),
        }
    }

    fn look_up(&self, key: &str) -> Option<String> {
        let lookup = self.0.as_ref()?;
        let found = catch_unwind(|| lookup(key));
        found
            .inspect_err(|_| tracing::error!(key, "the lookup in `localize_pushes` panicked"))
            .ok()?
    }
}

/// Replaces `%@` by the next argument, `%2$@` by the second, and `%%` by a percent sign.
/// Placeholders inside an argument are not expanded.
fn fill(format: &str, args: &[Value]) -> String {
    let (mut text, mut rest, mut unnumbered) = (String::new(), format, 0..);
    // The sender's key can serve as the format, and repeat a long argument many times. Stop before
    // the text is too large for a notification.
    while let Some((plain, after)) = rest.split_once('%').filter(|_| text.len() < MAX_PUSH_BYTES) {
        text.push_str(plain);
        let numbered = after.split_once("$@").and_then(|(number, after)| {
            Some((number.parse::<usize>().ok()?.checked_sub(1), after))
        });
        let placeholder =
            numbered.or_else(|| after.strip_prefix('@').map(|it| (unnumbered.next(), it)));
        let Some((index, after)) = placeholder else {
            text.push('%');
            rest = after.strip_prefix('%').unwrap_or(after);
            continue;
        };
        match index.and_then(|index| args.get(index)) {
            Some(Value::String(arg)) => text.push_str(arg),
            Some(Value::Number(arg)) => text.push_str(&arg.to_string()),
            _ => {}
        }
        rest = after;
    }
    text + rest
}

impl Clone for Localizer {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|lookup| AssertUnwindSafe(Arc::clone(lookup))))
    }
}

impl PartialEq for Localizer {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Localizer {}

impl fmt::Debug for Localizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Localizer").finish_non_exhaustive()
    }
}
