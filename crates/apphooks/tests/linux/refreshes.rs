//! The systemd timer of a refresh.

use std::{env, fs, time::Duration};

use apphooks::{App, AppBuilder, Capabilities, FetchResult, Refresh, Setup, jiff::Timestamp};
use rig::{Session, Signal, wait_for};

use crate::as_app;

const TIMER: &str = "apphooks-refresh-org.apphooks.Feed.timer";

fn feed() -> AppBuilder {
    App::builder("org.apphooks.Feed").module(|setup: &mut Setup| {
        Ok(setup.on_refresh(Refresh::new("sync", Duration::from_hours(1)), |app| {
            let capabilities = app.capabilities();
            async move {
                println!(
                    "refreshed {}",
                    capabilities.await.unwrap().contains(Capabilities::REFRESH_WHILE_CLOSED)
                );
                FetchResult::NewData
            }
        })?)
    })
}

#[test]
fn a_timer_starts_the_closed_app_for_a_refresh_that_is_due() {
    const TEST: &str = "refreshes::a_timer_starts_the_closed_app_for_a_refresh_that_is_due";
    if env::var_os("AS_APP").is_some() {
        if env::var_os("UNINSTALL").is_some() {
            println!("launched");
            return feed().uninstall().unwrap();
        }
        let runner = feed().launch().unwrap();
        println!("launched");
        return runner.run().unwrap();
    }
    let mut session = Session::new();
    let _bus = session.start_session_bus();
    let systemd = session.start_stand_in(&["systemd"]);
    let timer = session.path("home/.local/share/systemd/user").join(TIMER);
    let minutes_ahead = || {
        let text = fs::read_to_string(&timer).unwrap();
        let time = text.lines().find_map(|line| line.strip_prefix("OnCalendar=")).unwrap();
        let time: Timestamp = time.replace(" UTC", "Z").parse().unwrap();
        (time.duration_since(Timestamp::now()).as_secs() + 150) / 300 * 5
    };

    let mut app = as_app(&session, TEST);
    assert_eq!(systemd.skip_to("restart")["unit"], TIMER);
    assert_eq!(minutes_ahead(), 60);
    let service = fs::read_to_string(timer.with_extension("service")).unwrap();
    assert!(service.ends_with(" --apphooks-service\n"), "{service}");
    session.run("systemd-analyze", &["verify", timer.to_str().unwrap()]);
    app.signal(Signal::TERM);
    app.wait();

    // In place of waiting for the hour to pass.
    let stored = session.path("home/.local/state/apphooks/org.apphooks.Feed/refreshes.json");
    let mut saved: serde_json::Value = fs::read_to_string(&stored).unwrap().parse().unwrap();
    saved["values"]["sync"] = (Timestamp::now() - Duration::from_mins(90)).to_string().into();
    fs::write(&stored, saved.to_string()).unwrap();
    let mut app = as_app(&session, TEST);
    assert_eq!(app.line().unwrap(), "refreshed true");
    wait_for("the next time", || (minutes_ahead() == 60).then_some(()));
    app.signal(Signal::TERM);
    app.wait();

    session.set("UNINSTALL", "1");
    let mut uninstall = as_app(&session, TEST);
    assert_eq!(systemd.skip_to("stop")["unit"], TIMER);
    assert!(uninstall.wait().success() && !timer.exists());
}
