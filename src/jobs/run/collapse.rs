//! Tells a front that has shrunk to a point or a corner from one that really is small.
//!
//! The run's own points cannot: a corner may dominate all of them. So where evaluations cost nothing and
//! nobody counts them, a few more are made, to look for a trade-off that the front lacks.

use serde::{Deserialize, Serialize};

use crate::engine::{Front, settle};
use crate::numeric::domain::Space;
use crate::numeric::pareto::bounds;
use crate::pipeline::{Argument, Signals, Value};
use crate::problems::{Batch, NamedProblem};
use crate::recipe::Plan;
use crate::stages::{Family, Members};
use crate::text::spell::printable;

/// Before this many generations a front is short because the search has hardly begun.
const SETTLED: u64 = 20;
/// The places in its range at which each variable is tried.
const PLACES: [f64; 4] = [0.1, 0.35, 0.6, 0.85];
const MOST_VARIABLES: usize = 250;
/// A trade-off is missed if it lies this many of the front's extents beyond it in one objective,
const BEYOND: f64 = 2.0;
/// and this many below it in another.
const BELOW: f64 = 0.1;
/// Points within this part of every variable's range count as one.
const ONE_POINT: f64 = 1e-3;

/// The field name is public.
#[derive(Serialize, Deserialize)]
pub(crate) struct Collapse {
    /// The variable whose change shows what is missing; none if the problem was not probed.
    variable: Option<String>,
}

impl Collapse {
    pub(super) fn find(plan: &Plan, front: &Front, generations: u64) -> Option<Self> {
        let (problem, members, shape) = (&plan.problem, &front.members, plan.problem.shape());
        if asks_for_little(plan) {
            return None;
        }
        if shape.objectives.len() < 2 || generations < SETTLED || members.is_empty() || !front.is_feasible() {
            return None;
        }
        if problem.is_free() {
            let ends = [0, members.len() - 1];
            let variable = ends.into_iter().find_map(|end| lost_variable(problem, members, end))?;
            return Some(Self { variable: Some(shape.variables[variable].name.clone()) });
        }
        let (lows, highs) = bounds(members.x.cols(), members.x.rows());
        let mut ranges = shape.variables.iter().zip(lows.iter().zip(&highs));
        let is_one_point = ranges.all(|(it, (low, high))| high - low <= ONE_POINT * (it.upper - it.lower));
        // A front that is only narrow has room for as many points as the population.
        (is_one_point && members.len() <= plan.recipe.population.div_ceil(10))
            .then_some(Self { variable: None })
    }

    /// What follows "the front".
    pub(super) fn describe(&self) -> String {
        let finding = match &self.variable {
            Some(name) => format!(
                "a point or a corner: a change of `{}` alone gives a trade-off far outside it",
                printable(name, 80)
            ),
            None => {
                "one point: either the objectives do not conflict, or the search has lost the rest".to_owned()
            }
        };
        format!("has shrunk to {finding}. Try more mutation, a larger population or another seed")
    }
}

/// Whether the pipeline has preference points, or a result of one point.
fn asks_for_little(plan: &Plan) -> bool {
    let signals = Signals::first(&plan.dimensions);
    let is_one = |size: &Argument| matches!(&size.value, Value::Formula(k) if k.value(&signals) < 1.5);
    plan.pipeline.nodes().iter().any(|node| match node.family() {
        Family::Select => node.argument("points").is_some(),
        Family::Subset => node.argument("k").is_some_and(is_one),
        _ => false,
    })
}

/// The first variable in which a move from row `start` of `front` leads to a trade-off that it misses.
fn lost_variable(problem: &NamedProblem, front: &Members, start: usize) -> Option<usize> {
    let (shape, space) = (problem.shape(), Space::new(problem.shape()));
    let (lows, highs) = bounds(front.f.cols(), front.f.rows());
    let is_missed = |point: &[f64]| {
        let mut axes = point.iter().zip(lows.iter().zip(&highs));
        // The last term keeps rounding from passing for a gain.
        axes.clone().any(|(value, (low, high))| low - value > BELOW * (high - low) + 1e-9 * low.abs())
            && axes.any(|(value, (low, high))| value - high > BEYOND * (high - low) + 1e-9 * high.abs())
    };
    let (mut unit, mut origin) = (vec![0.0; space.sides()], vec![0.0; space.variables()]);
    space.encode(front.x.row(start), &mut unit);
    space.decode(&unit, &mut origin);
    let mut probes = front.chosen(&[0; PLACES.len()]);
    (0..unit.len().min(MOST_VARIABLES)).find_map(|side| {
        let own = unit[side];
        for (point, place) in probes.x.rows_mut().zip(PLACES) {
            unit[side] = place;
            space.decode(&unit, point);
        }
        unit[side] = own;
        let Members { x, f, g, .. } = &mut probes;
        problem
            .problem
            .evaluate(Batch { shape, x: x.values(), f: f.values_mut(), g: g.values_mut() })
            .ok()?;
        settle(shape, &mut probes);
        let row =
            (0..probes.len()).find(|&row| probes.violation[row] == 0.0 && is_missed(probes.f.row(row)))?;
        probes.x.row(row).iter().zip(&origin).position(|(moved, before)| moved != before)
    })
}
