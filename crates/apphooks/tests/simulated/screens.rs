use apphooks::{
    BoxError, Command, Handler, Hooks, Link, Motion, QuitReason, Route, ScreenEvent, Setup,
    Simulator, SystemEvent, TryRecvError,
    router::{Guard, Navigation, Style, Verdict},
};

use crate::{Log, NOTHING, logged, notes, stack, windowed};

fn following() -> (Simulator, Log) {
    logged(|log| {
        let log = log.clone();
        windowed().on(Hooks::screen_event, move |_, (_, screen, event)| {
            let sign = if event == ScreenEvent::Appeared { '+' } else { '-' };
            log.push(format!("{sign}{}", screen.location()));
        })
    })
}

fn open(device: &mut Simulator, link: impl Into<Link>) {
    device.front_scene().open(link);
    device.settle();
}

#[test]
fn screens_appear_and_disappear_as_the_user_sees_them() {
    let (mut device, log) = following();
    device.open("notes://note/1");
    assert_eq!(log.take(), ["+/note/1"], "its parent was never in view");
    open(&mut device, "/note/1?a=b");
    device.background();
    device.foreground();
    assert_eq!(log.take(), NOTHING);

    open(&mut device, "/note/1/share");
    assert_eq!(log.take(), ["+/note/1/share"], "a sheet leaves the note in view");
    open(&mut device, Link::new("/secret").with_style(Style::FullScreen));
    assert_eq!(log.take(), ["-/note/1/share", "-/note/1?a=b", "+/secret"]);
    while device.front_scene().navigate(Navigation::back) {}
    device.settle();
    let back =
        ["-/secret", "+/note/1?a=b", "+/note/1/share", "-/note/1/share", "-/note/1?a=b", "+/"];
    assert_eq!(log.take(), back);

    device.quit(QuitReason::User);
    device.launch();
    assert_eq!(log.take(), ["-/", "+/"]);
}

#[test]
fn one_screen_has_a_hook_that_begins_with_its_state_and_ends_with_it() {
    let (mut device, _) = following();
    device.open("notes://note/1");
    let scene = device.front_scene();
    let ids = Vec::from_iter(scene.navigation().front().iter().map(apphooks::router::Screen::id));
    let [mut list, mut note] = [0, 1].map(|depth| scene.screen_events(ids[depth]).subscribe());
    assert_eq!(
        (list.try_recv(), note.try_recv()),
        (Err(TryRecvError::Empty), Ok(ScreenEvent::Appeared))
    );

    scene.navigate(Navigation::pop);
    assert_eq!(
        (list.try_recv(), note.try_recv()),
        (Ok(ScreenEvent::Appeared), Ok(ScreenEvent::Disappeared))
    );
    assert_eq!(note.try_recv(), Err(TryRecvError::Closed));
    assert!(scene.screen_events(ids[1]).is_closed());
}

#[test]
fn a_hook_hears_each_command_after_its_handler_and_none_that_is_disabled() {
    const RENAME: Command = Command::new("rename", "Rename");
    let (mut device, log) = logged(|log| {
        let log = log.clone();
        windowed().on(Hooks::command_performed, move |_, (scene, command)| {
            log.push(format!("{} in {}", command.id(), scene.title()));
        })
    });
    device.open("notes://note/1").handle(Handler::new(RENAME, |it| it.set_title("New"))).detach();
    for command in [RENAME, Command::UNDO, Command::BACK] {
        device.front_scene().perform(command);
    }
    device.settle();
    assert_eq!(log.take(), ["rename in New".into(), format!("{} in New", Command::BACK.id())]);
}

#[test]
fn back_is_disabled_in_a_modal_that_the_user_cannot_dismiss_also_after_a_restart() {
    let terms = || Route::new("terms", "/terms").style(Style::Sheet).prevent_dismissal();
    let mut device = Simulator::new(move || windowed().route(terms()));
    device.launch();
    open(&mut device, "/terms");
    device.quit(QuitReason::User);
    device.open("notes://note/1");
    assert!(!device.front_scene().is_enabled(Command::BACK));
    device.front_scene().navigate(Navigation::dismiss);
    assert_eq!(stack(&device.front_scene()), ["/", "/note/1"]);
}

#[test]
fn a_module_guards_the_route_of_another_even_after_it_has_failed() {
    fn lock(setup: &mut Setup) -> Result<(), BoxError> {
        setup.guard("note", Guard::new(|_| Verdict::Cancel))?;
        let failure = setup.app().sleep(crate::seconds(1));
        setup.on_start(async move {
            failure.await;
            Err("no licence".into())
        });
        Ok(())
    }
    let mut device = Simulator::new(|| windowed().module_with(lock, |it| it.optional().deferred()));
    device.open("notes://note/1");
    assert_eq!(stack(&device.front_scene()), ["/"]);
    device.advance(crate::seconds(1));
    device.open("notes://note/1");
    assert_eq!(stack(&device.front_scene()), ["/"]);

    let error = Simulator::new(|| notes().module(lock)).try_launch().unwrap_err();
    assert!(error.to_string().contains("no route is named `note`"), "{error}");
}

#[test]
fn the_wish_for_less_motion_is_read_when_the_app_becomes_active() {
    let mut device = Simulator::new(notes);
    device.send(SystemEvent::Motion(Motion::Reduced));
    let app = device.launch();
    assert_eq!(app.hooks().motion().current(), Some(Motion::Reduced));
    device.send(SystemEvent::Motion(Motion::Full));
    assert_eq!(app.hooks().motion().current(), Some(Motion::Full));
}
