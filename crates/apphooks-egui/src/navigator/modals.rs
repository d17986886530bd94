//! The sheets and full-screen modals above a scene's tabs.

use apphooks::router::{Modal, ModalStyle, Navigation, Screen, Transition};
use egui::{Align2, Color32, Frame, Id, ScrollArea, Ui, Vec2, emath::easing, vec2};

use super::{Draw, Height, Navigator, Stacks};
use crate::dialog;

/// One modal in one frame.
struct Level<'a> {
    id: Id,
    modal: &'a Modal,
    /// How far the modal has animated in, from 0 (gone) to 1 (fully shown).
    presence: f32,
    /// False while a dismissed modal fades out.
    is_open: bool,
}

impl Navigator<'_> {
    pub(super) fn modals(&self, ui: &Ui, id: Id, stacks: &mut Stacks, draw: Draw<'_>) {
        let navigation = self.scene.navigation();
        // A dismissed modal stays here until it has faded.
        let mut modals: Vec<Modal> = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
        let open = navigation.modals();
        modals.splice(..open.len().min(modals.len()), open.iter().cloned());
        let mut visible = open.len();
        // Visit one level too many, so that the next modal has a value to fade in from.
        for level in 0..=modals.len() {
            let (id, is_open) = (id.with(level), level < open.len());
            let root = modals.get(level).and_then(|modal| modal.stack().first());
            let seconds = self.duration_of(root).as_secs_f32();
            let presence = ui.ctx().animate_bool_with_time(id, is_open, seconds);
            let Some(modal) = modals.get(level).filter(|_| is_open || presence > 0.0) else {
                dialog::return_focus(ui.ctx(), egui::Modal::default_area(id).layer());
                continue;
            };
            visible = level + 1;
            let wants_it_gone = dialog::hide_input(ui.ctx(), visible < open.len(), || {
                self.modal(ui, &Level { id, modal, presence, is_open }, stacks, draw)
            });
            if wants_it_gone && visible == open.len() && modal.is_dismissible() {
                self.scene.navigate(Navigation::dismiss);
            }
        }
        modals.truncate(visible);
        ui.data_mut(|data| data.insert_temp(id, modals));
    }

    /// Draws one modal. Returns whether the user has asked to dismiss it.
    fn modal(&self, ui: &Ui, level: &Level<'_>, stacks: &mut Stacks, draw: Draw<'_>) -> bool {
        let &Level { id, modal, presence, is_open } = level;
        let (root, top) = (modal.stack().first(), modal.stack().last());
        let (window, eased) = (ui.ctx().content_rect().size(), easing::cubic_out(presence));
        let (frame, size, height) = match modal.style() {
            ModalStyle::Sheet => {
                let (width, height) = (modal.sheet_size().width(), modal.sheet_size().height());
                let wanted = vec2(width.into(), height.map_or(f32::INFINITY, f32::from));
                let frame = Frame::popup(ui.style()).corner_radius(14).inner_margin(0);
                (
                    frame,
                    wanted.min(window * 0.9),
                    height.map_or(Height::OfContent, |_| Height::Full),
                )
            }
            _ => (Frame::new().fill(ui.visuals().panel_fill), window, Height::Full),
        };
        let (distance, opacity) = match root.and_then(Screen::transition) {
            None => (vec2(0.0, 40.0), eased),
            Some(Transition::Slide) => (vec2(window.x, 0.0), 1.0),
            Some(Transition::Rise) => (vec2(0.0, window.y), 1.0),
            Some(_) => (Vec2::ZERO, eased),
        };

        let mut area = egui::Modal::default_area(id).constrain(false).fade_in(false);
        if let Some(title) = top.and_then(Screen::title) {
            area = area.accessible_name(title);
        }
        let takes_focus = dialog::take_focus(ui.ctx(), area.layer(), id.with(top.map(Screen::id)));
        egui::Modal::new(id)
            .area(area.anchor(Align2::CENTER_CENTER, distance * (1.0 - eased)))
            .backdrop_color(Color32::from_black_alpha(90).gamma_multiply(eased))
            .frame(frame.multiply_with_opacity(opacity))
            .show(ui.ctx(), |ui| {
                dialog::mark_as_modal(ui);
                if takes_focus {
                    dialog::focus_first_widget(ui.ctx());
                }
                if !is_open {
                    ui.disable();
                }
                ui.set_opacity(opacity);
                ui.set_width(size.x);
                ui.set_max_height(size.y);
                let mut draw = |ui: &mut Ui, screen: &Screen| match height {
                    Height::Full => draw(ui, screen),
                    Height::OfContent => _ = ScrollArea::vertical().show(ui, |ui| draw(ui, screen)),
                };
                let id = id.with(root.map(Screen::id));
                self.stack(ui, (id, modal.stack()), height, stacks, &mut draw);
            })
            .should_close()
    }
}
