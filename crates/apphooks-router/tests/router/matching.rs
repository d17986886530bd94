use apphooks_router::{LinkError, ResolveError, Route, Router};

use crate::{public, serving};

fn router(patterns: &[&str]) -> Router {
    serving(patterns).build().unwrap()
}

/// The route's name and the parameters' values.
fn resolved(router: &Router, link: &str) -> String {
    match router.resolve(link) {
        Ok(found) => {
            Vec::from_iter([found.name()].into_iter().chain(found.param_pairs().map(|pair| pair.1)))
                .join(" ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_link_as_people_paste_it_is_the_same_as_a_clean_one() {
    let router = router(&["/details/:id"]);
    for link in [
        "app://details/caf%C3%A9?q=a%20b#top",
        "https://example.com/details/café?q=a+b#top",
        " \tapp://details/caf%c3%a9/?q=a b#top\r\n",
        "\u{feff}APP://DETAILS/café?q=a+b#top\u{a0}",
        "app:/details/café?q=a+b#top",
        "app:///details/café?q=a+b#top",
        "app:details/café?&q=a+b&#top",
        "HTTPS://Example.COM.:443/details/café/?q=a+b#top",
        "https:///example.com/det\nails/./x/../café?q=a+b#top",
        "/%64etails/café?q=a+b#top",
    ] {
        let found = router.resolve(link).unwrap_or_else(|error| panic!("{link}: {error}"));
        assert_eq!(found.location().to_string(), "/details/caf%C3%A9?q=a%20b#top", "{link}");
    }
}

#[test]
fn a_host_alone_and_no_host_match() {
    let router = router(&["/", "/auth"]);
    assert_eq!(["app://auth/", "app://auth?a=b"].map(|link| resolved(&router, link)), ["/auth"; 2]);
    assert_eq!(
        ["app://", "app:", "https://example.com", "https://example.com?a"]
            .map(|link| resolved(&router, link)),
        ["/"; 4]
    );
}

#[test]
fn the_query_is_split_first_and_decoded_once() {
    let found = router(&["/s/:x"])
        .resolve("/s/a+b%2Fc?q=one%20%26%20two&sort=name&q=%2520&flag&e=a=b")
        .unwrap();
    let pairs = Vec::from_iter(found.location().query_pairs());
    assert_eq!(
        pairs,
        [("q", "one & two"), ("sort", "name"), ("q", "%20"), ("flag", ""), ("e", "a=b")]
    );
    assert_eq!(found.param("x"), Some("a+b/c"));
}

#[test]
fn statics_beat_parameters_which_beat_the_rest_in_any_order() {
    let mut patterns = ["/u/*rest", "/u/:id", "/u/new", "/u/:name/posts", "/u/new/draft"];
    for _ in 0..patterns.len() {
        patterns.rotate_left(1);
        let router = router(&patterns);
        let found = ["/u/new", "/u/7", "/u/new/posts", "/u/new/x/y", "/u/new/draft"]
            .map(|link| resolved(&router, link));
        assert_eq!(
            found,
            ["/u/new", "/u/:id 7", "/u/:name/posts new", "/u/*rest new/x/y", "/u/new/draft"]
        );
        assert_eq!(resolved(&router, "/u"), "no route matches `/u`");
    }
}

#[test]
fn static_segments_are_case_sensitive_unless_told_otherwise() {
    let strict = router(&["/users/Étiquette/:id"]);
    for link in ["app://users/étiquette/A", "https://example.com/Users/Étiquette/A"] {
        assert!(matches!(strict.resolve(link), Err(ResolveError::NotFound(_))));
        let lenient = serving(&["/users/Étiquette/:id"]).ignore_case().build().unwrap();
        assert_eq!(lenient.resolve(link).unwrap().location(), &"/users/Étiquette/A");
    }
}

#[test]
fn other_schemes_and_hosts_are_refused() {
    let router = router(&["/*all"]);
    for link in ["other://a", "http://example.com/a", "javascript:alert(1)"] {
        assert!(
            matches!(router.resolve(link), Err(ResolveError::Link(LinkError::Scheme(_)))),
            "{link}"
        );
    }
    for host in [
        "evil.com",
        "example.com.evil.com",
        "example.com@evil.com",
        "evil.com\\@example.com",
        "example.com:8443",
        "evil.com#@example.com",
    ] {
        assert!(
            matches!(
                router.resolve(&format!("https://{host}/a")),
                Err(ResolveError::Link(LinkError::Host(_)))
            ),
            "{host}"
        );
    }
    for text in ["", "a/b", "//evil.com/a"] {
        assert!(
            matches!(router.resolve(text), Err(ResolveError::Link(LinkError::NotALink(_)))),
            "{text}"
        );
    }
}

#[test]
fn a_configured_host_is_required_and_skipped() {
    let router = Router::builder()
        .scheme_with_host("app", "open")
        .web_host("Bücher.example")
        .route(public("/a/:b"))
        .build()
        .unwrap();
    for link in [
        "app://OPEN/a/1",
        "https://bücher.example/a/1",
        "https://xn--bcher-kva.example/a/1",
        "https://b%C3%BCcher.example/a/1",
    ] {
        assert_eq!(resolved(&router, link), "/a/:b 1");
    }
    assert_eq!(resolved(&router, "app://a/1"), "links on the host `a` are not served by this app");
    assert_eq!(router.url("/a/:b", [("b", 1)]).unwrap(), "app://open/a/1");
    assert!(Router::builder().web_host("https://example.com").build().is_err());
}

#[test]
fn a_link_past_a_limit_is_refused_with_the_limit() {
    let router = router(&["/*all"]);
    for (at_limit, more, limit) in [
        (format!("/{}", "a".repeat(65_535)), "a", "64 KiB"),
        ("/a".repeat(256), "/a", "256 path segments"),
        (format!("/a?{}", "k=v&".repeat(1024)), "k", "1024 query pairs"),
    ] {
        assert!(router.resolve(&at_limit).is_ok());
        assert!(resolved(&router, &(at_limit + more)).contains(limit));
    }
}

#[test]
fn children_inherit_parameters_and_leave_with_their_parent() {
    let team = Route::new("team", "/team/:team").child(Route::new("member", "member/:id"));
    let router = Router::builder().route(team).build().unwrap();
    assert_eq!(resolved(&router, "/team/a/member/7"), "member a 7");
    assert!(router.remove("team") && router.is_empty());
}

#[test]
fn a_clash_names_both_routes_and_adds_nothing() {
    let router = Router::builder().route(Route::new("user", "/users/:id")).build().unwrap();
    let clash = Route::new("list", "/users").child(Route::new("profile", ":name"));
    assert_eq!(
        router.add(clash).unwrap_err().to_string(),
        "route `profile` (/users/:name) matches the same paths as `user` (/users/:id); change one of the patterns"
    );
    assert_eq!(
        router.add(Route::new("user", "/u")).unwrap_err().to_string(),
        "the routes /users/:id and /u are both named `user`; rename one"
    );
    assert_eq!(router.routes().len(), 1);
}

#[test]
fn a_bad_pattern_is_refused_with_its_rule() {
    for (pattern, rule) in [
        ("/*a/b", "last"),
        ("/:a/:a", "same name"),
        ("/:", "named"),
        ("/:a.png", "whole segment"),
        ("/a//b", "empty"),
        ("/a?b", "query"),
        ("app://a", "scheme"),
    ] {
        assert!(serving(&[pattern]).build().unwrap_err().to_string().contains(rule), "{pattern}");
    }
    let redirect = serving(&[]).route(public("/a").redirect_to("/b/:id"));
    assert!(redirect.build().unwrap_err().to_string().contains("its own route"));
}
