//! The router alone.

#![cfg(test)]

mod appearance;
mod beyond_screens;
mod boundaries;
mod guards;
mod matching;
mod navigation;
mod opening;
mod params;
mod properties;
mod real_links;
mod typed_links;

use std::{cell::RefCell, pin::Pin, rc::Rc};

use apphooks_router::{Link, Navigation, Outcome, Route, Router, RouterBuilder, Screen};
use futures_lite::future;

/// Serves `app:` and `https://example.com`, with public routes that are named after their patterns.
fn serving(patterns: &[&str]) -> RouterBuilder {
    let builder = Router::builder().scheme("app").web_host("example.com");
    patterns.iter().map(|pattern| public(pattern)).fold(builder, RouterBuilder::route)
}

fn public(pattern: &str) -> Route {
    Route::new(pattern, pattern).public()
}

/// A served router and its one window.
struct Window {
    router: Router,
    navigation: Rc<RefCell<Navigation>>,
    server: Pin<Box<dyn Future<Output = ()>>>,
}

impl Window {
    fn new(builder: RouterBuilder) -> Self {
        let (router, navigation) = (builder.build().unwrap(), Rc::<RefCell<Navigation>>::default());
        let (served, shown) = (router.clone(), navigation.clone());
        let server = Box::pin(async move {
            let show = |to| {
                shown.borrow_mut().show(to);
                Ok(())
            };
            served.serve(show).await
        });
        Self { router, navigation, server }
    }

    fn settle(&mut self) {
        future::block_on(future::poll_once(&mut self.server));
    }

    /// The outcome, in short.
    fn open(&mut self, link: impl Into<Link>) -> String {
        let mut opening = self.router.open(link);
        self.settle();
        match opening.try_take() {
            Some(Outcome::Opened(found)) => format!("opened {}", found.location()),
            Some(Outcome::Redirected(found)) => format!("redirected {}", found.location()),
            Some(Outcome::Failed(error)) => format!("failed: {error}"),
            Some(other) => format!("{other:?}").to_lowercase(),
            None => "pending".into(),
        }
    }

    /// The selected tab's stack, and each modal's after a bar.
    fn screens(&self) -> String {
        let navigation = self.navigation.borrow();
        let join = |stack: &[Screen]| {
            Vec::from_iter(stack.iter().map(|s| s.location().to_string())).join(" ")
        };
        let tab = navigation.selected_tab().map(|tab| join(tab.stack()));
        Vec::from_iter(tab.into_iter().chain(navigation.modals().iter().map(|m| join(m.stack()))))
            .join(" | ")
    }

    fn top(&self) -> Screen {
        self.navigation.borrow().top().unwrap().clone()
    }
}
