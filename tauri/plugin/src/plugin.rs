//! Builds the plugin, which forwards Tauri's events to the rest of this crate.

use std::{env, ops::ControlFlow, path::Path, process, sync::Arc};

use apphooks::{App, Runner};
use apphooks_core::Invocation;
use tauri::{
    AppHandle, Env, Manager, RunEvent, Runtime, WindowEvent,
    plugin::{Builder, TauriPlugin},
    webview::PageLoadEvent,
};

use crate::{
    Error,
    categories::Categories,
    commands, event_loop,
    pages::{Departure, Pages},
    single_instance::StartedAt,
    windows::{self, Windows},
};

/// Creates the plugin from a launched app.
///
/// `runner` comes from launching the builder that [`app_builder`](crate::app_builder) returns.
/// Launch the app and call this function on the main thread, and add this plugin before any other.
/// The [crate's documentation](crate) has an example.
///
/// If the system started the app in the background, for example for a reminder or a push, this
/// function runs the app until the user wants a window. If the app quits before then, **the process
/// exits here**, and Tauri never starts.
///
/// # Errors
/// Returns [`ErrorKind::System`](crate::ErrorKind::System) if the app fails while it runs in the
/// background, for example because a required module cannot start.
pub fn init<R: Runtime>(mut runner: Runner) -> Result<TauriPlugin<R>, Error> {
    let started_at = StartedAt(runner.app().now().timestamp());
    if let ControlFlow::Break(result) = runner.run_until_ui() {
        result?;
        process::exit(0);
    }
    let app = runner.app().clone();
    event_loop::hold(runner);
    let plugin = Builder::<R>::new("apphooks")
        .invoke_handler(commands::handler())
        .setup(|handle, _| {
            handle.manage(started_at);
            Ok(set_up(handle, app)?)
        })
        .on_window_ready(|window| window.state::<Windows<R>>().add(&window))
        .on_webview_ready(|webview| windows::watch_webview(&webview))
        .on_page_load(|webview, load| match load.event() {
            PageLoadEvent::Started => {
                webview.state::<Arc<Pages>>().remove_webview(webview.label(), Departure::Unload);
            }
            PageLoadEvent::Finished => event_loop::handle_first_page(webview.app_handle()),
        })
        .on_event(handle_event);
    Ok(plugin.build())
}

fn set_up<R: Runtime>(handle: &AppHandle<R>, app: App) -> Result<(), Error> {
    leave_links_out_of_restart(handle, &app);
    handle.manage(Pages::new(&app));
    handle.manage(Categories::default());
    handle.manage(Windows::<R>::new(&app));
    handle.manage(app);
    event_loop::connect(handle)
}

fn handle_event<R: Runtime>(handle: &AppHandle<R>, event: &RunEvent) {
    match event {
        // `Ready` follows the app's `setup`, so the app's own subscribers come before ours.
        RunEvent::Ready => {
            handle.state::<Arc<Pages>>().start();
            event_loop::start(handle);
        }
        RunEvent::WindowEvent { label, event, .. } => {
            if matches!(event, WindowEvent::Destroyed) {
                handle.state::<Arc<Pages>>().remove_window(label);
            }
            handle.state::<Windows<R>>().handle_event(label, event);
        }
        RunEvent::ExitRequested { code, .. } => event_loop::handle_exit_request(handle, *code),
        _ => {}
    }
}

/// Removes links, files and our own flags from the arguments that Tauri remembers.
///
/// Tauri's `restart`, which its updater uses too, reuses those arguments. The launch link would
/// open again, and an app that was started in the background would restart without a window.
fn leave_links_out_of_restart<R: Runtime>(handle: &AppHandle<R>, app: &App) {
    let mut env = handle.env();
    let folder = env::current_dir().unwrap_or_default();
    let invocation = Invocation::read(app.manifest(), env.args_os.clone(), folder, Path::exists);
    let own_args = invocation.command_line().args();
    if own_args != env.args_os {
        env.args_os = own_args.to_vec();
        #[expect(deprecated, reason = "it is unsound while a reference lives, and none does yet")]
        handle.unmanage::<Env>();
        handle.manage(env);
    }
}
