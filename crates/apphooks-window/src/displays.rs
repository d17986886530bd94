//! macOS's displays as monitors. It needs no macOS, so it is tested everywhere.

use apphooks::{Monitor, Point, Size};

/// A display that is plugged in, awake or asleep.
pub(crate) struct Display {
    pub(crate) model: u32,
    /// An id that differs between two displays of one model, and lasts across restarts.
    pub(crate) uuid: String,
    /// In points, from the top left corner of the main display.
    pub(crate) origin: [f64; 2],
    /// In points.
    pub(crate) size: Size,
    /// Zero if the display has no mode at the moment.
    pub(crate) width_in_pixels: u32,
    pub(crate) is_mirror: bool,
}

/// Converts displays to monitors. Each origin is in the pixels of its own display, which is how
/// winit and tao count a window's position.
pub(crate) fn monitors(displays: impl Iterator<Item = Display>) -> Vec<Monitor> {
    let describe = |display: Display| {
        let scale = f64::from(display.width_in_pixels) / display.size.width;
        let scale = if scale.is_normal() { scale } else { 1.0 };
        #[expect(clippy::cast_possible_truncation, reason = "it saturates")]
        let [x, y] = display.origin.map(|points| (points * scale).round() as i32);
        let name = format!("Monitor #{} ({})", display.model, display.uuid);
        Monitor::new(name, Point::new(x, y), display.size, scale)
    };
    let mut all = Vec::from_iter(displays.filter(|it| !it.is_mirror).map(describe));
    // Sort, because the system's order changes with sleep. The main display is at the origin.
    all.sort_by_key(|it| (it.origin != Point::default(), it.name.clone()));
    all
}

/// Converts a point to AppKit's coordinates, which count upward from the bottom of the main
/// display.
pub(crate) fn to_app_kit([x, y]: [f64; 2], main_height: f64) -> [f64; 2] {
    [x, main_height - y]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn display(uuid: &str, x: f64, width_in_pixels: u32) -> Display {
        let (uuid, size) = (uuid.into(), Size::new(1920.0, 1080.0));
        Display { model: 7, uuid, origin: [x, 0.0], size, width_in_pixels, is_mirror: false }
    }

    #[test]
    fn two_displays_of_one_model_keep_their_own_names_in_any_order() {
        let (main, side) = (|| display("B", 0.0, 1920), || display("A", 1920.0, 3840));
        let listed = monitors([side(), main()].into_iter());
        assert_eq!(listed, monitors([main(), side()].into_iter()));
        assert_eq!(listed[..1], monitors([main()].into_iter()));
        assert_ne!(listed[0].name, listed[1].name);
        assert_eq!((listed[1].origin, listed[1].scale), (Point::new(3840, 0), 2.0));
    }

    #[test]
    fn a_display_without_a_mode_stays_and_a_mirror_is_none() {
        let mirror = Display { is_mirror: true, ..display("B", 0.0, 1920) };
        let asleep = monitors([display("A", 0.0, 0), mirror].into_iter());
        assert_eq!(asleep, monitors([display("A", 0.0, 1920)].into_iter()));
    }

    #[test]
    fn the_top_of_a_frame_is_counted_from_the_bottom_of_the_main_display() {
        let above = to_app_kit([40.0, -300.0], 900.0).map(f64::to_bits);
        assert_eq!(above, [40.0, 1200.0].map(f64::to_bits));
    }
}
