use apphooks::{
    AppBuilder, BoxError, Hooks, Module, ModuleStatus, Plan, PreviousRun, QuitReason, Route, Setup,
    Simulator,
};

use crate::{Log, NOTHING, logged, notes, seconds};

#[derive(Clone, Copy)]
enum Does {
    Nothing,
    StartIn(u64),
    FailToConfigure,
    PanicToConfigure,
    FailIn(u64),
    PanicIn(u64),
    PanicToStop,
}

/// A module that logs as `NAME`, and has the route `/NAME`.
struct Part<const NAME: char>(Log, Does);

impl<const NAME: char> Module for Part<NAME> {
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        let Self(log, does) = self;
        log.push(format!("configure {NAME}"));
        setup.route(Route::new(NAME, format!("/{NAME}")))?;
        let stopped = log.clone();
        setup.on_stop(move || {
            stopped.push(format!("stop {NAME}"));
            assert!(!matches!(does, Does::PanicToStop));
        });
        match does {
            Does::Nothing | Does::PanicToStop => {}
            Does::FailToConfigure => return Err("no disk".into()),
            Does::PanicToConfigure => panic!("on purpose"),
            Does::StartIn(time) | Does::FailIn(time) | Does::PanicIn(time) => {
                let app = setup.app().clone();
                setup.on_start(async move {
                    app.sleep(seconds(time)).await;
                    match does {
                        Does::FailIn(_) => return Err("no network".into()),
                        Does::PanicIn(_) => panic!("on purpose"),
                        _ => log.push(format!("started {NAME}")),
                    }
                    Ok(())
                });
            }
        }
        Ok(())
    }
}

fn part<const NAME: char>(log: &Log, does: Does) -> Part<NAME> {
    Part(log.clone(), does)
}

fn needs<const NAME: char>(plan: Plan) -> Plan {
    plan.needs::<Part<NAME>>()
}

/// `c` needs `b`, which needs `a`, and does as it is told.
fn chain(log: &Log, [a, b, c]: [Does; 3]) -> AppBuilder {
    notes()
        .module_with(part::<'c'>(log, c), needs::<'b'>)
        .module_with(part::<'b'>(log, b), needs::<'a'>)
        .module(part::<'a'>(log, a))
}

#[test]
fn modules_are_configured_after_their_needs_and_stopped_in_reverse_past_a_panic() {
    let (mut device, log) =
        logged(|log| chain(log, [Does::Nothing, Does::PanicToStop, Does::Nothing]));
    device.launch();
    assert_eq!(log.take(), ["configure a", "configure b", "configure c"]);
    device.quit(QuitReason::User);
    assert_eq!(log.take(), ["stop c", "stop b", "stop a"]);
}

#[test]
fn a_kill_stops_nothing() {
    let (mut device, log) = logged(|log| chain(log, [Does::Nothing; 3]));
    device.launch();
    log.take();
    device.kill();
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn mistakes_in_the_graph_are_named_before_anything_runs() {
    let refusal = |declare: fn(&Log) -> AppBuilder| {
        let (mut device, log) =
            logged(move |log| declare(log).module(part::<'z'>(log, Does::Nothing)));
        let error = device.try_launch().unwrap_err();
        assert_eq!(log.take(), NOTHING);
        error.to_string()
    };
    assert_eq!(
        refusal(|log| notes().module_with(part::<'b'>(log, Does::Nothing), needs::<'a'>)),
        "module `Part<'b'>` needs `Part<'a'>`, which is not registered; add `.module(Part<'a'>)`"
    );
    assert_eq!(
        refusal(|log| notes().module(part::<'z'>(log, Does::Nothing))),
        "module `Part<'z'>` is registered twice; remove one `.module(Part<'z'>)`"
    );
    assert_eq!(
        refusal(|log| {
            notes()
                .module_with(part::<'c'>(log, Does::Nothing), needs::<'a'>)
                .module_with(part::<'a'>(log, Does::Nothing), needs::<'b'>)
                .module_with(part::<'b'>(log, Does::Nothing), needs::<'a'>)
        }),
        "modules need each other in a cycle: `Part<'a'>` → `Part<'b'>` → `Part<'a'>`; remove one of \
         these needs (unresolved: `Part<'c'>`, `Part<'a'>`, `Part<'b'>`)"
    );
}

#[test]
fn a_failure_in_configure_stops_the_modules_before_it() {
    for (does, message) in [
        (Does::FailToConfigure, "module `Part<'c'>` failed: no disk"),
        (Does::PanicToConfigure, "module `Part<'c'>` panicked: on purpose"),
    ] {
        let (mut device, log) = logged(move |log| chain(log, [Does::Nothing, Does::Nothing, does]));
        assert_eq!(device.try_launch().unwrap_err().to_string(), message);
        assert_eq!(log.take()[3..], ["stop b", "stop a"]);
    }
}

#[test]
fn a_failed_start_stops_what_had_started_and_ends_the_run() {
    for (does, message) in [
        (Does::FailIn(1), "module `Part<'c'>` failed: no network"),
        (Does::PanicIn(1), "module `Part<'c'>` panicked: on purpose"),
        (
            Does::StartIn(31),
            "module `Part<'c'>` did not start within 30s; speed it up, or raise `Plan::timeout`",
        ),
    ] {
        let (mut device, log) = logged(move |log| {
            chain(log, [Does::StartIn(1), Does::StartIn(1), does])
                .module_with(part::<'d'>(log, Does::StartIn(40)), |plan| plan.timeout(seconds(50)))
                .on(Hooks::did_finish_launching, log.on("launched"))
        });
        device.launch();
        device.advance(seconds(60));
        assert_eq!(log.take()[4..], ["started a", "started b", "stop b", "stop a"]);
        assert_eq!(device.take_error().unwrap().to_string(), message);
        assert_eq!(device.launch().launch_info().previous_run(), PreviousRun::Unclean);
    }
}

#[test]
fn independent_modules_start_together_and_links_wait_for_all() {
    let (mut device, log) = logged(|log| {
        notes()
            .module(part::<'a'>(log, Does::StartIn(2)))
            .module(part::<'b'>(log, Does::StartIn(3)))
            .module_with(part::<'c'>(log, Does::StartIn(2)), needs::<'a'>)
            .on(Hooks::activation, log.on("link"))
    });
    let mut progress = device.open("notes://1").hooks().startup().subscribe();
    device.open("notes://2");
    device.advance(seconds(3));
    assert_eq!(log.take()[3..], ["started a", "started b"]);
    device.advance(seconds(1));
    assert_eq!(log.take(), ["started c", "link", "link"]);

    let steps: Vec<_> = progress.try_iter().collect();
    assert_eq!(
        Vec::from_iter(steps.iter().map(|step| (step.finished, step.total))),
        [(0, 3), (1, 3), (2, 3), (3, 3)]
    );
    assert_eq!(steps[2].waiting_for.unwrap().to_string(), "Part<'c'>");
}

#[test]
fn a_quit_during_startup_stops_only_what_had_started() {
    let (mut device, log) =
        logged(|log| chain(log, [Does::StartIn(1), Does::StartIn(5), Does::StartIn(1)]));
    device.launch();
    device.advance(seconds(2));
    device.quit(QuitReason::Signal);
    assert_eq!(log.take()[3..], ["started a", "stop a"]);
    assert!(!device.is_running() && device.take_error().is_none());
}

#[test]
fn a_deferred_module_and_its_dependents_start_after_the_first_frame() {
    let (mut device, log) = logged(|log| {
        notes()
            .module_with(part::<'a'>(log, Does::StartIn(0)), Plan::deferred)
            .module_with(part::<'b'>(log, Does::StartIn(0)), needs::<'a'>)
            .on(Hooks::did_become_active, log.on("on screen"))
    });
    device.launch();
    assert_eq!(log.take(), ["configure a", "configure b", "on screen", "started a", "started b"]);
}

#[test]
fn an_optional_modules_failure_takes_only_its_dependents_and_what_they_added() {
    for does in [Does::FailToConfigure, Does::FailIn(1), Does::StartIn(99)] {
        let (mut device, _) = logged(move |log| {
            notes()
                .module_with(part::<'a'>(log, does), Plan::optional)
                .module_with(part::<'b'>(log, Does::Nothing), needs::<'a'>)
                .module(part::<'c'>(log, Does::StartIn(2)))
        });
        let app = device.launch();
        device.advance(seconds(30));
        let statuses: Vec<_> = app.modules().into_iter().map(|module| module.status).collect();
        assert_eq!(statuses, [ModuleStatus::Failed, ModuleStatus::Skipped, ModuleStatus::Started]);
        assert_eq!(
            ["/a", "/b", "/c"].map(|path| app.router().resolve(path).is_ok()),
            [false, false, true]
        );
        assert!(app.hooks().did_finish_launching().current().is_some());
    }
}

#[test]
fn plain_functions_are_modules_and_can_need_each_other() {
    fn storage(setup: &mut Setup) -> Result<(), BoxError> {
        Ok(setup.provide(std::sync::Arc::new(7_u8))?)
    }
    fn search(setup: &mut Setup) -> Result<(), BoxError> {
        let found = u16::from(*setup.service::<u8>()?);
        Ok(setup.provide(std::sync::Arc::new(found + 1))?)
    }
    let mut device = Simulator::new(|| {
        notes().module_with(search, |plan| plan.needs_fn(storage)).module(storage)
    });
    let app = device.launch();
    assert_eq!(*app.service::<u16>().unwrap(), 8);
    assert_eq!(app.modules()[0].name.to_string(), "search");
}

#[test]
fn a_module_that_starts_just_as_another_fails_is_stopped() {
    let (mut device, log) = logged(|log| {
        let failing = Part::<'a'>(log.clone(), Does::FailIn(1));
        notes().module(failing).module(Part::<'b'>(log.clone(), Does::StartIn(1)))
    });
    device.launch();
    device.advance(seconds(1));
    assert_eq!(log.take(), ["configure a", "configure b", "started b", "stop b"]);
}
