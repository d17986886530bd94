//! Opens links and files in other apps. The system passes on the focus by itself.

use objc2::{MainThreadMarker, rc::Retained};
use objc2_foundation::{NSString, NSURL};

use crate::{
    OpenerError, Target,
    port::{OpenerCall, scheme_of},
};

#[cfg(target_os = "macos")]
pub(super) fn serve(call: OpenerCall, _: MainThreadMarker) {
    let workspace = objc2_app_kit::NSWorkspace::sharedWorkspace();
    let open = |target: &Target| {
        if workspace.openURL(&*url_of(target)?) { Ok(()) } else { Err(no_app(target)) }
    };
    match call {
        OpenerCall::Open(target, _, answer) => answer.give(open(&target)),
        OpenerCall::Reveal(path, _, answer) => {
            answer.give(url_of(&Target::File(path)).map(|url| {
                let files = objc2_foundation::NSArray::from_retained_slice(&[url]);
                workspace.activateFileViewerSelectingURLs(&files);
            }))
        }
        OpenerCall::CanOpen(link, answer) => {
            let url = url_of(&Target::Link(link));
            answer.give(url.map(|url| workspace.URLForApplicationToOpenURL(&url).is_some()));
        }
    }
}

#[cfg(not(target_os = "macos"))]
pub(super) fn serve(call: OpenerCall, main: MainThreadMarker) {
    const NO_FILES: OpenerError =
        OpenerError::Unsupported("apps here cannot hand a file to another; use a share sheet");

    let application = objc2_ui_kit::UIApplication::sharedApplication(main);
    match call {
        OpenerCall::Open(Target::File(_), _, answer) | OpenerCall::Reveal(_, _, answer) => {
            answer.give(Err(NO_FILES));
        }
        OpenerCall::Open(link, _, answer) => {
            let url = match url_of(&link) {
                Ok(url) => url,
                Err(error) => return answer.give(Err(error)),
            };
            let answer = std::cell::Cell::new(Some(answer));
            let done = block2::RcBlock::new(move |is_open: objc2::runtime::Bool| {
                if let Some(answer) = answer.take() {
                    answer.give(if is_open.as_bool() { Ok(()) } else { Err(no_app(&link)) });
                }
            });
            let options = objc2_foundation::NSDictionary::new();
            // SAFETY: an empty dictionary has no value of a wrong type, and UIKit calls the block
            // on this thread.
            unsafe { application.openURL_options_completionHandler(&url, &options, Some(&done)) };
        }
        OpenerCall::CanOpen(link, answer) => {
            answer.give(url_of(&Target::Link(link)).map(|url| application.canOpenURL(&url)));
        }
    }
}

fn url_of(target: &Target) -> Result<Retained<NSURL>, OpenerError> {
    NSURL::URLWithString(&NSString::from_str(&target.to_url()))
        .ok_or_else(|| OpenerError::System("it is not a valid URL; escape its letters".into()))
}

fn no_app(target: &Target) -> OpenerError {
    match target {
        Target::Link(link) => OpenerError::NoApp(scheme_of(link).into()),
        _ => OpenerError::System("no app took it; install one, or choose a default".into()),
    }
}
