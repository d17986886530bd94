//! Persists deliveries on the thread on which they arrive, because the system will not send them
//! again.

use std::{mem, sync::Arc};

use apphooks_core::{
    ledger::{Arrival, EntryKey, Ledger, NotAdmitted, Routing},
    push::{MAX_PUSH_BYTES, MAX_PUSH_ID_BYTES},
};

use crate::{
    Activation, ActivationKind, App, DeliveryContent, DeliveryId, PushMessage,
    handles::WeakApp,
    port::{Incoming, Keeper, Payload, Push, Refusal, Response, Stored},
};

pub(crate) struct Intake {
    app: WeakApp,
    /// Whether the modules have added their routes. Until then any link may be for a secret route,
    /// and must not be written.
    knows_routes: bool,
}

impl Intake {
    /// Starts to persist pushes and notification responses on arrival, and links too if
    /// `knows_routes`.
    pub(crate) fn install(app: &App, knows_routes: bool) {
        let intake: Arc<dyn Keeper> = Arc::new(Self { app: app.downgrade(), knows_routes });
        app.port().mailbox.set_keeper(&intake);
    }

    /// Returns the ledger entry of a delivery. The first call creates and writes the entry.
    pub(crate) fn entry_of(app: &App, incoming: &mut Incoming) -> Result<EntryKey, NotAdmitted> {
        let placeholder = Payload::Admitted(Err(NotAdmitted::Invalid));
        let stored = incoming.stored.as_ref();
        let admitted = match mem::replace(&mut incoming.payload, placeholder) {
            Payload::Admitted(admitted) => {
                incoming.payload = Payload::Admitted(admitted);
                return admitted;
            }
            Payload::Activation(activation) => {
                keep(app, with_stored_id(arrival_of(app, activation, None), stored))
            }
            Payload::Response(response) => keep_response(app, response),
            Payload::Push(push) => keep_push(app, push, stored),
        };
        let answer = match admitted {
            Ok(key) if !app.store().write_entry(key) => Err(Refusal::Exiting),
            Err(NotAdmitted::Full) => Err(Refusal::Full),
            _ => Ok(()),
        };
        incoming.payload = Payload::Admitted(admitted);
        incoming.on_kept.take().into_iter().for_each(|on_kept| on_kept.give(answer));
        admitted
    }
}

impl Keeper for Intake {
    fn keep(&self, incoming: &mut Incoming) {
        let is_possible = self.knows_routes || !matches!(incoming.payload, Payload::Activation(_));
        if let Some(app) = self.app.upgrade().filter(|_| is_possible) {
            Self::entry_of(&app, incoming).ok(); // The main thread finds the result in `incoming`.
        }
    }

    fn save(&self) {
        if let Some(app) = self.app.upgrade() {
            app.save().ok(); // The store has reported any failure.
        }
    }
}

/// Puts an activation into the ledger, and does not write it yet.
pub(crate) fn admit_activation(
    app: &App,
    activation: Activation,
    id: Option<DeliveryId>,
) -> Result<EntryKey, NotAdmitted> {
    let (arrival, now) = (arrival_of(app, activation, id), app.port().clock.wall());
    app.store().ledger(|ledger| ledger.admit(arrival, now))
}

fn arrival_of(app: &App, activation: Activation, id: Option<DeliveryId>) -> Arrival {
    let links = activation.links(app.manifest()).into_iter().flatten();
    let routing = links.map(|link| match app.router().is_secret(&link) {
        None => Routing::NoRoute,
        Some(false) => Routing::Route,
        Some(true) => Routing::SecretRoute,
    });
    let routing = routing.max().unwrap_or(Routing::NoRoute);
    Arrival { id, routing, ..DeliveryContent::Activation(activation).into() }
}

/// Gives an arrival the id and the time that the platform stored, so that both stay the same if the
/// platform sends the delivery again.
fn with_stored_id(arrival: Arrival, stored: Option<&Stored>) -> Arrival {
    Arrival { id: stored.map(|it| it.id), stored_at: stored.map(|it| it.at), ..arrival }
}

/// Adds an arrival to the ledger, to be persisted by the next write. If the ledger is full, this
/// reports the delivery as undelivered.
fn keep(app: &App, arrival: Arrival) -> Result<EntryKey, NotAdmitted> {
    let (content, now) = (arrival.content.clone(), app.port().clock.wall());
    let admitted =
        app.store().ledger(|ledger| ledger.admit(arrival, now).inspect(|key| ledger.keep(*key)));
    admitted.inspect_err(|why| super::report_if_full(app, *why, content))
}

fn keep_response(app: &App, mut response: Response) -> Result<EntryKey, NotAdmitted> {
    // One commit removes the notification from the delivered list and adds the response.
    let _transaction = app.store().transaction(None);
    let token = response.token.take();
    let response = app.center().resolve(app.manifest(), response).ok_or(NotAdmitted::Invalid)?;
    let activation = Activation::new(ActivationKind::Notification(response)).with_token(token);
    keep(app, arrival_of(app, activation, None))
}

fn keep_push(
    app: &App,
    Push { id, bytes, is_alert_shown }: Push,
    stored: Option<&Stored>,
) -> Result<EntryKey, NotAdmitted> {
    let id = id.filter(|id| !id.is_empty());
    if bytes.len() > MAX_PUSH_BYTES || id.as_ref().is_some_and(|id| id.len() > MAX_PUSH_ID_BYTES) {
        tracing::warn!("dropped a push that is over the limit of 4,096 bytes, or its id of 256");
        return Err(NotAdmitted::Invalid);
    }
    let id = id.unwrap_or_else(|| format!("apphooks-push-{}", app.store().ledger(Ledger::new_id)));
    let message = PushMessage::new(id, bytes).localized(app.manifest());
    let alert = message.notification().filter(|_| !is_alert_shown);

    // The push and the notification in it go into the log together.
    let (transaction, push) = (app.store().transaction(None), DeliveryContent::Push(message));
    let key = keep(app, with_stored_id(push.into(), stored))?;
    let alert = alert.and_then(|alert| keep(app, DeliveryContent::Reminder(alert).into()).ok());
    drop(transaction);
    if let Some(alert) = alert {
        app.store().write_entry(alert);
    }
    Ok(key)
}
