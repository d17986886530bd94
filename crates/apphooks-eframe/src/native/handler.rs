//! Wraps eframe's own event handler, to get access to its root window.

use std::{cell::RefCell, rc::Rc, sync::Arc, time::Instant};

use eframe::{EframeWinitApplication, UserEvent, egui};
use winit::{
    application::ApplicationHandler,
    event::{DeviceEvent, DeviceId, StartCause, WindowEvent},
    event_loop::ActiveEventLoop,
    window::{Window, WindowId},
};

/// A pass number that egui never reaches. It distinguishes our wake events from eframe's own.
const NO_PASS: u64 = u64::MAX;

/// Returns the event that wakes the loop. A waker cannot ask egui for a repaint directly, because
/// the waker may be called while egui is locked.
pub(crate) fn wake() -> UserEvent {
    let (viewport_id, when) = (egui::ViewportId::ROOT, Instant::now());
    UserEvent::RequestRepaint { viewport_id, when, cumulative_pass_nr: NO_PASS }
}

/// How far eframe has come with creating the app.
pub(crate) enum Start {
    NotYet,
    Created(Root),
    Failed(String),
    /// The app was created, and `Handler` has taken the `Root`.
    Done,
}

pub(crate) struct Root {
    pub(crate) egui: egui::Context,
    pub(crate) window: Option<Arc<Window>>,
}

pub(crate) struct Handler {
    eframe: EframeWinitApplication<'static>,
    start: Rc<RefCell<Start>>,
    root: Option<Root>,
}

impl Handler {
    pub(crate) fn new(eframe: EframeWinitApplication<'static>, start: Rc<RefCell<Start>>) -> Self {
        Self { eframe, start, root: None }
    }

    pub(crate) fn window(&self) -> Option<&Window> {
        self.root.as_ref()?.window.as_deref()
    }

    fn forward(&mut self, call: impl FnOnce(&mut EframeWinitApplication<'static>)) {
        call(&mut self.eframe);
        if matches!(*self.start.borrow(), Start::Created(_))
            && let Start::Created(root) = self.start.replace(Start::Done)
        {
            self.root = Some(root);
        }
        // Drop our reference once eframe has dropped its own: eframe leaves the loop only after the
        // window is destroyed.
        self.root.take_if(|root| root.window.as_ref().is_some_and(|it| Arc::strong_count(it) == 1));
    }
}

impl ApplicationHandler<UserEvent> for Handler {
    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        if matches!(event, UserEvent::RequestRepaint { cumulative_pass_nr: NO_PASS, .. }) {
            self.root.iter().for_each(|root| root.egui.request_repaint_of(egui::ViewportId::ROOT));
        } else {
            self.forward(|eframe| eframe.user_event(event_loop, event));
        }
    }

    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.forward(|eframe| eframe.resumed(event_loop));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.forward(|eframe| eframe.window_event(event_loop, id, event));
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.forward(|eframe| eframe.new_events(event_loop, cause));
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, id: DeviceId, event: DeviceEvent) {
        self.forward(|eframe| eframe.device_event(event_loop, id, event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.forward(|eframe| eframe.about_to_wait(event_loop));
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.forward(|eframe| eframe.suspended(event_loop));
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.forward(|eframe| eframe.exiting(event_loop));
    }

    fn memory_warning(&mut self, event_loop: &ActiveEventLoop) {
        self.forward(|eframe| eframe.memory_warning(event_loop));
    }
}
