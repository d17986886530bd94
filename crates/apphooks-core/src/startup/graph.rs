use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap, HashSet},
    fmt,
    hash::Hash,
};

/// The name of a module or a service type, for messages.
///
/// `Display` leaves out the path, so `notes::db::Database` is `Database`. A function named `module`
/// keeps its parent, so `notes::sync::module` is `sync::module`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeName(&'static str);

impl TypeName {
    /// Wraps a name that `std::any::type_name` returned.
    #[doc(hidden)]
    pub const fn new(type_name: &'static str) -> Self {
        Self(type_name)
    }
}

impl fmt::Display for TypeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A closure is named after the function around it.
        let name = self.0.replace("::{{closure}}", "'s closure");
        let mut paths = name.split_inclusive(['<', '>', ',', '(', ')', '[', ']', '&', ' ']);
        paths.try_for_each(|path| {
            let mut separators = path.rmatch_indices("::").map(|(at, _)| at + 2);
            let start = separators.nth(usize::from(path.ends_with("::module")));
            f.write_str(&path[start.unwrap_or(0)..])
        })
    }
}

impl fmt::Debug for TypeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A module as it was registered. `K` identifies modules.
#[derive(Clone, Debug)]
pub struct Node<K> {
    /// The module's identity.
    pub key: K,
    /// The module's name, for errors.
    pub name: TypeName,
    /// The modules that this module needs.
    pub needs: Vec<(K, TypeName)>,
}

/// Why the app's modules cannot be put in a startup order.
///
/// A launch returns this error inside `DeclarationError::Modules`.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// A module is registered twice.
    #[error("module `{0}` is registered twice; remove one `.module({0})`")]
    Duplicate(TypeName),
    /// A module needs another module that is not registered.
    #[error(
        "module `{module}` needs `{missing}`, which is not registered; add `.module({missing})`"
    )]
    #[non_exhaustive]
    Missing {
        /// The module that declares the need.
        module: TypeName,
        /// The module that is not registered.
        missing: TypeName,
    },
    /// Modules need each other in a cycle.
    #[error(
        "modules need each other in a cycle: {}; remove one of these needs (unresolved: {})",
        join(path, " → "),
        join(unresolved, ", ")
    )]
    #[non_exhaustive]
    Cycle {
        /// The cycle: each module needs the next, and the first module is repeated at the end.
        path: Vec<TypeName>,
        /// All modules that are in a cycle, or that depend on a module in a cycle.
        unresolved: Vec<TypeName>,
    },
}

apphooks_hook::debug_as_display!(GraphError);

fn join(names: &[TypeName], separator: &str) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(separator)
}

/// The modules and their needs, with an order that puts each module after the modules that it
/// needs.
///
/// A module is identified by its index in the order of registration. Methods that take a module
/// panic if the index is out of range.
#[derive(Clone, Debug)]
pub struct Graph {
    names: Vec<TypeName>,
    needs: Vec<Vec<usize>>,
    dependents: Vec<Vec<usize>>,
    order: Vec<usize>,
}

impl Graph {
    /// Orders modules by Kahn's algorithm. Among the ready modules, the first registered goes next.
    ///
    /// # Errors
    /// - [`GraphError::Duplicate`] if two nodes have the same key.
    /// - [`GraphError::Missing`] if a node needs a key that no node has.
    /// - [`GraphError::Cycle`] if nodes need each other, or a node needs itself.
    pub fn new<K: Eq + Hash>(nodes: &[Node<K>]) -> Result<Self, GraphError> {
        let mut indices = HashMap::with_capacity(nodes.len());
        for (index, node) in nodes.iter().enumerate() {
            if indices.insert(&node.key, index).is_some() {
                return Err(GraphError::Duplicate(node.name));
            }
        }

        let mut graph = Self {
            names: nodes.iter().map(|node| node.name).collect(),
            needs: vec![Vec::new(); nodes.len()],
            dependents: vec![Vec::new(); nodes.len()],
            order: Vec::with_capacity(nodes.len()),
        };
        for (index, node) in nodes.iter().enumerate() {
            for (key, missing) in &node.needs {
                let missing = GraphError::Missing { module: node.name, missing: *missing };
                let needed = *indices.get(key).ok_or(missing)?;
                graph.needs[index].push(needed);
                graph.dependents[needed].push(index);
            }
        }
        graph.sort()?;
        Ok(graph)
    }

    /// All modules, each after the modules that it needs.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// A module's name.
    pub fn name(&self, module: usize) -> TypeName {
        self.names[module]
    }

    /// The modules that `module` names as its needs.
    pub fn needs(&self, module: usize) -> &[usize] {
        &self.needs[module]
    }

    /// Whether `module` needs `other`, directly or through further modules.
    pub fn depends_on(&self, module: usize, other: usize) -> bool {
        let mut visited = HashSet::new();
        let mut open = vec![module];
        while let Some(module) = open.pop() {
            if self.needs[module].contains(&other) {
                return true;
            }
            open.extend(self.needs[module].iter().filter(|needed| visited.insert(**needed)));
        }
        false
    }

    pub(super) fn dependents(&self, module: usize) -> &[usize] {
        &self.dependents[module]
    }

    fn sort(&mut self) -> Result<(), GraphError> {
        let mut unmet: Vec<_> = self.needs.iter().map(Vec::len).collect();
        // The scan takes ready modules in order. The heap is only needed for a module that becomes
        // ready after the scan has passed it.
        let mut passed = BinaryHeap::new();
        for scanned in 0..unmet.len() {
            if unmet[scanned] == 0 {
                passed.push(Reverse(scanned));
            }
            while let Some(Reverse(module)) = passed.pop() {
                self.order.push(module);
                for &dependent in &self.dependents[module] {
                    unmet[dependent] -= 1;
                    if unmet[dependent] == 0 && dependent < scanned {
                        passed.push(Reverse(dependent));
                    }
                }
            }
        }
        if self.order.len() == unmet.len() { Ok(()) } else { Err(self.cycle(&unmet)) }
    }

    /// Finds a cycle. Every unresolved module needs another unresolved module, so following those
    /// needs must lead back to a visited module.
    fn cycle(&self, unmet: &[usize]) -> GraphError {
        let is_unresolved = |module: &usize| unmet[*module] > 0;
        let mut path = Vec::new();
        let mut steps = HashMap::new();
        let mut next = (0..unmet.len()).find(is_unresolved);
        while let Some(module) = next {
            path.push(self.names[module]);
            if let Some(first_visit) = steps.insert(module, path.len() - 1) {
                path.drain(..first_visit);
                break;
            }
            next = self.needs[module].iter().copied().find(is_unresolved);
        }
        let unresolved = (0..unmet.len()).filter(is_unresolved).map(|module| self.names[module]);
        GraphError::Cycle { path, unresolved: unresolved.collect() }
    }
}
