//! Stages combine freely: each pairing improves on its random start, or `check` refuses it.

use super::{for_each, run};
use crate::analysis::metrics::{Metric, Scorer};
use crate::recipe::Recipe;
use crate::stages::{Catalogue, Descriptor, Family, Kinds};

fn titles(is_wanted: impl Fn(Family) -> bool) -> Vec<String> {
    let is_for_reals = |it: &Descriptor| it.kinds().covers(Kinds::REALS);
    Catalogue::default()
        .all()
        .filter(|it| is_wanted(it.family) && is_for_reals(it))
        .map(Descriptor::title)
        .collect()
}

fn assert_all_improve(pipelines: impl Iterator<Item = String>) {
    let recipe = |pipeline: String| Recipe { name: pipeline.clone(), ..Recipe::from_pipeline(&pipeline) };
    for_each(pipelines.map(recipe), |recipe| {
        let [start, end] = [0, 25].map(|generations| {
            let plan =
                recipe.clone().problem("zdt1(n=6)").population(24).generations(generations).check().unwrap();
            Scorer::for_problem(&*plan.problem.problem)
                .score(Metric::Gd, &run(&plan).front().scored())
                .unwrap()
                .value
        });
        assert!(end < start, "gd went from {start} to {end}");
    });
}

#[test]
fn every_partition_takes_the_papers_makers_and_selectors() {
    let ga = "crossover(sbx) |> mutate(polynomial)";
    let makers = [
        "eda(pca)",
        "eda(histogram)",
        "eda(tree)",
        "de(rand1)",
        ga,
        &format!("mix(eda(pca), de(rand1), {ga})"),
    ];
    let partitions = titles(|family| family == Family::Partition);
    let mut pipelines = Vec::new();
    for partition in partitions.iter().map(|title| format!("{title} |> ")).chain([String::new()]) {
        for maker in makers {
            pipelines.extend(
                ["nsga2", "spea2", "ams", "gde3", "epsilon"]
                    .map(|it| format!("{partition}{maker} |> select({it})")),
            );
        }
    }
    assert_all_improve(pipelines.into_iter());
}

#[test]
fn every_selector_takes_every_maker() {
    let (makers, selectors) = (
        titles(|family| family.is_maker() && !family.is_surrogate()),
        titles(|family| family == Family::Select),
    );
    let pair =
        |maker| selectors.iter().map(move |selector| format!("{maker} |> mutate(polynomial) |> {selector}"));
    assert_all_improve(makers.iter().flat_map(pair));
}

#[test]
fn every_selector_works_one_child_at_a_time() {
    let steady = |selector| format!("steady(parents(tournament) |> de(rand1, CR=0.3) |> {selector})");
    assert_all_improve(titles(|family| family == Family::Select).into_iter().map(steady));
}

#[test]
fn directions_that_adapt_cover_an_inverted_front_better_under_each_selector() {
    for selector in ["moead", "nsga3", "rvea", "epsilon"] {
        let [fixed, renewed] =
            ["never", "if progress > 0.4 and generation % 5 == 0 then 0.1 else 0"].map(|renew| {
                let pipeline =
                    format!("crossover(sbx) |> mutate(polynomial) |> select({selector}, renew={renew})");
                let plan = Recipe::from_pipeline(&pipeline)
                    .problem("maf1(n=4)")
                    .population(45)
                    .generations(150)
                    .check()
                    .unwrap();
                Scorer::for_problem(&*plan.problem.problem)
                    .score(Metric::Igd, &run(&plan).front().scored())
                    .unwrap()
                    .value
            });
        assert!(renewed < 0.85 * fixed, "{selector}: {renewed} against {fixed}");
    }
}
