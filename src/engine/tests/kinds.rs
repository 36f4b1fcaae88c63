//! Whole runs on bits, words and permutations, and on mixtures of them.

use super::problems::discrete_cases;
use super::{assert_resumes_exactly, for_each, recipes, run, run_on};
use crate::engine::Workers;
use crate::numeric::domain::Shape;
use crate::recipe::{Plan, Recipe};
use crate::stages::{Catalogue, Kinds};

/// Two reals, a permutation of 12 and 40 bits, none of which matters.
fn mixed(pipeline: &str) -> crate::text::error::Result<Plan> {
    let shape = Shape::new().real("y", 0.0, 1.0).permutation("p", 12);
    let shape = (0..40).fold(shape, |shape, bit| shape.boolean(format!("b{bit}"))).real("z", 0.0, 1.0);
    let problem = shape.minimize("f").minimize("h").evaluated_by(|_, f, _| f.fill(0.0));
    Recipe::from_pipeline(&format!("{pipeline} |> select(nsga2)")).check_with(problem)
}

/// The founders, and then their children.
fn two_generations(plan: &Plan) -> [Vec<Vec<f64>>; 2] {
    let (mut engine, workers) = (plan.engine(1), Workers::single());
    [(); 2].map(|()| {
        let batch = engine.ask(&workers).unwrap();
        batch.f.fill(0.0);
        let points = batch.x.chunks(batch.shape.variables.len()).map(<[f64]>::to_vec).collect();
        engine.tell(&workers);
        points
    })
}

#[test]
fn all_of_a_childs_kinds_come_from_the_same_parents_and_a_kept_kind_from_the_first() {
    let pipeline = "parents(random) |> kinds(crossover(uniform, swap=0), orders=keep,
        bits=mix(crossover(uniform, swap=1, rate=1), crossover(uniform, swap=1, rate=1, within=cluster)))";
    let [founders, children] = two_generations(&mixed(pipeline).unwrap());
    let source = |child: &[f64], part: std::ops::Range<usize>| {
        founders.iter().position(|it| it[part.clone()] == child[part.clone()]).unwrap()
    };
    let mut couples: Vec<[usize; 2]> =
        children.iter().map(|child| [source(child, 0..1), source(child, 13..53)]).collect();
    for (child, &[first, mate]) in children.iter().zip(&couples) {
        assert!(first != mate && source(child, 1..13) == first && source(child, 53..54) == first);
    }
    // The numbers' crossover made twins, so each couple is there both ways round.
    let mut reversed: Vec<[usize; 2]> = couples.iter().map(|&[first, mate]| [mate, first]).collect();
    couples.sort_unstable();
    reversed.sort_unstable();
    assert_eq!(couples, reversed);
}

#[test]
fn a_branch_counts_and_numbers_only_its_own_variables() {
    let plan = mixed("kinds(vary(j / (2 * n)), bits=mutate(flip, rate=40 / n), orders=keep)").unwrap();
    let [founders, children] = two_generations(&plan);
    for (parent, child) in founders.iter().zip(&children) {
        assert!([child[0], child[53]] == [0.25, 0.5] && child[1..13] == parent[1..13]);
        assert!((13..53).all(|bit| child[bit] == 1.0 - parent[bit]));
    }
}

#[test]
fn a_stage_is_refused_on_a_kind_that_it_cannot_handle_with_those_that_can() {
    for (pipeline, words) in [
        (
            "crossover(sbx)",
            &["cannot handle permutations, such as `p[1]`", "`crossover(pmx)`", "`kinds(...)`"][..],
        ),
        ("kinds(orders=de(rand1))", &["`de(rand1)` cannot handle", "`eda(edges)`"]),
        ("kinds(mutate(flip))", &["cannot handle reals", "`mutate(polynomial)`"]),
        ("kinds(de(rand1) |> repair(project))", &["cannot stand in a branch of `kinds`"]),
        ("kinds(keep, bits=keep, orders=keep)", &["changes nothing"]),
        ("kinds(bit=mutate(flip))", &["did you mean `bits`"]),
        ("kinds(de(rand1), eda(pca))", &["`numbers` is given twice"]),
        ("kinds(bits=parents(random))", &["not Offspring"]),
    ] {
        let report = mixed(pipeline).err().unwrap().report().replace('│', "");
        let report = report.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.iter().all(|word| report.contains(word)), "{pipeline}: {report}");
    }
}

#[test]
fn a_key_names_the_stage_that_the_problem_gets() {
    let nsga2 = |problem: &str| {
        Recipe::built_in("nsga2")
            .unwrap()
            .problem(problem)
            .set("mutate.rate=0.125")
            .check()
            .unwrap()
            .pipeline()
    };
    for (problem, stage) in [
        ("zdt1", "mutate(polynomial, eta=20, rate=0.125"),
        ("zdt5", "mutate(flip, rate=0.125"),
        ("tour", "mutate(inversion, rate=0.125"),
    ] {
        assert!(nsga2(problem).contains(stage) && !nsga2(problem).contains("kinds"), "{}", nsga2(problem));
    }
}

#[test]
fn every_recipe_with_kinds_takes_every_mixture_and_resumes_exactly() {
    let takes_all =
        |recipe: &Recipe| recipe.resolve().unwrap().line(crate::pipeline::Detail::Given).contains("kinds(");
    assert!(recipes().filter(takes_all).count() > 30);
    for_each(recipes().filter(takes_all), |recipe| {
        let recipe = recipe.population(12).evaluations(80);
        for case in discrete_cases() {
            let plan = case.check(&recipe).unwrap().0;
            let front = case.run(&recipe, 80).unwrap();
            if case.name == "every kind" {
                assert!(front == case.run(&plan.resolved(), 80).unwrap());
                assert_resumes_exactly(&plan);
            }
        }
    });
}

#[test]
fn each_discrete_example_moves_on_from_its_founders_alike_on_any_number_of_threads() {
    let catalogue = Catalogue::default();
    for stage in catalogue.all().filter(|it| !it.kinds().covers(Kinds::ORDERED) || it.name == "capacity") {
        let problem = if stage.kinds() == Kinds::ORDERS { "tour(n=300)" } else { "knapsack(n=300)" };
        let plan = |generations| {
            Recipe::from_pipeline(stage.example)
                .problem(problem)
                .population(200)
                .generations(generations)
                .check()
                .unwrap()
        };
        let (founders, front) = (run(&plan(0)).front(), run(&plan(2)).front());
        assert!(front != founders && front == run_on(&plan(2), 3).front(), "{}", stage.name);
    }
}
