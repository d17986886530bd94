//! The desktop as a screen reader sees it, through AT-SPI.

use crate::{Session, wait_until};

impl Session {
    /// Starts the accessibility bus, and tells apps that a screen reader runs. It needs the session
    /// bus, and must come before the app.
    pub fn start_accessibility(&mut self) {
        self.set("GSETTINGS_BACKEND", "memory");
        let options = ["--launch-immediately", "--a11y=1", "--screen-reader=1"];
        self.start_service("/usr/libexec/at-spi-bus-launcher", &options);
        self.run("gdbus", &["wait", "--session", "--timeout", "60", "org.a11y.Bus"]);
    }

    /// All elements, each on a line such as `button "Done" focused`.
    pub fn elements(&self) -> String {
        let read = || self.try_run("/usr/bin/python3", &["-c", include_str!("reader.py")]).ok();
        crate::wait_for("the tree of elements", read)
    }

    /// Waits until a line of [`elements`](Self::elements) has this text.
    #[track_caller]
    pub fn wait_for_element(&self, text: &str) {
        self.wait_for_elements(text, |elements| elements.contains(text));
    }

    /// Waits until no line has it.
    #[track_caller]
    pub fn wait_for_no_element(&self, text: &str) {
        self.wait_for_elements(&format!("the end of {text}"), |elements| !elements.contains(text));
    }

    #[track_caller]
    fn wait_for_elements(&self, what: &str, is_wanted: impl Fn(&str) -> bool) {
        let mut last = LastSeen(String::new());
        wait_until(what, || {
            last.0 = self.elements();
            is_wanted(&last.0)
        });
    }
}

/// Shows a failed test what there was instead.
struct LastSeen(String);

impl Drop for LastSeen {
    #[expect(clippy::print_stderr, reason = "the test's output")]
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("The elements were:\n{}", self.0);
        }
    }
}
