//! Mutations of permutations. Each is a move between two places, drawn blindly or taken from a mate.

use crate::numeric::domain::{read_order, write_order};
use crate::numeric::random::Stream;
use crate::stages::orders::{between, lists, locate, two_places};
use crate::stages::{Block, Build, Descriptor, Family, Kinds, Need, Param, ParentView, Vary};

pub(super) static SWAP: Descriptor = Descriptor {
    family: Family::Mutate,
    name: "swap",
    help: "Exchanges two items of a permutation; for problems in which an item's place counts",
    source: "Eiben and Smith (2003), Introduction to Evolutionary Computing, Springer",
    example: "parents(tournament) |> crossover(pmx) |> mutate(swap) |> select(nsga2)",
    params: &[RATE, FOLLOW],
    needs: &[Need::Kinds(Kinds::ORDERS)],
    build: Build::Vary(|_, _| Box::new(Move::Swap)),
};

pub(super) static INSERT: Descriptor = Descriptor {
    name: "insert",
    help: "Moves one item of a permutation to another place; for problems in which what comes earlier counts",
    example: "parents(tournament) |> crossover(order) |> mutate(insert) |> select(nsga2)",
    build: Build::Vary(|_, _| Box::new(Move::Insert)),
    ..SWAP
};

pub(super) static INVERSION: Descriptor = Descriptor {
    name: "inversion",
    help: "Reverses a stretch of a permutation; for problems in which an item's neighbours count",
    source: "Eiben and Smith (2003), Introduction to Evolutionary Computing, Springer; Tao and Michalewicz (1998), Parallel Problem Solving from Nature V",
    example: "parents(tournament) |> crossover(edge) |> mutate(inversion) |> select(nsga2)",
    build: Build::Vary(|_, _| Box::new(Move::Inversion)),
    ..SWAP
};
const RATE: Param =
    Param::real("rate", 0.0..=1.0, "1", "chance that a permutation changes").usually(0.2..=1.0);
const FOLLOW: Param = Param::real(
    "follow",
    0.0..=1.0,
    "0",
    "chance that the move gives an item what it has in a mate: its place under `swap`, and else a neighbour",
);

#[derive(Clone, Copy)]
enum Move {
    Swap,
    Insert,
    Inversion,
}

impl Move {
    #[inline]
    fn make(self, order: &mut [u32], [from, to]: [usize; 2]) {
        match self {
            Self::Swap => order.swap(from, to),
            Self::Insert if from < to => order[from..=to].rotate_left(1),
            Self::Insert => order[to..=from].rotate_right(1),
            Self::Inversion => order[between([from, to])].reverse(),
        }
    }

    /// A move that gives the order with these `places` a trait of `mate`, if it lacks any.
    fn towards(self, places: &[u32], mate: &[u32], rng: &mut Stream) -> Option<[usize; 2]> {
        let (items, here) = (mate.len(), |place: usize| places[mate[place] as usize] as usize);
        let lacking = (0..items).filter_map(|place| match self {
            Self::Swap => Some([here(place), place]).filter(|[from, to]| from != to),
            _ => Some([here(place), here(if place + 1 == items { 0 } else { place + 1 })])
                .filter(|[a, b]| (2..items - 1).contains(&a.abs_diff(*b))),
        });
        let mut pair = lacking.clone().nth(rng.below(lacking.count()))?;
        if !matches!(self, Self::Swap) {
            // Either of the two may be the one that goes to the other's side.
            pair.rotate_left(rng.below(2));
            pair[1] = if pair[0] < pair[1] { pair[1] - 1 } else { pair[1] + 1 };
        }
        Some(pair)
    }
}

impl Vary for Move {
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let (rate, follow) = (view.real(&RATE), view.real(&FOLLOW));
        for (origin, child) in block.origins.iter().zip(block.x.chunks_exact_mut(view.variables())) {
            for keys in view.space.orders() {
                if !rng.chance(rate) {
                    continue;
                }
                let [order, places, mate] = lists(&mut block.scratch.places, keys.len());
                read_order(&child[keys.clone()], order);
                let followed = (follow > 0.0 && rng.chance(follow)).then(|| {
                    let mut parents = [origin.base as usize; 2];
                    view.distinct_mates(origin, view.everyone, rng, &mut parents, 1);
                    read_order(&view.x(parents[1])[keys.clone()], mate);
                    locate(order, places);
                    self.towards(places, mate, rng)
                });
                self.make(order, followed.flatten().unwrap_or_else(|| two_places(keys.len(), rng)));
                write_order(order, &mut child[keys.clone()]);
            }
        }
    }
}
