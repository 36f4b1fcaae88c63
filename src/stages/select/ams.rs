//! Approximation-model selection: evenly spaced targets on the front's line each take a point.

use super::line::{COINCIDE, Close, EXTEND, Line, SOURCE};
use super::truncate::{Choice, FeasibleFirst, Field, Truncate};
use crate::numeric::pareto::Sorter;
use crate::numeric::random::Stream;
use crate::stages::scale::{OUTLIERS, SCALE, Scale};
use crate::stages::{Build, Descriptor, Family, Need, Param};

pub(super) static AMS: Descriptor = Descriptor {
    family: Family::Select,
    name: "ams",
    help: "Spreads N targets along a line just under the front; each takes the nearest point",
    source: SOURCE,
    example: "de(rand1, CR=0.1) |> select(ams)",
    params: &[EXTEND, COINCIDE, REPEATS, ORDER, SCALE, OUTLIERS],
    needs: &[Need::Objectives(2, 2)],
    build: Build::Select(|_, _| FeasibleFirst::boxed(Ams::default())),
};
const REPEATS: Param =
    Param::choice("repeats", &["no", "yes"], "answer to whether two targets may take the same point");
const ORDER: Param = Param::choice("order", &["random", "fixed"], "order in which the targets choose");

/// The part of the parents' range that the line spans before it is extended. Much less loses a concave
/// front; much more keeps far outliers, since the range that they set then never shrinks.
const LEAST_SPAN: f64 = 0.75;

#[derive(Default)]
struct Ams {
    scale: Scale,
    nearest: Nearest,
    turns: Vec<usize>,
}

impl Truncate for Ams {
    fn truncate(&mut self, field: &Field, rng: &mut Stream, choice: &mut Choice) {
        if field.keep == field.points.len() {
            return choice.kept.extend(0..field.keep as u32);
        }
        let points = self.scale.as_asked(field.args.word(&SCALE), field.points);
        let close = Close::as_asked(field.args, LEAST_SPAN);
        let line = Line::under(points, field.parents, field.args.real(&EXTEND), close);
        self.nearest.fill(points.len(), |row| line.coordinates(points.row(row)));
        self.turns.clear();
        self.turns.extend(0..field.keep);
        if field.args.word(&ORDER) == "random" {
            rng.shuffle(&mut self.turns);
        }
        let takes = field.args.word(&REPEATS) == "no";
        for &turn in &self.turns {
            choice.kept.push(self.nearest.find(line.target(turn, field.keep), takes));
        }
    }
}

const LEAF: usize = 8;

/// Finds the point nearest to a place on the line, in about logarithmic time.
///
/// The points are sorted along the line, under a binary tree whose nodes know the stretch and the
/// least height of the points still free, which bound the distance to any of them.
#[derive(Default)]
struct Nearest {
    /// Position, squared height and row. A taken point is infinitely high.
    points: Vec<(f64, f64, u32)>,
    nodes: Vec<Extent>,
    sorter: Sorter,
}

#[derive(Clone, Copy)]
struct Extent {
    from: f64,
    to: f64,
    squared_height: f64,
}

impl Extent {
    const EMPTY: Self = Self { from: f64::INFINITY, to: f64::NEG_INFINITY, squared_height: f64::INFINITY };

    fn join(self, other: Self) -> Self {
        let squared_height = self.squared_height.min(other.squared_height);
        Self { from: self.from.min(other.from), to: self.to.max(other.to), squared_height }
    }

    fn squared_distance(self, target: f64) -> f64 {
        let gap = (self.from - target).max(target - self.to).max(0.0);
        gap * gap + self.squared_height
    }
}

impl Nearest {
    fn fill(&mut self, count: usize, coordinates: impl Fn(usize) -> (f64, f64)) {
        self.points.clear();
        self.points.extend(self.sorter.by_value(count, |row| coordinates(row).0).iter().map(|&row| {
            let (along, above) = coordinates(row as usize);
            (along, above * above, row)
        }));
        self.nodes.clear();
        self.nodes.resize(2 * self.points.len().div_ceil(LEAF).next_power_of_two(), Extent::EMPTY);
        (1..self.nodes.len()).rev().for_each(|node| self.measure(node));
    }

    /// The places in `points` under `node`, if it is a leaf.
    fn leaf(&self, node: usize) -> Option<std::ops::Range<usize>> {
        let first = node.checked_sub(self.nodes.len() / 2)? * LEAF;
        Some(first.min(self.points.len())..(first + LEAF).min(self.points.len()))
    }

    fn measure(&mut self, node: usize) {
        self.nodes[node] = match self.leaf(node) {
            Some(places) => self.points[places]
                .iter()
                .filter(|point| point.1.is_finite())
                .map(|&(along, squared_height, _)| Extent { from: along, to: along, squared_height })
                .fold(Extent::EMPTY, Extent::join),
            None => self.nodes[2 * node].join(self.nodes[2 * node + 1]),
        };
    }

    fn find(&mut self, target: f64, take: bool) -> u32 {
        let mut best = (f64::INFINITY, 0);
        self.search(1, target, &mut best);
        let place = best.1;
        if take {
            self.points[place].1 = f64::INFINITY;
            let mut node = self.nodes.len() / 2 + place / LEAF;
            while node > 0 {
                self.measure(node);
                node /= 2;
            }
        }
        self.points[place].2
    }

    fn search(&self, node: usize, target: f64, best: &mut (f64, usize)) {
        if let Some(places) = self.leaf(node) {
            for place in places {
                let (along, squared_height, _) = self.points[place];
                let distance = (along - target) * (along - target) + squared_height;
                if distance < best.0 {
                    *best = (distance, place);
                }
            }
            return;
        }
        let mut children =
            [2 * node, 2 * node + 1].map(|child| (self.nodes[child].squared_distance(target), child));
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (bound, child) in children {
            if bound < best.0 {
                self.search(child, target, best);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::stages::select::testing::{Trial, random_points};
    use crate::testing::seeded;

    #[test]
    fn survivors_agree_with_a_scan_for_each_target() {
        for (seed, repeats) in (0..20).zip(["no", "yes"].into_iter().cycle()) {
            let (points, size) = (random_points(seed, 70, 2), 5 + 2 * seed as usize);
            let line = Line::under(&points, size, 0.25, Close::HoldApart(LEAST_SPAN));
            let mut plain: Vec<u32> = Vec::new();
            for turn in 0..size {
                let distance = |&row: &u32| {
                    let (along, above) = line.coordinates(points.row(row as usize));
                    (along - line.target(turn, size)).hypot(above).to_bits()
                };
                plain.extend(
                    (0..70).filter(|row| repeats == "yes" || !plain.contains(row)).min_by_key(distance),
                );
            }
            plain.sort_unstable();
            let given = format!("order=fixed scale=none repeats={repeats}");
            assert_eq!(Trial::new(&AMS, &given, &points, size).sorted_survivors(), plain);
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn each_target_takes_a_nearest_free_point(
            cells in prop::collection::vec((0..9u8, 0..5u8, 0..12u8), 1..70),
        ) {
            let mut free: Vec<_> = cells.iter().map(|&(along, above, _)| Some((f64::from(along), f64::from(above)))).collect();
            let mut nearest = Nearest::default();
            nearest.fill(free.len(), |row| free[row].unwrap());
            for &(_, _, target) in &cells {
                let distance = |(along, above): (f64, f64)| (along - f64::from(target)).hypot(above);
                let least = free.iter().flatten().copied().map(distance).fold(f64::INFINITY, f64::min);
                let taken = free[nearest.find(f64::from(target), true) as usize].take();
                prop_assert!(taken.is_some_and(|point| distance(point) - least < 1e-12));
            }
        }
    }
}
