//! What subscribers of each kind of hook receive.

#![cfg(test)]

use std::{sync::Arc, thread};

use apphooks_hook::{DEFAULT_CAPACITY, Emitter, SendError, Subscription, TryRecvError};
use futures_lite::{StreamExt, future::block_on};

fn read<T: Clone>(subscription: &mut Subscription<T>) -> Vec<T> {
    subscription.try_iter().collect()
}

fn send_all(emitter: &Emitter<usize>, events: impl IntoIterator<Item = usize>) {
    events.into_iter().for_each(|event| assert_eq!(emitter.send(event), Ok(())));
}

#[test]
fn waiting_events_go_once_to_the_first_subscriber_and_later_ones_to_all() {
    let emitter = Emitter::new();
    send_all(&emitter, [1, 2]);
    let mut first = emitter.hook().subscribe();
    let mut second = emitter.hook().subscribe();
    send_all(&emitter, [3]);
    assert_eq!(read(&mut second), [3]);
    assert_eq!(read(&mut first), [1, 2, 3]);
}

#[test]
fn events_wait_again_when_the_last_subscriber_leaves() {
    let emitter = Emitter::new();
    let mut first = emitter.hook().subscribe();
    send_all(&emitter, [1, 2]);
    assert_eq!(first.try_recv(), Ok(1));
    drop(first);
    send_all(&emitter, [3]);
    assert_eq!(read(&mut emitter.hook().subscribe()), [2, 3]);
}

#[test]
fn unread_events_pass_to_a_subscriber_that_can_take_them_in_order() {
    let emitter = Emitter::new();
    send_all(&emitter, [1]);
    let first = emitter.hook().subscribe();
    let mut ahead = emitter.hook().subscribe();
    let mut heir = emitter.hook().subscribe();
    send_all(&emitter, [2]);
    assert_eq!(read(&mut ahead), [2]);
    drop(first);
    assert_eq!(read(&mut ahead), []);
    assert_eq!(read(&mut heir), [1, 2]);
}

#[test]
fn a_full_hook_gives_the_event_back_and_keeps_the_others() {
    let emitter = Emitter::new();
    send_all(&emitter, 0..4096);
    assert!(emitter.is_full());
    assert_eq!(emitter.send(9999), Err(SendError::Full(9999)));

    let mut subscription = emitter.hook().subscribe();
    assert_eq!(emitter.send(9999), Err(SendError::Full(9999)));
    assert_eq!(read(&mut subscription), Vec::from_iter(0..4096));
    assert_eq!(emitter.send(1), Ok(()));
}

#[test]
fn a_latest_hook_keeps_one_event_and_counts_the_rest() {
    let emitter = Emitter::latest();
    send_all(&emitter, [1, 2]);
    let mut first = emitter.hook().subscribe();
    assert_eq!(read(&mut first), [2]);
    assert_eq!(read(&mut emitter.hook().subscribe()), []);

    send_all(&emitter, [3, 4, 5]);
    assert_eq!((read(&mut first), first.skipped()), (vec![5], 2));
}

#[test]
fn a_state_hook_catches_every_subscriber_up() {
    let emitter = Emitter::state(Some(0));
    let mut early = emitter.hook().subscribe();
    send_all(&emitter, [1, 2]);
    assert_eq!(read(&mut emitter.hook().subscribe()), [2]);
    assert_eq!(read(&mut emitter.hook().subscribe()), [2]);
    assert_eq!(read(&mut early), [0, 1, 2]);
    assert_eq!(emitter.hook().current(), Some(2));
}

#[test]
fn a_stalled_state_subscriber_is_told_what_it_skipped_and_holds_nobody_up() {
    let emitter = Emitter::state(Some(0));
    let mut stalled = emitter.hook().subscribe();
    send_all(&emitter, 1..=DEFAULT_CAPACITY + 2);
    assert_eq!(read(&mut stalled), Vec::from_iter(3..=DEFAULT_CAPACITY + 2));
    assert_eq!(stalled.skipped(), 3);
}

#[test]
fn a_live_hook_keeps_nothing() {
    let emitter = Emitter::live();
    let event = Arc::new(());
    emitter.send(event.clone()).unwrap();
    let unread = emitter.hook().subscribe();
    emitter.send(event.clone()).unwrap();
    assert_eq!(Arc::strong_count(&event), 2);
    drop(unread);
    assert_eq!(Arc::strong_count(&event), 1);
}

#[test]
fn a_closed_hook_delivers_what_it_holds_and_then_ends() {
    let emitter = Emitter::new();
    send_all(&emitter, [1]);
    emitter.close();
    assert_eq!(emitter.send(2), Err(SendError::Closed(2)));
    let mut subscription = emitter.hook().subscribe();
    assert_eq!(subscription.try_recv(), Ok(1));
    assert_eq!(subscription.try_recv(), Err(TryRecvError::Closed));
}

#[test]
fn a_stream_gets_each_threads_events_in_order_and_ends_with_the_last_emitter() {
    let emitter = Emitter::new();
    let stream = emitter.hook().subscribe();
    for sender in 0..4 {
        let emitter = emitter.clone();
        thread::spawn(move || (0..500).for_each(|n| emitter.send((sender, n)).unwrap()));
    }
    drop(emitter);

    let events: Vec<_> = block_on(stream.collect());
    for sender in 0..4 {
        let own = events.iter().filter(|event| event.0 == sender).map(|event| event.1);
        assert!(own.eq(0..500));
    }
}

#[test]
fn an_event_may_use_its_own_hook_when_it_is_dropped() {
    #[derive(Clone)]
    struct Closer(Emitter<Closer>);
    impl Drop for Closer {
        fn drop(&mut self) {
            self.0.close();
        }
    }
    let emitter = Emitter::live();
    assert!(emitter.send(Closer(emitter.clone())).is_ok());
    assert!(emitter.hook().is_closed());
}

#[test]
fn an_emitter_hears_of_its_last_subscriber_leaving_and_takes_back_what_was_unread() {
    struct Count(std::sync::atomic::AtomicUsize);
    impl std::task::Wake for Count {
        fn wake(self: std::sync::Arc<Self>) {
            self.0.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        }
    }
    let (emitter, wakes) = (Emitter::new(), std::sync::Arc::new(Count(0.into())));
    emitter.watch_subscribers(wakes.clone().into());

    let both = [emitter.hook().subscribe(), emitter.hook().subscribe()];
    emitter.send(7).unwrap();
    assert_eq!((emitter.has_subscribers(), emitter.take_waiting()), (true, vec![]));
    drop(both);
    assert_eq!((emitter.has_subscribers(), emitter.take_waiting()), (false, vec![7]));
    assert_eq!(wakes.0.load(std::sync::atomic::Ordering::Relaxed), 2);
}
