//! AGE-MOEA's selection: it estimates the front's curvature, and measures distances to suit it.

use super::columns::Columns;
use super::intercepts::{FARTHEST, Plane};
use super::nsga2::keep_greatest;
use super::truncate::{Choice, FeasibleFirst, Field, Truncate};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::Ranker;
use crate::numeric::random::Stream;
use crate::numeric::simd::{dot, raise, sum, vectorised};
use crate::stages::scale::{OUTLIERS, Scale};
use crate::stages::{Build, Descriptor, Family};

pub(super) static AGE: Descriptor = Descriptor {
    family: Family::Select,
    name: "age",
    help: "Keeps whole non-dominated fronts; cuts the first by spread and the others by nearness to the ideal, in a norm fitted to the front's shape",
    source: "Panichella (2019), Genetic and Evolutionary Computation Conference",
    example: "parents(tournament) |> crossover(sbx) |> mutate(polynomial) |> select(age)",
    params: &[OUTLIERS],
    needs: &[],
    build: Build::Select(|_, _| FeasibleFirst::boxed(Age::default())),
};

/// An estimate of the norm's exponent below the first gives way to 1; one above the second is cut.
const EXPONENTS: (f64, f64) = (0.1, 20.0);

#[derive(Default)]
struct Age {
    ranker: Ranker,
    scale: Scale,
    plane: Plane,
    origin: Vec<f64>,
    units: Vec<f64>,
    /// The ranked points, the first front leading, scaled so that it meets each axis near 1.
    points: Matrix,
    extremes: Vec<usize>,
    spread: Spread,
    norms: Vec<f64>,
    parts: Vec<f64>,
    last_front: Vec<u32>,
    keys: Vec<u64>,
    scratch: Vec<u64>,
}

impl Age {
    /// Finds the extremes among the first `front` points, scales to their plane, and gives the exponent.
    fn fit(&mut self, front: usize) -> f64 {
        let objectives = self.points.cols();
        self.extremes.clear();
        for axis in 0..objectives {
            let offset = |point: &[f64]| dot(point, point) - point[axis] * point[axis];
            self.extremes.extend(least_other(&self.points, front, &self.extremes, offset));
        }
        self.origin.resize(objectives, 0.0);
        self.units.resize(objectives, 1.0);
        let extremes = self.extremes.iter().map(|&place| self.points.row(place));
        if let Some(cuts) = self.plane.intercepts(extremes, &self.origin, &self.units) {
            self.points
                .rows_mut()
                .for_each(|point| point.iter_mut().zip(cuts).for_each(|(value, cut)| *value /= cut));
        }
        let off_centre = |point: &[f64]| dot(point, point) - sum(point) * sum(point) / objectives as f64;
        let Some(centre) = least_other(&self.points, front, &self.extremes, off_centre) else { return 1.0 };
        let exponent =
            libm::log(objectives as f64) / libm::log(objectives as f64 / sum(self.points.row(centre)));
        if exponent > EXPONENTS.0 { exponent.min(EXPONENTS.1) } else { 1.0 }
    }
}

/// The place among the first `front` points, `taken` aside, with the least `value`.
fn least_other(
    points: &Matrix,
    front: usize,
    taken: &[usize],
    value: impl Fn(&[f64]) -> f64,
) -> Option<usize> {
    let values =
        (0..front).filter(|place| !taken.contains(place)).map(|place| (value(points.row(place)), place));
    values.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
}

/// The norm of each row of `parts`, which is spoilt.
#[inline(always)]
fn norms(parts: &mut [f64], objectives: usize, exponent: f64, norms: &mut Vec<f64>) {
    raise(parts, exponent);
    norms.clear();
    norms.extend(parts.chunks_exact(objectives).map(sum));
    raise(norms, 1.0 / exponent);
}

impl Truncate for Age {
    fn truncate(&mut self, field: &Field, _: &mut Stream, choice: &mut Choice) {
        let (objectives, fronts) = (field.points.cols(), self.ranker.fronts(field.points, field.keep));
        choice.keep_whole_fronts(field, fronts, &mut self.last_front);
        let front = fronts.iter().next().map_or(0, <[u32]>::len);
        let rows = choice.kept.iter().chain(&self.last_front).map(|&row| row as usize);
        self.scale.fit(objectives, rows.clone().take(front).map(|row| field.points.row(row)));
        let scaled = self.scale.apply(field.points);
        self.points.reset(0, objectives);
        rows.for_each(|row| self.points.push(scaled.row(row)));
        self.points.values_mut().iter_mut().for_each(|value| *value = value.min(FARTHEST));

        let exponent = self.fit(front);
        self.parts.clear();
        self.parts.extend(self.points.values());
        vectorised(
            #[inline(always)]
            || {
                norms(&mut self.parts, objectives, exponent, &mut self.norms);
                self.spread.score(&self.points, &self.norms[..front], &self.extremes, exponent, field.keep);
            },
        );
        let scores =
            self.spread.scores.iter().copied().chain(self.norms[front..].iter().map(|norm| 1.0 / norm));
        for (&row, score) in choice.kept.iter().chain(&self.last_front).zip(scores.clone()) {
            choice.fitness[row as usize] += 1.0 / (2.0 + score);
        }
        if !self.last_front.is_empty() {
            self.keys.clear();
            self.keys.extend(scores.skip(choice.kept.len()).map(f64::to_bits));
            let room = field.keep - choice.kept.len();
            keep_greatest(&self.last_front, &self.keys, room, &mut self.scratch, &mut choice.kept);
        }
    }
}

/// Scores the first front by choosing its points one at a time, the extremes first. Each time the
/// winner is the point whose distances to the two nearest chosen ones, over its own norm, sum highest.
#[derive(Default)]
struct Spread {
    /// Zero for a point that was not chosen.
    scores: Vec<f64>,
    columns: Columns,
    nearest: Vec<f64>,
    /// Negative once the point is chosen.
    second: Vec<f64>,
    /// The score that each point would get now; negative once it is chosen.
    bids: Vec<f64>,
    bounds: Vec<f64>,
    close: Vec<usize>,
    parts: Vec<f64>,
    distances: Vec<f64>,
}

impl Spread {
    #[inline(always)]
    fn score(&mut self, points: &Matrix, lengths: &[f64], extremes: &[usize], exponent: f64, keep: usize) {
        let size = lengths.len();
        self.columns.fill(points.cols(), points.rows().take(size));
        for (list, start) in [
            (&mut self.scores, 0.0),
            (&mut self.nearest, f64::MAX),
            (&mut self.second, f64::MAX),
            (&mut self.bids, 0.0),
        ] {
            list.clear();
            list.resize(size, start);
        }
        self.close.resize(size, 0);
        for turn in 0..keep.min(size) {
            let chosen = extremes.get(turn).copied().unwrap_or_else(|| {
                let best = self.bids.iter().map(|bid| bid.to_bits() as i64).max();
                self.bids.iter().position(|bid| Some(bid.to_bits() as i64) == best).unwrap_or(0)
            });
            self.scores[chosen] =
                if turn < extremes.len() { f64::INFINITY } else { self.bids[chosen] + f64::MIN_POSITIVE };
            (self.second[chosen], self.bids[chosen]) = (-1.0, -1.0);
            // No norm is below the largest difference, which rules out most points without a power.
            self.columns.measure(points.row(chosen), 0.0, &mut self.bounds, |most, a, b| {
                if (a - b).abs() > most { (a - b).abs() } else { most }
            });
            let mut count = 0;
            for (place, (bound, second)) in self.bounds.iter().zip(&self.second).enumerate() {
                self.close[count] = place;
                count += usize::from(bound < second);
            }
            self.parts.clear();
            for &place in &self.close[..count] {
                self.parts
                    .extend(points.row(place).iter().zip(points.row(chosen)).map(|(a, b)| (a - b).abs()));
            }
            norms(&mut self.parts, points.cols(), exponent, &mut self.distances);
            for (&place, &distance) in self.close.iter().zip(&self.distances) {
                self.second[place] = self.second[place].min(self.nearest[place].max(distance));
                self.nearest[place] = self.nearest[place].min(distance);
                self.bids[place] = (self.nearest[place] + self.second[place]) / lengths[place].max(1e-8);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::pareto::das_dennis;
    use crate::stages::select::testing::random_points;

    fn norm(parts: impl Iterator<Item = f64>, exponent: f64) -> f64 {
        parts.map(|part| part.abs().powf(exponent)).sum::<f64>().powf(1.0 / exponent)
    }

    #[test]
    fn the_exponent_of_a_sphere_in_any_norm_is_recovered() {
        for exponent in [0.5, 1.0, 2.0, 4.0] {
            let mut age = Age { points: das_dennis(3, 6), ..Age::default() };
            for point in age.points.rows_mut() {
                let length = norm(point.iter().copied(), exponent);
                point.iter_mut().for_each(|value| *value *= 0.7 / length);
            }
            assert!((age.fit(28) - exponent).abs() < 1e-9);
        }
    }

    #[test]
    fn scores_agree_with_measuring_every_pair_at_each_turn() {
        for (seed, exponent) in [(1, 0.4), (2, 1.0), (3, 2.5)] {
            let points = random_points(seed, 30, 3);
            let lengths: Vec<f64> =
                points.rows().map(|point| norm(point.iter().copied(), exponent)).collect();
            let (mut spread, mut chosen) = (Spread::default(), vec![0, 1, 2]);
            spread.score(&points, &lengths, &chosen, exponent, 20);
            while chosen.len() < 20 {
                let bid = |place: usize| {
                    let to = |&other: &usize| {
                        norm(points.row(place).iter().zip(points.row(other)).map(|(a, b)| a - b), exponent)
                    };
                    let mut distances: Vec<f64> = chosen.iter().map(to).collect();
                    distances.sort_by(f64::total_cmp);
                    (distances[0] + distances[1]) / lengths[place]
                };
                let best = (0..30)
                    .filter(|place| !chosen.contains(place))
                    .max_by(|&a, &b| bid(a).total_cmp(&bid(b)))
                    .unwrap();
                assert!((spread.scores[best] - bid(best)).abs() < 1e-7);
                chosen.push(best);
            }
            assert_eq!(spread.scores.iter().filter(|&&score| score > 0.0).count(), 20);
        }
    }
}
