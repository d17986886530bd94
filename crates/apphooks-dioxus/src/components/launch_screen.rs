//! What a window shows until the modules have started.

use apphooks::adapter::LaunchScreen;
use dioxus::prelude::*;

use crate::{app, signals::use_state};

pub(crate) fn use_launch_screen() -> ReadSignal<Option<LaunchScreen>> {
    use_state(|scene| scene.app().hooks().launch_screen(), Option::flatten, PartialEq::eq)
}

#[component]
pub(super) fn LaunchView(screen: LaunchScreen) -> Element {
    let name = use_hook(|| app().manifest().name().to_owned());
    // A web view ignores `autofocus` once it has loaded.
    let focus = |event: MountedEvent| async move {
        if let Err(error) = event.set_focus(true).await {
            tracing::debug!("cannot focus the button that restarts the app: {error}");
        }
    };
    match screen {
        LaunchScreen::Starting(progress) => rsx! {
            div { class: "apphooks-notice apphooks-starting",
                h1 { "{name}" }
                progress { aria_label: "Starting", max: progress.total.max(1), value: progress.finished }
                p { role: "status", "Starting… {progress.finished} of {progress.total}" }
            }
        },
        LaunchScreen::Failed(message) => rsx! {
            div { class: "apphooks-notice",
                h1 { "{name} could not start" }
                p { role: "alert", "{message}" }
                button { onmounted: focus, onclick: |_| app().restart(), "Restart" }
            }
        },
    }
}
