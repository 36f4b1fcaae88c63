//! The parameters of one output's model, which are improved as points come in.

use crate::numeric::gaussian::{Data, Process};
use crate::stages::stored_fields;

/// The parameters are improved whenever the history has grown by one part in this.
const GROWTH: usize = 25;
/// The likelihoods that a fit may work out, from the last parameters and from none.
const CALLS: usize = 10;
const FRESH_CALLS: usize = 25;
/// The values beyond a gap this many times as wide as all below it are a penalty, and no part of a trend.
const CLIFF: f64 = 1e9;
/// The same, if they are all about equal.
const FLAT_CLIFF: f64 = 1e4;
/// No sum of values that are within this overflows.
pub(super) const HUGE: f64 = 1e100;

#[derive(Default)]
pub(super) struct Lesson {
    parameters: Vec<f64>,
    /// How long the history was when they were last improved, and last sought afresh.
    improved: usize,
    sought: usize,
}

stored_fields!(Lesson { "parameters" => parameters, "improved" => improved, "sought" => sought });

impl Lesson {
    /// A model of `data`, when `seen` points have been evaluated. While `fits` lasts, one is spent if it is due.
    pub(super) fn model(&mut self, data: &Data, seen: usize, spare: usize, fits: &mut usize) -> Process {
        let mut guess = data.guess();
        if self.parameters.len() != guess.len() || !self.parameters.iter().all(|it| it.abs() < 50.0) {
            *self = Self { parameters: guess.clone(), ..Self::default() };
        }
        if *fits > 0 && seen > self.improved + seen / GROWTH {
            (self.improved, *fits) = (seen, *fits - 1);
            let misfit = data.fit(&mut self.parameters, CALLS);
            // What explained few points best can be a dead end for many.
            if 2 * seen >= 3 * self.sought || misfit.is_infinite() {
                self.sought = seen;
                if data.fit(&mut guess, FRESH_CALLS) < misfit {
                    self.parameters = guess;
                }
            }
        }
        Process::new(data, &self.parameters, spare)
    }
}

/// Brings penalties down to a little above the worst of the other values and of `kept`.
pub(super) fn tame(values: &mut [f64], kept: f64) {
    values.iter_mut().for_each(|value| *value = value.clamp(-HUGE, HUGE));
    let mut distinct = values.to_vec();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    let (least, most) = (distinct[0], distinct[distinct.len() - 1]);
    let is_edge = |pair: &&[f64]| {
        let cliff = if most - pair[1] < 1e-3 * (most - least) { FLAT_CLIFF } else { CLIFF };
        pair[1] - least > cliff * (pair[0].max(kept) - least)
    };
    if let Some(&[edge, _]) = distinct.windows(2).skip(3).find(|pair| is_edge(pair)) {
        let ceiling = edge.max(kept) + 0.5 * (edge.max(kept) - least);
        values.iter_mut().for_each(|value| *value = value.min(ceiling));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_penalty_is_brought_down_and_a_steep_trend_is_left() {
        let tamed = |mut values: [f64; 6], kept| {
            tame(&mut values, kept);
            values[5]
        };
        assert_eq!(tamed([1.0, 2.0, 3.0, 5.0, 1e6, 1e6], f64::MIN), 7.0);
        assert_eq!(tamed([1.0, 2.0, 3.0, 5.0, 1e6, 2e6], f64::MIN), 2e6);
        // A broken constraint stays broken.
        assert_eq!(tamed([-10.0, -9.0, -8.0, -7.0, 1e300, 1e200], 0.0), 5.0);
    }
}
