//! The commands with which a page listens to events. See [`crate::pages`].

use std::sync::Arc;

use tauri::{Manager, Runtime, State, Webview, command, ipc::Channel};

use crate::{
    Error,
    pages::{Caller, Message, Outcome, Page, PageId, Pages, Topic},
    windows::Windows,
};

fn caller<R: Runtime>(page: PageId, webview: &Webview<R>) -> Caller<'_> {
    Caller { page, webview: webview.label() }
}

fn pages<R: Runtime>(webview: &Webview<R>) -> State<'_, Arc<Pages>> {
    webview.state()
}

#[command]
pub(super) fn connect<R: Runtime>(
    webview: Webview<R>,
    channel: Channel<Topic>,
) -> Result<PageId, Error> {
    let window = webview.window().label().to_owned();
    pages(&webview).connect(Page {
        webview: webview.label().into(),
        scene: webview.state::<Windows<R>>().get(&window).ok().map(|it| it.scene.id()),
        window,
        notify: Box::new(move |topic| channel.send(topic).is_ok()),
    })
}

/// Defines one command for each topic, so that each topic has its own permission.
macro_rules! listen_commands {
    ($($name:ident: $topic:ident,)*) => {$(
        #[command]
        pub(super) fn $name<R: Runtime>(webview: Webview<R>, page: PageId) -> Result<(), Error> {
            pages(&webview).listen(caller(page, &webview), Topic::$topic)
        }
    )*};
}

listen_commands! {
    listen_open: Open,
    listen_reopen: Reopen,
    listen_notification_response: NotificationResponse,
    listen_will_present: WillPresent,
    listen_push: Push,
    listen_push_state: PushState,
    listen_phase: Phase,
    listen_quit_requested: QuitRequested,
    listen_undelivered: Undelivered,
}

#[command]
pub(super) fn unlisten<R: Runtime>(
    webview: Webview<R>,
    page: PageId,
    topic: Topic,
) -> Result<(), Error> {
    pages(&webview).unlisten(caller(page, &webview), topic)
}

#[command]
pub(super) fn next<R: Runtime>(
    webview: Webview<R>,
    page: PageId,
    topic: Topic,
) -> Result<Option<Message>, Error> {
    pages(&webview).next(caller(page, &webview), topic)
}

#[command]
pub(super) fn done<R: Runtime>(
    webview: Webview<R>,
    page: PageId,
    topic: Topic,
    key: &str,
    outcome: Outcome,
) {
    pages(&webview).done(caller(page, &webview), topic, key, &outcome);
}

#[command]
pub(super) fn decline<R: Runtime>(
    webview: Webview<R>,
    page: PageId,
    topic: Topic,
) -> Result<(), Error> {
    pages(&webview).decline(caller(page, &webview), topic)
}
