//! Chooses among the points of a front. Each objective is first scaled to [0, 1] by the points' own
//! range, once its far outliers are drawn in, so units do not matter.

use super::{Bulk, bounds};
use crate::numeric::matrix::Matrix;

/// A point with a scaled objective beyond this is at an end of the front.
const END: f64 = 0.9;
/// A front bulges if some point's scaled sum is this much less than at any end. Less may be noise.
const BULGE: f64 = 0.02;

/// What makes one point better than another that does not dominate it.
#[derive(Clone, Debug)]
pub(crate) enum Preference {
    /// The least sum: with two objectives, the furthest from the line between the ends. That would be an
    /// end of a flat or concave front, which has no knee: there, the least worst objective.
    Knee,
    /// The least worst weighted objective. Unlike a weighted sum, this reaches concave parts too.
    Weights(Vec<f64>),
    /// The least Euclidean distance to this point.
    Near(Vec<f64>),
}

/// The row of the knee; `None` if there are no points.
pub(crate) fn knee(points: &Matrix) -> Option<usize> {
    Preference::Knee.order(points).first().copied()
}

impl Preference {
    /// All rows, the best first. Ties go to the lesser sum, and then to the earlier row.
    pub(crate) fn order(&self, points: &Matrix) -> Vec<usize> {
        let bulk = Bulk::of(points);
        let (lowest, mut highest) = bounds(points.cols(), points.rows());
        for (high, reach) in highest.iter_mut().zip(bulk.reaches()).filter(|(_, reach)| reach.has_outliers) {
            *high = reach.edge;
        }
        let scale = |point: &[f64]| -> Vec<f64> {
            // A range can overflow, and half of it cannot.
            let scaled = |(value, (low, high)): (&f64, (&f64, &f64))| {
                if high > low { (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0) } else { 0.0 }
            };
            let mut point = point.to_vec();
            bulk.tame(&mut point);
            point.iter().zip(lowest.iter().zip(&highest)).map(scaled).collect()
        };
        let scaled = Matrix::from_rows(points.cols(), points.rows().map(scale));
        let costs: Vec<f64> = match self {
            Self::Knee if bulges(&scaled) => scaled.rows().map(sum).collect(),
            Self::Knee => scaled.rows().map(worst).collect(),
            Self::Weights(weights) => {
                let weighted = |row: &[f64]| row.iter().zip(weights).map(|(a, b)| a * b).fold(0.0, f64::max);
                scaled.rows().map(weighted).collect()
            }
            Self::Near(goal) => {
                let goal = scale(goal);
                // The squared distance less the goal's squared length, which swamps it if the goal is far.
                let cost = |row: &[f64]| row.iter().zip(&goal).map(|(a, b)| a * (a - 2.0 * b)).sum();
                scaled.rows().map(cost).collect()
            }
        };
        let mut rows: Vec<usize> = (0..points.len()).collect();
        let by_sum = |a, b| sum(scaled.row(a)).total_cmp(&sum(scaled.row(b)));
        rows.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]).then_with(|| by_sum(a, b)));
        rows
    }
}

fn bulges(scaled: &Matrix) -> bool {
    let at_ends = scaled.rows().filter(|row| worst(row) > END).map(sum).fold(f64::INFINITY, f64::min);
    scaled.rows().any(|row| sum(row) < at_ends - BULGE)
}

fn sum(row: &[f64]) -> f64 {
    row.iter().sum()
}

fn worst(row: &[f64]) -> f64 {
    row.iter().copied().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The curve at 0, 0.01, ... 1.
    fn front(curve: impl Fn(f64) -> f64) -> Matrix {
        Matrix::from_rows(2, (0..=100).map(|step| f64::from(step) / 100.0).map(|x| [x, curve(x)]))
    }

    #[test]
    fn the_knee_of_a_convex_front_has_slope_minus_one_in_any_units() {
        assert_eq!(knee(&front(|x| 1.0 - x.sqrt())), Some(25));
        assert_eq!(knee(&front(|x| 1e-9 * (7.0 - x.sqrt()))), Some(25));
        assert_eq!(knee(&front(|x| 1.7e308 * (1.0 - 2.0 * x.sqrt()))), Some(25));
    }

    #[test]
    fn a_penalty_moves_neither_the_knee_nor_a_weighted_choice() {
        let mut points = front(|x| 1.0 - x.sqrt());
        points.push(&[-1e-3, 1e10]);
        assert_eq!(knee(&points), Some(25));
        // x = 1 - sqrt(x) at the square of the golden ratio.
        assert_eq!(Preference::Weights(vec![1.0, 1.0]).order(&points)[0], 38);
    }

    #[test]
    fn a_front_without_a_knee_gives_its_most_balanced_point() {
        assert_eq!(knee(&front(|x| 1.0 - x)), Some(50));
        // x = 1 - x² at the golden ratio.
        assert_eq!(knee(&front(|x| 1.0 - x * x)), Some(62));
        assert_eq!(knee(&Matrix::from_rows(2, [[3.0, 4.0]])), Some(0));
        assert_eq!(knee(&Matrix::new(2)), None);
    }

    #[test]
    fn weights_and_goals_choose_by_scaled_values() {
        let line = front(|x| 1000.0 * (1.0 - x));
        assert_eq!(Preference::Weights(vec![3.0, 1.0]).order(&line)[0], 25);
        assert_eq!(Preference::Weights(vec![0.0, 1.0]).order(&line)[..2], [100, 99]);
        assert_eq!(Preference::Near(vec![0.1, 500.0]).order(&line)[0], 30);
        assert_eq!(Preference::Near(vec![1e30, 0.0]).order(&line)[0], 100);
    }
}
