//! The part of a graph that one result needs, at a cost that does not grow with the rest.

use std::collections::{BTreeMap, HashMap};

use super::graph::{Graph, Step};
use super::operation::{Operand, Operation};

/// For values only: its graph does not know its functions' derivatives.
pub(crate) struct Excerpt {
    /// Reads one group of inputs.
    pub(crate) graph: Graph,
    /// The group and the place that each of those has in the whole graph.
    pub(crate) inputs: Vec<(usize, usize)>,
    pub(crate) result: Operand,
}

impl Excerpt {
    pub(crate) fn of(whole: &Graph, result: Operand) -> Self {
        // Each maps a number in the whole graph to one in the excerpt.
        let (mut steps, mut tables, mut input_places) = (BTreeMap::new(), HashMap::new(), HashMap::new());
        let (mut inputs, mut used_tables, mut open) = (Vec::new(), Vec::new(), vec![result]);
        while let Some(operand) = open.pop() {
            match operand {
                Operand::Input(group, at) => {
                    input_places.entry((group, at)).or_insert_with(|| {
                        inputs.push((group, at));
                        inputs.len() - 1
                    });
                }
                Operand::Step(at) if steps.insert(at, 0).is_none() => {
                    open.extend(whole.steps[at].operands);
                    if let Operation::Lookup(table) = whole.steps[at].operation {
                        tables.entry(table).or_insert_with(|| {
                            open.extend(whole.tables[table].operands());
                            used_tables.push(&whole.tables[table]);
                            used_tables.len() - 1
                        });
                    }
                }
                _ => {}
            }
        }
        steps.values_mut().zip(0..).for_each(|(own, number)| *own = number);
        let moved = |operand| match operand {
            Operand::Input(group, at) => Operand::Input(0, input_places[&(group, at)]),
            Operand::Step(at) => Operand::Step(steps[&at]),
            constant => constant,
        };
        let mut graph = Graph::default();
        graph.tables.extend(used_tables.into_iter().map(|table| table.placed(moved)));
        graph.steps.extend(steps.keys().map(|&at| {
            let Step { operation, operands } = whole.steps[at];
            let operation = match operation {
                Operation::Lookup(table) => Operation::Lookup(tables[&table]),
                other => other,
            };
            Step { operation, operands: operands.map(moved) }
        }));
        Self { graph, inputs, result: moved(result) }
    }

    /// Its steps, and the cells of its tables that are not all constant.
    pub(crate) fn size(&self) -> usize {
        self.graph.steps.len() + self.graph.tables.iter().map(|table| table.operands().len()).sum::<usize>()
    }
}
