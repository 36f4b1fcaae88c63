//! When a run stops, and how far it has come.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    /// Rounds of offspring after the initial population.
    Generations(u64),
    /// Exact, the initial population included.
    Evaluations(u64),
}

/// When a run stops: after a count, after a time, or at whichever of the two comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    /// At least one of this and `seconds` is set.
    pub(crate) limit: Option<Limit>,
    /// Looked at between generations.
    pub(crate) seconds: Option<f64>,
}

/// What a run that only time limits is taken to last, where a number is needed beforehand.
const UNKNOWN_GENERATIONS: u64 = 1_000;

impl Budget {
    /// This many rounds of offspring.
    pub fn generations(generations: u64) -> Self {
        Self { limit: Some(Limit::Generations(generations)), seconds: None }
    }

    /// Exactly this many evaluations, those of the initial population included.
    pub fn evaluations(evaluations: u64) -> Self {
        Self { limit: Some(Limit::Evaluations(evaluations)), seconds: None }
    }

    /// Up to the generation in which this time runs out.
    pub fn time(time: Duration) -> Self {
        Self { limit: None, seconds: Some(time.as_secs_f64()) }
    }

    /// Also stops when this time runs out.
    #[must_use]
    pub fn or_time(self, time: Duration) -> Self {
        Self { limit: self.limit, ..Self::time(time) }
    }

    /// The generations and the evaluations to expect if each generation has `population` children.
    pub(crate) fn expected(&self, population: usize) -> (u64, u64) {
        let population = population.max(1) as u64;
        match self.limit.unwrap_or(Limit::Generations(UNKNOWN_GENERATIONS)) {
            Limit::Generations(generations) => {
                (generations, generations.saturating_add(1).saturating_mul(population))
            }
            Limit::Evaluations(evaluations) => {
                (evaluations.div_ceil(population).saturating_sub(1), evaluations)
            }
        }
    }

    pub(super) fn is_spent(&self, generation: u64, evaluations: u64, clock: &Clock) -> bool {
        let is_reached = match self.limit {
            Some(Limit::Generations(most)) => generation >= most,
            Some(Limit::Evaluations(most)) => evaluations >= most,
            None => false,
        };
        is_reached || self.seconds.is_some_and(|most| clock.seconds() >= most)
    }

    /// The initial population takes as long as a generation, and both are counted by their evaluations.
    pub(super) fn spent(&self, generation: u64, evaluations: u64, population: usize, clock: &Clock) -> f64 {
        let counted = match self.limit {
            Some(Limit::Generations(most)) => {
                let rounds = evaluations as f64 / population as f64;
                rounds.clamp(generation as f64, generation as f64 + 1.0) / (most as f64 + 1.0)
            }
            Some(Limit::Evaluations(most)) => evaluations as f64 / most as f64,
            None => 0.0,
        };
        counted.max(self.seconds.map_or(0.0, |most| clock.seconds() / most)).min(1.0)
    }

    /// 0 in the first generation and 1 in the last. It follows the clock only if nothing else limits
    /// the run, so that a seed fixes the result wherever it can.
    pub(super) fn progress(
        &self,
        generation: u64,
        evaluations: u64,
        population: usize,
        clock: &Clock,
    ) -> f64 {
        let population = population as u64;
        let (passed, whole) = match self.limit {
            Some(Limit::Generations(most)) => (generation - 1, most.saturating_sub(1)),
            Some(Limit::Evaluations(most)) => {
                (evaluations.saturating_sub(population), most.saturating_sub(2 * population))
            }
            None => return self.spent(generation, evaluations, population as usize, clock),
        };
        (passed as f64 / whole.max(1) as f64).min(1.0)
    }
}

pub(super) struct Clock {
    started: Instant,
    earlier: f64,
}

impl Default for Clock {
    fn default() -> Self {
        Self::after(0.0)
    }
}

impl Clock {
    pub(super) fn after(earlier: f64) -> Self {
        Self { started: Instant::now(), earlier }
    }

    pub(super) fn seconds(&self) -> f64 {
        self.earlier + self.started.elapsed().as_secs_f64()
    }
}
