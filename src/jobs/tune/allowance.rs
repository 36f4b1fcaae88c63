//! How the budget of runs is shared among racing, simplifying and measuring.

use super::testbed::Testbed;
use crate::limits::TUNING_RUNS;
use crate::text::error::{Error, Result};

/// The best recipe, the starting one and the baseline.
const MEASURED: usize = 3;
/// The smallest race: so many candidates, each on so many cases or on every problem.
const LEAST_RACE: (usize, usize) = (4, 3);
/// Simplifying aims to test this many parts.
const PARTS: usize = 15;
const AMPLE_PAIRS: usize = 30;
/// With fewer fresh seeds, one stray run hides even a large difference.
const AMPLE_SEEDS: usize = 12;

pub(super) struct Allowance {
    pub(super) total: usize,
    pub(super) racing: usize,
    /// The fewest cases on which each simplification is tested.
    least_pairs: usize,
    /// The fresh seeds for each problem in the final measurement.
    pub(super) seeds: usize,
    /// Runs kept for that measurement.
    pub(super) measuring: usize,
}

impl Allowance {
    /// A tuning that was begun with `has_few_seeds` goes on so, since its races depend on the shares.
    pub(super) fn new(
        budget: u64,
        testbed: &Testbed,
        most_parts: usize,
        has_few_seeds: bool,
    ) -> Result<Self> {
        if budget > TUNING_RUNS as u64 {
            return Err(Error::new(format!("the budget must be at most {TUNING_RUNS} runs, found {budget}")));
        }
        let problems = testbed.problems.len();
        let share = |total: usize| {
            let few = ((total / problems).isqrt() / 2).clamp(3, 31);
            // Measuring may take up to half of a small budget.
            let ample = if has_few_seeds { few } else { (total / 2 / MEASURED / problems).min(AMPLE_SEEDS) };
            (few..=ample.max(few))
                .rev()
                .find_map(|seeds| Self::share(total, seeds, testbed.training, problems, most_parts))
        };
        share(budget as usize).ok_or_else(|| {
            let least = (budget as usize..=TUNING_RUNS).find(|&total| share(total).is_some());
            let help = least.map_or("give fewer problems".to_owned(), |least| {
                format!(
                    "it counts whole runs: give `--budget {least}` at the least, and better some hundreds"
                )
            });
            Error::new(format!("a budget of {budget} is too small to race and then measure the winner"))
                .help(help)
        })
    }

    /// The cases for each simplification. A winner with few parts gets surer tests from the same runs.
    pub(super) fn pairs(&self, parts: usize, spent: usize) -> usize {
        let left = self.total.saturating_sub(spent + self.measuring);
        (left / (parts + 1)).min(AMPLE_PAIRS).max(self.least_pairs)
    }

    fn share(
        total: usize,
        seeds: usize,
        training: usize,
        problems: usize,
        most_parts: usize,
    ) -> Option<Self> {
        let measuring = MEASURED * seeds * problems;
        let pairs = (total / 5 / PARTS).clamp(5, 20.max(3 * training)).max(training);
        let simplifying = (total / 5).min(pairs.saturating_mul(most_parts.saturating_add(1)));
        let racing = total.checked_sub(measuring + simplifying)?;
        (racing >= LEAST_RACE.0 * LEAST_RACE.1.max(training)).then_some(Self {
            total,
            racing,
            least_pairs: pairs,
            seeds,
            measuring,
        })
    }
}
