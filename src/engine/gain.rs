//! How much the front has gained lately, without a reference point.
//!
//! The front is sampled at generations that lie ever further apart, whatever the budget. So a run pays for
//! a few dozen samples, and one that is resumed or extended takes the same ones.

use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Bulk, Gap, Nearest};
use crate::stages::stored_fields;

/// A sample is due when the run has grown by one part in this many.
const PACE: u64 = 10;
/// The newest of these is compared with the oldest: about the last sixth of the run.
const SAMPLES: usize = 3;
const SAMPLE_POINTS: usize = 128;
/// A gain counts as far as it exceeds this many standard errors, since a settled front still shuffles;
/// or half as many as there are objectives, among which it wanders further.
const CAUTION: f64 = 2.0;
/// An objective's size is at least this part of the way that its best value has come, so that
/// convergence to a point does not look like progress for ever.
const LEAST_SIZE: f64 = 1e-4;
/// A front that has advanced by less than this part of its size has not improved.
const LEAST_GAIN: f64 = 1e-3;

/// How far the front has advanced lately.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gain {
    /// The mean advance of its points, as a part of its size (of its value, if it is one point): from 0,
    /// when none can be told from chance, to 1.
    pub(crate) share: f64,
    /// The evaluations that this took.
    pub(crate) evaluations: u64,
}

#[derive(Clone, Default)]
struct Sample {
    generation: u64,
    evaluations: u64,
    /// Some of the feasible, non-dominated points.
    points: Matrix,
}

stored_fields!(Sample { "generation" => generation, "evaluations" => evaluations, "points" => points });

#[derive(Default)]
pub(super) struct Trail {
    /// The oldest first.
    samples: Vec<Sample>,
    /// Each objective's best value in the first sample that had any.
    origin: Vec<f64>,
    known: Option<Gain>,
    /// The sample at which the front last improved, if the run is to stop at a stall.
    mark: Option<Sample>,
}

stored_fields!(Trail { "samples" => samples, "origin" => origin, "mark" => mark });

impl Trail {
    pub(super) fn is_due(&self, generation: u64) -> bool {
        self.samples.last().is_none_or(|last| generation > last.generation + last.generation / PACE)
    }

    /// The `rows` of `f` are the front, in lexicographic order.
    pub(super) fn sample(&mut self, generation: u64, evaluations: u64, f: &Matrix, rows: &[u32]) {
        let mut points = match self.samples.len() {
            SAMPLES.. => self.samples.remove(0).points,
            _ => Matrix::zeros(SAMPLE_POINTS, f.cols()),
        };
        points.resize(0);
        let count = rows.len().min(SAMPLE_POINTS);
        (0..count)
            .for_each(|it| points.push(f.row(rows[it * (rows.len() - 1) / (count - 1).max(1)] as usize)));
        if self.origin.is_empty() && count > 0 {
            self.origin = crate::numeric::pareto::bounds(f.cols(), points.rows()).0;
        }
        self.samples.push(Sample { generation, evaluations, points });
        self.known = None;
    }

    /// Call it after each sample. Small gains add up, since each is measured from the last mark.
    pub(super) fn mark_improvement(&mut self) {
        let Some(new) = self.samples.last() else { return };
        let is_no_better = |mark: &Sample| {
            !mark.points.is_empty()
                && (new.points.is_empty() || advance(&mark.points, &new.points, &self.origin) < LEAST_GAIN)
        };
        if !self.mark.as_ref().is_some_and(is_no_better) {
            self.mark = Some(new.clone());
        }
    }

    /// The evaluations from the last improvement to the last sample; none while nothing is feasible.
    pub(super) fn stall(&self) -> u64 {
        let ends = self.mark.as_ref().zip(self.samples.last());
        ends.map_or(0, |(mark, last)| last.evaluations.saturating_sub(mark.evaluations))
    }

    /// `None` before there are two samples, and while nothing is feasible.
    pub(super) fn gain(&mut self) -> Option<Gain> {
        if let (None, [old, .., new]) = (self.known, &self.samples[..])
            && !new.points.is_empty()
        {
            let share =
                if old.points.is_empty() { 1.0 } else { advance(&old.points, &new.points, &self.origin) };
            self.known = Some(Gain { share, evaluations: new.evaluations.saturating_sub(old.evaluations) });
        }
        self.known
    }
}

/// Half of how far the points of `new` are ahead of `old`, less how far those of `old` are ahead of `new`,
/// by the additive epsilon. What is due to the gaps between points is in both, and cancels.
fn advance(old: &Matrix, new: &Matrix, origin: &[f64]) -> f64 {
    let mut bulk = Bulk::default();
    bulk.fit(new);
    let [old, new] = [old, new].map(|points| {
        let mut points = points.clone();
        bulk.tame(points.values_mut());
        for point in points.rows_mut() {
            for ((value, reach), origin) in point.iter_mut().zip(bulk.reaches()).zip(origin) {
                // In halves, so that no difference overflows.
                let (low, width) = (0.5 * reach.low, 0.5 * reach.edge - 0.5 * reach.low);
                let size = if width > 1e-6 * low.abs() { width } else { low.abs() };
                let way = (0.5 * origin - low).min(size.max(1.0));
                *value = ((0.5 * *value - low) / size.max(LEAST_SIZE * way).max(1e-300)).clamp(-1e9, 1e9);
            }
        }
        points
    });
    let lead = |points: &Matrix, rivals: &Matrix| {
        let mut leads = Nearest::new(rivals).gaps(points, Gap::Shift);
        leads.iter_mut().for_each(|lead| *lead = lead.clamp(-1.0, 1.0));
        let count = leads.len() as f64;
        let mean = leads.iter().sum::<f64>() / count;
        (mean, leads.iter().map(|lead| (lead - mean) * (lead - mean)).sum::<f64>() / (count * count))
    };
    let caution = CAUTION.max(new.cols() as f64 / 2.0);
    let (ahead, behind) = (lead(&new, &old), lead(&old, &new));
    (0.5 * (ahead.0 - behind.0 - caution * (ahead.1 + behind.1).sqrt())).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Key;

    fn line(places: impl Iterator<Item = f64>, shift: f64) -> Matrix {
        Matrix::from_rows(2, places.map(|x| [x + shift, 1e6 * (1.0 - x + shift)]))
    }

    #[test]
    fn a_front_that_moves_gains_its_shift_in_any_units_and_beside_a_penalty() {
        let [old, new] = [0.05, 0.0].map(|shift| line((0..=50).map(|step| f64::from(step) / 50.0), shift));
        assert!((advance(&old, &new, &[9.0, 9e6]) - 0.05).abs() < 1e-9);
        assert_eq!(advance(&new, &old, &[9.0, 9e6]), 0.0);
        let [old, new] =
            [old, new].map(|front| Matrix::from_rows(2, front.rows().chain([&[-0.1, 1e20][..]])));
        assert!((advance(&old, &new, &[9.0, 9e6]) - 0.05).abs() < 0.005);
    }

    #[test]
    fn a_front_that_only_shuffles_gains_nothing() {
        let mut rng = Key::new(1).stream();
        let mut draw = || line((0..100).map(|_| rng.unit()), 0.0);
        assert!((0..50).all(|_| advance(&draw(), &draw(), &[9.0, 9e6]) < 0.002));
    }

    #[test]
    fn a_stall_counts_from_the_last_time_that_small_gains_added_up() {
        let mut trail = Trail::default();
        let mut stall_after = |step: u64, value: Option<f64>| {
            let rows: Vec<u32> = value.iter().map(|_| 0).collect();
            trail.sample(step, 10 * step, &Matrix::from_values(1, value.into_iter().collect()), &rows);
            trail.mark_improvement();
            trail.stall()
        };
        let values = [None, None, Some(1000.0), Some(999.6), Some(999.2), Some(998.8), Some(998.8)];
        let stalls: Vec<u64> = (0..).zip(values).map(|(step, value)| stall_after(step, value)).collect();
        assert_eq!(stalls, [0, 0, 0, 10, 20, 0, 10]);
    }

    #[test]
    fn one_point_gains_a_part_of_its_value_until_that_is_next_to_nothing() {
        let gain = |old, new| advance(&Matrix::from_rows(1, [[old]]), &Matrix::from_rows(1, [[new]]), &[1e4]);
        assert!((gain(22.0, 20.0) - 0.1).abs() < 1e-12);
        assert!(gain(1e-12, 1e-20) < 1e-6);
    }
}
