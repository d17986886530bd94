//! Refreshes and other apps, through a shell.

use std::time::Duration;

use apphooks::{FetchResult, FormFactor, OpenerError, Refresh, Setup, host::Launching};

use crate::{Device, notes};

#[test]
fn the_system_starts_the_app_for_a_refresh_and_hears_its_result() {
    let mut device = Device::new(FormFactor::Phone);
    let system = device.system.clone();
    let host = device.start(notes().module(move |setup: &mut Setup| {
        Ok(setup.on_refresh(Refresh::new("sync", Duration::from_hours(1)), move |_| {
            system.log("run");
            FetchResult::NewData
        })?)
    }));
    host.did_finish_launching(Launching::ProbablyInBackground);
    let ask = |device: &mut Device, name: &str, result: &str| {
        let system = device.system.clone();
        host.refresh(name, move |result| system.log(format!("{result:?}")));
        device.through(result)
    };
    let system = device.system.clone();
    device
        .until(|_| system.with(|it| it.log.iter().any(|entry| entry == "book sync in 60 minutes")));

    let mut log = ask(&mut device, "sync", "NewData");
    log.retain(|entry| !entry.starts_with("book"));
    assert_eq!(log, ["launch Background", "run", "NewData"]);
    assert!(!ask(&mut device, "sync", "NewData").contains(&"run".into()), "it has just run");
    assert!(!ask(&mut device, "other", "Failed").contains(&"run".into()));
}

#[test]
fn a_shell_opens_links_and_says_what_it_cannot_do() {
    let mut device = Device::new(FormFactor::Phone);
    device.launch(notes(), "a");
    let app = device.app();
    app.opener().open_link("HTTPS://example.com/a b");
    device.through("open https://example.com/a%20b");
    let (mut reply, mut answer) = (app.opener().can_open("tel:1"), None);
    device.until(|_| {
        answer = answer.take().or_else(|| reply.try_take());
        answer.is_some()
    });
    assert!(matches!(answer, Some(Err(OpenerError::Unsupported(_)))));
}
