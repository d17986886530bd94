//! Finds the best pattern for a path. At each segment, static text wins over `:param`, which wins
//! over `*rest`. Among parameters, the longest prefix wins.

use std::borrow::Cow;

use smol_str::SmolStr;

use crate::{
    Location,
    origins::FirstSegment,
    pattern::{Pattern, Segment},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Case {
    #[default]
    Sensitive,
    Ignored,
}

impl Case {
    fn key(self, segment: &str) -> Cow<'_, str> {
        let may_fold = |byte: u8| byte.is_ascii_uppercase() || !byte.is_ascii();
        if self == Self::Ignored && segment.bytes().any(may_fold) {
            segment.to_lowercase().into()
        } else {
            segment.into()
        }
    }
}

#[derive(Debug)]
pub(crate) struct Trie<T> {
    root: Node<T>,
    case: Case,
}

#[derive(Debug)]
struct Node<T> {
    /// The hash of each key in `statics`, sorted. Searching the hashes follows no pointers.
    digests: Vec<u32>,
    statics: Vec<(SmolStr, Node<T>)>,
    /// The parameter children, sorted by prefix, longest first.
    params: Vec<(SmolStr, Node<T>)>,
    rest: Option<T>,
    value: Option<T>,
}

impl<T> Trie<T> {
    pub(crate) fn new(case: Case) -> Self {
        Self { root: Node::default(), case }
    }

    /// Returns the slot for `pattern`. All patterns that match the same paths share one slot.
    pub(crate) fn slot(&mut self, pattern: &Pattern) -> &mut Option<T> {
        let mut node = &mut self.root;
        for segment in pattern.segments() {
            node = match segment {
                Segment::Static(text) => {
                    let key = self.case.key(text);
                    let index = node.search(&key).unwrap_or_else(|index| {
                        node.digests.insert(index, digest(&key));
                        node.statics.insert(index, (key.into(), Node::default()));
                        index
                    });
                    &mut node.statics[index].1
                }
                Segment::Param { prefix, .. } => {
                    let key = self.case.key(prefix);
                    let known = node.params.iter().position(|(other, _)| *other == *key);
                    let index = known.unwrap_or_else(|| {
                        let index = node.params.partition_point(|it| it.0.len() > key.len());
                        node.params.insert(index, (key.into(), Node::default()));
                        index
                    });
                    &mut node.params[index].1
                }
                Segment::Rest(_) => return &mut node.rest,
            };
        }
        &mut node.value
    }

    /// Returns the value of the best pattern, and whether the match may have ignored case.
    pub(crate) fn find(&self, location: &Location, first: FirstSegment) -> Option<(&T, Case)> {
        let mut case = self.case;
        Some((self.find_below(&self.root, location, 0, first, &mut case)?, case))
    }

    fn find_below<'a>(
        &self,
        node: &'a Node<T>,
        location: &Location,
        depth: usize,
        written_as: FirstSegment,
        case: &mut Case,
    ) -> Option<&'a T> {
        let Some(segment) = location.segment(depth) else { return node.value.as_ref() };
        let descend = |child: &'a Node<T>, case: &mut Case| {
            self.find_below(child, location, depth + 1, FirstSegment::Path, case)
        };
        let mut key = self.case.key(segment);
        let exact = node.position(&key);
        if let Some(found) = exact.and_then(|index| descend(&node.statics[index].1, case)) {
            return Some(found);
        }
        if written_as == FirstSegment::Host {
            (key, *case) = (Case::Ignored.key(segment), Case::Ignored);
            let others = node.statics.iter().enumerate().filter(|(i, _)| Some(*i) != exact);
            let mut alike = others.filter(|(_, (other, _))| Case::Ignored.key(other) == key);
            if let Some(found) = alike.find_map(|(_, (_, child))| descend(child, case)) {
                return Some(found);
            }
        }
        let fits = |prefix: &str| {
            segment.len() > prefix.len()
                && (prefix.is_empty() || key.starts_with(prefix) || segment.starts_with(prefix))
        };
        let mut params = node.params.iter().filter(|(prefix, _)| fits(prefix));
        params.find_map(|(_, child)| descend(child, case)).or(node.rest.as_ref())
    }
}

impl<T> Node<T> {
    fn position(&self, key: &str) -> Option<usize> {
        // With few keys, comparing the keys is faster than loading their digests.
        if self.statics.len() <= 4 {
            return self.statics.iter().position(|(other, _)| other == key);
        }
        self.search(key).ok()
    }

    fn search(&self, key: &str) -> Result<usize, usize> {
        let digest = digest(key);
        let first = self.digests.partition_point(|other| *other < digest);
        let mut alike =
            (first..self.digests.len()).take_while(|index| self.digests[*index] == digest);
        alike.find(|index| *self.statics[*index].0 == *key).ok_or(first)
    }
}

fn digest(key: &str) -> u32 {
    key.bytes().fold(0, |digest: u32, byte| digest.wrapping_mul(33).wrapping_add(byte.into()))
}

impl<T> Default for Node<T> {
    fn default() -> Self {
        Self {
            digests: Vec::new(),
            statics: Vec::new(),
            params: Vec::new(),
            rest: None,
            value: None,
        }
    }
}
