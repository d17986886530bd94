//! A scene's menus, as native ones.

use apphooks::{Command, KeyCode, Keys, Scene};
use dioxus_desktop::{
    Config,
    muda::{self, Menu, MenuId, MenuItem, PredefinedMenuItem, Submenu, accelerator::Accelerator},
};

#[cfg(target_os = "macos")]
use super::{
    menu_owner::{MenuOwner, Owner},
    pane::Pane,
};
use crate::CommandState;

pub(super) struct Menus {
    bar: Menu,
    items: Vec<(Command, MenuItem, CommandState)>,
}

impl Menus {
    /// Builds the scene's menus. Returns `None` if the scene has none, except on macOS, where the
    /// keys for editing work only through a menu.
    pub(super) fn of(scene: &Scene) -> muda::Result<Option<Self>> {
        let is_mac = cfg!(target_os = "macos");
        if scene.kind().menus.is_empty() && !is_mac {
            return Ok(None);
        }
        let mut menus = Self { bar: Menu::new(), items: Vec::new() };
        if is_mac {
            let (hide, quit) = (PredefinedMenuItem::hide(None), menus.item(scene, Command::QUIT));
            let name = literal(scene.app().manifest().name());
            menus.bar.append(&Submenu::with_items(name, true, &[&hide, &quit])?)?;
        }
        let mut editing = None;
        for menu in scene.kind().menus {
            let submenu = Submenu::new(literal(menu.title), true);
            for (index, group) in menu.groups.iter().enumerate() {
                if index > 0 {
                    submenu.append(&PredefinedMenuItem::separator())?;
                }
                group
                    .iter()
                    .try_for_each(|command| submenu.append(&menus.item(scene, *command)))?;
            }
            menus.bar.append(&submenu)?;
            editing = editing
                .or(menu.commands().any(|it| it.id() == Command::UNDO.id()).then_some(submenu));
        }
        if is_mac {
            menus.add_editing(editing)?;
        }
        Ok(Some(menus))
    }

    pub(super) fn put_in(&self, config: Config) -> Config {
        config.with_menu(self.bar.clone())
    }

    pub(super) fn update(&mut self, scene: &Scene) {
        for (command, item, shown) in &mut self.items {
            let now = CommandState::of(*command, scene);
            if now != *shown {
                item.set_text(literal(&now.title));
                item.set_enabled(now.is_enabled);
                *shown = now;
            }
        }
    }

    fn item(&mut self, scene: &Scene, command: Command) -> MenuItem {
        let state = CommandState::of(command, scene);
        let keys = command.keys().and_then(accelerator);
        let item =
            MenuItem::with_id(id(scene, command), literal(&state.title), state.is_enabled, keys);
        self.items.push((command, item.clone(), state));
        item
    }

    fn add_editing(&self, menu: Option<Submenu>) -> muda::Result<()> {
        let menu = if let Some(menu) = menu {
            menu
        } else {
            let (undo, redo) = (PredefinedMenuItem::undo(None), PredefinedMenuItem::redo(None));
            let menu = Submenu::with_items("Edit", true, &[&undo, &redo])?;
            self.bar.append(&menu)?;
            menu
        };
        menu.append(&PredefinedMenuItem::separator())?;
        let items = [
            PredefinedMenuItem::cut,
            PredefinedMenuItem::copy,
            PredefinedMenuItem::paste,
            PredefinedMenuItem::select_all,
        ];
        items.into_iter().try_for_each(|item| menu.append(&item(None)))
    }
}

/// macOS's one menu bar. It shows the menus of the window that has the focus.
#[cfg(target_os = "macos")]
pub(super) struct MenuBar {
    /// The menu for when no window has the focus. Its Quit item works without a window.
    lasting: Menu,
    pub(super) owner: MenuOwner,
}

#[cfg(target_os = "macos")]
impl MenuBar {
    pub(super) fn new(app_name: &str) -> Self {
        let (hide, quit) = (PredefinedMenuItem::hide(None), PredefinedMenuItem::quit(None));
        let lasting = Menu::new();
        Submenu::with_items(literal(app_name), true, &[&hide, &quit])
            .and_then(|menu| lasting.append(&menu))
            .unwrap_or_else(|error| tracing::error!("cannot make the app's menu: {error}"));
        Self { lasting, owner: MenuOwner::default() }
    }

    /// Shows the right menus. Call it before dropping a pane: the bar may point into the pane's
    /// menus.
    pub(super) fn update(&mut self, panes: &[Pane]) {
        let menus = match self.owner.choose(&Vec::from_iter(panes.iter().filter_map(Pane::focus))) {
            None => return,
            Some(Owner::App) => None,
            Some(Owner::Scene(id)) => panes.iter().find(|it| it.shows(id)).and_then(Pane::menus),
        };
        menus.map_or(&self.lasting, |menus| &menus.bar).init_for_nsapp();
    }
}

pub(crate) fn use_clicks(scene: Scene) {
    dioxus_desktop::use_muda_event_handler(move |event| perform(&scene, event.id()));
}

/// Every window receives every menu click, so an item's id includes its scene.
fn perform(scene: &Scene, clicked: &MenuId) {
    let mut commands =
        scene.kind().menus.iter().flat_map(apphooks::Menu::commands).chain([Command::QUIT]);
    if let Some(command) = commands.find(|command| id(scene, *command) == *clicked) {
        scene.perform(command);
    }
}

fn id(scene: &Scene, command: Command) -> MenuId {
    MenuId::new(format!("apphooks {} {}", scene.id(), command.id()))
}

/// Escapes `&`, which would otherwise mark a mnemonic.
fn literal(title: &str) -> String {
    title.replace('&', "&&")
}

/// Returns `None` for keys that a menu cannot show. The page's key handler still handles those
/// keys.
fn accelerator(keys: Keys) -> Option<Accelerator> {
    let is_typing = matches!(keys.code, KeyCode::Character(_)) && !keys.primary && !keys.alt;
    keys.to_string().parse().ok().filter(|_| !is_typing)
}
