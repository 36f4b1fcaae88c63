//! What each variable does to each objective, learnt from evaluated points alone.
//!
//! Each child corrects the slopes just enough to explain how it differs from its parent (Kaczmarz 1937).
//! Those of a linear objective become exact, and those of any other follow the search.

use crate::numeric::matrix::Matrix;
use crate::stages::{Dimensions, Memory, Stored};
use crate::text::error::{Error, Result};

/// The weight of one child in the mean sizes of the changes and of the errors.
const RECENCY: f64 = 0.01;
/// Caps a step of a real variable, which may be too small to tell from rounding.
const LEAST_SQUARED_STEP: f64 = 0.25;

pub(super) struct Slopes {
    /// A row for each side, and then one of the changes' sizes and one of the errors'.
    table: Matrix,
    steps: Vec<(usize, f64)>,
}

impl Slopes {
    pub(super) fn new(dimensions: &Dimensions) -> Self {
        Self { table: Matrix::zeros(dimensions.variables + 2, dimensions.objectives), steps: Vec::new() }
    }

    /// What setting a bit adds to each objective.
    #[inline]
    pub(super) fn of(&self, side: usize) -> &[f64] {
        self.table.row(side)
    }

    pub(super) fn usual_change(&self, objective: usize) -> f64 {
        self.table.row(self.table.len() - 2)[objective]
    }

    /// The part of the recent changes that it foresaw, in its worst objective.
    pub(super) fn trust(&self) -> f64 {
        let errors =
            self.table.row(self.table.len() - 1).iter().enumerate().filter(|(_, error)| **error > 0.0);
        errors.map(|(objective, error)| 1.0 - error / self.usual_change(objective)).fold(1.0, f64::min)
    }

    pub(super) fn learn(
        &mut self,
        is_bit: &[bool],
        [parent, child]: [&[f64]; 2],
        [before, after]: [&[f64]; 2],
    ) {
        self.steps.clear();
        for (side, (&from, &to)) in parent.iter().zip(child).enumerate().filter(|(_, (from, to))| from != to)
        {
            self.steps.push((
                side,
                if is_bit[side] { f64::from(to >= 0.5) - f64::from(from >= 0.5) } else { to - from },
            ));
        }
        let length: f64 = self.steps.iter().map(|(_, step)| step * step).sum();
        for (objective, change) in after.iter().zip(before).map(|(after, before)| after - before).enumerate()
        {
            let foreseen: f64 = self.steps.iter().map(|&(side, step)| step * self.of(side)[objective]).sum();
            let error = change - foreseen;
            if length > 0.0 && error.abs() < 1e150 {
                for &(side, step) in &self.steps {
                    self.table.row_mut(side)[objective] += step * error / length.max(LEAST_SQUARED_STEP);
                }
                for (row, size) in (is_bit.len()..).zip([change.abs(), error.abs()]) {
                    let mean = &mut self.table.row_mut(row)[objective];
                    *mean += RECENCY * (size - *mean);
                }
            }
        }
    }
}

impl Memory for Slopes {
    fn save(&self) -> Stored {
        self.table.save()
    }

    fn restore(&mut self, saved: &Stored) -> Result<()> {
        let shape = (self.table.len(), self.table.cols());
        self.table.restore(saved)?;
        let fits = shape == (self.table.len(), self.table.cols());
        fits.then_some(()).ok_or_else(|| Error::new("its slopes are not those of the problem"))
    }
}
