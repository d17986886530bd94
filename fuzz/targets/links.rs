//! Any link or command line is read without a panic, and a location reads back as itself.
#![no_main]

use std::sync::LazyLock;

use apphooks::{
    FileType, Manifest, Route,
    router::{Location, Router},
};
use apphooks_core::{Invocation, ManifestDraft};

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let router =
        Router::builder().scheme("app").scheme_with_host("hosted", "host").web_host("example.com");
    let routes = [Route::new("one", "/one/:id"), Route::new("rest", "/*rest")];
    routes
        .into_iter()
        .fold(router.ignore_case(), |router, route| router.route(route))
        .build()
        .unwrap()
});

static MANIFEST: LazyLock<Manifest> = LazyLock::new(|| {
    let mut draft = ManifestDraft::default();
    (draft.id, draft.schemes) = ("org.example.App".into(), vec!["app".parse().unwrap()]);
    draft.hosts = vec!["example.com".into()];
    draft.file_types = vec![FileType::new("text/plain").with_route("one")];
    draft.check().unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(found) = ROUTER.resolve(text) {
        assert_eq!(&found.location().to_string().parse::<Location>().unwrap(), found.location());
        let _ = (found.params::<(u8, String)>(), found.query::<Vec<(String, i64)>>());
    }
    let args = text.split('\n').map(Into::into).collect();
    let activation = Invocation::read(&MANIFEST, args, "/".into(), |_| true).into_activation();
    activation.inspect(|activation| drop(activation.links(&MANIFEST)));
});
