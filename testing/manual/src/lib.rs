//! Each page with Rust in it is the documentation of a module here, so its samples are doc tests.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/adapters.md")]
mod adapters {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/attach.md")]
mod attach {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/deliveries.md")]
mod deliveries {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/dioxus.md")]
mod dioxus {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/egui.md")]
mod egui {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/getting-started.md")]
mod getting_started {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/hooks.md")]
mod hooks {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/modules.md")]
mod modules {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/notifications.md")]
mod notifications {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/packaging.md")]
mod packaging {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/platforms.md")]
mod platforms {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/push.md")]
mod push {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/resident.md")]
mod resident {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/routing.md")]
mod routing {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/scenes.md")]
mod scenes {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/screens.md")]
mod screens {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/testing.md")]
mod testing {}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

    fn pages() -> impl Iterator<Item = (std::path::PathBuf, String)> {
        let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|it| it.unwrap().path());
        let all = docs
            .filter(|it| it.extension().unwrap() == "md")
            .chain([Path::new(ROOT).join("README.md")]);
        all.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
    }

    #[test]
    fn every_page_with_a_sample_is_here() {
        for (path, _) in pages().filter(|(_, text)| text.contains("```rust")) {
            let name = path.file_name().unwrap().to_str().unwrap();
            assert!(include_str!("lib.rs").contains(&format!("/{name}\")]")), "add {name}");
        }
    }

    #[test]
    fn every_link_leads_to_a_file() {
        for (path, text) in pages() {
            for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next())
            {
                assert!(path.with_file_name(target).exists(), "{target} in {}", path.display());
            }
        }
    }

    /// Cargo compiles both sides as examples, and the benchmarks run them.
    #[test]
    fn each_diff_of_the_guide_is_between_two_examples_and_adds_five_lines_at_most() {
        let guide = include_str!("../../../docs/attach.md");
        for toolkit in ["eframe", "iced", "winit"] {
            let (_, section) = guide.split_once(&format!("## {toolkit}\n\n```diff\n")).unwrap();
            let diff = Vec::from_iter(section.lines().take_while(|line| *line != "```"));
            assert!(diff.iter().filter(|line| line.starts_with('+')).count() <= 5, "{toolkit}");
            for (side, other) in [("before", '+'), ("after", '-')] {
                let path = format!("{ROOT}/crates/apphooks-{toolkit}/examples/{toolkit}-{side}.rs");
                let example = fs::read_to_string(&path).unwrap();
                let lines = diff.iter().filter(|line| !line.starts_with(other));
                let lines = lines.map(|line| line.get(1..).unwrap_or_default());
                assert!(example.lines().skip(2).eq(lines), "{path} differs from the guide");
            }
        }
    }

    #[test]
    fn the_app_in_the_readme_is_the_example_and_has_40_lines_at_most() {
        let example = include_str!("../../../crates/apphooks-dioxus/examples/inbox.rs");
        assert!(include_str!("../../../README.md").contains(example));
        assert!(example.lines().count() <= 40);
    }
}
