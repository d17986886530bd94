//! The layer above a scene's modals: banners, the view's own content, and the privacy cover.

use apphooks::{Notification, Scene};
use egui::{
    Align2, Area, Context, CursorIcon, FontId, Frame, Id, Label, LayerId, Margin, Order, RichText,
    Sense, Ui,
};

use crate::View;

const BANNER_WIDTH: f32 = 340.0;
/// Older banners show again when the newer ones have gone.
const MOST_BANNERS: usize = 3;

pub(crate) fn show(scene: &Scene, view: &mut dyn View, egui: &Context) {
    // An area takes input only where it has content, and this order is above modals.
    let area = Area::new(Id::unique("apphooks overlay")).order(Order::Tooltip);
    area.anchor(Align2::CENTER_TOP, [0.0, 14.0]).show(egui, |ui| {
        let banners = scene.hooks().banners().current().unwrap_or_default();
        for notification in banners.iter().rev().take(MOST_BANNERS) {
            ui.push_id(notification.id(), |ui| banner(scene, notification, ui));
        }
        view.overlay(ui);
    });

    if scene.hooks().covered().current() == Some(true) {
        let painter = egui.layer_painter(LayerId::new(Order::Debug, Id::unique("apphooks cover")));
        let (all, style) = (egui.content_rect(), egui.global_style());
        painter.rect_filled(all, 0, style.visuals.panel_fill.to_opaque());
        let (name, color) = (scene.app().manifest().name(), style.visuals.weak_text_color());
        painter.text(all.center(), Align2::CENTER_CENTER, name, FontId::proportional(28.0), color);
    }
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
