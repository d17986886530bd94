//! What a platform shows in the tray, and the events that it reports from there.

use std::sync::Arc;

use crate::{ActivationToken, Command};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TrayView {
    pub(crate) pixels: Arc<Pixels>,
    pub(crate) tooltip: String,
    /// `None` is a separator between two groups.
    pub(crate) menu: Vec<Option<TrayItem>>,
}

/// A square image, row by row from the top.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Pixels {
    pub(crate) side: u16,
    pub(crate) rgba: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TrayItem {
    pub(crate) command: Command,
    pub(crate) title: String,
    pub(crate) is_enabled: bool,
}

pub(crate) enum TrayEvent {
    /// Whether a tray shows the icon now.
    Shown(bool),
    Clicked(Option<ActivationToken>),
    Chosen(Command),
}
