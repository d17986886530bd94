//! Adds our keys to an existing property list, without removing any of its keys.

use std::{
    fs::{self, File},
    io::{Cursor, Read, Write},
    path::Path,
};

use anyhow::{Context, ensure};
use apphooks_core::packaging::SCENE_DELEGATE;
use plist::Value;

const MAX_BYTES: usize = 16 * 1024 * 1024;
/// Two entries of an array count as the same entry if they have the same value for one of these
/// keys.
const IDENTITIES: [&str; 5] = [
    "CFBundleURLName",
    "CFBundleTypeName",
    "UTTypeIdentifier",
    "UIApplicationShortcutItemType",
    "UISceneConfigurationName",
];
/// The only key whose existing value is overwritten, so that a shortcut's title follows the
/// declaration.
const FOLLOWING: &str = "UIApplicationShortcutItemTitle";

/// Merges `ours` into the file, and keeps the file's format. Returns notes for the user.
pub(super) fn into_file(path: &Path, ours: &Value) -> anyhow::Result<Vec<String>> {
    let (path, mut bytes) = (fs::canonicalize(path)?, Vec::new());
    File::open(&path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= MAX_BYTES, "it is over the limit of 16 MiB");
    let is_binary = bytes.starts_with(b"bplist");
    let read = if is_binary {
        Value::from_reader(Cursor::new(&bytes))
    } else {
        let xml = without_cdata(apphooks_core::text::decode(&bytes)?.trim());
        Value::from_reader_xml(xml.as_bytes())
    };
    let mut theirs =
        read.context("it is no property list in XML or binary; `plutil -convert xml1` makes one")?;
    ensure!(theirs.as_dictionary().is_some(), "its top level is no dictionary");
    let mut kept = Vec::new();
    merge(&mut theirs, ours, "", &mut kept);

    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    if is_binary {
        theirs.to_writer_binary(&mut draft)?;
    } else {
        draft.write_all(&super::apple::xml(&theirs)?)?;
    }
    draft.as_file().set_permissions(fs::metadata(&path)?.permissions())?;
    draft.persist(&path)?;
    let kept = kept.iter().map(|key| format!("`{key}` has another value there, which stays"));
    Ok(kept.chain(scene_clashes(&theirs)).collect())
}

/// Returns a note for each role in which our scene configuration is not the first. UIKit uses only
/// the first.
fn scene_clashes(list: &Value) -> Vec<String> {
    fn entry<'a>(value: &'a Value, key: &str) -> Option<&'a Value> {
        value.as_dictionary()?.get(key)
    }
    let is_ours =
        |it: &Value| entry(it, "UISceneDelegateClassName") == Some(&SCENE_DELEGATE.into());
    let manifest = entry(list, "UIApplicationSceneManifest");
    let roles = manifest.and_then(|it| entry(it, "UISceneConfigurations")?.as_dictionary());
    let clashes = roles.into_iter().flatten().filter(|(_, configurations)| {
        let all = configurations.as_array().map_or(&[][..], Vec::as_slice);
        all.iter().position(is_ours).is_some_and(|place| place > 0)
    });
    let describe = |(role, _): (&String, _)| {
        format!(
            "`{role}` has another scene configuration first, which UIKit would take; move the one \
             with `{SCENE_DELEGATE}` to the top, or the app gets no scenes and no links"
        )
    };
    clashes.map(describe).collect()
}

/// Returns the XML with its CDATA sections as plain text. The `plist` crate would read them as
/// empty.
fn without_cdata(mut xml: &str) -> String {
    let mut plain = String::new();
    while let Some((before, rest)) = xml.split_once("<!") {
        plain.push_str(before);
        let section = |open: &str, close: &str| rest.strip_prefix(open)?.split_once(close);
        xml = if let Some((text, after)) = section("[CDATA[", "]]>") {
            plain.push_str(&apphooks_core::text::escape_markup(text));
            after
        } else if let Some((_comment, after)) = section("--", "-->") {
            after
        } else {
            plain.push_str("<!");
            rest
        };
    }
    plain + xml
}

fn merge(theirs: &mut Value, ours: &Value, key: &str, kept: &mut Vec<String>) {
    match (theirs, ours) {
        (Value::Dictionary(theirs), Value::Dictionary(ours)) => {
            for (key, value) in ours {
                match theirs.get_mut(key) {
                    Some(there) if key != FOLLOWING => merge(there, value, key, kept),
                    _ => drop(theirs.insert(key.clone(), value.clone())),
                }
            }
        }
        (Value::Array(theirs), Value::Array(ours)) => {
            for item in ours {
                match theirs.iter_mut().find(|there| is_same_entry(there, item)) {
                    Some(there) => merge(there, item, key, kept),
                    None => theirs.push(item.clone()),
                }
            }
        }
        (theirs, ours) if theirs != ours => kept.push(key.into()),
        _ => {}
    }
}

fn is_same_entry(a: &Value, b: &Value) -> bool {
    let Some((a, b)) = a.as_dictionary().zip(b.as_dictionary()) else { return a == b };
    IDENTITIES.iter().any(|key| a.contains_key(key) && a.get(key) == b.get(key))
}
