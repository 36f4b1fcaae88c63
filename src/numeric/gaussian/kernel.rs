//! The Matérn 5/2 correlation between points, with a length and a bend for each variable.

use super::warp::Bend;
use crate::numeric::matrix::Matrix;
use crate::numeric::simd::{exp_by_series, sum_by, vectorised};

/// Near points differ in the last digits of their correlation, so this series is longer than usual.
const SERIES: [f64; 13] = {
    let (mut terms, mut term) = ([1.0; 13], 1);
    while term < terms.len() {
        terms[term] = terms[term - 1] / term as f64;
        term += 1;
    }
    terms
};

/// How one variable enters the distance.
pub(super) struct Axis {
    /// Its values are only ever equal or not.
    pub(super) is_unordered: bool,
    /// The root of five over its length.
    pub(super) scale: f64,
    pub(super) bend: Bend,
    /// Each known point's place along it.
    pub(super) places: Vec<f64>,
}

impl Axis {
    pub(super) fn place(&self, unit: f64) -> f64 {
        if self.is_unordered { unit } else { self.scale * self.bend.at(unit) }
    }

    /// The weighted sum of how far `place` is beyond each known point; if unordered, of the squared distances.
    #[inline(always)]
    pub(super) fn pull(&self, place: f64, weights: &[f64]) -> f64 {
        if self.is_unordered {
            let apart =
                sum_by(weights, &self.places, |weight, other| if other == place { 0.0 } else { weight });
            return self.scale * self.scale * apart;
        }
        sum_by(weights, &self.places, |weight, other| weight * (place - other))
    }
}

/// Writes the correlation of the point at `places` with each of the first known ones, and how that grows
/// with the squared distance.
pub(super) fn correlate(axes: &[Axis], places: &[f64], correlations: &mut [f64], slopes: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            slopes.fill(0.0);
            for (axis, &place) in axes.iter().zip(places) {
                let (pairs, apart) = (slopes.iter_mut().zip(&axis.places), axis.scale * axis.scale);
                if axis.is_unordered {
                    pairs.for_each(|(sum, &other)| *sum += if other == place { 0.0 } else { apart });
                } else {
                    pairs.for_each(|(sum, other)| *sum += (place - other) * (place - other));
                }
            }
            // Further away it would only make subnormal numbers, which are slow.
            slopes
                .iter_mut()
                .for_each(|square| *square = if *square < 1600.0 { square.sqrt() } else { 40.0 });
            for (correlation, slope) in correlations.iter_mut().zip(slopes) {
                let (distance, decay) = (*slope, exp_by_series(-*slope, SERIES));
                *correlation = (1.0 + distance + distance * distance * (1.0 / 3.0)) * decay;
                *slope = (1.0 + distance) * decay * (-1.0 / 6.0);
            }
        },
    );
}

/// The correlations of all known points with `nugget` added to each one's own, and their slopes.
pub(super) fn correlate_all(axes: &[Axis], nugget: f64) -> (Matrix, Matrix) {
    let size = axes[0].places.len();
    let (mut kernel, mut slopes, mut places) =
        (Matrix::zeros(size, size), Matrix::zeros(size, size), Vec::new());
    for point in 0..size {
        places.clear();
        places.extend(axes.iter().map(|axis| axis.places[point]));
        correlate(axes, &places, &mut kernel.row_mut(point)[..=point], &mut slopes.row_mut(point)[..=point]);
        kernel.row_mut(point)[point] += nugget;
        for values in [kernel.values_mut(), slopes.values_mut()] {
            (0..point).for_each(|other| values[other * size + point] = values[point * size + other]);
        }
    }
    (kernel, slopes)
}
