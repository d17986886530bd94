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

/// Who may open a location. It is the answer in [`Route::access`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Nobody: the link fails as if no route matched.
    Missing,
    /// Only the app itself.
    Private,
    /// Links from outside the app too.
    Public,
}

pub(crate) struct Action {
    pub(crate) run: Box<dyn Fn(Match) -> BoxFuture<Box<dyn Any + Send>> + Send + Sync>,
    pub(crate) returns: (any::TypeId, &'static str),
    /// The message of the error in what it has returned.
    pub(crate) error_in: fn(&dyn Any) -> Option<String>,
}

/// A named pattern that leads to a screen, another route or an action.
///
/// In a pattern, `:name` matches one segment, and a final `*name` one or more. A parameter can
/// follow a prefix that ends in punctuation, as in `/@:name` or `/user-:id`. After a letter or a digit,
/// as in `/Special:Search`, a colon is plain text, and so is `%3A` anywhere.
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
    /// A private route to a screen: only the app itself can open it.
    ///
    /// `name` is text, or a [`RouteName`](crate::RouteName).
    pub fn new(name: impl Into<String>, pattern: impl Into<String>) -> Self {
        let (name, pattern) = (name.into(), pattern.into());
        Self { name, pattern, options: Options::default(), children: Vec::new() }
    }

    /// Lets links from outside the app open this route. Its children stay private.
    pub fn public(mut self) -> Self {
        self.options.public = true;
        self
    }

    /// Decides for each location who may open it, in place of [`public`](Self::public).
    ///
    /// It is for a pattern such as `*path` that stands for the pages of another router.
    pub fn access(mut self, judge: impl Fn(&Location) -> Access + Send + Sync + 'static) -> Self {
        self.options.access = Some(Box::new(judge));
        self.public()
    }

    /// Nests a route. Its pattern continues this one, whose parameters and guards it inherits, and
    /// a deep link puts this screen below it.
    pub fn child(mut self, child: Self) -> Self {
        self.children.push(child);
        self
    }

    /// Asks `guard` before this route or one of its children opens, after the guards so far.
    ///
    /// It is asked at the opening only; [`guard_always`](Self::guard_always) holds afterwards too.
    /// A redirect counts as the app's own link, so it may lead to a private route. If it leads to a
    /// child, as to a login, this screen is left out of the child's back stack.
    pub fn guard(mut self, guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static) -> Self {
        self.options.guards.push(Guard::new(guard));
        self
    }

    /// Like [`guard`](Self::guard). Later links wait for the answer, so it must not wait for one.
    pub fn guard_async<F>(mut self, guard: impl Fn(Match) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Verdict> + Send + 'static,
    {
        self.options.guards.push(Guard::new_async(guard));
        self
    }

    /// Like [`guard`](Self::guard), but it holds for as long as the screen exists.
    ///
    /// `apphooks` asks it again on restore, on Back, on a change of tab, after any other change of
    /// the screens, and when the app calls `Scenes::recheck_guards`. So it must be quick, and must
    /// not navigate. [`Navigation::recheck_guards`](crate::Navigation::recheck_guards) says what
    /// becomes of a screen that it refuses.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// use apphooks_router::{Route, Verdict};
    ///
    /// static IS_SIGNED_IN: AtomicBool = AtomicBool::new(false);
    ///
    /// let profile = Route::new("profile", "/profile").guard_always(|_| {
    ///     if IS_SIGNED_IN.load(Ordering::Relaxed) { Verdict::Allow } else { Verdict::redirect("/login") }
    /// });
    /// ```
    pub fn guard_always(
        mut self,
        guard: impl Fn(&Match) -> Verdict + Send + Sync + 'static,
    ) -> Self {
        self.options.guards.push(Guard::always(guard));
        self
    }

    /// Leads to another pattern instead of a screen, with the same parameters, query and fragment.
    ///
    /// The route of that pattern may be private. Another, which only the values lead to, is as closed
    /// to a link from outside as ever.
    pub fn redirect_to(mut self, pattern: &str) -> Self {
        self.options.leads = Leads::Elsewhere(Pattern::parse(pattern));
        self
    }

    /// Runs `action` instead of showing a screen. [`Router::run`](crate::Router::run) gets its value.
    pub fn action<T: Send + 'static>(
        self,
        action: impl Fn(&Match) -> T + Send + Sync + 'static,
    ) -> Self {
        self.action_async(move |found| future::ready(action(&found)))
    }

    /// Like [`action`](Self::action). Later links do not wait for it to finish.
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

    /// Like [`action`](Self::action). An error goes to [`Router::failed`](crate::Router::failed).
    pub fn try_action<T: Send + 'static, E: fmt::Display + Send + 'static>(
        self,
        action: impl Fn(&Match) -> Result<T, E> + Send + Sync + 'static,
    ) -> Self {
        self.try_action_async(move |found| future::ready(action(&found)))
    }

    /// Like [`action_async`](Self::action_async), with errors as for [`try_action`](Self::try_action).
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

    /// Sets how the screen is shown, unless the caller chooses.
    pub fn style(mut self, style: Style) -> Self {
        self.options.style = Some(style);
        self
    }

    /// Lets a link choose one of these styles, as with `?style=sheet`.
    pub fn link_may_choose(mut self, styles: impl IntoIterator<Item = Style>) -> Self {
        self.options.link_styles.extend(styles);
        self
    }

    /// Lets a link turn the animation off, with `?animated=false`.
    pub fn link_may_skip_animation(mut self) -> Self {
        self.options.link_may_skip_animation = true;
        self
    }

    /// Opens even while the router is [suspended](crate::Router::suspend), as a login screen must.
    pub fn bypass_suspension(mut self) -> Self {
        self.options.bypasses_suspension = true;
        self
    }

    /// Keeps links to this route and its children off the disk, as for a sign-in code.
    ///
    /// Such a link waits in memory only. If the app ends first, the next run reports the loss
    /// without the link. Its screens are left out when a [`Navigation`](crate::Navigation) is saved,
    /// and a window that opens for it with a value is not restored.
    ///
    /// The route must match the link as it arrives, or through [`redirect_to`](Self::redirect_to).
    /// A link that only an interceptor or a guard sends here may have been written before.
    ///
    /// ```
    /// # use apphooks_router::Route;
    /// let callback = Route::new("callback", "/callback").public().secret();
    /// ```
    pub fn secret(mut self) -> Self {
        self.options.is_secret = true;
        self
    }

    /// Says that this route's action is safe to run twice.
    ///
    /// If the app ends while the action runs for a link from the system, the next run starts it
    /// again. Without this, the next run only reports that it was interrupted.
    pub fn repeatable(mut self) -> Self {
        self.options.is_repeatable = true;
        self
    }

    /// The name that the route was given.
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
    /// A name and a pattern, and nothing else.
    pub(crate) fn bare(name: &str, pattern: &str) -> Result<Arc<Self>, PatternError> {
        let pattern = Pattern::parse(pattern)?;
        Ok(Arc::new(Self { name: name.into(), pattern, parent: None, options: Options::default() }))
    }

    /// The outermost parent first, and this route last.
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

/// A route, as [`Router::routes`](crate::Router::routes) lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RouteInfo {
    /// Its name.
    pub name: String,
    /// Its whole pattern.
    pub pattern: String,
    /// Whether links from outside the app may open it.
    pub is_public: bool,
    /// Whether it shows a screen, and is neither an action nor a redirect.
    pub is_screen: bool,
}
