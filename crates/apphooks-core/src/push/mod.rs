//! Remote push: tokens and messages.

mod alert;
mod localizer;
mod message;
mod token;

use std::future::{self, Ready};

pub use localizer::Localizer;
pub use message::{MAX_PUSH_BYTES, MAX_PUSH_ID_BYTES, PushMessage};
pub use token::{DeviceToken, WebPushSubscription};

/// What came of a push or a refresh. Of several answers, the one that is last here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FetchResult {
    /// There was nothing new.
    NoData,
    /// The handler could not do its work.
    Failed,
    /// The app has new data.
    NewData,
}

/// Lets a handler return its result at once, where another returns a future.
impl IntoFuture for FetchResult {
    type Output = Self;
    type IntoFuture = Ready<Self>;

    fn into_future(self) -> Ready<Self> {
        future::ready(self)
    }
}
