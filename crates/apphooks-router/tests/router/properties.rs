use apphooks_router::{Link, LinkBuildError, Location, Style};
use proptest::{prelude::*, test_runner::RngSeed};
use serde::{Deserialize, Serialize};

use crate::{Window, public, serving};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Values {
    first: String,
    rest: String,
    q: Option<String>,
    #[serde(default)]
    many: Vec<String>,
}

/// Any text, and often what means something in a URL.
fn text() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(vec![
        "/", ".", "..", "%", "%2e", "%C3", "%A9", "?", "#", "&", "=", "+", " ", "\n", ":", "\\",
        "A", "é", "\u{feff}",
    ]);
    prop_oneof![
        any::<String>(),
        prop::collection::vec(piece, 0..8).prop_map(|pieces| pieces.concat())
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn building_then_resolving_returns_the_same_values(
        first in text(), rest in text(), q in prop::option::of(text()), many in prop::collection::vec(text(), 0..3),
    ) {
        const PATTERN: &str = "/:first/x/*rest";
        let router = serving(&[PATTERN]).build()?;
        let values = Values { first, rest, q, many };
        for url in [router.url(PATTERN, &values), router.web_url(PATTERN, &values)] {
            if [&values.first, &values.rest].iter().any(|value| ["", ".", ".."].contains(&value.as_str())) {
                let is_refused = matches!(url, Err(LinkBuildError::Uncarriable { .. }));
                prop_assert!(is_refused);
            } else {
                let url = url?;
                prop_assert_eq!(&router.resolve(&url)?.params::<Values>()?, &values);
                // A browser on the way changes nothing.
                prop_assert_eq!(String::from(url::Url::parse(&url)?), url);
            }
        }
    }

    #[test]
    fn any_input_is_refused_or_has_one_stable_location(start in "(app:|app://|https://example.com/|https://|/|)", rest in text()) {
        if let Ok(found) = serving(&["/", "/*all"]).build()?.resolve(&(start + &rest)) {
            let location = found.location();
            prop_assert_eq!(&location.to_string().parse::<Location>()?, location);
            prop_assert!(location.segments().all(|segment| segment != ".." && segment != "."));
        }
    }

    #[test]
    fn a_query_is_decoded_as_the_url_crate_decodes_it(query in "(%[0-9A-Fa-f]{0,2}|%[89AB]0|%[EF][0-4]|%C3|[+=&aé]){0,12}") {
        let location: Location = format!("/?{query}").parse()?;
        let expected = Vec::from_iter(url::form_urlencoded::parse(query.as_bytes()));
        prop_assert!(location.query_pairs().eq(expected.iter().map(|(key, value)| (&**key, &**value))));
    }

    #[test]
    fn any_pattern_is_refused_or_usable(pattern in "[/:*a-b%.{é]{0,10}") {
        if let Ok(router) = serving(&[&pattern]).build() {
            let filled = pattern.replace("/:", "/x").replace("/*", "/x");
            let link = format!("app://{}", filled.strip_prefix([':', '*']).unwrap_or(&filled));
            prop_assert!(router.resolve(&link).is_ok(), "{link}");
        }
    }

    #[test]
    fn whatever_is_opened_ends_up_on_top_and_survives_saving(steps in prop::collection::vec((0..5_usize, 0..5_usize, any::<[bool; 2]>()), 1..12)) {
        let sheet = public("c").style(Style::Sheet).child(public("d"));
        let mut window = Window::new(serving(&["/e"]).route(public("/a").child(public(":b").child(sheet))));
        for (path, style, [is_deep, goes_back]) in steps {
            let path = ["/a", "/a/1", "/a/2/c", "/a/1/c/d", "/e"][path];
            let link = Link::new(path).with_style([Style::Push, Style::Replace, Style::Root, Style::Sheet, Style::FullScreen][style]);
            window.open(if is_deep { link.deep() } else { link });
            prop_assert_eq!(window.top().location().to_string(), path);
            if goes_back {
                window.navigation.borrow_mut().back();
            }
            let before = window.screens();
            let saved = serde_json::to_string(&*window.navigation.borrow())?;
            window.navigation.replace(serde_json::from_str(&saved)?);
            prop_assert_eq!(window.screens(), before);
        }
    }
}
