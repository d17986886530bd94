//! Runs eframe in an event loop of ours.

mod handler;

use std::{cell::RefCell, ops::ControlFlow, rc::Rc};

use apphooks::{App, Placement, Runner};
use apphooks_winit::{Attached, Error};
use eframe::{AppCreator, NativeOptions, egui::ViewportBuilder};
use handler::{Handler, Root, Start};
use winit::event_loop::EventLoop;

/// Runs an eframe app until it quits. Call it in place of [`eframe::run_native`].
///
/// eframe starts only once the app needs a window. The root viewport is the app's [main
/// window](apphooks::Scenes::window), and is repainted whenever apphooks has handled an event. The
/// [front page](crate) has an example.
///
/// # Errors
/// - [`Error::EventLoop`] if there is no display, if the event loop fails, if eframe cannot start
///   its renderer, or if `creator` returns an error.
/// - [`Error::Run`] if the app fails, as when a required module does not start.
///
/// # Panics
/// winit panics if this opens its event loop outside the main thread, unless
/// `options.event_loop_builder` allows other threads.
pub fn run_native(
    mut runner: Runner,
    app_name: &str,
    mut options: NativeOptions,
    creator: AppCreator<'static>,
) -> Result<(), Error> {
    if let ControlFlow::Break(result) = runner.run_until_ui() {
        return Ok(result?);
    }
    let mut builder = EventLoop::with_user_event();
    options.event_loop_builder.take().into_iter().for_each(|hook| hook(&mut builder));
    let event_loop = builder.build()?;

    let manifest = runner.app().manifest();
    let name = manifest.scenes().first().map_or("main", |kind| kind.name);
    // The id ties the window to the app's desktop entry. It is set only in the window builder,
    // because eframe names its storage after `options.viewport.app_id`.
    let id = options.viewport.app_id.is_none().then(|| manifest.id().to_string());
    let (app, own_hook) = (runner.app().clone(), options.window_builder.take());
    options.window_builder = Some(Box::new(move |mut viewport| {
        viewport.app_id = id.or(viewport.app_id);
        let viewport = own_hook.into_iter().fold(viewport, |viewport, hook| hook(viewport));
        place(viewport, &app, name)
    }));

    let start = Rc::new(RefCell::new(Start::NotYet));
    let creator = note_start(creator, Rc::clone(&start));
    let eframe = eframe::create_native(app_name, options, creator, &event_loop);
    let attached = Attached::new(runner, Handler::new(eframe, Rc::clone(&start)));
    attached.window(name, Handler::window).run_in(event_loop, handler::wake)?;
    // In an event loop that it does not own, eframe only logs its errors, so detect them here.
    match start.replace(Start::Done) {
        Start::NotYet => Err(Error::EventLoop(
            "eframe could not start its renderer; install a logger to see why".into(),
        )),
        Start::Failed(cause) => Err(Error::EventLoop(format!("the app was not created: {cause}"))),
        Start::Created(_) | Start::Done => Ok(()),
    }
}

fn note_start(creator: AppCreator<'static>, start: Rc<RefCell<Start>>) -> AppCreator<'static> {
    Box::new(move |context| {
        let created = creator(context);
        start.replace(match &created {
            Ok(_) => Start::Created(Root {
                egui: context.egui_ctx.clone(),
                window: context.winit_window().cloned(),
            }),
            Err(error) => Start::Failed(error.to_string()),
        });
        created
    })
}

/// Applies the saved placement before the window opens. eframe shows the window before it can be
/// attached, so a later move would be visible.
#[expect(clippy::cast_possible_truncation, reason = "egui counts in `f32`")]
fn place(viewport: ViewportBuilder, app: &App, name: &str) -> ViewportBuilder {
    let saved = app.scenes().window(name).ok().and_then(|scene| scene.saved_placement());
    let Some(saved @ Placement { size, is_maximized, .. }) = saved else { return viewport };
    let scale = app.scenes().monitors().first().map_or(1.0, |primary| primary.scale);
    let position = apphooks_window::position(&saved)
        .map(|at| <[f32; 2]>::from(at.to_logical::<f32>(scale)).into());
    let is_fixed = viewport.resizable == Some(false);
    let size = (!is_fixed).then(|| [size.width as f32, size.height as f32].into());
    ViewportBuilder {
        position: position.or(viewport.position),
        inner_size: size.or(viewport.inner_size),
        maximized: viewport.maximized.filter(|_| is_maximized),
        ..viewport
    }
}
