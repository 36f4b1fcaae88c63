//! An archive with a place for each reference direction.

use super::SIZE;
use super::pruned::{Prune, Pruned};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::directions;
use crate::stages::scale::{OUTLIERS, Scale};
use crate::stages::select::directions::{DIRECTIONS as LAYOUT, layout};
use crate::stages::select::rays::{Foot, Rays};
use crate::stages::{Args, Build, Descriptor, Family};

pub(super) static DIRECTIONS: Descriptor = Descriptor {
    family: Family::Archive,
    name: "directions",
    help: "Spreads `size` directions; when full, keeps for each the best by PBI of the points nearest to it",
    source: "Zhang and Li (2007), IEEE Transactions on Evolutionary Computation 11(6)",
    example: "de(rand1, CR=0.1) |> select(nsga2) |> archive(directions, size=50)",
    params: &[SIZE, LAYOUT, OUTLIERS],
    needs: &[],
    build: Build::Archive(|_, _| Box::<Pruned<BestOnEachRay>>::default()),
};

/// PBI's usual weight of the distance from a direction, beside that along it.
const THETA: f64 = 5.0;

#[derive(Default)]
struct BestOnEachRay {
    scale: Scale,
    rays: Rays,
    feet: Vec<Foot>,
}

impl Prune for BestOnEachRay {
    fn prune(&mut self, args: &Args, points: &Matrix, front: &mut Vec<u32>, keep: usize) {
        let Self { scale, rays, feet } = self;
        if rays.units.len() != keep {
            rays.aim(&directions(points.cols(), keep, layout(args)), |_| 1.0);
        }
        rays.associate(scale.as_asked("range", points), feet);
        let key = |row: u32| {
            let foot = feet[row as usize];
            (foot.ray, foot.along + THETA * foot.squared_offset().sqrt())
        };
        front.sort_by(|&a, &b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
        front.dedup_by_key(|row| feet[*row as usize].ray);
    }
}
