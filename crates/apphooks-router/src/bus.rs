use std::{collections::BTreeMap, fmt, sync::Mutex};

use apphooks_hook::{Emitter, Hook};

use crate::{
    Link, Match, ResolveError, RouteError,
    link::Address,
    lock,
    matched::{Parents, Way},
    origins::{Located, Origins},
    route::Declared,
    table::Table,
    trie::Case,
};

/// Sends events by path to every subscriber whose pattern matches, so that parts of an app need not
/// depend on each other.
///
/// The bus comes from [`Router::bus`](crate::Router::bus). Its patterns are written like
/// [those of routes](crate::Route#patterns), but are separate from the routes. A subscriber
/// receives each event as a [`Match`] of its own pattern, with the sender's
/// [extras](Link::with_extra).
///
/// ```
/// let router = apphooks_router::Router::builder().build()?;
/// let mut seeks = router.bus().hook("/seek/:progress")?.subscribe();
///
/// router.bus().emit("/seek/0.5")?;
/// assert_eq!(seeks.try_recv()?.params::<f32>()?, 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Bus {
    origins: Origins,
    case: Case,
    state: Mutex<State>,
}

struct State {
    names: Table,
    /// The topics, by pattern. Each topic has its own table, because an event goes to every
    /// matching pattern and not only to the best match.
    topics: BTreeMap<String, (Table, Emitter<Match>)>,
}

/// Why [`Bus::emit`] did not reach every subscriber.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The path or the name is invalid. No subscriber received the event.
    #[error(transparent)]
    Address(#[from] ResolveError),
    /// The hook of this pattern is full or closed. The other hooks received the event.
    #[error("the hook of `{0}` is closed, or full of unread events")]
    Refused(String),
}

apphooks_hook::debug_as_display!(EmitError);

impl Bus {
    pub(crate) fn new(origins: Origins, case: Case) -> Self {
        let state = State { names: Table::new(case), topics: BTreeMap::new() };
        Self { origins, case, state: Mutex::new(state) }
    }

    /// Declares a pattern with a name for [`Link::named`], and with the emitter for its events.
    ///
    /// The kind of emitter decides what late subscribers receive. Declare a pattern before any code
    /// requests its [`hook`](Self::hook).
    ///
    /// ```
    /// use apphooks_hook::Emitter;
    /// use apphooks_router::{Link, Router};
    ///
    /// let router = Router::builder().build()?;
    /// let bus = router.bus();
    /// bus.declare("saved", "/note/:id/saved", Emitter::new())?;
    ///
    /// bus.emit(Link::named("saved", [("id", 7)]))?; // waits for a subscriber
    /// let mut saves = bus.hook("/note/:id/saved")?.subscribe();
    /// assert_eq!(saves.try_recv()?.param("id"), Some("7"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// - [`RouteError::Pattern`] if the pattern is malformed.
    /// - [`RouteError::DuplicateName`] if the name is declared already.
    /// - [`RouteError::Conflict`] if a declared pattern matches exactly the same paths, or if
    ///   [`hook`](Self::hook) has been called with this pattern.
    pub fn declare(
        &self,
        name: &str,
        pattern: &str,
        emitter: Emitter<Match>,
    ) -> Result<(), RouteError> {
        let topic = Declared::bare(name, pattern)?;
        let mut state = lock(&self.state);
        if let Some((taken, _)) = state.topics.get_mut(topic.pattern.as_str()) {
            // This insertion always fails, with an error that names both declarations.
            return taken.insert(&topic);
        }
        state.names.insert(&topic)?;
        let mut table = Table::new(self.case);
        table.insert(&topic)?;
        state.topics.insert(topic.pattern.as_str().into(), (table, emitter));
        Ok(())
    }

    /// Returns the hook for the events that match `pattern`.
    ///
    /// The hook is [live](Emitter::live), unless the pattern was [declared](Self::declare) with
    /// another kind of emitter.
    ///
    /// # Errors
    /// Returns [`RouteError::Pattern`] if the pattern is malformed.
    pub fn hook(&self, pattern: &str) -> Result<Hook<Match>, RouteError> {
        let topic = Declared::bare(pattern, pattern)?;
        let mut table = Table::new(self.case);
        table.insert(&topic)?;
        let topics = &mut lock(&self.state).topics;
        let (_, emitter) =
            topics.entry(topic.pattern.as_str().into()).or_insert_with(|| (table, Emitter::live()));
        Ok(emitter.hook().clone())
    }

    /// Sends an event, given as a path or as a [link by name](Link::named). Returns how many
    /// patterns matched, which may be zero.
    ///
    /// # Errors
    /// - [`EmitError::Address`] if the link is malformed or has a scheme or host that the router
    ///   does not serve. For a link by name, also if the name is not declared or the parameters do
    ///   not fit its pattern.
    /// - [`EmitError::Refused`] if a matching hook is full or closed. The other hooks still receive
    ///   the event.
    pub fn emit(&self, event: impl Into<Link>) -> Result<usize, EmitError> {
        let link = event.into();
        let state = lock(&self.state);
        let located = match &link.address {
            Address::Text(text) => self.origins.locate(text).map_err(ResolveError::Link)?,
            named @ Address::Named(..) => {
                Located::at(state.names.look_up(&self.origins, named)?.location)
            }
        };
        let matching = |(table, emitter): &(Table, Emitter<Match>)| {
            Some((table.find(located.clone()).ok()?, emitter.clone()))
        };
        let deliveries: Vec<_> = state.topics.values().filter_map(matching).collect();
        drop(state);

        let mut result = Ok(deliveries.len());
        for (found, emitter) in deliveries {
            if let Err(refused) =
                emitter.send(found.caused_by(link.clone(), Way::Direct, Parents::ALL))
            {
                result = Err(EmitError::Refused(refused.into_event().pattern().into()));
            }
        }
        result
    }
}

impl fmt::Debug for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bus").finish_non_exhaustive()
    }
}
