use std::{sync::mpsc, thread};

use apphooks_hook::Emitter;
use apphooks_router::{
    ActionError, EmitError, Link, Merge, OpenError, ResourceError, Route, Router,
};
use futures_lite::future::{self, block_on};

use crate::{Window, public, serving};

#[test]
fn an_action_runs_by_link_or_name_and_returns_its_value() {
    let add = Route::new("add", "/add/:a/:b")
        .action(|found| found.params().map(|(a, b): (u8, u8)| a + b).ok());
    let router = serving(&["/screen"]).route(add).build().unwrap();
    let run = |link| block_on(router.run::<Option<u8>>(link));
    assert_eq!(run(Link::new("app://add/1/2")), Ok(Some(3)));
    assert_eq!(run(Link::named("add", [("a", 3), ("b", 4)])), Ok(Some(7)));
    assert_eq!(run(Link::outside("app://add/1/2")), Err(OpenError::Private("add".into()).into()));
    assert_eq!(run(Link::new("/screen")), Err(ActionError::NotAnAction("/screen".into())));
    assert!(
        block_on(router.run::<u8>("/add/1/2"))
            .unwrap_err()
            .to_string()
            .ends_with("Option<u8>`, not `u8`")
    );
    let _suspension = router.suspend();
    assert_eq!(run(Link::new("/add/1/2")), Err(ActionError::Suspended));
}

#[test]
fn opening_an_action_shows_no_screen_and_holds_up_no_link() {
    let (ran, runs) = mpsc::channel();
    let sync = public("/sync").action_async(move |_| {
        ran.send(()).unwrap();
        future::pending::<()>()
    });
    let mut window = Window::new(
        serving(&["/a"]).route(sync).route(public("/bad").action(|_| panic!("on purpose"))),
    );
    assert_eq!(
        ["/sync", "/bad", "/a"].map(|link| window.open(Link::outside(link))),
        ["opened /sync", "opened /bad", "opened /a"]
    );
    assert_eq!((window.screens().as_str(), runs.try_iter().count()), ("/a", 1));
}

#[test]
fn resources_are_put_read_updated_and_deleted_by_path_or_name() {
    let router = serving(&[]).build().unwrap();
    let resources = router.resources();
    resources.declare("score", "/score/:player").unwrap();
    let put = |value, merge| resources.put("/score/ann", value, merge).map(|held| *held);
    assert_eq!(
        [
            put(1, Merge::Refuse),
            put(2, Merge::Keep),
            put(3, Merge::Replace),
            put(4, Merge::With(|a, b| a * b))
        ],
        [Ok(1), Ok(1), Ok(3), Ok(12)]
    );
    assert!(matches!(put(5, Merge::Refuse), Err(ResourceError::Exists(_))));

    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                (0..500).for_each(|_| {
                    drop(resources.update("app://score/ann", |score: &mut i32| *score += 1))
                })
            });
        }
    });
    let ann = Link::named("score", [("player", "ann")]);
    assert_eq!(*resources.get::<i32>(ann.clone()).unwrap(), 2012);
    assert_eq!(
        resources.get::<u8>(ann.clone()).unwrap_err().to_string(),
        "the resource at `/score/ann` is a `i32`, not a `u8`"
    );
    assert_eq!(
        (resources.delete(ann.clone()), resources.delete(ann.clone())),
        (Ok(true), Ok(false))
    );
    assert!(matches!(resources.get::<i32>(ann), Err(ResourceError::Absent(_))));
    assert!(matches!(resources.get::<i32>("/other"), Err(ResourceError::Undeclared(_))));
}

#[test]
fn an_event_reaches_every_pattern_that_matches() {
    let router = serving(&[]).build().unwrap();
    let bus = router.bus();
    bus.declare("seek", "/seek/:progress", Emitter::with_capacity(1)).unwrap();
    let [mut all, mut other] =
        ["/*event", "/play"].map(|pattern| bus.hook(pattern).unwrap().subscribe());

    assert_eq!(bus.emit(Link::named("seek", [("progress", 0.5)]).with_extra("by key")), Ok(2));
    assert_eq!(bus.emit("/seek/1"), Err(EmitError::Refused("/seek/:progress".into())));
    let waited = bus.hook("/seek/:progress").unwrap().subscribe().try_recv().unwrap();
    assert_eq!((waited.params(), waited.extra()), (Ok(0.5), Some(&"by key")));
    assert_eq!(
        Vec::from_iter(all.try_iter().map(|event| event.params::<String>().unwrap())),
        ["seek/0.5", "seek/1"]
    );
    assert!(other.try_recv().is_err());
}

#[test]
fn a_factory_makes_a_value_at_each_request_unless_one_was_put() {
    let router = Router::builder().build().unwrap();
    let (resources, inner) = (router.resources(), router.clone());
    resources.declare("base", "/base").unwrap();
    let sum = move |found: &apphooks_router::Match| {
        let base = inner.resources().get::<u32>("/base")?;
        anyhow::Ok(*base + found.params::<u32>()?)
    };
    resources.factory("sum", "/sum/:n", sum).unwrap();
    for base in [10_u32, 20] {
        resources.put("/base", base, Merge::Replace).unwrap();
        assert_eq!(*resources.get::<u32>("/sum/1").unwrap(), base + 1);
    }

    assert_eq!(*resources.update::<u32>("/sum/1", |sum| *sum *= 2).unwrap(), 42);
    assert_eq!(*resources.get::<u32>("/sum/1").unwrap(), 42);
    resources.delete("/sum/1").unwrap();
    assert_eq!(*resources.get::<u32>("/sum/1").unwrap(), 21);

    let error = resources.get::<u32>("/sum/x").unwrap_err().to_string();
    assert!(
        error.starts_with("cannot make the resource at `/sum/x`: the parameter `n`"),
        "{error}"
    );
    assert!(resources.get::<i8>("/sum/1").unwrap_err().to_string().contains("not a `i8`"));
}
