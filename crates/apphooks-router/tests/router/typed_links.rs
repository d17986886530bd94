use std::fmt::Debug;

use apphooks_router::{Route, RouteName, Router};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::Window;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Id(u64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Cell(Id, Color);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Color {
    Red,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Search {
    folder: String,
    page: Option<u8>,
    tag: Vec<String>,
}

fn open<P: Serialize>(pattern: &str, params: P) -> (String, Window) {
    let name = RouteName::new("route");
    let mut window = Window::new(Router::builder().route(Route::new(name, pattern)));
    (window.open(name.link(params)), window)
}

#[track_caller]
fn round_trip<P>(pattern: &str, params: &P, location: &str)
where
    P: Clone + Debug + PartialEq + Serialize + DeserializeOwned,
{
    let (outcome, window) = open(pattern, params.clone());
    assert_eq!(outcome, format!("opened {location}"));
    assert_eq!(&window.top().matched().params::<P>().unwrap(), params);
}

#[test]
fn every_shape_of_parameters_comes_back_as_it_went() {
    round_trip("/home", &(), "/home");
    round_trip("/note/:id", &7_u64, "/note/7");
    round_trip("/note/:id", &Id(7), "/note/7");
    round_trip("/tag/:name", &"a/b ?".to_owned(), "/tag/a%2Fb%20%3F");
    round_trip("/files/*path", &"a/b".to_owned(), "/files/a/b");
    round_trip("/color/:name", &Color::Red, "/color/Red");
    round_trip("/@:user/:post", &("ann".to_owned(), "hi".to_owned()), "/%40ann/hi");
    round_trip("/:id/:color", &Cell(Id(1), Color::Red), "/1/Red");
    let search = Search { folder: "in".into(), page: None, tag: vec!["a".into(), "b".into()] };
    round_trip("/search/:folder", &search, "/search/in?tag=a&tag=b");
}

#[test]
fn values_that_do_not_fit_the_pattern_are_named() {
    assert!(open("/note/:id", (1, 2)).0.contains("`/note/:id` cannot take 2 values"));
    assert!(open("/:a/:b", 1).0.contains("the path parameter `b` needs exactly one value"));
    assert!(open("/note/:id", String::new()).0.contains("no URL can carry"));
}

#[test]
fn a_typed_link_becomes_text_that_leads_back_to_its_values() {
    let (tag, missing) = (RouteName::<String>::new("tag"), RouteName::<u8>::new("missing"));
    let router = Router::builder().route(Route::new(tag, "/tag/:name")).build().unwrap();
    let text = router.location_of(tag.link("a/b ?".into())).unwrap().to_string();
    assert_eq!(router.resolve(&text).unwrap().param("name"), Some("a/b ?"));
    assert!(router.location_of(missing.link(1)).unwrap_err().to_string().contains("`missing`"));
}
