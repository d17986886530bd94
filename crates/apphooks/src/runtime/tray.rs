//! Keeps the tray up to date with the app, and acts on what the user does there.

use super::{driver::Driver, idle::Idle};
use crate::{
    Activation, ActivationKind, Command, Scene, TrayIcon,
    emit::emit_change,
    lock,
    port::{ServiceCall, TrayEvent, TrayItem, TrayView},
};

#[derive(Default)]
pub(super) struct TrayDriver {
    /// The view that was last sent to the platform.
    view: Option<TrayView>,
    /// A placeholder scene for the menu's commands, while the app has no scene.
    unlisted: Option<Scene>,
}

impl Driver {
    pub(super) fn update_tray(&mut self) {
        let icon = lock(&self.app.tray_state().icon).clone();
        let view = icon.filter(|_| !self.lifecycle.is_terminating()).map(|icon| self.view_of(icon));
        if view != self.tray.view {
            self.tray.view.clone_from(&view);
            self.app.port().call(ServiceCall::Tray(view));
        }
    }

    pub(super) fn handle_tray(&mut self, event: TrayEvent) {
        match event {
            TrayEvent::Shown(is_shown) => {
                self.scenes.sessions.set_has_tray(is_shown);
                emit_change(&self.app.tray_state().is_shown, is_shown);
            }
            TrayEvent::Clicked(token) => {
                // `receive` reports its own failure.
                self.receive(Activation::new(ActivationKind::Launch).with_token(token).into()).ok();
            }
            TrayEvent::Chosen(command) => {
                self.idle = Idle::Never;
                // The command's handler may show the scene, so prefer a real scene to the
                // placeholder.
                let scene = self.app.scenes().front_or_default().ok();
                if !scene.or_else(|| self.menu_scene()).is_some_and(|it| it.perform(command)) {
                    tracing::debug!(command = command.id(), "the tray's command is disabled now");
                }
            }
        }
    }

    fn view_of(&mut self, TrayIcon { pixels, tooltip, menu }: TrayIcon) -> TrayView {
        let scene = self.menu_scene();
        let item = |command: &Command| {
            let scene = scene.as_ref()?;
            let (title, is_enabled) = (scene.command_title(*command), scene.is_enabled(*command));
            Some(TrayItem { command: *command, title, is_enabled })
        };
        let groups = menu.iter().filter(|group| !group.is_empty());
        let lines = groups.flat_map(|group| [None].into_iter().chain(group.iter().map(item)));
        TrayView {
            pixels,
            tooltip: tooltip.unwrap_or_else(|| self.app.manifest().name().into()),
            menu: lines.skip(1).collect(),
        }
    }

    fn menu_scene(&mut self) -> Option<Scene> {
        let scenes = self.app.scenes();
        scenes.last_in_front().or_else(|| {
            self.tray.unlisted = self.tray.unlisted.take().or_else(|| scenes.unlisted().ok());
            self.tray.unlisted.clone()
        })
    }
}
