//! Penalties and poles in whole runs, against fronts that are known in closed form.

use super::{assert_resumes_exactly, run};
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::hypervolume;
use crate::recipe::{Plan, Recipe};

type Height = fn(f64) -> f64;

/// The objectives are `x` and `height(x)`, both raised by two further variables.
fn plan(recipe: Recipe, height: Height) -> Plan {
    let shape = Shape::numbered([(0.0, 1.0); 3], 2, 0);
    let problem = shape.evaluated_by(move |x, f, _| {
        let rise = (x[1] - 0.3).powi(2) + (x[2] - 0.3).powi(2);
        f.copy_from_slice(&[x[0] + rise, height(x[0]) + rise]);
    });
    recipe.population(40).generations(60).check_with(problem).unwrap()
}

/// The share of the hypervolume of the true front from `x = 0.2` on.
fn share(recipe: Recipe, height: Height) -> f64 {
    let (top, bottom) = (height(0.2), height(1.0));
    let volume = |points: &Matrix| hypervolume(points, &[1.08, top + 0.1 * (top - bottom)]);
    let truth =
        Matrix::from_rows(2, (200..=1000).map(|step| f64::from(step) / 1000.0).map(|x| [x, height(x)]));
    let found = run(&plan(recipe, height)).front().members.f;
    volume(&Matrix::from_rows(2, found.rows().map(|point| [point[0].max(0.2), point[1].min(2.0 * top)])))
        / volume(&truth)
}

const PENALTY: Height = |x| if x < 0.2 { 1e10 } else { 1.0 - x.sqrt() };
const GROWING: Height = |x| 1.0 - x.sqrt() + 1e6 * (0.2 - x).max(0.0);
const POLE: Height = |x| 0.01 / (x * x);

#[test]
fn the_default_finds_the_front_beside_a_penalty_or_a_pole() {
    for (place, height) in [PENALTY, GROWING, POLE].into_iter().enumerate() {
        let found = share(Recipe::built_in("auto").unwrap(), height);
        assert!(found > 0.95, "{place}: {found}");
    }
}

#[test]
fn selectors_that_scale_are_not_captured_unless_they_keep_the_papers_rule() {
    let recipe = |selector: &str| {
        Recipe::from_pipeline(&format!("crossover(sbx) |> mutate(polynomial) |> select({selector})"))
    };
    for selector in ["ibea", "hypervolume", "spea2", "nsga3", "moead", "rvea", "age"] {
        let found = share(recipe(selector), PENALTY);
        assert!(found > 0.93, "{selector}: {found}");
    }
    assert!(share(recipe("ibea, outliers=keep"), PENALTY) < 0.5);
}

#[test]
fn a_run_among_outliers_resumes_exactly() {
    for selector in ["hypervolume", "moead"] {
        let pipeline = format!("steady(de(rand1) |> select({selector})) |> archive(thinned, size=60)");
        assert_resumes_exactly(&plan(Recipe::from_pipeline(&pipeline), POLE));
    }
}

#[test]
fn the_limit_on_numbers_counts_the_archive() {
    let mut engine =
        run(&plan(Recipe::from_pipeline("de(rand1) |> select(nsga2) |> archive(unbounded)"), PENALTY));
    let numbers = (40 + engine.front_size()) * 5;
    assert!(
        engine.check_archives_against(numbers).is_ok() && engine.check_archives_against(numbers - 1).is_err()
    );
}
