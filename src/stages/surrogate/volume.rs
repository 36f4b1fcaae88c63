//! The expected improvement of the hypervolume, exact for outputs that are normal after their warps.
//!
//! It is a sum over the boxes that nothing dominates of a product over the objectives, each factor being the
//! integral of a distribution function along the box's side. Between knots a warp is taken to be straight.

use crate::numeric::gaussian::{Belief, Warp, expected_gain};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::vacant_boxes;
use crate::numeric::simd::vectorised;

/// Knots beside the front's own, evenly spaced on the model's scale.
const EVEN_KNOTS: usize = 10;

pub(super) struct Volume {
    axes: Vec<Axis>,
    /// An interval of each axis's `integrals`, for one box after another.
    boxes: Vec<[u16; 2]>,
}

/// One objective.
struct Axis {
    /// Rising, on the model's scale. The last is the reference point's.
    knots: Vec<f64>,
    /// How much longer the stretch below each is on the objective's scale, in units of its span.
    stretches: Vec<f64>,
    /// Under `belief`, up to minus infinity and then up to each knot.
    integrals: Vec<f64>,
    belief: Option<Belief>,
}

impl Volume {
    /// The most points of a front that it takes, which keeps the boxes to about a thousand.
    pub(super) fn capacity(objectives: usize) -> usize {
        [64, 64, 80, 80, 50, 28, 18, 13].get(objectives - 1).copied().unwrap_or(8)
    }

    /// All of `front` lies below `reference`.
    pub(super) fn new(front: &Matrix, reference: &[f64], spans: &[f64], warps: &[Warp]) -> Self {
        let mut ranks = vec![0; front.values().len()];
        let axis = |(objective, warp): (usize, &Warp)| {
            let top = warp.modelled(reference[objective]);
            let own = front
                .rows()
                .enumerate()
                .map(|(point, f)| (warp.modelled(f[objective]).min(top), Some(point)));
            let even = (0..=EVEN_KNOTS).map(|knot| (top.min(top * knot as f64 / EVEN_KNOTS as f64), None));
            let mut knots: Vec<_> = own.chain(even).collect();
            knots.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut below, mut stretches) = (knots[0].0 - 1e-3, Vec::new());
            for (&(knot, point), rank) in knots.iter().zip(1..) {
                point.inspect(|point| ranks[point * warps.len() + objective] = rank);
                let length = (warp.own(knot) - warp.own(below)).max(0.0) / spans[objective];
                stretches.push(length / (knot - below).max(1e-14));
                below = knot;
            }
            let integrals = vec![0.0; knots.len() + 1];
            Axis { knots: knots.into_iter().map(|knot| knot.0).collect(), stretches, integrals, belief: None }
        };
        let axes: Vec<Axis> = warps.iter().enumerate().map(axis).collect();
        Self { boxes: vacant_boxes(&ranks, axes.len(), axes[0].knots.len() as u16), axes }
    }

    pub(super) fn log_gain(&mut self, beliefs: &[Belief]) -> f64 {
        self.axes.iter_mut().zip(beliefs).for_each(|(axis, &belief)| axis.integrate(belief));
        let side = |(axis, &[from, to]): (&Axis, &[u16; 2])| {
            axis.integrals[to as usize] - axis.integrals[from as usize]
        };
        let volumes = self
            .boxes
            .chunks_exact(self.axes.len())
            .map(|sides| self.axes.iter().zip(sides).map(side).product::<f64>());
        libm::log(volumes.sum::<f64>().clamp(1e-300, 1e300))
    }
}

impl Axis {
    fn integrate(&mut self, belief: Belief) {
        if self.belief.replace(belief) == Some(belief) {
            return;
        }
        let (gains, scale) = (&mut self.integrals[1..], 1.0 / belief.deviation);
        vectorised(
            #[inline(always)]
            || {
                for (gain, knot) in gains.iter_mut().zip(&self.knots) {
                    *gain = belief.deviation * expected_gain((knot - belief.mean) * scale);
                }
            },
        );
        let (mut total, mut below) = (0.0, 0.0);
        for (cell, stretch) in gains.iter_mut().zip(&self.stretches) {
            total += stretch * (*cell - below);
            below = std::mem::replace(cell, total);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::pareto::hypervolume;
    use crate::stages::testing::stream;

    fn improvement(front: &Matrix, point: &[f64]) -> f64 {
        let (mut with, reference) = (front.clone(), vec![1.0; point.len()]);
        with.push(point);
        hypervolume(&with, &reference) - hypervolume(front, &reference)
    }

    fn volume(front: &Matrix, strength: f64) -> Volume {
        let ones = vec![1.0; front.cols()];
        Volume::new(front, &ones, &ones, &vec![Warp::of_unit_range(strength); front.cols()])
    }

    #[test]
    fn a_sure_belief_gains_what_the_hypervolume_does_among_tied_and_dominated_points() {
        let (mut rng, mut gains) = (stream(), 0);
        for objectives in (1..=6).cycle().take(180) {
            let values = (0..objectives * rng.below(12)).map(|_| (1 + rng.below(7)) as f64 / 8.0);
            let front = Matrix::from_values(objectives, values.collect());
            let point: Vec<f64> = (0..objectives).map(|_| rng.between(-0.1, 0.9)).collect();
            let beliefs: Vec<Belief> = point.iter().map(|&mean| Belief { mean, deviation: 1e-9 }).collect();
            let exact = improvement(&front, &point);
            assert!(
                (volume(&front, 0.0).log_gain(&beliefs).exp() - exact).abs() < 1e-8,
                "{front:?} {point:?}"
            );
            gains += usize::from(exact > 0.0);
        }
        assert!(gains > 90);
    }

    #[test]
    fn an_unsure_belief_gains_the_mean_of_a_sample_with_or_without_a_warp() {
        let front =
            Matrix::from_rows(3, [[0.1, 0.7, 0.5], [0.4, 0.3, 0.6], [0.7, 0.5, 0.1], [0.5, 0.6, 0.3]]);
        let beliefs =
            [(0.5, 0.2), (0.6, 0.1), (0.3, 0.3)].map(|(mean, deviation)| Belief { mean, deviation });
        let mut draws = vec![0.0; 3 * 10_000];
        stream().fill_normal(&mut draws);
        for strength in [0.0, 3.0, -2.0] {
            let warp = Warp::of_unit_range(strength);
            let point =
                |draw: &[f64]| [0, 1, 2].map(|i| warp.own(beliefs[i].mean + beliefs[i].deviation * draw[i]));
            let mean = draws.chunks(3).map(|draw| improvement(&front, &point(draw))).sum::<f64>() / 1e4;
            assert!((volume(&front, strength).log_gain(&beliefs) - mean.ln()).abs() < 0.06, "{strength}");
        }
    }
}
