//! Takes one link through the interceptors, guards, redirects and fallbacks.

use std::{mem, panic::AssertUnwindSafe, sync::Arc};

use futures_lite::FutureExt;

use super::{Observer, OpenError, Progress, Verdict, gate::announce, observer::OptionalObserver};
use crate::{
    Link, LinkError, Location, Match, ResolveError, Router, Scheme, Source,
    guard::Check,
    link::Address,
    matched::{Parents, Way},
    origins::{excerpt, tidy},
    route::{Access, Declared, Leads},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Open,
    /// For `Router::run`: uses no fallback, and sends no event to the hooks.
    Run,
    /// For `Router::can_open`: like `Run`, but also ignores a suspension.
    Ask,
}

pub(super) enum Stop {
    At(Match),
    /// No route matches this URL, so another app opens it.
    External(String),
    Held,
    Cancelled,
    Failed(OpenError),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Unstarted,
    Asked,
    Fallback,
    NotFound,
}

/// A link that has not reached its route yet. It keeps its progress while a suspension holds it.
pub(super) struct PendingLink {
    /// The link as the caller opened it.
    pub(super) link: Link,
    pub(super) observer: OptionalObserver,
    pub(super) first_error: Option<OpenError>,
    pub(super) was_held: bool,
    /// Whether the link has matched a secret route. If so, no log may quote the link.
    pub(super) is_secret: bool,
    /// The link's current address, and the source that chose this address.
    next: (Address, Source),
    /// The source of the parameter values in the address. `redirect_to` only passes the values on,
    /// so it does not change their source.
    author: Source,
    stage: Stage,
    /// How many interceptors have run in this stage.
    intercepted: usize,
    way: Way,
    passed: Vec<Location>,
    /// The routes whose guards have redirected the link.
    refused_by: Vec<Arc<Declared>>,
}

impl PendingLink {
    pub(super) fn new(link: Link) -> Self {
        Self::observed(link, None)
    }

    pub(super) fn observed(link: Link, observer: Option<Arc<dyn Observer>>) -> Self {
        Self {
            observer: OptionalObserver(observer),
            next: (link.address.clone(), link.source),
            author: link.source,
            link,
            first_error: None,
            was_held: false,
            is_secret: false,
            stage: Stage::Unstarted,
            intercepted: 0,
            way: Way::Direct,
            passed: Vec::new(),
            refused_by: Vec::new(),
        }
    }

    pub(super) async fn advance(&mut self, router: &Router, mode: Mode) -> Stop {
        if self.stage == Stage::Unstarted {
            self.stage = Stage::Asked;
            if mode == Mode::Open {
                announce(&router.shared.gate.will_open, self.link.clone());
            }
        }
        loop {
            let progress = AssertUnwindSafe(self.step(router, mode)).catch_unwind().await;
            match progress.unwrap_or(Err(OpenError::Panic)) {
                Ok(Some(stop)) => return stop,
                Ok(None) => {}
                Err(error)
                    if mode == Mode::Open
                        && let Some(url) = self.external_url(router, &error) =>
                {
                    return Stop::External(url);
                }
                Err(error) if mode == Mode::Open && self.fall_back(router, &error) => {
                    self.first_error.get_or_insert(error);
                }
                Err(error) => return Stop::Failed(self.first_error.take().unwrap_or(error)),
            }
        }
    }

    /// Applies the app's verdict to a link that was held. Returns whether the link continues.
    pub(super) fn review(&mut self, review: impl FnOnce(&Link) -> Verdict) -> bool {
        let verdict = review(&self.heading());
        let goes_on = self.rewrite(verdict);
        if !goes_on {
            self.observer.tell(Progress::CancelledByReview);
        }
        goes_on
    }

    /// Advances the link until it stops or is redirected. Returns `None` after a redirect.
    async fn step(&mut self, router: &Router, mode: Mode) -> Result<Option<Stop>, OpenError> {
        while let Some(interceptor) = router.shared.rules.interceptors.get(self.intercepted) {
            self.intercepted += 1;
            let verdict = interceptor(self.heading()).await;
            if !self.rewrite(verdict) {
                return Ok(Some(Stop::Cancelled));
            }
        }

        let found = self.look_up(router);
        let bypasses = found.as_ref().is_ok_and(|found| found.route.options.bypasses_suspension);
        // A suspension may have ended while this link awaited an interceptor. The held links are
        // older, so they go first.
        let follows_others =
            || mode == Mode::Open && !self.was_held && router.shared.gate.has_held();
        let is_held =
            || mode != Mode::Ask && !bypasses && (router.is_suspended() || follows_others());
        // A link that fails is held too, or the not-found screen would cover a passcode screen.
        if is_held() {
            return Ok(Some(Stop::Held));
        }
        let found = found?.caused_by(self.link.clone(), self.way, Parents::ALL);

        for route in found.route.lineage() {
            for guard in router.guards_of(route) {
                let verdict = match &*guard.0 {
                    Check::AtOpening(guard) => guard(found.clone()).await,
                    Check::Always(guard) => guard(&found),
                };
                match verdict {
                    Verdict::Allow => {}
                    Verdict::Cancel => return Ok(Some(Stop::Cancelled)),
                    Verdict::Redirect(to) if router.leads_to(&to, &found) => {
                        self.refused_by.push(Arc::clone(route));
                    }
                    Verdict::Redirect(to) => {
                        self.refused_by.push(Arc::clone(route));
                        self.author = to.source;
                        self.way = Way::Diverted;
                        return self.redirect(router, &found, (to.address, to.source));
                    }
                }
            }
        }
        if let Leads::Elsewhere(Ok(pattern)) = &found.route.options.leads
            && let Some(to) = found.redirect_address().transpose().map_err(ResolveError::Build)?
        {
            // The app chose the target pattern, so that route may be private. If the values select
            // another route, the link gets only the access of whoever wrote the values.
            let is_named = router.look_up(&to).is_ok_and(|to| {
                to.route.options.access.is_none() && pattern.leads_only_to(&to.route.pattern)
            });
            let has_values = pattern.segments().iter().any(|segment| segment.name().is_some());
            let source = if is_named || !has_values { Source::App } else { self.author };
            return self.redirect(router, &found, (to, source));
        }
        // A suspension may have begun while the link awaited a guard.
        if is_held() {
            return Ok(Some(Stop::Held));
        }
        let has_refused = |route| self.refused_by.iter().any(|other| Arc::ptr_eq(other, route));
        let allowed = found.route.lineage().into_iter().take_while(|it| !has_refused(it)).count();
        let parents = Parents { allowed, is_suspended: router.is_suspended() };
        Ok(Some(Stop::At(found.caused_by(self.link.clone(), self.way, parents))))
    }

    fn look_up(&mut self, router: &Router) -> Result<Match, OpenError> {
        let (address, source) = &self.next;
        let found = router.look_up(address)?;
        if found.is_secret() {
            self.is_secret = true;
            self.observer.tell(Progress::FoundSecret);
        }
        match found.route.access(&found.location) {
            Access::Missing => Err(ResolveError::NotFound(found.location).into()),
            Access::Private if *source == Source::Outside => {
                Err(OpenError::Private(found.name().into()))
            }
            Access::Private | Access::Public => Ok(found),
        }
    }

    fn redirect(
        &mut self,
        router: &Router,
        from: &Match,
        to: (Address, Source),
    ) -> Result<Option<Stop>, OpenError> {
        self.passed.push(from.location.clone());
        self.way = self.way.max(Way::Rewritten);
        self.next = to;

        let target = router.look_up(&self.next.0).ok().map(|found| found.location);
        let chain = || {
            let last =
                target.as_ref().map_or_else(|| self.heading().to_string(), Location::to_string);
            self.passed
                .iter()
                .map(Location::to_string)
                .chain([last])
                .map(|hop| excerpt(&hop))
                .collect()
        };
        if target.as_ref().is_some_and(|target| self.passed.contains(target)) {
            Err(OpenError::Loop(chain()))
        } else if self.passed.len() > router.shared.rules.max_redirects {
            Err(OpenError::TooManyRedirects(chain()))
        } else {
            Ok(None)
        }
    }

    /// Returns the URL to open in another app, if the router has an external opener and this link
    /// may use it.
    fn external_url(&self, router: &Router, error: &OpenError) -> Option<String> {
        router.shared.external_opener.get()?;
        // The system could send a link from outside straight back to this app, in an endless loop.
        let is_from_system = self.observer.is_some()
            || [self.link.source, self.next.1, self.author].contains(&Source::Outside);
        let (Address::Text(url), false) = (&self.next.0, is_from_system) else { return None };
        let url = tidy(url).ok()?;
        let (scheme, _) = Scheme::split(&url)?;
        let is_own = |own: &str| own.eq_ignore_ascii_case(scheme);
        let has_no_route = matches!(
            error,
            OpenError::Resolve(
                ResolveError::NotFound(_)
                    | ResolveError::Link(LinkError::Scheme(_) | LinkError::Host(_))
            )
        );
        // Opening a file may execute it, so files need an explicit call. A scheme of one letter is
        // a Windows drive.
        let is_foreign = scheme.len() > 1
            && !is_own("file")
            && !router.shared.origins.schemes.iter().any(|(own, _)| is_own(own.as_str()));
        (has_no_route && is_foreign && self.stage == Stage::Asked).then(|| url.to_string())
    }

    /// Redirects to the link's own fallback, or else to the not-found route. Returns whether either
    /// applies.
    fn fall_back(&mut self, router: &Router, error: &OpenError) -> bool {
        let rules = &router.shared.rules;
        let named = || {
            let location = router.shared.origins.locate(self.link.text()?).ok()?.location;
            location.query_value(rules.fallback_key.as_ref()?).map(str::to_owned)
        };
        // A link that is malformed, or another app's, is not a missing screen.
        let is_missing =
            matches!(error, OpenError::Private(_) | OpenError::Resolve(ResolveError::NotFound(_)));
        let (stage, text, source) = match (named(), &rules.not_found) {
            (Some(text), _) if is_missing && self.stage < Stage::Fallback => {
                (Stage::Fallback, text, Source::Outside)
            }
            (_, Some(path))
                if self.stage == Stage::Fallback
                    || (is_missing && self.stage < Stage::NotFound) =>
            {
                (Stage::NotFound, path.clone(), Source::App)
            }
            _ => return false,
        };
        if mem::replace(&mut self.stage, stage) == Stage::Asked && stage == Stage::Fallback {
            self.intercepted = 0;
        }
        self.next = (Address::Text(text), source);
        self.author = source;
        self.way = Way::Diverted;
        self.passed.clear();
        true
    }

    /// Applies a verdict, and returns whether the link continues. A redirect changes the address,
    /// but a link from outside never becomes the app's own.
    pub(super) fn rewrite(&mut self, verdict: Verdict) -> bool {
        let goes_on = !matches!(verdict, Verdict::Cancel);
        if let Verdict::Redirect(to) = verdict {
            self.next.0 = to.address;
            self.way = self.way.max(Way::Rewritten);
            if to.source == Source::Outside {
                (self.next.1, self.author) = (Source::Outside, Source::Outside);
            }
        }
        goes_on
    }

    pub(super) fn heading(&self) -> Link {
        Link { address: self.next.0.clone(), source: self.next.1, ..self.link.clone() }
    }
}
