//! What the components of one window share: the scene, and the dispatcher for their handlers.

use std::{
    any::Any,
    cell::{Cell, RefCell},
    collections::HashMap,
    future,
    rc::{Rc, Weak},
    sync::Arc,
    task::{Poll, Wake, Waker},
};

use apphooks::{App, Dispatcher, Hook, Listener, Scene, ServiceError};
use atomic_waker::AtomicWaker;
use dioxus::{core::Runtime, prelude::*};

const NO_SCENE: &str = "this needs a window of an apphooks app; start the app with \
    `apphooks_dioxus::run(runner, Root)` in place of `dioxus::launch(Root)`, open further windows \
    as scenes, and in a test use `apphooks_dioxus::mount(&scene, Root)`";

/// Returns the scene of the current window.
///
/// This is not a Dioxus hook, so event handlers and tasks can call it too.
///
/// ```
/// # use apphooks::{App, Simulator};
/// # use apphooks_dioxus::{mount, scene, settle, use_open_url};
/// # use dioxus::prelude::*;
/// fn window() -> Element {
///     use_open_url(|target| scene().set_title(&target.to_url()));
///     rsx! {}
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").scheme("notes"));
/// device.open("notes://hello");
/// let mut dom = mount(&device.front_scene(), window);
/// settle(&mut device, [&mut dom]);
/// assert_eq!(device.front_scene().title(), "notes://hello");
/// ```
///
/// # Panics
/// Outside the components, event handlers and Dioxus tasks of a scene's window.
#[doc(alias("UIScene", "UISceneSession"))]
#[track_caller]
pub fn scene() -> Scene {
    Window::current().scene.clone()
}

/// Returns the app.
///
/// This is not a Dioxus hook, so event handlers and tasks can call it too.
///
/// # Panics
/// Outside the components, event handlers and Dioxus tasks of a scene's window.
#[doc(alias = "UIApplication")]
#[track_caller]
pub fn app() -> App {
    Window::current().scene.app().clone()
}

/// Returns the scene's service of type `T`, or else the app's.
///
/// The hook looks the service up at the first render, and keeps the result.
///
/// ```
/// # use std::sync::Arc;
/// # use apphooks::{App, BoxError, Setup, Simulator};
/// # use apphooks_dioxus::{mount, use_service};
/// # use dioxus::prelude::*;
/// struct Account {
///     name: &'static str,
/// }
///
/// fn account(setup: &mut Setup) -> Result<(), BoxError> {
///     Ok(setup.provide(Arc::new(Account { name: "Ada" }))?)
/// }
///
/// fn greeting() -> Element {
///     let account = use_service::<Account>()?;
///     rsx! { "Hello, {account.name}" }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Notes").module(account));
/// device.launch();
/// let dom = mount(&device.front_scene(), greeting);
/// assert!(dioxus_ssr::render(&dom).contains("Hello, Ada"));
/// ```
///
/// # Errors
/// [`ServiceError::Missing`] if neither the scene nor a module has provided a `T` by the first
/// render. In a component, `?` passes the error to the nearest error boundary.
#[doc(alias("Environment", "EnvironmentObject"))]
#[track_caller]
pub fn use_service<T: ?Sized + Send + Sync + 'static>() -> Result<Arc<T>, ServiceError> {
    let window = Window::current();
    use_hook(|| window.scene.service())
}

/// Each value is a `Callback<T>`. Callbacks are not `Send`, so the dispatcher holds only their
/// keys.
type Callbacks = Rc<RefCell<HashMap<u64, Rc<dyn Any>>>>;

pub(crate) struct Window {
    pub(crate) scene: Scene,
    pub(crate) has_dispatched: Cell<bool>,
    dispatcher: Dispatcher<Callbacks>,
    callbacks: Callbacks,
    last_number: Cell<u64>,
    bell: Arc<Bell>,
    watches: RefCell<Vec<Weak<dyn Fn()>>>,
}

#[derive(Default)]
struct Bell(AtomicWaker);

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        self.0.wake();
    }
}

impl Window {
    pub(crate) fn new(scene: Scene) -> Rc<Self> {
        let bell = Arc::new(Bell::default());
        Rc::new(Self {
            scene,
            dispatcher: Dispatcher::new(Waker::from(Arc::clone(&bell))),
            has_dispatched: Cell::new(false),
            callbacks: Rc::default(),
            last_number: Cell::new(0),
            watches: RefCell::default(),
            bell,
        })
    }

    #[track_caller]
    pub(crate) fn current() -> Rc<Self> {
        let find = |runtime: Rc<Runtime>| runtime.consume_context(ScopeId::ROOT);
        Runtime::try_current().and_then(find).expect(NO_SCENE)
    }

    #[track_caller]
    pub(crate) fn subscribe<T: Clone + Send + 'static>(
        &self,
        hook: &Hook<T>,
        callback: Callback<T>,
    ) -> Subscribed {
        let number = self.last_number.get() + 1;
        self.last_number.set(number);
        self.callbacks.borrow_mut().insert(number, Rc::new(callback));
        let listener = self.dispatcher.on(hook, move |callbacks: &mut Callbacks, event| {
            let found = callbacks.borrow().get(&number).cloned();
            if let Some(callback) =
                found.as_deref().and_then(<dyn Any>::downcast_ref::<Callback<T>>)
            {
                callback.call(event);
            }
        });
        Subscribed { _listener: listener, number, callbacks: Rc::clone(&self.callbacks) }
    }

    /// Registers `check` to run at each [`Self::check_watches`], until the caller drops `check`.
    pub(crate) fn watch(&self, check: &Rc<dyn Fn()>) {
        self.watches.borrow_mut().push(Rc::downgrade(check));
    }

    pub(crate) fn check_watches(&self) {
        self.watches.borrow_mut().retain(|check| check.strong_count() > 0);
        let checks: Vec<_> = self.watches.borrow().iter().filter_map(Weak::upgrade).collect();
        for check in checks {
            check();
        }
    }

    /// Runs the handlers that are due.
    pub(crate) fn dispatch(&self) {
        if self.dispatcher.dispatch(&mut Rc::clone(&self.callbacks)) {
            self.has_dispatched.set(true);
        }
    }

    /// Runs the handlers whenever events arrive. Dioxus runs tasks after pending renders, so a
    /// component that is about to unmount receives no more events.
    pub(crate) async fn serve(self: Rc<Self>) {
        future::poll_fn(|cx| {
            self.bell.0.register(cx.waker());
            self.dispatch();
            Poll::Pending
        })
        .await
    }
}

pub(crate) struct Subscribed {
    _listener: Listener,
    number: u64,
    callbacks: Callbacks,
}

impl Drop for Subscribed {
    fn drop(&mut self) {
        self.callbacks.borrow_mut().remove(&self.number);
    }
}
