//! The app that the desktops are tested with. Its title says what has happened last.
//!
//! Some links make it do something, such as `probe://notify/title`. They are listed in `follow`.

#[path = "../../../crates/apphooks-winit/examples/viewer/mod.rs"]
mod viewer;

use apphooks::{
    App, AtLogin, BoxError, Button, Category, Command, Emitter, FileType, Hooks, Notification,
    NotificationAction, Target, TrayIcon,
};
use apphooks_winit::Attached;
use viewer::Viewer;

fn main() -> Result<(), BoxError> {
    let probe = App::builder("org.apphooks.Probe")
        .scheme("probe")
        .file_type(FileType::new("text/x-probe").with_extension("probe"))
        .notification_category(Category::new(
            "two",
            ["first", "second"].map(|it| Button::new(it, it)),
        ))
        .notification_category(Category::new(
            "ask",
            [Button::new("reply", "Reply").with_reply("Say")],
        ))
        .wake_for_notifications();
    if probe.args()?.iter().any(|arg| arg == "--install") {
        return Ok(probe.install()?);
    }
    let runner = probe.launch()?;
    let (app, titles) = (runner.app().clone(), Emitter::<String>::new());
    let icon = TrayIcon::from_rgba([230, 60, 40, 255].repeat(32 * 32))?;
    app.tray().show(icon.with_menu(&[&[Command::QUIT]]));

    let attached = Attached::new(runner, Viewer::default())
        .window("main", Viewer::window)
        .on(titles.hook(), |viewer, title| viewer.show(&title))
        .on(Hooks::reopen, |viewer, _| viewer.show("reopen"))
        .on(Hooks::notification_response, |viewer, response| match response.action() {
            NotificationAction::Reply { text, .. } => viewer.show(&format!("reply {text}")),
            action => viewer.show(&format!("pressed {}", action.button().unwrap_or("it"))),
        })
        .on(Hooks::open, move |_, target| {
            let (done, titles) = (follow(app.clone(), target), titles.clone());
            app.spawn(async move {
                titles.send(done.await.unwrap_or_else(|error| format!("error: {error}"))).ok();
            });
        });
    Ok(attached.run()?)
}

/// Returns the next title.
async fn follow(app: App, target: Target) -> Result<String, BoxError> {
    if let Target::File(path) = &target {
        return Ok(format!("file {}", std::fs::read_to_string(path)?));
    }
    let (link, login) = (target.to_url(), app.start_at_login());
    let path = link.trim_start_matches("probe://").trim_end_matches('/');
    let post = |category| {
        let notification = Notification::new("probe", path).with_body("<b>1 & 2</b>");
        app.notifications().post(notification.with_category(category))
    };
    match path.split('/').next().unwrap_or_default() {
        "notify" => post("two").await?,
        "twice" => post("two").await.and(post("two").await)?,
        "ask" => post("ask").await?,
        "capabilities" => return Ok(format!("{:?}", app.capabilities().await?)),
        "login" => login.enable(AtLogin::Visible).await?,
        "logout" => login.disable().await?,
        "install" => app.install()?,
        "open" => app.opener().open_link("viewer://from-the-probe").await?,
        "quit" => app.quit(),
        _ => {}
    }
    Ok(link.trim_end_matches('/').into())
}
