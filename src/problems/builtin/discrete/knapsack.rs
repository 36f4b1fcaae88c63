//! One knapsack, in which each item has a profit for each objective.

use super::{Argument, Capacity, Descriptor, Preset, Problem, SEED, Sizes, finite, maximised_bits, stream};
use crate::numeric::matrix::Matrix;
use crate::numeric::simd::dot;

pub(super) const KNAPSACK: Descriptor = Descriptor {
    name: "knapsack",
    help: "Weights and profits from 10 to 100, and room for half the weight; the front is known for two objectives and up to 250 items",
    source: "Zitzler and Thiele (1999), IEEE Transactions on Evolutionary Computation 3(4), with one capacity",
    arguments: &[Argument::variables(2, Preset::fixed(100)), Argument::objectives(2), SEED],
    build,
};
/// The cost of the exact front grows about as the fourth power of the items.
const MOST_EXACT_ITEMS: usize = 250;

/// The weights, and then a row of profits for each objective.
fn items(sizes: Sizes) -> Matrix {
    let mut rng = stream(sizes);
    Matrix::from_values(sizes.n, (0..(sizes.m + 1) * sizes.n).map(|_| (10 + rng.below(91)) as f64).collect())
}

fn room(items: &Matrix) -> f64 {
    (items.row(0).iter().sum::<f64>() / 2.0).floor()
}

pub(super) fn capacity(sizes: Sizes) -> Capacity {
    let items = items(sizes);
    Capacity {
        weights: items.row(0).iter().copied().enumerate().collect(),
        least: f64::NEG_INFINITY,
        most: room(&items),
    }
}

fn build(sizes: Sizes) -> Box<dyn Problem> {
    let table = items(sizes);
    let room = room(&table);
    finite(
        maximised_bits(sizes.n, sizes.m).constraint("g1"),
        #[inline(always)]
        move |x, f, g| {
            g[0] = dot(x, table.row(0)) - room;
            f.iter_mut().zip(table.rows().skip(1)).for_each(|(f, profits)| *f = dot(x, profits));
        },
        (sizes.m == 2 && sizes.n <= MOST_EXACT_ITEMS).then_some(move || exact_front(&items(sizes))),
    )
}

/// By dynamic programming: item by item, the front of the profits that each amount of room allows.
fn exact_front(items: &Matrix) -> Vec<f64> {
    let (room, mut unseen) = (room(items) as usize, items.row(0).iter().sum::<f64>() as usize);
    let (mut fronts, mut merged) = (vec![vec![[0_u16; 2]]; room + 1], Vec::new());
    // Items whose profits are alike go first, which keeps the early fronts short.
    let bias = |&item: &usize| (items.row(1)[item] - items.row(2)[item]).abs() as u32;
    let mut order = Vec::from_iter(0..items.cols());
    order.sort_by_key(bias);
    for item in order {
        let [weight, first, second] = [0, 1, 2].map(|row| items.row(row)[item] as u16);
        unseen -= usize::from(weight);
        // Less room than this cannot be filled up to the whole by the items that follow.
        for space in (room.saturating_sub(unseen).max(weight.into())..=room).rev() {
            let with = fronts[space - usize::from(weight)].iter().map(|[a, b]| [a + first, b + second]);
            merge(&fronts[space], with, &mut merged);
            std::mem::swap(&mut fronts[space], &mut merged);
        }
    }
    fronts[room].as_flattened().iter().map(|&profit| f64::from(profit)).collect()
}

/// The best of two fronts, each in falling order of the first profit.
fn merge(mut one: &[[u16; 2]], other: impl Iterator<Item = [u16; 2]>, merged: &mut Vec<[u16; 2]>) {
    merged.clear();
    let mut offer = |point: [u16; 2]| {
        if merged.last().is_none_or(|last| point[1] > last[1]) {
            merged.push(point);
        }
    };
    for point in other {
        while let Some(&ahead) = one.first().filter(|&&own| own > point) {
            offer(ahead);
            one = &one[1..];
        }
        offer(point);
    }
    one.iter().copied().for_each(offer);
}
