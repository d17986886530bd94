//! Shows the screen of a deep link, with the screens of its parents below it.

use super::{Modal, Navigation, Screen, Style, Tab};

impl Navigation {
    /// Shows a deep link. Modals that the user cannot dismiss stay open: the link opens below them,
    /// unless it leads into such a modal.
    pub(super) fn rebuild(&mut self, chain: Vec<(Screen, Style)>, screen: Screen, style: Style) {
        let all = || chain.iter().map(|(screen, _)| screen).chain([&screen]);
        let entry = self.layout.modals.iter().enumerate().rev().find_map(|(level, modal)| {
            let root = modal.stack.first().filter(|_| !modal.is_dismissible())?;
            Some((level, all().position(|screen| root.is_same(screen))?))
        });
        let above = self.layout.modals.split_off(entry.map_or(0, |(level, _)| level + 1));
        let (dismissible, mut staying): (Vec<_>, _) =
            above.into_iter().partition(Modal::is_dismissible);
        if let Some((_, at)) = entry {
            self.extend_modal(chain.into_iter().chain([(screen, style)]).skip(at));
        } else {
            self.layout.modals = dismissible;
            self.rebuild_all(chain, screen, style);
        }
        self.layout.modals.append(&mut staying);
    }

    /// Adds the screens that the top modal lacks, and removes no screen.
    fn extend_modal(&mut self, screens: impl Iterator<Item = (Screen, Style)>) {
        for (screen, style) in screens {
            let is_there = |stack: &[Screen]| stack.iter().any(|there| there.is_same(&screen));
            if self.top().is_some_and(|top| top.is_same(&screen)) || !is_there(self.front()) {
                let is_new_modal = is_modal(style) && !is_there(self.front());
                self.add(screen, if is_new_modal { style } else { Style::Push });
            }
        }
    }

    /// Rebuilds the stack for a deep link. Screens that are in the right place already keep their
    /// state.
    fn rebuild_all(&mut self, mut chain: Vec<(Screen, Style)>, screen: Screen, style: Style) {
        let is_shown = self.top().is_some_and(|top| top.is_same(&screen));
        if is_shown || style == Style::Root || (chain.is_empty() && is_modal(style)) {
            return self.add(screen, style);
        }
        let has_parents = !chain.is_empty();
        chain.push((
            screen,
            if style == Style::Replace && has_parents { Style::Push } else { style },
        ));

        self.layout.modals.clear();
        let is_tab = self.select_tab_of(&mut chain);
        let mut chain = chain.into_iter().peekable();
        if let Some(stack) = self.front_mut().filter(|_| is_tab || has_parents) {
            // If the link belongs to no tab, the selected tab keeps its root.
            let mut kept = usize::from(!is_tab);
            while let Some((wanted, _)) = chain.next_if(|(wanted, style)| {
                !is_modal(*style) && stack.get(kept).is_some_and(|there| there.is_same(wanted))
            }) {
                if chain.peek().is_none() {
                    stack[kept].refresh(wanted);
                }
                kept += 1;
            }
            stack.truncate(kept);
        }
        for (screen, style) in chain {
            self.add(screen, if is_modal(style) || !has_parents { style } else { Style::Push });
        }
        self.layout.drop_empty_stacks();
    }

    /// Selects the tab for a deep link, and returns whether a tab fits.
    ///
    /// It looks for the innermost screen of `chain` that is the root of a tab, and removes that
    /// screen's parents from `chain`. If no screen is a root, it selects the tab that is named
    /// after the route of the outermost screen.
    fn select_tab_of(&mut self, chain: &mut Vec<(Screen, Style)>) -> bool {
        let tab_of = |screen: &Screen| {
            let begins = |tab: &Tab| tab.stack.first().is_some_and(|root| root.is_same(screen));
            self.layout.tabs.iter().position(begins)
        };
        let below_modals = &chain[..chain.iter().take_while(|(_, it)| !is_modal(*it)).count()];
        let mut screens = below_modals.iter().enumerate().rev();
        let Some((outer, tab)) = screens.find_map(|(at, (screen, _))| Some((at, tab_of(screen)?)))
        else {
            return below_modals.first().is_some_and(|(screen, _)| self.select_tab(screen.name()));
        };
        chain.drain(..outer);
        self.layout.selected = tab;
        true
    }
}

fn is_modal(style: Style) -> bool {
    matches!(style, Style::Sheet | Style::FullScreen)
}
