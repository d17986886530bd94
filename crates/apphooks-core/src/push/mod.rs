//! Remote push: tokens and messages.

mod alert;
mod localizer;
mod message;
mod token;

use std::future::{self, Ready};

pub use localizer::Localizer;
pub use message::{MAX_PUSH_BYTES, MAX_PUSH_ID_BYTES, PushMessage};
pub use token::{DeviceToken, WebPushSubscription};

/// The result that the handler of a push or of a background refresh returns.
///
/// The results of several handlers are combined: `NewData` wins over `Failed`, and `Failed` wins
/// over `NoData`. [`PushMessage`] has an example.
#[doc(alias = "UIBackgroundFetchResult")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FetchResult {
    /// There was nothing new.
    NoData,
    /// The handler could not do its work.
    Failed,
    /// The app has new data.
    NewData,
}

/// Lets a handler return a plain `FetchResult` in place of a future.
impl IntoFuture for FetchResult {
    type Output = Self;
    type IntoFuture = Ready<Self>;

    fn into_future(self) -> Ready<Self> {
        future::ready(self)
    }
}
