//! The scenes in back-to-front order, with indexes by id and by value.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    hash::{BuildHasher, RandomState},
};

use serde_json::Value;

use super::Scene;
use crate::SceneId;

#[derive(Default)]
pub(super) struct SceneList {
    /// The scene that was last in front has the highest rank.
    by_rank: BTreeMap<u64, Scene>,
    by_id: HashMap<SceneId, Place>,
    by_value: BTreeSet<(u64, SceneId)>,
    hasher: RandomState,
}

#[derive(Clone, Copy)]
struct Place {
    rank: u64,
    value_hash: u64,
}

impl SceneList {
    /// Returns the scenes from the back to the front.
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = &Scene> {
        self.by_rank.values()
    }

    pub(super) fn get(&self, id: SceneId) -> Option<&Scene> {
        self.by_rank.get(&self.by_id.get(&id)?.rank)
    }

    /// Returns the scenes of any kind that show `value`, with the frontmost first.
    pub(super) fn with_value(&self, value: &Value) -> Vec<Scene> {
        let hash = self.hasher.hash_one(value);
        let alike = self.by_value.range((hash, SceneId::new(0))..=(hash, SceneId::new(u64::MAX)));
        let ranks = BTreeSet::from_iter(alike.filter_map(|(_, id)| Some(self.by_id.get(id)?.rank)));
        let scenes = ranks.iter().rev().filter_map(|rank| self.by_rank.get(rank));
        scenes.filter(|scene| scene.state().value == *value).cloned().collect()
    }

    /// Adds a scene in front.
    pub(super) fn push(&mut self, scene: Scene) {
        let place = Place {
            rank: self.next_rank(),
            value_hash: self.hasher.hash_one(&scene.state().value),
        };
        self.by_id.insert(scene.id(), place);
        self.by_value.insert((place.value_hash, scene.id()));
        self.by_rank.insert(place.rank, scene);
    }

    pub(super) fn remove(&mut self, id: SceneId) -> Option<Scene> {
        let place = self.by_id.remove(&id)?;
        self.by_value.remove(&(place.value_hash, id));
        self.by_rank.remove(&place.rank)
    }

    /// Returns whether the order has changed.
    pub(super) fn bring_to_front(&mut self, id: SceneId) -> bool {
        let front = self.next_rank();
        let Some(place) = self.by_id.get_mut(&id).filter(|place| place.rank + 1 < front) else {
            return false;
        };
        let scene = self.by_rank.remove(&place.rank);
        place.rank = front;
        self.by_rank.extend(scene.map(|scene| (front, scene)));
        true
    }

    pub(super) fn set_value(&mut self, scene: &Scene, value: Value) {
        if let Some(place) = self.by_id.get_mut(&scene.id()) {
            self.by_value.remove(&(place.value_hash, scene.id()));
            place.value_hash = self.hasher.hash_one(&value);
            self.by_value.insert((place.value_hash, scene.id()));
        }
        scene.state().value = value;
    }

    fn next_rank(&self) -> u64 {
        self.by_rank.last_key_value().map_or(0, |(rank, _)| rank + 1)
    }
}
