//! Which point goes out next, and whether one may.

use super::flight::{Birth, Flight};
use crate::engine::budget::Limit;
use crate::engine::workers::Workers;
use crate::engine::{Engine, Round};
use crate::numeric::random::Stream;

/// How often a child that the gate refuses is bred again, before it is moved instead.
const REBIRTHS: usize = 4;
/// The same for a random point, which costs far less.
const REDRAWS: usize = 2000;

impl Engine {
    /// Opens a point, and gives its id. It goes past what the round needs only if `may_go_ahead`. After `None`,
    /// either some point is open or [`Engine::step`] can go on.
    pub(crate) fn hand_out(&mut self, may_go_ahead: bool) -> Option<u64> {
        if !self.can_hand_out(may_go_ahead) {
            return None;
        }
        if self.desk.confirmation.is_some() {
            return self.desk.unsent.pop_front().map(|repeat| self.open(repeat));
        }
        let id = self.handed_out() + 1;
        let mut rng = self.populations[0].stream_for_point(id);
        let mut flight = self.desk.unsent.pop_front().unwrap_or_else(|| {
            let breeders: Vec<usize> =
                (0..self.populations.len()).filter(|&it| self.populations[it].lowered.breeds).collect();
            self.spare(breeders[id as usize % breeders.len()], None, &mut rng)
        });
        if !self.get_through_gate(&mut flight, &mut rng) {
            (self.desk.has_given_up, self.desk.is_used_up) = (true, true);
            return None;
        }
        self.take_design(flight.unit(), &flight.point);
        self.look_for_designs();
        Some(self.open(flight))
    }

    /// If so, [`Engine::hand_out`] fails only when it gives up the search for designs, which is for good.
    pub(crate) fn can_hand_out(&self, may_go_ahead: bool) -> bool {
        match self.desk.confirmation {
            Some(_) => !self.desk.unsent.is_empty(),
            None => self.lacks_points() || may_go_ahead && self.has_use_for_more(),
        }
    }

    /// Opens `point`, which an earlier process handed out or paid for, whatever the budget and the gate say.
    pub(crate) fn hand_out_as(&mut self, point: &[f64]) -> u64 {
        let id = self
            .hand_out(true)
            .unwrap_or_else(|| self.open(self.stranger_at(&vec![0.0; self.space.sides()])));
        self.replace(id, point);
        id
    }

    /// Makes `point` the open point `id`, in place of one that nobody has seen.
    pub(crate) fn replace(&mut self, id: u64, point: &[f64]) {
        let mut flight = self.desk.flying.remove(&id).expect("the point is open");
        if flight.point != point {
            if let Some(gate) = self.desk.gate.as_mut().filter(|_| !flight.point.is_empty()) {
                gate.release(&flight.point);
            }
            self.move_to(point, &mut flight);
        }
        self.desk.flying.insert(id, flight);
    }

    fn open(&mut self, flight: Flight) -> u64 {
        let id = self.handed_out() + 1;
        self.desk.flying.insert(id, Flight { id, ..flight });
        self.desk.is_stirred = true;
        id
    }

    /// The points that are in flight or wait for a seat.
    fn outstanding(&self) -> usize {
        self.desk.flying.len() + self.desk.landed.len()
    }

    fn can_pay(&self) -> bool {
        !self.desk.seats.is_empty() && self.allowance() > self.desk.flying.len()
    }

    /// Whether the round cannot end without another of its own points.
    pub(super) fn lacks_points(&self) -> bool {
        let has_empty_seat =
            self.awaited == Some(Round::Trials) || self.outstanding() < self.desk.seats.iter().sum();
        self.can_pay() && !self.desk.unsent.is_empty() && has_empty_seat
    }

    /// Whether this round, or one that the budget allows after it, would take another child.
    fn has_use_for_more(&self) -> bool {
        let Some(Limit::Generations(most)) = self.budget.limit else { return self.can_pay() };
        let later = usize::try_from(most.saturating_sub(self.generation())).unwrap_or(usize::MAX);
        let to_come =
            self.populations.iter().map(|it| later.saturating_mul(it.litter()).saturating_add(it.unborn));
        let seats = to_come.chain(self.desk.seats.iter().copied()).fold(0, usize::saturating_add);
        self.can_pay() && self.outstanding() < seats
    }

    /// A child of population `home` beside the round's own, or a random point while that has no members to breed.
    fn spare(&mut self, home: usize, target: Option<u32>, rng: &mut Stream) -> Flight {
        if !matches!(self.awaited, Some(Round::Children | Round::Trials)) {
            let mut unit = vec![0.0; self.space.sides()];
            rng.fill_unit(&mut unit);
            return self.decode(self.stranger_at(&unit));
        }
        self.show_news();
        self.populations[home].make_spare(target, &Workers::single());
        self.decode(self.child(home, 0, false))
    }

    pub(super) fn stranger_at(&self, unit: &[f64]) -> Flight {
        Flight::at(unit, None, &self.joined)
    }

    /// A copy of one of the brood of population `home`.
    pub(super) fn child(&self, home: usize, row: usize, is_trial: bool) -> Flight {
        let brood = &self.populations[home].brood;
        let (origin, state) = (brood.origins[row], brood.member_state.row(row).to_vec());
        Flight::at(
            brood.children.x.row(row),
            Some(Birth { population: home, origin, state, is_trial }),
            &self.joined,
        )
    }

    pub(super) fn decode(&self, flight: Flight) -> Flight {
        Flight { point: self.decoded(&flight.member.x).into_values(), ..flight }
    }

    /// Changes `flight` until the gate passes it. False if no design can be found that does.
    fn get_through_gate(&mut self, flight: &mut Flight, rng: &mut Stream) -> bool {
        let passes =
            |engine: &Self, it: &Flight| engine.desk.gate.as_ref().is_none_or(|gate| gate.passes(&it.point));
        let (target, tries) = match &flight.birth {
            Some(birth) => (Some(birth.origin.target), if birth.is_trial { 0 } else { REBIRTHS }),
            None => (None, if self.awaited == Some(Round::Founders) { REDRAWS } else { 0 }),
        };
        for _ in 0..tries {
            if passes(self, flight) {
                return true;
            }
            *flight = self.spare(flight.home(), target, rng);
        }
        if passes(self, flight) {
            return true;
        }
        let (Some(gate), Some(evaluated)) = (&mut self.desk.gate, &self.desk.evaluated) else { return true };
        // The order of the members does not depend on the order in which results landed.
        let mut anchors: Vec<&[f64]> = self.populations[0].search.population.x.rows().collect();
        if anchors.is_empty() {
            anchors.extend(evaluated.x.rows().chain(self.desk.flying.values().map(Flight::unit)));
        }
        let is_found = gate.mend(flight.member.x.row_mut(0), &self.space, &anchors, rng);
        flight.point = self.decoded(&flight.member.x).into_values();
        is_found
    }
}
