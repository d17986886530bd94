//! Edits the user's `mimeapps.list`, line by line, so that all else in it stays as it is.

use std::collections::BTreeMap;

use apphooks_core::packaging::linux::{mime_types, scheme_types};

use crate::Manifest;

const DEFAULTS: &str = "[Default Applications]";
const ADDED: &str = "[Added Associations]";

pub(super) struct MimeApps<'a> {
    before: &'a str,
    desktop_id: &'a str,
    lines: Vec<String>,
    /// File types that the user has made the app the default for, which a new install keeps.
    chosen: Vec<String>,
}

impl<'a> MimeApps<'a> {
    /// Parses `text`, and removes the app from it. An app that it had displaced is the default
    /// again.
    pub(super) fn without(text: &'a str, desktop_id: &'a str) -> Self {
        let mut list = Self { before: text, desktop_id, lines: Vec::new(), chosen: Vec::new() };
        let mut group = "";
        for line in lines(text) {
            if is_group(line) {
                group = line.trim();
            }
            match entry(line) {
                Some((mime_type, mut apps))
                    if [DEFAULTS, ADDED].contains(&group) && apps.contains(&desktop_id) =>
                {
                    if group == DEFAULTS && apps[0] == desktop_id {
                        list.chosen.push(mime_type.to_owned());
                    }
                    apps.retain(|app| *app != desktop_id);
                    list.lines.extend((!apps.is_empty()).then(|| format_entry(mime_type, &apps)));
                }
                _ => list.lines.push(line.to_owned()),
            }
        }
        list
    }

    /// Makes the app the default for its schemes, and the last choice for its file types.
    pub(super) fn register(&mut self, manifest: &Manifest) {
        let desktop_id = self.desktop_id;
        self.chosen.extend(scheme_types(manifest));
        for mime_type in mime_types(manifest) {
            if self.chosen.contains(&mime_type) {
                self.set_default(&mime_type, desktop_id);
            }
            self.edit(ADDED, &mime_type, |apps| [apps, &[desktop_id]].concat().join(";"));
        }
    }

    pub(super) fn as_it_is(text: &'a str, desktop_id: &'a str) -> Self {
        let lines = lines(text).map(String::from).collect();
        Self { before: text, desktop_id, lines, chosen: Vec::new() }
    }

    /// Makes the app the default for those of its schemes that the list names. This is for a
    /// desktop's own list, which has only defaults.
    pub(super) fn take_listed_schemes(&mut self, manifest: &Manifest) {
        let (schemes, chosen) = (Vec::from_iter(scheme_types(manifest)), self.chosen.clone());
        for mime_type in mime_types(manifest) {
            let is_listed =
                self.lines.iter().filter_map(|it| entry(it)).any(|it| it.0 == mime_type);
            if chosen.contains(&mime_type) || (is_listed && schemes.contains(&mime_type)) {
                self.set_default(&mime_type, self.desktop_id);
            }
        }
    }

    pub(super) fn set_default(&mut self, mime_type: &str, desktop_id: &str) {
        self.edit(DEFAULTS, mime_type, |apps| [&[desktop_id], apps].concat().join(";"));
    }

    /// Whether the default app of any type has changed.
    pub(super) fn changes_a_default(&self) -> bool {
        defaults(lines(self.before)) != defaults(self.lines.iter().map(String::as_str))
    }

    /// Returns the new text, or `None` if no line has changed.
    pub(super) fn into_changed(self) -> Option<String> {
        let is_same = lines(self.before).eq(self.lines.iter().map(String::as_str));
        (!is_same).then(|| self.lines.into_iter().map(|line| line + "\n").collect())
    }

    fn edit(&mut self, group: &str, mime_type: &str, change: impl FnOnce(&[&str]) -> String) {
        let header = self.lines.iter().position(|line| line.trim() == group).unwrap_or_else(|| {
            self.lines.push(group.to_owned());
            self.lines.len() - 1
        });
        let in_group =
            self.lines.iter().enumerate().skip(header + 1).take_while(|(_, line)| !is_group(line));
        let mut entries = in_group.filter_map(|(index, line)| Some((index, entry(line)?)));
        if let Some((index, (_, apps))) = entries.find(|(_, (key, _))| *key == mime_type) {
            self.lines[index] = format_entry(mime_type, &[&change(&apps)]);
        } else {
            self.lines.insert(header + 1, format_entry(mime_type, &[&change(&[])]));
        }
    }
}

/// The desktop's own readers choke on a byte-order mark and on CRLF, so neither is written back.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim_start_matches('\u{feff}')
        .split_terminator('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'))
}

fn defaults<'a>(lines: impl Iterator<Item = &'a str>) -> BTreeMap<&'a str, &'a str> {
    let group = lines.skip_while(|line| line.trim() != DEFAULTS).skip(1);
    let entries = group.take_while(|line| !is_group(line)).filter_map(entry);
    entries.filter_map(|(mime_type, apps)| Some((mime_type, *apps.first()?))).collect()
}

fn is_group(line: &str) -> bool {
    line.trim_start().starts_with('[')
}

fn entry(line: &str) -> Option<(&str, Vec<&str>)> {
    let (key, apps) = line.split_once('=').filter(|_| !line.trim_start().starts_with('#'))?;
    Some((key.trim(), apps.split(';').map(str::trim).filter(|app| !app.is_empty()).collect()))
}

fn format_entry(mime_type: &str, apps: &[&str]) -> String {
    format!("{mime_type}={};", apps.join(";"))
}
