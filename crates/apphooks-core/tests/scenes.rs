//! The order of scenes' events, and where their windows come back.

#![cfg(test)]

use std::time::Duration;

use apphooks_core::{
    Phase, Uptime,
    scene::{
        AfterLastWindow, Frame, Geometry, Monitor, Placement, Point, SceneEvent, SceneId,
        SceneInput, SceneKind, SceneOutput, SceneRole, Sessions, Size,
    },
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Observed {
    phase: Option<Phase>,
    is_resizing: bool,
    is_discarded: bool,
}

impl Observed {
    /// The legal order, written out again.
    fn after(self, event: SceneEvent) -> Option<Self> {
        use Phase::{Active, Background, Inactive};
        let at = |phase| Some(Self { phase, ..self });
        match (self.phase, event) {
            _ if self.is_discarded => None,
            (None, SceneEvent::Connect) | (Some(Inactive), SceneEvent::Background) => {
                at(Some(Background))
            }
            (Some(Background), SceneEvent::Foreground) | (Some(Active), SceneEvent::Inactive) => {
                at(Some(Inactive))
            }
            (Some(Inactive), SceneEvent::Active) => at(Some(Active)),
            (Some(Background), SceneEvent::Disconnect) if !self.is_resizing => at(None),
            (None, SceneEvent::Discard) => Some(Self { is_discarded: true, ..self }),
            (Some(_), SceneEvent::ResizeStart) if !self.is_resizing => {
                Some(Self { is_resizing: true, ..self })
            }
            (Some(_), SceneEvent::ResizeEnd) if self.is_resizing => {
                Some(Self { is_resizing: false, ..self })
            }
            _ => None,
        }
    }
}

fn input() -> impl Strategy<Value = SceneInput> {
    prop_oneof![
        3 => Just(SceneInput::Show),
        6 => select(&[Phase::Background, Phase::Inactive, Phase::Active]).prop_map(SceneInput::Phase),
        2 => Just(SceneInput::Resized),
        2 => select(&[SceneInput::Close, SceneInput::Disconnect, SceneInput::Disconnect, SceneInput::Discard]),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_inputs_give_a_legal_order_and_the_app_is_as_present_as_its_scenes(
        inputs in prop::collection::vec((0..5_u64, input(), 0..200_u64), 0..80),
        policy in select(&[AfterLastWindow::Quit, AfterLastWindow::KeepRunning]),
        terminates_at in 0..160_usize,
    ) {
        let mut sessions = Sessions::new(policy);
        let roles = [SceneRole::Application, SceneRole::Application, SceneRole::Settings, SceneRole::ExternalDisplay];
        (0..).zip(roles).for_each(|(id, role)| sessions.add(SceneId::new(id), role));
        let (mut scenes, mut now) = ([Observed::default(); 4], Uptime::default());

        for step in 0..=inputs.len() {
            if let Some(&(id, input, pause)) = inputs.get(step) {
                now = now + Duration::from_millis(pause);
                sessions.handle_timeout(now);
                if step == terminates_at {
                    sessions.handle_termination();
                }
                sessions.handle_input(SceneId::new(id), input, now);
            } else {
                sessions.handle_exit();
            }
            while let Some(output) = sessions.poll_output() {
                if let SceneOutput::Event(id, event) = output {
                    let scene = &mut scenes[usize::try_from(id.get())?];
                    let next = scene.after(event);
                    prop_assert!(next.is_some(), "{event:?} in {scene:?}");
                    *scene = next.unwrap();
                }
            }
            prop_assert_eq!(sessions.phase(), scenes.iter().filter_map(|scene| scene.phase).max().unwrap_or(Phase::Background));
        }
        prop_assert!(scenes.iter().all(|scene| scene.phase.is_none()));
    }
}

const KIND: SceneKind = SceneKind::new("main");

fn monitor(name: &str, x: i32, scale: f64) -> Monitor {
    Monitor::new(name, Point::new(x, 0), Size::new(1920.0, 1080.0), scale)
}

fn saved_at(position: Point, monitors: &[Monitor]) -> Frame {
    let mut geometry = Geometry::new(Size::new(700.0, 500.0), 1.0);
    geometry.position = Some(position);
    geometry.locate(monitors);
    Frame::unplaced(geometry.size).after(&geometry, monitors)
}

#[test]
fn a_window_whose_monitor_is_gone_opens_on_one_that_exists() {
    let both = [monitor("A", 0, 1.0), monitor("B", 1920, 1.0)];
    let frame = saved_at(Point::new(2445, 100), &both);
    assert_eq!(
        Placement::of(KIND.spec(), Some(&frame), &both).position,
        Some(Point::new(2445, 100))
    );
    assert_eq!(
        Placement::of(KIND.spec(), Some(&frame), &both[..1]).position,
        Some(Point::new(525, 100))
    );

    let small = [Monitor::new("C", Point::default(), Size::new(640.0, 720.0), 1.0)];
    let placement = Placement::of(KIND.spec(), Some(&frame), &small);
    assert_eq!(
        (placement.position, placement.size),
        (Some(Point::new(0, 100)), Size::new(640.0, 500.0))
    );
}

#[test]
fn a_window_keeps_its_logical_size_on_a_denser_monitor() {
    let frame = saved_at(Point::new(100, 50), &[monitor("A", 0, 1.0)]);
    let placement = Placement::of(KIND.spec(), Some(&frame), &[monitor("A", 0, 2.0)]);
    assert_eq!(
        (placement.position, placement.size),
        (Some(Point::new(200, 100)), Size::new(700.0, 500.0))
    );
}

#[test]
fn a_maximised_window_remembers_the_size_that_it_goes_back_to() {
    let monitors = [monitor("A", 0, 1.0)];
    let mut maximized = Geometry::new(monitors[0].size, 1.0);
    maximized.is_maximized = true;
    let frame = saved_at(Point::new(100, 50), &monitors).after(&maximized, &monitors);
    let placement = Placement::of(KIND.spec(), Some(&frame), &monitors);
    assert_eq!((placement.is_maximized, placement.size), (true, Size::new(700.0, 500.0)));
}
