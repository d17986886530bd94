//! The user's preferences.

use apphooks::{App, BoxError, Hooks, Key, SceneEvent, SceneRole, Setup};
use serde::{Deserialize, Serialize};

use crate::or_complain;

/// The key of the [`Preferences`] in the app's settings.
pub const PREFERENCES: Key<Preferences> = Key::new("preferences");

/// Light or dark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Theme {
    Light,
    Dark,
}

/// The choices in the settings window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The colours.
    pub theme: Theme,
    /// The size of a note's text.
    pub text_size: u8,
    /// Whether windows without the focus are covered.
    pub hides_when_inactive: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { theme: Theme::Light, text_size: 17, hides_when_inactive: false }
    }
}

impl Preferences {
    /// Returns the current preferences.
    pub fn of(app: &App) -> Self {
        app.settings().get_or(PREFERENCES, Self::default())
    }

    /// Stores these preferences in the app's settings.
    pub fn store(&self, app: &App) {
        or_complain(app, app.settings().set(PREFERENCES, self));
    }
}

#[expect(clippy::unnecessary_wraps, reason = "the signature of a module")]
pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    fn update_covers(app: &App) {
        for scene in app.scenes().list() {
            let is_private = scene.kind().role == SceneRole::Application;
            scene.set_privacy_cover(is_private && Preferences::of(app).hides_when_inactive);
        }
    }
    setup.on(setup.app().settings().changed(), |app, _| update_covers(app));
    setup.on(Hooks::scene_event, |app, (_, event)| {
        if event == SceneEvent::Connect {
            update_covers(app);
        }
    });
    Ok(())
}
