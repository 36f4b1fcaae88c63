//! What a file's formulas give away: which constraints are linear, which need no simulator, and the derivatives.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::capacities;
use super::expand::{DEFAULT_TOLERANCE, Model, OWN, SIMULATED};
use crate::formula::{Graph, Operand, Operation, Reading, Step, Tape};
use crate::numeric::domain::Space;
use crate::problems::Capacity;

thread_local! {
    static READING: RefCell<Reading> = RefCell::default();
}

/// Each tape is made when a stage first asks for it.
pub(crate) struct Formulas {
    /// The parts of the constraints that need no simulator.
    pub(crate) conditions: Vec<Condition>,
    /// Those of them that are sums of bits.
    pub(crate) capacities: Arc<[Capacity]>,
    pub(crate) census: Census,
    /// The constraints that hold an equality on simulated values.
    pub(super) hidden_equalities: Vec<usize>,
    equalities: usize,
    differentiable: usize,
    graph: Graph,
    variables: usize,
    objectives: Vec<Operand>,
    constraint_tape: OnceLock<Tape>,
    objective_tape: OnceLock<Tape>,
}

pub(crate) struct Condition {
    result: Operand,
    /// For an equality, how far its result may be from zero. Any other result must be at most zero.
    pub(crate) tolerance: Option<f64>,
    pub(crate) is_linear: bool,
}

/// How many of the constraints are of each sort. The field names are public.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Census {
    pub(crate) linear: usize,
    pub(crate) nonlinear: usize,
    pub(crate) simulated: usize,
}

/// How a value depends on the variables. A constraint is of the last sort among its parts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Sort {
    Linear,
    Nonlinear,
    Simulated,
}

impl Condition {
    /// By how much `value` fails it, with an equality's tolerance multiplied by `slack`.
    pub(crate) fn excess(&self, value: f64, slack: f64) -> f64 {
        self.tolerance.map_or(value, |tolerance| value.abs() - slack * tolerance)
    }
}

impl Formulas {
    /// Takes the model's graph, and takes `and` and chains of comparisons apart. An equality that is loosened by
    /// `within` becomes two inequalities.
    pub(super) fn of(model: &mut Model) -> Self {
        let mut graph = std::mem::take(&mut model.graph);
        let sorts = sorts(&graph);
        let written: HashSet<usize> = model.equalities.iter().filter_map(|&it| step_of(it)).collect();
        let (mut conditions, mut census, mut hidden_equalities) = (Vec::new(), Census::default(), Vec::new());
        let (mut equalities, mut is_seen) = (0, vec![false; graph.steps.len()]);
        for (column, &constraint) in model.constraints.iter().enumerate() {
            let (mut parts, mut last_sort) = (vec![constraint], Sort::Linear);
            while let Some(part) = parts.pop() {
                let Some(at) = step_of(part).filter(|&at| !std::mem::replace(&mut is_seen[at], true)) else {
                    continue;
                };
                if let Step { operation: Operation::Greatest, operands: [first, second, _] } = graph.steps[at]
                {
                    parts.extend([second, first]);
                    continue;
                }
                let equality = band(&graph, at).filter(|&(_, tolerance)| {
                    written.contains(&at) || (0.0..=DEFAULT_TOLERANCE).contains(&tolerance)
                });
                let sort = sort_of(equality.map_or(part, |(gap, _)| gap), &sorts);
                last_sort = if sort > last_sort { sort } else { last_sort };
                let mut add = |result, tolerance| {
                    conditions.push(Condition { result, tolerance, is_linear: sort == Sort::Linear })
                };
                match equality {
                    _ if sort == Sort::Simulated => hidden_equalities.extend(equality.map(|_| column)),
                    None => add(part, None),
                    Some((gap, tolerance)) if tolerance <= DEFAULT_TOLERANCE => add(gap, Some(tolerance)),
                    Some((gap, tolerance)) => {
                        add(graph.binary(Operation::Subtract, gap, Operand::Constant(tolerance)), None);
                        add(graph.binary(Operation::Subtract, Operand::Constant(-tolerance), gap), None);
                    }
                }
                equalities += usize::from(equality.is_some() && sort != Sort::Simulated);
            }
            *match last_sort {
                Sort::Linear => &mut census.linear,
                Sort::Nonlinear => &mut census.nonlinear,
                Sort::Simulated => &mut census.simulated,
            } += 1;
        }
        hidden_equalities.dedup();
        let capacities =
            capacities::find(&model.shape, &graph, conditions.iter().map(|it| (it.result, it.tolerance)))
                .into();
        let (variables, objectives) = (model.shape.variables.len(), model.objectives.clone());
        let differentiable =
            if model.simulator.is_some() { 0 } else { Space::new(&model.shape).real_sides() };
        // A graph that no tape will need is only a weight.
        let graph = if differentiable == 0 && conditions.is_empty() { Graph::default() } else { graph };
        let (constraint_tape, objective_tape) = Default::default();
        Self {
            conditions,
            capacities,
            census,
            hidden_equalities,
            equalities,
            differentiable,
            graph,
            variables,
            objectives,
            constraint_tape,
            objective_tape,
        }
    }

    /// Those that need no simulator.
    pub(crate) fn equalities(&self) -> usize {
        self.equalities
    }

    /// The variables by which every objective and constraint has derivatives: the real ones, without a simulator.
    pub(crate) fn differentiable(&self) -> usize {
        self.differentiable
    }

    /// A result for each of the conditions.
    pub(crate) fn constraints(&self) -> &Tape {
        self.constraint_tape.get_or_init(|| {
            Tape::new(
                &self.graph,
                self.variables,
                &self.conditions.iter().map(|it| it.result).collect::<Vec<_>>(),
            )
        })
    }

    /// The sum of what the conditions are broken by at `point`. NaN if one is.
    pub(crate) fn violation(&self, point: &[f64]) -> f64 {
        if self.conditions.is_empty() {
            return 0.0;
        }
        READING.with_borrow_mut(|reading| {
            let tape = self.constraints();
            tape.read(point, reading);
            let excesses =
                self.conditions.iter().enumerate().map(|(at, it)| it.excess(tape.value(at, reading), 1.0));
            excesses.map(|excess| if excess <= 0.0 { 0.0 } else { excess }).sum()
        })
    }

    /// In the user's signs. Only if some variable is differentiable.
    pub(crate) fn objectives(&self) -> &Tape {
        self.objective_tape.get_or_init(|| Tape::new(&self.graph, self.variables, &self.objectives))
    }
}

fn step_of(operand: Operand) -> Option<usize> {
    if let Operand::Step(step) = operand { Some(step) } else { None }
}

/// The gap and the tolerance, if the step is `abs(gap) - tolerance`.
fn band(graph: &Graph, step: usize) -> Option<(Operand, f64)> {
    let Step { operation: Operation::Subtract, operands: [distance, Operand::Constant(tolerance), _] } =
        graph.steps[step]
    else {
        return None;
    };
    let Step { operation: Operation::Abs, operands } = graph.steps[step_of(distance)?] else { return None };
    Some((operands[0], tolerance))
}

fn sort_of(operand: Operand, of_steps: &[Sort]) -> Sort {
    match operand {
        Operand::Constant(_) | Operand::Input(OWN, _) => Sort::Linear,
        Operand::Input(..) => Sort::Simulated,
        Operand::Step(step) => of_steps[step],
    }
}

fn sorts(graph: &Graph) -> Vec<Sort> {
    let mut sorts = Vec::with_capacity(graph.steps.len());
    for (step, is_simulated) in graph.steps.iter().zip(graph.dependents(|group, _| group == SIMULATED)) {
        let is_constant = |place: usize| matches!(step.operands[place], Operand::Constant(_));
        let keeps_lines = match step.operation {
            Operation::Add | Operation::Subtract | Operation::Negate => true,
            Operation::Multiply => is_constant(0) || is_constant(1),
            Operation::Divide => is_constant(1),
            _ => false,
        };
        sorts.push(
            match keeps_lines && step.operands.iter().all(|&it| sort_of(it, &sorts) == Sort::Linear) {
                _ if is_simulated => Sort::Simulated,
                true => Sort::Linear,
                false => Sort::Nonlinear,
            },
        );
    }
    sorts
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::problems::file::compile;
    use crate::text::source::Span;

    #[test]
    fn constraints_are_told_apart_and_no_tape_is_made_unasked() {
        let text = "var x, y in 1 .. 2; int k in 0 .. 3; simulate s; minimize s;
            require 1 <= -(2 * x + y / 4) * 3 <= k; require x == y within 0.01;
            require x * y == 2; require 1 / x <= y; require x <= 1.2 or y <= 1.2;
            require s == x within 0.5; require s <= 3 and x == 1.5;";
        let file = compile(&Span::new("it.mop", text), Path::new("")).unwrap();
        let formulas = &file.formulas;
        assert_eq!(formulas.census, Census { linear: 2, nonlinear: 3, simulated: 2 });
        assert_eq!(
            (formulas.equalities(), &formulas.hidden_equalities[..], formulas.differentiable()),
            (3, &[5][..], 0)
        );
        assert_eq!(formulas.conditions.len(), 8);
        assert!(formulas.constraint_tape.get().is_none());
    }
}
