//! What the engine asks of each kind of stage.
//!
//! A checkpoint is taken between generations. Whatever a stage carries from one generation to the
//! next must be in its [`Memory`]; scratch space and what `prepare` rebuilds need not be.

use super::{Args, Block, Clusters, Contest, Members, Memory, Offer, Origin, Outcome, ParentView};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;

/// `init`
pub(crate) trait Sample: Send {
    /// Fills every row of `points`.
    fn sample(&self, rng: &mut Stream, points: &mut Matrix);
}

/// `parents`
pub(crate) trait Mate: Send + Sync {
    /// Called once a generation, before the first draw.
    fn prepare(&mut self, _view: &ParentView, _rng: &mut Stream) {}

    /// Called for each batch. It may mark children as local, or give them other targets.
    fn assign(&mut self, _view: &ParentView, _rng: &mut Stream, _origins: &mut [Origin]) {}

    /// Draws a mate, from `pool` unless it has reason not to. See [`ParentView::x`] for what it may name.
    fn draw(&self, view: &ParentView, origin: &Origin, pool: &[u32], rng: &mut Stream) -> usize;

    /// A mate that is not `taken`, after draws have found none. With `None`, any member will do.
    fn spare(&self, _pool: &[u32], _taken: &[usize]) -> Option<usize> {
        None
    }

    /// Draws the first parent: the one that is mutated, or crossed with mates.
    fn first(&self, view: &ParentView, origin: &Origin, pool: &[u32], rng: &mut Stream) -> usize {
        self.draw(view, origin, pool, rng)
    }

    fn learn(&mut self, _outcome: &mut Outcome) {}

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        None
    }
}

/// `partition`
pub(crate) trait Partition: Send {
    /// Fills the emptied `clusters`, once a generation. They may overlap, leave members out or be empty.
    fn partition(&mut self, view: &ParentView, rng: &mut Stream, clusters: &mut Clusters);

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        None
    }
}

/// Everything that makes or changes children: `eda`, `de`, `crossover`, `swarm`, `infill`, `mutate`, `repair`, `dedupe`.
pub(crate) trait Vary: Send + Sync {
    /// Called once in each generation in which the stage has children to make, before the first.
    fn prepare(&mut self, _view: &ParentView, _rng: &mut Stream) {}

    /// Makes or changes a block of children. Blocks may run on several threads at once.
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block);

    /// Whether it must see all of a batch's children in one block.
    fn takes_whole_batch(&self) -> bool {
        false
    }

    /// How many numbers it keeps with each member. They start as zeros, and a child that another
    /// stage makes inherits its base's.
    fn state_width(&self) -> usize {
        0
    }

    /// The points at which it has worked out the problem's constraints alone, which are no evaluations.
    fn constraint_passes(&self) -> u64 {
        0
    }

    /// Called after each selection, before the survivors move in.
    fn learn(&mut self, _outcome: &mut Outcome) {}

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        None
    }
}

/// `screen`
pub(crate) trait Screen: Send {
    /// `candidates` holds several broods, one after another, and `chosen` starts as the rows of the first.
    /// Each may move on to the same child of a later brood.
    fn choose(&mut self, view: &ParentView, rng: &mut Stream, candidates: &Matrix, chosen: &mut [usize]);

    fn memory(&mut self) -> Option<&mut dyn Memory>;
}

/// `select`
pub(crate) trait Select: Send {
    /// Decides which children replace which members. It is first called with no children, to rate
    /// the initial population, and again so after a restart.
    fn select(&mut self, contest: &mut Contest, rng: &mut Stream);

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        None
    }
}

/// `archive`
pub(crate) trait Archive: Send {
    /// Merges the offered points into `kept`, whose members must stay mutually non-dominated.
    fn update(&mut self, offer: &mut Offer, kept: &mut Members);

    /// Whether it keeps too little to be the result alone, so that the population joins it.
    fn is_partial(&self) -> bool {
        false
    }

    /// Whether it lets good points go only to save room, so that the population's join it at the end.
    fn is_sample(&self) -> bool {
        false
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        None
    }
}

/// `restart`
pub(crate) trait Restart: Send {
    /// Called after each generation, with the number of children that improved the archive in it.
    /// To restart, it gives the size of the new population: the archive's members, then mutants of them.
    fn review(&mut self, view: &ParentView, improvements: usize) -> Option<usize>;

    /// Changes a copy of an archive member into one of those mutants.
    fn perturb(&self, args: &Args, rng: &mut Stream, child: &mut [f64]);

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        None
    }
}

/// `subset`
pub(crate) trait Subset: Send {
    /// The rows to keep of `front`, whose points are distinct and mutually non-dominated.
    fn choose(&self, args: &Args, front: &Matrix) -> Vec<u32>;
}
