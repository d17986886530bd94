//! Reports the progress of one link through the router to the ledger and the scenes.

use std::sync::Mutex;

use apphooks_core::ledger::{EntryKey, Ledger, LinkMark, Waiting};

use crate::{
    App,
    handles::{AppCommand, scene::SceneCommand},
    lock,
    router::{Observer, Progress},
    store::Transaction,
};

pub(crate) struct LinkObserver {
    app: App,
    key: EntryKey,
    index: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Open while the router runs the app's code for this link.
    transaction: Option<Transaction>,
    /// How many quits the app had requested when the transaction began.
    quits: u64,
    /// Whether `LinkSettled` was sent, which tells the scenes that this link has already requested
    /// its scene, or will request none.
    has_settled: bool,
}

impl LinkObserver {
    pub(crate) fn new(app: &App, key: EntryKey, index: usize) -> Self {
        Self { app: app.clone(), key, index, state: Mutex::default() }
    }

    fn begin(&self, handler_of: Option<EntryKey>) {
        let transaction = self.app.store().transaction(handler_of);
        let mut state = lock(&self.state);
        (state.transaction, state.quits) = (Some(transaction), self.app.main().quits());
    }

    fn end(&self, change: impl FnOnce(&mut Ledger)) {
        self.app.store().ledger(change);
        let _ended_unlocked = lock(&self.state).transaction.take();
    }

    fn wait(&self, waiting: Waiting) {
        self.end(|ledger| ledger.set_waiting(self.key, waiting));
    }

    fn finish(&self, mark: LinkMark) {
        self.end(|ledger| ledger.mark_link(self.key, self.index, mark));
    }

    fn settle(&self) {
        if !std::mem::replace(&mut lock(&self.state).has_settled, true) {
            self.tell_scenes(SceneCommand::LinkSettled(self.key));
        }
    }

    fn tell_scenes(&self, command: SceneCommand) {
        self.app.main().post(AppCommand::Scene(command));
    }

    fn start_action(&self, is_repeatable: bool) {
        let (store, key) = (self.app.store(), self.key);
        let mark = if is_repeatable { LinkMark::ActingRepeatably } else { LinkMark::Acting };
        store.ledger(|ledger| ledger.mark_link(key, self.index, mark));
        store.write_entry(key);
        self.tell_scenes(SceneCommand::ActionStarted(key));
        self.begin(None);
    }
}

impl Observer for LinkObserver {
    fn observe(&self, progress: Progress) {
        if matches!(progress, Progress::Done | Progress::NoRoute | Progress::ActionPending) {
            // Run the callbacks of `did_open` and `failed` now, so that their changes are saved in
            // this link's transaction.
            self.app.dispatch();
        }
        let has_asked_to_quit = lock(&self.state).quits != self.app.main().quits();
        match progress {
            Progress::FoundSecret => return self.app.store().ledger(|it| it.mark_secret(self.key)),
            Progress::Running => return self.begin(Some(self.key)),
            Progress::ActionStarts { is_repeatable } => return self.start_action(is_repeatable),
            Progress::ActionResumes => return self.begin(None),
            Progress::AwaitsGuard => return self.wait(Waiting::Guard),
            Progress::AwaitsAction => return self.wait(Waiting::Action),

            Progress::Held => self.wait(Waiting::Suspension),
            // An action that quits the app counts as done. Otherwise it would quit every later run.
            Progress::ActionPending if has_asked_to_quit => self.finish(LinkMark::Done),
            Progress::ActionPending => self.wait(Waiting::Action),
            Progress::Done | Progress::CancelledByReview => self.finish(LinkMark::Done),
            Progress::NoRoute => self.finish(LinkMark::NoRoute),
        }
        self.settle();
    }
}
