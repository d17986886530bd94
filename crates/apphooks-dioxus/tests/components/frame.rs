//! What every window has around its content.

use std::time::Duration;

use apphooks::{Alert, PushError, PushState, Setup, Simulator};
use apphooks_dioxus::*;
use dioxus::prelude::*;

use crate::{NOTHING, Stage, log, logged, notes};

#[test]
fn a_component_awaits_an_alert_that_blocks_the_content_and_stays_text() {
    let mut stage = Stage::launched(notes, || {
        let answer = use_resource(|| scene().show_alert(Alert::confirmation("<b>Go?", "Go")));
        rsx! { "{answer():?}" }
    });
    for part in [r#"role="alertdialog""#, r#"class="apphooks-content" inert"#, "&#60;b&#62;Go?"] {
        stage.expect(0, part);
    }
    stage.act(|device| device.answer_alert("Go"));
    stage.expect(0, "Some(Ok(()))");
    assert!(!stage.html(0).contains("inert") && !stage.html(0).contains("alertdialog"));
}

#[test]
fn the_view_mounts_only_after_the_launch_screen() {
    let app = || {
        notes().launch_screen().module(|setup: &mut Setup| {
            let wait = setup.app().sleep(Duration::from_secs(1));
            setup.on_start(async move {
                wait.await;
                Ok(())
            });
            Ok(())
        })
    };
    let mut stage = Stage::closed(app, || {
        use_open_url(|link| log(link.to_url()));
        rsx! { "content" }
    });
    stage.act(|device| device.open("notes://cold"));
    stage.expect(0, "Starting… 0 of 1");
    assert_eq!(logged(), NOTHING);
    stage.act(|device| device.advance(Duration::from_secs(1)));
    stage.expect(0, ">content<");
    assert_eq!(logged(), ["notes://cold"]);
}

#[test]
fn the_apps_own_cover_shows_while_the_window_is_covered() {
    let mut stage = Stage::launched(notes, || rsx! { PrivacyCover { "Hush" } });
    stage.act(|device| device.front_scene().set_privacy_cover(true));
    assert!(!stage.html(0).contains("Hush"));
    stage.act(Simulator::lose_focus);
    stage.expect(0, "Hush");
}

#[test]
fn a_hook_hears_the_token_and_why_it_is_lost() {
    let mut stage = Stage::launched(notes, || {
        use_push_registration(|it| {
            log(it.map_or_else(|error| error.to_string(), |_| "token".into()))
        });
        rsx! {}
    });
    stage.act(|device| device.set_push_state(PushState::Failed(PushError::Revoked)));
    assert_eq!(logged(), ["token".to_owned(), PushError::Revoked.to_string()]);
}
