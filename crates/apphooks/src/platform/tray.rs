//! The tray of Windows and macOS, through `tray-icon`. It needs a thread with an event loop.

use std::{
    cell::RefCell,
    sync::{Arc, Mutex, Once},
};

use tray_icon::{
    Icon, MouseButton, MouseButtonState, TrayIcon, TrayIconEvent,
    menu::{Menu, MenuEvent, MenuItem, PredefinedMenuItem},
};

use crate::{
    BoxError, Command, lock,
    port::{Mailbox, PlatformEvent, TrayEvent, TrayView},
};

thread_local!(static SHOWN: RefCell<Option<(TrayIcon, TrayView)>> = const { RefCell::new(None) });

static LISTENING: Once = Once::new();
/// The mailbox for the tray's events, and the commands in the menu. This is global, because the
/// event handlers last as long as the process.
static LISTENER: Mutex<Option<(Arc<Mailbox>, Vec<Command>)>> = Mutex::new(None);

/// Shows, updates or removes the icon. Returns whether the app has an icon now. Call this on the
/// same thread each time.
pub(super) fn show(view: Option<TrayView>, mailbox: &Arc<Mailbox>) -> bool {
    let items = view.iter().flat_map(|view| view.menu.iter().flatten());
    *lock(&LISTENER) = Some((Arc::clone(mailbox), items.map(|item| item.command).collect()));
    let before = SHOWN.take();
    let shown = view.and_then(|view| {
        let icon = update(before, &view);
        let icon = icon.inspect_err(|error| tracing::warn!("cannot show the tray icon: {error}"));
        Some((icon.ok()?, view))
    });
    let has_icon = shown.is_some();
    SHOWN.set(shown);
    has_icon
}

fn update(before: Option<(TrayIcon, TrayView)>, view: &TrayView) -> Result<TrayIcon, BoxError> {
    let side = view.pixels.side.into();
    let image = || Icon::from_rgba(view.pixels.rgba.clone(), side, side);
    let Some((icon, before)) = before else {
        LISTENING.call_once(listen);
        let builder = TrayIcon::builder().with_icon(image()?).with_tooltip(&view.tooltip);
        return Ok(builder.with_menu(menu(view)?).with_menu_on_left_click(false).build()?);
    };
    if before.pixels != view.pixels {
        icon.set_icon(Some(image()?))?;
    }
    if before.menu != view.menu {
        icon.set_menu(Some(menu(view)?));
    }
    icon.set_tooltip(Some(&view.tooltip))?;
    Ok(icon)
}

fn menu(view: &TrayView) -> Result<Box<Menu>, BoxError> {
    let menu = Menu::new();
    for line in &view.menu {
        match line {
            Some(item) => {
                // A single ampersand would mark the next letter as a key.
                let title = item.title.replace('&', "&&");
                menu.append(&MenuItem::with_id(item.command.id(), title, item.is_enabled, None))?;
            }
            None => menu.append(&PredefinedMenuItem::separator())?,
        }
    }
    Ok(Box::new(menu))
}

fn listen() {
    TrayIconEvent::set_event_handler(Some(|event| {
        if let TrayIconEvent::Click {
            button: MouseButton::Left,
            button_state: MouseButtonState::Up,
            ..
        } = event
        {
            report(|_| Some(TrayEvent::Clicked(None)));
        }
    }));
    // The app may have menus of its own.
    let earlier = MenuEvent::set_event_handler(None);
    MenuEvent::set_event_handler(Some(Arc::new(move |event: MenuEvent| {
        report(|all| all.iter().find(|it| event.id == it.id()).copied().map(TrayEvent::Chosen));
        earlier.as_ref().inspect(|earlier| earlier(event));
    })));
}

fn report(event: impl FnOnce(&[Command]) -> Option<TrayEvent>) {
    let listener = lock(&LISTENER).clone();
    if let Some((mailbox, commands)) = listener
        && let Some(event) = event(&commands)
    {
        mailbox.send(PlatformEvent::Tray(event));
    }
}
