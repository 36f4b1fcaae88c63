//! Children one at a time, and a brood that is put together from those that came back.

use super::Population;
use crate::engine::breed::Breeder;
use crate::engine::workers::Workers;
use crate::numeric::random::Stream;
use crate::stages::{Members, Origin, control};

impl Population {
    /// For what befalls the point with this `id` outside the pipeline. No generation has such a stream.
    pub(in crate::engine) fn stream_for_point(&self, id: u64) -> Stream {
        self.key.with(u64::MAX - 1).with(id).stream()
    }

    /// The children of a generation, as last asked for.
    pub(in crate::engine) fn litter(&self) -> usize {
        let asked = |placement: &crate::engine::placement::Placement| placement.args.real(&control::COUNT);
        let count = self.lowered.count.as_ref().map(|it| (asked(it).round() as usize).max(1));
        if self.lowered.breeds { count.unwrap_or(self.search.dimensions.population) } else { 0 }
    }

    /// A child is judged half a batch after its parents were chosen, on average, and later still by all that is
    /// in flight. A smaller batch makes up for that.
    pub(super) fn smaller_batch(&self) -> usize {
        self.lowered.batch.min(self.litter()).saturating_sub(2 * self.in_flight).max(1)
    }

    /// Makes the brood one child, of `target` or else of the member whose turn it is.
    pub(in crate::engine) fn make_spare(&mut self, target: Option<u32>, workers: &Workers) {
        self.brood.resize(1);
        match target {
            Some(target) => self.brood.origins[0] = Origin::of(target),
            None => self.turn = self.brood.aim(&self.turns, self.turn),
        }
        let Self { lowered, search, brood, rng, .. } = self;
        Breeder { stages: &mut lowered.stages, search, brood, rng, workers }.run(&lowered.steps, 0..1);
    }

    /// Makes the brood these evaluated points: its own children first, each with its origin and state.
    pub(in crate::engine) fn seat<'a>(
        &mut self,
        points: impl Iterator<Item = (&'a Members, Option<(Origin, &'a [f64])>)>,
    ) {
        let (brood, size) = (&mut self.brood, self.search.population.len().max(1) as u32);
        brood.origins.clear();
        brood.children.resize(0);
        brood.member_state.resize(0);
        self.own_children = 0;
        for (row, (member, birth)) in points.enumerate() {
            brood.children.append(member);
            brood.member_state.resize(row + 1);
            // A restart may have made the population smaller since.
            brood.origins.push(birth.map_or(Origin::of(row as u32 % size), |(origin, state)| {
                brood.member_state.row_mut(row).copy_from_slice(state);
                self.own_children += 1;
                Origin { target: origin.target % size, base: origin.base % size, ..origin }
            }));
        }
    }
}
