use serde::{Deserialize, Serialize};

use super::SceneSpec;

/// How many logical pixels of a window's top edge must be on its monitor, so that the user can drag
/// the window.
const GRIP: f64 = 60.0;

/// A size in logical pixels.
#[doc(alias = "CGSize")]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Size {
    /// The width.
    pub width: f64,
    /// The height.
    pub height: f64,
}

impl Size {
    /// Creates a size.
    pub const fn new(width: f64, height: f64) -> Self {
        Self { width, height }
    }
}

/// A point on the desktop, in physical pixels.
#[doc(alias = "CGPoint")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    /// The horizontal position, which grows to the right.
    pub x: i32,
    /// The vertical position, which grows downwards.
    pub y: i32,
}

impl Point {
    /// Creates a point.
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }
}

/// A display that is connected to the device.
///
/// `Scenes::monitors` and `Hooks::monitors` list the monitors, with the primary monitor first. An
/// adapter or a test creates them with [`new`](Self::new).
///
/// # Examples
///
/// ```
/// use apphooks::{App, Monitor, Point, Simulator, Size};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Slides"));
/// let app = device.launch();
///
/// let size = Size::new(1280.0, 720.0);
/// device.connect_monitor(Monitor::new("projector", Point::new(1920, 0), size, 1.0));
/// assert_eq!(app.scenes().monitors()[1].name, "projector");
/// ```
#[doc(alias("UIScreen", "NSScreen"))]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Monitor {
    /// The system's name for the monitor, which distinguishes it from the other monitors.
    pub name: String,
    /// The monitor's top left corner on the desktop, in physical pixels.
    pub origin: Point,
    /// The monitor's size, in logical pixels.
    pub size: Size,
    /// The number of physical pixels for each logical pixel.
    pub scale: f64,
}

impl Monitor {
    /// Describes a monitor.
    pub fn new(name: impl Into<String>, origin: Point, size: Size, scale: f64) -> Self {
        Self { name: name.into(), origin, size, scale }
    }

    /// Returns the offset of `point` from the top left corner, in logical pixels.
    fn offset_of(&self, point: Point) -> [f64; 2] {
        [(point.x, self.origin.x), (point.y, self.origin.y)]
            .map(|(to, from)| (f64::from(to) - f64::from(from)) / self.scale)
    }

    #[expect(clippy::cast_possible_truncation, reason = "it saturates")]
    fn point_at(&self, [x, y]: [f64; 2]) -> Point {
        let physical =
            |origin: i32, offset: f64| (f64::from(origin) + offset * self.scale).round() as i32;
        Point::new(physical(self.origin.x, x), physical(self.origin.y, y))
    }

    fn contains(&self, point: Point) -> bool {
        let [x, y] = self.offset_of(point);
        (0.0..self.size.width).contains(&x) && (0.0..self.size.height).contains(&y)
    }
}

/// The current size and position of a scene's window.
///
/// The adapter reports it. An app reads it from `Scene::geometry`, or follows it with
/// `SceneHooks::geometry`.
///
/// # Examples
///
/// ```
/// use apphooks::{App, Simulator, Size};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// let scene = device.front_scene();
///
/// scene.request_size(Size::new(1024.0, 768.0));
/// device.settle();
/// assert_eq!(scene.geometry().unwrap().size, Size::new(1024.0, 768.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Geometry {
    /// The size of the window's content, in logical pixels.
    pub size: Size,
    /// The number of physical pixels for each logical pixel.
    pub scale: f64,
    /// The top left corner of the window's frame, if the system reports it. Wayland does not.
    pub position: Option<Point>,
    /// The [name](Monitor::name) of the window's monitor, if known.
    pub monitor: Option<String>,
    /// Whether the window is maximised or full screen.
    pub is_maximized: bool,
}

impl Geometry {
    /// Creates a geometry with only a size and a scale. Set the other fields if they are known.
    pub fn new(size: Size, scale: f64) -> Self {
        Self { size, scale, position: None, monitor: None, is_maximized: false }
    }

    /// Whether the size and the position are meaningful. A minimised window reports a size of 0 ×
    /// 0, or on Windows a position of −32000.
    #[doc(hidden)]
    pub fn is_real(&self) -> bool {
        self.size.width >= 1.0
            && self.size.height >= 1.0
            && self.position.is_none_or(|at| at.x > -32_000)
    }

    /// Sets `monitor` to the monitor under the middle of the window, if the position is known.
    #[doc(hidden)]
    pub fn locate(&mut self, monitors: &[Monitor]) {
        let Some(origin) = self.position else { return };
        let window = Monitor::new("", origin, self.size, self.scale);
        let middle = window.point_at([self.size.width / 2.0, self.size.height / 2.0]);
        // macOS multiplies each monitor's origin by that monitor's scale, so monitors of different
        // scales can overlap. A window's position uses the scale of its monitor, so try the
        // monitors with the window's scale first.
        let alike = || monitors.iter().filter(|it| (it.scale - self.scale).abs() < 0.001);
        let points = [middle, origin];
        let found = (points.iter().find_map(|at| alike().find(|it| it.contains(*at))))
            .or_else(|| points.iter().find_map(|at| monitors.iter().find(|it| it.contains(*at))));
        if let Some(monitor) = found {
            self.monitor = Some(monitor.name.clone());
        }
    }
}

/// The saved form of a [`Geometry`]: relative to the monitor, and in logical pixels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    size: Size,
    #[serde(default)]
    monitor: Option<String>,
    #[serde(default)]
    offset: Option<[f64; 2]>,
    #[serde(default)]
    maximized: bool,
}

impl Frame {
    /// Creates the frame of a window that has opened at `size`, and has not reported its position.
    pub fn unplaced(size: Size) -> Self {
        Self { size, monitor: None, offset: None, maximized: false }
    }

    /// Returns the frame to save for a window that is now at `geometry`. For a maximised window,
    /// the frame keeps the size and the offset from before it was maximised.
    #[must_use]
    pub fn after(self, geometry: &Geometry, monitors: &[Monitor]) -> Self {
        if geometry.is_maximized {
            return Self { maximized: true, monitor: geometry.monitor.clone(), ..self };
        }
        let monitor =
            monitors.iter().find(|monitor| Some(&monitor.name) == geometry.monitor.as_ref());
        Self {
            size: geometry.size,
            monitor: geometry.monitor.clone(),
            offset: monitor
                .zip(geometry.position)
                .map(|(monitor, position)| monitor.offset_of(position)),
            maximized: false,
        }
    }
}

/// The size and position at which to open a scene's window.
///
/// An adapter gets it from `Scene::placement`. It restores the window's saved geometry, as far as
/// the current monitors allow.
///
/// # Examples
///
/// ```
/// use apphooks::{App, QuitReason, Simulator, Size};
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes"));
/// device.launch();
/// device.front_scene().request_size(Size::new(1024.0, 768.0));
/// device.settle();
/// device.quit(QuitReason::User);
///
/// device.launch();
/// assert_eq!(device.front_scene().placement().size, Size::new(1024.0, 768.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The size of the window's content, in logical pixels.
    pub size: Size,
    /// The top left corner of the window's frame. If `None`, the system chooses.
    pub position: Option<Point>,
    /// The scale of the monitor that contains `position`. An adapter needs it on macOS, which
    /// places windows in logical pixels.
    pub scale: f64,
    /// Whether to maximise the window.
    pub is_maximized: bool,
    /// The monitor to fill, if the window opens full screen.
    pub full_screen: Option<Monitor>,
}

impl Placement {
    /// Returns the placement that restores `saved`, as far as the current monitors allow.
    #[doc(hidden)]
    pub fn of(spec: &SceneSpec, saved: Option<&Frame>, monitors: &[Monitor]) -> Self {
        let own = monitors.iter().find(|monitor| {
            saved.is_some_and(|saved| saved.monitor.as_ref() == Some(&monitor.name))
        });
        let monitor = own.or(monitors.first());
        let wanted = saved.filter(|_| spec.is_resizable).map_or(spec.size, |saved| saved.size);
        let most = monitor.map_or(wanted, |monitor| monitor.size);
        let size = Size::new(
            wanted.width.min(most.width).max(spec.min_size.width),
            wanted.height.min(most.height).max(spec.min_size.height),
        );

        let position =
            monitor.zip(saved.and_then(|saved| saved.offset)).map(|(monitor, [x, y])| {
                let has_grip = (GRIP - size.width..most.width - GRIP).contains(&x)
                    && (0.0..most.height - GRIP).contains(&y);
                if own.is_some() && has_grip {
                    return monitor.point_at([x, y]);
                }
                monitor.point_at([
                    x.min(most.width - size.width).max(0.0),
                    y.min(most.height - size.height).max(0.0),
                ])
            });
        Self {
            size,
            position,
            scale: monitor.map_or(1.0, |monitor| monitor.scale),
            is_maximized: saved.is_some_and(|saved| saved.maximized),
            full_screen: None,
        }
    }

    /// Returns the placement for a system that sizes windows itself. The size is that of the
    /// primary monitor, which no window exceeds.
    #[doc(hidden)]
    pub fn left_to_system(spec: &SceneSpec, monitors: &[Monitor]) -> Self {
        let plain = Self::of(spec, None, monitors);
        Self { size: monitors.first().map_or(plain.size, |screen| screen.size), ..plain }
    }

    /// Returns the placement that fills `monitor`.
    #[doc(hidden)]
    pub fn filling(monitor: &Monitor) -> Self {
        Self {
            size: monitor.size,
            position: Some(monitor.origin),
            scale: monitor.scale,
            is_maximized: false,
            full_screen: Some(monitor.clone()),
        }
    }
}
