//! Finds the conditions that are weighted sums of bits.
//!
//! Any formula of one bit is a weight, so `if take[i] then mass[i] else 0` counts as `mass[i] * take[i]` does.

use std::collections::BTreeMap;

use super::expand::OWN;
use crate::formula::{Graph, Operand, Operation, Step};
use crate::numeric::domain::{Kind, Shape};
use crate::problems::Capacity;

#[derive(Clone, Copy)]
enum Form {
    /// Its values at a bit's lesser and greater value. Without a bit, it is a constant.
    Term(Option<usize>, [f64; 2]),
    /// A sum of such terms, with these factors on the step's first two operands.
    Sum([f64; 2]),
    Other,
}

struct Forms<'a> {
    shape: &'a Shape,
    graph: &'a Graph,
    of_steps: Vec<Form>,
}

/// Each condition is a result, and for an equality how far that may be from zero.
pub(super) fn find(
    shape: &Shape,
    graph: &Graph,
    conditions: impl Iterator<Item = (Operand, Option<f64>)>,
) -> Vec<Capacity> {
    if !shape.variables.iter().any(|variable| variable.levels() == Some(2)) {
        return Vec::new();
    }
    let mut forms = Forms { shape, graph, of_steps: Vec::with_capacity(graph.steps.len()) };
    graph.steps.iter().for_each(|step| forms.of_steps.push(forms.of_step(step)));
    let capacity = |(result, tolerance): (Operand, Option<f64>)| {
        forms.capacity(result, tolerance.map_or(f64::NEG_INFINITY, |it| -it), tolerance.unwrap_or(0.0))
    };
    conditions.filter_map(capacity).collect()
}

impl Forms<'_> {
    fn of(&self, operand: Operand) -> Form {
        match operand {
            Operand::Constant(value) => Form::Term(None, [value; 2]),
            Operand::Step(step) => self.of_steps[step],
            Operand::Input(OWN, at) => {
                let variable = &self.shape.variables[at];
                let is_bit = variable.levels() == Some(2)
                    && matches!(
                        variable.kind,
                        Kind::Bool | Kind::Integer | Kind::Steps(_) | Kind::Numbers(_)
                    );
                match variable.when {
                    _ if variable.lower == variable.upper => Form::Term(None, [variable.lower; 2]),
                    None if is_bit => Form::Term(Some(at), [variable.lower, variable.upper]),
                    _ => Form::Other,
                }
            }
            Operand::Input(..) => Form::Other,
        }
    }

    fn of_step(&self, step: &Step) -> Form {
        use Form::{Other, Sum, Term};
        if matches!(step.operation, Operation::Lookup(_)) {
            return Other;
        }
        let operands = step.operands.map(|operand| self.of(operand));
        if let [Term(a, first), Term(b, second), Term(c, third)] = operands
            && [a, b, c].iter().all(|bit| bit.is_none() || *bit == a.or(b).or(c))
        {
            return Term(
                a.or(b).or(c),
                [0, 1].map(|at| step.operation.apply(first[at], second[at], third[at])),
            );
        }
        match (step.operation, operands) {
            (_, [Other, ..] | [_, Other, _]) => Other,
            (Operation::Add, _) => Sum([1.0, 1.0]),
            (Operation::Subtract, _) => Sum([1.0, -1.0]),
            (Operation::Negate, _) => Sum([-1.0, 0.0]),
            (Operation::Multiply, [Term(None, [factor, _]), ..]) => Sum([0.0, factor]),
            (Operation::Multiply, [_, Term(None, [factor, _]), _]) => Sum([factor, 0.0]),
            (Operation::Divide, [_, Term(None, [divisor, _]), _]) => Sum([1.0 / divisor, 0.0]),
            _ => Other,
        }
    }

    /// `None` unless `result` is a sum of bits.
    fn capacity(&self, result: Operand, least: f64, most: f64) -> Option<Capacity> {
        let (mut weights, mut constant) = (BTreeMap::<usize, f64>::new(), 0.0);
        // The last step first, so that one that is used many times is opened once.
        let (mut waiting, mut reached) = (BTreeMap::<usize, f64>::new(), vec![(result, 1.0)]);
        while !reached.is_empty() {
            for (operand, factor) in reached.drain(..) {
                match (self.of(operand), operand) {
                    (Form::Term(bit, [off, on]), _) => {
                        constant += factor * off;
                        bit.into_iter()
                            .for_each(|bit| *weights.entry(bit).or_default() += factor * (on - off));
                    }
                    (Form::Sum(_), Operand::Step(step)) => *waiting.entry(step).or_default() += factor,
                    _ => return None,
                }
            }
            if let Some((step, factor)) = waiting.pop_last()
                && let Form::Sum(factors) = self.of_steps[step]
            {
                reached
                    .extend(self.graph.steps[step].operands.into_iter().zip(factors.map(|own| own * factor)));
            }
        }
        let weights: Vec<_> = weights.into_iter().filter(|&(_, weight)| weight != 0.0).collect();
        let is_sound = !weights.is_empty()
            && weights.iter().fold(constant, |sum, (_, weight)| sum + weight.abs()).is_finite();
        is_sound.then_some(Capacity { weights, least: least - constant, most: most - constant })
    }
}
