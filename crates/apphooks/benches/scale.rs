//! How the cost grows with ten times the modules, scenes, reminders and waiting deliveries.
//! It runs on the simulator. The time of a launch with nothing in it is taken off both sides, so that it flatters neither.
#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::{mem, time::Duration};

use apphooks::{
    App, AppBuilder, BoxError, Hooks, Key, Module, Notification, Plan, QuitReason, Route,
    SceneKind, Setup, Simulator, Trigger,
};
use measure::{compare, time};

fn bare() -> AppBuilder {
    App::builder("org.example.Bench")
}

/// Modules are told apart by type. Each needs the first of its ten, and that the first of all.
struct Part<const HUNDREDS: u8, const TENS: u8, const ONES: u8>;

impl<const HUNDREDS: u8, const TENS: u8, const ONES: u8> Module for Part<HUNDREDS, TENS, ONES> {
    fn plan(&self) -> Plan {
        match (HUNDREDS, TENS, ONES) {
            (0, 0, 0) => Plan::new(),
            (_, _, 0) => Plan::new().needs::<Part<0, 0, 0>>(),
            _ => Plan::new().needs::<Part<HUNDREDS, TENS, 0>>(),
        }
    }

    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        start_at_once(setup);
        Ok(())
    }
}

fn start_at_once(setup: &mut Setup) {
    setup.on_start(async { Ok(()) });
}

/// Applies `step` with each digit as its last const argument.
macro_rules! each_digit {
    ($step:ident, $($before:ident,)* ; $builder:expr) => {
        [
            $step::<$($before,)* 9>, $step::<$($before,)* 8>, $step::<$($before,)* 7>,
            $step::<$($before,)* 6>, $step::<$($before,)* 5>, $step::<$($before,)* 4>,
            $step::<$($before,)* 3>, $step::<$($before,)* 2>, $step::<$($before,)* 1>,
            $step::<$($before,)* 0>,
        ]
        .into_iter()
        .fold($builder, |builder, step| step(builder))
    };
}

fn one<const HUNDREDS: u8, const TENS: u8, const ONES: u8>(builder: AppBuilder) -> AppBuilder {
    builder.module(Part::<HUNDREDS, TENS, ONES>)
}

fn ten<const HUNDREDS: u8, const TENS: u8>(builder: AppBuilder) -> AppBuilder {
    each_digit!(one, HUNDREDS, TENS,; builder)
}

fn hundred<const HUNDREDS: u8>(builder: AppBuilder) -> AppBuilder {
    each_digit!(ten, HUNDREDS,; builder)
}

fn launch(declare: fn() -> AppBuilder) -> Duration {
    let mut device = Simulator::new(declare);
    time(|| device.launch_in_background())
}

fn modules(declare: fn() -> AppBuilder) -> Duration {
    launch(declare).saturating_sub(launch(bare))
}

const EDITOR: SceneKind<u32> = SceneKind::new("editor");

fn with_editor() -> Simulator {
    let mut device = Simulator::new(|| bare().scene(EDITOR).route(Route::new("n", "/n/:id")));
    device.launch_in_background();
    device
}

fn open(device: &mut Simulator, count: u32) {
    for id in 0..count {
        let scene = device.app().scenes().open(EDITOR, id).unwrap();
        scene.storage().set(Key::new("draft"), &"text ".repeat(40)).unwrap();
        scene.open(format!("/n/{id}"));
        device.settle();
    }
}

fn open_scenes(count: u32) -> Duration {
    let mut device = with_editor();
    time(|| open(&mut device, count))
}

/// Times the launch that reads `count` saved scenes, each with a value, a screen and storage.
fn scenes(count: u32) -> impl FnMut() -> Duration {
    let saved = |count: u32| {
        let mut device = with_editor();
        open(&mut device, count);
        device.quit(QuitReason::App);
        move || {
            let elapsed = time(|| device.launch());
            assert_eq!(device.windows().len(), count.max(1) as usize);
            device.kill();
            elapsed
        }
    };
    let (mut many, mut one) = (saved(count + 1), saved(1));
    move || many().saturating_sub(one())
}

fn reminders(count: u64) -> Duration {
    let mut device = Simulator::new(bare);
    let app = device.launch();
    time(|| {
        for id in 0..count {
            let after = Trigger::after(Duration::from_secs(3600 + id * 7919 % count));
            app.notifications().schedule(Notification::new(id.to_string(), "Tea"), after).unwrap();
        }
        device.settle();
        app.save().unwrap();
    })
}

/// Times a launch behind a lock screen, with `count` links that wait in the log.
fn deliveries(count: u32) -> impl FnMut() -> Duration {
    let waiting = |count: u32| {
        let mut device = Simulator::new(|| {
            let app = bare().scheme("bench").route(Route::new("n", "/n/:id").public());
            app.on(Hooks::will_finish_launching, |app, _| mem::forget(app.router().suspend()))
        });
        for id in 0..count {
            device.open(format!("bench://n/{id}"));
        }
        device.quit(QuitReason::App);
        move || {
            let elapsed = time(|| device.launch());
            let unread = device.app().hooks().undelivered().subscribe().try_iter().count();
            assert_eq!(unread, 0);
            device.quit(QuitReason::App);
            elapsed
        }
    };
    let (mut many, mut none) = (waiting(count), waiting(0));
    move || many().saturating_sub(none())
}

fn main() {
    let thousand = || modules(|| each_digit!(hundred,; bare()));
    compare("1,000 modules / 100", 12.0, 201, thousand, || modules(|| hundred::<0>(bare())));
    compare("1,000 scenes restored / 100", 12.0, 101, scenes(1000), scenes(100));
    compare("1,000 scenes opened / 100", 12.0, 41, || open_scenes(1000), || open_scenes(100));
    compare("10,000 reminders stored / 1,000", 12.0, 41, || reminders(10_000), || reminders(1000));
    compare(
        "4,000 deliveries waiting at a launch / 400",
        12.0,
        41,
        deliveries(4000),
        deliveries(400),
    );
}
