//! Work that a module does about once a period, also while the app is closed.

use std::{pin::Pin, time::Duration};

use super::Setup;
use crate::{App, FetchResult};

/// A shorter period would keep a closed app starting all the time.
pub(crate) const SHORTEST_PERIOD: Duration = Duration::from_mins(1);

/// The name and the period of background work that repeats, such as an hourly sync.
///
/// Create one with [`Refresh::new`], and pass it to [`Setup::on_refresh`] with the work.
///
/// ```
/// use std::time::Duration;
/// use apphooks::{App, BoxError, FetchResult, Refresh, Setup, Simulator};
///
/// const SYNC: Refresh = Refresh::new("sync", Duration::from_hours(1));
///
/// fn mail(setup: &mut Setup) -> Result<(), BoxError> {
///     Ok(setup.on_refresh(SYNC, |app| {
///         app.notifications().set_badge(3);
///         async { FetchResult::NewData }
///     })?)
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Mail").module(mail));
/// device.launch();
/// device.kill();
/// device.advance(Duration::from_hours(1));
/// assert_eq!((device.badge(), device.windows().len()), (3, 0));
/// ```
///
/// The work first runs one period after the first launch that declares it. If several periods were
/// missed, it runs only once. A run that fails is not repeated before the next period.
///
/// # Platform-specific
/// [`Capabilities::REFRESH_WHILE_CLOSED`](crate::Capabilities::REFRESH_WHILE_CLOSED) says whether
/// the system starts a closed app for it.
/// - **Linux:** writes a systemd user timer.
/// - **Hosted:** goes to [`Shell::book_refresh`](crate::host::Shell::book_refresh).
/// - **Windows, Apple:** runs only while the app does.
#[doc(alias("BGAppRefreshTask", "BGAppRefreshTaskRequest", "appRefresh"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Refresh {
    pub(crate) name: &'static str,
    pub(crate) period: Duration,
    pub(crate) timeout: Duration,
}

impl Refresh {
    /// Creates a refresh with this name and period.
    ///
    /// The name must be unique in the app, and the period at least a minute. [`Setup::on_refresh`]
    /// checks both.
    pub const fn new(name: &'static str, period: Duration) -> Self {
        Self { name, period, timeout: Duration::from_secs(25) }
    }

    /// Sets how long one run may take. After that time its future is dropped, and the run counts as
    /// failed. The default is 25 seconds.
    pub const fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Returns the name of the refresh.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

/// Why a [`Refresh`] was not added.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RefreshError {
    /// Another refresh already has this name.
    #[error("two refreshes are named `{0}`; rename one")]
    DuplicateName(&'static str),
    /// The refresh with this name has a period of under a minute.
    #[error("the refresh `{0}` has a period of under a minute; lengthen it, or use `App::sleep`")]
    PeriodTooShort(&'static str),
}

apphooks_hook::debug_as_display!(RefreshError);

type Run = Box<dyn FnMut(&App) -> Pin<Box<dyn Future<Output = FetchResult>>>>;

pub(crate) struct RefreshWork {
    pub(crate) refresh: Refresh,
    pub(crate) module: usize,
    pub(crate) run: Run,
}

impl Setup<'_> {
    /// Calls `work` on the main thread about once in each period of `refresh`, after this module
    /// has started.
    ///
    /// `work` returns a [`FetchResult`], or a future of one, and the result is sent on
    /// [`Hooks::refreshed`](crate::Hooks::refreshed). An app that the system starts for a refresh
    /// has no window, and exits when it is idle. A quit drops the future, and does not wait for it.
    /// See [`Refresh`] for an example.
    ///
    /// # Errors
    /// - [`RefreshError::PeriodTooShort`] if the period is under a minute.
    /// - [`RefreshError::DuplicateName`] if any module has added a refresh with the same name.
    #[doc(alias("backgroundTask", "BGTaskScheduler"))]
    pub fn on_refresh<F>(
        &mut self,
        refresh: Refresh,
        mut work: impl FnMut(&App) -> F + 'static,
    ) -> Result<(), RefreshError>
    where
        F: IntoFuture<Output = FetchResult> + 'static,
    {
        if refresh.period < SHORTEST_PERIOD {
            return Err(RefreshError::PeriodTooShort(refresh.name));
        }
        if self.refreshes.iter().any(|other| other.refresh.name == refresh.name) {
            return Err(RefreshError::DuplicateName(refresh.name));
        }
        let run: Run = Box::new(move |app| Box::pin(work(app).into_future()));
        self.refreshes.push(RefreshWork { refresh, module: self.module, run });
        Ok(())
    }
}
