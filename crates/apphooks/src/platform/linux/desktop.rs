//! Serves the calls to other apps and to the desktop's settings.
//!
//! Each call has its own connection to the bus, because on the app's connection the portal must
//! receive the app's id before any other call.

use std::{future, pin::Pin, task::Poll};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::{FutureExt, StreamExt};

use super::{opener, portal, services::Context};
use crate::{SystemEvent, platform::package::Package, port::OpenerCall};

pub(super) enum Job {
    Open(OpenerCall),
    ReadMotion,
    #[cfg(feature = "login")]
    Login(crate::port::LoginCall),
}

/// The jobs run side by side, because the user may take minutes to choose an app.
pub(super) async fn serve(mut jobs: UnboundedReceiver<Job>, context: Context) {
    let mut running: Vec<Pin<Box<dyn Future<Output = ()> + Send>>> = Vec::new();
    future::poll_fn(|cx| {
        while let Poll::Ready(Some(job)) = jobs.poll_next(cx) {
            running.push(Box::pin(run(job, context.clone())));
        }
        running.retain_mut(|job| job.poll(cx).is_pending());
        Poll::Pending
    })
    .await
}

async fn run(job: Job, context: Context) {
    match job {
        Job::Open(call) if Package::get().is_sandbox() => portal::serve(call).await,
        Job::Open(call) => opener::serve(call, &context).await,
        #[cfg(feature = "login")]
        Job::Login(call) => super::install::autostart::serve(call, &context).await,
        Job::ReadMotion => match portal::read_motion().await {
            Ok(Some(motion)) => context.report(SystemEvent::Motion(motion)),
            Ok(None) => {}
            Err(error) => tracing::debug!("cannot read the setting for animations: {error}"),
        },
    }
}
