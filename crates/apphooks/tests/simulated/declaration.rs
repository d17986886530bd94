use apphooks::{App, AppBuilder, FileType, Route, Shortcut, Simulator};

use crate::notes;

fn refusal(declare: impl Fn() -> AppBuilder + 'static) -> String {
    Simulator::new(declare).try_launch().unwrap_err().to_string()
}

#[test]
fn a_bad_app_id_is_refused_with_its_rule() {
    let long = format!("org.{}", "a".repeat(125));
    for (id, rule) in [
        ("Notes", "two or more parts"),
        ("", "two or more parts"),
        ("org..Notes", "may be empty"),
        ("org.example.", "may be empty"),
        ("org.7zip.App", "begin with a digit"),
        ("org.example.My Notes", "only contain"),
        ("org.example/../x", "only contain"),
        ("org.exämple.Notes", "only contain"),
        ("-org.Notes", "begin with `-`"),
        (&long, "128 characters"),
    ] {
        let owned = id.to_owned();
        let message = refusal(move || App::builder(&owned));
        assert!(
            message.starts_with(&format!("`{id}` is not a valid app id")) && message.contains(rule),
            "{message}"
        );
    }
}

#[test]
fn a_bad_scheme_is_refused_with_its_rule() {
    for (scheme, rule) in [
        ("", "begin with an ASCII letter"),
        ("1notes", "begin with an ASCII letter"),
        ("notes://", "without `:`"),
        ("my_notes", "only contain"),
        ("c", "drive"),
        ("HTTPS", "reserved"),
    ] {
        let message = refusal(move || notes().scheme(scheme));
        assert!(
            message.starts_with(&format!("`{scheme}` is not a valid scheme"))
                && message.contains(rule),
            "{message}"
        );
    }
}

#[test]
fn what_would_break_out_of_a_desktop_entry_is_refused() {
    assert!(refusal(|| notes().file_type(FileType::new("text/plain;x"))).contains("MIME type"));
    assert!(
        refusal(|| notes().file_type(FileType::new("a/b").with_extension("\"x")))
            .contains("extension")
    );
    assert!(refusal(|| notes().shortcut(Shortcut::new("a]\n", "A"))).contains("shortcut id"));
    assert!(
        refusal(|| notes().shortcut(Shortcut::new("a", "A")).shortcut(Shortcut::new("a", "B")))
            .contains("same id")
    );
    assert!(refusal(|| notes().name(" ")).contains("blank"));
}

#[test]
fn a_bad_route_is_refused() {
    assert!(
        refusal(|| notes().route(Route::new("note", "/note/{id}"))).contains("written `:name`")
    );
}

#[test]
fn a_scheme_that_is_given_to_the_router_is_declared_too() {
    let declare = || {
        App::builder("org.example.Notes").router(|it| it.scheme("notes").web_host("example.com"))
    };
    let app = Simulator::new(declare).launch();
    assert_eq!(
        (app.manifest().schemes()[0].as_str(), app.manifest().web_hosts().len()),
        ("notes", 1)
    );
}

#[test]
fn a_main_that_returns_an_error_prints_the_sentence_with_the_fix() {
    let error = Simulator::new(|| notes().scheme("https")).try_launch().unwrap_err();
    let sentence = error.to_string();
    assert!(sentence.contains("choose a name of the app's own"));
    assert_eq!(format!("{:?}", apphooks::BoxError::from(error)), sentence);
}
