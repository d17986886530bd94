//! What modals and alerts share: the keyboard's focus, and how a screen reader sees them.

use egui::{Context, FocusDirection, Id, LayerId, Ui, UiKind};

#[derive(Clone, Copy)]
struct Focus {
    /// The widget that had the focus before the dialog opened.
    before: Option<Id>,
    /// The dialog's content that was last given the focus.
    given_to: Option<Id>,
}

/// Takes the focus from the widgets below the dialog on `layer`. Call it before drawing that
/// dialog.
///
/// Returns true once for each `content`, in the first frame in which its widgets can take the
/// focus.
pub(crate) fn take_focus(egui: &Context, layer: LayerId, content: Id) -> bool {
    let known = egui.data(|data| data.get_temp::<Focus>(layer.id));
    let mut focus = known.unwrap_or_else(|| {
        let before = egui.memory(egui::Memory::focused);
        egui.memory_mut(egui::Memory::stop_text_input);
        Focus { before, given_to: None }
    });
    // egui lets the widgets below keep the focus until it has drawn the dialog once.
    let is_on_top = egui.memory(egui::Memory::top_modal_layer) == Some(layer);
    let is_due = is_on_top && focus.given_to.replace(content) != Some(content);
    if known.is_none() {
        egui.request_repaint();
    }
    egui.data_mut(|data| data.insert_temp(layer.id, focus));
    is_due
}

/// Gives the focus to the next widget that is drawn, unless a widget has the focus already.
pub(crate) fn focus_first_widget(egui: &Context) {
    if egui.memory(egui::Memory::focused).is_none() {
        egui.memory_mut(|memory| memory.move_focus(FocusDirection::Next));
    }
}

/// Returns the focus to the widget that had it before the dialog. Call this in each frame in which
/// there is no dialog on `layer`.
pub(crate) fn return_focus(egui: &Context, layer: LayerId) {
    let Some(focus) = egui.data(|data| data.get_temp::<Focus>(layer.id)) else { return };
    egui.request_repaint();
    // The dialog blocks the widgets below for one more frame.
    if egui.memory(egui::Memory::top_modal_layer) != Some(layer) {
        egui.data_mut(|data| data.remove::<Focus>(layer.id));
        focus.before.inspect(|widget| egui.memory_mut(|memory| memory.request_focus(*widget)));
    }
}

/// Tells screen readers that the dialog around `ui` blocks the rest of the window.
pub(crate) fn mark_as_modal(ui: &Ui) {
    if let Some(dialog) = ui.stack().iter().find(|level| level.kind() == Some(UiKind::Modal)) {
        ui.ctx().accesskit_node_builder(dialog.unique_id, egui::accesskit::Node::set_modal);
    }
}

/// Calls `draw`, without input events if `is_covered`. A modal layer blocks input for the widgets
/// below, but not for a view that reads keys itself.
pub(crate) fn hide_input<R>(egui: &egui::Context, is_covered: bool, draw: impl FnOnce() -> R) -> R {
    let events = is_covered.then(|| egui.input_mut(|input| std::mem::take(&mut input.events)));
    let result = draw();
    if let Some(events) = events {
        egui.input_mut(|input| input.events = events);
    }
    result
}
