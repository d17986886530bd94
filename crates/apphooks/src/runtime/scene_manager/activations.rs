//! Finds the one scene that gets each activation, and brings up a window meanwhile.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use apphooks_core::{Uptime, ledger::EntryKey};

use super::{SceneManager, Subscribers};
use crate::{
    Activation, ActivationKind, FormFactor, Scene,
    handles::{delivery::ActivationReceipt, scene::Presented},
};

/// How long an activation's links may look for their scene while no window is shown. After that the
/// front window is shown, although the activation may still go to another scene.
const GRACE: Duration = Duration::from_millis(250);

/// The activations that have not reached a scene yet, in the order of their arrival.
#[derive(Default)]
pub(super) struct Activations {
    pending: BTreeMap<EntryKey, Pending>,
    /// The activations that have no window yet, each with the time at which to show the front
    /// window.
    without_window: BTreeMap<EntryKey, Uptime>,
    /// The activation whose action is running. A scene that the app opens meanwhile receives it.
    acting: Option<EntryKey>,
}

struct Pending {
    presented: Arc<Presented>,
    /// The scene that was shown for the activation before any link had chosen a scene.
    shown: Option<Scene>,
    /// `None` if an earlier run has announced the activation, so that no hook receives it again.
    receipt: Option<ActivationReceipt>,
    unsettled_links: usize,
}

impl Activations {
    pub(super) fn deadline(&self) -> Option<Uptime> {
        self.without_window.values().next().copied()
    }

    pub(super) fn stop_waiting_for_windows(&mut self) {
        self.without_window.clear();
    }
}

impl SceneManager {
    /// Whether an activation has yet to bring up a window.
    pub(in crate::runtime) fn awaits_window(&self) -> bool {
        !self.activations.without_window.is_empty()
    }

    /// Brings up the UI for a new activation. Saved windows are restored first, so that the
    /// activation opens on top.
    ///
    /// An activation from an earlier run (`is_inherited`) restores nothing. The user's own
    /// activation follows, and has the token that can raise the windows.
    pub(in crate::runtime) fn present(
        &mut self,
        key: EntryKey,
        activation: Activation,
        is_inherited: bool,
        subscribers: &mut Subscribers,
    ) {
        let (app, kind) = (self.app.clone(), subscribers.choose_scene_kind(key, &activation));
        if app.scenes().form_factor() == FormFactor::Headless
            || !activation.is_foreground(app.manifest())
        {
            return;
        }
        if !is_inherited {
            self.finish_connecting(Some(&activation), subscribers);
            self.restore(subscribers);
        }
        let is_plain_launch = activation.is_cold() && *activation.kind() == ActivationKind::Launch;
        let first_kind = app.manifest().scenes().first();
        if is_plain_launch
            && !self.is_owned_by_system()
            && first_kind.is_some_and(|it| it.starts_hidden)
        {
            return;
        }
        let has_links = !app.router().is_empty()
            && activation.links(app.manifest()).iter().any(Option::is_some);
        let presented = Arc::new(Presented { key, activation, kind });
        let pending = Pending { presented, shown: None, receipt: None, unsettled_links: 0 };
        self.activations.pending.insert(key, pending);
        if has_links || is_inherited {
            self.activations.without_window.insert(key, app.main().now() + GRACE);
        } else {
            self.show_front(key, subscribers);
        }
    }

    /// Records that the app has been told of the activation, and how many of its links go to the
    /// router. Returns the value to attach to those links.
    pub(in crate::runtime) fn offer(
        &mut self,
        key: EntryKey,
        receipt: Option<ActivationReceipt>,
        links: usize,
        subscribers: &mut Subscribers,
    ) -> Option<Arc<Presented>> {
        let pending = self.activations.pending.get_mut(&key)?;
        (pending.receipt, pending.unsettled_links) = (receipt, links);
        let presented = Arc::clone(&pending.presented);
        if links == 0 {
            self.give_to_front(key, subscribers);
        }
        Some(presented)
    }

    /// Forgets an activation whose entry has left the ledger before it was offered.
    pub(in crate::runtime) fn forget_activation(&mut self, key: EntryKey) {
        self.activations.without_window.remove(&key);
        self.activations.pending.remove(&key);
    }

    pub(super) fn show_for_link(
        &mut self,
        scene: &Scene,
        presented: Option<Arc<Presented>>,
        subscribers: &mut Subscribers,
    ) {
        let Activations { pending, acting, .. } = &self.activations;
        let of_action = || Some(Arc::clone(&pending.get(&(*acting)?)?.presented));
        let presented = presented.or_else(of_action);
        if self.show(scene, presented.as_ref().map(|it| &it.activation), subscribers)
            && let Some(presented) = presented
        {
            self.give(presented.key, scene);
        }
    }

    pub(super) fn handle_action_start(&mut self, key: EntryKey) {
        self.activations.acting = Some(key);
    }

    pub(super) fn handle_settled_link(&mut self, key: EntryKey, subscribers: &mut Subscribers) {
        self.activations.acting.take_if(|acting| *acting == key);
        let Some(pending) = self.activations.pending.get_mut(&key) else { return };
        pending.unsettled_links = pending.unsettled_links.saturating_sub(1);
        if pending.unsettled_links == 0 {
            self.give_to_front(key, subscribers);
        }
    }

    pub(super) fn show_overdue_windows(&mut self, now: Uptime, subscribers: &mut Subscribers) {
        while let Some((&key, &due)) = self.activations.without_window.first_key_value()
            && due <= now
        {
            self.show_front(key, subscribers);
        }
    }

    /// Shows the scene that receives an activation if no link leads to another scene.
    fn show_front(&mut self, key: EntryKey, subscribers: &mut Subscribers) -> Option<Scene> {
        self.activations.without_window.remove(&key);
        let presented = Arc::clone(&self.activations.pending.get(&key)?.presented);
        // A crash in the callbacks of the new window counts as an attempt.
        let _handler = self.app.store().transaction(Some(key));
        let scene = self.app.scenes().scene_without_link(&presented);
        let scene = scene
            .inspect_err(|error| tracing::error!("an activation has no scene: {error}"))
            .ok()?;
        self.show(&scene, Some(&presented.activation), subscribers);
        self.activations.pending.get_mut(&key)?.shown = Some(scene.clone());
        Some(scene)
    }

    fn give_to_front(&mut self, key: EntryKey, subscribers: &mut Subscribers) {
        let shown = self.activations.pending.get(&key).and_then(|pending| pending.shown.clone());
        let shown = shown.filter(|scene| self.app.scenes().get(scene.id()).is_some());
        match shown.or_else(|| self.show_front(key, subscribers)) {
            Some(scene) => self.give(key, &scene),
            None => self.forget_activation(key),
        }
    }

    fn give(&mut self, key: EntryKey, scene: &Scene) {
        self.activations.without_window.remove(&key);
        if let Some(Pending { presented, receipt: Some(receipt), .. }) =
            self.activations.pending.remove(&key)
        {
            scene.receive(&presented.activation, &receipt);
        }
    }
}
