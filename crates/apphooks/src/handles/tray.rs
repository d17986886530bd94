use std::sync::{Arc, Mutex};

use crate::{App, Command, Emitter, Hook, lock, port::Pixels};

const MAX_SIDE: u16 = 512;
/// Windows takes 127 units of UTF-16.
const MAX_TOOLTIP: usize = 127;

/// The app's place in the tray. It comes from [`App::tray`], and needs the feature `tray`.
///
/// A click on the icon is an activation, as a second launch is: it brings up the app's window. To
/// keep running after the last window has closed, choose
/// [`AfterLastWindow::HideToTray`](crate::AfterLastWindow::HideToTray).
///
/// ```
/// # use apphooks::{AfterLastWindow, App, Command, Simulator, TrayIcon};
/// let mut device = Simulator::new(|| {
///     App::builder("org.example.Chat").after_last_window(AfterLastWindow::HideToTray)
/// });
/// let icon = TrayIcon::from_rgba([0, 120, 215, 255].repeat(32 * 32))?;
/// device.launch().tray().show(icon.with_tooltip("2 unread").with_menu(&[&[Command::QUIT]]));
/// device.settle();
///
/// device.front_scene().request_close();
/// device.click_tray();
/// assert_eq!(device.windows().len(), 1);
/// # Ok::<(), apphooks::IconError>(())
/// ```
///
/// # Platform-specific
/// - **Linux:** needs a panel that shows status notifier items. GNOME has one only as an extension.
/// - **Phones, hosted:** the icon is never [shown](Self::shown).
#[derive(Clone, Copy, Debug)]
pub struct Tray<'app> {
    app: &'app App,
}

pub(crate) struct TrayState {
    pub(crate) icon: Mutex<Option<TrayIcon>>,
    pub(crate) is_shown: Emitter<bool>,
}

impl Default for TrayState {
    fn default() -> Self {
        Self { icon: Mutex::default(), is_shown: Emitter::state(Some(false)) }
    }
}

impl App {
    /// Shows an icon in the tray.
    pub fn tray(&self) -> Tray<'_> {
        Tray { app: self }
    }
}

impl<'app> Tray<'app> {
    /// Shows `icon` in place of the one before, as soon as there is a tray, and whenever that comes
    /// back.
    pub fn show(self, icon: TrayIcon) {
        self.set(Some(icon));
    }

    /// Takes the icon away.
    pub fn hide(self) {
        self.set(None);
    }

    /// State. Whether a tray shows the icon now.
    pub fn shown(self) -> &'app Hook<bool> {
        self.app.tray_state().is_shown.hook()
    }

    fn set(self, icon: Option<TrayIcon>) {
        *lock(&self.app.tray_state().icon) = icon;
        self.app.main().wake();
    }
}

/// An image for the [`Tray`], with a tooltip and a menu. It is cheap to clone.
#[derive(Clone, Debug)]
#[must_use]
pub struct TrayIcon {
    pub(crate) pixels: Arc<Pixels>,
    pub(crate) tooltip: Option<String>,
    pub(crate) menu: &'static [&'static [Command]],
}

/// The bytes are not the pixels of an icon.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0} bytes are not a square icon of up to 512 × 512 pixels; decode the image, and give 4 \
     bytes for each pixel: red, green, blue and alpha"
)]
pub struct IconError(usize);

apphooks_hook::debug_as_display!(IconError);

impl TrayIcon {
    /// A square image, row by row from the top. Each pixel is red, green, blue and alpha.
    ///
    /// The system scales it. 64 × 64 suits most screens.
    ///
    /// # Errors
    /// Fails if the pixels make no square, or one that is larger than 512 × 512.
    pub fn from_rgba(rgba: impl Into<Vec<u8>>) -> Result<Self, IconError> {
        let rgba = rgba.into();
        let side = (1..=MAX_SIDE).find(|side| usize::from(*side).pow(2) * 4 == rgba.len());
        let side = side.ok_or(IconError(rgba.len()))?;
        Ok(Self { pixels: Arc::new(Pixels { side, rgba }), tooltip: None, menu: &[] })
    }

    /// Sets the tooltip: one line of plain text, cut after about 127 characters. The default is the
    /// app's name.
    pub fn with_tooltip(mut self, text: &str) -> Self {
        let mut units = 0;
        let fitting = text.chars().take_while(|c| {
            units += c.len_utf16();
            units <= MAX_TOOLTIP
        });
        self.tooltip = Some(fitting.map(|c| if c.is_control() { ' ' } else { c }).collect());
        self
    }

    /// Sets the menu: commands in groups, with a line between the groups.
    ///
    /// A command is performed in the scene that was last in front, whether or not that has a
    /// window. So give its [`Handler`](crate::Handler) to the app or to a module. In an app without
    /// a UI, the handler gets a scene that is never shown or saved.
    pub fn with_menu(mut self, groups: &'static [&'static [Command]]) -> Self {
        self.menu = groups;
        self
    }
}
