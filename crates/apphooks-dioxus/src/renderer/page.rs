//! What a web view or a page needs beside the scene's content: the style, keys and menu clicks.

use std::{cell::Cell, rc::Rc, task::Waker};

use dioxus::prelude::*;

use super::{Error, Views};
use crate::{components::use_launch_screen, root::root, window::Window};

const STYLE: &str = include_str!("../components/style.css");
/// Adds the listeners only once, because a browser's page can show one scene after another.
const SCRIPT: &str = concat!(
    "if (window.apphooksListens) return; window.apphooksListens = true;\n",
    include_str!("page.js"),
    include_str!("../components/dialogs.js")
);

/// What a web view has drawn so far.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Drawn {
    #[default]
    Nothing,
    LaunchScreen,
    Content,
}

#[derive(Clone)]
struct Page {
    view: fn() -> Element,
    style: Rc<str>,
    drawn: Rc<Cell<Drawn>>,
    waker: Waker,
}

/// Returns the `VirtualDom` of a scene, and a cell that says what it has drawn so far. `waker` is
/// woken when the cell changes.
pub(super) fn build(
    views: &Views,
    window: &Rc<Window>,
    waker: &Waker,
) -> Result<(VirtualDom, Rc<Cell<Drawn>>), Error> {
    let (view, drawn) = (*views.table.get(&window.scene)?, Rc::default());
    let style = [STYLE, &views.style].concat().into();
    let context = Page { view, style, drawn: Rc::clone(&drawn), waker: waker.clone() };
    let dom = VirtualDom::new(page).with_root_context(Rc::clone(window)).with_root_context(context);
    Ok((dom.with_root_context(views.screens.clone().unwrap_or_default()), drawn))
}

fn page() -> Element {
    let Page { view, style, drawn, waker } = use_context();
    #[cfg(not(target_family = "wasm"))]
    super::system::use_menu_clicks(crate::scene());
    let launch_screen = use_launch_screen();
    // An effect runs only after the web view has applied the DOM edits.
    use_effect(move || {
        let now = if launch_screen.read().is_some() { Drawn::LaunchScreen } else { Drawn::Content };
        if drawn.replace(now) == Drawn::Nothing {
            document::eval(SCRIPT);
        }
        waker.wake_by_ref();
    });
    let scene = root(view);
    rsx! {
        style { dangerous_inner_html: &*style }
        {scene}
    }
}
