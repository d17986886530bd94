//! Runs components against the simulator, without a display.

use std::{
    pin::pin,
    rc::Rc,
    task::{Context, Waker},
};

use apphooks::{Scene, Simulator};
use dioxus::{core::NoOpMutations, prelude::*};

use crate::{root::root, window::Window};

/// Components that need more rounds than this are taken to render in an endless loop.
const MAX_RENDERS: usize = 10_000;

/// Renders `view` as the content of a scene, without a display. Use it in tests.
///
/// Call [`settle`] to run the handlers, and read the result with `dioxus_ssr::render`. Dropping the
/// returned `VirtualDom` unmounts the components.
///
/// ```
/// # use apphooks::{App, Simulator};
/// # use apphooks_dioxus::{mount, settle, use_open_url};
/// # use dioxus::prelude::*;
/// fn last_link() -> Element {
///     let mut link = use_signal(String::new);
///     use_open_url(move |target| link.set(target.to_url().into()));
///     rsx! { p { "{link}" } }
/// }
///
/// let mut device = Simulator::new(|| App::builder("org.example.Links").scheme("links"));
/// device.open("links://hello");
/// let mut dom = mount(&device.front_scene(), last_link);
/// settle(&mut device, [&mut dom]);
/// assert!(dioxus_ssr::render(&dom).contains("<p>links://hello</p>"));
/// ```
pub fn mount(scene: &Scene, view: fn() -> Element) -> VirtualDom {
    let mut dom =
        VirtualDom::new_with_props(root, view).with_root_context(Window::new(scene.clone()));
    dom.rebuild_in_place();
    dom
}

/// Runs the app and the [mounted](mount) components until none of them has work left.
///
/// Call it after each action on `device`, with the `VirtualDom` of every window. It does not
/// advance the simulator's clock. [`mount`] has an example.
///
/// # Panics
/// If there is still work after 10,000 rounds, as when a component writes a signal that it reads.
#[track_caller]
pub fn settle<'a>(device: &mut Simulator, doms: impl IntoIterator<Item = &'a mut VirtualDom>) {
    let mut doms: Vec<_> = doms.into_iter().collect();
    let mut quiet_rounds = 0;
    for _ in 0..MAX_RENDERS {
        device.settle();
        let mut has_rendered = false;
        for dom in &mut doms {
            has_rendered |= step(dom);
        }
        // A handler can give the app work without a render, so one quiet round is not the end.
        quiet_rounds = if has_rendered { 0 } else { quiet_rounds + 1 };
        if quiet_rounds == 2 {
            return;
        }
    }
    panic!("the components do not come to rest; does one write a signal that it reads?");
}

/// Does the pending work of `dom`. Returns whether a handler ran or a component rendered.
fn step(dom: &mut VirtualDom) -> bool {
    let window = dom.runtime().consume_context::<Rc<Window>>(ScopeId::ROOT);
    if let Some(window) = &window {
        dom.in_scope(ScopeId::ROOT, || window.check_watches());
    }
    let is_dirty =
        pin!(dom.wait_for_work()).poll(&mut Context::from_waker(Waker::noop())).is_ready();
    if is_dirty {
        dom.render_immediate(&mut NoOpMutations);
    }
    is_dirty | window.is_some_and(|window| window.has_dispatched.take())
}
