//! The linkage tree: average-linkage clustering of variables, by chains of nearest neighbours.

use std::ops::Range;

use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;

/// Two sets that depend on each other this much always change together.
const INSEPARABLE: f64 = 1.0 - 1e-6;

#[derive(Default)]
pub(super) struct Tree {
    /// In an order in which each set is a run.
    sides: Vec<u32>,
    sets: Vec<Range<usize>>,
    /// The sets that are not joined yet, each under its first leaf.
    open: Vec<usize>,
    chain: Vec<usize>,
    leaves: Vec<Leaf>,
}

#[derive(Clone, Copy)]
struct Leaf {
    /// The leaf that follows it in its set; and the last one and the size of the set that it heads.
    next: usize,
    last: usize,
    size: usize,
    place: usize,
}

impl Tree {
    /// Keeps every set of at most `largest` but the whole. O(n²) for n sides. It uses `between` up.
    pub(super) fn grow(&mut self, sides: &[u32], between: &mut Matrix, largest: usize) {
        let Self { sets, open, chain, leaves, .. } = self;
        sets.clear();
        chain.clear();
        open.clear();
        open.extend(0..sides.len());
        leaves.clear();
        leaves.extend((0..sides.len()).map(|leaf| Leaf { next: leaf, last: leaf, size: 1, place: 0 }));
        while open.len() > 1 {
            let own = chain.pop().unwrap_or(open[0]);
            let (row, before) = (between.row(own), chain.last().copied());
            // The set before it in the chain wins a tie, or the chain could go round.
            let others = before.into_iter().chain(open.iter().copied().filter(|&other| other != own));
            let nearest = others.reduce(|best, it| if row[it] > row[best] { it } else { best });
            let nearest = nearest.expect("two are open");
            if before != Some(nearest) {
                chain.extend([own, nearest]);
                continue;
            }
            chain.pop();
            let (first, second) = (leaves[own], leaves[nearest]);
            let size = first.size + second.size;
            if row[nearest] < INSEPARABLE || size > largest || open.len() == 2 {
                sets.extend([own..own + first.size, nearest..nearest + second.size]);
            }
            open.retain(|&other| other != nearest);
            for &other in open.iter().filter(|&&other| other != own) {
                let sum = between.row(own)[other] * first.size as f64
                    + between.row(nearest)[other] * second.size as f64;
                (between.row_mut(own)[other], between.row_mut(other)[own]) =
                    (sum / size as f64, sum / size as f64);
            }
            leaves[first.last].next = nearest;
            (leaves[own].last, leaves[own].size) = (second.last, size);
        }
        sets.extend((sides.len() == 1).then_some(0..1));
        sets.retain(|set| set.len() <= largest);
        self.lay_out(sides);
    }

    /// Moves each set from its first leaf's number to that leaf's place.
    fn lay_out(&mut self, sides: &[u32]) {
        self.sides.clear();
        let Some(&(mut leaf)) = self.open.first() else { return };
        for place in 0..sides.len() {
            self.sides.push(sides[leaf]);
            self.leaves[leaf].place = place;
            leaf = self.leaves[leaf].next;
        }
        for set in &mut self.sets {
            let start = self.leaves[set.start].place;
            *set = start..start + set.len();
        }
    }

    /// `None` if the members were all alike.
    #[inline]
    pub(super) fn draw(&self, rng: &mut Stream) -> Option<&[u32]> {
        Some(&self.sides[self.sets.get(rng.below(self.sets.len()))?.clone()])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::stages::testing::stream;

    /// Joins the two sets with the greatest mean dependence, again and again.
    fn plain_sets(between: &Matrix) -> BTreeSet<BTreeSet<u32>> {
        let mut open: Vec<BTreeSet<u32>> = (0..between.len() as u32).map(|side| [side].into()).collect();
        let mut sets = BTreeSet::new();
        while open.len() > 1 {
            let mean = |&(a, b): &(usize, usize)| {
                let pairs = open[a]
                    .iter()
                    .flat_map(|&a| open[b].iter().map(move |&b| between.row(a as usize)[b as usize]));
                pairs.sum::<f64>() / (open[a].len() * open[b].len()) as f64
            };
            let pairs = (0..open.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            let (a, b) = pairs.max_by(|one, other| mean(one).total_cmp(&mean(other))).unwrap();
            sets.extend([open[a].clone(), open[b].clone()]);
            let joined = open.swap_remove(a);
            open[b].extend(joined);
        }
        sets
    }

    #[test]
    fn the_sets_are_those_of_plain_average_linkage() {
        let (mut tree, mut rng) = (Tree::default(), stream());
        for count in [0, 2, 3, 9, 24] {
            let mut between = Matrix::zeros(count, count);
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let shared = 0.9 * rng.unit();
                (between.row_mut(a)[b], between.row_mut(b)[a]) = (shared, shared);
            }
            let plain = plain_sets(&between);
            tree.grow(&Vec::from_iter(0..count as u32), &mut between, usize::MAX);
            let sets = tree.sets.iter().map(|set| tree.sides[set.clone()].iter().copied().collect());
            assert_eq!(sets.collect::<BTreeSet<_>>(), plain);
        }
    }
}
