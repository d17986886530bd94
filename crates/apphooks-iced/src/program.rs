//! Wraps the app's own iced program in a program that also drives the runner.

use std::{
    cell::RefCell,
    mem,
    rc::Rc,
    sync::Arc,
    task::{Poll, Wake, Waker},
};

use apphooks::{RunError, Runner, adapter::Request};
use apphooks_hook::Receipt;
use iced_winit::{
    core::{Element, Settings, theme, window},
    futures::{Subscription, event},
    program::Program,
    runtime::{self, Task},
};

use crate::{
    events,
    shared::Shared,
    windows::{self, Options, Windows},
};

pub(crate) enum Message<M> {
    App(M, Option<Arc<dyn Receipt>>),
    Wake,
    Window(window::Id, windows::Event),
}

impl<M> Message<M> {
    fn of_app(message: M) -> Self {
        Self::App(message, None)
    }
}

struct LoopWaker(&'static Shared);

impl Wake for LoopWaker {
    fn wake(self: Arc<Self>) {
        // This cannot fail: the emitter keeps only its last event, and never closes.
        self.0.wakes.send(()).ok();
    }
}

pub(crate) struct Driver {
    runner: Runner,
    shared: &'static Shared,
    waker: Waker,
    windows: Windows,
    has_exited: bool,
    result: Result<(), RunError>,
}

impl Driver {
    pub(crate) fn new(runner: Runner, shared: &'static Shared) -> Self {
        let waker = Waker::from(Arc::new(LoopWaker(shared)));
        let windows = Windows::new(waker.clone());
        Self { runner, shared, waker, windows, has_exited: false, result: Ok(()) }
    }

    pub(crate) fn finish(&mut self) -> Result<(), RunError> {
        let finished = self.runner.finish(|| ());
        mem::replace(&mut self.result, Ok(())).and(finished)
    }

    fn turn<M: Send + 'static>(&mut self) -> Task<Message<M>> {
        self.shared.start_unless_window_is_expected();
        let mut tasks = vec![self.windows.read_if_changed()];
        while !self.has_exited
            && let Poll::Ready(request) = self.runner.poll(&self.waker)
        {
            match request {
                Request::Exit(result) => {
                    (self.result, self.has_exited) = (result, true);
                    return runtime::exit();
                }
                Request::Open { scene, .. } => self.ask_for(scene.window_name()),
                Request::Raise { id, .. } if !self.windows.has(id) => {
                    if let Some(scene) = self.runner.app().scenes().get(id) {
                        self.ask_for(scene.window_name());
                        tasks.push(self.windows.carry_out(request));
                    }
                }
                request => tasks.push(self.windows.carry_out(request)),
            }
        }
        Task::batch(tasks).map(|(id, event)| Message::Window(id, event))
    }

    fn ask_for(&mut self, name: String) {
        if self.shared.should_ask_for(&name) {
            // This cannot fail: the emitter holds one event for each name, and never closes.
            self.shared.wanted.send(name).ok();
            // The app may never open the window, and deferred modules must not wait for it.
            self.runner.first_frame_done();
        }
    }
}

pub(crate) struct Attached<P> {
    program: P,
    driver: Rc<RefCell<Driver>>,
    window: Option<window::Settings>,
}

impl<P: Program> Attached<P> {
    pub(crate) fn new(program: P, driver: Rc<RefCell<Driver>>, shared: &Shared) -> Self {
        let mut window = program.window();
        if let Some((settings, kind)) = window.as_mut().zip(shared.app.manifest().scenes().first())
        {
            shared.expect_window(None, Options::take_from(settings, kind.name.into(), &shared.app));
        }
        Self { program, driver, window }
    }
}

impl<P: Program + 'static> Program for Attached<P> {
    type State = P::State;
    type Message = Message<P::Message>;
    type Theme = P::Theme;
    type Renderer = P::Renderer;
    type Executor = P::Executor;

    fn window(&self) -> Option<window::Settings> {
        self.window.clone()
    }

    fn boot(&self) -> (Self::State, Task<Self::Message>) {
        let (state, task) = self.program.boot();
        self.driver.borrow().waker.wake_by_ref();
        (state, task.map(Message::of_app))
    }

    fn update(&self, state: &mut Self::State, message: Self::Message) -> Task<Self::Message> {
        match message {
            // The app has exited, so leave this delivery for the next run.
            Message::App(_, Some(_)) if self.driver.borrow().has_exited => Task::none(),
            Message::App(message, receipt) => {
                receipt.as_ref().inspect(|receipt| receipt.callback_started());
                let task = self.program.update(state, message);
                // Poll now, so that the delivery is saved as done before the user sees its effect.
                let done = receipt.map(|receipt| {
                    receipt.callback_ended();
                    self.driver.borrow_mut().turn()
                });
                Task::batch([task.map(Message::of_app)].into_iter().chain(done))
            }
            Message::Wake => self.driver.borrow_mut().turn(),
            Message::Window(id, event) => {
                let Driver { runner, shared, windows, .. } = &mut *self.driver.borrow_mut();
                let zoom = self.program.scale_factor(state, id);
                let task = windows.handle(id, event, zoom, shared, runner);
                task.map(|(id, event)| Message::Window(id, event))
            }
        }
    }

    fn subscription(&self, state: &Self::State) -> Subscription<Self::Message> {
        let wakes = events::subscribe(self.driver.borrow().shared.wakes.hook().clone(), None);
        Subscription::batch([
            self.program.subscription(state).map(|it| Message::App(it, events::take_receipt())),
            wakes.map(|()| Message::Wake),
            event::listen_with(|event, _, id| {
                Some(Message::Window(id, windows::Event::of(&event)?))
            }),
        ])
    }

    fn view<'a>(
        &self,
        state: &'a Self::State,
        window: window::Id,
    ) -> Element<'a, Self::Message, Self::Theme, Self::Renderer> {
        self.program.view(state, window).map(Message::of_app)
    }

    fn name() -> &'static str {
        P::name()
    }

    fn settings(&self) -> Settings {
        self.program.settings()
    }

    fn title(&self, state: &Self::State, window: window::Id) -> String {
        self.program.title(state, window)
    }

    fn theme(&self, state: &Self::State, window: window::Id) -> Option<Self::Theme> {
        self.program.theme(state, window)
    }

    fn style(&self, state: &Self::State, theme: &Self::Theme) -> theme::Style {
        self.program.style(state, theme)
    }

    fn scale_factor(&self, state: &Self::State, window: window::Id) -> f32 {
        self.program.scale_factor(state, window)
    }
}
