//! The population, and everything else that stages are shown.

use super::section::Section;
use super::watch::Watch;
use crate::numeric::domain::{Shape, Space};
use crate::numeric::matrix::Matrix;
use crate::pipeline::Signals;
use crate::stages::{Args, Clusters, Dimensions, Members, Now, Pool};

/// The place in [`Search::clusters`] of the one cluster that stages see without a `partition`.
pub(super) const WHOLE: usize = 0;

pub(super) struct Search {
    pub(super) dimensions: Dimensions,
    pub(super) space: Space,
    pub(super) now: Now,
    pub(super) population: Members,
    pub(super) pool: Pool,
    pub(super) member_state: Matrix,
    pub(super) everyone: Vec<u32>,
    pub(super) archive: Members,
    /// The other populations' members as the generation began, if a stage reads them.
    pub(super) others: Members,
    /// Every result of the run, and the points in flight, if a stage reads them.
    pub(super) history: Members,
    pub(super) pending: Matrix,
    /// The whole population, then each partition's clusters.
    pub(super) clusters: Vec<Clusters>,
    /// One for each branch of a `kinds`.
    pub(super) sections: Vec<Section>,
    pub(super) no_args: Args,
    pub(super) watch: Watch,
}

impl Search {
    pub(super) fn new(shape: &Shape, dimensions: &Dimensions, state_width: usize, partitions: usize) -> Self {
        let nobody = dimensions.nobody();
        Self {
            dimensions: dimensions.clone(),
            space: Space::new(shape),
            now: Now::default(),
            population: nobody.clone(),
            pool: Pool { f: Matrix::new(dimensions.objectives), ..Pool::default() },
            member_state: Matrix::new(state_width),
            everyone: Vec::new(),
            others: nobody.clone(),
            history: nobody.clone(),
            pending: Matrix::new(dimensions.variables),
            archive: nobody,
            clusters: (0..=partitions).map(|_| Clusters::default()).collect(),
            sections: Vec::new(),
            no_args: Args::default(),
            watch: Watch::default(),
        }
    }

    pub(super) fn begin_generation(&mut self, now: Now) {
        self.now = now;
        self.regroup();
    }

    /// What a formula reads, for a cluster with this `psi`.
    pub(super) fn signals(&self, psi: f64) -> Signals<'_> {
        Signals { dimensions: &self.dimensions, now: self.now, psi, state: &self.watch.state }
    }

    /// Brings the signals of the state up to date. `tolerance` is the last generation's.
    pub(super) fn look(&mut self, tolerance: f64) {
        self.watch.look(&self.population, &self.dimensions, self.now, tolerance);
    }

    /// Brings `everyone` and the whole population's cluster up to date.
    pub(super) fn regroup(&mut self) {
        if self.everyone.len() != self.population.len() {
            self.everyone.clear();
            self.everyone.extend(0..self.population.len() as u32);
        }
        self.clusters[WHOLE].settle(&Clusters::default(), &self.population.violation, &mut Vec::new());
    }
}
