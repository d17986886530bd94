use apphooks_router::{LinkBuildError, Match};
use serde::{Deserialize, Serialize};

use crate::serving;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Sort {
    Name,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct UserId(u32);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Posts {
    id: UserId,
    sort: Option<Sort>,
    #[serde(default)]
    tag: Vec<u8>,
    #[serde(default)]
    pinned: bool,
}

fn resolve(link: &str) -> Match {
    serving(&["/u/:id", "/u/:id/:post"]).build().unwrap().resolve(link).unwrap()
}

#[test]
fn parameters_become_structs_tuples_and_single_values() {
    let posts = Posts { id: UserId(7), sort: Some(Sort::Name), tag: vec![1, 2], pinned: true };
    assert_eq!(resolve("/u/7?tag=1&sort=name&tag=2&pinned&other=x").params(), Ok(posts));
    assert_eq!(resolve("/u/7?a=b").params(), Ok(UserId(7)));
    assert_eq!(resolve("/u/7/hi").params(), Ok((7, "hi")));
}

#[test]
fn the_query_cannot_override_the_path() {
    let found = resolve("/u/7?id=8");
    assert_eq!(found.params::<Posts>().unwrap().id, UserId(7));
    assert_eq!(found.query::<Posts>().unwrap().id, UserId(8));
}

#[test]
fn an_error_names_the_key_and_the_value() {
    for (link, message) in [
        ("/u/abc", "the parameter `id`: `abc` is not a valid u32 (invalid digit found in string)"),
        (
            "/u/7?tag=1&tag=256",
            "the parameter `tag`: `256` is not a valid u8 (number too large to fit in target type)",
        ),
        ("/u/7?sort=age", "the parameter `sort`: unknown variant `age`, expected `name`"),
        ("/u/7?pinned=1&pinned=0", "the parameter `pinned`: it has 2 values, but takes one"),
    ] {
        assert_eq!(resolve(link).params::<Posts>().unwrap_err().to_string(), message);
    }
    assert_eq!(resolve("/u/7").query::<Posts>().unwrap_err().key(), Some("id"));
}

#[test]
fn a_link_is_built_from_a_name_and_parameters() {
    let router = serving(&["/u/:id", "/u/new", "/"]).build().unwrap();
    let posts = Posts { id: UserId(7), sort: None, tag: vec![1, 2], pinned: false };
    assert_eq!(router.url("/u/:id", &posts).unwrap(), "app://u/7?tag=1&tag=2&pinned=false");
    assert_eq!(router.web_url("/", ()).unwrap(), "https://example.com/");

    let build = |id| router.location("/u/:id", [("id", id)]).unwrap_err();
    assert!(
        ["", ".", ".."]
            .map(build)
            .iter()
            .all(|error| matches!(error, LinkBuildError::Uncarriable { .. }))
    );
    assert!(matches!(build("new"), LinkBuildError::Shadowed { .. }));
    assert!(matches!(build(&"é".repeat(20_000)), LinkBuildError::Limit(_)));
    assert_eq!(router.location("/u/:id", ()), Err(LinkBuildError::Parameter("id".into())));
    assert_eq!(router.location("other", ()), Err(LinkBuildError::UnknownName("other".into())));
}
