//! Remembers the Objective-C methods that our methods have replaced.

use std::sync::Mutex;

use crate::lock;

/// The replaced methods for one selector. Our method can be in several classes, each of which had
/// its own method or none.
pub(super) struct Displaced<Class, Method>(Mutex<Vec<(Class, Option<Method>)>>);

impl<Class: PartialEq, Method: Copy> Displaced<Class, Method> {
    pub(super) const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Calls `replace` once for each class. A second call would find our own method there.
    pub(super) fn replace_in(&self, class: Class, replace: impl FnOnce() -> Option<Method>) {
        let mut all = lock(&self.0);
        if all.iter().all(|(known, _)| *known != class) {
            all.push((class, replace()));
        }
    }

    /// Returns the method to call for an object. `ancestry` is its class and then each superclass.
    pub(super) fn find(&self, mut ancestry: impl Iterator<Item = Class>) -> Option<Method> {
        let all = lock(&self.0);
        ancestry.find_map(|class| all.iter().find(|(known, _)| *known == class))?.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_object_gets_only_the_method_of_its_own_class() {
        let displaced = Displaced::new();
        displaced.replace_in("ours", || None);
        displaced.replace_in("tao", || Some("tao's method"));
        displaced.replace_in("tao", || Some("our method"));
        assert_eq!(displaced.find(["subclass", "tao", "root"].into_iter()), Some("tao's method"));
        assert_eq!(displaced.find(["ours", "root"].into_iter()), None);
    }
}
