//! Puts a deep link's screen in its place, with its parents below it.

use std::mem;

use super::{Modal, Navigation, Screen, Style, Tab};

impl Navigation {
    /// Shows a deep link. Screens that are already where they belong keep their state.
    pub(super) fn rebuild(
        &mut self,
        mut chain: Vec<(Screen, Style)>,
        screen: Screen,
        style: Style,
    ) {
        let is_shown = self.top().is_some_and(|top| top.is_same(&screen));
        if is_shown || style == Style::Root || (chain.is_empty() && is_modal(style)) {
            return self.add(screen, style);
        }
        let has_parents = !chain.is_empty();
        chain.push((
            screen,
            if style == Style::Replace && has_parents { Style::Push } else { style },
        ));

        // The link brings these itself, if it leads into them.
        let is_in_chain = |modal: &Modal| {
            let root = modal.stack.first();
            chain.iter().any(|(screen, _)| root.is_some_and(|root| root.is_same(screen)))
        };
        let mut staying = mem::take(&mut self.layout.modals);
        staying.retain(|modal| !modal.is_dismissible() && !is_in_chain(modal));

        let is_tab = self.select_tab_of(&mut chain);
        let mut chain = chain.into_iter().peekable();
        if let Some(stack) = self.front_mut().filter(|_| is_tab || has_parents) {
            // A tab that the link does not begin with still keeps its root.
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
        self.layout.modals.append(&mut staying);
        self.layout.drop_empty_stacks();
    }

    /// Selects the tab that begins with the innermost screen of `chain`, and drops the screens
    /// outside that one. Else it goes by the route of the outermost.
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
