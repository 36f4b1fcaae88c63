//! A Gaussian process over the unit cube: Matérn 5/2, a length for each variable, a constant mean, and
//! logarithmic bends of the variables and the output, all fitted by likelihood.
//!
//! Invariant: any finite data give a model with finite predictions, and the same bits on every processor.

mod kernel;
mod likelihood;
mod normal;
#[cfg(test)]
mod tests;
mod triangle;
mod warp;

pub(crate) use likelihood::Data;
pub(crate) use normal::{expected_gain, log_chance};
pub(crate) use warp::Warp;

use crate::numeric::simd::{dot, vectorised};
use kernel::{Axis, correlate, correlate_all};
use likelihood::Solution;
use triangle::Triangle;

/// A normal distribution, on the scale of a process's [`Warp`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Belief {
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

pub(crate) struct Process {
    axes: Vec<Axis>,
    nugget: f64,
    triangle: Triangle,
    solution: Solution,
    last: Prediction,
}

/// What [`Process::predict`] worked out, for the calls that follow it.
#[derive(Default)]
struct Prediction {
    places: Vec<f64>,
    correlations: Vec<f64>,
    slopes: Vec<f64>,
    whitened: Vec<f64>,
    /// The part of the variance that the known points leave, with the nugget.
    unexplained: f64,
    work: Vec<f64>,
}

impl Process {
    /// With room to [assume](Process::assume) `spare` points. The nugget grows until the kernel factors,
    /// as it must once its diagonal outweighs the rest.
    pub(crate) fn new(data: &Data, parameters: &[f64], spare: usize) -> Self {
        let (axes, mut nugget) = (data.axes(parameters), Data::nugget(parameters));
        let triangle = loop {
            match Triangle::of(&correlate_all(&axes, nugget).0, spare) {
                Some(triangle) => break triangle,
                None => nugget = (100.0 * nugget).max(1e-12),
            }
        };
        let solution = data.best_solution(&triangle, parameters[0]);
        Self { axes, nugget, triangle, solution, last: Prediction::default() }
    }

    pub(crate) fn warp(&self) -> &Warp {
        &self.solution.warp
    }

    pub(crate) fn predict(&mut self, x: &[f64]) -> Belief {
        let Self { axes, solution, last, .. } = self;
        last.places.clear();
        last.places.extend(axes.iter().zip(x).map(|(axis, &unit)| axis.place(unit)));
        last.correlations.resize(solution.weights.len(), 0.0);
        last.slopes.resize(solution.weights.len(), 0.0);
        correlate(axes, &last.places, &mut last.correlations, &mut last.slopes);
        self.triangle.times(&last.correlations, &mut last.whitened);
        last.unexplained = (1.0 - dot(&last.whitened, &last.whitened)).max(0.0) + self.nugget;
        Belief {
            mean: solution.mean + dot(&last.correlations, &solution.weights),
            deviation: (solution.variance * last.unexplained).sqrt(),
        }
    }

    /// Adds to `slope` the gradient at `x`, the point last predicted, of something that grows with the
    /// belief's two parts at these `rates`.
    pub(crate) fn add_slope(&mut self, x: &[f64], rates: Belief, slope: &mut [f64]) {
        let Self { axes, solution, last, .. } = self;
        self.triangle.transposed_times(&last.whitened, 0, &mut last.work);
        let narrowing = rates.deviation * (solution.variance / last.unexplained).sqrt();
        vectorised(
            #[inline(always)]
            || {
                for ((cell, weight), slope) in last.work.iter_mut().zip(&solution.weights).zip(&last.slopes) {
                    *cell = (rates.mean * weight - narrowing * *cell) * slope;
                }
                for (side, axis) in axes.iter().enumerate().filter(|(_, axis)| !axis.is_unordered) {
                    slope[side] += 2.0
                        * axis.pull(last.places[side], &last.work)
                        * axis.scale
                        * axis.bend.slope(x[side]);
                }
            },
        );
    }

    /// Takes its own mean at `x` for a measurement, while it has room: the doubt near `x` goes, and no mean
    /// changes. Gives the belief that it had.
    pub(crate) fn assume(&mut self, x: &[f64]) -> Belief {
        let belief = self.predict(x);
        if !self.triangle.is_full() {
            let Self { axes, last, .. } = self;
            self.triangle.push(&last.whitened, last.unexplained.sqrt(), &mut last.work);
            axes.iter_mut().zip(&last.places).for_each(|(axis, &place)| axis.places.push(place));
            self.solution.weights.push(0.0);
        }
        belief
    }
}
