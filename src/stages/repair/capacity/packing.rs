//! The greedy search over one child's bits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::slopes::Slopes;
use crate::numeric::domain::{Side, Space};
use crate::numeric::random::Stream;
use crate::problems::Capacity;
use crate::stages::Kinds;

/// In a round a bit is turned at most once, so that mending one sum cannot undo the mending of another.
/// Only the first goes by the objectives; the others take the bits that leave the most slack.
const ROUNDS: usize = 8;

/// The capacities, by sum and by side.
pub(super) struct Limits {
    /// With sides in place of the variables.
    sums: Vec<Capacity>,
    /// For each side, the sums that it is in, with its weights.
    parts: Vec<Vec<(usize, f64)>>,
    /// For each side, one over the room that it takes in all sums, where the mean bit of a sum takes 1.
    lightness: Vec<f64>,
    /// For each side, how much of that room brings a sum nearer to its only limit, less what leads away.
    strain: Vec<f64>,
    pub(super) is_bit: Vec<bool>,
}

impl Limits {
    pub(super) fn new(capacities: &[Capacity], space: &Space) -> Self {
        let (mut sums, mut parts, mut room) =
            (capacities.to_vec(), vec![Vec::new(); space.sides()], vec![0.0; space.sides()]);
        let mut strain = room.clone();
        for (number, sum) in sums.iter_mut().enumerate() {
            let towards = f64::from(sum.most.is_finite()) - f64::from(sum.least.is_finite());
            let mean =
                sum.weights.iter().map(|(_, weight)| weight.abs()).sum::<f64>() / sum.weights.len() as f64;
            for (bit, weight) in &mut sum.weights {
                *bit = space.side_of(*bit).expect("a bit is not fixed");
                parts[*bit].push((number, *weight));
                room[*bit] += weight.abs() / mean;
                strain[*bit] += towards * *weight / mean;
            }
        }
        let is_bit = space.kinds().iter().map(|&side| Kinds::BITS.meets(Kinds::of(side))).collect();
        Self { sums, parts, lightness: room.into_iter().map(f64::recip).collect(), strain, is_bit }
    }
}

/// What decides among the bits that could be turned.
pub(super) struct Taste<'a> {
    pub(super) slopes: &'a Slopes,
    /// Of the objectives.
    pub(super) weights: &'a [f64],
    pub(super) noise: f64,
    pub(super) parent: &'a [f64],
    pub(super) spare: f64,
}

/// A bit to turn. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    is_spared: bool,
    /// How many sums it takes further from their limits.
    harms: u16,
    /// The bits of the loss for each unit of room, in the order of the numbers.
    loss: i64,
    side: u32,
}

#[derive(Default)]
pub(super) struct Packing {
    loads: Vec<f64>,
    is_turned: Vec<bool>,
    is_first_round: bool,
    turns: BinaryHeap<Reverse<Turn>>,
}

/// 1 if turning the bit sets it, and else -1.
#[inline(always)]
fn sign(x: f64) -> f64 {
    if x < 0.5 { 1.0 } else { -1.0 }
}

impl Packing {
    /// Whether the child ends within all limits.
    pub(super) fn mend(
        &mut self,
        limits: &Limits,
        child: &mut [f64],
        taste: &Taste,
        rng: &mut Stream,
    ) -> bool {
        let load = |sum: &Capacity| -> f64 {
            sum.weights.iter().map(|&(side, weight)| weight * f64::from(child[side] >= 0.5)).sum()
        };
        self.loads.clear();
        self.loads.extend(limits.sums.iter().map(load));
        let count = limits.sums.len();
        (0..ROUNDS).any(|round| {
            self.is_turned.clear();
            self.is_turned.resize(child.len(), false);
            self.is_first_round = round == 0;
            let first = rng.below(count);
            while (first..count)
                .chain(0..first)
                .fold(false, |any, sum| self.mend_sum(sum, limits, child, taste, rng) | any)
            {}
            limits.sums.iter().zip(&self.loads).all(|(sum, &load)| sum.excess(load) == 0.0)
        })
    }

    /// Whether it turned any bit.
    fn mend_sum(
        &mut self,
        number: usize,
        limits: &Limits,
        child: &mut [f64],
        taste: &Taste,
        rng: &mut Stream,
    ) -> bool {
        let sum = &limits.sums[number];
        let helps = |load: f64, x: f64, weight: f64| sum.excess(load + sign(x) * weight) < sum.excess(load);
        if sum.excess(self.loads[number]) == 0.0 {
            return false;
        }
        let load = self.loads[number];
        let helpful = sum.weights.iter().filter(|&&(side, weight)| helps(load, child[side], weight));
        self.line_up(helpful.map(|&(side, _)| side), limits, child, taste, rng);
        let has_any = !self.turns.is_empty();
        while sum.excess(self.loads[number]) > 0.0
            && let Some(Reverse(Turn { side, .. })) = self.turns.pop()
        {
            let side = side as usize;
            let is_of_help =
                |&(own, weight): &(usize, f64)| own == number && helps(self.loads[own], child[side], weight);
            if limits.parts[side].iter().any(is_of_help) {
                self.turn(side, limits, child);
            }
        }
        has_any
    }

    /// Turns the bits that improve some objective, worsen none, and break no limit.
    pub(super) fn fill(&mut self, limits: &Limits, child: &mut [f64], taste: &Taste, rng: &mut Stream) {
        self.is_first_round = true;
        let mut turns = std::mem::take(&mut self.turns).into_vec();
        turns.clear();
        for side in (0..child.len()).filter(|&side| !limits.parts[side].is_empty()) {
            let mut changes = taste.slopes.of(side).iter().map(|slope| slope * sign(child[side]));
            if self.harms(side, limits, child) == 0
                && changes.clone().all(|it| it <= 0.0)
                && changes.any(|it| it < 0.0)
            {
                turns.push(Reverse(self.rate(side, limits, child, taste, rng)));
            }
        }
        self.turns = turns.into();
        while let Some(Reverse(Turn { side, is_spared: false, .. })) = self.turns.pop() {
            if self.harms(side as usize, limits, child) == 0 {
                self.turn(side as usize, limits, child);
            }
        }
    }

    fn line_up(
        &mut self,
        sides: impl Iterator<Item = usize>,
        limits: &Limits,
        child: &[f64],
        taste: &Taste,
        rng: &mut Stream,
    ) {
        let mut turns = std::mem::take(&mut self.turns).into_vec();
        turns.clear();
        turns.extend(
            sides
                .filter(|&side| !self.is_turned[side])
                .map(|side| Reverse(self.rate(side, limits, child, taste, rng))),
        );
        self.turns = turns.into();
    }

    #[inline]
    fn rate(&self, side: usize, limits: &Limits, child: &[f64], taste: &Taste, rng: &mut Stream) -> Turn {
        let slope: f64 =
            taste.slopes.of(side).iter().zip(taste.weights).map(|(slope, weight)| slope * weight).sum();
        let loss = sign(child[side])
            * if self.is_first_round { slope * limits.lightness[side] } else { limits.strain[side] };
        let bits = (loss + (taste.noise * loss.abs() + 1e-12) * rng.between(-1.0, 1.0)).to_bits() as i64;
        Turn {
            is_spared: self.is_first_round
                && sign(child[side]) != sign(taste.parent[side])
                && rng.chance(taste.spare),
            harms: self.harms(side, limits, child) as u16,
            loss: if bits < 0 { bits ^ i64::MAX } else { bits },
            side: side as u32,
        }
    }

    #[inline]
    fn harms(&self, side: usize, limits: &Limits, child: &[f64]) -> usize {
        let is_harmed = |&&(number, weight): &&(usize, f64)| {
            let (sum, load) = (&limits.sums[number], self.loads[number]);
            sum.excess(load + sign(child[side]) * weight) > sum.excess(load)
        };
        limits.parts[side].iter().filter(is_harmed).count()
    }

    #[inline]
    fn turn(&mut self, side: usize, limits: &Limits, child: &mut [f64]) {
        limits.parts[side].iter().for_each(|&(sum, weight)| self.loads[sum] += sign(child[side]) * weight);
        child[side] = Side::Bit.unit(u64::from(child[side] < 0.5));
        self.is_turned[side] = true;
    }
}
