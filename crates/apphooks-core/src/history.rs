//! Keeps a browser's history in step with a scene: one entry for each screen of the stack.

use std::time::Duration;

use apphooks_router::{Modal, Navigation, Tab};
use serde::{Deserialize, Serialize};

use crate::{Uptime, scene::SceneId};

/// How long to wait for the browser to go back. A browser keeps a limited number of entries, and
/// silently ignores a request for an entry that it has dropped.
const MOVE_LIMIT: Duration = Duration::from_secs(1);

/// What the app stores in an entry of the history.
#[derive(Debug, Serialize, Deserialize)]
pub struct Entry {
    /// The scene that the browser tab showed.
    pub scene: SceneId,
    /// The scene's screens, without those of secret routes.
    pub navigation: Navigation,
    /// How many of the entries directly before this entry show lower screens of the same stack.
    below: usize,
}

impl Entry {
    /// Parses the JSON that a [`Write`] stored.
    ///
    /// # Errors
    /// Fails if `json` is not a serialized `Entry`.
    pub fn parse(json: &str) -> serde_json::Result<Self> {
        serde_json::from_str(json)
    }
}

/// A change that the browser is to make.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    /// Change the current entry.
    Replace(Write),
    /// Add an entry after the current one.
    Push(Write),
    /// Go back by this many entries, and then call [`History::handle_arrival`].
    Back(usize),
}

/// The content of an entry.
#[derive(Debug, PartialEq, Eq)]
pub struct Write {
    /// The location of the top screen, such as `/note/7`.
    pub address: String,
    /// An [`Entry`], as JSON.
    pub json: String,
}

/// The screens that Back would take the user through.
#[derive(Debug, Default)]
struct Trail {
    /// The scene, and its selected tab.
    place: Option<(SceneId, String)>,
    locations: Vec<String>,
}

impl Trail {
    fn of(scene: SceneId, navigation: &Navigation) -> Self {
        let tab = navigation.selected_tab();
        let stacks =
            tab.map(Tab::stack).into_iter().chain(navigation.modals().iter().map(Modal::stack));
        Self {
            place: tab.map(|tab| (scene, tab.name().into())),
            locations: stacks.flatten().map(|screen| screen.location().to_string()).collect(),
        }
    }
}

/// Tracks the browser's current history entry, and computes the steps that update the history.
#[derive(Debug, Default)]
pub struct History {
    trail: Trail,
    /// `None` for an entry that the app has not written yet, such as an address that was typed.
    below: Option<usize>,
    /// The JSON that the app last wrote, while the browser is still at that entry.
    written: Option<String>,
    /// The deadline of the app's pending request to go back.
    moving_until: Option<Uptime>,
}

impl History {
    /// Records that the browser has moved to `entry`, which is `None` if the app did not write it.
    ///
    /// Returns `true` if the user caused the move, in which case the app must show the entry.
    pub fn handle_arrival(&mut self, entry: Option<&Entry>) -> bool {
        if let Some(entry) = entry {
            self.trail = Trail::of(entry.scene, &entry.navigation);
        }
        (self.below, self.written) = (entry.map(|entry| entry.below), None);
        self.moving_until.take().is_none()
    }

    /// Whether the app has not written the current entry yet, as after the user typed an address.
    pub fn is_at_foreign_entry(&self) -> bool {
        self.below.is_none()
    }

    /// When to call [`follow`](Self::follow) again, although the screens have not changed.
    pub fn poll_deadline(&self) -> Option<Uptime> {
        self.moving_until
    }

    /// Returns the steps that bring the history up to date with the screens of the tab's scene.
    ///
    /// # Errors
    /// Fails if `navigation` cannot be serialized as JSON and read back.
    pub fn follow(
        &mut self,
        scene: SceneId,
        navigation: &Navigation,
        now: Uptime,
    ) -> serde_json::Result<Vec<Step>> {
        if self.moving_until.take_if(|until| *until <= now).is_some() {
            self.below = Some(0);
        } else if self.moving_until.is_some() {
            return Ok(Vec::new());
        }
        // The history outlasts the tab. A round trip through JSON drops what must not be saved.
        let saved: Navigation = serde_json::from_str(&serde_json::to_string(navigation)?)?;
        let trail = Trail::of(scene, &saved);
        let (old, new) = (self.trail.locations.len(), trail.locations.len());
        let write = |depth, below| write(scene, saved.clone(), new - depth, below);

        let is_elsewhere = old > 0 && self.trail.place != trail.place;
        let steps = if is_elsewhere && self.below.is_some() {
            self.below = Some(0);
            vec![Step::Push(write(new, 0)?)]
        } else {
            let pairs = self.trail.locations.iter().zip(&trail.locations);
            let same = pairs.take_while(|(old, new)| old == new).count();
            // The number of screens for the current entry. Each further screen gets a new entry.
            let depth = match self.below {
                Some(_) => (same + 1).min(new).min(old.max(1)),
                None => (same + 1).min(new),
            };
            let back = old.saturating_sub(depth).min(self.below.unwrap_or(0));
            if back > 0 {
                self.moving_until = Some(now + MOVE_LIMIT);
                return Ok(vec![Step::Back(back)]);
            }
            let below = self.below.unwrap_or(0);
            self.below = Some(below + new - depth);
            let current =
                Some(write(depth, below)?).filter(|it| Some(&it.json) != self.written.as_ref());
            let further = (depth + 1..=new).map(|at| write(at, below + at - depth).map(Step::Push));
            current
                .map(Step::Replace)
                .map(Ok)
                .into_iter()
                .chain(further)
                .collect::<Result<_, _>>()?
        };
        if let Some(Step::Push(last) | Step::Replace(last)) = steps.last() {
            self.written = Some(last.json.clone());
        }
        self.trail = trail;
        Ok(steps)
    }
}

/// Returns the entry for `navigation` without its `left_out` top screens.
fn write(
    scene: SceneId,
    mut navigation: Navigation,
    left_out: usize,
    below: usize,
) -> serde_json::Result<Write> {
    for _ in 0..left_out {
        if navigation.pop().is_none() {
            navigation.dismiss();
        }
    }
    let address = navigation.top().map(|top| top.location().clone()).unwrap_or_default();
    let json = serde_json::to_string(&Entry { scene, navigation, below })?;
    Ok(Write { address: address.to_string(), json })
}
