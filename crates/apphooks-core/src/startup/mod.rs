//! The order in which modules are configured and started.

mod graph;
mod schedule;

pub use graph::{Graph, GraphError, ModuleName, Node};
pub use schedule::{ModuleStatus, Policy, Schedule, StartupProgress};
