//! Tells the app about second launches. This replaces `tauri-plugin-single-instance`.
//!
//! You need this only to see the arguments of a second launch. Even without it, the app runs as a
//! single instance, and a second launch raises the app's window.
//!
//! ```
//! use tauri_plugin_apphooks::single_instance;
//!
//! let builder = tauri::Builder::default()
//!     .plugin(single_instance::init(|_app, args, folder| println!("{args:?} in {folder}")));
//! ```

use std::{
    env, future,
    panic::{self, AssertUnwindSafe},
    task::Poll,
};

use apphooks::{Activation, ActivationKind, App, Target, jiff::Timestamp};
use tauri::{
    AppHandle, Manager, RunEvent, Runtime,
    plugin::{Builder, TauriPlugin},
};

/// When this run started. A delivery that was received before then comes from an earlier run.
pub(crate) struct StartedAt(pub(crate) Timestamp);

/// Returns a plugin that calls `callback` on the main thread for each second launch.
///
/// Add it in addition to [the main plugin](crate::init). The callback receives the arguments and
/// the working folder of the launch. The folder is empty for a launch through the session bus.
///
/// The callback only observes: a link or a file among the arguments still waits for its handler. A
/// panic in the callback is caught and logged.
pub fn init<R: Runtime>(
    callback: impl FnMut(&AppHandle<R>, Vec<String>, String) + Send + 'static,
) -> TauriPlugin<R> {
    let mut callback = Some(callback);
    let plugin = Builder::new("apphooks-single-instance").on_event(move |handle, event| {
        if let Some(callback) = callback.take_if(|_| matches!(event, RunEvent::Ready)) {
            watch(handle.clone(), callback);
        }
    });
    plugin.build()
}

fn watch<R: Runtime>(
    handle: AppHandle<R>,
    mut callback: impl FnMut(&AppHandle<R>, Vec<String>, String) + Send + 'static,
) {
    let Some(app) = handle.try_state::<App>().map(|app| App::clone(&app)) else {
        return tracing::error!(
            "`single_instance::init` needs `tauri_plugin_apphooks::init`; add that too"
        );
    };
    let (mut activations, started) =
        (app.hooks().activation().subscribe(), handle.state::<StartedAt>().0);
    app.spawn(future::poll_fn(move |cx| {
        // Unlike a normal read, `poll_envelope` does not mark the delivery as done.
        while let Poll::Ready(Some(envelope)) = activations.poll_envelope(cx) {
            let activation = envelope.event;
            let is_of_this_run = activation.delivery().is_none_or(|it| it.received_at() >= started);
            let is_launch =
                matches!(activation.kind(), ActivationKind::Launch | ActivationKind::Open(_));
            if is_launch && is_of_this_run && !activation.is_cold() {
                let (args, folder) = command_of(&activation);
                if panic::catch_unwind(AssertUnwindSafe(|| callback(&handle, args, folder)))
                    .is_err()
                {
                    tracing::error!("the callback of `single_instance::init` panicked");
                }
            }
        }
        Poll::Pending
    }));
}

/// Returns the arguments and the working folder of a launch. A launch through the session bus has
/// no command line, so its links and files stand in for the arguments, and its folder is empty.
pub(crate) fn command_of(activation: &Activation) -> (Vec<String>, String) {
    if let Some(command) = activation.command_line() {
        let args = command.raw_args().iter().map(|arg| arg.to_string_lossy().into_owned());
        let args = args.filter(|arg| !arg.starts_with("--apphooks-"));
        return (args.collect(), command.folder().to_string_lossy().into());
    }
    let program = env::args_os().next().unwrap_or_default().to_string_lossy().into_owned();
    let targets = activation.targets().iter().map(|target| match target {
        Target::File(path) => path.to_string_lossy().into(),
        link => link.to_url().into(),
    });
    ([program].into_iter().chain(targets).collect(), String::new())
}
