//! Scenes: the instances of an app's UI.

mod geometry;
mod kind;
mod sessions;

pub use geometry::{Frame, Geometry, Monitor, Placement, Point, Size};
pub use kind::{Orientation, SceneKind, SceneRole, SceneSpec, TabItem};
pub use sessions::{AfterLastWindow, SceneEvent, SceneId, SceneInput, SceneOutput, Sessions};
