//! Drives the app from Dioxus's event loop, whether or not any window is being drawn.

use std::{
    fmt, future,
    process::{self, Termination},
    rc::Rc,
    task::{Poll, Waker},
};

use apphooks::{
    Runner, SceneId,
    adapter::{Request, UiEvent},
};
use dioxus::{core::Runtime, prelude::*};
use dioxus_desktop::{
    Config, DesktopContext, WindowBuilder, WindowEvent,
    tao::{
        event::Event,
        event_loop::{EventLoopBuilder, EventLoopWindowTarget},
    },
};
use futures_lite::future::block_on;

use super::{Error, Views, native, pane::Pane, wake};

struct Shell {
    runner: Runner,
    views: Views,
    waker: Waker,
    /// Oldest first.
    panes: Vec<Pane>,
    /// Only a window can open another, so one stays here, hidden, when all have closed.
    opener: Option<DesktopContext>,
    /// That of the first window, until that has become the opener.
    first: Option<Rc<Runtime>>,
    owes_first_frame: bool,
}

pub(super) fn run(mut runner: Runner, views: Views) -> Result<(), Error> {
    native::connect(runner.app().manifest().id()).map_err(Error::NoDisplay)?;
    let mut builder = EventLoopBuilder::with_user_event();
    let waker = wake::waker(&mut builder);
    let event_loop = builder.build();
    native::watch_monitors(&waker);
    runner.report(UiEvent::Monitors(native::monitors(&event_loop)));

    // Dioxus cannot start without its first window.
    let (pane, dom, config) = loop {
        match runner.poll(&waker) {
            Poll::Ready(Request::Open { scene, token, .. }) => {
                let (pane, dom, config) = Pane::new(scene, token, &views, &waker)?;
                break (Some(pane), dom, config);
            }
            Poll::Ready(Request::Exit(result)) => return Ok(result?),
            Poll::Ready(_) => {}
            // macOS says what the app is wanted for only once the loop runs.
            Poll::Pending => {
                let hidden = Config::new().with_window(WindowBuilder::new().with_visible(false));
                break (None, VirtualDom::new(VNode::empty), hidden.with_menu(None));
            }
        }
    };
    let (first, owes_first_frame) = (Some(dom.runtime()), pane.is_some());
    let panes = Vec::from_iter(pane);
    let mut shell = Shell { runner, views, waker, panes, first, opener: None, owes_first_frame };
    #[cfg(target_os = "linux")]
    let config = native::fit(config);
    let config = config.with_event_loop(event_loop).with_exits_when_last_window_closes(false);
    let config = config.with_custom_event_handler(move |event, target| match event {
        Event::WindowEvent { window_id, event, .. } => {
            shell.panes.iter_mut().filter(|pane| pane.has_id(*window_id)).for_each(|pane| {
                match event {
                    WindowEvent::CloseRequested => pane.handle_close_request(),
                    WindowEvent::Focused(has_focus) => pane.handle_focus(*has_focus),
                    WindowEvent::Moved(_)
                    | WindowEvent::Resized(_)
                    | WindowEvent::ScaleFactorChanged { .. } => pane.handle_move(),
                    _ => {}
                }
            });
        }
        Event::MainEventsCleared => shell.turn(target),
        Event::LoopDestroyed => shell.wind_down(),
        _ => {}
    });
    dioxus_desktop::launch::launch_virtual_dom(dom, config)
}

impl Shell {
    fn turn<E>(&mut self, target: &EventLoopWindowTarget<E>) {
        // Dioxus opens a window at its next event. Until then no request about it can be met.
        if !self.panes.iter_mut().all(Pane::connect) {
            return;
        }
        if !self.keep_opener() {
            return;
        }
        self.report_changes(target);
        while let Poll::Ready(request) = self.runner.poll(&self.waker) {
            let is_opening = matches!(request, Request::Open { .. });
            self.carry_out(request);
            if is_opening {
                return;
            }
        }
        self.panes.retain_mut(|pane| !pane.finish_closing());
        self.panes.iter_mut().for_each(Pane::update);

        // Each shows once it has content, and in turn, so that the last is in front.
        let all_shown = self.panes.iter_mut().all(Pane::reveal);
        if all_shown && self.owes_first_frame {
            self.owes_first_frame = self.panes.iter().any(Pane::has_launch_screen);
            // A frame that still has a launch screen must not pass for the app's content.
            let is_launching =
                self.runner.app().hooks().launch_screen().current().flatten().is_some();
            if is_launching || !self.owes_first_frame {
                self.runner.first_frame_done();
            }
        }
    }

    /// Returns whether there is one yet.
    fn keep_opener(&mut self) -> bool {
        let newest = self.panes.iter().rev().find_map(Pane::desktop).cloned();
        if let Some(desktop) =
            self.first.as_ref().and_then(|it| it.consume_context::<DesktopContext>(ScopeId::ROOT))
        {
            (self.first, self.opener) = (None, Some(desktop));
        }
        self.opener = newest.or(self.opener.take());
        self.opener.as_ref().map(wake::send_through).is_some()
    }

    fn report_changes<E>(&mut self, target: &EventLoopWindowTarget<E>) {
        let monitors = native::monitors(target);
        if self.runner.app().hooks().monitors().current().as_ref() != Some(&monitors) {
            self.runner.report(UiEvent::Monitors(monitors));
        }
        for event in self.panes.iter_mut().flat_map(Pane::changes) {
            self.runner.report(event);
        }
    }

    fn carry_out(&mut self, request: Request) {
        match request {
            Request::Open { scene, token, .. } => {
                match (Pane::new(scene, token, &self.views, &self.waker), &self.opener) {
                    (Ok((pane, dom, config)), Some(opener)) => {
                        opener.new_window(dom, config);
                        self.panes.push(pane);
                        self.owes_first_frame = true;
                    }
                    (failed, _) => tracing::error!(error = ?failed.err(), "a scene got no window"),
                }
            }
            Request::Raise { id, token, .. } => {
                self.pane(id).into_iter().for_each(|pane| pane.raise(token.clone()))
            }
            Request::Resize(id, size) => {
                self.pane(id).into_iter().for_each(|pane| pane.resize(size))
            }
            Request::Close(id) => self.pane(id).into_iter().for_each(Pane::close),
            Request::CreateToken(request) => {
                if let Some(token) = native::create_token() {
                    request.answer(token);
                }
            }
            Request::Exit(result) => exit(result.map_err(Error::Run)),
            other => tracing::error!(?other, "this adapter cannot do that"),
        }
    }

    fn pane(&mut self, id: SceneId) -> Option<&mut Pane> {
        self.panes.iter_mut().find(|pane| pane.shows(id))
    }

    /// Dioxus has left its loop, as it does at a logout, or at a signal in a debug build.
    fn wind_down(&mut self) {
        self.runner.app().quit();
        loop {
            let request = block_on(future::poll_fn(|cx| {
                let request = self.runner.poll(cx.waker());
                self.panes.iter().for_each(Pane::dispatch);
                request
            }));
            if matches!(request, Request::Close(_) | Request::Exit(_)) {
                self.carry_out(request);
            }
        }
    }
}

/// Ends the process as `main` does when it returns `result`.
fn exit(result: Result<(), Error>) -> ! {
    struct Message(Error);

    impl fmt::Debug for Message {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            fmt::Display::fmt(&self.0, f)
        }
    }

    let status = i32::from(result.is_err());
    result.map_err(Message).report();
    process::exit(status)
}
