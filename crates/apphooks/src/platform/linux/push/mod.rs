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

use super::services::Context;
use crate::{
    PushError, PushState,
    platform::{Job, News},
};

pub(super) async fn refuse_all(
    mut jobs: UnboundedReceiver<Job>,
    error: PushError,
    context: &Context,
) {
    while let Some(job) = jobs.next().await {
        match job {
            Job::RegisterPush(..) => {
                context.news(News::PushState(PushState::Failed(error.clone())))
            }
            Job::UnregisterPush(responder) => responder.respond(Err(error.clone())),
            Job::ListDistributors(responder) => responder.respond(Err(error.clone())),
            _ => {}
        }
    }
}

#[cfg(not(feature = "push"))]
pub(super) use disabled::{Connector, is_available, serve};

#[cfg(not(feature = "push"))]
mod disabled {
    use zbus::{Connection, connection::Builder};

    use super::{Context, Job, PushError, UnboundedReceiver};
    use crate::platform::linux::bus::Names;

    pub(in crate::platform::linux) struct Connector(Context);

    impl Connector {
        pub(in crate::platform::linux) fn new(context: &Context) -> Self {
            Self(context.clone())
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
        jobs: UnboundedReceiver<Job>,
        connector: &Connector,
    ) {
        let error =
            PushError::Unsupported("this build has no push; turn on the cargo feature `push`");
        super::refuse_all(jobs, error, &connector.0).await;
    }
}
