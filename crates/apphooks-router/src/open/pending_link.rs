//! One link's way through interceptors, guards, redirects and fallbacks.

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
    /// No fallback and no hook.
    Run,
    /// Like `Run`, and never held.
    Ask,
}

pub(super) enum Stop {
    At(Match),
    /// No route takes this URL, which goes to another app.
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

/// A link that has not reached its route yet. It can stop at a suspension, and go on from there.
pub(super) struct PendingLink {
    /// As the caller opened it.
    pub(super) link: Link,
    pub(super) observer: OptionalObserver,
    pub(super) first_error: Option<OpenError>,
    pub(super) was_held: bool,
    /// It has matched a secret route, so no log may quote it.
    pub(super) is_secret: bool,
    /// Where it is headed now, and who said so.
    next: (Address, Source),
    /// Who wrote the values in it, which a route that leads elsewhere only passes on.
    author: Source,
    stage: Stage,
    /// The interceptors that have seen this stage.
    intercepted: usize,
    way: Way,
    passed: Vec<Location>,
    /// The routes whose guards have sent it elsewhere.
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

    /// Applies the app's verdict on a link that was held. Returns whether it goes on.
    pub(super) fn review(&mut self, review: impl FnOnce(&Link) -> Verdict) -> bool {
        let verdict = review(&self.heading());
        let goes_on = self.rewrite(verdict);
        if !goes_on {
            self.observer.tell(Progress::CancelledByReview);
        }
        goes_on
    }

    /// Goes as far as the next redirect, which is `None`.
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
        // A suspension may have ended while an interceptor was thinking; its links go first.
        let follows_others =
            || mode == Mode::Open && !self.was_held && router.shared.gate.has_held();
        let is_held =
            || mode != Mode::Ask && !bypasses && (router.is_suspended() || follows_others());
        // A failure is held too, or its not-found screen would show over the passcode.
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
            // The app has named the pattern. A route that the values pick is their author's choice.
            let is_named = router.look_up(&to).is_ok_and(|to| {
                to.route.options.access.is_none() && pattern.leads_only_to(&to.route.pattern)
            });
            let has_values = pattern.segments().iter().any(|segment| segment.name().is_some());
            let source = if is_named || !has_values { Source::App } else { self.author };
            return self.redirect(router, &found, (to, source));
        }
        // A suspension may have begun while a guard was thinking.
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

    /// The URL to hand to another app, if the router does that and this link may go there.
    fn external_url(&self, router: &Router, error: &OpenError) -> Option<String> {
        router.shared.external_opener.get()?;
        // The system could send such a link straight back, for ever.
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
        // To open a file may run it, so that takes a call of its own. One letter is a Windows drive.
        let is_foreign = scheme.len() > 1
            && !is_own("file")
            && !router.shared.origins.schemes.iter().any(|(own, _)| is_own(own.as_str()));
        (has_no_route && is_foreign && self.stage == Stage::Asked).then(|| url.to_string())
    }

    /// Heads for the link's own fallback, or else the not-found route. Returns whether there is one.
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

    /// Changes the address, but never makes a link from outside the app's own.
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
