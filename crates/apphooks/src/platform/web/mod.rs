//! A browser, in which each tab is a copy of the app.

mod address;
mod alarm;
mod history;
mod inbox;
mod launch_queue;
mod leaving;
mod notifications;
mod opener;
mod presence;
mod push;
mod services;
mod tab;

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use address::{Addresses, Cause};
use history::State;
use js_sys::Reflect;
use tab::{Tab, TabUse};
use wasm_bindgen::prelude::*;
use web_sys::{Event, EventTarget};

use super::Startup;
use crate::{
    InstallError, LaunchError, Manifest, SceneRole,
    port::{
        Ending, Folders, Incoming, LaunchCause, Mailbox, PageCall, PageEvent, Platform,
        PlatformCall, PlatformEvent, Port, Profile, RealClock, ServiceCall, SessionCall,
        SessionEvent, Start, describe, window,
    },
};

/// A page has one address and one history, so it has one app.
static HAS_LAUNCHED: AtomicBool = AtomicBool::new(false);

/// What the listeners and the calls share.
struct Page {
    mailbox: Arc<Mailbox>,
    manifest: Arc<Manifest>,
    folders: Folders,
    addresses: Addresses,
    tab: Tab,
    /// Whether the browser is already unloading the page.
    is_unloading: AtomicBool,
}

pub(crate) fn start(startup: Startup) -> Result<Option<Start>, LaunchError> {
    let Startup { manifest, has_hash_routes, .. } = startup;
    let refuse = |cause| LaunchError::system("launch in this browser")(io::Error::other(cause));
    let document = web_sys::window().and_then(|window| window.document());
    let document = document.ok_or_else(|| refuse("there is no page; launch on its main thread"))?;
    let addresses = Addresses::of(&document, has_hash_routes)
        .map_err(|_| refuse("the page has no address; serve it over HTTP"))?;
    if HAS_LAUNCHED.swap(true, Ordering::Relaxed) {
        return Err(refuse("the page has launched an app already; reload it to launch again"));
    }
    if document.title().is_empty() {
        document.set_title(manifest.name());
    }

    let (mailbox, folders) = (Arc::default(), Folders::in_browser(manifest.id()));
    let (tab, tab_use) = Tab::begin(&folders);
    let is_unloading = AtomicBool::new(false);
    let page = Arc::new(Page { mailbox, manifest, folders, addresses, tab, is_unloading });
    page.load(tab_use);
    presence::listen(&page, &document);
    history::listen(&page);
    tab::listen(&page);
    // A panic surfaces as one of these events, and `callback` then closes the inbox.
    page.on(&window(), "error", |_, _| ());
    page.on(&window(), "unhandledrejection", |_, _| ());

    let profile = Profile::browser(page.folders.clone());
    let port = Port::new(Arc::clone(&page), profile, &page.mailbox, RealClock);
    Ok(Some(Start { port, cause: LaunchCause::Later, is_login: false }))
}

pub(crate) fn install(_: &Manifest) -> Result<(), InstallError> {
    Err(InstallError::Unsupported)
}

pub(crate) use install as uninstall;

impl Page {
    /// Tells the app why the page has loaded.
    fn load(self: &Arc<Self>, tab_use: TabUse) {
        let address = address::current();
        let (cause, moved) = match (tab_use, State::read()) {
            (TabUse::Used, State::Entry(entry)) => (Cause::Home, Some(Some(*entry))),
            // The scene has its screens, or the address was delivered before this reload.
            (TabUse::HandedOver, _) | (TabUse::Used, State::Seen | State::Foreign) => {
                (Cause::Home, None)
            }
            (tab_use, _) => {
                let cause = self.addresses.cause(&address, &self.manifest);
                let wants_first_screen = tab_use == TabUse::Used && matches!(cause, Cause::Home);
                (cause, wants_first_screen.then_some(None))
            }
        };
        history::mark_seen(&self.addresses);
        launch_queue::listen(self, address);
        let causes = match cause {
            // The click is in the inbox, which answers later.
            Cause::Notification => return inbox::open(self, Self::connect_for_inbox),
            Cause::Activation(activation) => Some(vec![(*activation).into()]),
            Cause::Home => None,
        };
        self.connect(causes);
        if let Some(entry) = moved {
            self.send(PageEvent::Moved(entry, None));
        }
        self.mailbox.send(PlatformEvent::Ready);
        inbox::open(self, Self::deliver);
    }

    fn connect_for_inbox(&self, stored: Vec<Incoming>) {
        let (clicks, others): (Vec<_>, _) =
            stored.into_iter().partition(|it| inbox::is_foreground(it, &self.manifest));
        // Another tab may have taken the click.
        self.connect((!clicks.is_empty()).then_some(clicks));
        self.deliver(others);
        self.mailbox.send(PlatformEvent::Ready);
    }

    fn connect(&self, causes: Option<Vec<Incoming>>) {
        let (role, requested) = (SceneRole::Application, self.tab.scene());
        notifications::report_permission(&self.mailbox);
        self.tell_session(SessionEvent::Connect { role, requested, causes });
        presence::report_phase(self);
        presence::report_size(self);
    }

    fn deliver(&self, stored: Vec<Incoming>) {
        for incoming in stored {
            self.mailbox.send(PlatformEvent::Deliver(incoming));
        }
    }

    fn tell_session(&self, event: SessionEvent) {
        self.mailbox.send(PlatformEvent::Session(self.tab.session(), event));
    }

    fn send(&self, event: PageEvent) {
        self.mailbox.send(PlatformEvent::Page(event));
    }

    /// Calls `handler` for each event with this name, for as long as the page exists.
    fn on(self: &Arc<Self>, target: &EventTarget, name: &str, handler: fn(&Arc<Self>, &Event)) {
        let page = Arc::clone(self);
        let listener = callback(Box::new(move |event| handler(&page, event.unchecked_ref())));
        log_failure(name, target.add_event_listener_with_callback(name, &listener));
    }

    fn finish(&self, ending: Ending) -> io::Result<()> {
        inbox::close();
        leaving::stop_asking();
        match ending {
            Ending::Restart => {
                return window().location().reload().map_err(|it| io::Error::other(describe(&it)));
            }
            // Close the tab only if the user has just asked to quit, because closing also hides any
            // error that the tab shows.
            Ending::Clean if has_user_gesture() && !self.is_unloading.load(Ordering::Relaxed) => {
                log_failure("close the tab", window().close());
            }
            Ending::Clean | Ending::Unclean => {}
        }
        Ok(())
    }
}

impl Platform for Arc<Page> {
    fn call(&self, call: PlatformCall) {
        match call {
            PlatformCall::Service(call) => serve(self, call),
            PlatformCall::Session(SessionCall::Open { scene, session, link, .. }) => {
                tab::open_scene(self, scene, session, link);
            }
            PlatformCall::Page(call) => match call {
                PageCall::History(step) => history::take_step(&self.addresses, &step),
                PageCall::Show(scene) => tab::show_here(self, scene),
                PageCall::CloseTab(answer) => {
                    log_failure("close the tab", window().close());
                    answer.give(window().closed().unwrap_or(false));
                }
                PageCall::Remember(scene) => self.tab.remember(scene),
                PageCall::SetTitle(title) => {
                    window().document().inspect(|document| document.set_title(&title));
                }
                PageCall::AskBeforeLeaving(true) => leaving::start_asking(self),
                PageCall::AskBeforeLeaving(false) => leaving::stop_asking(),
                PageCall::ReadFile(path, answer) => launch_queue::read_file(path, answer),
            },
            PlatformCall::WakeAt(deadline) => alarm::set(&self.mailbox, deadline),
            // A scene in another tab is closed by that tab. The browser reports each change in its
            // storage without being asked, and never waits for a page.
            PlatformCall::Session(SessionCall::Destroy(_))
            | PlatformCall::Watch(_)
            | PlatformCall::SetBusy(_)
            | PlatformCall::AllowSleep
            | PlatformCall::ForgoEventLoop
            | PlatformCall::UseDisplay(_) => {}
            PlatformCall::StopAccepting(_) => inbox::close(),
            PlatformCall::Install(_, answer) | PlatformCall::Uninstall(answer) => {
                answer.give(Err(InstallError::Unsupported));
            }
            PlatformCall::ListInstalledSchemes(answer) => {
                answer.give(Err(InstallError::Unsupported));
            }
            PlatformCall::Finish(ending, answer) => answer.give(self.finish(ending)),
        }
    }
}

fn serve(page: &Arc<Page>, call: ServiceCall) {
    match call {
        ServiceCall::Notifications(call) => notifications::serve(page, call),
        ServiceCall::Push(call) => push::serve(page, call),
        ServiceCall::Opener(call) => opener::serve(call),
        ServiceCall::ReadMotion => presence::report_motion(page),
        // Nothing can start a closed page at a set time.
        ServiceCall::Book(..) | ServiceCall::BookRefreshes(..) => {}
        #[cfg(feature = "login")]
        ServiceCall::Login(call) => call.refuse(crate::LoginError::Unsupported),
        #[cfg(feature = "tray")]
        ServiceCall::Tray(_) => {}
    }
}

/// A function for JavaScript to call, any number of times.
fn callback(handler: Box<dyn Fn(JsValue)>) -> js_sys::Function {
    let guarded = Closure::<dyn Fn(JsValue)>::new(move |argument| {
        // A panic does not end a page. Half-finished changes must not be saved, and another tab
        // must take the lead.
        if thread::panicking() {
            inbox::close();
        } else {
            handler(argument);
        }
    });
    guarded.into_js_value().unchecked_into()
}

/// Reads a property that not all browsers have. A missing property is `undefined`.
fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

/// Whether the user has just clicked or typed, which a browser demands before it opens a tab.
fn has_user_gesture() -> bool {
    property(&property(&window().navigator(), "userActivation"), "isActive").is_truthy()
}

fn log_failure(action: &str, result: Result<(), JsValue>) {
    if let Err(error) = result {
        tracing::warn!(action, "the browser has refused: {}", describe(&error));
    }
}
