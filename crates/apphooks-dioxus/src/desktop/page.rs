//! What a web view needs beside the scene's content: the style, keys and menu clicks.

use std::{cell::Cell, rc::Rc, task::Waker};

use dioxus::{
    core::{DynamicNode, VComponent},
    prelude::*,
};
use dioxus_desktop::use_muda_event_handler;

use super::menus;
use crate::{root::virtual_dom, scene, window::Window};

const STYLE: &str = include_str!("../components/style.css");
const SCRIPT: &str = include_str!("page.js");

#[derive(Clone)]
pub(super) struct Page {
    pub(super) view: fn() -> Element,
    pub(super) is_drawn: Rc<Cell<bool>>,
    pub(super) waker: Waker,
}

impl Page {
    pub(super) fn into_dom(self, window: &Rc<Window>) -> VirtualDom {
        virtual_dom(window, page).with_root_context(self)
    }
}

fn page() -> Element {
    let (page, scene) = (use_context::<Page>(), scene());
    use_muda_event_handler(move |event| menus::perform(&scene, event.id()));
    let view = VComponent::new(page.view, (), "View");
    // An effect runs once the web view has taken the first edits.
    use_effect(move || {
        document::eval(SCRIPT);
        page.is_drawn.set(true);
        page.waker.wake_by_ref();
    });
    rsx! {
        style { dangerous_inner_html: STYLE }
        {DynamicNode::Component(view)}
    }
}
