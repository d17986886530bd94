//! Adds a note from each push, such as `{"title": "Milk", "body": "Two litres"}` or plain text.

use apphooks::{BoxError, FetchResult, Notification, PushMessage, PushOptions, Setup};
use serde::Deserialize;

use crate::{Notebook, announce};

#[derive(Deserialize)]
struct Pushed {
    title: String,
    #[serde(default)]
    body: String,
}

pub(crate) fn module(setup: &mut Setup) -> Result<(), BoxError> {
    let notebook = setup.service::<Notebook>()?;
    setup.on_push(move |app, push| {
        let Some(Pushed { title, body }) = read(&push) else { return FetchResult::NoData };
        let id = notebook.add(&title, &body);
        announce(
            app,
            Notification::new(push.id(), "New note")
                .with_body(title)
                .with_link(format!("/note/{id}")),
        );
        FetchResult::NewData
    });
    // This example has no server to send the token to. `apphooks push send` finds the token itself.
    setup.app().push().register(PushOptions::new());
    Ok(())
}

fn read(push: &PushMessage) -> Option<Pushed> {
    let from_alert =
        |alert: Notification| Pushed { title: alert.title().into(), body: alert.body().into() };
    let from_text = |text: String| {
        let (title, body) = text.split_once('\n').unwrap_or((&text, ""));
        Pushed { title: title.trim().into(), body: body.into() }
    };
    let pushed = push
        .json()
        .ok()
        .or_else(|| push.notification().map(from_alert))
        .or_else(|| push.text().map(from_text));
    pushed.filter(|pushed| !pushed.title.is_empty() || !pushed.body.is_empty())
}
