//! A scene's alert, above everything but the privacy cover.

use apphooks::{
    Scene,
    adapter::{ButtonRole, ShownAlert},
};
use egui::{
    Color32, Context, Frame, Id, Key, Modal, Modifiers, Order, RichText, Role, ScrollArea, Ui,
};

use crate::dialog;

const WIDTH: f32 = 340.0;
/// egui's own red for errors is hard to read on a button.
const RED_ON_DARK: Color32 = Color32::from_rgb(0xff, 0x8a, 0x80);
const RED_ON_LIGHT: Color32 = Color32::from_rgb(0xb3, 0x26, 0x1e);

/// Calls `draw_content`, and then draws the scene's alert, if any, above the content.
pub(crate) fn show_above(scene: &Scene, ui: &mut Ui, draw_content: impl FnOnce(&mut Ui)) {
    let id = Id::unique("apphooks alert");
    // This order is above the modals of a navigator, also those that open later.
    let area = Modal::default_area(id).order(Order::Tooltip).fade_in(false);
    let layer = area.layer();
    let Some(alert) = scene.hooks().alert().current().flatten() else {
        dialog::return_focus(ui.ctx(), layer);
        return draw_content(ui);
    };

    let is_new = dialog::hide_input(&ui.ctx().clone(), true, || {
        let is_new = dialog::take_focus(ui.ctx(), layer, id.with(alert.id));
        draw_content(ui);
        is_new
    });

    let egui = ui.ctx();
    egui.move_to_top(layer);
    let shown = Modal::new(id)
        .area(area.role(Role::AlertDialog).accessible_name(&alert.title))
        .frame(Frame::popup(ui.style()).corner_radius(14).inner_margin(20))
        .show(egui, |ui| ui.push_id(alert.id, |ui| content(&alert, is_new, ui)).inner);
    if let Some(button) = shown.inner.or_else(|| escaped(&alert, egui)) {
        scene.answer_alert(alert.id, button);
    }
}

fn escaped(alert: &ShownAlert, egui: &Context) -> Option<usize> {
    let is_pressed = egui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    alert.escape_button().filter(|_| is_pressed)
}

/// Draws the alert's text and buttons. Returns the index of the button that the user has pressed.
fn content(alert: &ShownAlert, is_new: bool, ui: &mut Ui) -> Option<usize> {
    dialog::mark_as_modal(ui);
    let room = ui.ctx().content_rect().size();
    let text_height = (room.y - 140.0).max(40.0);
    ui.set_width(WIDTH.min(room.x - 64.0).max(0.0));
    ui.set_max_height(room.y);
    ScrollArea::vertical().max_height(text_height).show(ui, |ui| {
        ui.label(RichText::new(&alert.title).size(17.0).strong());
        if !alert.message.is_empty() {
            ui.label(&alert.message);
        }
    });
    ui.add_space(10.0);

    let takes_focus = is_new || ui.memory(egui::Memory::focused).is_none();
    let mut pressed = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding = egui::vec2(14.0, 5.0);
        for (place, button) in alert.buttons.iter().enumerate() {
            let mut title = RichText::new(&button.title);
            if button.role == ButtonRole::Destructive {
                title =
                    title.color(if ui.visuals().dark_mode { RED_ON_DARK } else { RED_ON_LIGHT });
            }
            let response = ui.button(title);
            if takes_focus && alert.default_button() == Some(place) {
                response.request_focus();
            }
            pressed = pressed.or(response.clicked().then_some(place));
        }
    });
    pressed
}
