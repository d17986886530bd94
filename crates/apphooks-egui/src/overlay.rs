//! The layer above a scene's modals: banners, the view's own content, and the privacy cover.

use apphooks::{Notification, Scene};
use egui::{
    Align2, Area, Context, CursorIcon, Frame, Id, Label, Margin, Order, RichText, Role, Sense, Ui,
    UiBuilder,
};

use crate::View;

const BANNER_WIDTH: f32 = 340.0;
/// How many banners show at once. Older banners show again when the newer ones have gone.
const MOST_BANNERS: usize = 3;

/// Draws the banners and the view's overlay. `top` is the lower edge of the menus and the toolbar.
pub(crate) fn show(scene: &Scene, view: &mut dyn View, top: f32, egui: &Context) {
    // An area takes input only where it has content, and this order is above modals.
    let area = Area::new(Id::unique("apphooks overlay")).order(Order::Tooltip);
    area.anchor(Align2::CENTER_TOP, [0.0, top + 14.0]).show(egui, |ui| {
        let banners = scene.hooks().banners().current().unwrap_or_default();
        for notification in banners.iter().rev().take(MOST_BANNERS) {
            let builder = UiBuilder::new().id_salt(notification.id());
            let builder =
                builder.accessibility_role(Role::Alert).accessibility_label(notification.title());
            ui.scope_builder(builder, |ui| banner(scene, notification, ui));
        }
        view.overlay(ui);
    });
}

pub(crate) fn show_cover(scene: &Scene, view: &mut dyn View, egui: &Context) {
    if scene.hooks().covered().current() != Some(true) {
        return;
    }
    let (all, area) =
        (egui.content_rect(), Area::new(Id::unique("apphooks cover")).order(Order::Debug));
    // Paint the background separately, because egui hides an area in its first frame to measure it.
    let background = egui.global_style().visuals.panel_fill.to_opaque();
    egui.layer_painter(area.layer()).rect_filled(all, 0, background);
    area.fixed_pos(all.min).fade_in(false).interactable(false).show(egui, |ui| {
        ui.set_width(all.width());
        ui.set_height(all.height());
        view.cover(ui, scene.app());
    });
}

fn banner(scene: &Scene, notification: &Notification, ui: &mut Ui) {
    let frame = Frame::popup(ui.style()).corner_radius(12).inner_margin(Margin::symmetric(16, 12));
    let shown = frame.show(ui, |ui| {
        ui.set_width(BANNER_WIDTH.min(ui.ctx().content_rect().width() - 56.0).max(0.0));
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.style_mut().interaction.selectable_labels = false;
        ui.add(Label::new(RichText::new(notification.title()).strong()).truncate());
        for line in notification.body().lines().take(3) {
            ui.add(Label::new(line).truncate());
        }
    });
    if shown.response.interact(Sense::click()).on_hover_cursor(CursorIcon::PointingHand).clicked() {
        scene.tap_banner(notification.id());
    }
}
