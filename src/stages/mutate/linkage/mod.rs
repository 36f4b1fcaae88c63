//! Mixing along the linkage tree of each cluster.

mod dependence;
mod tree;

use self::dependence::{Dependence, differ};
use self::tree::Tree;
use crate::numeric::random::Stream;
use crate::stages::eda::per_cluster;
use crate::stages::{Block, Build, Descriptor, Family, Kinds, Need, Param, ParentView, Vary};

pub(super) static LINKAGE: Descriptor = Descriptor {
    family: Family::Mutate,
    name: "linkage",
    help: "Learns which variables go together in each cluster, and copies one such set from a mate of the cluster; in `improve` this is optimal mixing",
    source: "Thierens and Bosman (2011), Genetic and Evolutionary Computation Conference",
    example: "mutate(uniform) |> select(nsga2) |> improve(partition(kmeans) |> mutate(linkage), count=N/5)",
    params: &[LARGEST],
    needs: &[Need::Kinds(Kinds::SEPARATE)],
    build: Build::Vary(|_, _| Box::<Linkage>::default()),
};
const LARGEST: Param =
    Param::whole("largest", 1..=MOST_VARIABLES as u32, "1000", "most variables in a set").usually(2.0..=50.0);

/// A tree costs the square of its variables. Of more than these, a generation takes a random part.
const MOST_VARIABLES: usize = 1000;
/// Draws of a set and a mate, before a child that none of them would change is left as it is.
const TRIES: usize = 30;

#[derive(Default)]
struct Linkage {
    trees: Vec<Tree>,
    dependence: Dependence,
}

impl Vary for Linkage {
    fn prepare(&mut self, view: &ParentView, rng: &mut Stream) {
        for (members, tree) in view.clusters.iter().zip(per_cluster(&mut self.trees, view.clusters.len())) {
            self.dependence.measure(view.population, members, view.space.kinds(), MOST_VARIABLES, rng);
            tree.grow(&self.dependence.sides, &mut self.dependence.between, view.args.whole(&LARGEST));
        }
    }

    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let kinds = view.space.kinds();
        for (origin, child) in block.children() {
            let (tree, pool) = (&self.trees[origin.cluster as usize], view.mates(origin, true));
            for _ in 0..TRIES {
                let Some(set) = tree.draw(rng) else { break };
                let mate = view.x(view.mating.draw(view, origin, pool, rng));
                let sides = set.iter().map(|&side| side as usize);
                if sides.clone().any(|side| differ(kinds[side], child[side], mate[side])) {
                    sides.for_each(|side| child[side] = mate[side]);
                    break;
                }
            }
        }
    }
}
