//! Links as people and other programs really write them.

use std::collections::BTreeMap;

use apphooks_router::{
    Link, LinkError, Location, Match, Navigation, ResolveError, Router, RouterBuilder, Source,
};
use serde::Deserialize;

use crate::{Window, public, serving};

fn resolve(builder: RouterBuilder, link: &str) -> Match {
    builder.build().unwrap().resolve(link).unwrap_or_else(|error| panic!("{link}: {error}"))
}

fn any(link: &str) -> Match {
    let schemes = ["mailto", "sms", "tel", "ssh"].into_iter();
    resolve(schemes.fold(serving(&["/", "/*all"]), RouterBuilder::scheme), link)
}

fn is_served(router: &Router, link: &str) -> bool {
    let is_foreign =
        |error| matches!(error, ResolveError::Link(LinkError::Host(_) | LinkError::Scheme(_)));
    !router.resolve(link).is_err_and(is_foreign)
}

#[test]
fn a_bad_or_legacy_escape_is_decoded_as_browsers_do() {
    let value = |link| any(link).location().query_pairs().next().unwrap().1.to_owned();
    assert_eq!(
        ["/?c=50%off", "/?q=%GG", "/?q=%", "/?q=%%41"].map(value),
        ["50%off", "%GG", "%", "%A"]
    );
    assert_eq!(any("/#100%").location().fragment(), Some("100%"));
    assert_eq!(any("/%E2%82").param("all"), Some("\u{fffd}"));
    let legacy = any("/?name=Ren%E9e&page=2");
    assert!(legacy.location().query_pairs().eq([("name", "Ren\u{fffd}e"), ("page", "2")]));
}

#[test]
fn a_match_has_the_link_as_it_came() {
    let (sms, tel) = (any(" SMS:+1555?body=a%20b\n"), any("tel:+1555"));
    assert_eq!((sms.raw().scheme(), tel.raw().scheme()), (Some("sms"), Some("tel")));
    assert_eq!((sms.raw().authority(), sms.raw().query_value("body")), (None, Some("a%20b")));
    assert!(tel.raw().segments().eq(["+1555"]));

    let ssh = any("ssh://git@host:2222/a/../b%2Fc/?key=a+b/c==&flag#x%26y");
    let raw = ssh.raw();
    assert_eq!(
        (raw.authority(), raw.host(), raw.port()),
        (Some("git@host:2222"), Some("host"), Some(2222))
    );
    assert!(raw.segments().eq(["a", "..", "b%2Fc", ""]));
    assert!(raw.query_pairs().eq([("key", "a+b/c=="), ("flag", "")]));
    assert_eq!(raw.fragment(), Some("x%26y"));

    for (link, host, port) in
        [("ssh://[::1]", "[::1]", None), ("ssh://a:b@[::1]:22?x", "[::1]", Some(22))]
    {
        let found = any(link);
        assert_eq!((found.raw().host(), found.raw().port()), (Some(host), port));
    }
    assert_eq!(any("/a").raw().scheme(), None);
}

#[test]
fn the_link_as_it_came_outlasts_a_redirect_or_a_restore_and_no_secret_is_saved() {
    let old = public("/old/:token").secret().redirect_to("/new");
    let mut window = Window::new(serving(&["/new"]).route(old));
    let saved = |window: &Window| serde_json::to_string(&*window.navigation.borrow()).unwrap();
    window.open(Link::outside("app://new?key=a+b#state=x%26y&n=1"));
    let restored: Navigation = serde_json::from_str(&saved(&window)).unwrap();
    window.open(Link::outside("app://old/hunter2?key=a+b#state=x%26y&n=1"));
    assert!(!saved(&window).contains("hunter2"));
    for screen in [&window.top(), restored.top().unwrap()] {
        let found = screen.matched();
        assert_eq!(
            (found.raw().query_value("key"), found.source()),
            (Some("a+b"), Source::Outside)
        );
        assert_eq!(found.fragment::<BTreeMap<String, String>>().unwrap()["state"], "x&y");
    }
}

#[test]
fn in_mailto_a_plus_is_a_plus() {
    let mail = any("mailto:ann+news@example.com?cc=bob+x@example.com&subject=1+1%20is%202");
    assert_eq!(mail.param("all"), Some("ann+news@example.com"));
    assert!(
        mail.location().query_pairs().eq([("cc", "bob+x@example.com"), ("subject", "1+1 is 2")])
    );
    assert_eq!(any("app://a?q=1+1").location().query_value("q"), Some("1 1"));
}

#[test]
fn a_fragment_keeps_its_escaped_delimiters_and_is_read_as_pairs() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Grant {
        token: String,
        scope: String,
        expires_in: u32,
    }
    let link = "/done#token=a%26b%3D%2B&scope=read+write&expires_in=60";
    let found = any(link);
    let grant = Grant { token: "a&b=+".into(), scope: "read write".into(), expires_in: 60 };
    assert_eq!(found.fragment(), Ok(grant));
    assert_eq!(found.location().to_string(), link);
    assert_eq!(any("/#Q%26A").location().fragment(), Some("Q&A"));
    assert_eq!(any("/").fragment::<Grant>().unwrap_err().key(), Some("token"));
    assert_eq!(Location::default().with_fragment("a=50%").to_string(), "/#a=50%25");
}

#[test]
fn an_empty_value_is_none_unless_its_type_reads_it() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Sort {
        Name,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Form {
        page: Option<u32>,
        sort: Option<Sort>,
        address: Option<std::net::IpAddr>,
        sizes: Vec<Option<u8>>,
        text: Option<String>,
        flag: Option<bool>,
    }
    let form = Form {
        page: None,
        sort: None,
        address: None,
        sizes: vec![Some(1), None],
        text: Some(String::new()),
        flag: Some(true),
    };
    assert_eq!(any("/?page=&sort=&address=&sizes=1&sizes=&text=&flag=").query(), Ok(form));
    assert_eq!(any("/?sizes=&page=x").query::<Form>().unwrap_err().key(), Some("page"));
    assert!(any("/?page=").query::<BTreeMap<String, u32>>().is_err());
}

#[test]
fn a_star_stands_for_the_hosts_below_one() {
    let router = Router::builder().web_host("*.Example.com").web_host("example.org");
    let router = router.route(public("/a")).build().unwrap();
    for host in ["www.example.com", "A.b.EXAMPLE.com.:443", "bücher.example.com"] {
        assert!(is_served(&router, &format!("https://{host}/a")), "{host}");
    }
    for host in [
        "example.com",
        ".example.com",
        "*.example.com",
        "notexample.com",
        "a.example.com.evil.com",
        "a.example.com@evil.com",
        "evil.com\\.example.com",
        "evil.com%2F.example.com",
        "a.example.com:8443",
    ] {
        assert!(!is_served(&router, &format!("https://{host}/a")), "{host}");
    }
    assert_eq!(router.web_url("/a", ()).unwrap(), "https://example.org/a");
    for host in ["*example.com", "a.*.com", "*."] {
        assert!(Router::builder().web_host(host).build().is_err(), "{host}");
    }
}

#[test]
fn http_is_served_for_the_hosts_that_ask_for_it() {
    let router = serving(&["/a"]).http_host("old.example").build().unwrap();
    let links = ["http://old.example/a", "HTTP://old.example:80/a", "https://old.example/a"];
    assert!(links.iter().all(|link| router.resolve(link).is_ok()));
    assert!(
        !is_served(&router, "http://example.com/a")
            && !is_served(&router, "http://old.example:443/a")
    );
}

#[test]
fn a_browser_gets_every_web_link_with_its_host() {
    for (link, host) in [("http://a.example", "a.example"), ("https:/me@[::1]:8443/x", "[::1]")] {
        assert_eq!(resolve(serving(&["/", "/*all"]).http_host("*"), link).raw().host(), Some(host));
    }
    let router = serving(&["/"]).http_host("*").build().unwrap();
    assert!(
        !is_served(&router, "https://good.example\\@evil.example/")
            && !is_served(&router, "ftp://a/")
    );
}

#[test]
fn hash_routes_are_read_by_choice() {
    let builder = || serving(&["/", "/home", "/note/:id"]);
    assert_eq!(resolve(builder(), "https://example.com/#/home").name(), "/");
    for (link, location) in [
        ("https://example.com/#/home", "/home"),
        ("/#!/home", "/home"),
        (
            "https://example.com/app/index.html?code=1#/note/7?line=2#top",
            "/note/7?line=2&code=1#top",
        ),
        ("app://note/7#top", "/note/7#top"),
    ] {
        assert_eq!(resolve(builder().hash_routes(), link).location().to_string(), location);
    }
    let router = builder().hash_routes().build().unwrap();
    assert_eq!(router.web_url("/note/:id", [("id", 7)]).unwrap(), "https://example.com/#/note/7");
}

#[test]
fn a_parameter_can_follow_a_sign() {
    let patterns = ["/:page", "/@:name", "/@@:group", "/@me", "/user-:id/posts", "/Special:Search"];
    let router = serving(&patterns).build().unwrap();
    for (link, name, value) in [
        ("/@sam", "/@:name", Some("sam")),
        ("app://%40sam", "/@:name", Some("sam")),
        ("/@@staff", "/@@:group", Some("staff")),
        ("/@me", "/@me", None),
        ("/@", "/:page", Some("@")),
        ("app://USER-Ab/posts", "/user-:id/posts", Some("Ab")),
        ("/Special:Search", "/Special:Search", None),
        ("/Specials", "/:page", Some("Specials")),
    ] {
        let found = router.resolve(link).unwrap();
        assert_eq!(
            (found.name(), found.param_pairs().next().map(|it| it.1)),
            (name, value),
            "{link}"
        );
    }
    assert_eq!(router.location("/@:name", [("name", "sam")]).unwrap(), "/@sam");
    assert!(serving(&["/@:a", "/@:b"]).build().is_err());
}

#[test]
fn a_value_in_a_redirect_cannot_pick_a_private_route_by_its_prefix() {
    let private = apphooks_router::Route::new("admin", "/u/!:command");
    let mut window = Window::new(
        serving(&["/u/:id"]).route(private).route(public("/old/:id").redirect_to("/u/:id")),
    );
    assert!(window.open(Link::outside("app://old/!erase")).contains("is private"));
}
