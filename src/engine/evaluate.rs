//! Has a problem evaluate batches, on several threads when that pays.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use super::workers::{Rows, VARIABLES_WORTH_SHARING, Workers, in_parts};
use crate::numeric::domain::Shape;
use crate::problems::{Batch, Problem};
use crate::stages::Members;
use crate::text::error::Result;

/// Waking the threads costs tens of microseconds, so a batch must take several times that.
const WORTH_SHARING: f64 = 200e-6;
/// The time that one share should take.
const SHARE: f64 = 25e-6;

pub(crate) struct Evaluator<'a> {
    problem: &'a dyn Problem,
    pub(super) workers: &'a Workers,
    /// The lesser of the last two measurements, so that one interruption starts no threads.
    seconds_per_point: Option<[f64; 2]>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(problem: &'a dyn Problem, workers: &'a Workers) -> Self {
        Self { problem, workers, seconds_per_point: None }
    }

    #[inline]
    pub(crate) fn evaluate(&mut self, batch: Batch) -> Result<()> {
        if batch.x.len() == batch.shape.variables.len() || self.problem.takes_batches() {
            self.problem.evaluate(batch)
        } else {
            self.evaluate_many(batch)
        }
    }

    fn evaluate_many(&mut self, mut batch: Batch) -> Result<()> {
        if self.problem.is_logged() {
            return self.share(batch, 1).map(drop);
        }
        let measured = match self.seconds_per_point {
            Some(measured) => measured,
            None => {
                // The first call finds every cache cold, and counts for less.
                let first;
                (first, batch) = batch.split(1);
                [self.timed(first)? / 20.0; 2]
            }
        };
        let (count, each) = (batch.len() as f64, measured[0].min(measured[1]));
        let seconds = if each * count > WORTH_SHARING || batch.x.len() >= VARIABLES_WORTH_SHARING {
            self.share(batch, (SHARE / each).ceil() as usize)?
        } else {
            self.timed(batch)?
        };
        self.seconds_per_point = Some([measured[1], seconds / count]);
        Ok(())
    }

    fn timed(&self, batch: Batch) -> Result<f64> {
        let start = Instant::now();
        self.problem.evaluate(batch)?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Evaluates `grain` points at a time, and gives the time that all threads took together.
    fn share(&self, batch: Batch, grain: usize) -> Result<f64> {
        let (nanoseconds, fault) = (AtomicU64::new(0), OnceLock::new());
        let work = |_, part: Batch| match fault.get().is_none().then(|| self.timed(part)) {
            Some(Ok(seconds)) => _ = nanoseconds.fetch_add((seconds * 1e9) as u64, Ordering::Relaxed),
            Some(Err(error)) => _ = fault.set(error),
            None => {}
        };
        match self.workers.helpers() {
            Some(helpers) => in_parts(helpers, batch, grain, &work),
            None => work(0, batch),
        }
        fault.into_inner().map_or(Ok(nanoseconds.into_inner() as f64 / 1e9), Err)
    }
}

impl Rows for Batch<'_> {
    fn len(&self) -> usize {
        self.x.len() / self.shape.variables.len()
    }

    fn split(self, rows: usize) -> (Self, Self) {
        let Self { shape, x, f, g } = self;
        let x = x.split_at(rows * shape.variables.len());
        let (f, g) =
            (f.split_at_mut(rows * shape.objectives.len()), g.split_at_mut(rows * shape.constraints.len()));
        (Self { shape, x: x.0, f: f.0, g: g.0 }, Self { shape, x: x.1, f: f.1, g: g.1 })
    }
}

/// Turns the problem's values into the engine's: minimised, with violations. Gives the number that failed.
#[inline]
pub(crate) fn settle(shape: &Shape, members: &mut Members) -> u64 {
    shape.flip_maximised(members.f.values_mut());
    let all_finite = |values: &[f64]| values.iter().fold(true, |all, value| all & value.is_finite());
    if members.g.cols() == 0 && all_finite(members.f.values()) {
        members.violation.fill(0.0);
        return 0;
    }
    let mut failed = 0;
    for member in 0..members.len() {
        let (f, g) = (members.f.row_mut(member), members.g.row_mut(member));
        members.violation[member] = if all_finite(f) && all_finite(g) {
            g.iter().fold(0.0, |sum, &g| if g > 0.0 { sum + g } else { sum }).min(f64::MAX)
        } else {
            f.fill(f64::MAX);
            g.fill(f64::MAX);
            failed += 1;
            f64::INFINITY
        };
    }
    failed
}
