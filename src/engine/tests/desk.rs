//! Runs whose points are handed out one by one, and come back in any order.

use std::collections::HashSet;
use std::sync::Arc;

use super::{for_each, history_row, recipes_and_examples, run};
use crate::engine::{Engine, Front, Terms, Workers, design_key};
use crate::numeric::domain::Shape;
use crate::numeric::pareto::{dominates, hypervolume};
use crate::numeric::random::{Key, Stream};
use crate::problems::{Batch, Problem};
use crate::recipe::{Plan, Recipe};
use crate::text::error::Result;

/// All that a run shows.
#[derive(PartialEq)]
struct Trace {
    points: Vec<Vec<f64>>,
    history: Vec<String>,
    front: Front,
    /// The results that came back with fewer than the wanted number of points in flight.
    idle: usize,
}

/// Keeps `in_flight` points open, or else a round's, and answers a random one at a time. With `breaks`, a new
/// engine takes over from stored bytes after each generation.
fn fly(plan: &Plan, terms: &Terms, in_flight: Option<usize>, order: u64, breaks: bool) -> (Trace, Engine) {
    let fresh = || plan.engine(plan.recipe.seed).on_terms(terms.clone());
    let (mut engine, mut rng) = (fresh(), Key::new(order).stream());
    let mut trace = Trace { points: Vec::new(), history: Vec::new(), front: Front::default(), idle: 0 };
    for _ in 0..100_000 {
        while engine.step(&Workers::single()) {
            trace.history.push(history_row(&mut engine));
            if breaks {
                let mut bytes = Vec::new();
                ciborium::into_writer(&engine.save(), &mut bytes).unwrap();
                engine = fresh();
                engine.restore(&ciborium::from_reader(&bytes[..]).unwrap()).unwrap();
            }
        }
        if engine.is_finished() {
            trace.front = engine.front();
            return (trace, engine);
        }
        while engine.open_points().len() < in_flight.unwrap_or(usize::MAX)
            && let Some(id) = engine.hand_out(in_flight.is_some())
        {
            trace.points.push(engine.open_point(id).unwrap().to_vec());
        }
        let open = engine.open_points().len();
        let Some((id, point)) = engine.open_points().nth(rng.below(open.max(1))) else { continue };
        trace.idle += usize::from(open < in_flight.unwrap_or(0));
        let point = point.to_vec();
        engine.land(id, &point, &plan.problem.measure([&point[..]].into_iter()).unwrap()[0]);
    }
    panic!("the run does not end");
}

fn guarded(plan: &Plan) -> Terms {
    Terms { guarded: Some(plan.problem.problem.clone()), ..Terms::default() }
}

fn are_distinct(points: &[Vec<f64>]) -> bool {
    points.iter().map(|point| design_key(point)).collect::<HashSet<_>>().len() == points.len()
}

/// What every pipeline owes, under a budget of evaluations.
#[track_caller]
pub(super) fn assert_flies(plan: &Plan, evaluations: usize) {
    let whole = fly(plan, &Terms::default(), None, 1, false).0;
    assert!(whole.front == run(plan).front(), "whole rounds are not the plain run");
    let (busy, engine) = fly(plan, &guarded(plan), Some(5), 2, false);
    assert!(busy.points.len() == evaluations || engine.is_used_up(), "{} points", busy.points.len());
    assert!(are_distinct(&busy.points) && busy.idle < 5 && engine.evaluations() == busy.points.len() as u64);
    assert!(busy == fly(plan, &guarded(plan), Some(5), 2, true).0, "a resume changes the run");
}

/// With more points in flight than members, a generation can end on random points alone, and teach nothing.
#[test]
fn successes_that_wait_for_their_lesson_outlast_a_resume() {
    let recipe = Recipe::from_pipeline("de(rand1, F=learnt(0.5)) |> select(nsga2)");
    for seed in 1..=4 {
        let recipe = recipe.clone().problem("zdt3(n=3)").population(4).evaluations(100).seed(seed);
        assert_flies(&recipe.check().unwrap(), 100);
    }
}

#[test]
fn every_recipe_keeps_its_workers_busy_repeats_nothing_and_resumes_exactly() {
    for_each(recipes_and_examples(), |recipe| {
        let plan = recipe.problem("zdt3(n=3)").population(14).evaluations(50).check().unwrap();
        assert_flies(&plan, 50);
        let [one, other] = [3, 4].map(|order| fly(&plan, &guarded(&plan), None, order, false).0);
        assert!(one == other, "the order of arrival matters within a round");
    });
}

#[test]
fn a_budget_of_generations_buys_the_same_evaluations_with_any_number_in_flight() {
    for pipeline in ["", "offspring(3) |> "] {
        for body in ["de(rand1) |> select(nsga2)", "steady(de(rand1) |> select(nsga2))"] {
            let plan = Recipe::from_pipeline(&format!("{pipeline}{body}"))
                .population(6)
                .generations(4)
                .check()
                .unwrap();
            for in_flight in [1, 4, 11, 50] {
                let (trace, engine) = fly(&plan, &Terms::default(), Some(in_flight), 1, false);
                assert_eq!((trace.points.len() as u64, engine.generation()), (run(&plan).evaluations(), 4));
            }
        }
    }
}

type Violation = fn(&[f64]) -> f64;

/// The objectives are the first two variables, apart from noise, on a front where they sum to 1.
struct Rig {
    shape: Shape,
    violation: Violation,
    noise: Option<std::sync::Mutex<Stream>>,
}

fn truth(x: &[f64]) -> [f64; 2] {
    [x[0], 1.0 - x[0] + x[1]]
}

impl Problem for Rig {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn evaluate(&self, batch: Batch<'_>) -> Result<()> {
        for (x, f, _) in batch.points() {
            self.noise.iter().for_each(|rng| rng.lock().unwrap().fill_normal(f));
            let noise = |value: f64| if self.noise.is_some() { 0.05 * value } else { 0.0 };
            f.iter_mut().zip(truth(x)).for_each(|(value, truth)| *value = truth + noise(*value));
        }
        Ok(())
    }

    fn known_violation(&self, x: &[f64]) -> f64 {
        (self.violation)(x)
    }

    fn is_noisy(&self) -> bool {
        self.noise.is_some()
    }
}

fn rigged(shape: Shape, violation: Violation, evaluations: u64) -> Plan {
    let rig = Rig { shape: shape.minimize("a").minimize("b"), violation, noise: None };
    Recipe::built_in("nsga2").unwrap().population(8).evaluations(evaluations).check_with(rig).unwrap()
}

#[test]
fn a_small_space_is_evaluated_once_and_gives_its_true_front() {
    let plan = rigged(Shape::new().integer("i", 0, 11).integer("j", 0, 2), |x| 1.0 - x[0] - x[1], 300);
    for in_flight in [None, Some(3), Some(100)] {
        let (trace, engine) = fly(&plan, &guarded(&plan), in_flight, 1, true);
        assert!(trace.points.len() == 35 && are_distinct(&trace.points) && !engine.has_given_up());
        let is_beaten = |x: &Vec<f64>| trace.points.iter().any(|other| dominates(&truth(other), &truth(x)));
        assert_eq!(trace.front.members.len(), trace.points.iter().filter(|x| !is_beaten(x)).count());
    }
}

#[test]
fn a_narrow_region_is_found_and_a_run_without_any_ends() {
    let bits = (0..30).fold(Shape::new(), |shape, bit| shape.boolean(format!("b{bit}")));
    let reals = Shape::new().real("x", 0.0, 1.0).real("y", 0.0, 1.0);
    let cases: [(Shape, Violation, usize); 4] = [
        (reals.clone(), |x| (x[0] - x[1]).abs() - 1e-4, 60),
        (bits.clone(), |x| x.iter().sum::<f64>() - 1.0, 31),
        (bits, |x| x.iter().sum::<f64>() + 1.0, 0),
        (reals, |_| f64::NAN, 0),
    ];
    for (shape, violation, expected) in cases {
        let plan = rigged(shape, violation, 60);
        let (trace, _) = fly(&plan, &guarded(&plan), Some(3), 1, false);
        assert!(trace.points.iter().all(|x| violation(x) <= 0.0) && are_distinct(&trace.points));
        assert_eq!(trace.points.len(), expected);
    }
}

#[test]
fn reused_points_cost_nothing_found_the_population_and_are_never_asked_for() {
    let plan = rigged(Shape::new().integer("i", 0, 11).integer("j", 0, 2), |_| 0.0, 4);
    let rows = (0..12).map(f64::from).flat_map(|i| [0.0, 2.0].map(|j| [[i, j], truth(&[i, j])].concat()));
    let reused = Some(Arc::new(crate::numeric::matrix::Matrix::from_rows(4, rows)));
    let (trace, engine) = fly(&plan, &Terms { reused, ..guarded(&plan) }, None, 1, true);
    assert!(trace.points.len() == 4 && trace.points.iter().all(|x| x[1] == 1.0));
    assert_eq!((engine.generation(), trace.front.members.len()), (1, 12));
}

#[test]
fn a_noisy_front_claims_the_hypervolume_that_it_has() {
    for seed in 1..=5 {
        let shape = Shape::new().real("x", 0.0, 1.0).real("y", 0.0, 1.0).minimize("a").minimize("b");
        let rig = Rig { shape, violation: |_| 0.0, noise: Some(Key::new(seed).stream().into()) };
        let plan =
            Recipe::built_in("nsga2").unwrap().population(30).evaluations(1500).check_with(rig).unwrap();
        let terms = Terms { is_noisy: true, ..guarded(&plan) };
        let (Trace { points, front, .. }, _) = fly(&plan, &terms, Some(4), seed, false);
        let real = crate::numeric::matrix::Matrix::from_rows(2, front.members.x.rows().map(truth));
        let [claimed, real] = [&front.members.f, &real].map(|f| hypervolume(f, &[1.1, 1.1]));
        assert!(points.len() == 1500 && (claimed / real - 1.0).abs() < 0.03, "{claimed} for {real}");
        for errors in front.errors.unwrap().rows() {
            assert!((0.4..2.0).contains(&(errors[0] * errors[2].sqrt() / 0.05)), "{errors:?}");
        }
    }
}
