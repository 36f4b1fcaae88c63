//! What a selector is shown, and how it answers.

use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Dominance, Layout, compare};
use crate::stages::{Args, Members, Memory, Now, Origin, Stored, stored_fields};
use crate::text::error::Result;

/// The members as stages judge them, after the pipeline's constraint handling.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    /// Finite, small enough to square, and with far outliers drawn in if the selector asks. A failed evaluation holds the worst values at hand.
    pub(crate) f: Matrix,
    /// Zero for a member that competes on its objectives; infinite for a failed evaluation.
    pub(crate) violation: Vec<f64>,
    /// Lower is better.
    pub(crate) fitness: Vec<f64>,
    /// Set by a selector that gives each slot a direction of its own.
    pub(crate) directions: Option<Layout>,
    /// Those directions, if they adapt and so have left that layout.
    pub(crate) renewed: Option<Matrix>,
    pub(crate) births: Births,
}

stored_fields!(Pool { "f" => f, "violation" => violation, "fitness" => fitness, "directions" => directions, "renewed" => renewed, "births" => births });

/// The generation in which each slot's member was born; 0 for a slot past the end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Births(Vec<f64>);

impl Births {
    fn of(&self, slot: usize) -> f64 {
        self.0.get(slot).copied().unwrap_or(0.0)
    }

    pub(crate) fn age(&self, slot: usize, now: Now) -> f64 {
        now.generation as f64 - self.of(slot)
    }

    #[inline]
    pub(crate) fn set(&mut self, slot: usize, generation: f64) {
        if slot >= self.0.len() {
            self.0.resize(slot + 1, 0.0);
        }
        self.0[slot] = generation;
    }
}

impl Memory for Births {
    fn save(&self) -> Stored {
        self.0.save()
    }

    /// Older checkpoints have none, and no stage that reads them.
    fn restore(&mut self, saved: &Stored) -> Result<()> {
        if *saved == Stored::Nothing { Ok(()) } else { self.0.restore(saved) }
    }
}

impl Pool {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.violation.len()
    }

    #[inline]
    pub(crate) fn resize(&mut self, len: usize) {
        self.f.resize(len);
        self.violation.resize(len, 0.0);
        self.fitness.resize(len, 0.0);
    }

    /// The objectives of those of the first `size` rows that compete on them.
    #[inline]
    pub(super) fn feasible(&self, size: usize) -> impl Iterator<Item = &[f64]> + Clone {
        (0..size).filter(|&row| self.violation[row] == 0.0).map(|row| self.f.row(row))
    }

    /// How row `a` stands to row `b`: by violation, and where that is equal, by the objectives.
    #[inline]
    pub(crate) fn compare(&self, a: usize, b: usize) -> Dominance {
        match compare(&[self.violation[a]], &[self.violation[b]]) {
            Dominance::Equal => compare(self.f.row(a), self.f.row(b)),
            unequal => unequal,
        }
    }
}

/// What a selection decided.
#[derive(Default)]
pub(crate) struct Verdict {
    /// Each slot that changes, in order, with the row of the pool that takes it.
    pub(crate) replacements: Vec<(u32, u32)>,
    /// For each child, whether it was given a slot.
    pub(crate) kept: Vec<bool>,
    /// From a selector with a subproblem per slot: the slots that improved, and by what part of their value.
    pub(crate) gains: Vec<(u32, f64)>,
    /// Whether the selector set every survivor's fitness.
    pub(crate) rated: bool,
    /// How many survivors are feasible and non-dominated, if the selector knows.
    pub(crate) front_size: Option<usize>,
    /// How often each row of the pool is among the survivors.
    places: Vec<u32>,
}

impl Verdict {
    /// Sums each child's gains, among `size` members. Where the selector gives none, a slot counts as 1.
    pub(crate) fn gains_by_child(&self, size: usize, sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(self.kept.len(), 0.0);
        let children =
            self.replacements.iter().filter_map(|&(_, winner)| (winner as usize).checked_sub(size));
        let gains = self.gains.iter().map(|&(_, gain)| gain).chain(std::iter::repeat(1.0));
        children.zip(gains).for_each(|(child, gain)| sums[child] += gain);
    }

    pub(crate) fn reset(&mut self, children: usize) {
        self.replacements.clear();
        self.gains.clear();
        self.kept.clear();
        self.kept.resize(children, false);
        (self.rated, self.front_size) = (false, None);
    }
}

/// The population's `size` members, followed in `pool` by their children.
pub(crate) struct Contest<'a> {
    pub(crate) args: &'a Args,
    pub(crate) now: Now,
    pub(crate) size: usize,
    pub(crate) pool: &'a mut Pool,
    /// One per child.
    pub(crate) origins: &'a [Origin],
    /// The other populations' members, for a selector with [`Need::Others`](crate::stages::Need::Others).
    pub(crate) others: &'a Members,
    pub(crate) verdict: &'a mut Verdict,
}

impl Contest<'_> {
    /// Puts row `winner` of the pool in `slot`, where later comparisons will find it.
    #[inline]
    pub(crate) fn replace(&mut self, slot: usize, winner: usize) {
        self.pool.f.copy_row(winner, slot);
        self.pool.violation[slot] = self.pool.violation[winner];
        self.pool.fitness[slot] = self.pool.fitness[winner];
        let born = if winner < self.size { self.pool.births.of(winner) } else { self.now.generation as f64 };
        self.pool.births.set(slot, born);
        self.verdict.replacements.push((slot as u32, winner as u32));
        if let Some(child) = winner.checked_sub(self.size) {
            self.verdict.kept[child] = true;
        }
    }

    /// Makes `survivors`, exactly `size` rows of the pool, the population. A row may be named more
    /// than once. A member that survives keeps its slot.
    pub(crate) fn keep(&mut self, survivors: &[u32]) {
        assert_eq!(survivors.len(), self.size, "a selector keeps the population's size");
        let mut places = std::mem::take(&mut self.verdict.places);
        places.clear();
        places.resize(self.pool.len() + 2 * self.size + 2, 0);
        let (counts, lists) = places.split_at_mut(self.pool.len());
        let (movers, vacancies) = lists.split_at_mut(self.size + 1);
        // Who survives is as good as random, so both lists grow without a branch.
        let (mut moving, mut vacant) = (0, 0);
        for &survivor in survivors {
            movers[moving] = survivor;
            moving += usize::from((survivor as usize >= self.size) | (counts[survivor as usize] > 0));
            counts[survivor as usize] += 1;
        }
        for (slot, &count) in counts[..self.size].iter().enumerate() {
            vacancies[vacant] = slot as u32;
            vacant += usize::from(count == 0);
        }
        for (&slot, &mover) in vacancies.iter().zip(&movers[..moving]) {
            self.replace(slot as usize, mover as usize);
        }
        self.verdict.places = places;
    }
}
