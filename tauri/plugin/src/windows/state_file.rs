//! Reads the file of Tauri's official window-state plugin. We never write that file.

use std::{
    collections::HashMap,
    fs::File,
    io::{ErrorKind, Read},
    path::Path,
};

use apphooks::{BoxError, Geometry, Monitor, Point, Size};
use serde::Deserialize;
use tauri::{Manager, Runtime};

const MAX_BYTES: u64 = 16 << 20;

#[derive(Default, Deserialize)]
pub(super) struct StateFile(HashMap<String, SavedWindow>);

/// One window's entry in the file, in physical pixels.
#[derive(Default, Deserialize)]
#[serde(default)]
struct SavedWindow {
    width: u32,
    height: u32,
    x: i32,
    y: i32,
    /// The position before the last move. For a maximised window, this is its normal position.
    prev_x: i32,
    prev_y: i32,
    maximized: bool,
    fullscreen: bool,
    visible: Option<bool>,
}

impl StateFile {
    /// A file that cannot be read is logged, and counts as empty.
    pub(super) fn load<R: Runtime>(manager: &impl Manager<R>, filename: &str) -> Self {
        let folder = manager.path().app_config_dir().map_err(BoxError::from);
        folder.and_then(|folder| Self::read(&folder.join(filename))).unwrap_or_else(|error| {
            tracing::warn!(
                "cannot take over `{filename}`, so windows open in their default places: {error}"
            );
            Self::default()
        })
    }

    fn read(path: &Path) -> Result<Self, BoxError> {
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
            Ok(size) if size as u64 > MAX_BYTES => Err("it is over the limit of 16 MiB".into()),
            Ok(_) => Self::parse(&bytes),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Self::default()),
            Err(error) => Err(error.into()),
        }
    }

    fn parse(bytes: &[u8]) -> Result<Self, BoxError> {
        Ok(serde_json::from_str(&apphooks_core::text::decode(bytes)?)?)
    }

    pub(super) fn was_hidden(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|saved| saved.visible == Some(false))
    }

    pub(super) fn geometry(&self, name: &str, monitors: &[Monitor]) -> Option<Geometry> {
        let saved = self.0.get(name).filter(|saved| saved.width > 0 && saved.height > 0)?;
        let is_maximized = saved.maximized || saved.fullscreen;
        let at = if is_maximized {
            Point::new(saved.prev_x, saved.prev_y)
        } else {
            Point::new(saved.x, saved.y)
        };
        let monitor = monitors.iter().find(|monitor| contains(monitor, at)).or(monitors.first());
        let scale = monitor.map_or(1.0, |monitor| monitor.scale);
        let size = Size::new(f64::from(saved.width) / scale, f64::from(saved.height) / scale);
        let mut geometry = Geometry::new(size, scale);
        (geometry.position, geometry.is_maximized) = (Some(at), is_maximized);
        Some(geometry)
    }
}

fn contains(monitor: &Monitor, point: Point) -> bool {
    let Monitor { origin, size, scale, .. } = monitor;
    [(point.x, origin.x, size.width), (point.y, origin.y, size.height)].into_iter().all(
        |(at, start, length)| (0.0..length * scale).contains(&(f64::from(at) - f64::from(start))),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = r#"{
        "main": {"width": 1200, "height": 800, "x": 2000, "y": 100, "prev_x": 1, "prev_y": 1,
                 "maximized": false, "visible": true, "decorated": true, "fullscreen": false},
        "large": {"width": 640, "height": 480, "x": 0, "y": 0, "prev_x": 70, "prev_y": 80, "maximized": true},
        "unseen": {"width": 0, "height": 0}
    }"#;

    fn geometry(bytes: &[u8], name: &str) -> Option<Geometry> {
        let size = Size::new(1920.0, 1080.0);
        let monitors = [(0, 1.0), (1920, 2.0)]
            .map(|(x, scale)| Monitor::new(x.to_string(), Point::new(x, 0), size, scale));
        StateFile::parse(bytes).unwrap().geometry(name, &monitors)
    }

    #[test]
    fn a_size_is_in_the_scale_of_its_own_monitor() {
        let main = geometry(FILE.as_bytes(), "main").unwrap();
        assert_eq!(
            (main.size, main.position),
            (Size::new(600.0, 400.0), Some(Point::new(2000, 100)))
        );
    }

    #[test]
    fn a_maximised_window_keeps_its_normal_place() {
        let large = geometry(FILE.as_bytes(), "large").unwrap();
        assert_eq!((large.is_maximized, large.position), (true, Some(Point::new(70, 80))));
        assert_eq!(geometry(FILE.as_bytes(), "unseen"), None);
    }

    #[test]
    fn a_file_that_notepad_has_saved_reads_the_same() {
        let text = format!("\u{feff}{}", FILE.replace('\n', "\r\n"));
        let utf_16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [text.as_bytes(), &utf_16] {
            assert_eq!(geometry(bytes, "main"), geometry(FILE.as_bytes(), "main"));
        }
    }
}
