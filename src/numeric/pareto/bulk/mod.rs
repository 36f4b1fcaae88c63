//! Where the bulk of some points ends in each objective: the one scale that outliers cannot capture.
//!
//! A penalty, a pole, or a point that is a hair better in one objective and far worse in another would
//! shrink the front proper to a dot. Such values are drawn in to a short tail beyond the bulk.
//!
//! Invariant: drawing in keeps the order within an objective, and so dominance, and changes nothing where no
//! value is far out.

mod edges;
#[cfg(test)]
mod tests;

use crate::numeric::matrix::Matrix;
use edges::Survey;

/// A value is far out at this many widths of the bulk,
const FAR: f64 = 30.0;
/// or at this many if it gains no more than a hair for that.
const FAR_FOR_A_HAIR: f64 = 3.0;
/// In widths: what the tail gives to the orders of magnitude near the bulk, and to those near the farthest value.
const NEAR_TAIL: f64 = 0.15;
const FAR_TAIL: f64 = 0.075;
const FARTHEST: f64 = 1e300;

/// One objective's values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub(crate) low: f64,
    /// The greatest value of the bulk.
    pub(crate) edge: f64,
    pub(crate) high: f64,
    /// Whether values lie far beyond the edge.
    pub(crate) has_outliers: bool,
}

impl Reach {
    /// Half the distance from the least value, which cannot overflow.
    fn offset(&self, value: f64) -> f64 {
        0.5 * value - 0.5 * self.low
    }

    pub(crate) fn is_outlier(&self, value: f64) -> bool {
        self.has_outliers && value > self.edge
    }

    /// How many widths of the bulk `value` lies beyond the edge.
    pub(crate) fn excess(&self, value: f64) -> f64 {
        ((0.5 * value - 0.5 * self.edge) / self.offset(self.edge)).min(FARTHEST)
    }

    /// What [`excess`](Self::excess) is drawn in to.
    fn tail(&self, value: f64) -> f64 {
        let excess = self.excess(value);
        let orders = libm::log1p(excess).sqrt();
        let far_part = 2.0 * excess / (excess + self.excess(self.high));
        excess.min(NEAR_TAIL * orders / (1.0 + orders) + FAR_TAIL * far_part)
    }

    /// 0 at the least value and 1 at the edge, with the tail beyond. A constant objective is 0.
    pub(crate) fn scale(&self, value: f64) -> f64 {
        match self.offset(self.edge) {
            0.0 => 0.0,
            _ if value > self.edge => 1.0 + self.tail(value),
            width => self.offset(value) / width,
        }
    }
}

/// Reuses its buffers from one fit to the next.
#[derive(Default)]
pub(crate) struct Bulk {
    reaches: Vec<Reach>,
    survey: Survey,
}

impl Bulk {
    /// Of any points. The edges also leave out those that are only a little way out, for a hair.
    pub(crate) fn of(points: &Matrix) -> Self {
        let mut bulk = Self::default();
        bulk.survey.measure(points, 1.0, &mut bulk.reaches);
        bulk
    }

    /// Quicker than [`of`](Self::of), but an edge means something only where there are outliers.
    pub(crate) fn fit(&mut self, points: &Matrix) {
        self.survey.measure(points, FAR_FOR_A_HAIR, &mut self.reaches);
    }

    pub(crate) fn forget(&mut self) {
        self.reaches.clear();
    }

    /// One for each objective; none if there were no points.
    pub(crate) fn reaches(&self) -> &[Reach] {
        &self.reaches
    }

    pub(crate) fn has_outliers(&self) -> bool {
        self.reaches.iter().any(|reach| reach.has_outliers)
    }

    /// Whether `point` is far out in an objective that had no outliers, so that a new fit is due.
    #[inline]
    pub(crate) fn is_surprised_by(&self, point: &[f64]) -> bool {
        let is_far = |reach: &Reach, value| reach.offset(value) > FAR * reach.offset(reach.high);
        self.reaches.iter().zip(point).any(|(reach, &value)| !reach.has_outliers && is_far(reach, value))
    }

    /// Draws in the outliers among `values`, which are points end to end, in the objectives' own units.
    #[inline]
    pub(crate) fn tame(&self, values: &mut [f64]) {
        for (axis, reach) in self.reaches.iter().enumerate().filter(|(_, reach)| reach.has_outliers) {
            let own = values.iter_mut().skip(axis).step_by(self.reaches.len());
            for value in own.filter(|value| **value > reach.edge) {
                *value = reach.edge + 2.0 * reach.tail(*value) * reach.offset(reach.edge);
            }
        }
    }

    /// Fits `points`, and gives them tamed: in `room`, if that changes them.
    pub(crate) fn tamed<'a>(&mut self, points: &'a Matrix, room: &'a mut Matrix) -> &'a Matrix {
        self.fit(points);
        if !self.has_outliers() {
            return points;
        }
        room.reset(0, points.cols());
        room.append(points);
        self.tame(room.values_mut());
        room
    }

    /// `points` by [`Reach::scale`].
    pub(crate) fn scaled(&self, points: &Matrix) -> Matrix {
        let values = points.values().iter().zip(self.reaches.iter().cycle());
        let mut scaled = Matrix::zeros(points.len(), points.cols());
        scaled
            .values_mut()
            .iter_mut()
            .zip(values)
            .for_each(|(own, (&value, reach))| *own = reach.scale(value));
        scaled
    }
}
