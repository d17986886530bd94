use std::collections::VecDeque;

/// How many changes can be undone.
const DEPTH: usize = 1000;

/// Names a group that is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GroupId(u64);

#[derive(Debug)]
struct Change<T> {
    name: String,
    steps: Vec<T>,
}

/// What can be undone and redone. A step `T` is whatever knows how.
#[derive(Debug)]
pub struct History<T> {
    done: VecDeque<Change<T>>,
    undone: Vec<Change<T>>,
    /// The outermost open group, and whether it is the last of `done` yet.
    open: Option<(GroupId, String, bool)>,
    groups: u64,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { done: VecDeque::new(), undone: Vec::new(), open: None, groups: 0 }
    }
}

impl<T: Clone> History<T> {
    /// Adds a step that has been done, and forgets what could be redone. Returns the steps that
    /// were forgotten.
    pub fn record(&mut self, name: String, step: T) -> Vec<T> {
        let name = match (&mut self.open, self.done.back_mut()) {
            (Some((_, _, true)), Some(group)) => {
                group.steps.push(step);
                return Vec::new();
            }
            (Some((_, name, has_steps)), _) => {
                *has_steps = true;
                name.clone()
            }
            (None, _) => name,
        };
        self.done.push_back(Change { name, steps: vec![step] });
        let too_old = self.done.drain(..self.done.len().saturating_sub(DEPTH));
        self.undone.drain(..).chain(too_old).flat_map(|change| change.steps).collect()
    }

    /// Makes one change of all steps until [`end_group`](Self::end_group). An inner group joins the
    /// outer.
    pub fn begin_group(&mut self, name: String) -> GroupId {
        self.groups += 1;
        self.open.get_or_insert((GroupId(self.groups), name, false));
        GroupId(self.groups)
    }

    /// Ends a group, unless an undo or a redo has ended it.
    pub fn end_group(&mut self, id: GroupId) {
        self.open.take_if(|(open, ..)| *open == id);
    }

    /// Whether steps still join this group.
    pub fn is_open(&self, id: GroupId) -> bool {
        self.open.as_ref().is_some_and(|(open, ..)| *open <= id)
    }

    /// The steps to undo, last first.
    pub fn undo(&mut self) -> Vec<T> {
        self.open = None;
        let Some(change) = self.done.pop_back() else { return Vec::new() };
        let steps = change.steps.iter().rev().cloned().collect();
        self.undone.push(change);
        steps
    }

    /// The steps to do again, in order.
    pub fn redo(&mut self) -> Vec<T> {
        self.open = None;
        let Some(change) = self.undone.pop() else { return Vec::new() };
        let steps = change.steps.clone();
        self.done.push_back(change);
        steps
    }

    /// The name of what would be undone.
    pub fn undo_name(&self) -> Option<&str> {
        self.done.back().map(|change| &*change.name)
    }

    /// The name of what would be redone.
    pub fn redo_name(&self) -> Option<&str> {
        self.undone.last().map(|change| &*change.name)
    }
}
