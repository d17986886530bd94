//! The COM class that Windows calls for a click on a toast. Windows starts the app first if needed.
#![expect(unsafe_code, reason = "COM")]
#![expect(clippy::inline_always, clippy::ref_as_ptr, reason = "in what `implement` generates")]

use std::{ffi::c_void, slice};

use apphooks_core::packaging::windows::activator;
use windows::{
    Win32::{
        Foundation::{CLASS_E_NOAGGREGATION, E_INVALIDARG},
        System::Com::{
            CLSCTX_LOCAL_SERVER, CoRegisterClassObject, CoRevokeClassObject, IClassFactory,
            IClassFactory_Impl, REGCLS_MULTIPLEUSE,
        },
        UI::Notifications::{
            INotificationActivationCallback, INotificationActivationCallback_Impl,
            NOTIFICATION_USER_INPUT_DATA,
        },
    },
    core::{BOOL, GUID, IUnknown, Interface, PCWSTR, Ref, Result, implement},
};

use super::toast_xml::{REPLY, response};
use crate::{AppId, platform::Host};

/// Receives clicks until it is dropped. Drop it on the thread that created it.
pub(super) struct Registration(u32);

impl Registration {
    pub(super) fn new(id: &AppId, host: Host) -> Result<Self> {
        let (class, factory) = (GUID::from_u128(activator(id)), IClassFactory::from(Factory(host)));
        // SAFETY: `class` outlives the call, and COM keeps its own reference to the factory.
        unsafe {
            CoRegisterClassObject(
                &raw const class,
                &factory,
                CLSCTX_LOCAL_SERVER,
                REGCLS_MULTIPLEUSE,
            )
        }
        .map(Self)
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: the cookie is that of a registration, and is used once.
        if let Err(error) = unsafe { CoRevokeClassObject(self.0) } {
            tracing::debug!("cannot stop taking clicks: {error}");
        }
    }
}

#[implement(IClassFactory)]
struct Factory(Host);

impl IClassFactory_Impl for Factory_Impl {
    fn CreateInstance(
        &self,
        outer: Ref<'_, IUnknown>,
        wanted: *const GUID,
        object: *mut *mut c_void,
    ) -> Result<()> {
        if outer.is_some() {
            return Err(CLASS_E_NOAGGREGATION.into());
        }
        let callback = INotificationActivationCallback::from(Callback(self.0.clone()));
        // SAFETY: COM gives both pointers for just this use.
        unsafe { callback.query(wanted, object) }.ok()
    }

    fn LockServer(&self, _: BOOL) -> Result<()> {
        Ok(())
    }
}

#[implement(INotificationActivationCallback)]
struct Callback(Host);

impl INotificationActivationCallback_Impl for Callback_Impl {
    fn Activate(
        &self,
        _app: &PCWSTR,
        arguments: &PCWSTR,
        inputs: *const NOTIFICATION_USER_INPUT_DATA,
        count: u32,
    ) -> Result<()> {
        // SAFETY: for this call, COM gives `count` inputs, and strings that are null or end in a
        // nul.
        let (arguments, text) = unsafe {
            let read =
                |text: &PCWSTR| (!text.is_null()).then(|| String::from_utf16_lossy(text.as_wide()));
            let inputs =
                if inputs.is_null() { &[] } else { slice::from_raw_parts(inputs, count as usize) };
            let reply = inputs.iter().find(|input| read(&input.Key).as_deref() == Some(REPLY));
            (read(arguments), reply.and_then(|input| read(&input.Value)))
        };
        let response = arguments.and_then(|arguments| response(&arguments, text));
        self.0.respond(response.ok_or(E_INVALIDARG)?, || {});
        Ok(())
    }
}
