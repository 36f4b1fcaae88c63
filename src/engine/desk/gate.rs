//! Lets through only what is worth paying for: a design that is new, and breaks no constraint that is known beforehand.

use std::collections::HashSet;
use std::sync::Arc;

use super::census;
use crate::numeric::domain::Space;
use crate::numeric::random::Stream;
use crate::problems::Problem;
use crate::problems::file::Formulas;
use crate::stages::project_onto;

/// A search for a design that passes makes so many walks, and then gives up.
const WALKS: usize = 30;
/// A walk's steps for each side of the cube, and their least and greatest number.
const STEPS_PER_SIDE: usize = 50;
const STEPS: [usize; 2] = [300, 3000];
/// The longest steps, as parts of a side, in turn. The long ones find new designs, the short ones narrow regions.
const REACHES: [f64; 6] = [0.1, 0.2, 0.4, 1.0, 0.03, 0.003];
/// Steps between two projections, each of which costs as much as some twenty steps.
const STEPS_PER_PROJECTION: usize = 25;

pub(super) struct Gate {
    problem: Arc<dyn Problem>,
    formulas: Option<Arc<Formulas>>,
    taken: HashSet<Vec<u64>>,
    /// In a small space, the numbers of the designs from the first that passes.
    untried: Option<std::ops::Range<u64>>,
    point: Vec<f64>,
}

impl Gate {
    pub(super) fn new(problem: Arc<dyn Problem>, formulas: Option<Arc<Formulas>>) -> Self {
        let shape = problem.shape();
        let (untried, point) = (census::count(shape).map(|count| 0..count), vec![0.0; shape.variables.len()]);
        Self { problem, formulas, taken: HashSet::new(), untried, point }
    }

    pub(super) fn passes(&self, point: &[f64]) -> bool {
        !self.taken.contains(&key(point)) && self.problem.known_violation(point) <= 0.0
    }

    /// From now on `point` is a repeat, unless repeats tell more.
    pub(super) fn take(&mut self, point: &[f64]) {
        if !self.problem.is_noisy() {
            self.taken.insert(key(point));
        }
    }

    pub(super) fn release(&mut self, point: &[f64]) {
        self.taken.remove(&key(point));
        self.untried.iter_mut().for_each(|numbers| numbers.start = 0);
    }

    /// Whether the space is small, and none of its designs passes. If one does, it is left in `self.point`.
    pub(super) fn is_used_up(&mut self) -> bool {
        let Some(numbers) = self.untried.clone() else { return false };
        let first = numbers.clone().find(|&number| {
            census::design(self.problem.shape(), number, &mut self.point);
            self.passes(&self.point)
        });
        self.untried = Some(first.unwrap_or(numbers.end)..numbers.end);
        first.is_none()
    }

    /// Moves `unit` to a design that passes, a near one if it can. False if it finds none. The `anchors` are
    /// places that passed once.
    pub(super) fn mend(
        &mut self,
        unit: &mut [f64],
        space: &Space,
        anchors: &[&[f64]],
        rng: &mut Stream,
    ) -> bool {
        for walk in 0..WALKS {
            if self.walk(unit, space, rng) {
                return true;
            } else if self.untried.is_some() {
                let is_any_left = !self.is_used_up();
                space.encode(&self.point, unit);
                return is_any_left;
            } else if walk % 2 == 0 && !anchors.is_empty() {
                unit.copy_from_slice(anchors[rng.below(anchors.len())]);
            } else {
                rng.fill_unit(unit);
            }
        }
        false
    }

    /// Takes random steps from `unit` that violate no more than the last did, until one passes.
    fn walk(&mut self, unit: &mut [f64], space: &Space, rng: &mut Stream) -> bool {
        let (mut least, mut trial) = (f64::INFINITY, unit.to_vec());
        for step in 0..(STEPS_PER_SIDE * unit.len()).clamp(STEPS[0], STEPS[1]) {
            if let Some(formulas) = self.formulas.as_ref().filter(|_| step % STEPS_PER_PROJECTION == 0) {
                project_onto(formulas, space, &mut trial);
            }
            space.decode(&trial, &mut self.point);
            let violation = self.problem.known_violation(&self.point);
            if violation <= least {
                least = violation.max(0.0);
                unit.copy_from_slice(&trial);
                if self.passes(&self.point) {
                    return true;
                }
            }
            trial.copy_from_slice(unit);
            // Two sides at once keep a sum.
            for _ in 0..1 + rng.below(2) {
                let side = rng.below(unit.len());
                let slice = space.kinds()[side].levels().map_or(0.0, |levels| 1.0 / levels as f64);
                let reach = REACHES[step % REACHES.len()].max(1.5 * slice).min(1.0);
                trial[side] = 1.0 - (1.0 - (trial[side] + rng.between(-reach, reach)).abs()).abs();
            }
        }
        false
    }
}

/// Equal for equal designs.
pub(crate) fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|value| (value + 0.0).to_bits()).collect()
}
