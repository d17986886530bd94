//! What this program does when it is started again, as an app in a private session.
#![expect(clippy::unwrap_used, clippy::print_stdout, reason = "a benchmark")]

use std::{
    fs::{self, File},
    io::Write,
    path::Path,
    time::{Duration, Instant},
};

use apphooks::{App, AppBuilder, BoxError, Hooks, Key, Module, Notification, Plan, Setup, Trigger};
use measure::{compare, report, time};

pub(crate) const VARIABLE: &str = "BENCH_PART";

const STEP: Duration = Duration::from_millis(20);

pub(crate) fn play(part: &str) {
    if part == "reminders" {
        return wait_with_reminders();
    }
    compare("50 waiting modules / their critical path", 1.1, 11, start_modules, || 15 * STEP);
    write_storage();
    set_large_value();
    change_beside_large_value();
}

fn app() -> AppBuilder {
    App::builder("org.example.Bench")
}

/// One of five in a chain. Each waits one to five steps, so that every chain takes fifteen.
struct Link<const CHAIN: u32, const PLACE: u32>;

impl<const CHAIN: u32, const PLACE: u32> Module for Link<CHAIN, PLACE> {
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        let app = setup.app().clone();
        setup.on_start(async move {
            app.sleep(STEP * (1 + (CHAIN + PLACE) % 5)).await;
            Ok(())
        });
        Ok(())
    }
}

fn chain<const N: u32>(builder: AppBuilder) -> AppBuilder {
    builder
        .module(Link::<N, 0>)
        .module_with(Link::<N, 1>, Plan::needs::<Link<N, 0>>)
        .module_with(Link::<N, 2>, Plan::needs::<Link<N, 1>>)
        .module_with(Link::<N, 3>, Plan::needs::<Link<N, 2>>)
        .module_with(Link::<N, 4>, Plan::needs::<Link<N, 3>>)
}

/// From the call of `launch` to `did_finish_launching`.
fn start_modules() -> Duration {
    let first = [chain::<0>, chain::<1>, chain::<2>, chain::<3>, chain::<4>];
    let second = [chain::<5>, chain::<6>, chain::<7>, chain::<8>, chain::<9>];
    let builder = first.into_iter().chain(second).fold(app(), |builder, chain| chain(builder));
    let (sender, finished) = std::sync::mpsc::channel();
    let started = Instant::now();
    let builder = builder.on(Hooks::did_finish_launching, move |app, _| {
        sender.send(started.elapsed()).unwrap();
        app.quit();
    });
    builder.launch().unwrap().run().unwrap();
    finished.recv().unwrap()
}

fn write_storage() {
    const DRAFT: Key<String> = Key::new("draft");

    let runner = app().launch().unwrap();
    let (settings, folder) = (runner.app().settings(), runner.app().data_folder().unwrap());
    let mut drafts = (0..).map(|count| format!("{count} {}", "text ".repeat(40)));
    let draft = drafts.next().unwrap();
    let set = || {
        let draft = drafts.next().unwrap();
        time(|| settings.set(DRAFT, &draft).unwrap())
    };
    let save = || time(|| save_atomically(&folder, &draft));
    compare("a storage write / a synchronous atomic save", 0.01, 501, set, save);
}

fn set_large_value() {
    let runner = App::builder("org.example.Large").launch().unwrap();
    let (settings, key) = (runner.app().settings(), Key::new("text"));
    let texts = ["a", "b"].map(|word| format!("{word} line of text\n").repeat((5 << 20) / 15));
    let mut next = texts.iter().cycle();
    let set = || time(|| settings.set(key, next.next().unwrap()).unwrap());
    let by_hand = || {
        time(|| {
            let json = serde_json::to_string(&texts[0]).unwrap();
            serde_json::from_str::<String>(&json).unwrap().len()
        })
    };
    compare("`set` of 5 MiB / serializing and reading it", 1.0, 101, set, by_hand);
}

/// Counts the bytes that the process writes, with a pause after each change in which it is saved.
fn change_beside_large_value() {
    fn written() -> u64 {
        let counts = fs::read_to_string("/proc/self/io").unwrap();
        counts.lines().find_map(|line| line.strip_prefix("wchar: ")?.parse().ok()).unwrap()
    }
    let runner = App::builder("org.example.Beside").launch().unwrap();
    let app = runner.app().clone();
    app.settings().set(Key::new("large"), &"x".repeat(15 << 20)).unwrap();
    app.save().unwrap();
    runner.app().spawn(async move {
        let before = written();
        for count in 0..40 {
            app.settings().set(Key::new("small"), &(10_000 + count)).unwrap();
            app.sleep(Duration::from_millis(400)).await;
        }
        let kib = (written() - before) >> 10;
        report(
            "40 small changes beside 15 MiB",
            &format!("{kib} KiB written"),
            "1024 KiB",
            kib < 1024,
        );
        app.quit();
    });
    runner.run().unwrap();
}

fn save_atomically(folder: &Path, text: &str) {
    let mut draft = File::create(folder.join("draft")).unwrap();
    draft.write_all(text.as_bytes()).unwrap();
    draft.sync_all().unwrap();
    fs::rename(folder.join("draft"), folder.join("saved")).unwrap();
    File::open(folder).unwrap().sync_all().unwrap();
}

fn wait_with_reminders() {
    // Its own id, or the other apps here would load its reminders.
    let builder =
        App::builder("org.example.Reminders").on(Hooks::did_finish_launching, |app, _| {
            for id in 0..10_000 {
                let after = Trigger::after(Duration::from_secs(3600 + id));
                app.notifications()
                    .schedule(Notification::new(id.to_string(), "Tea"), after)
                    .unwrap();
            }
            app.save().unwrap();
            println!(r#"{{"event":"launched"}}"#);
        });
    builder.launch().unwrap().run().unwrap();
}
