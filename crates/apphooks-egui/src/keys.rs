//! Gives key presses to the scene's commands, before any view sees them.

use apphooks::{KeyCode, Keys, Scene};
use egui::{Event, Key, Modifiers};

pub(crate) fn take_commands(scene: &Scene, events: &mut Vec<Event>) {
    let mut is_used = false;
    events.retain(|event| match event {
        Event::Key { key, pressed: true, modifiers, .. } => {
            is_used = keys(*key, *modifiers).is_some_and(|keys| scene.press(keys));
            !is_used
        }
        // Drop the text of a key press that a command has consumed.
        Event::Text(_) => !std::mem::take(&mut is_used),
        _ => true,
    });
}

fn keys(key: Key, modifiers: Modifiers) -> Option<Keys> {
    let code = match key {
        Key::Enter => KeyCode::Enter,
        Key::Escape => KeyCode::Escape,
        Key::Tab => KeyCode::Tab,
        Key::Backspace => KeyCode::Backspace,
        Key::Delete => KeyCode::Delete,
        Key::ArrowLeft => KeyCode::Left,
        Key::ArrowRight => KeyCode::Right,
        Key::ArrowUp => KeyCode::Up,
        Key::ArrowDown => KeyCode::Down,
        Key::Space => KeyCode::Character(' '),
        Key::Minus => KeyCode::Character('-'),
        Key::Quote => KeyCode::Character('\''),
        other => match other.symbol_or_name().as_bytes() {
            [character] => KeyCode::Character(char::from(*character)),
            _ => KeyCode::Function(other.name().strip_prefix('F')?.parse().ok()?),
        },
    };
    let mut keys = Keys::new(code);
    (keys.primary, keys.shift, keys.alt) = (modifiers.command, modifiers.shift, modifiers.alt);
    Some(keys)
}
