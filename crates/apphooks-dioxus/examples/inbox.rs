//! Two modules, a link, a notification click and push. Try it with `inbox inbox://hello`.

use std::sync::Arc;

use apphooks::prelude::*;
use apphooks_dioxus as hooks;
use dioxus::prelude::*;

struct Account(&'static str);

fn account(setup: &mut Setup) -> Result<(), BoxError> {
    Ok(setup.provide(Arc::new(Account("Ready for your mail")))?)
}

fn welcome(setup: &mut Setup) -> Result<(), BoxError> {
    let greeting = Notification::new("welcome", setup.service::<Account>()?.0);
    setup.app().notifications().post(greeting);
    Ok(())
}

fn inbox() -> Element {
    let mut lines = hooks::use_scene_storage("lines", Vec::<String>::new); // back after a restart
    hooks::use_open_url(move |link| lines.push(format!("Opened {}", link.to_url())));
    hooks::use_notification_response(move |tap| lines.push(format!("Clicked {}", tap.id())));
    hooks::use_device_token(move |token| lines.push(format!("Push goes to {token:?}")));
    hooks::use_remote_notification(move |push| {
        lines.extend(push.text());
        FetchResult::NewData
    });
    rsx! { for line in lines() { p { "{line}" } } }
}

fn main() -> Result<(), BoxError> {
    let runner = App::builder("org.example.Inbox")
        .scheme("inbox")
        .module_with(welcome, |plan| plan.needs_fn(account)) // so `account` starts first
        .module(account)
        .launch()?; // a second copy hands its links to the first, and exits here
    Ok(hooks::run(runner, inbox)?)
}
