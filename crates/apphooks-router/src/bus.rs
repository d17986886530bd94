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

/// Events that are sent by path, to everybody whose pattern matches.
///
/// An event is a [`Match`] of the subscriber's own pattern, with the sender's extras.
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
    /// By pattern. Each has a table of its own, since all that match get the event, not the best.
    topics: BTreeMap<String, (Table, Emitter<Match>)>,
}

/// Why an event did not reach everybody.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The path or the name is wrong. Nobody got the event.
    #[error(transparent)]
    Address(#[from] ResolveError),
    /// The hook of this pattern is full or closed. All others got the event.
    #[error("the hook of `{0}` is closed, or full of unread events")]
    Refused(String),
}

apphooks_hook::debug_as_display!(EmitError);

impl Bus {
    pub(crate) fn new(origins: Origins, case: Case) -> Self {
        let state = State { names: Table::new(case), topics: BTreeMap::new() };
        Self { origins, case, state: Mutex::new(state) }
    }

    /// Names a pattern, for [`Link::named`], and chooses what its hook keeps for late subscribers.
    ///
    /// Declare a pattern before anybody asks for its [`hook`](Self::hook).
    pub fn declare(
        &self,
        name: &str,
        pattern: &str,
        emitter: Emitter<Match>,
    ) -> Result<(), RouteError> {
        let topic = Declared::bare(name, pattern)?;
        let mut state = lock(&self.state);
        if let Some((taken, _)) = state.topics.get_mut(topic.pattern.as_str()) {
            // It fails, and names both.
            return taken.insert(&topic);
        }
        state.names.insert(&topic)?;
        let mut table = Table::new(self.case);
        table.insert(&topic)?;
        state.topics.insert(topic.pattern.as_str().into(), (table, emitter));
        Ok(())
    }

    /// The hook for the events that match `pattern`. It is live, unless it was declared otherwise.
    pub fn hook(&self, pattern: &str) -> Result<Hook<Match>, RouteError> {
        let topic = Declared::bare(pattern, pattern)?;
        let mut table = Table::new(self.case);
        table.insert(&topic)?;
        let topics = &mut lock(&self.state).topics;
        let (_, emitter) =
            topics.entry(topic.pattern.as_str().into()).or_insert_with(|| (table, Emitter::live()));
        Ok(emitter.hook().clone())
    }

    /// Sends an event, by path or by name. Returns how many patterns matched.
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
