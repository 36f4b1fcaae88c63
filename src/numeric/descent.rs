//! Finds a local minimum of a smooth function within bounds, by projected L-BFGS.

use std::collections::VecDeque;

use super::simd::{add_scaled, dot};

/// How many steps the curvature is learnt from.
const REMEMBERED: usize = 8;
/// The part of the promised decrease that a step must bring (Armijo's rule).
const SUFFICIENT: f64 = 1e-4;

pub(crate) struct Descent<'a> {
    pub(crate) lower: &'a [f64],
    pub(crate) upper: &'a [f64],
    /// The length of a step while no curvature is known.
    pub(crate) stride: f64,
    /// It stops after this many values, or at a step that gains less than `tolerance`.
    pub(crate) calls: usize,
    pub(crate) tolerance: f64,
}

impl Descent<'_> {
    /// Moves `x` downhill, and gives the value there. `function` also writes its gradient, unless its
    /// value is not finite.
    pub(crate) fn run(&self, x: &mut [f64], mut function: impl FnMut(&[f64], &mut [f64]) -> f64) -> f64 {
        let (mut slope, mut next, mut next_slope) = (vec![0.0; x.len()], x.to_vec(), vec![0.0; x.len()]);
        let mut value = function(x, &mut slope);
        let (mut steps, mut direction, mut length) = (VecDeque::new(), Vec::new(), 1.0);
        for _ in 1..self.calls {
            if length == 1.0 {
                direction = self.direction(x, &slope, &steps);
            }
            for (side, next) in next.iter_mut().enumerate() {
                *next = (x[side] + length * direction[side]).clamp(self.lower[side], self.upper[side]);
            }
            let promised = length * dot(&slope, &direction);
            if !(value.is_finite() && promised.is_finite() && promised < -0.01 * self.tolerance) {
                break;
            }
            let (next_value, step) = (function(&next, &mut next_slope), difference(&next, x));
            if next_value.is_finite() && next_value < value + SUFFICIENT * dot(&slope, &step).min(0.0) {
                let (gain, change) = (value - next_value, difference(&next_slope, &slope));
                x.copy_from_slice(&next);
                slope.copy_from_slice(&next_slope);
                value = next_value;
                if gain < self.tolerance && length == 1.0 {
                    break;
                }
                length = 1.0;
                steps.push_front((step, change));
                steps.truncate(REMEMBERED);
            } else {
                // To the bottom of the parabola through what is known.
                let part = 0.5 * promised / (promised - (next_value - value));
                length *= if part > 0.1 { part.min(0.5) } else { 0.1 };
            }
        }
        value
    }

    /// The quasi-Newton step among the variables that no bound holds back. `steps` are newest first.
    fn direction(&self, x: &[f64], slope: &[f64], steps: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
        let is_held = |side: usize| {
            (x[side] <= self.lower[side] && slope[side] >= 0.0)
                || (x[side] >= self.upper[side] && slope[side] <= 0.0)
        };
        let free = |all: &[f64]| -> Vec<f64> {
            all.iter().enumerate().map(|(side, &value)| if is_held(side) { 0.0 } else { value }).collect()
        };
        let mut direction: Vec<f64> = free(slope).iter().map(|slope| -slope).collect();
        let (mut known, mut scale) =
            (Vec::new(), self.stride / dot(&direction, &direction).sqrt().max(1e-300));
        for (step, change) in steps.iter().map(|(step, change)| (free(step), free(change))) {
            let (curvature, size) = (dot(&step, &change), dot(&change, &change));
            if curvature > 1e-8 * (size * dot(&step, &step)).sqrt() {
                if known.is_empty() {
                    scale = curvature / size;
                }
                let part = dot(&step, &direction) / curvature;
                add_scaled(&mut direction, -part, &change);
                known.push((step, change, curvature, part));
            }
        }
        direction.iter_mut().for_each(|value| *value *= scale);
        for (step, change, curvature, part) in known.iter().rev() {
            let back = dot(change, &direction) / curvature;
            add_scaled(&mut direction, part - back, step);
        }
        direction
    }
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rosenbrock(x: &[f64], slope: &mut [f64]) -> f64 {
        let (off, left) = (x[1] - x[0] * x[0], 1.0 - x[0]);
        slope.copy_from_slice(&[-400.0 * x[0] * off - 2.0 * left, 200.0 * off]);
        100.0 * off * off + left * left
    }

    #[test]
    fn it_follows_a_bent_valley_to_its_end_or_to_a_bound() {
        for (most, end) in [(2.0, [1.0, 1.0]), (0.5, [0.5, 0.25])] {
            let (lower, upper, mut x) = (&[-2.0; 2], &[most, 2.0], [-1.2, 1.0]);
            Descent { lower, upper, stride: 0.5, calls: 150, tolerance: 1e-14 }.run(&mut x, rosenbrock);
            assert!((x[0] - end[0]).abs() + (x[1] - end[1]).abs() < 1e-4, "{x:?}");
        }
    }

    #[test]
    fn it_backs_away_from_where_the_function_has_no_value() {
        let descent = Descent { lower: &[0.0], upper: &[9.0], stride: 8.0, calls: 60, tolerance: 1e-12 };
        let mut x = [0.0];
        descent.run(&mut x, |x, slope| {
            slope[0] = 2.0 * (x[0] - 1.0);
            if x[0] > 1.5 { f64::NAN } else { (x[0] - 1.0) * (x[0] - 1.0) }
        });
        assert!((x[0] - 1.0).abs() < 1e-6);
    }
}
