//! The parts of a file's constraints that need no simulator, as smooth formulas with derivatives.

use super::expand::{DEFAULT_TOLERANCE, Model, SIMULATED};
use crate::formula::{Operand, Operation, Step, Tape};

pub(crate) struct Conditions {
    /// A result for each of `tolerances`.
    pub(crate) tape: Tape,
    /// For an equality, how far its result may be from zero. Any other result must be at most zero.
    pub(crate) tolerances: Vec<Option<f64>>,
}

impl Conditions {
    /// Takes `and` and chains of comparisons apart. An equality that is loosened by `within` is an inequality.
    pub(super) fn of(model: &Model) -> Self {
        let steps = &model.graph.steps;
        let of_step = model.graph.dependents(|group, _| group == SIMULATED);
        let step_of = |operand| if let Operand::Step(step) = operand { steps.get(step) } else { None };
        let (mut results, mut tolerances, mut is_seen) = (Vec::new(), Vec::new(), vec![false; steps.len()]);
        let mut parts: Vec<Operand> = model.constraints.iter().rev().copied().collect();
        while let Some(part) = parts.pop() {
            let Operand::Step(at) = part else { continue };
            let (result, tolerance) = match steps[at] {
                _ if std::mem::replace(&mut is_seen[at], true) => continue,
                Step { operation: Operation::Greatest, operands: [first, second, _] } => {
                    parts.extend([second, first]);
                    continue;
                }
                _ if of_step[at] => continue,
                Step {
                    operation: Operation::Subtract,
                    operands: [distance, Operand::Constant(tolerance), _],
                } if (0.0..=DEFAULT_TOLERANCE).contains(&tolerance) => match step_of(distance) {
                    Some(Step { operation: Operation::Abs, operands }) => (operands[0], Some(tolerance)),
                    _ => (part, None),
                },
                _ => (part, None),
            };
            results.push(result);
            tolerances.push(tolerance);
        }
        Self { tape: Tape::new(&model.graph, model.shape.variables.len(), &results), tolerances }
    }

    pub(crate) fn equalities(&self) -> usize {
        self.tolerances.iter().flatten().count()
    }
}
