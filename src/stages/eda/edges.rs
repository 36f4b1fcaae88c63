//! The edge histogram: how often two items are neighbours in a cluster's permutations.
//!
//! It is kept as a list of each item's neighbours, so its size follows the items and not their square.

use super::per_cluster;
use crate::numeric::domain::{read_order, write_order};
use crate::numeric::random::Stream;
use crate::stages::orders::{Draft, lists, neighbours};
use crate::stages::{Block, Build, Descriptor, Family, Kinds, Need, Param, ParentView, Vary};

pub(super) static EDGES: Descriptor = Descriptor {
    family: Family::Eda,
    name: "edges",
    help: "Rebuilds a stretch of a parent's permutation, following each item by another as often as the two are neighbours in the cluster",
    source: "Tsutsui (2002), Parallel Problem Solving from Nature VII",
    example: "partition(directions, K=10) |> eda(edges, share=0.3) |> select(nsga2)",
    params: &[SHARE, BIAS],
    needs: &[Need::Kinds(Kinds::ORDERS)],
    build: Build::Vary(|_, _| Box::<Edges>::default()),
};
const SHARE: Param =
    Param::real("share", 0.0..=1.0, "0.3", "part of the places that is rebuilt; at least two are")
        .usually(0.1..=0.7);
const BIAS: Param = Param::real(
    "bias",
    0.0..=1000.0,
    "0.02",
    "count that every pair of items starts with, as a part of the mean count",
)
.usually(0.001..=0.2);

/// Draws among all of an item's neighbours, before those that are still free are counted out.
const QUICK_TRIES: usize = 4;

#[derive(Default)]
struct Edges {
    /// For each cluster, a row for each side: its item's two neighbours in each member.
    tables: Vec<Vec<u32>>,
    order: Vec<u32>,
}

impl Vary for Edges {
    fn prepare(&mut self, view: &ParentView, _: &mut Stream) {
        for (members, table) in view.clusters.iter().zip(per_cluster(&mut self.tables, view.clusters.len())) {
            table.resize(view.variables() * members.len() * 2, 0);
            let pairs = table.as_chunks_mut::<2>().0;
            for keys in view.space.orders() {
                let [order] = lists(&mut self.order, keys.len());
                for (column, &member) in members.iter().enumerate() {
                    read_order(&view.x(member as usize)[keys.clone()], order);
                    for (place, &item) in order.iter().enumerate() {
                        pairs[(keys.start + item as usize) * members.len() + column] =
                            neighbours(order, place);
                    }
                }
            }
        }
    }

    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let (share, bias) = (view.real(&SHARE), view.real(&BIAS));
        for (origin, child) in block.origins.iter_mut().zip(block.x.chunks_exact_mut(view.variables())) {
            let parent = view.first_parent(origin, view.mates(origin, true), rng);
            view.descend(origin, parent);
            let table = &self.tables[origin.cluster as usize];
            let width = table.len() / view.variables();
            for keys in view.space.orders() {
                let items = keys.len();
                let [order, places] = lists(&mut block.scratch.places, items);
                read_order(&view.x(parent)[keys.clone()], order);
                // Turned so that the stretch comes last.
                let (turn, count) =
                    (rng.below(items), ((share * items as f64).round() as usize).max(2).min(items - 1));
                order.rotate_left(turn);
                let (mut draft, start) =
                    (Draft::new(order, places, items - count), bias * width as f64 / (items - 1) as f64);
                for _ in 0..count {
                    draft.push(follower(
                        &draft,
                        &table[(keys.start + draft.last()) * width..][..width],
                        start,
                        rng,
                    ));
                }
                order.rotate_right(turn);
                write_order(order, &mut child[keys.clone()]);
            }
        }
    }
}

/// A free item, each with the weight `start` plus its count among `seen`.
#[inline]
fn follower(draft: &Draft, seen: &[u32], start: f64, rng: &mut Stream) -> u32 {
    let blind = start * draft.free().len() as f64;
    for _ in 0..QUICK_TRIES {
        match seen.get((rng.unit() * (seen.len() as f64 + blind)) as usize) {
            Some(&item) if draft.is_free(item) => return item,
            Some(_) => {}
            None => return rng.pick(draft.free()) as u32,
        }
    }
    let mut free = seen.iter().copied().filter(|&item| draft.is_free(item));
    let drawn = rng.unit() * (free.clone().count() as f64 + blind);
    free.nth(drawn as usize).unwrap_or_else(|| rng.pick(draft.free()) as u32)
}
