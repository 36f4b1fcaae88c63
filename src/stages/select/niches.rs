//! Selection by turns: the best point around each direction, then each direction's second best, and so on.

use super::directions::{DIRECTIONS, layout};
use super::intercepts::Intercepts;
use super::rays::{Foot, Rays};
use super::scalarisation::{Scalarisation, THETA};
use super::truncate::{Choice, FeasibleFirst, Field, Truncate};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Ranker, directions};
use crate::numeric::random::Stream;
use crate::numeric::simd::squared_distance;
use crate::stages::scale::OUTLIERS;
use crate::stages::{Build, Descriptor, Family, Memory, Need, Param};

pub(super) static NICHES: Descriptor = Descriptor {
    family: Family::Select,
    name: "niches",
    help: "Gives each point to the nearest of N directions, and keeps the best of each direction, then the second best, and so on",
    source: "Yuan, Xu, Wang and Yao (2016), IEEE Transactions on Evolutionary Computation 20(1); Li, Chen, Fu and Yao (2019), 23(2)",
    example: "crossover(sbx, eta=30) |> mutate(polynomial) |> select(niches, scalarisation=pbi)",
    params: &[SCALARISATION, THETA, THIN, AMONG, BESIDE, DIRECTIONS, SCALE, OUTLIERS],
    needs: &[Need::Others(|args| args.word(&BESIDE) == "others")],
    build: Build::Select(|_, _| FeasibleFirst::boxed(Niches::default())),
};
const SCALARISATION: Param = Param::choice(
    "scalarisation",
    &["asf", "pbi"],
    "value of a point f, measured from the ideal, on its direction w: the largest f / w; or the distance along w plus `theta` times that from it",
);
const THIN: Param = Param::choice(
    "thin",
    &["worst", "closest"],
    "point that a crowded direction loses first: its worst, or the worse of its two closest, which suits a front that few directions meet",
);
const AMONG: Param = Param::choice(
    "among",
    &["fronts", "all"],
    "points that take part: the fewest non-dominated fronts that hold enough, or all",
);
const BESIDE: Param = Param::choice(
    "beside",
    &["nobody", "others"],
    "members that count as holding a direction already; with the other populations', this one fills their gaps",
);
const SCALE: Param = Param::choice(
    "scale",
    &["intercepts", "none"],
    "scaling of the objectives: as under `select(nsga3)`, or none",
);

#[derive(Default)]
struct Niches {
    ranker: Ranker,
    intercepts: Intercepts,
    rays: Rays,
    /// Each direction, as the scalarisation takes it.
    factors: Matrix,
    candidates: Vec<u32>,
    /// The candidates, and then the other populations' members.
    scaled: Matrix,
    feet: Vec<Foot>,
    /// How many of the other populations' members each direction has.
    held: Vec<u32>,
    queue: Vec<Entry>,
    /// For each point of a direction that is still there, the nearest better one's distance and place.
    nearest: Vec<Option<(f64, usize)>>,
}

/// A candidate.
struct Entry {
    /// How many points its direction takes before it.
    turn: u32,
    /// The bits of its value, which order as that does.
    value: u64,
    place: usize,
}

/// Gives the last turn of `niche`, whose best come first, to the worse of the two closest, and so on.
fn thin_closest(niche: &mut [Entry], points: &Matrix, nearest: &mut Vec<Option<(f64, usize)>>) {
    let measure = |own: usize, niche: &[Entry], nearest: &[Option<(f64, usize)>]| {
        let distance =
            |other: usize| squared_distance(points.row(niche[own].place), points.row(niche[other].place));
        let better = (0..own).filter(|&other| nearest[other].is_some()).map(|other| (distance(other), other));
        Some(better.fold((f64::INFINITY, 0), |least, it| if it.0 < least.0 { it } else { least }))
    };
    nearest.clear();
    (0..niche.len()).for_each(|own| nearest.push(measure(own, niche, nearest)));
    for turn in (1..niche.len()).rev() {
        let left = (1..niche.len()).rev().filter_map(|own| Some((nearest[own]?.0, own)));
        let (_, lost) = left.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is one for each turn");
        (niche[lost].turn, nearest[lost]) = (turn as u32, None);
        for own in lost + 1..niche.len() {
            if nearest[own].is_some_and(|(_, other)| other == lost) {
                nearest[own] = measure(own, niche, nearest);
            }
        }
    }
}

impl Niches {
    /// Finds the candidates, and brings the scale up to date.
    fn admit(&mut self, field: &Field) {
        let fronts = self.ranker.fronts(field.points, field.keep);
        let first =
            fronts.iter().next().unwrap_or_default().iter().map(|&row| field.points.row(row as usize));
        self.intercepts.observe(field.points.rows());
        self.intercepts.challenge(first.clone());
        match field.args.word(&SCALE) {
            "none" => self.intercepts.keep_units(),
            _ => _ = self.intercepts.settle(first, field.points.rows()),
        }
        self.candidates.clear();
        match field.args.word(&AMONG) {
            "all" => self.candidates.extend(0..field.points.len() as u32),
            _ => self.candidates.extend(fronts.iter().flatten()),
        }
    }

    fn associate(&mut self, field: &Field, rule: Scalarisation) {
        if self.factors.len() != field.keep {
            self.factors = directions(field.points.cols(), field.keep, layout(field.args));
            self.rays.aim(&self.factors, |_| 1.0);
            self.factors.rows_mut().for_each(|direction| rule.prepare(direction));
        }
        let counts = field.args.word(&BESIDE) == "others";
        let others = field.others.f.rows().zip(&field.others.violation);
        let others = others.filter(|(_, violation)| counts && violation.is_finite()).map(|(point, _)| point);
        let points = self.candidates.iter().map(|&row| field.points.row(row as usize)).chain(others);
        self.scaled.reset(points.clone().count(), field.points.cols());
        for (scaled, point) in self.scaled.rows_mut().zip(points) {
            self.intercepts.scale(point, scaled);
            // Another population may have passed this one's ideal point.
            scaled.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        self.rays.associate(&self.scaled, &mut self.feet);
    }
}

impl Truncate for Niches {
    fn truncate(&mut self, field: &Field, _: &mut Stream, choice: &mut Choice) {
        self.admit(field);
        if self.candidates.len() == field.keep {
            return choice.kept.extend(&self.candidates);
        }
        let rule = Scalarisation::new(field.args);
        self.associate(field, rule);
        let (feet, held) = self.feet.split_at(self.candidates.len());
        self.held.clear();
        self.held.resize(field.keep, 0);
        held.iter().for_each(|foot| self.held[foot.ray as usize] += 1);
        let ray = |place: usize| feet[place].ray as usize;
        self.queue.clear();
        self.queue.extend((0..feet.len()).map(|place| {
            let value = rule.value(self.scaled.row(place), self.factors.row(ray(place)));
            Entry { turn: 0, value: value.abs().to_bits(), place }
        }));
        self.queue.sort_unstable_by_key(|entry| (ray(entry.place), entry.value, entry.place));
        let thins_closest = field.args.word(&THIN) == "closest";
        for niche in self.queue.chunk_by_mut(|a, b| ray(a.place) == ray(b.place)) {
            niche.iter_mut().zip(0..).for_each(|(entry, turn)| entry.turn = turn);
            if thins_closest && niche.len() > 2 {
                thin_closest(niche, &self.scaled, &mut self.nearest);
            }
            niche.iter_mut().for_each(|entry| entry.turn += self.held[ray(entry.place)]);
        }
        self.queue.sort_unstable_by_key(|entry| (entry.turn, entry.value, entry.place));
        choice.kept.extend(self.queue[..field.keep].iter().map(|entry| self.candidates[entry.place]));
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(&mut self.intercepts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::pareto::Layout;
    use crate::numeric::simd::dot;
    use crate::stages::select::testing::{Trial, random_points};

    /// The papers' way: drop a point of a most crowded direction, until few enough are left.
    fn by_removal(points: &Matrix, others: &Matrix, size: usize, thin: &str) -> Vec<u32> {
        let weights = directions(points.cols(), size, Layout::DasDennis);
        let from_ideal = |point: &[f64]| -> Vec<f64> {
            let ideal = |axis: usize| points.rows().map(|it| it[axis]).fold(f64::MAX, f64::min);
            point.iter().enumerate().map(|(axis, value)| (value - ideal(axis)).max(0.0)).collect()
        };
        let niche = |point: &[f64]| {
            let point = from_ideal(point);
            let along = |ray: &usize| {
                dot(&point, weights.row(*ray)) / dot(weights.row(*ray), weights.row(*ray)).sqrt()
            };
            (0..size).max_by(|a, b| along(a).total_cmp(&along(b))).unwrap()
        };
        let own: Vec<usize> = points.rows().map(niche).collect();
        let held: Vec<usize> = others.rows().map(niche).collect();
        let mut left: Vec<usize> = (0..points.len()).collect();
        while left.len() > size {
            let key = |row: usize| {
                let crowd =
                    left.iter().map(|&it| &own[it]).chain(&held).filter(|&&it| it == own[row]).count();
                let terms = from_ideal(points.row(row)).into_iter().zip(weights.row(own[row]));
                (crowd, terms.map(|(value, weight)| value / weight.max(1e-4)).fold(0.0, f64::max))
            };
            // The two closest of its direction are it and a better one.
            let is_next = |&&row: &&usize| {
                let niche = || left.iter().copied().filter(|&it| own[it] == own[row]);
                let pairs =
                    niche().flat_map(|a| niche().map(move |b| (a, b))).filter(|&(a, b)| key(a) > key(b));
                let length = |&(a, b): &(usize, usize)| squared_distance(points.row(a), points.row(b));
                thin == "worst"
                    || pairs.min_by(|a, b| length(a).total_cmp(&length(b))).is_none_or(|pair| pair.0 == row)
            };
            let worst =
                *left.iter().filter(is_next).max_by(|&&a, &&b| key(a).partial_cmp(&key(b)).unwrap()).unwrap();
            left.retain(|&row| row != worst);
        }
        left.into_iter().map(|row| row as u32).collect()
    }

    #[test]
    fn turns_agree_with_thinning_the_most_crowded_direction_also_beside_others() {
        for seed in 0..12 {
            let (objectives, thin) = (2 + seed as usize % 2, ["worst", "closest"][seed as usize / 6]);
            let (mut points, others) =
                (random_points(seed, 30, objectives), random_points(seed + 99, 10, objectives));
            // A point at the ideal would have no direction.
            (0..objectives).for_each(|axis| points.row_mut(axis)[axis] = -0.1);
            for (beside, counted) in [("nobody", &Matrix::new(objectives)), ("others", &others)] {
                let given = format!("among=all scale=none directions=das_dennis beside={beside} thin={thin}");
                let mut trial = Trial::new(&NICHES, &given, &points, 10);
                (trial.others.f, trial.others.violation) = (others.clone(), vec![0.0; 10]);
                assert_eq!(
                    trial.sorted_survivors(),
                    by_removal(&points, counted, 10, thin),
                    "{seed} {given}"
                );
            }
        }
    }

    #[test]
    fn a_dominated_point_holds_its_direction_only_among_all() {
        let points = Matrix::from_rows(2, [[0.0, 1.0], [0.1, 0.9], [1.0, 0.0], [2.0, 2.0]]);
        let survivors = |given| Trial::new(&NICHES, given, &points, 3).sorted_survivors();
        assert_eq!(survivors("scale=none"), [0, 1, 2]);
        assert_eq!(survivors("scale=none among=all"), [0, 2, 3]);
    }
}
