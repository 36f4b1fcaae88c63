//! A registered crossover or mutation.

use crate::numeric::random::Stream;
use crate::stages::{Block, Build, Origin, ParentView, Vary};

/// What a registered crossover or mutation may draw on. Draw random numbers only from here, or a
/// seed no longer fixes the result.
pub struct Mating<'a> {
    pub(super) view: &'a ParentView<'a>,
    pub(super) origin: Origin,
    pub(super) rng: &'a mut Stream,
}

impl<'a> Mating<'a> {
    /// The variables of a further parent, drawn as the pipeline's `parents` stage says.
    pub fn mate(&mut self) -> &'a [f64] {
        let mut parents = [self.origin.base as usize; 2];
        self.view.distinct_mates(&self.origin, self.view.everyone, self.rng, &mut parents, 1);
        self.view.x(parents[1])
    }

    /// A random number in [0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.rng.unit()
    }

    /// A standard normal deviate.
    pub fn normal(&mut self) -> f64 {
        let mut value = [0.0];
        self.rng.fill_normal(&mut value);
        value[0]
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

struct Custom<F: 'static> {
    is_maker: bool,
    change: &'static F,
}

pub(super) fn build<F: Fn(&mut Mating, &mut [f64]) + Send + Sync + 'static>(
    is_maker: bool,
    change: F,
) -> Build {
    let change: &'static F = Box::leak(Box::new(change));
    Build::Registered(Box::leak(Box::new(move || Box::new(Custom { is_maker, change }) as Box<dyn Vary>)))
}

impl<F: Fn(&mut Mating, &mut [f64]) + Send + Sync> Vary for Custom<F> {
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        for (origin, child) in block.children() {
            if self.is_maker {
                copy_first_parent(view, origin, rng, child);
            }
            (self.change)(&mut Mating { view, origin: *origin, rng }, child);
            keep_finite(view, origin, child);
        }
    }
}

pub(super) fn copy_first_parent(view: &ParentView, origin: &mut Origin, rng: &mut Stream, child: &mut [f64]) {
    let parent = view.first_parent(origin, view.everyone, rng);
    child.copy_from_slice(view.x(parent));
    view.descend(origin, parent);
}

/// A repair knows what to do with a stray number, but not with what is no number.
pub(super) fn keep_finite(view: &ParentView, origin: &Origin, child: &mut [f64]) {
    for (x, &base) in child.iter_mut().zip(view.x(origin.base as usize)).filter(|(x, _)| !x.is_finite()) {
        *x = base;
    }
}
