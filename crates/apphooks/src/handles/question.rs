//! Questions that every subscriber may answer, and that get one combined answer.

use std::sync::{Arc, Mutex};

use futures_channel::oneshot;
use futures_lite::future;

use crate::lock;

/// The subscribers' side. The question is settled when the last clone is dropped.
#[derive(Debug)]
pub(crate) struct Ballot<A> {
    tally: Arc<Mutex<A>>,
    _open: oneshot::Sender<()>,
}

impl<A> Ballot<A> {
    pub(crate) fn cast(&self, add: impl FnOnce(&mut A)) {
        add(&mut lock(&self.tally));
    }
}

/// A ballot, and the tally as it is when all have answered or `deadline` has come.
pub(crate) fn ask<A: Clone + Default, D: Future<Output = ()>>(
    deadline: D,
) -> (Ballot<A>, impl Future<Output = A> + use<A, D>) {
    let (tally, (open, closed)) = (Arc::<Mutex<A>>::default(), oneshot::channel());
    (Ballot { tally: Arc::clone(&tally), _open: open }, async move {
        future::or(async { closed.await.unwrap_or_default() }, deadline).await;
        lock(&tally).clone()
    })
}
