//! SMS-EMOA's selection: by front, then by the hypervolume that a point alone dominates.

use super::truncate::{Choice, FeasibleFirst, Field, Truncate};
use crate::limits::HYPERVOLUME_SELECTION_OBJECTIVES;
use crate::numeric::pareto::{Contributions, Incumbents, Meeting, Ranker, missing_row};
use crate::numeric::random::Stream;
use crate::stages::scale::{OUTLIERS, Scale};
use crate::stages::{Args, Build, Descriptor, Dimensions, Family, Need, Param};
use crate::text::error::{Error, Result};

pub(super) static HYPERVOLUME: Descriptor = Descriptor {
    family: Family::Select,
    name: "hypervolume",
    help: "Keeps whole non-dominated fronts, and removes from the last one the point that adds the least hypervolume, one at a time",
    source: "Beume, Naujoks and Emmerich (2007), European Journal of Operational Research 181(3)",
    example: "steady(parents(random) |> crossover(sbx) |> mutate(polynomial) |> select(hypervolume))",
    params: &[MARGIN, OUTLIERS],
    needs: &[Need::Rule("at most 6 objectives", check_objectives)],
    build: Build::Select(|_, _| FeasibleFirst::boxed(Hypervolume::default())),
};
const MARGIN: Param = Param::real(
    "margin",
    0.001..=1000.0,
    "1",
    "distance of the reference point beyond the worst values, in units of the objectives' ranges",
)
.usually(0.1..=10.0);

fn check_objectives(_: &Args, dimensions: &Dimensions) -> Result<()> {
    let (found, most) = (dimensions.objectives, HYPERVOLUME_SELECTION_OBJECTIVES);
    if found <= most {
        return Ok(());
    }
    Err(Error::new(format!("`select(hypervolume)` takes at most {most} objectives, found {found}"))
        .help("exact hypervolume is too slow beyond that; try `select(ibea, indicator=hypervolume)` or `select(nsga3)`"))
}

#[derive(Default)]
struct Hypervolume {
    ranker: Ranker,
    incumbents: Incumbents,
    scale: Scale,
    reference: Vec<f64>,
    contributions: Contributions,
    last_front: Vec<u32>,
    /// The generation in which the scale was measured.
    generation: Option<u64>,
    /// Whether the last pruning left exactly the incumbents.
    pruned_to_incumbents: bool,
}

impl Truncate for Hypervolume {
    fn truncate(&mut self, field: &Field, _: &mut Stream, choice: &mut Choice) {
        let has_one_child = field.parents == field.keep && field.points.len() == field.keep + 1;
        if has_one_child && let Some(meeting) = self.incumbents.meet(field.points) {
            return self.drop_one(meeting, field, choice);
        }
        let fronts = self.ranker.fronts(field.points, field.keep);
        choice.keep_whole_fronts(field, fronts, &mut self.last_front);
        let must_prune = choice.kept.len() < field.keep;
        if must_prune {
            self.prune(field, &choice.kept);
            choice.kept.extend(&self.last_front);
        }
        let leaves_one_front = has_one_child && choice.front_size == Some(field.keep);
        if leaves_one_front {
            self.incumbents.adopt(field.points, &choice.kept);
        }
        self.pruned_to_incumbents = must_prune && leaves_one_front;
    }
}

impl Hypervolume {
    /// Makes the choice that ranking and pruning would, with less work.
    fn drop_one(&mut self, meeting: Meeting, field: &Field, choice: &mut Choice) {
        let child = field.keep as u32;
        let loser = match meeting {
            Meeting::Loser(loser) => {
                self.pruned_to_incumbents &= loser == child;
                loser
            }
            Meeting::OneFront(place) => self.least_contributor(place, field),
        };
        self.incumbents.remove(field.points, loser);
        choice.kept.extend((0..loser).chain(loser + 1..child + 1));
        choice.fitness.resize(field.points.len(), 0.0);
        choice.front_size = Some(field.keep);
    }

    /// Of the incumbents and the child, which has this `place` among them.
    fn least_contributor(&mut self, place: usize, field: &Field) -> u32 {
        let child = field.points.row(field.keep);
        self.last_front.clear();
        self.last_front.extend(self.incumbents.order());
        self.last_front.insert(place, field.keep as u32);
        let is_ready = std::mem::replace(&mut self.pruned_to_incumbents, true);
        if is_ready && child.len() >= 3 && self.scale_stands(field, std::iter::once(child)) {
            let least = self.contributions.admit(place, self.scale.apply_to(child), &self.reference);
            return self.last_front[least];
        }
        self.prune(field, &[]);
        missing_row(&self.last_front)
    }

    /// Shortens the last front to the room that the `kept` rows leave.
    fn prune(&mut self, field: &Field, kept: &[u32]) {
        let ranked = kept.iter().chain(&self.last_front).map(|&row| field.points.row(row as usize));
        if !self.scale_stands(field, ranked.clone()) {
            self.scale.fit(field.points.cols(), ranked);
            self.generation = Some(field.now.generation);
        }
        self.reference.clear();
        self.reference.resize(field.points.cols(), 1.0 + field.args.real(&MARGIN));
        let room = field.keep - kept.len();
        self.contributions.prune(self.scale.apply(field.points), &mut self.last_front, &self.reference, room);
    }

    /// Contributions carry over from one child to the next only while the scale stands, so under
    /// `steady` it lasts the generation, unless a point falls well outside it.
    fn scale_stands<'a>(&self, field: &Field, points: impl Iterator<Item = &'a [f64]> + Clone) -> bool {
        let margin = field.args.real(&MARGIN);
        self.generation == Some(field.now.generation)
            && (0..field.points.cols()).all(|axis| {
                let slack = margin.min(1.0) / 2.0 * (self.scale.high[axis] - self.scale.low[axis]);
                let range = self.scale.low[axis] - slack..=self.scale.high[axis] + slack;
                points.clone().filter(|point| !range.contains(&point[axis])).count() == 0
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::matrix::Matrix;
    use crate::numeric::pareto::hypervolume;
    use crate::stages::select::testing::{Trial, random_points};

    #[test]
    fn each_single_child_leaves_the_most_hypervolume_that_any_choice_could() {
        for objectives in 2..=4 {
            // The corners fix the scale. The other points lie on a sphere, so none dominates another.
            let mut stream = random_points(7, 120, objectives);
            for (row, point) in stream.rows_mut().enumerate() {
                (0..objectives)
                    .filter(|_| row < objectives)
                    .for_each(|axis| point[axis] = f64::from(axis == row));
                let length = crate::numeric::simd::dot(point, point).sqrt();
                point.iter_mut().for_each(|value| *value /= length);
            }
            let mut trial = Trial::new(
                &HYPERVOLUME,
                "margin=10",
                &Matrix::from_rows(objectives, stream.rows().take(13)),
                12,
            );
            for child in stream.rows().skip(12) {
                trial.pool.f.row_mut(12).copy_from_slice(child);
                let without = |points: &Matrix, loser: usize| {
                    let mut rest = points.clone();
                    rest.swap_remove(loser);
                    hypervolume(&rest, &vec![11.0; objectives])
                };
                let best = (0..13).map(|loser| without(&trial.pool.f, loser)).fold(0.0, f64::max);
                trial.decide(1);
                assert!((without(&trial.pool.f, 12) - best).abs() < 1e-9);
            }
        }
    }

    /// Ranks and prunes every time.
    #[derive(Default)]
    struct Forgetful(Hypervolume);

    impl Truncate for Forgetful {
        fn truncate(&mut self, field: &Field, rng: &mut Stream, choice: &mut Choice) {
            (self.0.incumbents, self.0.contributions) = Default::default();
            self.0.truncate(field, rng, choice);
        }
    }

    #[test]
    fn knowing_the_incumbents_changes_no_choice() {
        let plain = Descriptor {
            build: Build::Select(|_, _| FeasibleFirst::boxed(Forgetful::default())),
            ..HYPERVOLUME
        };
        // A coarse grid gives copies and ties.
        for (objectives, levels) in [(2, 1e9), (2, 40.0), (3, 1e9), (3, 12.0), (4, 1e9), (4, 6.0)] {
            let mut stream = random_points(3, 1500, objectives);
            let depths = random_points(4, stream.len(), 1);
            for (step, (point, depth)) in stream.rows_mut().zip(depths.values()).enumerate() {
                let factor = (2.0 - step as f64 / 1500.0 + 0.3 * depth) / crate::numeric::simd::sum(point);
                point.iter_mut().for_each(|value| *value = (*value * factor * levels).round() / levels);
            }
            let start = Matrix::from_rows(objectives, stream.rows().take(21));
            let mut trials =
                [&HYPERVOLUME, &plain].map(|selector| Trial::new(selector, "margin=0.2", &start, 20));
            for (step, child) in stream.rows().enumerate().skip(20) {
                let [quick, plain] = trials.each_mut().map(|trial| {
                    trial.now.generation = step as u64 / 20;
                    trial.pool.f.row_mut(20).copy_from_slice(child);
                    trial.pool.violation[20] = f64::from(step % 37 == 0);
                    (trial.decide(1), trial.pool.fitness[..20].to_vec(), trial.verdict.front_size)
                });
                assert_eq!(quick, plain, "{objectives} objectives on {levels} levels, step {step}");
            }
        }
    }
}
