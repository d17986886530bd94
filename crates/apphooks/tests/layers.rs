//! The crate's modules are in layers, and each may import only from the layers below it.
#![cfg(test)]

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// From the top down. Modules of one layer do not import each other.
const LAYERS: [&[&str]; 7] = [
    &["host", "simulator"],
    &["runtime"],
    &["adapter"],
    &["handles"],
    &["platform", "store"],
    &["port"],
    &["emit", "error"],
];

fn layer_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect()
}

fn tokens_of(code: &str) -> Vec<TokenTree> {
    code.parse::<TokenStream>().unwrap().into_iter().collect()
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

fn words_in(token: &TokenTree) -> Vec<String> {
    match token {
        TokenTree::Ident(word) => vec![word.to_string()],
        TokenTree::Group(group) => {
            group.stream().into_iter().flat_map(|it| words_in(&it)).collect()
        }
        _ => Vec::new(),
    }
}

/// The module of each name that `lib.rs` exports, so that `crate::App` counts as `handles`.
fn exports() -> BTreeMap<String, String> {
    let tokens = tokens_of(&fs::read_to_string(source().join("lib.rs")).unwrap());
    let mut exports = BTreeMap::new();
    for item in tokens.split(|token| is_sign(token, ';')) {
        let path = item.iter().skip_while(|token| !is_word(token, "use")).skip(1);
        let words = Vec::from_iter(path.flat_map(words_in));
        if let Some(module) = words.first().filter(|word| layer_of(word).is_some()) {
            exports.extend(words.iter().map(|name| (name.clone(), module.clone())));
        }
    }
    exports
}

/// The names that `tokens` take from the crate's root, which is `depth` times `super` away.
fn names_from_root(tokens: &[TokenTree], depth: usize) -> Vec<String> {
    let mut names = Vec::new();
    let mut supers = 0;
    for (index, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = index >= 2 && is_word(&tokens[index - 2], "mod");
            let inner = Vec::from_iter(group.stream());
            names.extend(names_from_root(&inner, depth + usize::from(is_module)));
        }
        if !is_sign(token, ':') {
            supers = if is_word(token, "super") { supers + 1 } else { 0 };
        }
        let is_root = is_word(token, "crate") || (is_word(token, "super") && supers == depth);
        match tokens.get(index + 1..index + 4).filter(|path| is_root && is_sign(&path[0], ':')) {
            Some([.., TokenTree::Group(list)]) if list.delimiter() == Delimiter::Brace => {
                let list = Vec::from_iter(list.stream());
                let paths = list.split(|token| is_sign(token, ','));
                names.extend(paths.filter_map(<[_]>::first).map(ToString::to_string));
            }
            Some([.., name]) => names.push(name.to_string()),
            _ => {}
        }
    }
    names
}

/// The modules that a file imports and must not. `file` is relative to `src`.
fn forbidden_imports(file: &Path, code: &str) -> BTreeSet<String> {
    let path = file.with_extension("");
    let parts =
        Vec::from_iter(path.iter().map(|it| it.to_str().unwrap()).filter(|it| *it != "mod"));
    let own = layer_of(parts[0]).unwrap_or_else(|| panic!("give `{}` a layer", parts[0]));
    let exports = exports();
    let names = names_from_root(&tokens_of(code), parts.len()).into_iter();
    let modules = names.map(|name| exports.get(&name).cloned().unwrap_or(name));
    modules.filter(|it| it != parts[0] && layer_of(it).is_some_and(|layer| layer <= own)).collect()
}

#[test]
fn no_import_points_up() {
    let mut found = BTreeMap::new();
    let only_exports =
        |path: &PathBuf| path.ends_with("src/lib.rs") || path.ends_with("prelude.rs");
    for path in files_in(&source()).iter().filter(|path| !only_exports(path)) {
        let file = path.strip_prefix(source()).unwrap();
        found.insert(file.to_owned(), forbidden_imports(file, &fs::read_to_string(path).unwrap()));
    }
    assert!(found.contains_key(Path::new("port/mod.rs")));
    found.retain(|_, modules| !modules.is_empty());
    assert_eq!(found, BTreeMap::new());
}

#[test]
fn an_import_that_points_up_is_found_however_it_is_written() {
    for (code, module) in [
        ("use crate::runtime::Runner;", "runtime"),
        ("use crate::{lock, port::Disk, App};", "handles"),
        ("fn f() { crate::Simulator::new(g); }", "simulator"),
        ("use super::super::platform::Bookings;", "platform"),
    ] {
        assert_eq!(forbidden_imports(Path::new("store/a.rs"), code), [module.into()].into());
    }
}
