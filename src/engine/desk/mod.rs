//! Points in flight: the engine hands them out one by one, each with an id, and takes their values in any order.
//!
//! A round has so many seats. It ends when that many results have landed, whichever points they are for, and
//! the populations take those in as if they had just made them. So a caller that goes ahead of the round gets
//! spare children, which stay on as a reserve, and one that never does gets the result that the seed fixes.
//!
//! Invariants: all that is handed out counts against the budget, and nothing else does. The state follows
//! from the order of the calls alone, so a log of that order replays to the same bytes.

mod census;
mod choose;
mod flight;
mod gate;
mod noise;
mod outcome;
mod rounds;
mod sending;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::budget::Budget;
use super::{Engine, evaluate};
use crate::numeric::matrix::Matrix;
use crate::problems::Problem;
use crate::stages::{Members, Memory, Stored};
use crate::text::error::Result;
use flight::Flight;
use gate::Gate;
pub(crate) use gate::key as design_key;
use noise::Confirmation;

/// What a run asks of its desk.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    /// The problem, if it is to be sent no repeat, and nothing that it is known to refuse.
    pub(crate) guarded: Option<Arc<dyn Problem>>,
    pub(crate) is_noisy: bool,
    /// Rows of variables, objectives and constraints that cost nothing. Further columns are not read.
    pub(crate) reused: Option<Arc<Matrix>>,
}

#[derive(Default)]
pub(super) struct Desk {
    terms: Terms,
    gate: Option<Gate>,
    /// Each population's seats in the round at hand; empty between rounds.
    seats: Vec<usize>,
    /// The round's own points, of which those that are left when it ends are dropped.
    unsent: VecDeque<Flight>,
    flying: BTreeMap<u64, Flight>,
    /// With their values, and waiting for a seat.
    landed: Vec<Flight>,
    /// Every result, if anything reads them.
    evaluated: Option<Members>,
    /// Designs that were handed out, and not the ones that were built.
    unbuilt: Matrix,
    /// No design is left to hand out, or none can be found.
    is_used_up: bool,
    has_given_up: bool,
    /// The reused points that the first round has seats for, beyond the budget.
    pub(super) free_seats: usize,
    /// Whether anything has happened since the last generation ended.
    is_stirred: bool,
    /// Of a noisy run, whose engine has only the search's part.
    whole_budget: Option<Budget>,
    confirmation: Option<Confirmation>,
}

impl Engine {
    /// Only before the first point is made.
    pub(crate) fn on_terms(mut self, terms: Terms) -> Self {
        let dimensions = &self.populations[0].search.dimensions;
        let budget = self.desk.whole_budget.unwrap_or(self.budget);
        let keeps_all = terms.guarded.is_some() || terms.is_noisy || terms.reused.is_some();
        self.desk = Desk {
            gate: terms.guarded.clone().map(|problem| Gate::new(problem, dimensions.formulas.clone())),
            evaluated: keeps_all.then(|| dimensions.nobody()),
            unbuilt: Matrix::new(self.shape.variables.len()),
            terms,
            ..Desk::default()
        };
        self.set_budget(budget);
        self
    }

    /// The budget counts from the run's start.
    pub(crate) fn set_budget(&mut self, budget: Budget) {
        self.desk.whole_budget = self.desk.terms.is_noisy.then_some(budget);
        self.budget = self.desk.whole_budget.map_or(budget, |it| noise::search_budget(it, self.members()));
        if self.desk.confirmation.take().is_some() {
            self.desk.unsent.clear();
        }
    }

    /// Whether its points must go through [`Engine::hand_out`], and not [`Engine::ask`].
    pub(crate) fn has_terms(&self) -> bool {
        self.desk.evaluated.is_some()
    }

    /// The last id so far.
    pub(crate) fn handed_out(&self) -> u64 {
        self.evaluations + self.desk.flying.len() as u64
    }

    /// The points that await their values, by rising id.
    pub(crate) fn open_points(&self) -> impl ExactSizeIterator<Item = (u64, &[f64])> + Clone {
        self.desk.flying.iter().map(|(&id, flight)| (id, &flight.point[..]))
    }

    pub(crate) fn open_point(&self, id: u64) -> Option<&[f64]> {
        self.desk.flying.get(&id).map(|flight| &flight.point[..])
    }

    /// Takes the objectives and constraints, in the user's signs, of the open point `id`. They are those of
    /// `point`, which may not be what was asked for. [`Engine::step`] must follow.
    pub(crate) fn land(&mut self, id: u64, point: &[f64], values: &[f64]) {
        let mut flight = self.desk.flying.remove(&id).expect("the point is open");
        if flight.point != point {
            self.desk.unbuilt.push(&flight.point);
            self.move_to(point, &mut flight);
        }
        self.evaluations += 1;
        self.failed += self.give_values(&mut flight, values);
        self.feasible = self.feasible.map(|sum| sum + u64::from(flight.member.violation[0] == 0.0));
        self.desk.landed.push(flight);
        self.desk.is_stirred = true;
    }

    /// 1 if they mark a failure.
    fn give_values(&mut self, flight: &mut Flight, values: &[f64]) -> u64 {
        let Members { f, g, .. } = &mut flight.member;
        f.values_mut().iter_mut().chain(g.values_mut()).zip(values).for_each(|(own, value)| *own = *value);
        let failed = evaluate::settle(&self.shape, &mut flight.member);
        self.desk.evaluated.iter_mut().for_each(|all| all.append(&flight.member));
        failed
    }

    /// Puts `flight` at a `point` that comes from outside the search.
    fn move_to(&mut self, point: &[f64], flight: &mut Flight) {
        let unit = flight.member.x.row_mut(0);
        if self.space.is_unit_cube() {
            unit.copy_from_slice(point);
        } else {
            self.exact.add(&self.space, point, unit);
        }
        flight.point = point.to_vec();
        self.take_design(flight.unit(), point);
        self.look_for_designs();
    }

    /// A child may stand at `unit` for all practical purposes, and so decode to `point` but for rounding.
    fn take_design(&mut self, unit: &[f64], point: &[f64]) {
        let Some(gate) = &mut self.desk.gate else { return };
        let mut rounded = point.to_vec();
        self.space.decode(unit, &mut rounded);
        [point, &rounded].into_iter().for_each(|design| gate.take(design));
    }

    fn look_for_designs(&mut self) {
        self.desk.is_used_up =
            self.desk.has_given_up || self.desk.gate.as_mut().is_some_and(Gate::is_used_up);
    }

    pub(super) fn decoded(&self, units: &Matrix) -> Matrix {
        let mut points = Matrix::new(self.shape.variables.len());
        self.exact.decode(&self.space, units, &mut points);
        points
    }

    /// Whether it stands just after a generation, where it can be saved.
    pub(crate) fn is_at_rest(&self) -> bool {
        self.is_between_generations() && !self.desk.is_stirred
    }

    /// `None` for a run that has no need of it.
    pub(super) fn save_desk(&self) -> Option<Stored> {
        let Desk { flying, landed, evaluated, unbuilt, has_given_up, .. } = &self.desk;
        if evaluated.is_none() && flying.is_empty() && landed.is_empty() {
            return None;
        }
        Some(Stored::fields([
            ("flying", Stored::List(flying.values().map(Flight::save).collect())),
            ("landed", landed.save()),
            ("evaluated", evaluated.save()),
            ("unbuilt", unbuilt.save()),
            ("has_given_up", has_given_up.save()),
        ]))
    }

    /// After the exact points are restored.
    pub(super) fn restore_desk(&mut self, saved: &Stored) -> Result<()> {
        if *saved == Stored::Nothing {
            return Ok(());
        }
        let (flying, evaluated): (Vec<Flight>, Option<Members>) =
            (saved.get("flying")?, saved.get("evaluated")?);
        for units in flying.iter().map(|flight| &flight.member.x).chain(evaluated.iter().map(|all| &all.x)) {
            units
                .rows()
                .zip(self.decoded(units).rows())
                .for_each(|(unit, point)| self.take_design(unit, point));
        }
        let desk = &mut self.desk;
        (desk.flying, desk.evaluated) = (flying.into_iter().map(|it| (it.id, it)).collect(), evaluated);
        (desk.landed, desk.unbuilt) = (saved.get("landed")?, saved.get("unbuilt")?);
        desk.has_given_up = saved.get("has_given_up")?;
        desk.gate.iter_mut().for_each(|gate| desk.unbuilt.rows().for_each(|point| gate.take(point)));
        self.look_for_designs();
        Ok(())
    }
}
