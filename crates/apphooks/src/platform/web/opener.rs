//! Opens links in other tabs and other apps.

use wasm_bindgen::JsValue;

use super::log_failure;
use crate::{
    OpenerError, Target,
    port::{OpenerCall, describe, scheme_of, window},
};

const NO_FILES: OpenerError = OpenerError::Unsupported("a page cannot open the user's files");
/// The browser would run links with these schemes as a part of the app's own site.
const SCRIPTED: [&str; 4] = ["blob", "data", "filesystem", "javascript"];

pub(super) fn serve(call: OpenerCall) {
    match call {
        OpenerCall::Open(Target::Link(link), _, answer) => answer.give(open(&link)),
        OpenerCall::Open(_, _, answer) | OpenerCall::Reveal(_, _, answer) => {
            answer.give(Err(NO_FILES))
        }
        OpenerCall::CanOpen(link, answer) => answer.give(match scheme_of(&link) {
            "http" | "https" => Ok(true),
            scheme if SCRIPTED.contains(&scheme) => Ok(false),
            _ => Err(OpenerError::Unsupported("a browser does not tell which apps the user has")),
        }),
    }
}

fn open(link: &str) -> Result<(), OpenerError> {
    if SCRIPTED.contains(&scheme_of(link)) {
        return Err(OpenerError::NoApp(scheme_of(link).into()));
    }
    let opened = window().open_with_url_and_target(link, "_blank");
    let other =
        opened.map_err(|error| OpenerError::System(describe(&error)))?.ok_or_else(|| {
            OpenerError::System("the browser has blocked the new tab; open links on a click".into())
        })?;
    // `noopener` would do the same, but then a blocked tab could not be told from an opened one.
    log_failure("detach a tab", other.set_opener(&JsValue::NULL));
    Ok(())
}
