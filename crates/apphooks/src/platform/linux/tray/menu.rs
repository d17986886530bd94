//! `com.canonical.dbusmenu`: the icon's menu, which has one level.

#![expect(
    clippy::unused_self,
    clippy::needless_pass_by_value,
    clippy::used_underscore_binding,
    reason = "D-Bus gives each method its arguments"
)]

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use zbus::{OwnedVariant, Variant, fdo};

use super::{Context, Shown, report};
use crate::{
    lock,
    port::{TrayEvent, TrayItem},
};

pub(super) const PATH: &str = "/MenuBar";
pub(super) const INTERFACE: &str = "com.canonical.dbusmenu";
/// The id of the menu itself. Its items have the ids from 1 on.
pub(super) const ROOT: i32 = 0;

type Properties = HashMap<&'static str, Variant<'static>>;
type Layout = (i32, Properties, Vec<Variant<'static>>);

pub(super) struct Menu {
    context: Context,
    shown: Arc<Mutex<Shown>>,
}

impl Menu {
    pub(super) fn new(context: &Context, shown: &Arc<Mutex<Shown>>) -> Self {
        Self { context: context.clone(), shown: Arc::clone(shown) }
    }

    /// The root, and then each line.
    fn entries(&self) -> Vec<(i32, Properties)> {
        let root = Properties::from([("children-display", "submenu".into())]);
        let shown = lock(&self.shown);
        let lines = shown.view.menu.iter().map(|line| properties(line.as_ref()));
        (ROOT..).zip([root].into_iter().chain(lines)).collect()
    }

    fn entry(&self, id: i32) -> fdo::Result<Properties> {
        let found = self.entries().into_iter().find(|(other, _)| *other == id);
        Ok(found.ok_or_else(|| fdo::Error::InvalidArgs(format!("there is no item {id}")))?.1)
    }
}

fn properties(line: Option<&TrayItem>) -> Properties {
    let Some(item) = line else { return [("type", "separator".into())].into() };
    // A single underscore would mark the next letter as a key.
    [("label", item.title.replace('_', "__").into()), ("enabled", item.is_enabled.into())].into()
}

#[zbus::interface(name = "com.canonical.dbusmenu", spawn = false)]
impl Menu {
    #[zbus(out_args("revision", "layout"))]
    fn get_layout(&self, id: i32, depth: i32, _names: Vec<String>) -> fdo::Result<(u32, Layout)> {
        let lines = self.entries().into_iter().skip(1).filter(|_| id == ROOT && depth != 0);
        let leaf = |(id, properties)| Variant::from((id, properties, Vec::<Variant<'_>>::new()));
        let layout = (id, self.entry(id)?, lines.map(leaf).collect());
        Ok((lock(&self.shown).revision, layout))
    }

    fn get_group_properties(&self, ids: Vec<i32>, _names: Vec<String>) -> Vec<(i32, Properties)> {
        self.entries().into_iter().filter(|(id, _)| ids.is_empty() || ids.contains(id)).collect()
    }

    fn get_property(&self, id: i32, name: &str) -> fdo::Result<Variant<'static>> {
        let value = self.entry(id)?.remove(name);
        value.ok_or_else(|| fdo::Error::InvalidArgs(format!("item {id} has no `{name}`")))
    }

    fn event(&self, id: i32, kind: &str, _data: OwnedVariant, _time: u32) {
        let shown = lock(&self.shown);
        let mut lines = (ROOT + 1..).zip(&shown.view.menu);
        let item = lines.find(|(other, _)| *other == id).and_then(|(_, item)| item.clone());
        drop(shown);
        if let Some(item) = item.filter(|_| kind == "clicked") {
            report(&self.context, TrayEvent::Chosen(item.command));
        }
    }

    fn event_group(&self, events: Vec<(i32, String, OwnedVariant, u32)>) -> Vec<i32> {
        for (id, kind, data, time) in events {
            self.event(id, &kind, data, time);
        }
        Vec::new()
    }

    /// Returns whether the menu needs an update. It never does, because each change is signalled.
    fn about_to_show(&self, _id: i32) -> bool {
        false
    }

    #[zbus(out_args("changed", "unknown"))]
    fn about_to_show_group(&self, _ids: Vec<i32>) -> (Vec<i32>, Vec<i32>) {
        (Vec::new(), Vec::new())
    }

    #[zbus(property)]
    fn version(&self) -> u32 {
        3
    }

    #[zbus(property)]
    fn status(&self) -> &'static str {
        "normal"
    }
}
