//! Checks the open screens against the guards of `Route::guard_always`.

use std::{
    mem,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::{Navigation, Screen, ScreenId};
use crate::{
    Link, Match, Router, Source, Verdict,
    guard::Check,
    matched::{Parents, Way},
    route::{Access, Leads},
};

enum Answer {
    Allowed,
    Refused,
    /// A guard has redirected to this screen, which stands in for the refused screen.
    Redirected(Match),
}

impl Navigation {
    /// Checks the screens of the selected tab and the modals against their
    /// [`guard_always`](crate::Route::guard_always) guards. Returns whether anything changed.
    ///
    /// - If a guard redirects, the target of the redirect stands in for the refused screen, until a
    ///   later check allows the refused screen again. The stand-in must pass its own `guard_always`
    ///   guards, but its other guards are not called. If the stand-in is open already, the refused
    ///   screen is removed.
    /// - If a guard returns [`Verdict::Cancel`], the screen is removed. If the screen is the root
    ///   of a tab, the tab stays and another tab is selected. If the guards refuse every tab, all
    ///   tabs are removed.
    ///
    /// A guard that panics, or whose redirect leads to no screen, counts as `Cancel`.
    ///
    /// `apphooks` calls this method after each change of a scene's screens.
    pub fn recheck_guards(&mut self, router: &Router) -> bool {
        let mut has_changed = self.leave_refused_tab(router);
        let tab = self.layout.tabs.get_mut(self.layout.selected).map(|tab| (&mut tab.stack, true));
        let modals = self.layout.modals.iter_mut().map(|modal| (&mut modal.stack, false));
        let mut stacks = Vec::from_iter(tab.into_iter().chain(modals));

        for current in 0..stacks.len() {
            let mut index = 0;
            while let Some(screen) = stacks[current].0.get(index) {
                let answer = ask(router, &screen.original().found);
                let is_root = stacks[current].1 && index == 0;
                let stand_in = match answer {
                    Answer::Allowed => {
                        has_changed |= stacks[current].0[index].bring_back_original();
                        index += 1;
                        continue;
                    }
                    Answer::Redirected(to) if screen.replaces.is_some() && screen.shows(&to) => {
                        index += 1;
                        continue;
                    }
                    Answer::Redirected(to) => Some(to).filter(|to| {
                        is_root || !stacks.iter().flat_map(|it| &*it.0).any(|it| it.shows(to))
                    }),
                    Answer::Refused => None,
                };
                has_changed = true;
                if let Some(to) = stand_in {
                    self.screens_made += 1;
                    stacks[current].0[index].put_in_place(to, ScreenId(self.screens_made));
                    index += 1;
                } else {
                    stacks[current].0.remove(index);
                }
            }
        }
        self.layout.drop_empty_stacks();
        has_changed
    }

    fn leave_refused_tab(&mut self, router: &Router) -> bool {
        let tabs = &self.layout.tabs;
        let is_refused = |index: usize| {
            let root = tabs.get(index).and_then(|tab| tab.stack.first());
            root.is_none_or(|root| matches!(ask(router, &root.original().found), Answer::Refused))
        };
        if tabs.is_empty() || !is_refused(self.layout.selected) {
            return false;
        }
        let mut others = [self.previous_tab].into_iter().chain(0..tabs.len());
        match others.find(|index| !is_refused(*index)) {
            Some(index) => self.layout.selected = index,
            None => self.layout.tabs.clear(),
        }
        true
    }
}

impl Screen {
    /// Returns the screen that this screen stands in for, or else this screen.
    pub(super) fn original(&self) -> &Self {
        self.replaces.as_deref().unwrap_or(self)
    }

    fn shows(&self, other: &Match) -> bool {
        self.location().segments().eq(other.location().segments())
    }

    fn bring_back_original(&mut self) -> bool {
        self.replaces.take().map(|original| *self = *original).is_some()
    }

    fn put_in_place(&mut self, stand_in: Match, id: ScreenId) {
        self.bring_back_original();
        let original = mem::replace(self, stand_in.into());
        (self.id, self.replaces) = (id, Some(Box::new(original)));
    }
}

/// Follows the redirects of the guards to a screen that they allow.
fn ask(router: &Router, screen: &Match) -> Answer {
    let mut stand_in: Option<Match> = None;
    for _ in 0..=router.shared.rules.max_redirects {
        let current = stand_in.as_ref().unwrap_or(screen);
        let verdict = catch_unwind(AssertUnwindSafe(|| verdict(router, current)));
        let to = match (verdict, current.redirect_address()) {
            (Ok(Verdict::Redirect(to)), _) => to,
            (Ok(Verdict::Allow), Some(Ok(address))) => Link { address, ..Link::new("") },
            (Ok(Verdict::Allow), _) if matches!(current.route.options.leads, Leads::ToScreen) => {
                return stand_in.map_or(Answer::Allowed, Answer::Redirected);
            }
            (Ok(Verdict::Cancel), _) => return Answer::Refused,
            _ => break,
        };
        let is_open = |found: &Match| match found.route.access(&found.location) {
            Access::Missing => false,
            Access::Private => to.source == Source::App,
            Access::Public => true,
        };
        let Some(found) = router.look_up(&to.address).ok().filter(is_open) else { break };
        let refused = Link { source: screen.source(), ..screen.location.clone().into() };
        stand_in = Some(found.caused_by(refused, Way::Diverted, Parents::ALL));
    }
    tracing::error!(route = screen.name(), "a guard panicked, or redirects to no screen");
    Answer::Refused
}

fn verdict(router: &Router, found: &Match) -> Verdict {
    let guards = found.route.lineage().into_iter().flat_map(|route| router.guards_of(route));
    let mut verdicts = guards.filter_map(|guard| match &*guard.0 {
        Check::Always(guard) => Some(guard(found)),
        Check::AtOpening(_) => None,
    });
    let objection = verdicts.find(|verdict| match verdict {
        Verdict::Allow => false,
        Verdict::Redirect(to) => !router.leads_to(to, found),
        Verdict::Cancel => true,
    });
    objection.unwrap_or(Verdict::Allow)
}
