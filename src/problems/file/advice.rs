//! Finds a permutation that a file builds by hand. A search would spend its budget on keeping that valid.

use std::collections::HashSet;

use super::expand::{Model, OWN};
use crate::formula::{Operand, Operation, Step};
use crate::numeric::domain::{Kind, Variable};

/// A search finds its way among fewer items than this, however they are modelled.
const FEWEST_ITEMS: usize = 4;

pub(super) fn of(model: &Model) -> Vec<String> {
    let (sums, pairs) = (unit_sums(model), compared_pairs(model));
    let advice = |(name, first, lengths): &(String, usize, Vec<usize>)| {
        let n = *lengths.first().filter(|&&n| n >= FEWEST_ITEMS)?;
        let variables = &model.shape.variables[*first..][..lengths.iter().product()];
        let have_levels = |levels: usize| {
            let is_plain = |it: &Variable| matches!(it.kind, Kind::Integer | Kind::Bool);
            variables.iter().all(|it| is_plain(it) && it.levels() == Some(levels as u64))
        };
        let all_pairs =
            |is_order| (0..n).all(|b| (0..b).all(|a| pairs.contains(&(is_order, first + a, first + b))));
        let sums_to_one = |start: usize, stride: usize| {
            sums.contains(&(0..n).map(|at| first + start + at * stride).collect::<Vec<_>>())
        };
        let (how, rewrite) = match lengths[1..] {
            [columns]
                if columns == n
                    && have_levels(2)
                    && (0..n).all(|i| sums_to_one(i * n, 1) && sums_to_one(i, n)) =>
            {
                (
                    "a matrix whose rows and columns each sum to 1",
                    format!(
                        "`permutation {name}_of[{n}]; let {name}[i in 1..{n}, j in 1..{n}] = {name}_of[i] == j;` and drop those sums"
                    ),
                )
            }
            [] if have_levels(n) && all_pairs(false) && !model.constraints.is_empty() => (
                "integers that are kept apart",
                format!("`permutation {name}[{n}];` and drop what keeps them apart"),
            ),
            [] if variables.iter().all(|it| it.kind == Kind::Real) && all_pairs(true) => (
                "keys that are ranked",
                format!("`permutation {name}[{n}];`, whose `{name}[i]` is the rank of item i"),
            ),
            _ => return None,
        };
        Some(format!(
            "`{name}` builds a permutation by hand, from {how}, which is hard to search. In its place, declare {rewrite}"
        ))
    };
    model.arrays.iter().filter_map(advice).collect()
}

/// The variables, in order, of each constraint that sets their plain sum to 1.
fn unit_sums(model: &Model) -> HashSet<Vec<usize>> {
    let step = |operand| if let Operand::Step(at) = operand { model.graph.steps.get(at) } else { None };
    let sum_of = |&constraint: &Operand| {
        let distance =
            step(step(constraint)?.operands[0]).filter(|it| matches!(it.operation, Operation::Abs))?;
        let (&Step { operation: Operation::Subtract, operands: [mut rest, Operand::Constant(1.0), _] }
        | &Step { operation: Operation::Subtract, operands: [Operand::Constant(1.0), mut rest, _] }) =
            step(distance.operands[0])?
        else {
            return None;
        };
        let mut terms = Vec::new();
        while let Some(&Step { operation: Operation::Add, operands: [earlier, Operand::Input(OWN, at), _] }) =
            step(rest)
            && terms.len().pow(2) < model.shape.variables.len()
        {
            terms.push(at);
            rest = earlier;
        }
        let Operand::Input(OWN, first) = rest else { return None };
        terms.push(first);
        terms.sort_unstable();
        Some(terms)
    };
    model.constraints.iter().filter_map(sum_of).collect()
}

/// The pairs of variables that are set against each other: by their order, or else by their difference.
fn compared_pairs(model: &Model) -> HashSet<(bool, usize, usize)> {
    let steps = &model.graph.steps;
    let pair = |step: &Step| {
        let (is_order, operands) = match (step.operation, step.operands[0]) {
            (Operation::Less | Operation::AtMost, _) => (true, step.operands),
            (Operation::Equal | Operation::Unequal, _) => (false, step.operands),
            (Operation::Abs, Operand::Step(at)) if matches!(steps[at].operation, Operation::Subtract) => {
                (false, steps[at].operands)
            }
            _ => return None,
        };
        let [Operand::Input(OWN, a), Operand::Input(OWN, b), _] = operands else { return None };
        Some((is_order, a.min(b), a.max(b)))
    };
    steps.iter().filter_map(pair).collect()
}
