use std::{fs, path::Path};

use apphooks::{Activation, AppBuilder, FileType, Simulator, Target};

use crate::notes;

fn editor() -> AppBuilder {
    notes().file_type(FileType::new("text/plain"))
}

fn run(declare: fn() -> AppBuilder, args: &[&str], folder: &Path) -> Activation {
    let mut device = Simulator::new(declare);
    device.launch_with_args(args, folder).hooks().activation().subscribe().try_recv().unwrap()
}

fn own_args(activation: &Activation) -> Vec<&str> {
    activation.command_line().unwrap().args()[1..].iter().map(|arg| arg.to_str().unwrap()).collect()
}

fn folder_with(file: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), "").unwrap();
    folder
}

#[test]
fn the_apps_own_flags_keep_their_order_and_their_values() {
    let folder = folder_with("a.txt");
    let args = ["--path", "a.txt", "--n=1", "--show", "1"];
    let activation = run(editor, &args, folder.path());
    assert_eq!(own_args(&activation), args);
    assert_eq!(activation.command_line().unwrap().folder(), folder.path());
    assert_eq!(activation.targets(), []);
}

#[test]
fn a_parser_sees_neither_links_nor_our_flags() {
    let args = ["-v", "notes://note/1", "sync"];
    assert_eq!(own_args(&run(notes, &args, Path::new("/"))), ["-v", "sync"]);
    let activation = run(notes, &["-v", "--apphooks-open", "notes://note/1"], Path::new("/"));
    assert_eq!(own_args(&activation), ["-v"]);
    assert_eq!(activation.command_line().unwrap().raw_args().len(), 4);
}

#[test]
fn a_file_is_the_same_target_however_it_is_named() {
    let folder = folder_with("é 1%.txt");
    let path = folder.path().join("é 1%.txt");
    let base = folder.path().display();
    for name in [
        "é 1%.txt".to_owned(),
        "./é 1%.txt".to_owned(),
        format!("{base}/é 1%.txt"),
        format!("file://{base}/%C3%A9%201%25.txt"),
        format!("FILE://localhost{base}/é%201%25.txt"),
        format!("file:{base}/%c3%a9 1%25.txt\r\n"),
    ] {
        let activation = run(editor, &[&name], folder.path());
        assert_eq!(activation.targets(), [Target::File(path.clone())], "{name}");
        assert_eq!(activation.targets()[0].to_url(), format!("file://{base}/%C3%A9%201%25.txt"));
    }
}

#[test]
fn a_pasted_link_is_the_same_as_a_clean_one() {
    for link in [" notes://note/1\n", "NOTES://note/1", "\u{feff}notes://note/1\u{a0}"] {
        assert_eq!(
            run(notes, &[link], Path::new("/")).targets(),
            [Target::Link("notes://note/1".into())]
        );
    }
}

#[test]
fn an_app_without_file_types_keeps_its_positional_arguments() {
    let folder = folder_with("sync");
    let args = ["sync", "https://example.com/"];
    assert_eq!(own_args(&run(notes, &args, folder.path())), args);
}

#[test]
fn a_file_named_like_a_flag_opens_after_two_dashes() {
    let folder = folder_with("-x");
    let activation = run(editor, &["--", "-x"], folder.path());
    assert_eq!(activation.targets(), [Target::File(folder.path().join("-x"))]);
}

#[test]
fn a_file_can_follow_a_switch_that_the_app_has_named() {
    let declare = || editor().switches(["--verbose", "-v", "-q"]);
    for (flag, is_opened) in [("--verbose", true), ("-vq", true), ("-vo", false), ("--out", false)]
    {
        let activation = run(declare, &[flag, "/docs/a.md"], Path::new("/"));
        assert_eq!(
            (activation.targets().len(), own_args(&activation)[0]),
            (is_opened.into(), flag)
        );
    }
    let error = Simulator::new(|| editor().switches(["verbose"])).try_launch().unwrap_err();
    assert!(error.to_string().contains("such as `--verbose`"), "{error}");
}

#[test]
fn a_web_link_is_a_target_if_the_app_has_claimed_its_host() {
    let links = ["https://a.example.com/", "http://a.example.com/", "http://old.example/"];
    let count = |declare| run(declare, &links, Path::new("/")).targets().len();
    assert_eq!(count(|| notes().web_host("*.example.com")), 1);
    assert_eq!(count(|| notes().web_host("*.example.com").http_host("old.example")), 2);
    assert_eq!(count(|| notes().http_host("*")), 3);
}
