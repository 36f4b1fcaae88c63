//! The nearest point of a set, under the gaps that quality indicators use.

use std::ops::Range;

use super::order::Sorter;
use super::tiles::{LANES, Tiles, max, min, reduce};
use crate::numeric::matrix::Matrix;
use crate::numeric::simd::vectorised;

/// Scanning this many points costs about as much as deciding which half of them to skip.
const LEAF_POINTS: usize = 8 * LANES;

/// 2^600. Differences whose squares overflow or vanish are measured again in this unit, or in its inverse.
const RESCALE: f64 = 4.149515568880993e180;
/// A length below this has lost digits in its square.
const TINY: f64 = 1e-140;

/// How far a member of the set is from a query, in terms of `d = member - query`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gap {
    /// The length of `d`.
    Euclidean,
    /// The length of the positive part of `d`: only objectives in which the member is worse count.
    Worse,
    /// The largest entry of `d`, which is at most 0 where the member is nowhere worse.
    Shift,
}

struct Node {
    tiles: Range<usize>,
    /// The first half is the next node; a leaf has no halves.
    second_half: Option<usize>,
}

/// A set of points, arranged for searches.
///
/// A k-d tree (Friedman, Bentley and Finkel 1977) with a bounding box per node and large leaves,
/// scanned with vector instructions. O(N log N) to build; a search takes about O(log N) in a few
/// dimensions, and is never much slower than a scan.
pub(crate) struct Nearest {
    tiles: Tiles,
    nodes: Vec<Node>,
    /// Each node's lowest corner and highest corner, on one row.
    boxes: Matrix,
    has_tiny: bool,
}

/// Whether one of `values` is small enough to differ from another by less than [`TINY`].
fn has_tiny(values: &[f64]) -> bool {
    values.iter().any(|value| *value != 0.0 && value.abs() < TINY / f64::EPSILON)
}

impl Nearest {
    pub(crate) fn new(points: &Matrix) -> Self {
        let mut rows: Vec<&[f64]> = points.rows().collect();
        if rows.len() > LEAF_POINTS {
            // No box could rule out a crowd of copies that a search has to pass over.
            rows = Sorter::default().rows(points).iter().map(|&row| points.row(row as usize)).collect();
            rows.dedup();
        }
        let mut tree = Self {
            tiles: Tiles::default(),
            nodes: Vec::new(),
            boxes: Matrix::new(2 * points.cols()),
            has_tiny: has_tiny(points.values()),
        };
        tree.tiles.reset(points.cols(), f64::INFINITY);
        if !rows.is_empty() {
            tree.grow(&mut rows);
        }
        tree
    }

    fn grow(&mut self, rows: &mut [&[f64]]) {
        let (lowest, highest) = super::bounds(rows[0].len(), rows.iter().copied());
        let (node, start) = (self.nodes.len(), self.tiles.tile_count());
        self.nodes.push(Node { tiles: start..start + rows.len().div_ceil(LANES), second_half: None });
        self.boxes.push(&[&lowest[..], &highest].concat());
        if rows.len() <= LEAF_POINTS {
            return rows.iter().for_each(|row| self.tiles.push(row));
        }
        let width = |axis: &usize| highest[*axis] - lowest[*axis];
        let axis = (0..lowest.len()).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let half = (rows.len() / 2).next_multiple_of(LANES);
        rows.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
        self.grow(&mut rows[..half]);
        self.nodes[node].second_half = Some(self.nodes.len());
        self.grow(&mut rows[half..]);
    }

    /// Each query's smallest gap to a member; infinity if there is none.
    pub(crate) fn gaps(&self, queries: &Matrix, gap: Gap) -> Vec<f64> {
        self.measure::<false>(queries, gap)
    }

    /// As [`gaps`](Self::gaps), passing over members that equal the query.
    pub(crate) fn gaps_to_others(&self, queries: &Matrix, gap: Gap) -> Vec<f64> {
        self.measure::<true>(queries, gap)
    }

    fn measure<const OTHERS: bool>(&self, queries: &Matrix, gap: Gap) -> Vec<f64> {
        let mut gaps = match gap {
            Gap::Euclidean => self.search::<OTHERS>(queries, 0.0, |sum, d| sum + d * d),
            Gap::Worse => self.search::<OTHERS>(queries, 0.0, |sum, d| sum + max(d, 0.0) * max(d, 0.0)),
            Gap::Shift => return self.search::<OTHERS>(queries, f64::NEG_INFINITY, max),
        };
        gaps.iter_mut().for_each(|gap| *gap = gap.sqrt());
        let floor = if gap == Gap::Worse { 0.0 } else { f64::NEG_INFINITY };
        for (query, length) in queries.rows().zip(&mut gaps) {
            let scale = match *length {
                f64::INFINITY => 1.0 / RESCALE,
                ..TINY if self.has_tiny || has_tiny(query) => RESCALE,
                _ => continue,
            };
            let square = |sum: f64, d: f64| sum + (max(d, floor) * scale) * (max(d, floor) * scale);
            *length = self.search::<OTHERS>(&Matrix::from_rows(query.len(), [query]), 0.0, square)[0].sqrt()
                / scale;
        }
        gaps
    }

    /// A gap is `fold` over the differences, from `start`. Over an interval of differences, `fold`
    /// must be least at the lower end or else nearest to zero.
    fn search<const OTHERS: bool>(
        &self,
        queries: &Matrix,
        start: f64,
        fold: impl Fn(f64, f64) -> f64,
    ) -> Vec<f64> {
        let mut gaps = vec![f64::INFINITY; queries.len()];
        let bound = |node: usize, query: &[f64]| {
            let (lowest, highest) = self.boxes.row(node).split_at(query.len());
            query.iter().zip(lowest).zip(highest).fold(start, |gap, ((value, low), high)| {
                min(fold(gap, low - value), fold(gap, max(low - value, min(high - value, 0.0))))
            })
        };
        let mut pending = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for (query, best) in queries.rows().zip(&mut gaps).filter(|_| !self.nodes.is_empty()) {
                    pending.push((start, 0));
                    while let Some((least, node)) = pending.pop() {
                        match self.nodes[node].second_half {
                            _ if least >= *best => {}
                            Some(second) => {
                                let (a, b) =
                                    ((bound(node + 1, query), node + 1), (bound(second, query), second));
                                pending.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
                            }
                            None => *best = min(*best, self.scan::<OTHERS>(node, query, start, &fold)),
                        }
                    }
                }
            },
        );
        gaps
    }

    #[inline(always)]
    fn scan<const OTHERS: bool>(
        &self,
        leaf: usize,
        query: &[f64],
        start: f64,
        fold: &impl Fn(f64, f64) -> f64,
    ) -> f64 {
        let mut best = [f64::INFINITY; LANES];
        for tile in self.nodes[leaf].tiles.clone() {
            let (mut gaps, mut apart) = ([start; LANES], [0.0; LANES]);
            for (lanes, value) in self.tiles.tile(tile).iter().zip(query) {
                for lane in 0..LANES {
                    gaps[lane] = fold(gaps[lane], lanes[lane] - value);
                    apart[lane] += (lanes[lane] - value).abs();
                }
            }
            for lane in 0..LANES {
                let gap = if OTHERS && apart[lane] == 0.0 { f64::INFINITY } else { gaps[lane] };
                best[lane] = min(best[lane], gap);
            }
        }
        reduce(best, min)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::pareto::testing::{grid_points, seeded};

    fn plain_gap(member: &[f64], query: &[f64], gap: Gap) -> f64 {
        let differences = member.iter().zip(query).map(|(member, query)| member - query);
        match gap {
            Gap::Euclidean => differences.map(|d| d * d).sum::<f64>().sqrt(),
            Gap::Worse => differences.filter(|&d| d > 0.0).map(|d| d * d).sum::<f64>().sqrt(),
            Gap::Shift => differences.fold(f64::NEG_INFINITY, f64::max),
        }
    }

    #[test]
    fn lengths_neither_overflow_nor_vanish() {
        for unit in [1e200, 1e-200] {
            let tree = Nearest::new(&Matrix::from_rows(2, [[3.0 * unit, 4.0 * unit], [1e300, 1e300]]));
            let queries = Matrix::from_rows(2, [[0.0, 0.0], [6.0 * unit, 0.0]]);
            for (gap, expected) in [(Gap::Euclidean, [5.0, 5.0]), (Gap::Worse, [5.0, 4.0])] {
                let found = tree.gaps(&queries, gap);
                assert!(found.iter().zip(expected).all(|(a, b)| (a / unit - b).abs() < 1e-12), "{found:?}");
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(80))]

        #[test]
        fn searches_agree_with_a_scan(
            (points, queries) in (1..=5usize).prop_flat_map(|m| (grid_points(m..=m, 900), grid_points(m..=m, 30))),
        ) {
            let tree = Nearest::new(&points);
            for gap in [Gap::Euclidean, Gap::Worse, Gap::Shift] {
                for (others, found) in [(false, tree.gaps(&queries, gap)), (true, tree.gaps_to_others(&queries, gap))] {
                    let least = |query| {
                        let members = points.rows().filter(|&member| !others || member != query);
                        members.map(|member| plain_gap(member, query, gap)).fold(f64::INFINITY, f64::min)
                    };
                    prop_assert_eq!(found, queries.rows().map(least).collect::<Vec<_>>());
                }
            }
        }
    }
}
