//! A variable's `when`, as a small program of its own.

use std::cell::RefCell;

use crate::formula::{BatchProgram, Excerpt, Operand, Operation};
use crate::numeric::domain::{Kind, Variable, When};

thread_local! {
    static INPUTS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// Tests `condition`, whose inputs are among `variables`. An inactive `bool` is false there, and no
/// comparison with any other inactive variable holds.
pub(super) fn when(mut condition: Excerpt, variables: &[Variable]) -> When {
    if let Operand::Constant(value) = condition.result {
        return When::new(move |_| value != 0.0);
    }
    for step in &mut condition.graph.steps {
        if let Operation::Unequal = step.operation {
            step.operation = Operation::Binary(|a, b| f64::from((a - b).abs() > 0.0));
        }
    }
    let read: Vec<(usize, bool)> =
        condition.inputs.iter().map(|&(_, at)| (at, variables[at].kind == Kind::Bool)).collect();
    let program = BatchProgram::new(&condition.graph, &[read.len()], &[condition.result]);
    When::new(move |point| {
        INPUTS.with_borrow_mut(|inputs| {
            let value = |&(at, is_bool): &(usize, bool)| if is_bool { point[at].max(0.0) } else { point[at] };
            inputs.clear();
            inputs.extend(read.iter().map(value));
            let mut result = [0.0];
            program.run(inputs, [&mut result]);
            result[0].abs() > 0.0
        })
    })
}
