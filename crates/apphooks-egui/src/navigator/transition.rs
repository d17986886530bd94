use apphooks::router::{Screen, Transition};
use egui::{Vec2, vec2};

/// Which way the user moves through a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// To a new screen.
    Forward,
    /// To a screen that was lower in the stack.
    Back,
}

/// One frame of the transition from one screen to another.
///
/// The closure of [`Navigator::transition`](crate::Navigator::transition) receives it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The old screen.
    pub from: &'a Screen,
    /// The new screen.
    pub to: &'a Screen,
    /// Whether the user moves forward or back.
    pub direction: Direction,
    /// How far the transition has come, from 0 to 1, with easing applied.
    pub progress: f32,
}

/// The position and the opacity of a screen in one frame of a transition.
///
/// The closure of [`Navigator::transition`](crate::Navigator::transition) returns two poses for
/// each [`Change`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// How far the screen is moved from its normal position, as fractions of its width and height.
    pub offset: Vec2,
    /// The screen's opacity, from 0 (invisible) to 1 (opaque).
    pub opacity: f32,
}

impl Pose {
    pub(super) const AT_REST: Self = Self::new(Vec2::ZERO, 1.0);

    /// Creates a pose. `Pose::new(Vec2::ZERO, 1.0)` draws a screen as usual.
    pub const fn new(offset: Vec2, opacity: f32) -> Self {
        Self { offset, opacity }
    }
}

pub(super) fn slide(change: &Change<'_>) -> [Pose; 2] {
    let distance = if change.direction == Direction::Forward { 0.25 } else { -0.25 };
    let done = change.progress;
    [
        Pose::new(vec2(-distance * done, 0.0), (1.0 - 2.0 * done).max(0.0)),
        Pose::new(vec2(distance * (1.0 - done), 0.0), done),
    ]
}

/// The poses of a transition that a route or a link has chosen.
pub(super) fn poses(transition: Transition, change: &Change<'_>) -> [Pose; 2] {
    let done = change.progress;
    let faded = |opacity| Pose::new(Vec2::ZERO, opacity);
    let risen = |height: f32| Pose::new(vec2(0.0, 0.5 * (1.0 - height)), height);
    match (transition, change.direction) {
        (Transition::Slide, _) => slide(change),
        (Transition::Rise, Direction::Forward) => [faded((1.0 - 2.0 * done).max(0.0)), risen(done)],
        (Transition::Rise, Direction::Back) => [risen(1.0 - done), faded(done)],
        _ => [faded(1.0 - done), faded(done)],
    }
}
