//! Any pattern is taken or refused, and a link that is built from one resolves to its values.
#![no_main]

use apphooks::{Route, router::Router};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.splitn(3, '\n');
    let [parent, child, value] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let route = Route::new("parent", parent).child(Route::new("child", child));
    let Ok(router) = Router::builder().scheme("app").route(route).build() else { return };
    for name in ["parent", "child"] {
        let Ok(url) = router.url(name, [("id", value), ("rest", value)]) else { continue };
        let found = router.resolve(&url).unwrap();
        assert_eq!(found.name(), name);
        for key in ["id", "rest"] {
            assert_eq!(found.param(key).or(found.location().query_value(key)), Some(value));
        }
    }
});
