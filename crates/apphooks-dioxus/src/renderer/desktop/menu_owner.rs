//! Decides whose menus macOS's one menu bar shows. It needs no macOS, so it is tested everywhere.

use apphooks::SceneId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    /// The menu that lasts as long as the process.
    App,
    Scene(SceneId),
}

/// The owner of the menus that the bar shows now, or `None` if the owner is unknown.
#[derive(Default)]
pub(super) struct MenuOwner(Option<Owner>);

impl MenuOwner {
    /// Forgets the owner. Call it when a window opens, because Dioxus puts that window's menus in
    /// the bar.
    pub(super) fn forget(&mut self) {
        self.0 = None;
    }

    /// Returns whose menus to put into the bar, or `None` if the bar is right already. `open` has
    /// the windows that stay open, each with whether it has the focus.
    ///
    /// Call it before a window is destroyed: the bar's items point into their window's menus.
    pub(super) fn choose(&mut self, open: &[(SceneId, bool)]) -> Option<Owner> {
        let focused = open.iter().find(|(_, has_focus)| *has_focus);
        let current = || open.iter().find(|(id, _)| self.0 == Some(Owner::Scene(*id)));
        let owner = focused.or_else(current).map_or(Owner::App, |(id, _)| Owner::Scene(*id));
        (self.0.replace(owner) != Some(owner)).then_some(owner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_never_keeps_the_menus_of_a_window_that_closes() {
        let (mut bar, [a, b]) = (MenuOwner::default(), [1, 2].map(SceneId::new));
        assert_eq!(bar.choose(&[]), Some(Owner::App));
        assert_eq!(bar.choose(&[(a, false), (b, true)]), Some(Owner::Scene(b)));
        // Another app has the focus.
        assert_eq!(bar.choose(&[(a, false), (b, false)]), None);
        assert_eq!(bar.choose(&[(a, false)]), Some(Owner::App));

        // A window opens and closes without ever having the focus.
        bar.forget();
        assert_eq!(bar.choose(&[(a, false)]), Some(Owner::App));
    }
}
