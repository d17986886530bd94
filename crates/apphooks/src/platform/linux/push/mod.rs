//! Push, through a UnifiedPush distributor.

#[cfg(feature = "push")]
mod connector;
#[cfg(feature = "push")]
mod keys;
#[cfg(feature = "push")]
mod registration;

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::StreamExt;
#[cfg(feature = "push")]
pub(super) use {
    connector::Connector,
    registration::{is_available, serve},
};

use crate::{PushError, port::PushCall};

pub(super) async fn refuse_all(mut calls: UnboundedReceiver<PushCall>, error: PushError) {
    while let Some(call) = calls.next().await {
        match call {
            PushCall::Register(_, answer) | PushCall::Unregister(answer) => {
                answer.give(Err(error.clone()));
            }
            PushCall::ListDistributors(answer) => answer.give(Err(error.clone())),
        }
    }
}

#[cfg(not(feature = "push"))]
pub(super) use disabled::{Connector, is_available, serve};

#[cfg(not(feature = "push"))]
mod disabled {
    use zbus::{Connection, connection::Builder};

    use super::{PushCall, PushError, UnboundedReceiver};
    use crate::platform::linux::{bus::Names, services::Context};

    #[derive(Clone)]
    pub(in crate::platform::linux) struct Connector;

    impl Connector {
        pub(in crate::platform::linux) fn new(_: &Context) -> Self {
            Self
        }

        #[expect(clippy::unused_self, reason = "the same as with the feature")]
        pub(in crate::platform::linux) fn export<'a>(&self, builder: Builder<'a>) -> Builder<'a> {
            builder
        }
    }

    pub(in crate::platform::linux) fn is_available(_: &Names) -> bool {
        false
    }

    pub(in crate::platform::linux) async fn serve(
        _: &Connection,
        calls: UnboundedReceiver<PushCall>,
        _: &Connector,
    ) {
        let error =
            PushError::Unsupported("this build has no push; turn on the cargo feature `push`");
        super::refuse_all(calls, error).await;
    }
}
