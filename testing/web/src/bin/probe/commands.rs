//! What a test can ask of the probe: `await probe(command, argument)` gives text.

use std::{cell::RefCell, time::Duration};

use apphooks::{
    App, BoxError, Hooks, Key, Listener, Notification, PushOptions, PushState, Trigger,
    jiff::Timestamp,
    router::{Modal, Navigation, Suspension, Tab},
};
use js_sys::{Promise, Reflect};
use wasm_bindgen::prelude::*;

const TEXT: Key<String> = Key::new("text");

thread_local! {
    static QUIT_LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
    static SUSPENSION: RefCell<Option<Suspension>> = const { RefCell::new(None) };
}

pub(crate) fn serve(app: &App) {
    let app = app.clone();
    let probe = Closure::<dyn Fn(String, Option<String>) -> Promise>::new(
        move |command: String, argument: Option<String>| {
            let app = app.clone();
            wasm_bindgen_futures::future_to_promise(async move {
                let result = run(&app, &command, argument.unwrap_or_default()).await;
                Ok(result.unwrap_or_else(|error| format!("error: {error}")).into())
            })
        },
    );
    _ = Reflect::set(&js_sys::global(), &"probe".into(), &probe.into_js_value());
}

async fn run(app: &App, command: &str, argument: String) -> Result<String, BoxError> {
    let (scene, notifications) = (app.scenes().front().ok_or("no scene"), app.notifications());
    let notification =
        || Notification::new("n", &argument).with_category("mail").with_link("/note/3");
    match command {
        "open" => drop(scene?.open(argument)),
        "back" => _ = scene?.navigate(Navigation::back),
        "close" => scene?.close(),
        "spin" => app.spawn(std::future::poll_fn(|cx| {
            cx.waker().wake_by_ref();
            std::task::Poll::Pending
        })),
        "suspend" => SUSPENSION.set(Some(app.router().suspend())),
        "set" => app.settings().set(TEXT, &argument)?,
        "draft" => scene?.storage().set(TEXT, &argument)?,
        "save" => app.save()?,
        "quit" => app.quit(),
        "restart" => app.restart(),
        "post" => notifications.post(notification()).await?,
        "withdraw" => notifications.remove_delivered("n").await?,
        "schedule" => {
            _ = notifications.schedule(notification(), Trigger::after(Duration::from_secs(3)))?
        }
        "badge" => notifications.set_badge(argument.parse()?).await?,
        "register" if argument.is_empty() => app.push().register(PushOptions::new()),
        "register" => app.push().register(PushOptions::new().with_vapid_key(&argument)),
        "open-link" => app.opener().open_link(&argument).await?,
        "on-quit" => QUIT_LISTENER.set((!argument.is_empty()).then(|| {
            app.on(Hooks::quit_requested, move |_, request| {
                if argument == "veto" {
                    request.veto();
                }
            })
        })),
        _ => return read(app, command, &argument).await,
    }
    Ok("done".into())
}

async fn read(app: &App, what: &str, argument: &str) -> Result<String, BoxError> {
    let scene = app.scenes().front().ok_or("no scene");
    let json = |value: Option<serde_json::Value>| value.unwrap_or_default().to_string();
    Ok(match what {
        "screens" => {
            let navigation = scene?.navigation();
            let tab = navigation.selected_tab().map(Tab::stack).unwrap_or_default();
            let screens = tab.iter().chain(navigation.modals().iter().flat_map(Modal::stack));
            Vec::from_iter(screens.map(|screen| screen.location().to_string())).join(" ")
        }
        "kind" => scene?.kind().name.into(),
        "session" => scene?.system_session().unwrap_or_default(),
        "width" => scene?.geometry().ok_or("no geometry")?.size.width.to_string(),
        "get" => json(app.settings().get(Key::named(argument))?),
        "get-draft" => scene?.storage().get(TEXT)?.unwrap_or_default(),
        "pending" => app.notifications().pending().len().to_string(),
        "capabilities" => format!("{:?}", app.capabilities().await?),
        "token" => match app.push().state() {
            PushState::Registered(token) => serde_json::to_string(&token)?,
            other => format!("{other:?}"),
        },
        "local-time" => {
            let zone = app.now().time_zone().clone();
            argument.parse::<Timestamp>()?.to_zoned_datetime(zone).to_string()
        }
        "resolve" => app.router().resolve(argument)?.location().to_string(),
        "data-folder" => app.data_folder()?.display().to_string(),
        "install" => app.install().map(|()| String::new())?,
        "launch" => App::builder("org.apphooks.Second").launch().map(|_| String::new())?,
        "sleep" => {
            app.sleep(Duration::from_millis(argument.parse()?)).await;
            app.spawn_blocking(|| "slept".into()).await?
        }
        _ => return Err(format!("there is no command `{what}`").into()),
    })
}
