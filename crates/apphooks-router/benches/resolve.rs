//! Resolving a whole link, against `url`, `matchit` and percent-decoding put together by hand.

#![expect(clippy::unwrap_used, reason = "a benchmark")]

use std::hint::black_box;

use apphooks_router::{Route, Router};
use measure::{compare, time};
use percent_encoding::percent_decode_str;
use url::Url;

const WORDS: [&str; 6] = ["users", "orders", "teams", "projects", "files", "settings"];

/// A pattern in our syntax and in matchit's, and a path that matches.
fn route(index: usize) -> [String; 3] {
    let area = format!("{}{}", WORDS[index / 5 % WORDS.len()], index / 5);
    [
        ["", "", ""],
        ["/:id", "/{id}", "/4711"],
        [
            "/:id/comments/:comment",
            "/{id}/comments/{comment}",
            "/caf%C3%A9/comments/99?sort=new&page=2",
        ],
        ["/search", "/search", "/search?q=one+%26+two&lang=en"],
        ["/raw/*path", "/raw/{*path}", "/raw/docs/2026/read%20me.txt#top"],
    ][index % 5]
        .map(|tail| format!("/{area}{tail}"))
}

fn links(routes: usize) -> Vec<String> {
    let link = |n: usize| {
        format!("{}{}", ["demo:/", "https://example.com"][n % 2], route(n * 7919 % routes)[2])
    };
    (0..3000).map(link).collect()
}

fn ours(routes: usize) -> impl Fn() -> std::time::Duration {
    let router = Router::builder().scheme("demo").web_host("example.com").build().unwrap();
    (0..routes)
        .for_each(|index| router.add(Route::new(index.to_string(), &route(index)[0])).unwrap());
    let links = links(routes);
    move || {
        time(|| {
            for link in &links {
                let found = router.resolve(black_box(link)).unwrap();
                found
                    .param_pairs()
                    .chain(found.location().query_pairs())
                    .for_each(|pair| _ = black_box(pair));
            }
        })
    }
}

fn by_hand(routes: usize) -> impl Fn() -> std::time::Duration {
    let mut router = matchit::Router::new();
    (0..routes).for_each(|index| router.insert(&route(index)[1], index).unwrap());
    let links = links(routes);
    move || {
        time(|| {
            for link in &links {
                let url = Url::parse(black_box(link)).unwrap();
                let joined;
                let path = match (url.scheme(), url.host_str().unwrap()) {
                    ("https", "example.com") => url.path(),
                    (_, host) => {
                        joined = ["/", host, url.path()].concat();
                        &joined
                    }
                };
                for (key, value) in router.at(path).unwrap().params.iter() {
                    black_box((key, percent_decode_str(value).decode_utf8().unwrap()));
                }
                url.query_pairs().for_each(|pair| drop(black_box(pair)));
            }
        })
    }
}

fn main() {
    compare("3,000 links among 150 routes / by hand", 0.5, 201, ours(150), by_hand(150));
    compare(
        "3,000 links among 10,000 routes / by hand among 150",
        2.0,
        201,
        ours(10_000),
        by_hand(150),
    );
}
