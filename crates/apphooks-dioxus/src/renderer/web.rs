//! Shows the tab's scene in the page, through Dioxus's web renderer.

use std::{
    cell::Cell,
    future,
    pin::Pin,
    rc::Rc,
    task::{Context, Poll, Waker},
};

use apphooks::{Runner, Scene, adapter::Request};
use dioxus::{core::Runtime, history::MemoryHistory, prelude::ScopeId};
use web_sys::{Document, Element};

use super::{
    Error, Views,
    page::{self, Drawn},
};
use crate::window::Window;

pub(super) fn run(views: Views, runner: Runner) -> Result<(), Error> {
    let document = web_sys::window().and_then(|window| window.document());
    let find_root =
        |it: &Document| it.get_element_by_id("main").or_else(|| Some(it.body()?.into()));
    let root = document.as_ref().and_then(find_root);
    let (document, root) = document.zip(root).ok_or_else(|| no_display("the page has no body"))?;
    // A browser ignores what `main` returns, so show the error in the page.
    views.check(runner.app()).inspect_err(|error| show_error(&root, error))?;
    let mut shell = Shell { runner, views, document, root, pane: None };
    wasm_bindgen_futures::spawn_local(async move {
        if let Err(error) = future::poll_fn(|cx| shell.poll(cx)).await {
            show_error(&shell.root, &error);
        }
    });
    Ok(())
}

struct Shell {
    runner: Runner,
    views: Views,
    document: Document,
    root: Element,
    pane: Option<Pane>,
}

/// A scene's part of the page.
struct Pane {
    window: Rc<Window>,
    runtime: Rc<Runtime>,
    element: Element,
    rendering: Pin<Box<dyn Future<Output = ()>>>,
    drawn: Rc<Cell<Drawn>>,
    /// The value of `drawn` that was last reported to the runner.
    reported: Drawn,
}

impl Shell {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        while let Poll::Ready(request) = self.runner.poll(cx.waker()) {
            match request {
                Request::Open { scene, .. } => self.pane = Some(self.open(scene, cx.waker())?),
                Request::Close(id) => drop(self.pane.take_if(|pane| pane.window.scene.id() == id)),
                Request::Exit(result) => return Poll::Ready(result.map_err(Error::Run)),
                // The browser decides how large a tab is, and which one is in front.
                _ => {}
            }
        }
        if let Some(pane) = &mut self.pane {
            pane.runtime.in_scope(ScopeId::ROOT, || pane.window.check_watches());
            // The renderer's future never completes.
            _ = pane.rendering.as_mut().poll(cx);
            if std::mem::replace(&mut pane.reported, pane.drawn.get()) != pane.reported {
                self.runner.first_frame_done();
            }
        }
        Poll::Pending
    }

    fn open(&self, scene: Scene, waker: &Waker) -> Result<Pane, Error> {
        let window = Window::new(scene);
        let (dom, drawn) = page::build(&self.views, &window, waker)?;
        // The renderer never removes its listeners, so each scene gets a new element.
        let element = self.document.create_element("div");
        let element = element.and_then(|it| self.root.append_child(&it).map(|_| it));
        let element = element.map_err(|_| no_display("the element `main` takes no children"))?;
        let (runtime, mut config) =
            (dom.runtime(), dioxus_web::Config::new().rootelement(element.clone()));
        // The app's routes own the browser's history, whose entries Dioxus would overwrite.
        if !self.runner.app().router().is_empty() {
            config = config.history(Rc::new(MemoryHistory::default()));
        }
        let rendering = Box::pin(async { dioxus_web::run(dom, config).await });
        Ok(Pane { window, runtime, element, rendering, drawn, reported: Drawn::Nothing })
    }
}

impl Drop for Pane {
    fn drop(&mut self) {
        self.runtime.in_scope(ScopeId::ROOT, || self.window.dispatch());
        self.element.remove();
    }
}

fn no_display(cause: &str) -> Error {
    Error::NoDisplay(cause.into())
}

fn show_error(root: &Element, error: &Error) {
    tracing::error!("{error}");
    root.set_text_content(Some(&error.to_string()));
}
