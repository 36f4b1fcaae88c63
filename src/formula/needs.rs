//! The steps and constants of a graph that some results need.

use std::collections::HashMap;

use super::graph::Graph;
use super::operation::{Operand, Operation};
use super::table::Table;

/// What the results depend on.
pub(super) struct Needs {
    /// For each step that is needed, the last step to read it; past the end if it is a result.
    pub(super) last_reader: Vec<Option<usize>>,
    pub(super) constants: Vec<f64>,
    pub(super) constant_places: HashMap<u64, usize>,
    pub(super) tables: Vec<bool>,
}

impl Needs {
    pub(super) fn of(graph: &Graph, results: &[Operand]) -> Self {
        let steps = &graph.steps;
        let mut needs = Self {
            last_reader: vec![None; steps.len()],
            constants: Vec::new(),
            constant_places: HashMap::new(),
            tables: vec![false; graph.tables.len()],
        };
        results.iter().for_each(|&result| needs.note(result, steps.len()));
        for (at, step) in steps.iter().enumerate().rev() {
            if needs.last_reader[at].is_some() {
                step.operands.iter().for_each(|&operand| needs.note(operand, at));
                if let Operation::Lookup(table) = step.operation
                    && !std::mem::replace(&mut needs.tables[table], true)
                {
                    graph.tables[table].operands().iter().for_each(|&cell| needs.note(cell, steps.len()));
                }
            }
        }
        needs
    }

    /// The graph's tables, with each cell where `place` puts it if the table is needed.
    pub(super) fn tables(&self, graph: &Graph, place: impl Fn(Operand) -> u32) -> Vec<Table<u32>> {
        let tables = graph.tables.iter().zip(&self.tables);
        tables
            .map(|(table, &is_needed)| table.placed(|cell| if is_needed { place(cell) } else { 0 }))
            .collect()
    }

    fn note(&mut self, operand: Operand, reader: usize) {
        match operand {
            Operand::Step(step) => _ = self.last_reader[step].get_or_insert(reader),
            Operand::Constant(value) => {
                self.constant_places.entry(value.to_bits()).or_insert_with(|| {
                    self.constants.push(value);
                    self.constants.len() - 1
                });
            }
            Operand::Input(..) => {}
        }
    }
}
