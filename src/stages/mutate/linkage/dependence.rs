//! How much each variable tells of each other, among some members.

use crate::numeric::domain::Side;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;
use crate::numeric::simd::{ln, vectorised};

/// A number's range is cut into at most this many classes, and words share at most that many.
const NUMBER_CLASSES: u64 = 4;
const WORD_CLASSES: u64 = 16;

#[derive(Default)]
pub(super) struct Dependence {
    /// The sides in which the members differ, in random order.
    pub(super) sides: Vec<u32>,
    /// For each two of those, their mutual information over their joint entropy: from 0 to 1.
    pub(super) between: Matrix,
    /// For each class of each side, a bit for each member that is in it.
    sets: Vec<u64>,
    /// Where each side's sets start, and its entropy times the number of members.
    starts: Vec<usize>,
    entropies: Vec<f64>,
    /// For each number of members, its term in such an entropy.
    terms: Vec<f64>,
}

#[inline]
pub(super) fn differ(side: Side, a: f64, b: f64) -> bool {
    if side.levels().is_some() { side.level(a) != side.level(b) } else { a != b }
}

fn classes(side: Side) -> u64 {
    let most = if matches!(side, Side::Word(_)) { WORD_CLASSES } else { NUMBER_CLASSES };
    side.levels().map_or(most, |levels| levels.min(most))
}

fn class(side: Side, x: f64) -> u64 {
    match side {
        Side::Word(_) => side.level(x) % WORD_CLASSES,
        Side::Real | Side::Key => Side::Ordered(NUMBER_CLASSES).level(x),
        _ => Side::Ordered(classes(side)).level(side.unit(side.level(x))),
    }
}

impl Dependence {
    /// Takes at most `most` sides.
    pub(super) fn measure(
        &mut self,
        x: &Matrix,
        members: &[u32],
        kinds: &[Side],
        most: usize,
        rng: &mut Stream,
    ) {
        let column = |side: usize| members.iter().map(move |&member| x.row(member as usize)[side]);
        let first = x.row(members[0] as usize);
        let varies = |&side: &usize| column(side).any(|own| differ(kinds[side], own, first[side]));
        self.sides.clear();
        self.sides.extend((0..kinds.len()).filter(varies).map(|side| side as u32));
        rng.shuffle(&mut self.sides);
        self.sides.truncate(most);

        let (size, words) = (members.len() as f64, members.len().div_ceil(64));
        self.terms.clear();
        self.terms.push(0.0);
        self.terms.extend((1..=members.len()).map(|count| count as f64 * ln(size / count as f64)));
        self.sets.clear();
        self.starts.clear();
        for side in self.sides.iter().map(|&side| side as usize) {
            let start = self.sets.len();
            self.starts.push(start);
            self.sets.resize(start + classes(kinds[side]) as usize * words, 0);
            for (member, x) in column(side).enumerate() {
                self.sets[start + class(kinds[side], x) as usize * words + member / 64] |= 1 << (member % 64);
            }
        }
        self.starts.push(self.sets.len());
        vectorised(
            #[inline(always)]
            || self.compare(words),
        );
    }

    #[inline(always)]
    fn compare(&mut self, words: usize) {
        let Self { sides, between, sets, starts, entropies, terms } = self;
        let sets_of = |side: usize| sets[starts[side]..starts[side + 1]].chunks_exact(words);
        entropies.clear();
        between.reset(sides.len(), sides.len());
        for a in 0..sides.len() {
            // A side's joint entropy with itself is its own.
            for b in (0..=a).rev() {
                let mut joint = 0.0;
                for own in sets_of(a) {
                    for other in sets_of(b) {
                        joint += terms
                            [own.iter().zip(other).map(|(a, b)| (a & b).count_ones()).sum::<u32>() as usize];
                    }
                }
                if a == b {
                    entropies.push(joint);
                } else if joint > 0.0 {
                    let shared = (entropies[a] + entropies[b] - joint) / joint;
                    (between.row_mut(a)[b], between.row_mut(b)[a]) = (shared, shared);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stages::testing::stream;

    #[test]
    fn dependence_is_mutual_information_over_joint_entropy() {
        // Two independent bits, their `and`, the opposite of the first, a word for the pair, and a constant.
        let kinds = [Side::Bit, Side::Bit, Side::Bit, Side::Bit, Side::Word(4), Side::Bit];
        let member = |number: u64| {
            let (a, b) = (number & 1, number >> 1 & 1);
            kinds
                .iter()
                .zip([a, b, a & b, 1 - a, number % 4, 1])
                .map(|(side, level)| side.unit(level))
                .collect::<Vec<_>>()
        };
        let (mut dependence, members) = (Dependence::default(), Vec::from_iter(0..100));
        dependence.measure(&Matrix::from_rows(6, (0..100).map(member)), &members, &kinds, 9, &mut stream());
        let place = |side| dependence.sides.iter().position(|&own| own == side);
        assert_eq!(place(5), None);
        let of_and = 2.0 - 0.75 * 3.0_f64.log2();
        for (other, exact) in [(1, 0.0), (2, (1.0 + of_and - 1.5) / 1.5), (3, 1.0), (4, 0.5)] {
            let found = dependence.between.row(place(0).unwrap())[place(other).unwrap()];
            assert!((found - exact).abs() < 1e-7, "{other}: {found}, not {exact}");
        }
    }
}
