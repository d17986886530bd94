//! The app's shortcuts, as the tasks of its jump list.
#![expect(unsafe_code, reason = "COM")]

use apphooks_core::SHORTCUT_FLAG;
use windows::{
    Win32::{
        Storage::EnhancedStorage::PKEY_Title,
        System::Com::{CLSCTX_INPROC_SERVER, CoCreateInstance, StructuredStorage::PROPVARIANT},
        UI::Shell::{
            Common::{IObjectArray, IObjectCollection},
            DestinationList, EnumerableObjectCollection, ICustomDestinationList, IShellLinkW,
            PropertiesSystem::IPropertyStore,
            ShellLink,
        },
    },
    core::{HSTRING, Interface, Result},
};

use super::system::in_apartment;
use crate::{Manifest, Shortcut, platform::package::Package};

/// The app works without a jump list, so a failure is only logged.
pub(super) fn set(manifest: &Manifest, shortcuts: &[Shortcut]) {
    if let Err(error) = in_apartment(|| replace(manifest, shortcuts)) {
        tracing::warn!("cannot update the jump list: {error}");
    }
}

fn replace(manifest: &Manifest, shortcuts: &[Shortcut]) -> Result<()> {
    let program = HSTRING::from(Package::get().program(manifest)?.as_path());
    // SAFETY: the thread is in an apartment, and each string and number outlives its call.
    unsafe {
        let list: ICustomDestinationList =
            CoCreateInstance(&DestinationList, None, CLSCTX_INPROC_SERVER)?;
        if !Package::get().is_sandbox() {
            list.SetAppID(&HSTRING::from(manifest.windows_identity()))?;
        }
        let _removed_by_user: IObjectArray = list.BeginList(&mut 0)?;
        let tasks: IObjectCollection =
            CoCreateInstance(&EnumerableObjectCollection, None, CLSCTX_INPROC_SERVER)?;
        for shortcut in shortcuts {
            let link: IShellLinkW = CoCreateInstance(&ShellLink, None, CLSCTX_INPROC_SERVER)?;
            link.SetPath(&program)?;
            link.SetArguments(&HSTRING::from(format!("{SHORTCUT_FLAG}{}", shortcut.id())))?;
            link.SetIconLocation(&program, 0)?;
            let properties: IPropertyStore = link.cast()?;
            properties.SetValue(&PKEY_Title, &PROPVARIANT::from(shortcut.title()))?;
            properties.Commit()?;
            tasks.AddObject(&link)?;
        }
        if !shortcuts.is_empty() {
            list.AddUserTasks(&tasks)?;
        }
        list.CommitList()
    }
}
