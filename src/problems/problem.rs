//! The trait that every problem implements.

use crate::numeric::domain::Shape;
use crate::text::error::Error;

/// Something to optimise.
///
/// The same point must always give the same values, or a seed no longer fixes the result.
pub trait Problem: Send + Sync {
    /// The variables, objectives and constraints.
    fn shape(&self) -> &Shape;

    /// Fills in the objectives, in their own sign, and the constraints, feasible at or below zero.
    /// Several threads may call this at once, each with its own batch.
    ///
    /// To mark one point as a failed evaluation, write NaN: it is counted and ranks last.
    ///
    /// # Errors
    ///
    /// An error stops the run, so keep it for faults that no later point can escape.
    fn evaluate(&self, batch: Batch<'_>) -> Result<(), Error>;

    /// About `points` evenly spread points of the true Pareto front, row after row, if it is known.
    /// Only indicators and plots read it.
    fn front(&self, points: usize) -> Option<Vec<f64>> {
        let _ = points;
        None
    }

    /// Whether one evaluation is worth a line on disk. If so, points are evaluated one to a thread,
    /// no design is sent twice, and a run with a folder logs each, so that a resumed run never pays for it again.
    fn is_costly(&self) -> bool {
        false
    }

    /// Whether a run with a folder logs each evaluation, as for a costly problem. That alone changes no result.
    fn is_logged(&self) -> bool {
        self.is_costly()
    }

    /// By how much `point` breaks the constraints that are known without evaluating it; 0 if they hold. A costly
    /// problem is sent only points for which they do.
    fn known_violation(&self, point: &[f64]) -> f64 {
        let _ = point;
        0.0
    }

    /// Whether the same point gives other values each time. Then designs may be repeated, the last part of the
    /// budget confirms the front, and the results are means with standard errors.
    fn is_noisy(&self) -> bool {
        false
    }

    /// Whether [`Problem::evaluate`] must be given each batch whole, in one call on the run's own thread.
    fn takes_batches(&self) -> bool {
        false
    }
}

/// Points to evaluate, and room for their results.
pub struct Batch<'a> {
    pub(crate) shape: &'a Shape,
    /// Row-major, like the two below.
    pub(crate) x: &'a [f64],
    pub(crate) f: &'a mut [f64],
    pub(crate) g: &'a mut [f64],
}

impl<'a> Batch<'a> {
    /// Each point's variables, objectives and constraints.
    #[inline(always)]
    pub fn points(self) -> impl ExactSizeIterator<Item = (&'a [f64], &'a mut [f64], &'a mut [f64])> {
        let constraints = self.shape.constraints.len();
        let mut g = self.g;
        let x = self.x.chunks_exact(self.shape.variables.len());
        x.zip(self.f.chunks_exact_mut(self.shape.objectives.len())).map(move |(x, f)| {
            let (own, rest) = std::mem::take(&mut g).split_at_mut(constraints);
            g = rest;
            (x, f, own)
        })
    }
}
