bitflags::bitflags! {
    /// What will work on this system. It comes from [`App::capabilities`](crate::App::capabilities).
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Capabilities: u64 {
        /// Notifications can be shown.
        const NOTIFICATIONS = 1;
        /// They have their buttons.
        const BUTTONS = 1 << 1;
        /// A button can ask for text.
        const TEXT_REPLIES = 1 << 2;
        /// The app hears when the user closes one.
        const DISMISSALS = 1 << 3;
        /// A response starts the app if it is closed.
        const RESPONSES_WHILE_CLOSED = 1 << 4;
        /// Scheduled notifications fire while the app has no process.
        const SCHEDULES_WHILE_CLOSED = 1 << 5;
        /// The app goes on when its last window closes, so its schedules fire then too.
        const RESIDENT = 1 << 6;
        /// The app can ask for a number on its icon.
        const BADGE = 1 << 7;
        /// The app can register for push.
        const PUSH = 1 << 8;
        /// A push starts the app if it is closed.
        const PUSH_WHILE_CLOSED = 1 << 9;
        /// A [`Refresh`](crate::Refresh) starts the app if it is closed.
        const REFRESH_WHILE_CLOSED = 1 << 10;
    }
}
