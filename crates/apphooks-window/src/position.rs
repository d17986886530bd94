//! Positions and monitors, in the terms of winit and tao.

use apphooks::{Monitor, Placement, Point};
use dpi::{PhysicalPosition, Position};

/// Returns a placement's position, in the unit with which winit and tao find the right monitor.
///
/// The unit is pixels, except on macOS. There it is points, because the toolkits would convert
/// pixels with the scale of another monitor.
pub fn position(placement: &Placement) -> Option<Position> {
    if cfg!(target_os = "macos") { in_points(placement) } else { in_pixels(placement) }
}

/// Returns whether a toolkit's monitor with this name, origin and scale is `monitor`.
///
/// On macOS the name is ignored, because [`monitors`](crate::monitors) uses other names than the
/// toolkit.
pub fn is_monitor(
    monitor: &Monitor,
    name: Option<&str>,
    origin: PhysicalPosition<i32>,
    scale: f64,
) -> bool {
    if cfg!(target_os = "macos") {
        monitor.origin == Point::new(origin.x, origin.y) && (monitor.scale - scale).abs() < 0.001
    } else {
        name == Some(&monitor.name)
    }
}

fn in_pixels(placement: &Placement) -> Option<Position> {
    placement.position.map(|at| PhysicalPosition::new(at.x, at.y).into())
}

fn in_points(placement: &Placement) -> Option<Position> {
    let scale = Some(placement.scale).filter(|scale| dpi::validate_scale_factor(*scale))?;
    Some(in_pixels(placement)?.to_logical::<f64>(scale).into())
}

#[cfg(test)]
mod tests {
    use apphooks::{Geometry, SceneKind, Size};
    use apphooks_core::scene::Frame;
    use dpi::LogicalPosition;

    use super::*;

    /// In pixels, the second monitor begins at 1440, inside the 2880 of the first.
    #[test]
    fn on_a_mac_with_mixed_scales_a_window_comes_back_at_the_same_point() {
        let monitors = [
            Monitor::new("retina", Point::new(0, 0), Size::new(1440.0, 900.0), 2.0),
            Monitor::new("plain", Point::new(1440, 0), Size::new(1920.0, 1080.0), 1.0),
        ];
        for (x, scale, name) in [(1600, 1, "plain"), (800, 2, "retina")] {
            let mut geometry = Geometry::new(Size::new(500.0, 400.0), scale.into());
            geometry.position = Some(Point::new(x * scale, 100 * scale));
            geometry.locate(&monitors);
            assert_eq!(geometry.monitor.as_deref(), Some(name));

            let saved = Frame::unplaced(geometry.size).after(&geometry, &monitors);
            let placement =
                Placement::of(SceneKind::<()>::new("main").spec(), Some(&saved), &monitors);
            let expected = LogicalPosition::new(f64::from(x), 100.0);
            assert_eq!(in_points(&placement), Some(expected.into()));
        }
    }
}
