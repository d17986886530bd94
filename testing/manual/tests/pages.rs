//! The manual's pages agree with each other and with the examples.
#![cfg(test)]

use std::{
    fs,
    path::{Path, PathBuf},
};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().into()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// The paths of all pages, from the root of the checkout.
fn pages() -> Vec<PathBuf> {
    let mut pages = Vec::from(["README.md", "CONTRIBUTING.md"].map(PathBuf::from));
    for folder in ["docs", "docs/start", "docs/guides", "docs/reference"] {
        let names = fs::read_dir(root().join(folder)).unwrap().map(|it| it.unwrap().file_name());
        pages.extend(names.map(|name| Path::new(folder).join(name)));
    }
    pages.retain(|path| path.extension().is_some_and(|it| it == "md"));
    pages
}

/// The name by which a link leads to this heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    words.replace(|it: char| !it.is_alphanumeric() && it != '-' && it != '_', "")
}

#[test]
fn the_samples_of_every_page_are_doc_tests() {
    for page in pages().iter().filter(|page| read(page).contains("```rust")) {
        let entry = format!("\"{}\",", page.display()).replace('\\', "/");
        assert!(include_str!("../src/lib.rs").contains(&entry), "add {entry} to src/lib.rs");
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        for link in read(&page).split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                || read(&target).lines().any(|it| it.starts_with('#') && anchor(it) == heading);
            let exists = root().join(&target).exists() && (heading.is_empty() || has_heading());
            assert!(exists, "{link} in {}", page.display());
        }
    }
}

#[test]
fn the_readme_leads_to_every_page() {
    for page in &pages()[1..] {
        let link = format!("]({}", page.display()).replace('\\', "/");
        assert!(read("README.md").contains(&link), "{}", page.display());
    }
}

/// Cargo compiles both sides as examples, and the benchmarks run them.
#[test]
fn each_diff_of_the_guide_is_between_two_examples_and_adds_five_lines_at_most() {
    let guide = read("docs/guides/attach.md");
    for toolkit in ["eframe", "iced", "winit"] {
        let (_, section) = guide.split_once(&format!("## {toolkit}\n\n```diff\n")).unwrap();
        let diff = Vec::from_iter(section.lines().take_while(|line| *line != "```"));
        assert!(diff.iter().filter(|line| line.starts_with('+')).count() <= 5, "{toolkit}");
        for (side, other) in [("before", '+'), ("after", '-')] {
            let path = format!("crates/apphooks-{toolkit}/examples/{toolkit}-{side}.rs");
            let lines = diff.iter().filter(|line| !line.starts_with(other));
            let lines = lines.map(|line| line.get(1..).unwrap_or_default());
            assert!(read(&path).lines().skip(2).eq(lines), "{path} differs from the guide");
        }
    }
}

#[test]
fn the_app_in_the_readme_is_the_example_and_has_40_lines_at_most() {
    let example = read("crates/apphooks-dioxus/examples/inbox.rs");
    assert!(read("README.md").contains(&example));
    assert!(example.lines().count() <= 40);
}
