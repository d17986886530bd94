//! A hand-off that decodes is the one that encodes to the same bytes.
#![no_main]

#[expect(dead_code, reason = "the answers are one byte each")]
#[path = "../../crates/apphooks/src/platform/instance/frame.rs"]
mod frame;

use apphooks::HandOffError;
use frame::{HEADER, HandOff, Layout};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(Ok((_, length))) = bytes.first_chunk().map(|header| HandOff::read_header(*header)) {
        assert!(length <= (1 << 20) + 12);
    }
    for layout in [Layout::WithoutId, Layout::WithId] {
        if let Ok(hand_off) = HandOff::decode(layout, bytes) {
            assert_eq!(&hand_off.encode(layout).unwrap()[HEADER..], bytes);
        }
    }
});
