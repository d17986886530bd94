mod modals;
mod transition;

use std::{collections::HashMap, fmt, time::Duration};

use apphooks::{
    Motion, Scene,
    router::{Navigation, Screen, Transition},
};
use egui::{Button, Frame, Id, Label, Margin, Rect, RichText, Ui, UiBuilder, emath::easing};
pub use transition::{Change, Direction, Pose};

use crate::Screens;

/// Draws a scene's screens: the selected tab's stack, with a Back button and the title, and the
/// modals above the stack.
///
/// Create a navigator in each frame, in [`View::ui`](crate::View::ui). The scene holds the screens,
/// so links change them and the next run restores them.
///
/// ```
/// use apphooks::{App, Route, Simulator};
/// use apphooks_egui::{Navigator, egui};
///
/// let mut device = Simulator::new(|| {
///     let routes = Route::new("list", "/").child(Route::new("note", "note/:id").public());
///     App::builder("org.example.Notes").scheme("notes").route(routes)
/// });
/// device.open("notes://note/7");
///
/// let (scene, mut heading) = (device.front_scene(), String::new());
/// let output = egui::Context::default().run_ui(Default::default(), |ui| {
///     Navigator::new(&scene).show(ui, |ui, screen| {
///         heading = match screen.matched().param("id") {
///             Some(id) => format!("Note {id}"),
///             None => "All notes".into(),
///         };
///         ui.heading(&heading);
///     });
/// });
/// output.drop_without_applying_deltas();
/// assert_eq!(heading, "Note 7");
/// ```
#[doc(alias("NavigationStack", "TabView", "sheet"))]
#[must_use]
pub struct Navigator<'a> {
    scene: &'a Scene,
    duration: Duration,
    transition: Poses<'a>,
    back_label: &'a str,
    bar: Option<Bar<'a>>,
}

/// The stacks of the last frame and of this frame. A stack that is no longer drawn is forgotten,
/// because a screen's results end only when the screen is dropped.
struct Stacks {
    last_frame: HashMap<Id, Shown>,
    this_frame: HashMap<Id, Shown>,
}

/// What a stack showed in a frame.
#[derive(Clone)]
struct Shown {
    stack: Vec<Screen>,
    /// During a transition, the previous stack and the time at which the transition began.
    left: Option<(Vec<Screen>, f64)>,
}

/// How much of the available height a stack takes.
#[derive(Clone, Copy)]
enum Height {
    Full,
    OfContent,
}

type Bar<'a> = Box<dyn Fn(&mut Ui, &[Screen]) + 'a>;
type Poses<'a> = Box<dyn Fn(&Change<'_>) -> [Pose; 2] + 'a>;
type Draw<'a> = &'a mut dyn FnMut(&mut Ui, &Screen);

impl<'a> Navigator<'a> {
    /// Creates a navigator for the screens of `scene`. By default, screens slide in and out.
    pub fn new(scene: &'a Scene) -> Self {
        let (duration, transition) = (Duration::from_millis(220), Box::new(transition::slide));
        Self { scene, duration, transition, back_label: "‹ Back", bar: None }
    }

    /// Sets the animation from one screen to the next.
    ///
    /// `poses` is called in each frame of the animation. It returns the pose of the old screen, and
    /// then the pose of the new screen.
    ///
    /// A screen with a [`Transition`] of its own uses that transition, for the same `duration`.
    /// Nothing is animated for a user who wants [reduced motion](apphooks::Hooks::motion).
    ///
    /// ```
    /// # use std::time::Duration;
    /// # use apphooks_egui::{Change, Navigator, Pose, egui::Vec2};
    /// fn cross_fade(change: &Change<'_>) -> [Pose; 2] {
    ///     [Pose::new(Vec2::ZERO, 1.0 - change.progress), Pose::new(Vec2::ZERO, change.progress)]
    /// }
    ///
    /// fn navigator(scene: &apphooks::Scene) -> Navigator<'_> {
    ///     Navigator::new(scene).transition(Duration::from_millis(150), cross_fade)
    /// }
    /// ```
    #[doc(alias = "navigationTransition")]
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

    /// Draws the bar above each screen with `draw`, in place of the Back button and the title.
    ///
    /// `draw` receives the stack, from the root up to and including the screen that the bar belongs
    /// to.
    pub fn bar(mut self, draw: impl Fn(&mut Ui, &[Screen]) + 'a) -> Self {
        self.bar = Some(Box::new(draw));
        self
    }

    /// Like [`show`](Self::show), but draws each screen with its route's view in `screens`. A
    /// screen is [ready](Screen::ready) once that view has been drawn.
    pub fn show_screens(self, ui: &mut Ui, screens: &Screens) {
        let scene = self.scene;
        self.show(ui, |ui, screen| screens.draw(ui, scene, screen));
    }

    /// Fills the rest of `ui`, and calls `draw` for each screen that is visible.
    ///
    /// Widgets keep their state for each screen. A modal takes the keyboard's focus. Escape, or a
    /// click beside a sheet, dismisses the modal. Call [`Screen::ready`] once a screen has its
    /// content.
    pub fn show(self, ui: &mut Ui, mut draw: impl FnMut(&mut Ui, &Screen)) {
        let (navigation, id) = (self.scene.navigation(), ui.scope_id().with("apphooks navigator"));
        let last_frame = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
        let mut stacks = Stacks { last_frame, this_frame: HashMap::new() };
        if let Some(tab) = navigation.selected_tab() {
            crate::dialog::hide_input(&ui.ctx().clone(), !navigation.modals().is_empty(), || {
                let stack = (id.with(tab.name()), tab.stack());
                self.stack(ui, stack, Height::Full, &mut stacks, &mut draw);
            });
        }
        self.modals(ui, id, &mut stacks, &mut draw);
        ui.data_mut(|data| data.insert_temp(id, stacks.this_frame));
    }

    /// Returns how long `screen` takes to animate in or out, for the last change of the navigation.
    fn duration_of(&self, screen: Option<&Screen>) -> Duration {
        let is_animated = self.scene.navigation().is_animated()
            && self.scene.app().hooks().motion().current() != Some(Motion::Reduced)
            && screen.and_then(Screen::transition) != Some(Transition::Instant);
        if is_animated { self.duration } else { Duration::ZERO }
    }

    fn stack(
        &self,
        ui: &mut Ui,
        (id, stack): (Id, &[Screen]),
        height: Height,
        stacks: &mut Stacks,
        draw: Draw<'_>,
    ) {
        let (place, now) = (ui.available_rect_before_wrap(), ui.input(|input| input.time));
        let top_of = |stack: &[Screen]| stack.last().map(Screen::id);
        let mut left = match stacks.last_frame.remove(&id) {
            Some(shown) if top_of(&shown.stack) == top_of(stack) => shown.left,
            shown => shown.map(|shown| (shown.stack, now)),
        };

        let mut pose = Pose::AT_REST;
        if let Some((before, since)) = &left
            && let Some([leaving, coming]) = self.poses(before, stack, now - since)
        {
            pose = coming;
            self.top_screen(&mut posed(ui, id, before, place, leaving, true), before, draw);
            ui.ctx().request_repaint();
        } else {
            left = None;
        }
        let mut top = posed(ui, id, stack, place, pose, false);
        self.top_screen(&mut top, stack, draw);
        ui.advance_cursor_after_rect(match height {
            Height::Full => place,
            Height::OfContent => place.with_max_y(place.top() + top.min_rect().height()),
        });
        stacks.this_frame.insert(id, Shown { stack: stack.to_vec(), left });
    }

    /// Returns the poses of the old and the new top screen, `seconds` after a change. Returns
    /// `None` once the transition is over.
    fn poses(&self, before: &[Screen], after: &[Screen], seconds: f64) -> Option<[Pose; 2]> {
        let (from, to) = before.last().zip(after.last())?;
        let was_below = before.iter().any(|screen| screen.id() == to.id());
        let (direction, upper) =
            if was_below { (Direction::Back, from) } else { (Direction::Forward, to) };
        let (elapsed, duration) =
            (Duration::from_secs_f64(seconds.max(0.0)), self.duration_of(Some(upper)));
        (elapsed < duration).then(|| {
            let progress = easing::cubic_out(elapsed.div_duration_f32(duration));
            let change = Change { from, to, direction, progress };
            let own = upper.transition().map(|own| transition::poses(own, &change));
            own.unwrap_or_else(|| (self.transition)(&change))
        })
    }

    fn top_screen(&self, ui: &mut Ui, stack: &[Screen], draw: Draw<'_>) {
        let [below @ .., top] = stack else { return };
        match &self.bar {
            Some(bar) => bar(ui, stack),
            None => self.default_bar(ui, below, top),
        }
        draw(ui, top);
    }

    fn default_bar(&self, ui: &mut Ui, below: &[Screen], top: &Screen) {
        let title = top.title();
        if below.is_empty() && title.is_none() {
            return;
        }
        let (left, above) = if below.is_empty() { (24, 16) } else { (12, 10) };
        Frame::new().inner_margin(Margin { left, right: 24, top: above, bottom: 0 }).show(
            ui,
            |ui| {
                ui.horizontal(|ui| {
                    let back = Button::new(self.back_label).frame_when_inactive(false);
                    if !below.is_empty() && ui.add(back).clicked() {
                        self.scene.navigate(Navigation::pop);
                    }
                    if let Some(title) = title {
                        ui.add(Label::new(RichText::new(title).size(17.0).strong()).truncate());
                    }
                });
            },
        );
    }
}

/// Returns a child `Ui` in `pose` for the top screen of `stack`. A leaving screen takes no input.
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
