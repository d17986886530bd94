//! What tao cannot do for us on Linux: use another program's token, keep a window that the user
//! closes, retitle one on Wayland, and tell when the monitors change.

use std::{env, task::Waker};

use apphooks::{
    ActivationToken, AppId, BoxError, Geometry, Monitor, Placement, Point, Scene, Size,
};
use dioxus_desktop::{
    Config,
    tao::{event_loop::EventLoopWindowTarget, platform::unix::WindowExtUnix, window::Window},
};
use gtk::{gdk, gio, glib, prelude::*};

/// Connects to the display first, because tao would panic if there is none.
pub(super) fn connect(id: &AppId) -> Result<(), BoxError> {
    // These tie the windows to the app's desktop entry.
    glib::set_prgname(Some(id.as_str()));
    gtk::init()?;
    gdk::set_program_class(id.as_str());
    Ok(())
}

/// Stops Dioxus from sending WebKit's processes to X11 if there is no X server, as that would crash
/// the app.
pub(super) fn fit(config: Config) -> Config {
    match env::var_os("DISPLAY").filter(|display| !display.is_empty()) {
        Some(_) => config,
        None => config.with_disable_dma_buf_on_wayland(false),
    }
}

pub(super) fn watch_monitors(waker: &Waker) {
    if let Some(screen) = gdk::Screen::default() {
        let waker = waker.clone();
        screen.connect_monitors_changed(move |_| waker.wake_by_ref());
    }
}

pub(super) fn monitors<E>(_: &EventLoopWindowTarget<E>) -> Vec<Monitor> {
    let mut all: Vec<_> = named_monitors().collect();
    all.sort_by_key(|(_, monitor)| !monitor.is_primary());
    let describe = |(name, monitor): (String, gdk::Monitor)| {
        let (area, scale) = (monitor.geometry(), monitor.scale_factor());
        let size = Size::new(area.width().into(), area.height().into());
        Monitor::new(name, Point::new(area.x() * scale, area.y() * scale), size, scale.into())
    };
    all.into_iter().map(describe).collect()
}

/// Lists the monitors in GDK's order, with unique names. On Wayland the name is the model, which
/// two monitors may share.
fn named_monitors() -> impl Iterator<Item = (String, gdk::Monitor)> {
    let display = gdk::Display::default();
    let mut models = Vec::new();
    (0..).map_while(move |index| display.as_ref()?.monitor(index)).map(move |monitor| {
        let model = monitor.model().unwrap_or_default().to_string();
        let earlier = models.iter().filter(|other| **other == model).count();
        models.push(model.clone());
        (if earlier == 0 { model } else { format!("{model} ({})", earlier + 1) }, monitor)
    })
}

pub(super) fn adopt(window: &Window, scene: &Scene) {
    // On Wayland tao draws its own title bar, and never updates the title there.
    let around = window.gtk_window().titlebar().and_downcast::<gtk::Bin>();
    if let Some(bar) = around.and_then(|around| around.child()).and_downcast::<gtk::HeaderBar>() {
        window.gtk_window().bind_property("title", &bar, "title").sync_create().build();
    }

    let scene = scene.clone();
    // Catch the close before `delete-event` reaches tao, or Dioxus would hide the window.
    window.gtk_window().connect_event(move |_, event| {
        if event.event_type() != gdk::EventType::Delete {
            return glib::Propagation::Proceed;
        }
        scene.request_close();
        glib::Propagation::Stop
    });
}

pub(super) fn show(window: &Window, placement: &Placement, token: Option<&ActivationToken>) {
    let native = window.gtk_window();
    if let Some((wanted, screen)) = placement.full_screen.as_ref().zip(gdk::Screen::default()) {
        let index = (0..).zip(named_monitors()).find(|(_, (name, _))| *name == wanted.name);
        native.fullscreen_on_monitor(&screen, index.map_or(0, |(index, _)| index));
        // The window that controls this external display keeps the focus.
        native.set_focus_on_map(false);
        return native.show_all();
    }
    // Without a request, GTK makes a window that cannot be resized at least 200 × 200.
    if !native.is_resizable() {
        #[expect(clippy::cast_possible_truncation, reason = "it saturates")]
        native.set_size_request(placement.size.width as i32, placement.size.height as i32);
    }
    if placement.is_maximized {
        native.maximize();
    }
    native.show_all();
    // The window manager must know the window before it can raise it.
    native.display().sync();
    raise(window, token);
}

/// GDK needs the app that a token is for. Only the desktop knows that app, so `xdg-open` stands in.
pub(super) fn create_token() -> Option<ActivationToken> {
    let flags = gio::AppInfoCreateFlags::SUPPORTS_STARTUP_NOTIFICATION;
    let any_app = gio::AppInfo::create_from_commandline("xdg-open", None, flags).ok()?;
    let context = gdk::Display::default()?.app_launch_context()?;
    ActivationToken::new(context.startup_notify_id(&any_app, &[])?.to_string())
}

pub(super) fn raise(window: &Window, token: Option<&ActivationToken>) {
    let native = window.gtk_window();
    // X11 only: GTK may be in the middle of reading from Wayland, and then no other code on this
    // thread can read.
    if native.display().backend().is_x11() {
        match apphooks_window::raise(window, token) {
            Ok(()) => return,
            Err(error) => tracing::debug!("{error}; GTK tries in its own way"),
        }
    }
    native.deiconify();
    if let Some(token) = token {
        native.set_startup_id(token.as_str());
    }
    native.present();
}

/// Reads the geometry from GTK. tao's sizes include GTK's shadows, so a restored window would grow.
pub(super) fn geometry(window: &Window) -> Geometry {
    let native = window.gtk_window();
    let ((width, height), (x, y), scale) =
        (native.size(), native.position(), native.scale_factor());
    let mut geometry = Geometry::new(Size::new(width.into(), height.into()), scale.into());
    geometry.position =
        native.display().backend().is_x11().then(|| Point::new(x * scale, y * scale));
    let own = native.window().and_then(|window| native.display().monitor_at_window(&window));
    geometry.monitor =
        named_monitors().find(|(_, monitor)| Some(monitor) == own.as_ref()).map(|(name, _)| name);
    let filling = gdk::WindowState::MAXIMIZED | gdk::WindowState::FULLSCREEN;
    geometry.is_maximized =
        native.window().is_some_and(|window| window.state().intersects(filling));
    geometry
}
