//! Points that come from outside the search: the user's start points, and those of an earlier process.

use crate::numeric::domain::Space;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::lexicographic;
use crate::stages::{Memory, Stored};
use crate::text::error::Result;

/// Scaling to the unit cube and back rounds, and a user who gives 0.3 expects 0.3 to be evaluated
/// and reported. So each such point is remembered beside its place in the cube.
pub(super) struct ExactPoints {
    units: Matrix,
    exact: Matrix,
    /// The rows of `units`, sorted.
    order: Vec<usize>,
    /// How many of the first rows are start points.
    starts: usize,
}

impl ExactPoints {
    pub(super) fn new(starts: Option<&Matrix>, space: &Space) -> Self {
        let (units, exact) = (Matrix::new(space.sides()), Matrix::new(space.variables()));
        let mut all = Self { units, exact, order: Vec::new(), starts: starts.map_or(0, Matrix::len) };
        let mut unit = vec![0.0; space.sides()];
        starts.into_iter().flat_map(Matrix::rows).for_each(|point| all.add(space, point, &mut unit));
        all
    }

    pub(super) fn starts(&self) -> usize {
        self.starts
    }

    fn find(&self, unit: &[f64]) -> Result<usize, usize> {
        self.order.binary_search_by(|&row| lexicographic(self.units.row(row), unit))
    }

    /// Writes in `unit` a place of the cube that stands for `point` alone.
    pub(super) fn add(&mut self, space: &Space, point: &[f64], unit: &mut [f64]) {
        space.encode(point, unit);
        // Between wide bounds, points that differ can round to one place.
        let step = if unit[0] < 0.5 { f64::EPSILON } else { -f64::EPSILON };
        let place = loop {
            match self.find(unit) {
                Ok(place) if self.exact.row(self.order[place]) != point => unit[0] += step,
                Ok(place) | Err(place) => break place,
            }
        };
        self.order.insert(place, self.units.len());
        self.units.push(unit);
        self.exact.push(point);
    }

    /// Overwrites the first of `founders` with the start points, from number `first` on.
    pub(super) fn plant(&self, first: usize, founders: &mut Matrix) {
        let starts = self.units.rows().take(self.starts).skip(first);
        founders.rows_mut().zip(starts).for_each(|(founder, start)| founder.copy_from_slice(start));
    }

    /// Writes `units` in the user's variables.
    #[inline]
    pub(super) fn decode(&self, space: &Space, units: &Matrix, points: &mut Matrix) {
        space.decode_all(units, points);
        if self.order.is_empty() {
            return;
        }
        for (unit, point) in units.rows().zip(points.rows_mut()) {
            if let Ok(place) = self.find(unit) {
                point.copy_from_slice(self.exact.row(self.order[place]));
            }
        }
    }
}

/// The start points are left out, since the job brings them.
impl Memory for ExactPoints {
    fn save(&self) -> Stored {
        let later = |all: &Matrix| Matrix::from_rows(all.cols(), all.rows().skip(self.starts)).save();
        Stored::fields([("units", later(&self.units)), ("points", later(&self.exact))])
    }

    fn restore(&mut self, saved: &Stored) -> Result<()> {
        for (name, all) in [("units", &mut self.units), ("points", &mut self.exact)] {
            saved.get::<Option<Matrix>>(name)?.iter().for_each(|later| all.append(later));
        }
        self.order = (0..self.units.len()).collect();
        self.order.sort_by(|&a, &b| lexicographic(self.units.row(a), self.units.row(b)));
        Ok(())
    }
}
