use std::{
    any::{self, Any},
    fmt, future,
    sync::Arc,
};

use crate::{
    BoxFuture, Guard, Location, Match, PatternError, Style, Verdict, appearance::Appearance,
    pattern::Pattern,
};

type Judge = Box<dyn Fn(&Location) -> Access + Send + Sync>;

/// Who may open a location. The closure given to [`Route::access`] returns this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Nobody: the link fails as if no route matched.
    Missing,
    /// Only the app itself.
    Private,
    /// The app itself, and links from outside the app.
    Public,
}

pub(crate) struct Action {
    pub(crate) run: Box<dyn Fn(Match) -> BoxFuture<Box<dyn Any + Send>> + Send + Sync>,
    pub(crate) returns: (any::TypeId, &'static str),
    /// Returns the error message, if the value that `run` returned is an error.
    pub(crate) error_in: fn(&dyn Any) -> Option<String>,
}

/// A named pattern of paths that leads to a screen, an action or another route.
///
/// Create a route with [`Route::new`], and add it with
/// [`RouterBuilder::route`](crate::RouterBuilder::route). In an app, use `AppBuilder::route`, or
/// `Setup::route` in a module.
///
/// A route is private unless you call [`public`](Self::public): the app can open it, but a link
/// from outside the app cannot.
///
/// ```
/// use apphooks_router::{Link, Route, Router};
/// use futures_lite::future::block_on;
///
/// let edit = Route::new("edit", "edit");
/// let note = Route::new("note", "/note/:id").public().child(edit);
/// let router = Router::builder().scheme("notes").route(note).build()?;
///
/// assert_eq!(router.resolve("/note/7/edit")?.name(), "edit");
/// assert!(block_on(router.can_open(Link::outside("notes://note/7"))));
/// assert!(!block_on(router.can_open(Link::outside("notes://note/7/edit"))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Patterns
///
/// | Segment | Matches | Example |
/// |---|---|---|
/// | `text` | Exactly this text | `/about` |
/// | `:name` | Any one segment | `/note/:id` |
/// | `*name` | One or more segments, at the end only | `/files/*path` |
/// | A prefix and `:name` | One segment that begins with the prefix | `/@:name`, `/user-:id` |
///
/// A prefix must end in punctuation. After a letter or a digit, as in `/Special:Search`, a colon is
/// plain text. `%3A` is a plain colon anywhere.
///
/// If several patterns match, the order of the routes does not matter. At each segment, text wins
/// over `:name`, and `:name` wins over `*name`. Among parameters, the longest prefix wins.
///
/// A pattern has no query or fragment, because every route accepts them.
#[doc(alias = "onOpenURL")]
#[must_use]
pub struct Route {
    name: String,
    pattern: String,
    pub(crate) options: Options,
    children: Vec<Route>,
}

#[derive(Default)]
pub(crate) enum Leads {
    #[default]
    ToScreen,
    Elsewhere(Result<Pattern, PatternError>),
    ToAction(Action),
}

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate choice of the app")]
pub(crate) struct Options {
    pub(crate) leads: Leads,
    pub(crate) guards: Vec<Guard>,
    pub(crate) style: Option<Style>,
    pub(crate) appearance: Appearance,
    pub(crate) link_styles: Vec<Style>,
    pub(crate) link_may_skip_animation: bool,
    pub(crate) public: bool,
    pub(crate) access: Option<Judge>,
    pub(crate) bypasses_suspension: bool,
    pub(crate) is_secret: bool,
    pub(crate) is_repeatable: bool,
}

/// A route in a table, with its whole pattern.
pub(crate) struct Declared {
    pub(crate) name: Box<str>,
    pub(crate) pattern: Pattern,
    pub(crate) parent: Option<Arc<Declared>>,
    pub(crate) options: Options,
}

impl Route {
    /// Creates a private route to a screen. Only the app itself can open a private route.
    ///
    /// `name` is text or a [`RouteName`](crate::RouteName). The [pattern](Self#patterns) is checked
    /// later, when the route is added to a router.
    pub fn new(name: impl Into<String>, pattern: impl Into<String>) -> Self {
        let (name, pattern) = (name.into(), pattern.into());
        Self { name, pattern, options: Options::default(), children: Vec::new() }
    }

    /// Lets links from outside the app open this route. Its children stay private.
    pub fn public(mut self) -> Self {
        self.options.public = true;
        self
    }

    /// Lets `judge` decide for each location who may open it. Use this instead of
    /// [`public`](Self::public).
    ///
    /// This method is for a pattern such as `*path` that stands for the pages of another router.
    pub fn access(mut self, judge: impl Fn(&Location) -> Access + Send + Sync + 'static) -> Self {
        self.options.access = Some(Box::new(judge));
        self.public()
    }

    /// Adds a child route, whose pattern continues this route's pattern.
    ///
    /// The child inherits this route's parameters and guards. A [deep](crate::Link::deep) link to
    /// the child puts this route's screen below the child's screen in the back stack.
    pub fn child(mut self, child: Self) -> Self {
        self.children.push(child);
        self
    }

    /// Adds a guard: a function that allows, cancels or redirects each link to this route or its
    /// children.
    ///
    /// Guards run in the order in which they were added, and a parent's guards run first. This
    /// guard runs only when a link opens. To check open screens too, use
    /// [`guard_always`](Self::guard_always).
    ///
    /// A redirect counts as the app's own link, so it may lead to a private route. If it leads to a
    /// child of this route, such as a login screen, this route's screen is left out of the child's
    /// back stack.
    ///
    /// ```
    /// use apphooks_router::{Route, Router, Verdict};
    /// use futures_lite::future::block_on;
    ///
    /// let note = Route::new("note", "/note/:id").guard(|found| match found.params::<u64>() {
    ///     Ok(_) => Verdict::Allow,
    ///     Err(_) => Verdict::Cancel,
    /// });
    /// let router = Router::builder().route(note).build()?;
    ///
    /// assert!(block_on(router.can_open("/note/7")));
    /// assert!(!block_on(router.can_open("/note/seven")));
    /// # Ok::<(), apphooks_router::ConfigError>(())
    /// ```
    pub fn guard(mut self, guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static) -> Self {
        self.options.guards.push(Guard::new(guard));
        self
    }

    /// Adds an async [guard](Self::guard).
    ///
    /// Later links wait until the guard has answered. So the guard must not await the opening of
    /// another link, which would never finish.
    pub fn guard_async<F>(mut self, guard: impl Fn(Match) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Verdict> + Send + 'static,
    {
        self.options.guards.push(Guard::new_async(guard));
        self
    }

    /// Adds a [guard](Self::guard) that also checks the route's screens while they are open.
    ///
    /// `apphooks` calls the guard again on restore, on Back, on a change of tab, after any other
    /// change of the screens, and when the app calls `Scenes::recheck_guards`. So the guard must be
    /// quick, and must not navigate.
    /// [`Navigation::recheck_guards`](crate::Navigation::recheck_guards) says what happens to a
    /// screen that the guard refuses.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// use apphooks_router::{Navigation, Route, Router, Verdict};
    ///
    /// static IS_SIGNED_IN: AtomicBool = AtomicBool::new(true);
    ///
    /// let profile = Route::new("profile", "/profile").guard_always(|_| {
    ///     let is_signed_in = IS_SIGNED_IN.load(Ordering::Relaxed);
    ///     if is_signed_in { Verdict::Allow } else { Verdict::redirect("/login") }
    /// });
    /// let router = Router::builder().route(profile).route(Route::new("login", "/login")).build()?;
    /// let mut navigation = Navigation::new([router.resolve("/profile")?]);
    ///
    /// IS_SIGNED_IN.store(false, Ordering::Relaxed);
    /// navigation.recheck_guards(&router);
    /// assert_eq!(navigation.top().unwrap().name(), "login");
    ///
    /// IS_SIGNED_IN.store(true, Ordering::Relaxed);
    /// navigation.recheck_guards(&router);
    /// assert_eq!(navigation.top().unwrap().name(), "profile");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn guard_always(
        mut self,
        guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static,
    ) -> Self {
        self.options.guards.push(Guard::always(guard));
        self
    }

    /// Redirects to `pattern` instead of showing a screen. The link keeps its parameters, query and
    /// fragment.
    ///
    /// The route that `pattern` names may be private, even for a link from outside. But if the
    /// values of the parameters select a different route, a link from outside can open that route
    /// only if it is public.
    ///
    /// ```
    /// use apphooks_router::{Outcome, Route, Router};
    /// use futures_lite::future;
    ///
    /// let router = Router::builder()
    ///     .route(Route::new("note", "/note/:id"))
    ///     .route(Route::new("short", "/n/:id").redirect_to("/note/:id"))
    ///     .build()?;
    ///
    /// let outcome = future::block_on(future::or(router.open("/n/7"), router.serve(|_| Ok(()))));
    /// assert!(matches!(outcome, Outcome::Redirected(to) if to.location() == &"/note/7"));
    /// # Ok::<(), apphooks_router::ConfigError>(())
    /// ```
    pub fn redirect_to(mut self, pattern: &str) -> Self {
        self.options.leads = Leads::Elsewhere(Pattern::parse(pattern));
        self
    }

    /// Makes the route run `action` instead of showing a screen.
    ///
    /// [`Router::open`](crate::Router::open) discards the value that the action returns. To get the
    /// value, use [`Router::run`](crate::Router::run).
    ///
    /// ```
    /// use apphooks_router::{Route, Router};
    /// use futures_lite::future::block_on;
    ///
    /// let greet = Route::new("greet", "/greet/:name")
    ///     .action(|found| format!("Hello, {}!", found.param("name").unwrap_or_default()));
    /// let router = Router::builder().route(greet).build()?;
    ///
    /// assert_eq!(block_on(router.run::<String>("/greet/Ann"))?, "Hello, Ann!");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn action<T: Send + 'static>(
        self,
        action: impl Fn(&Match) -> T + Send + Sync + 'static,
    ) -> Self {
        self.action_async(move |found| future::ready(action(&found)))
    }

    /// Makes the route run an async [action](Self::action). Later links do not wait for the action
    /// to finish.
    pub fn action_async<F>(mut self, action: impl Fn(Match) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output: Send + 'static> + Send + 'static,
    {
        self.options.leads = Leads::ToAction(Action {
            run: Box::new(move |found| {
                let running = action(found);
                Box::pin(async { Box::new(running.await) as Box<dyn Any + Send> })
            }),
            returns: (any::TypeId::of::<F::Output>(), any::type_name::<F::Output>()),
            error_in: |_| None,
        });
        self
    }

    /// Makes the route run an [action](Self::action) that can fail.
    ///
    /// If the link was [opened](crate::Router::open), the action's error goes to the hook
    /// [`Router::failed`](crate::Router::failed). [`Router::run`](crate::Router::run) instead
    /// returns the action's whole `Result<T, E>` as its value.
    pub fn try_action<T: Send + 'static, E: fmt::Display + Send + 'static>(
        self,
        action: impl Fn(&Match) -> Result<T, E> + Send + Sync + 'static,
    ) -> Self {
        self.try_action_async(move |found| future::ready(action(&found)))
    }

    /// Makes the route run an async action that can fail. See [`action_async`](Self::action_async)
    /// and [`try_action`](Self::try_action).
    pub fn try_action_async<F, T, E>(
        self,
        action: impl Fn(Match) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<T, E>> + Send + 'static,
        T: Send + 'static,
        E: fmt::Display + Send + 'static,
    {
        let mut route = self.action_async(action);
        if let Leads::ToAction(action) = &mut route.options.leads {
            action.error_in =
                |value| Some(value.downcast_ref::<Result<T, E>>()?.as_ref().err()?.to_string());
        }
        route
    }

    /// Sets how the screen is shown, unless the caller chooses with
    /// [`Link::with_style`](crate::Link::with_style).
    pub fn style(mut self, style: Style) -> Self {
        self.options.style = Some(style);
        self
    }

    /// Lets a link choose one of these styles in its query, as in `?style=sheet`.
    pub fn link_may_choose(mut self, styles: impl IntoIterator<Item = Style>) -> Self {
        self.options.link_styles.extend(styles);
        self
    }

    /// Lets a link turn the animation off, with `?animated=false`.
    pub fn link_may_skip_animation(mut self) -> Self {
        self.options.link_may_skip_animation = true;
        self
    }

    /// Lets this route open while the router is [suspended](crate::Router::suspend). A login screen
    /// needs this, for example.
    pub fn bypass_suspension(mut self) -> Self {
        self.options.bypasses_suspension = true;
        self
    }

    /// Keeps links to this route and its children off the disk. Use it for a link that contains a
    /// secret, such as a sign-in code.
    ///
    /// Such a link waits in memory only. If the app ends before the link opens, the next run
    /// reports the loss without the link's text. The route's screens are left out when a
    /// [`Navigation`](crate::Navigation) is saved. A window that opens for the route with a value
    /// is not restored.
    ///
    /// The route must match the link as it arrives, or through [`redirect_to`](Self::redirect_to).
    /// If only an interceptor or a guard redirects a link to this route, the link may be on the
    /// disk already.
    ///
    /// ```
    /// use apphooks_router::{Navigation, Route, Router};
    ///
    /// let callback = Route::new("callback", "/callback").public().secret();
    /// let router = Router::builder().route(callback).build()?;
    ///
    /// let navigation = Navigation::new([router.resolve("/callback?code=1234")?]);
    /// assert!(!serde_json::to_string(&navigation)?.contains("1234"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn secret(mut self) -> Self {
        self.options.is_secret = true;
        self
    }

    /// Marks this route's action as safe to run twice.
    ///
    /// If the app ends while the action runs for a link from the system, the next run starts the
    /// action again. Without this mark, the next run only reports that the action was interrupted.
    pub fn repeatable(mut self) -> Self {
        self.options.is_repeatable = true;
        self
    }

    /// Returns the route's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Appends this route and its descendants to `all`, parents first.
    pub(crate) fn flatten(
        self,
        parent: Option<&Arc<Declared>>,
        all: &mut Vec<Arc<Declared>>,
    ) -> Result<(), PatternError> {
        let pattern = match parent {
            Some(parent) => parent.pattern.join(&self.pattern)?,
            None => Pattern::parse(&self.pattern)?,
        };
        if let Leads::Elsewhere(target) = &self.options.leads {
            target.as_ref().map_err(Clone::clone)?.check_fillable_from(&pattern)?;
        }
        let declared = Arc::new(Declared {
            name: self.name.into(),
            pattern,
            parent: parent.cloned(),
            options: self.options,
        });
        all.push(Arc::clone(&declared));
        self.children.into_iter().try_for_each(|child| child.flatten(Some(&declared), all))
    }
}

impl fmt::Debug for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Route")
            .field("name", &self.name)
            .field("pattern", &self.pattern)
            .finish_non_exhaustive()
    }
}

impl Declared {
    /// Creates a route with only a name and a pattern, and default options.
    pub(crate) fn bare(name: &str, pattern: &str) -> Result<Arc<Self>, PatternError> {
        let pattern = Pattern::parse(pattern)?;
        Ok(Arc::new(Self { name: name.into(), pattern, parent: None, options: Options::default() }))
    }

    /// Returns this route and its parents, from the outermost parent to this route.
    pub(crate) fn lineage(self: &Arc<Self>) -> Vec<&Arc<Self>> {
        let mut lineage: Vec<_> =
            std::iter::successors(Some(self), |route| route.parent.as_ref()).collect();
        lineage.reverse();
        lineage
    }

    pub(crate) fn is_secret(&self) -> bool {
        self.options.is_secret || self.parent.as_ref().is_some_and(|parent| parent.is_secret())
    }

    pub(crate) fn access(&self, location: &Location) -> Access {
        match &self.options.access {
            Some(judge) => judge(location),
            None if self.options.public => Access::Public,
            None => Access::Private,
        }
    }

    pub(crate) fn info(&self) -> RouteInfo {
        RouteInfo {
            name: self.name.to_string(),
            pattern: self.pattern.as_str().into(),
            is_public: self.options.public,
            is_screen: matches!(self.options.leads, Leads::ToScreen),
        }
    }
}

/// A description of a route, as [`Router::routes`](crate::Router::routes) returns it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RouteInfo {
    /// The route's name.
    pub name: String,
    /// The route's whole pattern, including the patterns of its parents.
    pub pattern: String,
    /// Whether links from outside the app may open the route.
    pub is_public: bool,
    /// Whether the route shows a screen, and is neither an action nor a redirect.
    pub is_screen: bool,
}
