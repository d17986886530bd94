//! What every front end of Notes must do on a real desktop. [`all!`] makes tests of them.

#![cfg(target_os = "linux")]
#![expect(missing_docs, clippy::missing_panics_doc, clippy::unwrap_used, reason = "tests")]

mod desk;
pub mod dialogs;
pub mod links;
pub mod notices;
pub mod wayland;
pub mod windows;

pub use desk::{Desk, FrontEnd};
pub use rig::Session;

/// Declares a test for each scenario, against a [`FrontEnd`].
#[macro_export]
macro_rules! all {
    ($front_end:expr) => {
        $crate::all! { $front_end, start_display;
            dialogs::an_alert_blocks_its_window_and_works_by_keyboard,
            dialogs::a_sheet_takes_the_focus_and_gives_it_back,
            dialogs::only_its_own_buttons_dismiss_the_sheet_that_renames,
            dialogs::a_link_whose_id_does_not_fit_shows_the_fallback,
            dialogs::an_inactive_window_shows_the_apps_own_cover,
            dialogs::the_launch_screen_shows_progress_and_a_failure_and_restarts,
            dialogs::a_link_that_no_route_takes_opens_in_another_app_with_a_token,
            links::xdg_open_shows_the_note_with_the_app_closed_and_running,
            links::gapplication_launches_the_app_and_runs_its_shortcut,
            links::a_link_brings_a_minimised_window_back,
            links::a_passcode_holds_a_link_until_it_is_entered,
            links::a_link_behind_the_passcode_outlasts_a_kill_and_opens_once,
            links::the_command_opens_inspects_and_hides_a_scene,
            links::markup_in_a_title_stays_text,
            notices::a_click_on_a_reminder_shows_its_note,
            notices::snooze_schedules_the_reminder_again,
            notices::a_push_adds_a_note_with_the_app_closed_or_open,
            windows::three_windows_come_back_from_five_kills_without_drifting,
            windows::a_maximised_window_comes_back_maximised,
            windows::one_press_undoes_one_word,
            windows::the_other_windows_outlive_the_first_and_the_last_one_quits,
            windows::a_presenter_fills_a_new_monitor_and_goes_with_it,
        }
        $crate::all! { $front_end, start_wayland;
            wayland::on_wayland_a_link_reaches_a_hidden_window_and_its_token_raises_it,
            wayland::on_wayland_windows_come_back_in_their_sizes,
            wayland::on_wayland_a_presenter_fills_a_new_monitor,
        }
    };
    ($front_end:expr, $start_display:ident; $($module:ident::$scenario:ident,)*) => {$(
        #[test]
        fn $scenario() {
            $crate::$module::$scenario(&mut $crate::Desk::new($front_end, $crate::Session::$start_display));
        }
    )*};
}
