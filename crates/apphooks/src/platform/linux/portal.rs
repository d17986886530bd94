//! `xdg-desktop-portal`: the way to other apps from a sandbox, and the desktop's settings.

use std::{collections::HashMap, fs::File, os::fd::AsFd, path::Path};

use futures_lite::StreamExt;
use zbus::{Connection, DynamicType, OwnedVariant, Variant, fdo, wire::Fd};

use super::bus::{Names, connect_session, proxy};
use crate::{
    ActivationToken, Motion, OpenerError, Target,
    port::{OpenerCall, scheme_of},
};

pub(super) const PORTAL: &str = "org.freedesktop.portal.Desktop";
pub(super) const PORTAL_PATH: &str = "/org/freedesktop/portal/desktop";
const OPEN_URI: &str = "org.freedesktop.portal.OpenURI";
/// Each connection makes only one request, so all requests can use the same handle.
const HANDLE: &str = "apphooks";

type Options<'a> = HashMap<&'static str, Variant<'a>>;

pub(super) async fn serve(call: OpenerCall) {
    match call {
        OpenerCall::Open(Target::File(path), token, answer) => {
            answer.give(request_with_file("OpenFile", &path, token.as_ref()).await);
        }
        OpenerCall::Open(link, token, answer) => {
            answer.give(open_link(&link.to_url(), token.as_ref()).await);
        }
        OpenerCall::Reveal(path, token, answer) => {
            answer.give(request_with_file("OpenDirectory", &path, token.as_ref()).await);
        }
        OpenerCall::CanOpen(link, answer) => answer.give(can_open(&link).await),
    }
}

async fn open_link(link: &str, token: Option<&ActivationToken>) -> Result<(), OpenerError> {
    request("OpenURI", &("", link, options(token))).await
}

/// The portal takes an open file, which proves that the app may read it.
async fn request_with_file(
    method: &str,
    path: &Path,
    token: Option<&ActivationToken>,
) -> Result<(), OpenerError> {
    let unreadable =
        |error: std::io::Error| OpenerError::File { path: path.into(), cause: error.to_string() };
    let file = File::open(path).map_err(unreadable)?;
    request(method, &("", Fd::from(file.as_fd()), options(token))).await
}

fn options(token: Option<&ActivationToken>) -> Options<'_> {
    let token = token.map(|token| ("activation_token", token.as_str().into()));
    [("handle_token", HANDLE.into())].into_iter().chain(token).collect()
}

async fn request(
    method: &str,
    arguments: &(impl serde::Serialize + DynamicType),
) -> Result<(), OpenerError> {
    match ask_user(OPEN_URI, method, arguments).await.map_err(|error| unreachable(&error))?.0 {
        0 => Ok(()),
        1 => Err(OpenerError::Cancelled),
        _ => Err(OpenerError::System("the portal refused; is an app for it installed?".into())),
    }
}

/// Asks the host to run `command` at login, or with `None` to stop. Returns whether the host will
/// run it.
#[cfg(feature = "login")]
pub(super) async fn set_autostart(command: Option<Vec<&str>>) -> zbus::Result<bool> {
    let mut options = options(None);
    options.insert("autostart", command.is_some().into());
    options.extend(command.map(|command| ("commandline", command.into())));
    let interface = "org.freedesktop.portal.Background";
    let (code, results) = ask_user(interface, "RequestBackground", &("", options)).await?;
    let is_set = |key| results.get(key).is_some_and(|it| bool::try_from(&**it).unwrap_or(false));
    Ok(code == 0 && is_set("autostart"))
}

/// Calls a method whose outcome follows as a signal, once the user has chosen.
async fn ask_user(
    interface: &str,
    method: &str,
    arguments: &(impl serde::Serialize + DynamicType),
) -> zbus::Result<(u32, HashMap<String, OwnedVariant>)> {
    let bus = connect_session().await?;
    let sender = bus.unique_name().map(|name| name.trim_start_matches(':').replace('.', "_"));
    let path = format!("{PORTAL_PATH}/request/{}/{HANDLE}", sender.unwrap_or_default());
    let request = proxy(&bus, PORTAL, &path, "org.freedesktop.portal.Request").await?;
    // The signal can come before the reply.
    let mut responses = request.receive_signal("Response").await?;
    call(&bus, interface, method, arguments).await?;
    responses.next().await.ok_or(zbus::Error::InvalidReply)?.body().deserialize()
}

async fn can_open(link: &str) -> Result<bool, OpenerError> {
    let ask = async {
        let (bus, arguments) = (connect_session().await?, (scheme_of(link), Options::new()));
        call(&bus, OPEN_URI, "SchemeSupported", &arguments).await?.body().deserialize()
    };
    ask.await.map_err(|error| match error {
        zbus::Error::FDO(error) if matches!(*error, fdo::Error::UnknownMethod(_)) => {
            OpenerError::Unsupported("the portal tells that from version 1.20 on; open it and see")
        }
        error => unreachable(&error),
    })
}

fn unreachable(error: &zbus::Error) -> OpenerError {
    OpenerError::System(format!("{error}; a sandbox needs xdg-desktop-portal for that"))
}

/// Reads the setting for reduced motion, or returns `None` if no portal runs. This starts no
/// portal, because a start may take half a minute and then fail.
pub(super) async fn read_motion() -> zbus::Result<Option<Motion>> {
    const STANDARD: &str = "org.freedesktop.appearance";
    const GNOME: &str = "org.gnome.desktop.interface";
    const KDE: &str = "org.kde.kdeglobals.KDE";

    let bus = connect_session().await?;
    if !Names::list(&bus).await.is_running(PORTAL) {
        return Ok(None);
    }
    let groups = (&[STANDARD, GNOME, KDE][..],);
    let reply = call(&bus, "org.freedesktop.portal.Settings", "ReadAll", &groups).await?;
    let settings: HashMap<String, HashMap<String, OwnedVariant>> = reply.body().deserialize()?;
    let read = |group: &str, key: &str| settings.get(group)?.get(key).map(|value| &**value);
    let is_zero = |factor: &str| factor.parse::<f64>().is_ok_and(|factor| factor <= 0.0);
    let is_reduced = matches!(read(STANDARD, "reduced-motion"), Some(Variant::U32(1)))
        || matches!(read(GNOME, "enable-animations"), Some(Variant::Bool(false)))
        || matches!(read(KDE, "AnimationDurationFactor"), Some(Variant::Str(it)) if is_zero(it));
    Ok(Some(if is_reduced { Motion::Reduced } else { Motion::Full }))
}

async fn call(
    bus: &Connection,
    interface: &str,
    method: &str,
    arguments: &(impl serde::Serialize + DynamicType),
) -> zbus::Result<zbus::Message> {
    bus.call_method(Some(PORTAL), PORTAL_PATH, Some(interface), method, arguments).await
}
