//! Shows notifications, after asking the subscribers of `will_present` how to present them.

use std::{sync::Arc, time::Duration};

use apphooks_core::{ledger::EntryKey, questions::Vote};
use futures_channel::{mpsc::UnboundedReceiver, oneshot};
use futures_lite::StreamExt;

use crate::{
    App, Notification, NotifyError, Phase, PresentationOptions, Sound, UndeliveredReason,
    handles::{AppCommand, Question},
    port::{Answer, NotificationCall, SystemNotification},
    store::Store,
};

const BANNER_TIME: Duration = Duration::from_secs(6);

/// Asks the app how to show a notification that arrives while the app is active.
///
/// Subscribers of [`Hooks::will_present`](crate::Hooks::will_present) receive it, and answer with
/// [`present`](Self::present). The notification is shown once all subscribers have dropped the
/// request, or after 2 seconds, with every option that any of them chose. If no subscriber answers,
/// it is shown as usual.
///
/// ```
/// use apphooks::{App, Hooks, Notification, PresentationOptions, Simulator};
///
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Chat").on(Hooks::will_present, |_, request| {
///         // The user is reading this chat already.
///         if request.notification().id() == "ada" {
///             request.present(PresentationOptions::NONE);
///         }
///     })
/// });
/// let app = device.launch();
/// app.notifications().post(Notification::new("ada", "Ada wrote"));
/// app.notifications().post(Notification::new("grace", "Grace wrote"));
/// device.settle();
/// assert_eq!(device.notifications().len(), 1);
/// assert_eq!(device.notifications()[0].id(), "grace");
/// ```
#[derive(Clone, Debug)]
pub struct PresentationRequest(Arc<(Notification, Question)>);

impl PresentationRequest {
    /// Returns the notification that is about to be shown.
    pub fn notification(&self) -> &Notification {
        &self.0.0
    }

    /// Chooses how to show the notification. [`PresentationOptions::NONE`] hides it, unless another
    /// subscriber chooses other options.
    pub fn present(&self, options: PresentationOptions) {
        self.0.1.answer(Vote::Presentation(Some(options)));
    }
}

/// A request to show or remove a notification. Orders run one at a time, so that a removal never
/// overtakes its notification.
pub(crate) enum Order {
    Show(Box<Notification>, Answer<Result<(), NotifyError>>),
    /// Shows a due reminder from the ledger, and records the result there.
    Remind(EntryKey, Box<Notification>),
    Withdraw(String, Answer<Result<(), NotifyError>>),
}

pub(super) async fn serve(app: App, mut orders: UnboundedReceiver<Order>) {
    while let Some(order) = orders.next().await {
        match order {
            Order::Show(notification, answer) => answer.give(show(&app, *notification).await),
            Order::Remind(key, notification) => remind(&app, key, *notification).await,
            Order::Withdraw(id, answer) => {
                app.center().take_delivered(&id);
                app.scenes().list().iter().for_each(|scene| _ = scene.dismiss_banner(&id));
                app.port().call(NotificationCall::Withdraw(id, answer));
            }
        }
    }
}

async fn remind(app: &App, key: EntryKey, notification: Notification) {
    /// Ends the handler when dropped, so that an exit meanwhile does not count as a crashed
    /// attempt.
    struct Showing<'a>(&'a Store, EntryKey);

    impl Drop for Showing<'_> {
        fn drop(&mut self) {
            self.0.ledger(|ledger| ledger.end_handler(self.1));
        }
    }

    let store = app.store();
    // The app may have cancelled the reminder while this order was queued.
    if store.ledger(|ledger| ledger.waiting(key)).is_none() {
        return;
    }
    store.ledger(|ledger| ledger.begin_handler(key));
    store.write_entry(key);
    let _showing = Showing(store, key);
    let shown = show(app, notification).await;
    store.ledger(|ledger| match shown {
        Ok(()) => ledger.finish(key),
        Err(NotifyError::Unavailable(_) | NotifyError::Exited(_)) => ledger.postpone_reminder(key),
        Err(_) => ledger.give_up(key, UndeliveredReason::NotShown),
    });
}

/// Asks the subscribers, and shows the in-app banner if they want one.
async fn decide(app: &App, notification: &Notification) -> PresentationOptions {
    let (sender, vote) = oneshot::channel();
    let answer = Answer::optional(|vote| _ = sender.send(vote));
    let question = Question::ask(app.main(), Vote::PRESENTATION, answer);
    let request = PresentationRequest(Arc::new((notification.clone(), question)));
    app.main().post(AppCommand::WillPresent(request));
    let options = match vote.await {
        Ok(Some(Vote::Presentation(Some(options)))) => options,
        _ => PresentationOptions::SYSTEM,
    };
    if let Some(scene) =
        app.scenes().front().filter(|_| options.contains(PresentationOptions::IN_APP))
    {
        scene.show_banner(notification.clone(), BANNER_TIME);
    }
    options
}

/// Tells the system how to present a notification that it is about to show while the app is active.
pub(crate) fn present_for_system(
    app: &App,
    due: &SystemNotification,
    answer: Answer<PresentationOptions>,
) {
    // Ask only about pushed and scheduled notifications. `show` has already asked about posted
    // ones.
    let alert = due.push().and_then(|push| push.localized(app.manifest()).notification());
    let notification = alert.or_else(|| app.center().booked(&due.id));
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

    let (center, id) = (app.center(), notification.id().to_owned());
    // Record the notification first, because a click can arrive before the system's answer.
    center.add_delivered(notification.clone());
    if !options.contains(PresentationOptions::SOUND) {
        notification = notification.with_sound(Sound::Silent);
    }
    let shown =
        app.main().request(|answer| NotificationCall::Show(Box::new(notification), answer)).await;
    shown
        .map(|lifetime| center.set_lifetime(&id, lifetime))
        .inspect_err(|_| _ = center.take_delivered(&id))
}
