//! The order in which modules are configured and started.

mod graph;
mod schedule;

pub use graph::{Graph, GraphError, Node, TypeName};
pub use schedule::{ModuleStatus, Policy, Schedule, StartupProgress};
