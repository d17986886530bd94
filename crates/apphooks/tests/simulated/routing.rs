//! Every way into the app takes one path to a screen.

use std::path::PathBuf;

use apphooks::{
    Activation, ActivationKind, App, BoxError, Delegate, FileType, Key, Notification, Route, Setup,
    Shortcut, Simulator, UserActivity,
    router::{OpenError, Outcome},
};

use crate::{EDITOR, kinds, seconds, stack, windowed};

#[test]
fn a_link_shows_its_screen_above_its_parents_whether_the_app_was_closed_or_running() {
    let mut device = Simulator::new(windowed);
    device.open("notes://note/1");
    assert_eq!(stack(&device.front_scene()), ["/", "/note/1"]);
    device.open("notes://note/2");
    assert_eq!(stack(&device.front_scene()), ["/", "/note/2"]);
    assert_eq!(kinds(&device), ["list"]);
}

#[test]
fn shortcuts_activities_widgets_web_links_and_taps_end_on_their_screens() {
    let mut device = Simulator::new(|| {
        windowed()
            .web_host("example.com")
            .shortcut(Shortcut::new("first", "First note").with_link("/note/1"))
            .activity("org.example.view", "note")
    });
    let activity = UserActivity::new("org.example.view").with_info("id", "2");
    let browsing = UserActivity::new("web").with_url("https://example.com/note/3");
    let location = |app: App| app.scenes().front().unwrap().location();

    assert_eq!(location(device.choose_shortcut("first")), "/note/1");
    assert_eq!(location(device.activate(ActivationKind::UserActivity(activity))), "/note/2");
    assert_eq!(location(device.activate(ActivationKind::UserActivity(browsing))), "/note/3");
    let widget = ActivationKind::Widget("notes://note/4".into());
    assert_eq!(location(device.activate(widget)), "/note/4");
    device.app().notifications().post(Notification::new("n", "Milk").with_link("/note/5"));
    device.settle();
    device.kill();
    assert_eq!(location(device.tap_notification("n")), "/note/5");
}

#[test]
fn a_file_opens_at_the_route_of_its_type_with_its_path() {
    let mut device = Simulator::new(|| {
        windowed()
            .route(Route::new("import", "/import"))
            .file_type(FileType::new("text/markdown").with_extension("md").with_route("import"))
    });
    device.open("file:///tmp/a%20b.md");
    let navigation = device.front_scene().navigation();
    let top = navigation.top().unwrap().matched();
    assert_eq!((top.name(), top.extra()), ("import", Some(&PathBuf::from("/tmp/a b.md"))));
}

#[test]
fn a_link_from_outside_to_a_private_route_fails_and_still_brings_up_a_window() {
    let mut device = Simulator::new(windowed);
    let mut failures = device.launch_in_background().router().failed().subscribe();
    device.open("notes://secret");
    assert_eq!(failures.try_recv().unwrap().error, OpenError::Private("secret".into()));
    assert_eq!(stack(&device.front_scene()), ["/"]);
}

#[test]
fn a_link_goes_to_the_scene_that_shows_its_value_or_else_to_a_new_one() {
    let mut device = Simulator::new(windowed);
    for link in ["notes://edit/1", "notes://edit/2", "notes://edit/1"] {
        device.open(link);
    }
    let values: Vec<_> = device.windows().iter().map(|scene| scene.value(EDITOR)).collect();
    assert_eq!(values, [Some(1), Some(2)]);
}

#[test]
fn an_activation_comes_to_exactly_one_scene_and_is_the_cause_of_its_connection() {
    let mut device = Simulator::new(windowed);
    device.launch();
    let mut in_list = device.front_scene().hooks().activation().subscribe();
    assert_eq!(in_list.try_iter().count(), 1);
    device.open("notes://edit/1");

    let editor = device.front_scene();
    let cause = editor.hooks().connect().current().unwrap().activation.unwrap();
    assert_eq!(cause.targets()[0].to_url(), "notes://edit/1");
    assert_eq!(Vec::from_iter(editor.hooks().activation().subscribe().try_iter()), [cause]);
    assert_eq!(in_list.try_iter().count(), 0);
}

#[test]
fn a_delegate_chooses_the_kind_of_scene() {
    struct AlwaysEdit;
    impl Delegate for AlwaysEdit {
        fn scene_kind(&mut self, _: &App, activation: &Activation) -> Option<&'static str> {
            activation.targets().first().map(|_| EDITOR.name())
        }
    }
    let mut device = Simulator::new(|| windowed().delegate(AlwaysEdit));
    device.open("notes://note/3");
    assert_eq!(device.front_scene().value(EDITOR), Some(3));
}

#[test]
fn links_wait_in_order_behind_a_passcode_while_a_window_shows() {
    let mut device = Simulator::new(windowed);
    let app = device.launch_in_background();
    let passcode = app.router().suspend();
    let mut opened = app.router().did_open().subscribe();
    device.open("notes://note/1");
    device.open("notes://note/2");
    device.advance(seconds(60));
    assert_eq!(stack(&device.front_scene()), ["/"]);

    passcode.resume();
    device.settle();
    let opened: Vec<_> = opened.try_iter().map(|found| found.location().to_string()).collect();
    assert_eq!(opened, ["/note/1", "/note/2"]);
    assert_eq!(device.front_scene().location(), "/note/2");
}

#[test]
fn a_link_that_starts_the_app_waits_for_the_module_that_serves_it() {
    fn slow(setup: &mut Setup) -> Result<(), BoxError> {
        setup.route(Route::new("late", "/late").public())?;
        let loading = setup.app().sleep(seconds(5));
        setup.on_start(async {
            loading.await;
            Ok(())
        });
        Ok(())
    }
    let mut device = Simulator::new(|| windowed().module(slow));
    device.open("notes://late");
    device.advance(seconds(1));
    assert_eq!(device.front_scene().location(), "/");
    device.advance(seconds(4));
    assert_eq!(device.front_scene().location(), "/late");
}

#[test]
fn a_scene_opens_a_link_in_itself_and_gets_the_screens_result() {
    const CHOICE: Key<u8> = Key::new("choice");
    let mut device = Simulator::new(windowed);
    device.launch();
    device.open("notes://edit/1");
    let editor = device.front_scene();
    let mut opening = editor.open("/secret");
    device.settle();
    assert!(matches!(opening.try_take(), Some(Outcome::Opened(_))));
    assert_eq!(stack(&editor), ["/edit/1", "/secret"]);

    editor.navigation().top().unwrap().send_result(CHOICE, 3).unwrap();
    assert_eq!(opening.results(CHOICE).try_recv(), Ok(3));
}

#[test]
fn the_error_of_an_action_goes_to_the_routers_hook() {
    let parse = |found: &apphooks::router::Match| found.params::<u8>();
    let mut device = Simulator::new(move || {
        crate::notes().route(Route::new("n", "/n/:n").public().try_action(parse))
    });
    let mut failures = device.launch().router().failed().subscribe();
    device.open("notes://n/1");
    device.open("notes://n/x");
    let links: Vec<_> = failures.try_iter().map(|failure| failure.link.to_string()).collect();
    assert_eq!(links, ["notes://n/x"]);
}

#[test]
fn a_parameter_that_does_not_fit_its_scene_is_the_links_failure() {
    let mut device = apphooks::Simulator::new(crate::windowed);
    let app = device.launch();
    let (mut failed, mut opened) =
        (app.router().failed().subscribe(), app.router().did_open().subscribe());
    device.open("notes://edit/abc");
    let error = failed.try_recv().unwrap().error.to_string();
    assert!(error.contains("`id`") && opened.try_recv().is_err(), "{error}");
}

#[test]
fn a_web_link_on_the_command_line_counts_however_its_host_is_spelled() {
    let mut device = apphooks::Simulator::new(|| crate::windowed().web_host("bücher.example"));
    for (id, host) in
        ["xn--bcher-kva.example", "BÜCHER.example:443", "bücher.example."].iter().enumerate()
    {
        device.launch_with_args([format!("https://{host}/note/{id}")], "/");
        assert_eq!(device.front_scene().location().to_string(), format!("/note/{id}"));
    }
}
