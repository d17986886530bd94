//! The start at login in an MSIX package, which cannot write the `Run` key.

use apphooks_core::packaging::windows::STARTUP_TASK;
use windows::{
    ApplicationModel::{StartupTask, StartupTaskState},
    core::{Error, Result},
};

use crate::{LoginError, port::LoginCall};

pub(super) fn serve(call: LoginCall) {
    let task = || -> Result<_> { StartupTask::GetAsync(&STARTUP_TASK.into())?.join() };
    let is_on =
        |state| [StartupTaskState::Enabled, StartupTaskState::EnabledByPolicy].contains(&state);
    let explain = |error: Error| {
        LoginError::System(format!("{error}; add the startup task of `apphooks manifest --login`"))
    };
    match call {
        LoginCall::Set(Some(_), answer) => {
            let state = task().and_then(|task| task.RequestEnableAsync()?.join()).map_err(explain);
            answer.give(state.and_then(|it| is_on(it).then_some(()).ok_or(LoginError::Denied)));
        }
        LoginCall::Set(None, answer) => {
            answer.give(task().and_then(|it| it.Disable()).map_err(explain))
        }
        LoginCall::IsEnabled(answer) => {
            answer.give(task().and_then(|it| it.State()).map(is_on).map_err(explain))
        }
    }
}
