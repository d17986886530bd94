//! An ordinary iced app, with apphooks attached. `attach-model` lists what it does.
//!
//! With `--daemon`, it runs as an iced daemon. If `--stay` is also given, it handles the close
//! button itself, and keeps running without a window.

use apphooks::{BoxError, Hooks, NotificationResponse, QuitRequest, Target};
use attach_model::{Viewer, has_flag};
use iced::{
    Element, Subscription, Task,
    widget::{center, text},
    window,
};

#[derive(Clone, Debug)]
enum Message {
    Link(Target),
    Clicked(Box<NotificationResponse>),
    QuitRequested(QuitRequest),
    WindowWanted(String),
    CloseRequested(window::Id),
}

fn update(viewer: &mut Viewer, message: Message) -> Task<Message> {
    match message {
        Message::Link(link) => viewer.open(&link),
        Message::Clicked(response) => viewer.respond(&response),
        Message::QuitRequested(request) => viewer.answer(&request),
        Message::WindowWanted(name) => {
            let settings = window::Settings {
                exit_on_close_request: !has_flag("--stay"),
                ..Default::default()
            };
            return apphooks_iced::open_window(name, settings).1.discard();
        }
        Message::CloseRequested(id) if has_flag("--stay") => return window::close(id),
        Message::CloseRequested(_) => {}
    }
    Task::none()
}

fn view(viewer: &Viewer) -> Element<'_, Message> {
    center(text(viewer.title()).size(24)).into()
}

fn subscription(_: &Viewer) -> Subscription<Message> {
    let links = (!has_flag("--locked")).then(|| apphooks_iced::on(Hooks::open).map(Message::Link));
    Subscription::batch(links.into_iter().chain([
        apphooks_iced::on(Hooks::notification_response).map(|it| Message::Clicked(Box::new(it))),
        apphooks_iced::on(Hooks::quit_requested).map(Message::QuitRequested),
        apphooks_iced::wanted_windows().map(Message::WindowWanted),
        window::close_requests().map(Message::CloseRequested),
    ]))
}

fn main() -> Result<(), BoxError> {
    let runner = attach_model::launch("attach-iced")?;
    let app = runner.app().clone();
    let boot = move || Viewer::new(&app);
    if has_flag("--daemon") {
        fn view_of(viewer: &Viewer, _: window::Id) -> Element<'_, Message> {
            view(viewer)
        }
        let daemon = iced::daemon(boot, update, view_of).title(|it: &Viewer, _| it.title());
        apphooks_iced::run(runner, daemon.subscription(subscription))?;
    } else {
        let application = iced::application(boot, update, view).title(Viewer::title);
        apphooks_iced::run(runner, application.subscription(subscription))?;
    }
    Ok(())
}
