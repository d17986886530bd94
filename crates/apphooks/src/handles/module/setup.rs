use std::{any::TypeId, fmt, pin::Pin, sync::Arc};

use apphooks_core::startup::Graph;

use super::{RefreshWork, Swap, identify};
use crate::{
    App, BoxError, FetchResult, Handler, Handling, HookSource, Listener, PushMessage, Route,
    ServiceError,
    router::{Guard, GuardHandle, RouteError, UnknownRouteError},
};

pub(crate) type Start = Pin<Box<dyn Future<Output = Result<(), BoxError>>>>;

/// Lets a [`Module`](super::Module) add its services, routes, callbacks and startup work to the
/// app.
///
/// A module receives a `Setup` in [`configure`](super::Module::configure), or as its argument if
/// the module is a function.
///
/// ```
/// use apphooks::{App, BoxError, Hooks, Route, Setup, Simulator};
///
/// fn inbox(setup: &mut Setup) -> Result<(), BoxError> {
///     setup.route(Route::new("message", "/message/:id").public())?;
///     setup.on(Hooks::did_enter_background, |app, ()| _ = app.notifications().set_badge(1));
///     setup.on_start(async { Ok(()) /* connect to the server */ });
///     setup.on_stop(|| { /* disconnect */ });
///     Ok(())
/// }
///
/// let declare = || App::builder("org.example.Mail").scheme("mail").module(inbox);
/// let mut device = Simulator::new(declare);
/// device.open("mail://message/7");
/// assert_eq!(device.front_scene().location(), "/message/7");
/// device.background();
/// assert_eq!(device.badge(), 1);
/// ```
pub struct Setup<'launch> {
    pub(crate) app: &'launch App,
    pub(crate) graph: &'launch Graph,
    pub(crate) swaps: &'launch mut Vec<Swap>,
    pub(crate) module: usize,
    pub(crate) added: &'launch mut Additions,
    /// The refreshes of all modules.
    pub(crate) refreshes: &'launch mut Vec<RefreshWork>,
}

/// What one module has added to the app, so that it can be removed when the module fails or stops.
#[derive(Default)]
pub(crate) struct Additions {
    pub(crate) starts: Vec<Start>,
    pub(crate) stops: Vec<Box<dyn FnOnce()>>,
    listeners: Vec<Listener>,
    handlings: Vec<Handling>,
    pub(crate) guards: Vec<GuardHandle>,
    services: Vec<TypeId>,
    routes: Vec<String>,
}

impl Additions {
    pub(crate) fn withdraw(self, app: &App) {
        for route in &self.routes {
            app.router().remove(route);
        }
        for service in self.services {
            app.module_registry().services.remove(service);
        }
    }
}

impl Setup<'_> {
    /// Returns the app. Clone it to use it in the module's start or stop.
    pub fn app(&self) -> &App {
        self.app
    }

    /// Provides a service to the modules that need this module, and to [`App::service`].
    ///
    /// A service is any shared value, and is looked up by its type. Provide a trait object if a
    /// test is to replace the service with [`swap_service`](crate::AppBuilder::swap_service):
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// use apphooks::{App, BoxError, Setup, Simulator};
    ///
    /// trait Mailer: Send + Sync {
    ///     fn server(&self) -> &str;
    /// }
    ///
    /// struct Smtp;
    ///
    /// impl Mailer for Smtp {
    ///     fn server(&self) -> &str {
    ///         "smtp.example.org"
    ///     }
    /// }
    ///
    /// fn mail(setup: &mut Setup) -> Result<(), BoxError> {
    ///     Ok(setup.provide::<dyn Mailer>(Arc::new(Smtp))?)
    /// }
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Mail").module(mail));
    /// assert_eq!(device.launch().service::<dyn Mailer>()?.server(), "smtp.example.org");
    /// # Ok::<(), BoxError>(())
    /// ```
    ///
    /// # Errors
    /// Returns [`ServiceError::Duplicate`] if a module has already provided a service of type `T`.
    pub fn provide<T: ?Sized + Send + Sync + 'static>(
        &mut self,
        service: Arc<T>,
    ) -> Result<(), ServiceError> {
        let (key, name) = identify::<T>();
        let services = &self.app.module_registry().services;
        if let Some((_, provider)) = services.get::<T>() {
            return Err(ServiceError::Duplicate {
                service: name,
                provider: self.graph.name(provider),
            });
        }
        let swap = self.swaps.extract_if(.., |swap| swap.identity.0 == key).last();
        services.insert(key, swap.map_or(Box::new(service), |swap| swap.service), self.module);
        self.added.services.push(key);
        Ok(())
    }

    /// Returns the service of type `T`, from this module or from a module that it needs, directly
    /// or indirectly.
    ///
    /// # Errors
    /// - [`ServiceError::Missing`] if no module has provided a `T` yet.
    /// - [`ServiceError::NotNeeded`] if the providing module is not among this module's
    ///   [needs](super::Plan::needs).
    pub fn service<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, ServiceError> {
        let found = self.app.module_registry().services.get::<T>();
        let (service, provider) = found.ok_or_else(ServiceError::missing::<T>)?;
        if provider == self.module || self.graph.depends_on(self.module, provider) {
            return Ok(service);
        }
        Err(ServiceError::NotNeeded {
            service: identify::<T>().1,
            provider: self.graph.name(provider),
        })
    }

    /// Adds a route to the app's router.
    ///
    /// # Errors
    /// - [`RouteError::Pattern`] if the route's pattern is malformed.
    /// - [`RouteError::Conflict`] if another route matches exactly the same paths.
    /// - [`RouteError::DuplicateName`] if another route has the same name.
    pub fn route(&mut self, route: Route) -> Result<(), RouteError> {
        let name = route.name().to_owned();
        self.app.router().add(route)?;
        self.added.routes.push(name);
        Ok(())
    }

    /// Adds a guard to another module's route, until the app exits.
    ///
    /// The guard stays even if this module fails, so that the route is never left unprotected. For
    /// a guard that you can remove, use [`Router::add_guard`](crate::router::Router::add_guard).
    ///
    /// # Errors
    /// Fails if no route has this name yet. List the route's module among this module's
    /// [needs](super::Plan::needs), so that it is configured first.
    #[doc(alias = "interceptor")]
    pub fn guard(
        &mut self,
        route: impl Into<String>,
        guard: Guard,
    ) -> Result<(), UnknownRouteError> {
        self.added.guards.push(self.app.router().add_guard(route, guard)?);
        Ok(())
    }

    /// Calls `callback` for each event of a hook, until the module stops. See [`App::on`].
    #[track_caller]
    pub fn on<T: Clone + Send + 'static>(
        &mut self,
        hook: impl HookSource<T>,
        callback: impl FnMut(&App, T) + Send + 'static,
    ) {
        self.added.listeners.push(self.app.on(hook, callback));
    }

    /// Calls `handler` for each push, until the module stops. See [`App::on_push`].
    #[track_caller]
    pub fn on_push<F>(&mut self, handler: impl FnMut(&App, PushMessage) -> F + Send + 'static)
    where
        F: IntoFuture<Output = FetchResult, IntoFuture: Send> + 'static,
    {
        self.added.listeners.push(self.app.on_push(handler));
    }

    /// Handles a command in all scenes, until the module stops.
    pub fn handle(&mut self, handler: Handler) {
        self.added.handlings.push(self.app.handle(handler));
    }

    /// Adds async work that starts this module, such as opening a database.
    ///
    /// `start` runs after the modules that this module needs have started, and after any `start`
    /// that this module added earlier. The starts of independent modules run concurrently, on the
    /// main thread, so put blocking work into [`App::spawn_blocking`].
    ///
    /// The module fails if `start` returns an error, panics or passes its
    /// [timeout](super::Plan::timeout). Unless the module is [optional](super::Plan::optional), the
    /// app then ends with [`RunError::Module`](crate::RunError::Module), or shows the error on its
    /// [launch screen](crate::AppBuilder::launch_screen).
    pub fn on_start(&mut self, start: impl Future<Output = Result<(), BoxError>> + 'static) {
        self.added.starts.push(Box::pin(start));
    }

    /// Adds work that stops this module when the app exits or its launch fails.
    ///
    /// Stops run in reverse order: `stop` runs before any `stop` that this module added earlier,
    /// and before the stops of the modules that it needs. If the module has a start, `stop` runs
    /// only if the start succeeded.
    pub fn on_stop(&mut self, stop: impl FnOnce() + 'static) {
        self.added.stops.push(Box::new(stop));
    }
}

impl fmt::Debug for Setup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Setup({})", self.graph.name(self.module))
    }
}
