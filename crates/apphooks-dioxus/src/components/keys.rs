//! Gives key presses to the scene's commands, and Escape to its alert or its top modal.

use apphooks::{KeyCode, Keys, Scene};
use dioxus::prelude::*;

use super::modal::dismiss_for_user;
use crate::scene;

pub(super) fn handle(event: &KeyboardEvent) {
    if event.is_composing() || !event.default_action_enabled() {
        return;
    }
    let (scene, Some(keys)) = (scene(), keys(event)) else { return };
    if scene.press(keys) || (keys.code == KeyCode::Escape && escape(&scene)) {
        event.prevent_default();
    }
}

/// Handles Escape for the alert or the top modal. Returns whether the key was consumed.
fn escape(scene: &Scene) -> bool {
    let Some(alert) = scene.hooks().alert().current().flatten() else { return dismiss_for_user() };
    alert.escape_button().inspect(|button| scene.answer_alert(alert.id, *button));
    true
}

fn keys(event: &KeyboardData) -> Option<Keys> {
    let modifiers = event.modifiers();
    let code = match event.key() {
        Key::Enter => KeyCode::Enter,
        Key::Escape => KeyCode::Escape,
        Key::Tab => KeyCode::Tab,
        Key::Backspace => KeyCode::Backspace,
        Key::Delete => KeyCode::Delete,
        Key::ArrowLeft => KeyCode::Left,
        Key::ArrowRight => KeyCode::Right,
        Key::ArrowUp => KeyCode::Up,
        Key::ArrowDown => KeyCode::Down,
        Key::Character(text) => KeyCode::Character(character(text.parse().ok()?, event)),
        other => KeyCode::Function(other.to_string().strip_prefix('F')?.parse().ok()?),
    };
    let mut keys = Keys::new(code);
    // One build for the web runs on all systems, so there the Meta key counts as Command.
    let is_apple =
        cfg!(target_vendor = "apple") || (cfg!(target_family = "wasm") && modifiers.meta());
    keys.primary = if is_apple { modifiers.meta() } else { modifiers.ctrl() };
    (keys.shift, keys.alt) = (modifiers.shift(), modifiers.alt());
    Some(keys)
}

/// Returns the character to match commands against. With Shift on a digit, with Option, or in a
/// non-Latin layout, that is the physical key's character and not the typed one.
fn character(typed: char, event: &KeyboardData) -> char {
    let place = event.code().to_string();
    let digit = place.strip_prefix("Digit").filter(|_| event.modifiers().shift());
    let letter = place.strip_prefix("Key").filter(|_| !typed.is_ascii());
    digit.or(letter).and_then(|own| own.parse().ok()).unwrap_or(typed)
}
