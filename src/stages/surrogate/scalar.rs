//! The expected improvement along random directions, by a fixed sample of the models' beliefs.

use crate::numeric::gaussian::{Belief, Warp, expected_gain};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;
use crate::numeric::simd::{dot, sum, sum_by};

/// The means of eight equally likely slices of a standard normal distribution.
const SLICES: [f64; 8] = [-1.647, -0.895, -0.491, -0.158, 0.158, 0.491, 0.895, 1.647];
/// The weight of the sum beside the greatest term, as in ParEGO.
const AUGMENTATION: f64 = 0.05;

/// Turns objectives, scaled so that the front spans [0, 1], into one value to lower.
#[derive(Clone, Copy)]
pub(super) enum Scalarisation {
    Chebyshev,
    /// The distance from the ideal, raised by this part for each radian off the direction.
    Angle(f64),
}

impl Scalarisation {
    fn value(self, point: &[f64], direction: &[f64]) -> f64 {
        match self {
            Self::Chebyshev => {
                let terms = point.iter().zip(direction).map(|(f, weight)| f * weight);
                terms.fold(f64::NEG_INFINITY, f64::max) + AUGMENTATION * dot(point, direction)
            }
            Self::Angle(penalty) => {
                let along = |other: &[f64]| sum_by(point, other, |f, other| f.max(1e-9) * other.max(1e-9));
                let length = along(point).sqrt();
                let cosine = along(direction) / (length * dot(direction, direction).sqrt());
                length * (1.0 + penalty * libm::acos(cosine.min(1.0)))
            }
        }
    }
}

pub(super) struct Scalar {
    scalarisation: Scalarisation,
    /// Each with the front's least value along it.
    directions: Vec<(Vec<f64>, f64)>,
    origin: Vec<f64>,
    spans: Vec<f64>,
    warps: Vec<Warp>,
    /// A Latin hypercube of standard normal points.
    draws: Matrix,
}

impl Scalar {
    /// Along `count` random directions.
    pub(super) fn new(
        (scalarisation, count): (Scalarisation, usize),
        front: &Matrix,
        (ideal, spans): (&[f64], &[f64]),
        warps: &[Warp],
        rng: &mut Stream,
    ) -> Self {
        let (mut draws, mut slices) = (Matrix::zeros(SLICES.len(), warps.len()), SLICES);
        for objective in 0..warps.len() {
            rng.shuffle(&mut slices);
            draws.rows_mut().zip(slices).for_each(|(draw, slice)| draw[objective] = slice);
        }
        // From a little beyond the ideal, so that a point which improves on that is the better for it.
        let origin = ideal.iter().zip(spans).map(|(ideal, span)| ideal - 0.1 * span).collect();
        let (spans, warps) = (spans.to_vec(), warps.to_vec());
        let mut scalar = Self { scalarisation, directions: Vec::new(), origin, spans, warps, draws };
        let front = scalar.scaled(front.clone());
        for _ in 0..count {
            let mut direction: Vec<f64> = ideal.iter().map(|_| 1e-6 - libm::log(1.0 - rng.unit())).collect();
            let total = sum(&direction);
            direction.iter_mut().for_each(|part| *part /= total);
            let best = front.rows().map(|f| scalarisation.value(f, &direction)).fold(f64::INFINITY, f64::min);
            scalar.directions.push((direction, best));
        }
        scalar
    }

    fn scaled(&self, mut points: Matrix) -> Matrix {
        for point in points.rows_mut() {
            for ((f, origin), span) in point.iter_mut().zip(&self.origin).zip(&self.spans) {
                *f = (*f - origin) / span;
            }
        }
        points
    }

    pub(super) fn log_gain(&self, beliefs: &[Belief]) -> f64 {
        let mut sample = self.draws.clone();
        for point in sample.rows_mut() {
            for ((draw, belief), warp) in point.iter_mut().zip(beliefs).zip(&self.warps) {
                *draw = warp.own(belief.mean + *draw * belief.deviation);
            }
        }
        let (sample, count) = (self.scaled(sample), SLICES.len() as f64);
        let gain = |(direction, best): &(Vec<f64>, f64)| {
            let values: [f64; SLICES.len()] =
                std::array::from_fn(|draw| self.scalarisation.value(sample.row(draw), direction));
            // Each stands for a small normal distribution, which gives the sample tails and makes the result smooth.
            let mean = sum(&values) / count;
            let width = 0.4 * values.iter().map(|value| (value - mean).abs()).sum::<f64>() / count + 1e-9;
            values.iter().map(|value| width * expected_gain((best - value) / width)).sum::<f64>() / count
        };
        libm::log(self.directions.iter().map(gain).sum::<f64>().clamp(1e-300, 1e300))
    }
}
