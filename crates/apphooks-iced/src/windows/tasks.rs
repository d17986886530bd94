//! The operations on a window, as iced tasks.
#![expect(clippy::cast_possible_truncation, reason = "iced counts in `f32`")]

use std::task::Waker;

use apphooks::{ActivationToken, Geometry, Monitor, Placement, Point, Size, adapter::TokenRequest};
use apphooks_window::{Watcher, raw_window_handle::RawWindowHandle};
use iced_winit::{
    core::{
        self,
        window::{Id, Mode},
    },
    runtime::{Task, window},
};

use super::{Event, Open, Reading};

type Reply = Task<(Id, Event)>;

fn logged<T: Default>(result: Result<T, apphooks_window::Error>) -> T {
    result.inspect_err(|error| tracing::warn!("{error}")).unwrap_or_default()
}

/// Watches a new window, and lists the monitors on which to place it.
pub(super) fn find(id: Id, watcher: Option<Watcher>, waker: Waker) -> Reply {
    window::scale_factor(id).then(move |scale| {
        let (watcher, waker, scale) = (watcher.clone(), waker.clone(), scale.into());
        window::run(id, move |window| {
            let watcher = watcher.unwrap_or_else(|| Watcher::new(window, &waker));
            watcher.watch(window);
            (id, Event::Found(watcher, monitors(scale), scale))
        })
    })
}

pub(super) fn read_monitors(id: Id) -> Reply {
    window::scale_factor(id).map(move |scale| (id, Event::Monitors(monitors(scale.into()))))
}

pub(crate) fn monitors(scale: f64) -> Vec<Monitor> {
    logged(apphooks_window::monitors(scale))
}

/// Puts the placement into the window's settings. The scale is not known yet, so this assumes 1.
pub(super) fn preset(settings: &mut core::window::Settings, placement: &Placement) {
    if settings.resizable {
        settings.size = core::Size::new(placement.size.width as f32, placement.size.height as f32);
    }
    if let Some(at) = apphooks_window::position(placement) {
        let [x, y] = at.to_logical::<f32>(1.0).into();
        settings.position = core::window::Position::Specific(core::Point::new(x, y));
    }
}

pub(super) fn place(id: Id, placement: Placement, open: &Open, scale: f64) -> Reply {
    let mut task = Task::none();
    if open.options.is_resizable {
        task = resize(id, placement.size, open.zoom);
    }
    if let Some(at) = apphooks_window::position(&placement) {
        let [x, y] = at.to_logical::<f32>(scale).into();
        task = task.chain(window::move_to(id, core::Point::new(x, y)));
    }
    if placement.is_maximized {
        task = task.chain(window::maximize(id, true));
    }
    task = task.chain(prepare(id, placement));
    if open.options.is_held_back { task.chain(window::set_mode(id, Mode::Windowed)) } else { task }
}

fn prepare(id: Id, placement: Placement) -> Reply {
    window::run(id, move |window| logged(apphooks_window::prepare(window, &placement))).discard()
}

pub(super) fn resize(id: Id, size: Size, zoom: f64) -> Reply {
    window::resize(id, core::Size::new((size.width / zoom) as f32, (size.height / zoom) as f32))
}

pub(super) fn read(id: Id) -> Reply {
    window::mode(id).then(move |mode| {
        window::is_minimized(id).then(move |is_minimized| {
            if mode == Mode::Hidden {
                return Task::done((id, Event::Read(Reading::Hidden)));
            } else if is_minimized == Some(true) {
                return Task::done((id, Event::Read(Reading::Minimized)));
            }
            read_geometry(id).map(move |mut geometry| {
                geometry.is_maximized |= mode == Mode::Fullscreen;
                (id, Event::Read(Reading::At(geometry)))
            })
        })
    })
}

/// Reads the maximised state last. Otherwise a maximised size could be saved as the normal size.
fn read_geometry(id: Id) -> Task<Geometry> {
    window::scale_factor(id).then(move |scale| {
        window::size(id).then(move |size| {
            window::position(id).then(move |position| {
                window::is_maximized(id).map(move |is_maximized| {
                    let size = Size::new(size.width.into(), size.height.into());
                    let physical = |logical: f32| (logical * scale).round() as i32;
                    let mut geometry = Geometry::new(size, scale.into());
                    geometry.position =
                        position.map(|at| Point::new(physical(at.x), physical(at.y)));
                    geometry.is_maximized = is_maximized;
                    geometry
                })
            })
        })
    })
}

pub(super) fn raise(id: Id, token: Option<ActivationToken>, open: &Open) -> Reply {
    let saved = open.scene.saved_placement();
    let show = window::mode(id).then(move |mode| match mode {
        // A window manager forgets the position of a hidden window.
        Mode::Hidden => {
            let prepared = saved.clone().map_or_else(Task::none, |saved| prepare(id, saved));
            prepared.chain(window::set_mode(id, Mode::Windowed))
        }
        _ => Task::none(),
    });
    let raise = window::run(id, move |window| apphooks_window::raise(window, token.as_ref()));
    let raise = raise.then(move |raised| match raised {
        Ok(()) => Task::none(),
        Err(error) => {
            tracing::debug!("{error}; iced tries in its own way");
            window::minimize(id, false).chain(window::gain_focus(id))
        }
    });
    show.chain(raise).chain(read(id))
}

/// Wayland cannot hide a window, so there it is minimised.
pub(super) fn hide(id: Id) -> Reply {
    let is_wayland = window::run(id, |window| {
        window.window_handle().is_ok_and(|it| matches!(it.as_raw(), RawWindowHandle::Wayland(_)))
    });
    let hide = is_wayland.then(move |is_wayland| {
        if is_wayland { window::minimize(id, true) } else { window::set_mode(id, Mode::Hidden) }
    });
    hide.chain(read(id))
}

pub(super) fn answer(id: Id, request: TokenRequest) -> Reply {
    let answer = move |window: &dyn window::Window| {
        if let Some(token) = logged(apphooks_window::create_token(window)) {
            request.answer(token);
        }
    };
    window::run(id, answer).discard()
}
