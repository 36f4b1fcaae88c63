//! An archive that drops its most crowded points.

use super::SIZE;
use super::pruned::{Prune, Pruned};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::Crowding;
use crate::stages::scale::OUTLIERS;
use crate::stages::{Args, Build, Descriptor, Family};

pub(super) static CROWDING: Descriptor = Descriptor {
    family: Family::Archive,
    name: "crowding",
    help: "Keeps non-dominated points, and drops the most crowded one by one when there are too many",
    source: "Kukkonen and Deb (2006), Congress on Evolutionary Computation",
    example: "de(rand1, CR=0.1) |> select(nsga2) |> archive(crowding, size=50)",
    params: &[SIZE, OUTLIERS.by_default("keep")],
    needs: &[],
    build: Build::Archive(|_, _| Box::<Pruned<Crowding>>::default()),
};

impl Prune for Crowding {
    fn prune(&mut self, _: &Args, points: &Matrix, front: &mut Vec<u32>, keep: usize) {
        self.prune_stepwise(points, front, keep);
    }
}
