//! Draws an app's launch as a waterfall, and its modules as a graph.

use apphooks::__control::{ModuleState, StageState};

use crate::output::{FAINT, HEADING, NOTE};

const COLUMNS: u32 = 40;

/// Returns the chain of modules that the launch waited for longest, in the order of their start.
pub(super) fn critical_path(modules: &[ModuleState]) -> Vec<usize> {
    // A module that is still starting counts as ending last.
    let end = |module: &ModuleState| module.end.or(module.start.map(|_| f64::INFINITY));
    let last = |among: &mut dyn Iterator<Item = usize>| {
        let ended = among.filter_map(|index| Some((index, end(modules.get(index)?)?)));
        ended.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    };
    let final_one = last(&mut (0..modules.len()).filter(|index| !modules[*index].is_deferred));
    let chain =
        std::iter::successors(final_one, |index| last(&mut modules[*index].needs.iter().copied()));
    let mut path: Vec<_> = chain.take(modules.len()).collect();
    path.reverse();
    path
}

/// One line of the waterfall.
struct Row {
    name: String,
    /// Time spans, each with the character that draws it. The first span that touches a column
    /// wins.
    spans: Vec<([f64; 2], char)>,
    is_critical: bool,
    note: String,
}

/// Draws the stages, and below them the modules, on one time scale.
pub(super) fn waterfall(
    stages: &[StageState],
    modules: &[ModuleState],
    critical: &[usize],
) -> String {
    let of_modules = modules
        .iter()
        .flat_map(|it| it.configure.into_iter().flatten().chain(it.start).chain(it.end));
    let times = stages.iter().flat_map(|it| it.end.into_iter().chain([it.start])).chain(of_modules);
    let (first, last) =
        times.fold((f64::MAX, 0.0_f64), |(first, last), time| (first.min(time), last.max(time)));

    let stage_row = |stage: &StageState| Row {
        name: stage.name.clone(),
        spans: vec![([stage.start, stage.end.unwrap_or(last)], '█')],
        is_critical: false,
        note: stage.end.map_or("under way".into(), |end| format!("done at {:.1} ms", end - first)),
    };
    let module_row = |(index, module): (usize, &ModuleState)| {
        let starting = module.start.map(|start| ([start, module.end.unwrap_or(last)], '█'));
        let deferred = if module.is_deferred { ", deferred" } else { "" };
        Row {
            name: module.name.clone(),
            spans: starting.into_iter().chain(module.configure.map(|span| (span, '░'))).collect(),
            is_critical: critical.contains(&index),
            note: format!("{}{deferred}", module.status),
        }
    };
    let mut order: Vec<_> = modules.iter().enumerate().collect();
    order.sort_by(|a, b| a.1.start.unwrap_or(f64::MAX).total_cmp(&b.1.start.unwrap_or(f64::MAX)));
    let groups: [(_, Vec<_>); 2] = [
        ("Stages", stages.iter().map(stage_row).collect()),
        ("Modules", order.into_iter().map(module_row).collect()),
    ];

    let rows = groups.iter().flat_map(|(_, rows)| rows);
    let width = rows.map(|row| row.name.chars().count()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (heading, rows) in groups.iter().filter(|(_, rows)| !rows.is_empty()) {
        lines.push(format!("{HEADING}{heading}{HEADING:#}"));
        lines.extend(rows.iter().map(|row| row.draw(width, [first, last])));
    }
    let total = (last - first).max(0.0);
    lines.push(if modules.is_empty() {
        format!("{FAINT}The app has no modules.  {total:.1} ms in all{FAINT:#}")
    } else {
        format!("{FAINT}░ configure  █ start  * critical path  {total:.1} ms in all{FAINT:#}")
    });
    lines.join("\n")
}

impl Row {
    fn draw(&self, width: usize, [first, last]: [f64; 2]) -> String {
        let step = (last - first).max(f64::EPSILON) / f64::from(COLUMNS);
        let cell = |column| {
            let left = first + step * f64::from(column);
            let touches =
                |[from, to]: [f64; 2]| to >= left && (from < left + step || column + 1 == COLUMNS);
            self.spans.iter().find(|(span, _)| touches(*span)).map_or(' ', |(_, fill)| *fill)
        };
        let bar: String = (0..COLUMNS).map(cell).collect();
        let took = self.spans.iter().fold(0.0, |sum, ([from, to], _)| sum + (to - from));
        let (mark, style) =
            if self.is_critical { ('*', NOTE) } else { (' ', anstyle::Style::new()) };
        let Self { name, note, .. } = self;
        format!(
            "{style}{mark} {name:width$} │{bar}│{style:#} {took:>8.1} ms  {FAINT}{note}{FAINT:#}"
        )
    }
}

pub(super) fn mermaid(modules: &[ModuleState]) -> String {
    let escape = |c: char| {
        if c.is_alphanumeric() || c == '_' { c.into() } else { format!("#{};", u32::from(c)) }
    };
    let nodes = modules.iter().enumerate().map(|(index, module)| {
        format!("    m{index}[\"{}\"]", module.name.chars().map(escape).collect::<String>())
    });
    let edges = modules.iter().enumerate().flat_map(|(index, module)| {
        module.needs.iter().map(move |needed| format!("    m{needed} --> m{index}"))
    });
    Vec::from_iter(["flowchart LR".into()].into_iter().chain(nodes).chain(edges)).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn modules() -> Vec<ModuleState> {
        let module = |name: &str, needs: &[usize], start, end| ModuleState {
            name: name.into(),
            status: "started".into(),
            needs: needs.into(),
            is_deferred: name == "Later",
            configure: Some([0.0, 0.1]),
            start: Some(start),
            end: Some(end),
        };
        vec![
            module("Ui<A>", &[1, 2], 20.0, 30.0),
            module("Slow", &[], 1.0, 20.0),
            module("Quick", &[], 1.0, 2.0),
            module("Later", &[0], 30.0, 40.0),
        ]
    }

    #[test]
    fn the_critical_path_follows_the_slowest_need_and_leaves_out_deferred_modules() {
        let path = critical_path(&modules());
        assert_eq!(path, [1, 0]);
        let drawn = anstream::adapter::strip_str(&waterfall(&[], &modules(), &path)).to_string();
        let bar = format!("░{}{}{}", " ".repeat(19), "█".repeat(11), " ".repeat(9));
        assert!(drawn.contains(&format!("* Ui<A> │{bar}│     10.1 ms")), "{drawn}");
        assert!(drawn.contains("\n  Quick │░██ "), "{drawn}");
    }

    #[test]
    fn a_name_in_the_graph_stays_text() {
        let graph = mermaid(&modules());
        assert!(graph.contains(r#"m0["Ui#60;A#62;"]"#) && graph.contains("m1 --> m0"), "{graph}");
    }
}
