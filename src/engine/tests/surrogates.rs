//! Whole runs of the stages that model the problem. They are slow, so the other tests leave their recipes out.

use std::sync::{Arc, Mutex};

use super::problems::{Case, cases};
use super::{assert_resumes_exactly, for_each, run};
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{dominates, hypervolume};
use crate::recipe::Recipe;

fn hasty(name: &str) -> Recipe {
    Recipe::built_in(name).unwrap().set("infill.starts=1").set("infill.candidates=8").set("infill.points=16")
}

fn hasty_recipes() -> [Recipe; 3] {
    ["ehvi", "parego", "k-rvea"].map(hasty)
}

/// Each evaluated point, followed by its objectives.
fn paid_for(recipe: &Recipe, shape: Shape, evaluate: fn(&[f64], &mut [f64], &mut [f64])) -> Vec<Vec<f64>> {
    let rows = Arc::new(Mutex::new(Vec::new()));
    let seen = rows.clone();
    let problem = shape.evaluated_by(move |x, f, g| {
        evaluate(x, f, g);
        seen.lock().unwrap().push([x, f].concat());
    });
    run(&recipe.check_with(problem).unwrap());
    std::mem::take(&mut rows.lock().unwrap())
}

fn square(objectives: usize, constraints: usize) -> Shape {
    Shape::numbered([(0.0, 1.0); 2], objectives, constraints)
}

fn volume(recipe: Recipe, problem: &str, evaluations: u64) -> f64 {
    let plan = recipe.problem(problem).evaluations(evaluations).check().unwrap();
    hypervolume(&run(&plan).front().scored(), &[1.1, 1.1])
}

#[test]
fn awkward_problems_never_stop_a_run() {
    for_each(hasty_recipes(), |recipe| {
        cases().iter().for_each(|case| _ = case.run(&recipe, 24).unwrap());
        [1, 2, 3].iter().for_each(|&budget| _ = Case::named("plain").run(&recipe, budget).unwrap());
    });
}

#[test]
fn each_recipe_resumes_exactly_with_whole_and_with_local_models() {
    for_each(hasty_recipes(), |recipe| {
        assert_resumes_exactly(
            &recipe.problem("c2-dtlz2(m=3, n=4)").population(5).evaluations(35).check().unwrap(),
        );
    });
}

#[test]
fn forty_evaluations_find_most_of_a_front_that_random_points_miss() {
    // The whole front has 0.877.
    assert!(volume(Recipe::built_in("random").unwrap().population(10), "zdt1(n=5)", 40) < 0.3);
    for (name, least) in [("auto", 0.83), ("parego", 0.75), ("k-rvea", 0.5)] {
        let found = volume(Recipe::built_in(name).unwrap(), "zdt1(n=5)", 40);
        assert!(found > least, "{name}: {found}");
    }
}

#[test]
fn a_screen_speeds_up_a_mix_and_leaves_each_member_its_turn() {
    let found = |screen: &str| {
        let pipeline =
            format!("mix(de(rand1), crossover(sbx) |> mutate(polynomial)) {screen} |> select(nsga2)");
        let recipe = |seed| Recipe::from_pipeline(&pipeline).population(12).seed(seed);
        (1..=3).map(|seed| volume(recipe(seed), "zdt1(n=6)", 96)).sum::<f64>() / 3.0
    };
    let [plain, ehvi, chebyshev] =
        ["", "|> screen(ehvi, points=40)", "|> screen(chebyshev, points=40)"].map(found);
    assert!(ehvi.min(chebyshev) > plain + 0.2, "{plain} {ehvi} {chebyshev}");

    let pipeline = "mix(vary(x + 1e-6 * rand()), vary(x - 1e-6 * rand())) |> screen(ehvi) |> select(gde3)";
    let recipe = Recipe::from_pipeline(pipeline).population(8).generations(1);
    let rows = paid_for(&recipe, square(2, 0), |x, f, _| f.copy_from_slice(x));
    assert!(rows[..8].iter().zip(&rows[8..]).all(|(parent, child)| (parent[0] - child[0]).abs() < 1e-5));
}

#[test]
fn a_screen_without_a_maker_in_its_branch_is_refused() {
    let pipeline = "de(rand1) |> switch(progress > 0.5, screen(ehvi), mutate(gaussian)) |> select(nsga2)";
    assert!(Recipe::from_pipeline(pipeline).check().err().unwrap().report().contains("no candidates"));
}

#[test]
fn a_batch_spreads_along_the_front() {
    let recipe = Recipe::from_pipeline("offspring(count=10) |> infill(ehvi, starts=2) |> select(nsga2)");
    let line = |x: &[f64], f: &mut [f64], _: &mut [f64]| f.copy_from_slice(&[x[0], 1.0 - x[0] + x[1]]);
    let mut batch = paid_for(&recipe.population(8).generations(1), square(2, 0), line).split_off(8);
    batch.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert!(batch.windows(2).all(|pair| (0.01..0.35).contains(&(pair[1][0] - pair[0][0]))), "{batch:?}");
    assert!(batch.iter().all(|point| point[1] < 0.05));
}

#[test]
fn a_small_feasible_region_is_found_and_one_objective_is_lowered_to_its_edge() {
    let recipe = Recipe::built_in("ehvi").unwrap().evaluations(30);
    let rows = paid_for(&recipe, square(1, 1), |x, f, g| {
        (f[0], g[0]) = (x[0] + x[1], (x[0] - 0.8).powi(2) + (x[1] - 0.3).powi(2) - 0.03 * 0.03);
    });
    let feasible = rows.iter().filter(|row| (row[0] - 0.8).hypot(row[1] - 0.3) <= 0.03);
    assert!(feasible.map(|row| row[2]).fold(2.0, f64::min) < 1.1 - 0.03 * 2f64.sqrt() + 2e-3);
}

#[test]
fn a_region_that_promises_much_and_fails_is_left_alone() {
    let rows = paid_for(&Recipe::built_in("ehvi").unwrap().evaluations(50), square(2, 0), |x, f, _| {
        f.copy_from_slice(&[x[0], if x[1] < 0.3 { f64::NAN } else { 1.0 - x[0] + x[1] }]);
    });
    let sound = Matrix::from_rows(2, rows.iter().filter(|row| row[3].is_finite()).map(|row| &row[2..]));
    // The whole front has 0.71.
    assert!(sound.len() >= 25 && hypervolume(&sound, &[1.1, 1.4]) > 0.6, "{rows:?}");
}

#[test]
fn every_kind_of_variable_is_learnt_and_no_design_is_proposed_twice() {
    let shape = Shape::new().choice("metal", ["a", "b", "c", "d"]).boolean("lid").integer("ribs", 0, 20);
    let shape = shape.log_real("rate", 1e-4, 1.0).permutation("order", 4).minimize("loss");
    let mut rows = paid_for(&Recipe::built_in("ehvi").unwrap().evaluations(60), shape, |x, f, _| {
        let disorder: f64 = x[4..].iter().zip([3.0, 1.0, 4.0, 2.0]).map(|(x, best)| (x - best).abs()).sum();
        let smooth = (x[2] - 13.0).powi(2) / 50.0 + (x[3].log10() + 3.0).powi(2);
        f[0] = [2.0, 3.0, 0.0, 1.0][x[0] as usize] + (1.0 - x[1]) + smooth + disorder / 2.0;
    });
    rows.sort_by(|a, b| a[8].total_cmp(&b[8]));
    assert!(rows[0][8] < 0.1, "{:?}", rows[0]);
    assert!(rows.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn auto_sizes_itself_by_the_budget_obeys_a_given_population_and_returns_all_that_is_non_dominated() {
    let auto = || Recipe::built_in("auto").unwrap().problem("zdt1(n=2)");
    let chosen = |recipe: Recipe| {
        let plan = recipe.check().unwrap();
        (plan.recipe.population, plan.pipeline().contains("infill"), plan.lacks_search().is_some())
    };
    assert_eq!(chosen(auto()), (100, false, false));
    assert_eq!(chosen(auto().evaluations(80)), (8, true, false));
    assert_eq!(chosen(auto().evaluations(80).population(30)), (30, true, false));
    assert_eq!(chosen(auto().evaluations(80).set("population=100")), (100, true, true));

    let recipe = auto().evaluations(30);
    let curve =
        |x: &[f64], f: &mut [f64], _: &mut [f64]| f.copy_from_slice(&[x[0], 1.0 - x[0].sqrt() + x[1]]);
    let rows = paid_for(&recipe, square(2, 0), curve);
    let leaders =
        rows.iter().filter(|row| !rows.iter().any(|other| dominates(&other[2..], &row[2..]))).count();
    let front = run(&recipe.check_with(square(2, 0).evaluated_by(curve)).unwrap()).front();
    assert!(leaders > 15 && front.members.len() == leaders);
}

#[test]
fn any_recipe_warns_when_its_first_population_takes_most_of_the_budget() {
    let warning =
        |budget| Recipe::built_in("nsga2").unwrap().evaluations(budget).check().unwrap().lacks_search();
    assert!(warning(80).unwrap().contains("no search: all 80 evaluations"));
    assert!(warning(120).unwrap().contains("little search: 100 of the 120"));
    assert_eq!(warning(200), None);
}
