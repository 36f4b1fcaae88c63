//! R-NSGA-II's selection: by front, then by nearness to the points that the user prefers.

use super::neighbours::Neighbours;
use super::truncate::{Choice, FeasibleFirst, Field, Truncate};
use crate::numeric::pareto::Ranker;
use crate::numeric::random::Stream;
use crate::numeric::simd::squared_distance;
use crate::stages::scale::{OUTLIERS, Scale};
use crate::stages::{Args, Build, Descriptor, Dimensions, Family, Need, Param};
use crate::text::error::{Error, Result};

pub(super) static RNSGA2: Descriptor = Descriptor {
    family: Family::Select,
    name: "rnsga2",
    help: "Keeps whole non-dominated fronts, and of the last one the points nearest to the preference points",
    source: "Deb and Sundar (2006), Genetic and Evolutionary Computation Conference",
    example: "parents(tournament) |> crossover(sbx) |> mutate(polynomial) |> select(rnsga2, points=[0.2, 0.4, 0.8, 0.1])",
    params: &[POINTS, EPSILON, OUTLIERS],
    needs: &[Need::Rule("one value of `points` per objective, for each point", check_points)],
    build: Build::Select(|args, dimensions| {
        let signs = (0..dimensions.objectives)
            .map(|axis| if dimensions.maximised >> axis & 1 == 1 { -1.0 } else { 1.0 });
        let preferred =
            args.list(&POINTS).iter().zip(signs.cycle()).map(|(value, sign)| value * sign).collect();
        FeasibleFirst::boxed(Rnsga2 { preferred, ..Rnsga2::default() })
    }),
};
const POINTS: Param = Param::list(
    "points",
    -1e150..=1e150,
    "ideal",
    "preference points, one after another, in the problem's own units; `ideal` is the best value of each objective in the population",
)
.or(&["ideal"]);
const EPSILON: Param = Param::real(
    "epsilon",
    0.0..=1.0,
    "0.001",
    "distance, as a part of the objectives' ranges, within which a preferred point holds its neighbours back; the larger, the wider the spread",
)
.usually(0.0001..=0.05);

fn check_points(args: &Args, dimensions: &Dimensions) -> Result<()> {
    let (found, objectives) = (args.list(&POINTS).len(), dimensions.objectives);
    if args.word(&POINTS) == "ideal" || found > 0 && found.is_multiple_of(objectives) {
        return Ok(());
    }
    Err(Error::new(format!(
        "`points` of `rnsga2` needs {objectives} values for each point, found {found} in all"
    ))
    .help(format!(
        "list each point's objectives in turn, as in `points={:?}`, or write `points=ideal`",
        vec![0.5; objectives]
    )))
}

#[derive(Default)]
struct Rnsga2 {
    /// Minimised, one point after another; empty for the ideal point.
    preferred: Vec<f64>,
    ranker: Ranker,
    scale: Scale,
    targets: Vec<f64>,
    by_distance: Vec<(u64, u32)>,
    /// For each point, its best place in its front by distance to any target.
    places: Vec<usize>,
    order: Vec<u32>,
    neighbours: Neighbours,
}

impl Truncate for Rnsga2 {
    fn truncate(&mut self, field: &Field, _: &mut Stream, choice: &mut Choice) {
        let (objectives, fronts) = (field.points.cols(), self.ranker.fronts(field.points, field.keep));
        // A front of one point has no range to go by.
        match fronts.iter().next() {
            Some(first @ [_, _, ..]) => {
                self.scale.fit(objectives, first.iter().map(|&row| field.points.row(row as usize)))
            }
            _ => self.scale.fit(objectives, field.points.rows()),
        }
        self.targets.clear();
        let axes = (0..objectives).cycle();
        self.targets.extend(
            self.preferred
                .iter()
                .zip(axes)
                .map(|(value, axis)| (value - self.scale.low[axis]) / self.scale.width(axis)),
        );
        self.targets.resize(self.targets.len().max(objectives), 0.0);
        let points = self.scale.apply(field.points);
        self.places.clear();
        self.places.resize(points.len(), usize::MAX);
        choice.fitness.resize(points.len(), 0.0);

        for (rank, front) in fronts.iter().enumerate() {
            for target in self.targets.chunks_exact(objectives) {
                self.by_distance.clear();
                self.by_distance.extend(
                    front
                        .iter()
                        .map(|&row| (squared_distance(points.row(row as usize), target).to_bits(), row)),
                );
                self.by_distance.sort_unstable();
                for (place, &(_, row)) in self.by_distance.iter().enumerate() {
                    self.places[row as usize] = place.min(self.places[row as usize]);
                }
            }
            self.order.clear();
            self.order.extend(front);
            let room = field.keep - choice.kept.len();
            if front.len() > room {
                self.order.sort_unstable_by_key(|&row| (self.places[row as usize], row));
                self.neighbours.fill(points, front.iter().copied());
                let radius = field.args.real(&EPSILON);
                for &row in &self.order {
                    if self.neighbours.contains(row) {
                        self.neighbours.remove(row);
                        let held_back = self.neighbours.take_within(points.row(row as usize), radius);
                        held_back.iter().for_each(|found| self.places[found.row as usize] += front.len());
                    }
                }
                self.order.sort_unstable_by_key(|&row| (self.places[row as usize], row));
                self.order.truncate(room);
            }
            for &row in &self.order {
                choice.fitness[row as usize] =
                    rank as f64 + self.places[row as usize] as f64 / (2 * front.len()) as f64;
            }
            choice.front_size.get_or_insert(self.order.len());
            choice.kept.extend(&self.order);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::matrix::Matrix;
    use crate::stages::select::testing::Trial;

    #[test]
    fn survivors_gather_at_each_point_no_closer_than_epsilon() {
        let line =
            Matrix::from_rows(2, (0..=20).map(|step| [f64::from(step), 1000.0 - 50.0 * f64::from(step)]));
        let survivors = |given| Trial::new(&RNSGA2, given, &line, 6).sorted_survivors();
        assert_eq!(survivors("points=4,800,15,250"), [3, 4, 5, 14, 15, 16]);
        assert_eq!(survivors("points=4,800,15,250 epsilon=0.08"), [2, 4, 6, 13, 15, 17]);
    }
}
