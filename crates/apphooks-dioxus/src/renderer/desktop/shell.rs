//! Drives the app from Dioxus's event loop, whether or not any window is being drawn.

use std::{
    cell::RefCell,
    fmt, future,
    process::{self, Termination},
    rc::Rc,
    task::{Poll, Waker},
};

use apphooks::{
    Monitor, Runner, SceneId,
    adapter::{Request, UiEvent},
};
use dioxus::{core::Runtime, prelude::*};
use dioxus_desktop::{
    Config, DesktopContext, WindowBuilder, WindowEvent,
    tao::{
        event::Event,
        event_loop::{EventLoopBuilder, EventLoopWindowTarget},
        window::WindowId,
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
    /// The window through which new windows are opened, as Dioxus has no other way. It stays here,
    /// hidden, after all scenes have closed.
    opener: Option<DesktopContext>,
    /// The runtime of the first window, until that window has become the `opener`.
    first: Option<Rc<Runtime>>,
    owes_first_frame: bool,
    /// On macOS, the `Open` request that ended the held launch, before Dioxus was ready for it.
    early_request: Option<Request>,
    /// Whether the app has failed on iOS, where the process keeps running.
    has_exited: bool,
    #[cfg(target_os = "macos")]
    menu_bar: super::menus::MenuBar,
}

pub(super) fn run(mut runner: Runner, views: Views) -> Result<(), Error> {
    native::connect(runner.app().manifest().id()).map_err(Error::NoDisplay)?;
    let mut builder = EventLoopBuilder::with_user_event();
    let waker = wake::waker(&mut builder);
    #[cfg_attr(not(target_os = "macos"), expect(unused_mut))]
    let mut event_loop = builder.build();
    #[cfg(target_os = "macos")]
    dioxus_desktop::tao::platform::macos::EventLoopExtMacOS::set_activate_ignoring_other_apps(
        &mut event_loop,
        false,
    );
    native::watch_monitors(&waker);
    // UIKit has no screen yet.
    if !cfg!(target_os = "ios") {
        report_monitors(&mut runner, native::monitors(&event_loop));
    }

    // Dioxus cannot start without its first window.
    let (pane, dom, config) = match poll_for_window(&mut runner, &waker) {
        Some(Request::Open { scene, token, .. }) => {
            let (pane, dom, config) = Pane::new(scene, token, &views, &waker)?;
            (Some(pane), dom, config)
        }
        Some(Request::Exit(result)) => return Ok(result?),
        // Apple's systems say why they started the app only once the event loop runs.
        _ => {
            let hidden = Config::new().with_window(WindowBuilder::new().with_visible(false));
            (None, VirtualDom::new(VNode::empty), hidden.with_menu(None))
        }
    };
    let (first, owes_first_frame) = (Some(dom.runtime()), pane.is_some());
    let panes = Vec::from_iter(pane);
    let shell = Rc::new(RefCell::new(Shell {
        #[cfg(target_os = "macos")]
        menu_bar: super::menus::MenuBar::new(runner.app().manifest().name()),
        runner,
        views,
        waker,
        panes,
        first,
        opener: None,
        owes_first_frame,
        early_request: None,
        has_exited: false,
    }));
    #[cfg(target_os = "macos")]
    if !owes_first_frame {
        let shell = Rc::clone(&shell);
        super::held_launch::hold(move || shell.borrow_mut().wants_window());
    }
    #[cfg(target_os = "linux")]
    let config = native::fit(config);
    let config = config.with_event_loop(event_loop).with_exits_when_last_window_closes(false);
    let config = config.with_custom_event_handler(move |event, target| match event {
        Event::WindowEvent { window_id, event, .. } => shell.borrow_mut().handle(*window_id, event),
        Event::MainEventsCleared => shell.borrow_mut().turn(target),
        Event::LoopDestroyed => shell.borrow_mut().wind_down(),
        _ => {}
    });
    dioxus_desktop::launch::launch_virtual_dom(dom, config)
}

fn report_monitors(runner: &mut Runner, monitors: Vec<Monitor>) {
    if runner.app().hooks().monitors().current().as_ref() != Some(&monitors) {
        runner.report(UiEvent::Monitors(monitors));
    }
}

/// Polls the app until it requests a window or exits. Returns `None` if the app goes idle first.
fn poll_for_window(runner: &mut Runner, waker: &Waker) -> Option<Request> {
    loop {
        match runner.poll(waker) {
            Poll::Ready(it @ (Request::Open { .. } | Request::Exit(_))) => return Some(it),
            Poll::Ready(_) => {}
            Poll::Pending => return None,
        }
    }
}

impl Shell {
    #[cfg(target_os = "macos")]
    fn wants_window(&mut self) -> bool {
        self.menu_bar.update(&[]);
        // Report the monitors now: one that is first reported after a window has opened would count
        // as an external display.
        match apphooks_window::monitors(1.0) {
            Ok(monitors) => report_monitors(&mut self.runner, monitors),
            Err(error) => tracing::warn!("{error}"),
        }
        match poll_for_window(&mut self.runner, &self.waker) {
            Some(exit @ Request::Exit(_)) => self.carry_out(exit),
            open => self.early_request = open,
        }
        self.early_request.is_some()
    }

    fn handle(&mut self, window: WindowId, event: &WindowEvent<'_>) {
        let Some(pane) = self.panes.iter_mut().find(|pane| pane.has_id(window)) else { return };
        match event {
            WindowEvent::CloseRequested => pane.handle_close_request(),
            WindowEvent::Focused(has_focus) => pane.handle_focus(*has_focus),
            WindowEvent::Moved(_)
            | WindowEvent::Resized(_)
            | WindowEvent::ScaleFactorChanged { .. } => pane.handle_move(),
            _ => {}
        }
    }

    fn next_request(&mut self) -> Option<Request> {
        match self.early_request.take() {
            None if self.has_exited => None,
            None => match self.runner.poll(&self.waker) {
                Poll::Ready(request) => Some(request),
                Poll::Pending => None,
            },
            early => early,
        }
    }

    fn turn<E>(&mut self, target: &EventLoopWindowTarget<E>) {
        // Dioxus opens a window at its next event. Requests for that window must wait until then.
        if !self.panes.iter_mut().all(Pane::connect) {
            return;
        }
        if !self.keep_opener() {
            return;
        }
        self.report_changes(target);
        while let Some(request) = self.next_request() {
            let is_opening = matches!(request, Request::Open { .. });
            self.carry_out(request);
            if is_opening {
                return;
            }
        }
        #[cfg(target_os = "macos")]
        self.menu_bar.update(&self.panes);
        self.panes.retain_mut(|pane| !pane.finish_closing());
        self.panes.iter_mut().for_each(Pane::update);

        // Show each window once it has content, oldest first, so that the newest ends up in front.
        let all_shown = self.panes.iter_mut().all(Pane::reveal);
        if all_shown && self.owes_first_frame {
            self.owes_first_frame = self.panes.iter().any(Pane::has_launch_screen);
            // After the launch, a frame that still shows the launch screen is not the first frame
            // of the app's content.
            let is_launching =
                self.runner.app().hooks().launch_screen().current().flatten().is_some();
            if is_launching || !self.owes_first_frame {
                self.runner.first_frame_done();
            }
        }
    }

    /// Updates `opener` to the newest window. Returns whether there is an opener yet.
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
        report_monitors(&mut self.runner, native::monitors(target));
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
                        #[cfg(target_os = "macos")]
                        self.menu_bar.owner.forget();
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
            #[cfg(target_os = "ios")]
            Request::LockOrientation(id, orientation) => {
                self.pane(id).into_iter().for_each(|pane| pane.lock_orientation(orientation))
            }
            // On iOS only the system ends the process. An exit would look like a crash to the user.
            Request::Exit(result) if cfg!(target_os = "ios") => {
                self.has_exited = true;
                result.unwrap_or_else(|error| tracing::error!("{error}"));
            }
            Request::Exit(result) => exit(result.map_err(Error::Run)),
            other => tracing::error!(?other, "this adapter cannot do that"),
        }
    }

    fn pane(&mut self, id: SceneId) -> Option<&mut Pane> {
        self.panes.iter_mut().find(|pane| pane.shows(id))
    }

    /// Quits the app after Dioxus has left its loop, as at a logout, or at a signal in a debug
    /// build.
    fn wind_down(&mut self) {
        // On iOS, closing a window now would send an event at which tao aborts.
        if cfg!(target_os = "ios") {
            let finished = self.runner.finish(|| self.panes.iter().for_each(Pane::dispatch));
            return finished.unwrap_or_else(|error| tracing::error!("{error}"));
        }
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

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use apphooks::{
        App, Button, Category, NotificationAction,
        host::{HostOptions, Launching, SystemNotification, SystemResponse},
    };

    use super::*;

    struct Mac;
    impl apphooks::host::Shell for Mac {}

    #[test]
    fn a_start_for_a_button_wants_no_window_until_the_user_comes() {
        let folder = tempfile::tempdir().unwrap();
        let reminder = Category::new("reminder", [Button::new("snooze", "Snooze")]);
        let app = App::builder("org.example.Notes").notification_category(reminder);
        let (mut runner, host) = app.launch_hosted(HostOptions::new(folder.path()), Mac).unwrap();
        let snooze = NotificationAction::Button("snooze".into());
        let (done, handled) = mpsc::channel();
        host.did_finish_launching(Launching::ProbablyByUser);
        let alert = br#"{"aps": {"alert": "Hi", "category": "reminder"}}"#;
        let response = SystemResponse::new(SystemNotification::remote("a", alert.into()), snooze);
        host.respond(response, move || _ = done.send(()));
        let mut poll_until = |is_over: &dyn Fn() -> bool| {
            block_on(future::poll_fn(|cx| match poll_for_window(&mut runner, cx.waker()) {
                None if !is_over() => Poll::Pending,
                request => Poll::Ready(request),
            }))
        };
        assert!(poll_until(&|| handled.try_recv().is_ok()).is_none());

        host.activate(apphooks::ActivationKind::Launch);
        assert!(matches!(poll_until(&|| false), Some(Request::Open { .. })));
    }
}
