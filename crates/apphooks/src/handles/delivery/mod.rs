//! A delivery's way into the ledger, and what tells the ledger how far it has come.

mod intake;
mod link_observer;
mod receipt;

use apphooks_core::ledger::{Ledger, NotAdmitted};
pub(crate) use intake::{Intake, admit_activation};
pub(crate) use link_observer::LinkObserver;
pub(crate) use receipt::ActivationReceipt;

use crate::{App, Delivery, DeliveryContent, Undelivered, UndeliveredReason, emit::emit};

/// Tells the app and its log of a delivery that will not reach its handler.
pub(crate) fn report(app: &App, undelivered: Undelivered) {
    tracing::warn!("{undelivered}");
    emit(&app.hooks().undelivered, undelivered);
}

/// Reports a delivery for which the ledger had no room, and whose sender cannot be told.
pub(crate) fn report_if_full(app: &App, why: NotAdmitted, content: DeliveryContent) {
    if why == NotAdmitted::Full {
        let id = app.store().ledger(Ledger::new_id);
        let delivery = Delivery::new(id, app.port().clock.wall(), 1);
        report(app, Undelivered::new(delivery, Some(content), UndeliveredReason::Full));
    }
}
