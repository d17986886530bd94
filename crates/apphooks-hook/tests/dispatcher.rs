//! When and how callbacks run.

#![cfg(test)]

use std::{
    sync::{Arc, Mutex, mpsc},
    task::{Wake, Waker},
    thread,
    time::Duration,
};

use apphooks_hook::{Dispatcher, Emitter};

type Log = Vec<&'static str>;

fn dispatcher() -> Dispatcher<Log> {
    Dispatcher::new(Waker::noop().clone())
}

fn drain(dispatcher: &Dispatcher<Log>) -> Log {
    let mut log = Log::new();
    while dispatcher.dispatch(&mut log) {}
    log
}

#[test]
fn events_of_different_hooks_arrive_in_the_order_of_sending() {
    let (dispatcher, a, b) = (dispatcher(), Emitter::new(), Emitter::new());
    a.send("early").unwrap();
    dispatcher.on(a.hook(), Log::push).detach();
    dispatcher.on(b.hook(), Log::push).detach();
    for (emitter, event) in [(&a, "a1"), (&b, "b1"), (&b, "b2"), (&a, "a2")] {
        emitter.send(event).unwrap();
    }
    assert_eq!(drain(&dispatcher), ["early", "a1", "b1", "b2", "a2"]);
}

#[test]
fn an_event_raised_by_a_callback_arrives_after_it_returns() {
    let (dispatcher, emitter) = (dispatcher(), Emitter::new());
    let (again, nested) = (emitter.clone(), dispatcher.clone());
    let _listener = dispatcher.on(emitter.hook(), move |log, event| {
        log.push(event);
        if event == "outer" {
            again.send("inner").unwrap();
            assert!(!nested.dispatch(log));
        }
        log.push("returned");
    });
    emitter.send("outer").unwrap();
    assert_eq!(drain(&dispatcher), ["outer", "returned", "inner", "returned"]);
}

#[test]
fn a_callback_that_panics_stops_neither_itself_nor_the_others() {
    let (dispatcher, emitter) = (dispatcher(), Emitter::new());
    let _first = dispatcher.on(emitter.hook(), |log, event| {
        assert_ne!(event, "bad");
        log.push("survived");
    });
    let _second = dispatcher.on(emitter.hook(), Log::push);
    emitter.send("bad").unwrap();
    emitter.send("good").unwrap();
    assert_eq!(drain(&dispatcher), ["bad", "survived", "good"]);
}

#[test]
fn a_callback_that_unsubscribes_itself_leaves_the_rest_waiting() {
    let (dispatcher, emitter) = (dispatcher(), Emitter::new());
    let own = Arc::new(Mutex::new(None));
    let slot = own.clone();
    *own.lock().unwrap() = Some(dispatcher.on(emitter.hook(), move |log, event| {
        log.push(event);
        slot.lock().unwrap().take();
    }));
    emitter.send("first").unwrap();
    emitter.send("second").unwrap();
    assert_eq!(drain(&dispatcher), ["first"]);
    assert_eq!(emitter.hook().subscribe().try_recv(), Ok("second"));
}

#[test]
fn a_callback_is_dropped_when_its_hook_or_its_dispatcher_closes() {
    let (dispatcher, a, b) = (dispatcher(), Emitter::<()>::new(), Emitter::new());
    let captured = Arc::new(());
    for emitter in [&a, &b] {
        let captured = captured.clone();
        dispatcher.on(emitter.hook(), move |_, ()| drop(captured.clone())).detach();
    }
    a.close();
    drain(&dispatcher);
    assert_eq!(Arc::strong_count(&captured), 2);
    dispatcher.close();
    assert_eq!(Arc::strong_count(&captured), 1);
}

#[test]
fn subscribing_on_another_thread_wakes_the_dispatcher_for_every_waiting_event() {
    struct Bell(mpsc::Sender<()>);
    impl Wake for Bell {
        fn wake(self: Arc<Self>) {
            self.0.send(()).ok();
        }
    }
    let (bell, rung) = mpsc::channel();
    let dispatcher = Dispatcher::new(Arc::new(Bell(bell)).into());
    let remote = dispatcher.clone();
    thread::spawn(move || {
        for event in 0..2000 {
            let emitter = Emitter::new();
            emitter.send(event).unwrap();
            remote.on(emitter.hook(), Vec::push).detach();
        }
    });

    let mut log = Vec::new();
    while log.len() < 2000 {
        rung.recv_timeout(Duration::from_secs(30)).unwrap();
        dispatcher.dispatch(&mut log);
    }
    assert_eq!(log, Vec::from_iter(0..2000));
}
