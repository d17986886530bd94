//! Any link or command line is read without a panic, and a location reads back as itself.
#![no_main]

use std::{collections::BTreeMap, sync::LazyLock};

use apphooks::{
    FileType, Manifest, Route,
    router::{Location, Router},
};
use apphooks_core::{Invocation, ManifestDraft};

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let router =
        Router::builder().scheme("app").scheme_with_host("hosted", "host").web_host("example.com");
    let router = router.scheme("mailto").http_host("*.example.org").hash_routes();
    let routes = [
        Route::new("user", "/É-:name"),
        Route::new("one", "/one/:id"),
        Route::new("rest", "/*rest"),
    ];
    routes
        .into_iter()
        .fold(router.ignore_case(), |router, route| router.route(route))
        .build()
        .unwrap()
});

static MANIFEST: LazyLock<Manifest> = LazyLock::new(|| {
    let mut draft = ManifestDraft::default();
    (draft.id, draft.schemes) = ("org.example.App".into(), vec!["app".parse().unwrap()]);
    draft.hosts = vec!["example.com".into(), "*.example.org".into()];
    draft.switches = vec!["-v".into(), "--verbose".into()];
    draft.file_types = vec![FileType::new("text/plain").with_route("one")];
    draft.check().unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(found) = ROUTER.resolve(text) {
        assert_eq!(&found.location().to_string().parse::<Location>().unwrap(), found.location());
        let _ = (found.params::<(u8, String)>(), found.query::<Vec<(String, i64)>>());
        let _ = found.fragment::<BTreeMap<String, Option<u8>>>();
        let raw = found.raw();
        let _ =
            (raw.host(), raw.port(), raw.segments().count(), raw.query_value("a"), raw.fragment());
    }
    let args = text.split('\n').map(Into::into).collect();
    let activation = Invocation::read(&MANIFEST, args, "/".into(), |_| true).into_activation();
    activation.inspect(|activation| drop(activation.links(&MANIFEST)));
});
