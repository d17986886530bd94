//! Generates the files and values that register an app with each system, from its manifest.

pub mod linux;
pub mod web;
pub mod windows;

mod export;
mod places;

pub use export::{EXPORT_VARIABLE, Export};
pub use places::Places;

/// The class that an iOS app's `Info.plist` names as the delegate of its scenes.
pub const SCENE_DELEGATE: &str = "AppHooksSceneDelegate";
/// The key in `Info.plist` of the scene configurations for the app's own windows.
pub const APPLICATION_ROLE: &str = "UIWindowSceneSessionRoleApplication";

/// Hashes `bytes` to 15 hexadecimal digits, for systems that accept only short ids.
pub fn short_key(bytes: &[u8]) -> String {
    let hash = fingerprint(bytes);
    format!("{:015x}", (hash ^ (hash >> 64)) & ((1 << 60) - 1))
}

/// Hashes `bytes` with FNV-1a. Systems store the results, so this hash must never change. The
/// standard library's hasher gives no such guarantee.
fn fingerprint(bytes: &[u8]) -> u128 {
    const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    bytes.iter().fold(BASIS, |hash, byte| (hash ^ u128::from(*byte)).wrapping_mul(PRIME))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_fingerprint_is_the_one_that_earlier_releases_left_with_the_system() {
        assert_eq!(super::fingerprint(b"a"), 0xd228_cb69_6f1a_8caf_7891_2b70_4e4a_8964);
    }
}
