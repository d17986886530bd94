//! What every attached example must do on a real desktop. [`all!`] makes tests of them.

#![cfg(target_os = "linux")]
#![expect(missing_docs, clippy::missing_panics_doc, clippy::unwrap_used, reason = "tests")]

mod desk;
pub mod scenarios;

pub use desk::Desk;
pub use rig::Session;

/// Declares a test for each scenario, against a program with these flags.
#[macro_export]
macro_rules! all {
    ($program:expr, $flags:expr) => {
        $crate::all! { $program, $flags, start_display;
            a_link_starts_the_app,
            a_link_raises_a_minimised_window,
            a_click_on_a_notification_arrives_and_raises_the_window,
            a_quit_can_be_vetoed,
            the_window_comes_back_where_it_was_after_a_kill,
            a_window_keeps_its_place_through_being_minimised,
            a_maximised_window_comes_back_maximised,
            links_wait_through_a_kill,
            the_window_hides_to_the_tray,
        }
        $crate::all! { $program, $flags, start_wayland;
            on_wayland_links_arrive_and_a_token_raises_the_window,
        }
    };
    ($program:expr, $flags:expr, $start_display:ident; $($scenario:ident,)*) => {$(
        #[test]
        fn $scenario() {
            let mut desk = $crate::Desk::new($program, $flags, $crate::Session::$start_display);
            $crate::scenarios::$scenario(&mut desk);
        }
    )*};
}
