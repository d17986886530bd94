//! Decisions about UIKit's scenes that need no UIKit.

use std::ffi::CStr;

use apphooks_core::packaging::{APPLICATION_ROLE, SCENE_DELEGATE};
use serde_json::Value;

/// Checks the JSON of `UIApplicationSceneManifest`. UIKit takes a role's first configuration, so
/// with another class there, no scene and no link would reach the app.
pub(super) fn check_manifest(json: Option<&[u8]>) -> Result<(), String> {
    let json = json.ok_or("Info.plist has no scene manifest; add it with `apphooks manifest`")?;
    let manifest: Value = serde_json::from_slice(json).unwrap_or_default();
    let first = &manifest["UISceneConfigurations"][APPLICATION_ROLE][0];
    match first["UISceneDelegateClassName"].as_str() {
        Some(SCENE_DELEGATE) => Ok(()),
        other => Err(format!(
            "the first scene configuration in Info.plist has the delegate `{}`; put the one with \
             `{SCENE_DELEGATE}` first, which `apphooks manifest` writes",
            other.unwrap_or("nil")
        )),
    }
}

/// Returns the scene for a window that has none, if exactly one scene is empty.
///
/// tao shows even a window that was built hidden, so no window of tao gets a scene this way.
pub(super) fn for_stray_window<S>(class: &CStr, mut empty: impl Iterator<Item = S>) -> Option<S> {
    empty.next().filter(|_| class != c"TaoUIWindow" && empty.next().is_none())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_launch_is_refused_unless_our_delegate_is_the_first() {
        let check = |classes: &[&str]| {
            let all = classes.iter().map(|class| json!({"UISceneDelegateClassName": class}));
            let manifest =
                json!({"UISceneConfigurations": {APPLICATION_ROLE: Vec::from_iter(all)}});
            check_manifest(Some(manifest.to_string().as_bytes()))
        };
        assert_eq!(check(&[SCENE_DELEGATE, "Theirs"]), Ok(()));
        assert!(check(&["Theirs", SCENE_DELEGATE]).unwrap_err().contains("delegate `Theirs`"));
        assert!(check(&[]).unwrap_err().contains("delegate `nil`"));
        assert!(check_manifest(None).unwrap_err().contains("no scene manifest"));
    }

    #[test]
    fn a_stray_window_never_takes_the_scene_of_another() {
        assert_eq!(for_stray_window(c"WinitUIWindow", ["a"].into_iter()), Some("a"));
        assert_eq!(for_stray_window(c"WinitUIWindow", ["a", "b"].into_iter()), None);
        assert_eq!(for_stray_window(c"TaoUIWindow", ["a"].into_iter()), None);
    }
}
