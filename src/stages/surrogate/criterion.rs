//! What a point's objectives are worth, given the front so far.

use super::scalar::{Scalar, Scalarisation};
use super::volume::Volume;
use crate::numeric::gaussian::{Belief, Warp};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{bounds, lexicographic};
use crate::numeric::random::Stream;

/// A variant's choice of criterion.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// With the reference point this many spans beyond the front.
    Volume(f64),
    /// Summed over this many random directions.
    Scalar(Scalarisation, usize),
}

/// What one child is sought by.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) rule: Rule,
    /// Whether the front is taken to reach as far as the worst values that the models know.
    pub(super) is_wide: bool,
    /// What the objectives' deviations are multiplied by.
    pub(super) doubt: f64,
}

pub(super) enum Criterion {
    /// Nothing is feasible yet, so only the constraints count.
    Nothing,
    Volume(Volume),
    Scalar(Scalar),
}

impl Criterion {
    /// Of a front that is too large to measure whole, the part round `focus` counts, or else a sample.
    pub(super) fn new(
        aim: Aim,
        front: &Matrix,
        focus: Option<&[f64]>,
        warps: &[Warp],
        rng: &mut Stream,
    ) -> Self {
        if front.is_empty() {
            return Self::Nothing;
        }
        let (ideal, nadir) = bounds(front.cols(), front.rows());
        // A front of few points says little of how far the true one reaches.
        let least = 0.3 / (front.len() * front.len()) as f64;
        let span = |((low, high), warp): ((&f64, &f64), &Warp)| {
            let span = (high - low).max(warp.own(warp.modelled(*low) + least) - low);
            let span = span.max(1e-12 * high.abs()).max(1e-100);
            if aim.is_wide { (2.0 * span).max(warp.own(1.0) - low) } else { span }
        };
        let spans: Vec<f64> = ideal.iter().zip(&nadir).zip(warps).map(span).collect();
        match aim.rule {
            Rule::Scalar(kind, count) => {
                Self::Scalar(Scalar::new((kind, count), front, (&ideal, &spans), warps, rng))
            }
            Rule::Volume(margin) => {
                let mut reference: Vec<f64> =
                    ideal.iter().zip(&spans).map(|(low, span)| low + (1.0 + margin) * span).collect();
                let part = match focus {
                    _ if front.len() <= Volume::capacity(front.cols()) => front.clone(),
                    Some(focus) => window(front, focus, &spans, &mut reference),
                    None => thinned(front),
                };
                Self::Volume(Volume::new(&part, &reference, &spans, warps))
            }
        }
    }

    /// The logarithm of the expected improvement.
    pub(super) fn log_gain(&mut self, beliefs: &[Belief]) -> f64 {
        match self {
            Self::Nothing => 0.0,
            Self::Volume(volume) => volume.log_gain(beliefs),
            Self::Scalar(scalar) => scalar.log_gain(beliefs),
        }
    }
}

/// Draws `reference` in towards `focus` until few enough points of `front` lie below it, and gives those.
fn window(front: &Matrix, focus: &[f64], spans: &[f64], reference: &mut [f64]) -> Matrix {
    let most = Volume::capacity(front.cols());
    let beyond = |f: &[f64]| {
        f.iter()
            .zip(focus)
            .zip(spans)
            .map(|((f, at), span)| (f - at) / span)
            .fold(f64::NEG_INFINITY, f64::max)
    };
    let mut order: Vec<(f64, usize)> = front.rows().map(beyond).zip(0..).collect();
    let rising = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let (inside, &mut (reach, _), _) = order.select_nth_unstable_by(most, rising);
    inside.sort_unstable_by(rising);
    for ((limit, at), span) in reference.iter_mut().zip(focus).zip(spans) {
        *limit = limit.min(at + reach * span);
    }
    Matrix::from_rows(front.cols(), inside.iter().map(|&(_, point)| front.row(point)))
}

/// As many points as can be measured, evenly from the order of the objectives.
fn thinned(front: &Matrix) -> Matrix {
    let (most, mut points) = (Volume::capacity(front.cols()), front.rows().collect::<Vec<_>>());
    points.sort_by(|a, b| lexicographic(a, b));
    Matrix::from_rows(front.cols(), (0..most).map(|place| points[place * (points.len() - 1) / (most - 1)]))
}
