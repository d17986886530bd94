mod transition;

use std::{collections::HashMap, fmt, time::Duration};

use apphooks::{
    Scene,
    router::{Modal, ModalStyle, Navigation, Screen},
};
use egui::{Align2, Button, Color32, Frame, Id, Margin, Rect, Ui, UiBuilder, emath::easing, vec2};
pub use transition::{Change, Direction, Pose};

const SHEET_SIZE: egui::Vec2 = vec2(420.0, 280.0);

/// Draws a scene's screens: the selected tab's stack with Back, and the modals above it.
///
/// ```
/// # use apphooks_egui::{Navigator, egui};
/// # fn draw(scene: &apphooks::Scene, ui: &mut egui::Ui) {
/// Navigator::new(scene).show(ui, |ui, screen| match screen.matched().param("id") {
///     Some(id) => _ = ui.heading(format!("Note {id}")),
///     None => _ = ui.heading("All notes"),
/// });
/// # }
/// ```
#[must_use]
pub struct Navigator<'a> {
    scene: &'a Scene,
    duration: Duration,
    transition: Transition<'a>,
    back_label: &'a str,
}

/// Only the stacks that are drawn are remembered: a screen's results end once it is dropped.
struct Stacks {
    last_frame: HashMap<Id, Shown>,
    this_frame: HashMap<Id, Shown>,
}

/// What a stack showed in a frame.
#[derive(Clone)]
struct Shown {
    stack: Vec<Screen>,
    /// The stack before, and when it was left.
    left: Option<(Vec<Screen>, f64)>,
}

type Transition<'a> = Box<dyn Fn(&Change<'_>) -> [Pose; 2] + 'a>;
type Draw<'a> = &'a mut dyn FnMut(&mut Ui, &Screen);

impl<'a> Navigator<'a> {
    /// A navigator whose screens slide.
    pub fn new(scene: &'a Scene) -> Self {
        let (duration, transition) = (Duration::from_millis(220), Box::new(transition::slide));
        Self { scene, duration, transition, back_label: "‹ Back" }
    }

    /// Sets how one screen gives way to another: the poses of the one that leaves and the one that
    /// comes, in that order.
    pub fn transition(
        mut self,
        duration: Duration,
        poses: impl Fn(&Change<'_>) -> [Pose; 2] + 'a,
    ) -> Self {
        (self.duration, self.transition) = (duration, Box::new(poses));
        self
    }

    /// Sets the text of the Back button.
    pub fn back_label(mut self, label: &'a str) -> Self {
        self.back_label = label;
        self
    }

    /// Fills the rest of `ui`, and calls `draw` for each screen that is visible.
    ///
    /// Widgets keep their state for each screen. Escape, or a click beside a sheet, dismisses it. Call
    /// [`Screen::ready`] once a screen has its content.
    pub fn show(self, ui: &mut Ui, mut draw: impl FnMut(&mut Ui, &Screen)) {
        let (navigation, id) = (self.scene.navigation(), ui.scope_id().with("apphooks navigator"));
        let last_frame = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
        let mut stacks = Stacks { last_frame, this_frame: HashMap::new() };
        if let Some(tab) = navigation.selected_tab() {
            self.stack(ui, id.with(tab.name()), tab.stack(), &mut stacks, &mut draw);
        }

        // A dismissed modal stays here until it has faded.
        let mut modals: Vec<Modal> = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
        let open = navigation.modals();
        modals.splice(..open.len().min(modals.len()), open.iter().cloned());
        let seconds = if navigation.is_animated() { self.duration.as_secs_f32() } else { 0.0 };
        let mut visible = open.len();
        // One more, so that the next modal has a value to fade in from.
        for level in 0..=modals.len() {
            let (id, is_open) = (id.with(level), level < open.len());
            let presence = ui.ctx().animate_bool_with_time(id, is_open, seconds);
            if let Some(modal) = modals.get(level).filter(|_| is_open || presence > 0.0) {
                visible = level + 1;
                if self.modal(ui, id, modal, presence, &mut stacks, &mut draw)
                    && level + 1 == open.len()
                {
                    self.scene.navigate(Navigation::dismiss);
                }
            }
        }
        modals.truncate(visible);
        ui.data_mut(|data| {
            data.insert_temp(id, modals);
            data.insert_temp(id, stacks.this_frame);
        });
    }

    /// Returns whether the user wants it gone.
    fn modal(
        &self,
        ui: &Ui,
        id: Id,
        modal: &Modal,
        presence: f32,
        stacks: &mut Stacks,
        draw: Draw<'_>,
    ) -> bool {
        let (window, eased) = (ui.ctx().content_rect().size(), easing::cubic_out(presence));
        let (frame, size) = match modal.style() {
            ModalStyle::Sheet => (
                Frame::popup(ui.style()).corner_radius(14).inner_margin(0),
                SHEET_SIZE.min(window * 0.9),
            ),
            _ => (Frame::new().fill(ui.visuals().panel_fill), window),
        };
        let area = egui::Modal::default_area(id).constrain(false).fade_in(false);
        egui::Modal::new(id)
            .area(area.anchor(Align2::CENTER_CENTER, [0.0, 40.0 * (1.0 - eased)]))
            .backdrop_color(Color32::from_black_alpha(90).gamma_multiply(eased))
            .frame(frame.multiply_with_opacity(eased))
            .show(ui.ctx(), |ui| {
                ui.multiply_opacity(eased);
                ui.set_width(size.x);
                ui.set_height(size.y);
                let root = modal.stack().first().map(Screen::id);
                self.stack(ui, id.with(root), modal.stack(), stacks, draw);
            })
            .should_close()
    }

    fn stack(&self, ui: &mut Ui, id: Id, stack: &[Screen], stacks: &mut Stacks, draw: Draw<'_>) {
        let (place, now) = (ui.available_rect_before_wrap(), ui.input(|input| input.time));
        let top_of = |stack: &[Screen]| stack.last().map(Screen::id);
        let mut left = match stacks.last_frame.remove(&id) {
            Some(shown) if top_of(&shown.stack) == top_of(stack) => shown.left,
            Some(shown) if self.scene.navigation().is_animated() => Some((shown.stack, now)),
            _ => None,
        };
        left.take_if(|(_, since)| now - *since >= self.duration.as_secs_f64());

        let mut pose = Pose::AT_REST;
        if let Some((before, since)) = &left
            && let Some((from, to)) = before.last().zip(stack.last())
        {
            let was_below = before.iter().any(|screen| screen.id() == to.id());
            let direction = if was_below { Direction::Back } else { Direction::Forward };
            let elapsed = Duration::from_secs_f64((now - since).max(0.0));
            let progress = easing::cubic_out(elapsed.div_duration_f32(self.duration));
            let leaving;
            [leaving, pose] = (self.transition)(&Change { from, to, direction, progress });
            self.top_screen(&mut posed(ui, id, before, place, leaving, true), before, draw);
            ui.ctx().request_repaint();
        }
        self.top_screen(&mut posed(ui, id, stack, place, pose, false), stack, draw);
        ui.advance_cursor_after_rect(place);
        stacks.this_frame.insert(id, Shown { stack: stack.to_vec(), left });
    }

    fn top_screen(&self, ui: &mut Ui, stack: &[Screen], draw: Draw<'_>) {
        let [below @ .., top] = stack else { return };
        if !below.is_empty() {
            Frame::new().inner_margin(Margin { left: 12, top: 10, ..Margin::ZERO }).show(
                ui,
                |ui| {
                    if ui.add(Button::new(self.back_label).frame_when_inactive(false)).clicked() {
                        self.scene.navigate(Navigation::pop);
                    }
                },
            );
        }
        draw(ui, top);
    }
}

/// A place for the top screen of `stack`. One that leaves takes no input.
fn posed(ui: &mut Ui, id: Id, stack: &[Screen], place: Rect, pose: Pose, is_leaving: bool) -> Ui {
    let builder = UiBuilder::new().scope_id(id.with(stack.last().map(Screen::id)));
    let mut child = ui.new_child(builder.max_rect(place.translate(pose.offset * place.size())));
    child.shrink_clip_rect(place);
    if is_leaving {
        child.disable();
    }
    child.set_opacity(ui.opacity() * pose.opacity);
    child
}

impl fmt::Debug for Navigator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Navigator").field(self.scene).finish()
    }
}
