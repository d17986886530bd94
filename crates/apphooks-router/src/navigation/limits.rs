//! Limits the size of a back stack, so that links from outside cannot grow it without end.

use super::{Layout, Screen};

const MAX_SCREENS: usize = 100;
const MAX_BYTES: usize = 256 * 1024;

impl Layout {
    /// Drops the oldest screens of the selected tab and the modals until the rest fit the limits.
    pub(super) fn drop_oldest_screens(&mut self) {
        let tab = self.tabs.get_mut(self.selected).map(|tab| &mut tab.stack);
        let modals = self.modals.iter_mut().map(|modal| &mut modal.stack);
        let stacks = Vec::from_iter(tab.into_iter().chain(modals));
        let size = |screen: &Screen| screen.matched().raw.len();
        let mut count: usize = stacks.iter().map(|stack| stack.len()).sum();
        let mut bytes: usize = stacks.iter().flat_map(|stack| stack.iter()).map(size).sum();

        let mut is_root = true;
        for stack in stacks {
            stack.retain(|screen| {
                let is_over = count > MAX_SCREENS || bytes > MAX_BYTES;
                // If only two screens are left, they are the root and the top, which both stay.
                let stays = std::mem::take(&mut is_root) || !is_over || count <= 2;
                if !stays {
                    (count, bytes) = (count - 1, bytes - size(screen));
                }
                stays
            });
        }
        self.drop_empty_stacks();
    }
}
