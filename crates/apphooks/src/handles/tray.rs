use std::sync::{Arc, Mutex};

use crate::{App, Command, Emitter, Hook, lock, port::Pixels};

const MAX_SIDE: u16 = 512;
/// Windows allows 127 UTF-16 code units in a tooltip.
const MAX_TOOLTIP: usize = 127;

/// Shows the app's icon in the system tray. It comes from [`App::tray`], and needs the feature
/// `tray`.
///
/// A click on the icon activates the app as a second launch does, and brings up the app's window.
/// To keep running after the last window has closed, choose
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
#[doc(alias("MenuBarExtra", "NSStatusItem", "StatusNotifierItem"))]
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
    /// Returns the handle that shows the app's icon in the system tray.
    pub fn tray(&self) -> Tray<'_> {
        Tray { app: self }
    }
}

impl<'app> Tray<'app> {
    /// Shows `icon` in the tray, replacing the previous icon.
    ///
    /// If there is no tray yet, the icon appears when a tray starts. It also returns after the tray
    /// restarts.
    pub fn show(self, icon: TrayIcon) {
        self.set(Some(icon));
    }

    /// Removes the icon from the tray.
    pub fn hide(self) {
        self.set(None);
    }

    /// Returns a hook that tells whether a tray shows the icon now. Kind: state.
    pub fn shown(self) -> &'app Hook<bool> {
        self.app.tray_state().is_shown.hook()
    }

    fn set(self, icon: Option<TrayIcon>) {
        *lock(&self.app.tray_state().icon) = icon;
        self.app.main().wake();
    }
}

/// An image for the [`Tray`], with a tooltip and a menu.
///
/// Create one with [`from_rgba`](Self::from_rgba), and pass it to [`Tray::show`]. It is cheap to
/// clone.
///
/// ```
/// use apphooks::{App, Command, Simulator, TrayIcon};
///
/// let blue_square = [0, 120, 215, 255].repeat(64 * 64);
/// let icon = TrayIcon::from_rgba(blue_square)?.with_menu(&[&[Command::QUIT]]);
///
/// let mut device = Simulator::new(|| App::builder("org.example.Chat"));
/// device.launch().tray().show(icon.with_tooltip("2 unread"));
/// assert_eq!(device.tray_tooltip().as_deref(), Some("2 unread"));
///
/// device.choose_in_tray(Command::QUIT);
/// assert!(!device.is_running());
/// # Ok::<(), apphooks::IconError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TrayIcon {
    pub(crate) pixels: Arc<Pixels>,
    pub(crate) tooltip: Option<String>,
    pub(crate) menu: &'static [&'static [Command]],
}

/// The bytes given to [`TrayIcon::from_rgba`] are not a square image of up to 512 × 512 pixels.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0} bytes are not a square icon of up to 512 × 512 pixels; decode the image, and give 4 \
     bytes for each pixel: red, green, blue and alpha"
)]
pub struct IconError(usize);

apphooks_hook::debug_as_display!(IconError);

impl TrayIcon {
    /// Creates an icon from the pixels of a square image, row by row from the top.
    ///
    /// Each pixel is four bytes: red, green, blue and alpha. The system scales the image, and 64 ×
    /// 64 suits most monitors.
    ///
    /// # Errors
    /// Fails if the length of `rgba` is not that of a square of 1 × 1 to 512 × 512 pixels.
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
    /// A chosen command is performed in the scene that was last in front, even if that scene has no
    /// window now. So add the command's [`Handler`](crate::Handler) to the app or to a module. In
    /// an app without a UI, the handler gets a scene that is never shown or saved.
    pub fn with_menu(mut self, groups: &'static [&'static [Command]]) -> Self {
        self.menu = groups;
        self
    }
}
