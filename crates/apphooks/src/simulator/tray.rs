//! The simulator's stand-in for a panel with a tray.

use super::{Simulator, device::Process};
use crate::{
    Command,
    port::{PlatformEvent, TrayEvent, TrayView},
};

#[derive(Default)]
pub(super) struct Panel {
    is_absent: bool,
    pub(super) view: Option<TrayView>,
}

impl Panel {
    fn shown(&self) -> Option<&TrayView> {
        self.view.as_ref().filter(|_| !self.is_absent)
    }

    fn report(&self) -> PlatformEvent {
        PlatformEvent::Tray(TrayEvent::Shown(self.shown().is_some()))
    }
}

impl Simulator {
    /// Removes the desktop's tray, or brings it back. A desktop has a tray at first.
    pub fn set_has_tray(&mut self, has_tray: bool) {
        self.device().panel.is_absent = !has_tray;
        let report = self.device().panel.report();
        if self.is_running() {
            self.send_event(report);
        }
    }

    /// Returns the tooltip of the app's tray icon, or `None` if the tray does not show the icon.
    pub fn tray_tooltip(&mut self) -> Option<String> {
        self.settle();
        self.device().panel.shown().map(|view| view.tooltip.clone())
    }

    /// Clicks the app's icon in the tray.
    ///
    /// # Panics
    /// Panics if the tray does not show the app's icon.
    #[track_caller]
    pub fn click_tray(&mut self) {
        assert!(self.tray_tooltip().is_some(), "the tray shows no icon of the app");
        self.send_event(PlatformEvent::Tray(TrayEvent::Clicked(None)));
    }

    /// Chooses a command in the menu of the app's tray icon. Returns `false` if it is disabled.
    ///
    /// # Panics
    /// Panics if the tray does not show the app's icon, or the menu does not have the command.
    #[track_caller]
    pub fn choose_in_tray(&mut self, command: Command) -> bool {
        self.settle();
        let view = self.device().panel.shown().cloned();
        let mut items = view.expect("the tray shows no icon of the app").menu.into_iter().flatten();
        let item = items.find(|it| it.command == command).expect("the menu has no such command");
        if item.is_enabled {
            self.send_event(PlatformEvent::Tray(TrayEvent::Chosen(command)));
        }
        item.is_enabled
    }
}

impl Process {
    pub(super) fn show_in_tray(&self, view: Option<TrayView>) {
        self.device().panel.view = view.filter(|_| !self.is_mobile);
        let report = self.device().panel.report();
        self.mailbox.send(report);
    }
}
