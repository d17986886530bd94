//! The commands for push, the life cycle, scene storage, windows, schemes and the start at login.

use apphooks::{App, AtLogin, Key, PushOptions, Storage};
use serde_json::Value;
use tauri::{AppHandle, Manager, Runtime, State, Window, async_runtime::spawn_blocking, command};

use crate::WithOption;
use crate::{
    Error, ErrorKind,
    autostart::ManagerExt,
    deep_link::DeepLinkExt,
    pages::phase_name,
    window_state::{Settings, StateFlags},
    windows::Windows,
};

const MAX_NAME_BYTES: usize = 1024;

/// Rejects a name so long that it would bloat an error message or a file.
fn checked<'a>(what: &str, name: &'a str) -> Result<&'a str, Error> {
    let refusal =
        || Error::new(ErrorKind::TooLarge, format!("the {what} is over the limit of 1,024 bytes"));
    Some(name).filter(|name| name.len() <= MAX_NAME_BYTES).ok_or_else(refusal)
}

#[command]
pub(super) fn register_push(
    app: State<'_, App>,
    vapid_key: Option<String>,
    distributor: Option<String>,
) -> Result<(), Error> {
    let distributor =
        distributor.as_deref().map(|name| checked("distributor", name)).transpose()?;
    let options = PushOptions::new()
        .with(vapid_key.as_deref(), PushOptions::with_vapid_key)
        .with(distributor, PushOptions::with_distributor);
    app.push().register(options);
    Ok(())
}

#[command]
pub(super) async fn unregister_push(app: State<'_, App>) -> Result<(), Error> {
    Ok(app.push().unregister().await?)
}

#[command]
pub(super) async fn push_distributors(app: State<'_, App>) -> Result<Vec<String>, Error> {
    Ok(app.push().distributors().await?)
}

#[command]
pub(super) fn phase(app: State<'_, App>) -> &'static str {
    phase_name(app.phase())
}

#[command]
pub(super) async fn capabilities(app: State<'_, App>) -> Result<Vec<String>, Error> {
    let capabilities = app.capabilities().await?;
    Ok(capabilities.iter_names().map(|(name, _)| name.to_lowercase().replace('_', "-")).collect())
}

#[command]
pub(super) fn request_quit(app: State<'_, App>) {
    app.request_quit();
}

#[command]
pub(super) fn quit(app: State<'_, App>) {
    app.quit();
}

#[command]
pub(super) fn restart(app: State<'_, App>) {
    app.restart();
}

/// Returns the storage of the calling page's window. A page can access no other storage.
fn storage<R: Runtime>(window: &Window<R>) -> Result<Storage, Error> {
    Ok(window.state::<Windows<R>>().get(window.label())?.scene.storage().clone())
}

fn storage_key(name: &str) -> Result<Key<Value, &str>, Error> {
    Ok(Key::named(checked("key", name)?))
}

/// Wraps the value in a list, so that the page can tell a stored `null` from a missing key.
#[command]
pub(super) fn get_scene_value<R: Runtime>(
    window: Window<R>,
    key: &str,
) -> Result<Vec<Value>, Error> {
    Ok(Vec::from_iter(storage(&window)?.get(storage_key(key)?)?))
}

#[command]
pub(super) fn set_scene_value<R: Runtime>(
    window: Window<R>,
    key: &str,
    value: Value,
) -> Result<(), Error> {
    // Limit the depth: the file nests the value further, and must still be parsable.
    let value = apphooks_core::json::to_storable(&value).map_err(Error::invalid)?;
    Ok(storage(&window)?.set(storage_key(key)?, &value)?)
}

#[command]
pub(super) fn remove_scene_value<R: Runtime>(window: Window<R>, key: &str) -> Result<(), Error> {
    storage(&window)?.remove(storage_key(key)?);
    Ok(())
}

#[command]
pub(super) async fn save(app: State<'_, App>) -> Result<(), Error> {
    let app = App::clone(&app);
    Ok(spawn_blocking(move || app.save()).await??)
}

/// This is `async` because on Windows, moving a window under a command's lock would deadlock.
#[command]
pub(super) async fn restore_window<R: Runtime>(
    window: Window<R>,
    label: Option<String>,
    flags: Option<u32>,
) -> Result<(), Error> {
    let flags = flags.map_or(Some(Settings::of(&window).flags), StateFlags::from_bits);
    let flags =
        flags.ok_or_else(|| Error::invalid("`flags` has bits that are not in `StateFlags`"))?;
    let tracked = window.state::<Windows<R>>().get(label.as_deref().unwrap_or(window.label()))?;
    Ok(window.run_on_main_thread(move || tracked.restore(flags))?)
}

#[command]
pub(super) fn window_state_filename<R: Runtime>(handle: AppHandle<R>) -> String {
    Settings::of(&handle).filename.clone()
}

#[command]
pub(super) async fn register_scheme<R: Runtime>(
    handle: AppHandle<R>,
    scheme: String,
) -> Result<(), Error> {
    spawn_blocking(move || handle.deep_link().register(scheme)).await?
}

#[command]
pub(super) async fn unregister_scheme<R: Runtime>(
    handle: AppHandle<R>,
    scheme: String,
) -> Result<(), Error> {
    spawn_blocking(move || handle.deep_link().unregister(scheme)).await?
}

#[command]
pub(super) async fn is_scheme_registered<R: Runtime>(
    handle: AppHandle<R>,
    scheme: String,
) -> Result<bool, Error> {
    spawn_blocking(move || handle.deep_link().is_registered(scheme)).await?
}

#[command]
pub(super) async fn enable_start_at_login<R: Runtime>(
    handle: AppHandle<R>,
    hidden: bool,
) -> Result<(), Error> {
    let how = if hidden { AtLogin::Hidden } else { AtLogin::Visible };
    spawn_blocking(move || handle.autolaunch().enable_as(how)).await?
}

#[command]
pub(super) async fn disable_start_at_login<R: Runtime>(handle: AppHandle<R>) -> Result<(), Error> {
    spawn_blocking(move || handle.autolaunch().disable()).await?
}

#[command]
pub(super) async fn starts_at_login<R: Runtime>(handle: AppHandle<R>) -> Result<bool, Error> {
    spawn_blocking(move || handle.autolaunch().is_enabled()).await?
}
