use std::{any::TypeId, fmt, pin::Pin, sync::Arc};

use apphooks_core::startup::Graph;

use super::{RefreshWork, Swap, identify};
use crate::{
    App, BoxError, FetchResult, Handler, Handling, HookSource, Listener, PushMessage, Route,
    ServiceError,
    router::{Guard, GuardHandle, RouteError, UnknownRouteError},
};

pub(crate) type Start = Pin<Box<dyn Future<Output = Result<(), BoxError>>>>;

/// What a [`Module`](super::Module) declares itself through.
pub struct Setup<'launch> {
    pub(crate) app: &'launch App,
    pub(crate) graph: &'launch Graph,
    pub(crate) swaps: &'launch mut Vec<Swap>,
    pub(crate) module: usize,
    pub(crate) added: &'launch mut Additions,
    /// Those of all modules.
    pub(crate) refreshes: &'launch mut Vec<RefreshWork>,
}

/// What one module has added to the app, so that it can be taken back.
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
    /// The app. Clone it for the module's start and stop.
    pub fn app(&self) -> &App {
        self.app
    }

    /// Offers a service to the modules that need this one, and to [`App::service`].
    ///
    /// For a trait object, name the type: `setup.provide::<dyn Mailer>(Arc::new(Smtp))`.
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

    /// A service of this module, or of one that it needs, directly or not.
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
    pub fn route(&mut self, route: Route) -> Result<(), RouteError> {
        let name = route.name().to_owned();
        self.app.router().add(route)?;
        self.added.routes.push(name);
        Ok(())
    }

    /// Adds a guard to another module's route, until the app exits. It stays if this module fails.
    ///
    /// [`Router::add_guard`](crate::router::Router::add_guard) lets you remove one sooner.
    ///
    /// # Errors
    /// Fails if there is no such route yet. Name its module as a need of this one.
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

    /// Runs `start` once the modules that this one needs have started, and after any earlier
    /// `start` of this module.
    ///
    /// The starts of independent modules run concurrently, on the main thread. Put blocking work
    /// into [`App::spawn_blocking`].
    pub fn on_start(&mut self, start: impl Future<Output = Result<(), BoxError>> + 'static) {
        self.added.starts.push(Box::pin(start));
    }

    /// Runs `stop` when the app exits or its launch fails, before any earlier `stop` of this module
    /// and those of the modules that it needs.
    ///
    /// If the module has a start, `stop` runs only if that succeeded.
    pub fn on_stop(&mut self, stop: impl FnOnce() + 'static) {
        self.added.stops.push(Box::new(stop));
    }
}

impl fmt::Debug for Setup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Setup({})", self.graph.name(self.module))
    }
}
