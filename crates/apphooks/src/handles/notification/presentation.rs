//! The way of a notification to the screen, past the subscribers that choose how it looks.

use std::{sync::Arc, time::Duration};

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::StreamExt;

use crate::{
    App, Notification, NotifyError, Phase, PresentationOptions, Sound,
    host::{Answer, SystemNotification},
    platform::Job,
    question::{self, Ballot},
    reply::Responder,
};

const ANSWER_LIMIT: Duration = Duration::from_secs(2);
const BANNER_TIME: Duration = Duration::from_secs(6);

/// A notification is about to be shown while the app is in front.
///
/// It gets all options that any subscriber asks for, once all have dropped this request, or after 2
/// seconds. With no answer it is shown as usual.
#[derive(Clone, Debug)]
pub struct PresentationRequest(Arc<(Notification, Ballot<Option<PresentationOptions>>)>);

impl PresentationRequest {
    /// The notification.
    pub fn notification(&self) -> &Notification {
        &self.0.0
    }

    /// Answers. [`PresentationOptions::NONE`] hides it, unless another subscriber wants more.
    pub fn present(&self, options: PresentationOptions) {
        self.0.1.cast(|tally| *tally = Some(tally.map_or(options, |before| before | options)));
    }
}

/// These are done one after the other, so that a removal never overtakes its notification.
pub(crate) enum Order {
    Show(Box<Notification>, Responder<(), NotifyError>),
    /// Like `Show`, but it is kept for later if nothing can show it now.
    Remind(Box<Notification>, Responder<(), NotifyError>),
    Withdraw(String, Responder<(), NotifyError>),
}

pub(super) async fn serve(app: App, mut orders: UnboundedReceiver<Order>) {
    while let Some(order) = orders.next().await {
        match order {
            Order::Show(notification, responder) => {
                responder.relay(show(&app, *notification).await)
            }
            Order::Remind(notification, responder) => {
                let shown = show(&app, Notification::clone(&notification)).await;
                if matches!(shown, Err(NotifyError::Unavailable(_))) {
                    // The badge has been set, and may have changed by then.
                    app.shared.center.keep_overdue(notification.without_badge());
                }
                responder.relay(shown);
            }
            Order::Withdraw(id, responder) => {
                app.shared.center.take_delivered(&id);
                app.shared.center.forget_overdue(&id);
                app.scenes().list().iter().for_each(|scene| _ = scene.dismiss_banner(&id));
                app.platform().perform(Job::Withdraw(id, responder));
            }
        }
    }
}

/// Asks the subscribers, and shows the in-app banner if they want one.
pub(crate) async fn decide(app: &App, notification: &Notification) -> PresentationOptions {
    let (ballot, tally) = question::ask(app.sleep(ANSWER_LIMIT));
    app.mailbox().ask(PresentationRequest(Arc::new((notification.clone(), ballot))));
    let options = tally.await.unwrap_or(PresentationOptions::SYSTEM);
    if let Some(scene) =
        app.scenes().front().filter(|_| options.contains(PresentationOptions::IN_APP))
    {
        scene.show_banner(notification.clone(), BANNER_TIME);
    }
    options
}

/// Answers a system that is about to show a notification while the app is in front.
pub(crate) fn present_for_system(
    app: &App,
    due: &SystemNotification,
    answer: Answer<PresentationOptions>,
) {
    // For one that the app has just posted, the subscribers have been asked already.
    let notification = due.content().or_else(|| app.shared.center.booked(&due.id));
    let Some(notification) = notification else { return answer.give(PresentationOptions::SYSTEM) };
    let asking = app.clone();
    app.spawn(async move { answer.give(decide(&asking, &notification).await) });
}

async fn show(app: &App, mut notification: Notification) -> Result<(), NotifyError> {
    let is_in_front = app.phase() == Phase::Active;
    let options =
        if is_in_front { decide(app, &notification).await } else { PresentationOptions::SYSTEM };
    if let Some(count) =
        notification.badge().filter(|_| options.contains(PresentationOptions::BADGE))
    {
        app.notifications().set_badge(count);
    }
    let has_text = [notification.title(), notification.subtitle(), notification.body()] != [""; 3];
    if !has_text || !options.contains(PresentationOptions::BANNER) {
        return Ok(());
    }

    let (center, id) = (&app.shared.center, notification.id().to_owned());
    // Noted first: the click can come before the system's answer.
    center.add_delivered(notification.clone());
    if !options.contains(PresentationOptions::SOUND) {
        notification = notification.with_sound(Sound::Silent);
    }
    let shown = app.request(|responder| Job::Show(Box::new(notification), responder)).await;
    shown
        .map(|lifetime| center.set_lifetime(&id, lifetime))
        .inspect_err(|_| _ = center.take_delivered(&id))
}
