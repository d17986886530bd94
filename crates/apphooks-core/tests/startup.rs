//! Properties of random module graphs.

#![cfg(test)]

use std::time::Duration;

use apphooks_core::{
    Uptime,
    startup::{Graph, GraphError, ModuleStatus, Node, Policy, Schedule, TypeName},
};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

const NAMES: &str = "abcdefghijklmnop";

fn name(module: usize) -> TypeName {
    TypeName::new(&NAMES[module..=module])
}

fn graph(needs: &[Vec<usize>]) -> Result<Graph, GraphError> {
    let node = |(key, needs): (usize, &Vec<usize>)| Node {
        key,
        name: name(key),
        needs: needs.iter().map(|needed| (*needed, name(*needed))).collect(),
    };
    Graph::new(&needs.iter().enumerate().map(node).collect::<Vec<_>>())
}

fn any_needs() -> impl Strategy<Value = Vec<Vec<usize>>> {
    (1..=NAMES.len())
        .prop_flat_map(|count| prop::collection::vec(prop::collection::vec(0..count, 0..3), count))
}

/// Keeps the needs that point down a random ranking, which leaves no cycle.
fn acyclic_needs() -> impl Strategy<Value = Vec<Vec<usize>>> {
    (any_needs(), any::<[u8; 16]>()).prop_map(|(mut needs, rank)| {
        for (module, needs) in needs.iter_mut().enumerate() {
            needs.retain(|needed| rank[*needed] < rank[module]);
        }
        needs
    })
}

/// The definition: again and again, take the first module whose needs have been taken.
fn plain_order(needs: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    while let Some(next) = (0..needs.len())
        .find(|module| !order.contains(module) && needs[*module].iter().all(|n| order.contains(n)))
    {
        order.push(next);
    }
    order
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn modules_follow_their_needs_and_ties_keep_the_order_of_registration(needs in acyclic_needs()) {
        prop_assert_eq!(graph(&needs)?.order().to_vec(), plain_order(&needs));
    }

    #[test]
    fn a_cycle_error_has_a_real_cycle_and_every_unresolved_module(needs in any_needs()) {
        let order = plain_order(&needs);
        match graph(&needs) {
            Ok(graph) => prop_assert_eq!((graph.order(), order.len()), (&*order, needs.len())),
            Err(GraphError::Cycle { path, unresolved, .. }) => {
                let left = (0..needs.len()).filter(|module| !order.contains(module));
                prop_assert_eq!(unresolved, left.map(name).collect::<Vec<_>>());
                prop_assert!(path.len() >= 2 && path.first() == path.last());
                for step in path.windows(2) {
                    let from = NAMES.find(&step[0].to_string()).unwrap();
                    prop_assert!(needs[from].iter().any(|needed| name(*needed) == step[1]));
                }
            }
            Err(other) => prop_assert!(false, "{other}"),
        }
    }

    #[test]
    fn a_module_starts_once_after_its_needs_and_a_failure_skips_only_dependents(
        needs in acyclic_needs(),
        deferred in prop::array::uniform16(prop::bool::weighted(0.2)),
        fails in prop::array::uniform16(prop::bool::weighted(0.2)),
        picks in any::<[Index; 16]>(),
    ) {
        let policy = |module: usize| Policy { deferred: deferred[module], timeout: Duration::MAX };
        let mut schedule = Schedule::new(graph(&needs)?, policy);
        let (mut begun, mut running) = (Vec::new(), Vec::new());
        for first_frame_drawn in [false, true] {
            loop {
                while let Some(module) = schedule.poll_start(Uptime::default()) {
                    prop_assert!(!begun.contains(&module));
                    prop_assert!(first_frame_drawn || !deferred[module]);
                    prop_assert!(needs[module].iter().all(|n| schedule.status(*n) == ModuleStatus::Started));
                    begun.push(module);
                    running.push(module);
                }
                if running.is_empty() {
                    break;
                }
                let module = running.remove(picks[begun.len() - 1].index(running.len()));
                if fails[module] { schedule.handle_failed(module); } else { schedule.handle_started(module); }
            }
            prop_assert!(schedule.progress().is_complete());
            schedule.handle_first_frame();
        }

        for (module, fails_itself) in fails.into_iter().enumerate().take(needs.len()) {
            let graph = schedule.graph();
            let expected = if (0..needs.len()).any(|n| fails[n] && graph.depends_on(module, n)) {
                ModuleStatus::Skipped
            } else if fails_itself {
                ModuleStatus::Failed
            } else {
                ModuleStatus::Started
            };
            prop_assert_eq!(schedule.status(module), expected);
        }
    }
}

#[test]
fn a_function_that_is_only_called_module_is_named_by_its_place() {
    let names = ["a::sync::module", "a::module", "a::b::Cache<c::Key>"].map(TypeName::new);
    assert_eq!(names.map(|name| name.to_string()), ["sync::module", "a::module", "Cache<Key>"]);
}
