//! Restores the screens of an entry in a browser's history.

use std::mem;

use super::{Modal, Navigation, Screen, ScreenId};

impl Navigation {
    /// For `apphooks`: shows the selected tab and the modals of `saved`. Screens that are in the
    /// right place already keep their state, and so do the other tabs.
    ///
    /// Does nothing if the change would remove a modal that the user cannot dismiss.
    #[doc(hidden)]
    pub fn return_to(&mut self, saved: Self) {
        let mut saved = saved.layout;
        let same_modals = (self.layout.modals.iter().zip(&saved.modals))
            .take_while(|(open, saved)| same_screens(&open.stack, &saved.stack) > 0)
            .count();
        if !self.layout.modals[same_modals..].iter().all(Modal::is_dismissible) {
            return;
        }
        self.skips_animation = false;
        if let Some(tab) = saved.tabs.get_mut(saved.selected)
            && self.select_tab(&tab.name)
        {
            let stack = &mut self.layout.tabs[self.layout.selected].stack;
            merge(stack, mem::take(&mut tab.stack), &mut self.screens_made);
        }
        self.layout.modals.truncate(same_modals);
        for (level, Modal { presentation, stack }) in saved.modals.into_iter().enumerate() {
            if level >= same_modals {
                self.layout.modals.push(Modal { presentation, stack: Vec::new() });
            }
            merge(&mut self.layout.modals[level].stack, stack, &mut self.screens_made);
        }
    }
}

/// Returns how many screens two stacks share, counted from their roots.
fn same_screens(open: &[Screen], saved: &[Screen]) -> usize {
    let pairs = open.iter().zip(saved);
    pairs.take_while(|(open, saved)| open.original().location() == saved.location()).count()
}

fn merge(open: &mut Vec<Screen>, saved: Vec<Screen>, screens_made: &mut u64) {
    open.truncate(same_screens(open, &saved));
    for mut screen in saved.into_iter().skip(open.len()) {
        *screens_made += 1;
        screen.id = ScreenId(*screens_made);
        open.push(screen);
    }
}
