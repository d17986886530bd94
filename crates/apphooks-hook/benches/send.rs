//! Sending and receiving an event, against `tokio::sync::broadcast`.
#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::{hint::black_box, time::Duration};

use apphooks_hook::{DEFAULT_CAPACITY, Emitter};
use measure::{compare, time};
use tokio::sync::broadcast;

const EVENTS: u64 = 20_000;

fn ours(subscribers: usize) -> Duration {
    let emitter = Emitter::new();
    let mut all: Vec<_> = (0..subscribers).map(|_| emitter.hook().subscribe()).collect();
    time(|| {
        for event in 0..EVENTS {
            emitter.send(black_box(event)).unwrap();
            for subscription in &mut all {
                black_box(subscription.try_recv().unwrap());
            }
        }
    })
}

fn tokio(subscribers: usize) -> Duration {
    let sender = broadcast::Sender::new(DEFAULT_CAPACITY);
    let mut all: Vec<_> = (0..subscribers).map(|_| sender.subscribe()).collect();
    time(|| {
        for event in 0..EVENTS {
            sender.send(black_box(event)).unwrap();
            for receiver in &mut all {
                black_box(receiver.try_recv().unwrap());
            }
        }
    })
}

fn main() {
    for subscribers in [1, 4] {
        let what = format!("20,000 events to {subscribers} subscriber(s) / tokio's broadcast");
        compare(&what, 1.0, 201, || ours(subscribers), || tokio(subscribers));
    }
}
