//! What the desk adds to the state of a run, and to its result.

use super::noise::Confirmation;
use crate::engine::Engine;
use crate::numeric::matrix::Matrix;
use crate::stages::Members;

impl Engine {
    /// Whether the search is over, and nothing is in flight or left to confirm.
    pub(crate) fn is_finished(&self) -> bool {
        let desk = &self.desk;
        let is_confirmed =
            desk.confirmation.as_ref().is_some_and(Confirmation::is_in_final) && desk.unsent.is_empty();
        desk.flying.is_empty() && if desk.terms.is_noisy { is_confirmed } else { self.is_search_over() }
    }

    /// Whether no design is left that is new and meets the constraints that are known beforehand.
    #[inline]
    pub(crate) fn is_used_up(&self) -> bool {
        self.desk.is_used_up
    }

    /// Whether that rests on a search that found none, where a small space is gone through.
    pub(crate) fn has_given_up(&self) -> bool {
        self.desk.has_given_up
    }

    /// The part of the budget that is spent.
    pub(crate) fn spent(&self) -> f64 {
        let desk = &self.desk;
        match (&desk.confirmation, desk.whole_budget) {
            _ if self.is_finished() => 1.0,
            (Some(confirmation), _) => confirmation.spent(self.evaluations),
            (_, whole) => whole.unwrap_or(self.budget).spent(
                self.generation(),
                self.evaluations,
                self.members(),
                &self.clock,
            ),
        }
    }

    /// The results that a front must be chosen from too: those that no population has seen yet, or all if some
    /// were reused or the search had every design.
    pub(in crate::engine) fn unseated(&self) -> Option<Members> {
        let desk = &self.desk;
        let mut landed = desk.landed.iter().map(|flight| &flight.member);
        if desk.is_used_up || desk.terms.reused.is_some() {
            return desk.evaluated.clone();
        }
        let mut all = landed.next()?.clone();
        landed.for_each(|member| all.append(member));
        Some(all)
    }

    /// The confirmed designs of a noisy problem, with their means; and their standard errors and counts.
    pub(in crate::engine) fn confirmed(&self) -> Option<(Members, Matrix)> {
        let (confirmation, evaluated) = self.desk.confirmation.as_ref().zip(self.desk.evaluated.as_ref())?;
        confirmation.result(evaluated, &self.decoded(&evaluated.x)).map(|means| (means.members, means.errors))
    }
}
