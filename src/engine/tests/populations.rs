//! What passes between populations, and what local search spends.

use std::ops::ControlFlow;

use super::{for_each, recipes, run};
use crate::engine::{Engine, Evaluator, Workers};
use crate::numeric::domain::Shape;
use crate::numeric::pareto::dominates;
use crate::recipe::{Plan, Recipe};

fn plan(pipeline: &str) -> Plan {
    Recipe::from_pipeline(pipeline).problem("zdt1(n=4)").population(12).generations(20).check().unwrap()
}

/// The finished engine, and the objectives of each batch.
fn traced(plan: &Plan) -> (Engine, Vec<Vec<Vec<f64>>>) {
    let (mut engine, workers, mut batches) = (plan.engine(1), Workers::single(), Vec::new());
    while let Some(batch) = engine.ask(&workers) {
        Evaluator::new(&*plan.problem.problem, &workers).evaluate(batch).unwrap();
        batches.push(engine.ask(&workers).unwrap().f.chunks(2).map(<[f64]>::to_vec).collect());
        engine.tell(&workers);
    }
    (engine, batches)
}

#[track_caller]
fn assert_front_of(engine: &mut Engine, points: &[Vec<f64>]) {
    let is_leader = |point: &&Vec<f64>| !points.iter().any(|other| dominates(other, point));
    let mut expected: Vec<&[f64]> = points.iter().filter(is_leader).map(|point| &point[..]).collect();
    expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
    expected.dedup();
    let front = engine.front();
    let mut found: Vec<&[f64]> = front.members.f.rows().collect();
    found.dedup();
    assert_eq!(found, expected);
}

#[test]
fn until_anything_reaches_it_the_first_population_runs_as_it_would_alone() {
    let mut alone = run(&plan("de(rand1) |> select(nsga2)"));
    let mut beside = run(&plan(
        "populations(de(rand1) |> receive(migrants, every=21) |> select(nsga2),
            steady(mutate(uniform) |> receive(children) |> select(spea2)), sizes=[N, 5])",
    ));
    assert_eq!(beside.front(), alone.front());
    assert_eq!(beside.evaluations(), 21 * (12 + 5));
}

#[test]
fn a_population_sees_all_children_that_it_receives_and_an_archive_outside_sees_everything() {
    let (first, second) = ("receive(children) |> select(nsga2)", "mutate(gaussian) |> select(ibea)");
    let (mut engine, mut batches) =
        traced(&plan(&format!("populations({first}, {second}) |> archive(unbounded)")));
    assert_front_of(&mut engine, &batches.concat());

    let (mut engine, again) = traced(&plan(&format!("populations({first} |> archive(unbounded), {second})")));
    assert_eq!(again, batches);
    assert!(batches[1..].iter().all(|batch| batch.len() == 12), "only the second breeds");
    batches[0].truncate(12);
    assert_front_of(&mut engine, &batches.concat());
}

#[test]
fn islands_share_the_members_draw_apart_and_give_one_front() {
    let body = "mutate(uniform, rate=1) |> receive(migrants) |> select(nsga2) |> archive(unbounded)";
    let (mut engine, batches) = traced(&plan(&format!("islands({body}, count=5)")));
    assert!(batches.iter().all(|batch| batch.len() == 12));
    let points = batches.concat();
    assert!((0..points.len()).all(|place| !points[..place].contains(&points[place])));
    assert_front_of(&mut engine, &points);
}

/// The generation in which the first of four islands holds a needle that the second was founded with.
fn arrival(exchange: &str) -> Option<u64> {
    const NEEDLE: f64 = 0.1 + 0.2;
    let shape = Shape::numbered([(-7.0, 1e6)], 2, 0);
    let problem = shape.evaluated_by(|x, f, _| f.fill(f64::from(x[0] != NEEDLE)));
    let recipe = Recipe::from_pipeline(&format!("islands({exchange} |> select(nsga2), result=first)"));
    let plan = recipe.population(8).generations(30).check_with(problem).unwrap();
    let (mut engine, workers, mut arrival) = (plan.engine(1), Workers::single(), None);
    while !engine.step(&workers) {
        let id = engine.hand_out(false).unwrap();
        let point = if id == 3 { vec![NEEDLE] } else { engine.open_point(id).unwrap().to_vec() };
        engine.land(id, &point, &[f64::from(id != 3); 2]);
    }
    let observe = |engine: &mut Engine| {
        let has_it = engine.front().members.x.values().contains(&NEEDLE);
        arrival = has_it.then_some(engine.generation());
        Ok(if has_it { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };
    engine.run(&mut Evaluator::new(&*plan.problem.problem, &workers), observe).unwrap();
    arrival
}

#[test]
fn a_point_keeps_its_exact_variables_and_moves_one_island_at_each_migration() {
    let by = |settings| arrival(&format!("mutate(uniform, rate=1) |> receive(migrants, {settings})"));
    assert_eq!(by("every=2"), Some(6));
    assert_eq!(by("every=5, from=others"), Some(5));
    assert_eq!(by("every=1, count=if generation > 10 then 1 else 0"), Some(13));
    assert_eq!(by("every=31"), None);
}

#[test]
fn a_mate_comes_from_another_population() {
    assert_eq!(arrival("parents(across, first=1, size=200) |> mutate(uniform, rate=0)"), Some(1));
}

#[test]
fn local_search_counts_each_trial_and_takes_a_round_for_each_step() {
    let improve = "improve(mix(mutate(gaussian), mutate(uniform)), count=3, steps=4)";
    let (mut engine, batches) =
        traced(&plan(&format!("de(rand1) |> select(nsga2) |> {improve} |> archive(unbounded)")));
    let sizes: Vec<usize> = batches.iter().map(Vec::len).collect();
    assert_eq!(sizes, [vec![12], [12, 3, 3, 3, 3].repeat(20)].concat());
    let [all, gaussian, uniform] = engine.totals().try_into().unwrap();
    assert_eq!((engine.evaluations(), all.made, gaussian.made + uniform.made), (492, 240, 240));
    assert_front_of(&mut engine, &batches.concat());
}

#[test]
fn a_climb_goes_on_from_its_last_accepted_trial() {
    let line = || Shape::numbered([(0.0, 1.0)], 2, 0).evaluated_by(|x, f, _| f.fill(x[0]));
    let best = |improve: &str| {
        let recipe = Recipe::from_pipeline(&format!("vary(x) |> select(nsga2) |> improve({improve})"));
        run(&recipe.population(1).generations(2).check_with(line()).unwrap()).front().members.x.row(0)[0]
    };
    let start = best("vary(x / 2), count=0");
    assert_eq!(best("vary(x / 2), count=1, steps=5"), start / 1024.0);
    assert_eq!(best("vary((x + 1) / 2), count=1, steps=5"), start);
}

#[test]
fn a_run_that_is_cut_among_its_founders_and_then_extended_is_the_uncut_run() {
    for_each(recipes(), |recipe| {
        let plan =
            |budget| recipe.clone().problem("zdt1(n=5)").population(20).evaluations(budget).check().unwrap();
        let (whole, cut) = (plan(300), plan(3));
        let mut engine = whole.engine(whole.recipe.seed);
        engine.restore(&run(&cut).save()).unwrap();
        let workers = Workers::single();
        engine
            .run(&mut Evaluator::new(&*whole.problem.problem, &workers), |_| Ok(ControlFlow::Continue(())))
            .unwrap();
        assert_eq!(engine.evaluations(), 300);
        // A Latin hypercube and an archive each depend on which points come together.
        if !["lhs", "archive"].iter().any(|word| whole.pipeline().contains(word)) {
            assert!(engine.front() == run(&whole).front());
        }
    });
}

#[test]
fn the_memory_limit_counts_every_population_and_its_copies() {
    let refusal = |pipeline: &str| {
        let recipe = Recipe::from_pipeline(pipeline).problem("zdt1(n=998)").population(40_000);
        recipe.check().err().map(|error| error.to_string())
    };
    let own = "de(rand1) |> receive(migrants, count=9) |> select(nsga2)";
    assert_eq!(refusal(&format!("populations({own}, {own})")), None);
    assert!(refusal(&format!("populations({own}, {own}, {own})")).unwrap().contains("120030 members"));
    let shared = "islands(de(rand1) |> receive(children) |> select(nsga2))";
    assert!(refusal(shared).unwrap().contains("160000 members"));
}
