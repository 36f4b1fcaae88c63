//! A registered crossover or mutation that takes a whole batch.

use super::vary::{Mating, copy_first_parent, keep_finite};
use crate::numeric::random::Stream;
use crate::stages::{Block, Build, Origin, ParentView, Vary};

/// What a stage that makes a whole batch may draw on. Its children, like each matrix here, come row after row.
pub struct Brood<'a> {
    view: &'a ParentView<'a>,
    origins: &'a [Origin],
    rng: &'a mut Stream,
}

impl Brood<'_> {
    /// The members' variables, scaled to [0, 1].
    pub fn members(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.view.population.rows()
    }

    /// The members' objectives, which are finite and all minimised.
    pub fn objectives(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.view.pool.f.rows().take(self.view.size())
    }

    /// The members' violations: zero for a feasible one, and infinite for a failed evaluation.
    pub fn violations(&self) -> &[f64] {
        &self.view.pool.violation[..self.view.size()]
    }

    /// A further parent for each child, drawn as the pipeline's `parents` stage says.
    pub fn mates(&mut self) -> Vec<f64> {
        let mut mates = Vec::new();
        for &origin in self.origins {
            mates.extend(Mating { view: self.view, origin, rng: self.rng }.mate());
        }
        mates
    }

    /// Random bits, to seed a generator of your own with. The run's seed fixes them.
    pub fn seed(&mut self) -> u64 {
        self.rng.bits()
    }

    /// A parameter's value in this generation.
    ///
    /// # Panics
    ///
    /// If the stage was registered without it.
    pub fn param(&self, name: &str) -> f64 {
        super::param(self.view.args, name)
    }
}

type Change = dyn Fn(&mut Brood, &mut [f64]) + Send + Sync;

#[derive(Clone, Copy)]
struct Whole {
    is_maker: bool,
    change: &'static Change,
}

pub(super) fn build(
    is_maker: bool,
    change: impl Fn(&mut Brood, &mut [f64]) + Send + Sync + 'static,
) -> Build {
    let stage = Whole { is_maker, change: Box::leak(Box::new(change)) };
    Build::Registered(Box::leak(Box::new(move || Box::new(stage) as Box<dyn Vary>)))
}

impl Vary for Whole {
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        if self.is_maker {
            block.children().for_each(|(origin, child)| copy_first_parent(view, origin, rng, child));
        }
        (self.change)(&mut Brood { view, origins: block.origins, rng }, block.x);
        block.children().for_each(|(origin, child)| keep_finite(view, origin, child));
    }

    fn takes_whole_batch(&self) -> bool {
        true
    }
}
