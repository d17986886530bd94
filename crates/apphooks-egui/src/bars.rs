//! A scene's menu bar and toolbar.

use apphooks::{Command, Scene, ToolbarItem};
use egui::{Align, Button, Frame, Layout, Margin, MenuBar, Panel, Ui};

pub(crate) fn show(scene: &Scene, ui: &mut Ui) {
    let kind = scene.kind();
    if kind.menus.is_empty() && kind.toolbar.is_empty() {
        return;
    }
    let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(12, 6));
    Panel::top("apphooks bars").resizable(false).frame(frame).show(ui, |ui| {
        if !kind.menus.is_empty() {
            MenuBar::new().ui(ui, |ui| menus(scene, ui));
        }
        if !kind.toolbar.is_empty() {
            ui.horizontal(|ui| toolbar(scene, ui));
        }
    });
}

fn menus(scene: &Scene, ui: &mut Ui) {
    for menu in scene.kind().menus {
        ui.menu_button(menu.title, |ui| {
            for (index, group) in menu.groups.iter().enumerate() {
                if index > 0 {
                    ui.separator();
                }
                for &command in *group {
                    let keys = command.keys().map(|keys| keys.to_string()).unwrap_or_default();
                    let entry = Button::new(scene.command_title(command)).shortcut_text(keys);
                    button(scene, command, entry, ui);
                }
            }
        });
    }
}

fn toolbar(scene: &Scene, ui: &mut Ui) {
    let mut parts = scene.kind().toolbar.splitn(2, |item| *item == ToolbarItem::Space);
    for item in parts.next().unwrap_or_default() {
        toolbar_item(scene, *item, ui);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        for item in parts.next().unwrap_or_default().iter().rev() {
            toolbar_item(scene, *item, ui);
        }
    });
}

fn toolbar_item(scene: &Scene, item: ToolbarItem, ui: &mut Ui) {
    match item {
        ToolbarItem::Command(command) => button(scene, command, Button::new(command.title()), ui),
        ToolbarItem::Tabs => tabs(scene, ui),
        _ => ui.add_space(16.0),
    }
}

fn button(scene: &Scene, command: Command, button: Button<'_>, ui: &mut Ui) {
    if ui.add_enabled(scene.is_enabled(command), button).clicked() {
        scene.perform(command);
    }
}

/// Draws the scene's tabs as a segmented control.
fn tabs(scene: &Scene, ui: &mut Ui) {
    let navigation = scene.navigation();
    let selected = navigation.selected_tab().map(apphooks::router::Tab::name);
    let mut segments: Vec<_> = navigation.tabs().iter().zip(scene.kind().tabs).collect();
    if ui.layout().prefer_right_to_left() {
        segments.reverse();
    }
    let look = ui.visuals().widgets.inactive;
    Frame::new().fill(look.weak_bg_fill).corner_radius(look.corner_radius).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (tab, item) in segments {
            if ui.add(Button::selectable(selected == Some(tab.name()), item.title)).clicked() {
                scene.navigate(|navigation| navigation.select_tab(tab.name()));
            }
        }
    });
}
