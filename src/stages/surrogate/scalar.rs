//! The expected improvement along one direction, by a fixed sample of the models' beliefs.

use crate::numeric::gaussian::{Belief, Warp, expected_gain};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;
use crate::numeric::simd::{dot, sum};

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

pub(super) struct Scalar {
    scalarisation: Scalarisation,
    direction: Vec<f64>,
    origin: Vec<f64>,
    spans: Vec<f64>,
    warps: Vec<Warp>,
    /// The front's least value.
    best: f64,
    /// A Latin hypercube of standard normal points.
    draws: Matrix,
    point: Vec<f64>,
}

impl Scalar {
    /// Along a random direction.
    pub(super) fn new(
        scalarisation: Scalarisation,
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
        let mut direction: Vec<f64> = warps.iter().map(|_| 1e-6 - libm::log(1.0 - rng.unit())).collect();
        let total = sum(&direction);
        direction.iter_mut().for_each(|part| *part /= total);
        // From a little beyond the ideal, so that a point which improves on that is the better for it.
        let origin = ideal.iter().zip(spans).map(|(ideal, span)| ideal - 0.1 * span).collect();
        let (spans, warps, point) = (spans.to_vec(), warps.to_vec(), Vec::new());
        let mut scalar = Self { scalarisation, direction, origin, spans, warps, best: 0.0, draws, point };
        scalar.best = front.rows().map(|f| scalar.value(f.iter().copied())).fold(f64::INFINITY, f64::min);
        scalar
    }

    fn value(&mut self, f: impl Iterator<Item = f64>) -> f64 {
        self.point.clear();
        self.point
            .extend(f.zip(&self.origin).zip(&self.spans).map(|((f, origin), span)| (f - origin) / span));
        let (point, direction) = (&mut self.point, &self.direction);
        match self.scalarisation {
            Scalarisation::Chebyshev => {
                let terms = point.iter().zip(direction).map(|(f, weight)| f * weight);
                terms.fold(f64::NEG_INFINITY, f64::max) + AUGMENTATION * dot(point, direction)
            }
            Scalarisation::Angle(penalty) => {
                point.iter_mut().for_each(|f| *f = f.max(1e-9));
                let length = dot(point, point).sqrt();
                let cosine = dot(point, direction) / (length * dot(direction, direction).sqrt());
                length * (1.0 + penalty * libm::acos(cosine.min(1.0)))
            }
        }
    }

    pub(super) fn log_gain(&mut self, beliefs: &[Belief]) -> f64 {
        let (mut values, mut f) = ([0.0; SLICES.len()], Vec::with_capacity(beliefs.len()));
        for (draw, value) in values.iter_mut().enumerate() {
            let drawn = beliefs.iter().zip(self.draws.row(draw)).zip(&self.warps);
            f.extend(drawn.map(|((belief, draw), warp)| warp.own(belief.mean + draw * belief.deviation)));
            *value = self.value(f.drain(..));
        }
        // Each stands for a small normal distribution, which gives the sample tails and makes the result smooth.
        let mean = sum(&values) / values.len() as f64;
        let scatter = values.iter().map(|value| (value - mean).abs()).sum::<f64>() / values.len() as f64;
        let width = 0.4 * scatter + 1e-9;
        let gain: f64 = values.iter().map(|value| width * expected_gain((self.best - value) / width)).sum();
        libm::log((gain / values.len() as f64).clamp(1e-300, 1e300))
    }
}
