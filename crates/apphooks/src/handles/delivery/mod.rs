//! Enters deliveries into the ledger, and reports their progress to it.

mod intake;
mod link_observer;
mod receipt;

use apphooks_core::ledger::{Ledger, NotAdmitted};
pub(crate) use intake::{Intake, admit_activation};
pub(crate) use link_observer::LinkObserver;
pub(crate) use receipt::ActivationReceipt;

use crate::{App, Delivery, DeliveryContent, Undelivered, UndeliveredReason, emit::emit};

/// Logs a delivery that will not reach its handler, and sends it on `Hooks::undelivered`.
pub(crate) fn report(app: &App, undelivered: Undelivered) {
    tracing::warn!("{undelivered}");
    emit(&app.hooks().undelivered, undelivered);
}

/// Reports a delivery as undelivered if the ledger was full. Use it when the sender cannot be given
/// an error.
pub(crate) fn report_if_full(app: &App, why: NotAdmitted, content: DeliveryContent) {
    if why == NotAdmitted::Full {
        let id = app.store().ledger(Ledger::new_id);
        let delivery = Delivery::new(id, app.port().clock.wall(), 1);
        report(app, Undelivered::new(delivery, Some(content), UndeliveredReason::Full));
    }
}
