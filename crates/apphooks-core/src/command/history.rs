use std::collections::VecDeque;

/// How many changes can be undone.
const DEPTH: usize = 1000;

/// Identifies a group of steps that has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GroupId(u64);

#[derive(Debug)]
struct Change<T> {
    name: String,
    steps: Vec<T>,
}

/// The changes that can be undone and redone. A change has one or more steps of type `T`, which the
/// caller knows how to perform.
#[derive(Debug)]
pub struct History<T> {
    done: VecDeque<Change<T>>,
    undone: Vec<Change<T>>,
    /// The outermost open group: its id, its name, and whether it has a change in `done` yet.
    open: Option<(GroupId, String, bool)>,
    groups: u64,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { done: VecDeque::new(), undone: Vec::new(), open: None, groups: 0 }
    }
}

impl<T: Clone> History<T> {
    /// Records a step that has been performed, and clears the redo stack. Returns the steps that
    /// were dropped: the cleared steps, and any beyond the limit of 1,000 changes.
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

    /// Begins a group: all steps until [`end_group`](Self::end_group) form one change. A nested
    /// group becomes part of the outer group.
    pub fn begin_group(&mut self, name: String) -> GroupId {
        self.groups += 1;
        self.open.get_or_insert((GroupId(self.groups), name, false));
        GroupId(self.groups)
    }

    /// Ends a group, unless an undo or a redo has ended it.
    pub fn end_group(&mut self, id: GroupId) {
        self.open.take_if(|(open, ..)| *open == id);
    }

    /// Whether new steps still become part of this group.
    pub fn is_open(&self, id: GroupId) -> bool {
        self.open.as_ref().is_some_and(|(open, ..)| *open <= id)
    }

    /// Moves the last change to the redo stack. Returns its steps to undo, last first.
    pub fn undo(&mut self) -> Vec<T> {
        self.open = None;
        let Some(change) = self.done.pop_back() else { return Vec::new() };
        let steps = change.steps.iter().rev().cloned().collect();
        self.undone.push(change);
        steps
    }

    /// Moves the last undone change back. Returns its steps to perform again, in order.
    pub fn redo(&mut self) -> Vec<T> {
        self.open = None;
        let Some(change) = self.undone.pop() else { return Vec::new() };
        let steps = change.steps.clone();
        self.done.push_back(change);
        steps
    }

    /// The name of the change that [`undo`](Self::undo) would return.
    pub fn undo_name(&self) -> Option<&str> {
        self.done.back().map(|change| &*change.name)
    }

    /// The name of the change that [`redo`](Self::redo) would return.
    pub fn redo_name(&self) -> Option<&str> {
        self.undone.last().map(|change| &*change.name)
    }
}
