bitflags::bitflags! {
    /// The features of notifications, push and background refresh that work on this system.
    ///
    /// [`App::capabilities`](crate::App::capabilities) asks the system for them. Use them to hide
    /// an option that cannot work. They can change while the app runs, as when a notification
    /// server starts.
    ///
    /// # Example
    ///
    /// ```
    /// use apphooks::{App, Capabilities, Simulator};
    ///
    /// let mut device = Simulator::new(|| App::builder("org.example.Chat"));
    /// let mut reply = device.launch().capabilities(); // a real app awaits this
    /// device.settle();
    ///
    /// let capabilities = reply.try_take().expect("the system has answered")?;
    /// assert!(capabilities.contains(Capabilities::NOTIFICATIONS | Capabilities::BUTTONS));
    /// // This app quits with its last window.
    /// assert!(!capabilities.contains(Capabilities::RESIDENT));
    /// # Ok::<(), apphooks::BoxError>(())
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Capabilities: u64 {
        /// Notifications can be shown.
        const NOTIFICATIONS = 1;
        /// Notifications show their buttons.
        const BUTTONS = 1 << 1;
        /// A button can ask for text.
        const TEXT_REPLIES = 1 << 2;
        /// The app is told when the user dismisses a notification.
        const DISMISSALS = 1 << 3;
        /// A response to a notification starts the app if it is closed.
        const RESPONSES_WHILE_CLOSED = 1 << 4;
        /// Scheduled notifications fire while the app has no process.
        const SCHEDULES_WHILE_CLOSED = 1 << 5;
        /// The app keeps running after its last window closes, so its schedules still fire.
        const RESIDENT = 1 << 6;
        /// The app can set a number on its icon.
        const BADGE = 1 << 7;
        /// The app can register for push.
        const PUSH = 1 << 8;
        /// A push starts the app if it is closed.
        const PUSH_WHILE_CLOSED = 1 << 9;
        /// A [`Refresh`](crate::Refresh) starts the app if it is closed.
        const REFRESH_WHILE_CLOSED = 1 << 10;
    }
}
