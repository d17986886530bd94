//! AppKit's event loop, for an app that has no toolkit to run it.

use std::{
    cell::Cell,
    mem,
    sync::Arc,
    task::{Poll, Wake, Waker},
};

use objc2::{MainThreadMarker, rc::autoreleasepool};
use objc2_app_kit::{NSApplication, NSEvent, NSEventMask, NSEventModifierFlags, NSEventType};
use objc2_foundation::{NSDate, NSDefaultRunLoopMode, NSPoint};

use super::on_main;
use crate::port::park_until_ready;

type Turn<'a> = dyn FnMut(&Waker) -> Poll<()> + 'a;

// The function that polls the app, while `run` waits inside AppKit and does not use it.
thread_local!(static WAITING: Cell<Option<*mut Turn<'static>>> = const { Cell::new(None) });

/// Runs a quitting app to its end from inside a callback, because at a logout AppKit never returns
/// to [`run`]. Returns false if a toolkit runs the event loop.
pub(super) fn run_to_end() -> bool {
    // SAFETY: the pointer is there only while `run` waits for AppKit, and this takes it.
    WAITING.take().map(|poll| park_until_ready(unsafe { &mut *poll })).is_some()
}

struct Nudge;

impl Wake for Nudge {
    fn wake(self: Arc<Self>) {
        on_main(|main| {
            let (kind, flags) = (NSEventType::ApplicationDefined, NSEventModifierFlags::empty());
            let event = NSEvent::otherEventWithType_location_modifierFlags_timestamp_windowNumber_context_subtype_data1_data2(
                kind, NSPoint::ZERO, flags, 0.0, 0, None, 0, 0, 0,
            );
            event.inspect(|event| {
                NSApplication::sharedApplication(main).postEvent_atStart(event, false)
            });
        });
    }
}

#[expect(clippy::transmute_ptr_to_ptr, reason = "a cast cannot change the lifetime")]
pub(super) fn run(poll: &mut dyn FnMut(&Waker) -> Poll<()>) {
    // A runner stays on the thread of its launch, which was the main one.
    let Some(main) = MainThreadMarker::new() else { return park_until_ready(poll) };
    let (application, waker) =
        (NSApplication::sharedApplication(main), Waker::from(Arc::new(Nudge)));
    application.finishLaunching();
    while autoreleasepool(|_| poll(&waker).is_pending()) {
        // SAFETY: only the lifetime changes, and the pointer is taken back before `poll` is used.
        WAITING.set(Some(unsafe { mem::transmute::<*mut Turn<'_>, *mut Turn<'static>>(poll) }));
        autoreleasepool(|_| {
            // SAFETY: this is a constant of Foundation.
            let (mode, never) = (unsafe { NSDefaultRunLoopMode }, NSDate::distantFuture());
            application
                .nextEventMatchingMask_untilDate_inMode_dequeue(
                    NSEventMask::Any,
                    Some(&never),
                    mode,
                    true,
                )
                .inspect(|event| application.sendEvent(event));
        });
        WAITING.set(None);
    }
}
