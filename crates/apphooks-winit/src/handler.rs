//! Stands between winit and the app's own handler, and drives the runner.

use std::{
    mem,
    pin::Pin,
    task::{Context, Poll, Waker},
    time::Duration,
};

use apphooks::{Dispatcher, RunError, Runner, SceneId, adapter::Request};
use apphooks_window::winit::{self as native, Desktop};
use winit::{
    application::ApplicationHandler,
    dpi::LogicalSize,
    event::{DeviceEvent, DeviceId, StartCause, WindowEvent},
    event_loop::ActiveEventLoop,
    window::{Window, WindowId},
};

use crate::windows::Slot;

const FRAME_LIMIT: Duration = Duration::from_secs(1);

pub(crate) struct Handler<A> {
    runner: Runner,
    app: A,
    slots: Vec<Slot<A>>,
    dispatcher: Dispatcher<A>,
    desktop: Desktop,
    waker: Waker,
    /// Whether winit has called `resumed`. The app has no window before that call.
    has_resumed: bool,
    /// Ends the wait for the first frame after `FRAME_LIMIT`. Deferred modules wait for that frame,
    /// and a window that the app keeps hidden never draws it.
    frame_limit: Option<Pin<Box<dyn Future<Output = ()>>>>,
    result: Result<(), RunError>,
}

impl<A: 'static> Handler<A> {
    pub(crate) fn new(
        runner: Runner,
        app: A,
        slots: Vec<Slot<A>>,
        dispatcher: Dispatcher<A>,
        desktop: Desktop,
        waker: Waker,
    ) -> Self {
        let (has_resumed, result) = (false, Ok(()));
        Self {
            runner,
            app,
            slots,
            dispatcher,
            desktop,
            waker,
            has_resumed,
            frame_limit: None,
            result,
        }
    }

    pub(crate) fn into_result(self) -> Result<(), RunError> {
        self.result
    }

    fn report(&mut self, event_loop: &ActiveEventLoop) {
        self.desktop.report_monitors(event_loop, &mut self.runner);
        for slot in &mut self.slots {
            slot.report(&self.app, &self.desktop, &mut self.runner);
        }
    }

    fn turn<T: 'static>(&mut self, event_loop: &ActiveEventLoop)
    where
        A: ApplicationHandler<T>,
    {
        if !self.has_resumed || event_loop.exiting() {
            return;
        }
        self.report(event_loop);
        while !event_loop.exiting()
            && let Poll::Ready(request) = self.runner.poll(&self.waker)
        {
            self.carry_out(event_loop, request);
        }
        // After the exit, leave unhandled links for the next run.
        if !event_loop.exiting() && self.dispatcher.dispatch(&mut self.app) {
            // A callback may have opened or closed a window.
            self.waker.wake_by_ref();
        }
    }

    fn carry_out<T: 'static>(&mut self, event_loop: &ActiveEventLoop, request: Request)
    where
        A: ApplicationHandler<T>,
    {
        match request {
            Request::Raise { id, token, .. } => {
                let saved = self.runner.app().scenes().get(id).and_then(|it| it.saved_placement());
                self.change(id, |window| {
                    // A window manager forgets the position of a hidden window.
                    if let Some(saved) = saved.filter(|_| window.is_visible() == Some(false)) {
                        native::place(window, &saved);
                    }
                    native::raise(window, token.as_ref());
                });
            }
            Request::Hide(id) => self.change(id, |window| match window.is_visible() {
                Some(_) => window.set_visible(false),
                // Wayland cannot hide a window.
                None => window.set_minimized(true),
            }),
            Request::Resize(id, size) => self.change(id, |window| {
                let _now = window.request_inner_size(LogicalSize::new(size.width, size.height));
            }),
            Request::CreateToken(it) => {
                self.change(it.scene(), |window| native::answer_token_request(window, it))
            }
            Request::Close(id) => {
                let mut window_id = None;
                self.change(id, |window| window_id = Some(window.id()));
                if let Some(window_id) = window_id {
                    self.app.window_event(event_loop, window_id, WindowEvent::CloseRequested);
                }
            }
            Request::Exit(result) => {
                self.result = result;
                event_loop.exit();
            }
            // The app opens its windows by itself.
            other => tracing::debug!(?other, "left to the app"),
        }
    }

    /// Calls `change` with a scene's window, and makes the next report read the window's state
    /// again.
    fn change(&mut self, id: SceneId, change: impl FnOnce(&Window)) {
        let found = self.slots.iter_mut().find_map(|slot| {
            let window = slot.window(&self.app)?;
            Some((slot.open.as_mut().filter(|open| open.scene.id() == id)?, window))
        });
        if let Some((open, window)) = found {
            change(window);
            open.state.invalidate();
            self.waker.wake_by_ref();
        }
    }

    fn handle_first_frame(&mut self) {
        if self.frame_limit.take().is_some() {
            self.runner.first_frame_done();
        }
    }
}

impl<T: 'static, A: ApplicationHandler<T> + 'static> ApplicationHandler<T> for Handler<A> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.desktop.report_monitors(event_loop, &mut self.runner);
        self.app.resumed(event_loop);
        self.report(event_loop);
        if !mem::replace(&mut self.has_resumed, true) {
            self.frame_limit = Some(Box::pin(self.runner.app().sleep(FRAME_LIMIT)));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        if event == WindowEvent::CloseRequested {
            // Handle pending events first. They can change what closing does, as when the tray has
            // appeared.
            self.turn(event_loop);
        }
        if let Some(open) = self.slots.iter_mut().find_map(|slot| slot.with_id(id)) {
            if event == WindowEvent::CloseRequested {
                return open.scene.request_close();
            }
            open.state.handle(&event);
        }
        let is_frame = event == WindowEvent::RedrawRequested;
        self.app.window_event(event_loop, id, event);
        if is_frame {
            self.handle_first_frame();
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: T) {
        // Run the callbacks first, so that an app that draws on a wake draws the new state.
        self.turn(event_loop);
        self.app.user_event(event_loop, event);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.turn(event_loop);
        let mut context = Context::from_waker(&self.waker);
        if self.frame_limit.as_mut().is_some_and(|it| it.as_mut().poll(&mut context).is_ready()) {
            self.handle_first_frame();
        }
        self.app.about_to_wait(event_loop);
    }

    /// On macOS, the process may end as soon as this returns.
    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        let finished = self.runner.finish(|| _ = self.dispatcher.dispatch(&mut self.app));
        self.result = mem::replace(&mut self.result, Ok(())).and(finished);
        self.app.exiting(event_loop);
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.app.new_events(event_loop, cause);
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, id: DeviceId, event: DeviceEvent) {
        self.app.device_event(event_loop, id, event);
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.app.suspended(event_loop);
    }

    fn memory_warning(&mut self, event_loop: &ActiveEventLoop) {
        self.app.memory_warning(event_loop);
    }
}
