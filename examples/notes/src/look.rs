//! Colours, sizes and spacing.

use apphooks_egui::egui::{
    self, Color32, CornerRadius, FontId, Frame, Margin, Shadow, Stroke, TextStyle, Ui, Visuals,
    vec2,
};
use notes_model::settings::{Preferences, Theme};

pub(crate) const ACCENT: Color32 = Color32::from_rgb(0xe0, 0x93, 0x12);

pub(crate) fn apply(egui: &egui::Context, preferences: Preferences) {
    let color = |hex: u32| {
        let [_, red, green, blue] = hex.to_be_bytes();
        Color32::from_rgb(red, green, blue)
    };
    #[expect(clippy::unreadable_literal, reason = "colours")]
    let (mut visuals, colors) = match preferences.theme {
        Theme::Light => {
            (Visuals::light(), [0xf8f5ef, 0xffffff, 0xebe6db, 0x1d1a15, 0x6b6458, 0xfbd995])
        }
        Theme::Dark => {
            (Visuals::dark(), [0x1f1d1a, 0x2b2824, 0x3a3630, 0xf5f1e8, 0xb0a898, 0x73501a])
        }
    };
    let [paper, card, line, ink, faint, chosen] = colors.map(color);
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (paper, card, card);
    visuals.weak_text_color = Some(faint);
    visuals.window_stroke = Stroke::new(1.0, line);
    visuals.popup_shadow =
        Shadow { offset: [0, 6], blur: 24, spread: 0, color: Color32::from_black_alpha(45) };
    (visuals.selection.bg_fill, visuals.selection.stroke) = (chosen, Stroke::new(1.0, ink));
    visuals.text_cursor.stroke = Stroke::new(2.0, ACCENT);
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    for state in [
        &mut widgets.noninteractive,
        &mut widgets.inactive,
        &mut widgets.hovered,
        &mut widgets.active,
        &mut widgets.open,
    ] {
        state.corner_radius = CornerRadius::same(7);
        state.fg_stroke.color = ink;
        (state.bg_fill, state.weak_bg_fill, state.bg_stroke.color) = (line, line, line);
    }
    widgets.hovered.weak_bg_fill = line.lerp_to_gamma(chosen, 0.5);
    widgets.active.weak_bg_fill = chosen;

    egui.all_styles_mut(|style| {
        style.visuals = visuals.clone();
        style.spacing.item_spacing = vec2(8.0, 8.0);
        style.spacing.interact_size.y = 26.0;
        style.spacing.button_padding = vec2(12.0, 5.0);
        for (text, size) in
            [(TextStyle::Body, 15.0), (TextStyle::Button, 14.0), (TextStyle::Heading, 27.0)]
        {
            style.text_styles.insert(text, FontId::proportional(size));
        }
    });
}

/// Draws `content` with a page's margins.
pub(crate) fn page(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    Frame::new().inner_margin(Margin::symmetric(24, 16)).show(ui, content);
}

/// Draws a title and a hint in the middle.
pub(crate) fn notice(ui: &mut Ui, title: &str, hint: &str) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.28);
        ui.heading(title);
        ui.weak(hint);
    });
}
