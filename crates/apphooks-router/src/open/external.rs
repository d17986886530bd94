//! Passes the app's own links to another app when no route matches them.

use super::{OpenError, Outcome, gate::Ticket};
use crate::{BoxFuture, Router};

/// Opens a URL in another app. The error is a message.
pub(crate) type ExternalOpener = Box<dyn Fn(String) -> BoxFuture<Result<(), String>> + Send + Sync>;

impl Router {
    /// For `apphooks`: sets the function that opens the URLs of other apps and sites. Only the
    /// first call has an effect.
    #[doc(hidden)]
    pub fn set_external_opener<F>(&self, open: impl Fn(String) -> F + Send + Sync + 'static)
    where
        F: Future<Output = Result<(), String>> + Send + 'static,
    {
        self.shared.external_opener.get_or_init(|| Box::new(move |url| Box::pin(open(url))));
    }

    pub(super) async fn open_externally(self, url: String, ticket: Ticket) {
        let Some(open) = self.shared.external_opener.get() else { return };
        match open(url).await {
            Ok(()) => drop(ticket.outcome.send(Outcome::External)),
            Err(message) => {
                let error = OpenError::External(message);
                self.shared.gate.fail(&ticket.pending, &ticket.outcome, error);
            }
        }
    }
}
