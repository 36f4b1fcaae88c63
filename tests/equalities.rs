//! Problems with equalities, whose true fronts are known from linear programs and closed forms.

mod common;

use common::{Sandbox, column};

fn cases() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/equalities", ".");
    sandbox
}

/// Each objective's name, best value and worst value on the true front; and that front's hypervolume, with
/// those as 0 and 1, up to 1.1. The first three are by SciPy's linear and quadratic programming.
type Truth = ([(&'static str, f64, f64); 2], f64);
const TRUTHS: [(&str, Truth); 5] = [
    ("day", ([("cost", 2658.0, 4522.0), ("carbon", 2810.0, 6390.0)], 0.7882)),
    ("transport", ([("cost", 385.0, 715.0), ("time", 265.0, 765.0)], 0.8318)),
    ("portfolio", ([("risk", 0.086297, 0.294279), ("gain", 0.12, 0.049092)], 1.0372)),
    ("sphere", ([("a", -1.0, 0.0), ("b", -1.0, 0.0)], 0.21 + std::f64::consts::FRAC_PI_4)),
    ("tie", ([("near", 2.0, 8.0), ("far", 0.0, 6.0)], 0.21 + 5.0 / 6.0)),
];

fn share(front: &str, (objectives, volume): Truth) -> f64 {
    let [first, second] = objectives.map(|(name, best, worst)| {
        column(front, name).into_iter().map(|value| (value - best) / (worst - best)).collect::<Vec<f64>>()
    });
    // The rows are in the order of the first objective.
    let tops = std::iter::once(&1.1).chain(&second);
    let step = |((x, y), top): ((&f64, &f64), &f64)| (1.1 - x).max(0.0) * (top.min(1.1) - y).max(0.0);
    first.iter().zip(&second).zip(tops).map(step).sum::<f64>() / volume
}

#[test]
fn the_default_recipe_finds_each_front() {
    let sandbox = cases();
    for (name, truth) in TRUTHS {
        sandbox.ok(&format!("run --problem {name}.mop --out {name}"));
        let share = share(&sandbox.read(&format!("{name}/front.csv")), truth);
        assert!(
            (0.98..1.0).contains(&share) && sandbox.json(&format!("{name}/run.json"))["feasible"] == true,
            "{name}: {share}"
        );
    }
}

#[test]
fn it_finds_a_published_optimum_on_an_equality_and_an_inequality() {
    let sandbox = cases();
    sandbox.ok("run --problem hs71.mop --out it");
    assert!((column(&sandbox.read("it/front.csv"), "cost")[0] - 17.014_017_3).abs() < 1e-4);
}

#[test]
fn passes_over_the_constraints_are_counted_apart_across_a_resume_and_at_any_thread_count() {
    let sandbox = cases();
    sandbox.write(
        "wide.mop",
        "var x[400] in 0 .. 1; minimize a = x[1]; minimize b = x[2]; require sum(x) == 150;",
    );
    let run = "run --problem wide.mop --pipeline 'de(rand1) |> mutate(gaussian) |> repair(project) |> select(nsga2)' --population 200";
    sandbox.ok(&format!("{run} --generations 4 --threads 3 --out whole"));
    sandbox.ok(&format!("{run} --generations 2 --threads 1 --out parts"));
    sandbox.ok("resume parts --generations 4 --threads 1");
    let [whole, parts] = ["whole", "parts"].map(|folder| sandbox.json(&format!("{folder}/run.json")));
    assert_eq!(sandbox.read("whole/front.csv"), sandbox.read("parts/front.csv"));
    assert_eq!(whole["constraint_passes"], parts["constraint_passes"]);
    // A linear equality takes one step, so at most two passes for each of a child's two repairs.
    assert!(
        whole["evaluations"] == 1000 && (1601..=3200).contains(&whole["constraint_passes"].as_u64().unwrap())
    );
}

#[test]
fn whole_variables_stay_and_neither_a_simulator_nor_a_hopeless_constraint_gets_in_the_way() {
    let sandbox = cases();
    let rest = "simulate load; minimize a = load; require load <= 5; require x + k == 3.25 and y >= x^2;";
    sandbox.write("lab.mop", format!("var x, y in -4 .. 4; int k in 2 .. 4; {rest}"));
    let pipeline = "--pipeline 'mutate(uniform, rate=1) |> repair(project) |> select(nsga2)' --population 30";
    let first = sandbox.ok(&format!("ask lab --problem lab.mop {pipeline}"));
    sandbox.write(
        "answers.csv",
        column(&first, "id").iter().fold("id,load\n".to_owned(), |text, id| text + &format!("{id},1\n")),
    );
    sandbox.ok("tell lab answers.csv");
    let children = common::table(&sandbox.ok("ask lab")).1;
    assert!(
        children.len() == 30
            && children.iter().all(|it| (it[1] + it[3] - 3.25).abs() < 1e-4 && it[2] >= it[1] * it[1])
    );

    let hopeless = "require x == 2; require x == y; require sqrt(x - 0.5) <= 0.1; require y == 0 or x >= 0;";
    sandbox.write("none.mop", format!("var x, y in 0 .. 1; minimize a = x; {hopeless}"));
    sandbox.ok(&format!("run --problem none.mop {pipeline} --generations 5 --out none"));
    assert_eq!(sandbox.json("none/run.json")["feasible"], false);
}

fn with_one_objective() -> Sandbox {
    let sandbox = cases();
    sandbox.copy_in("benches/cases", ".");
    sandbox
}

/// Ten members, and every child a step of a descent.
const DESCENTS: &str =
    "--population 10 --pipeline 'steady(de(rand1) |> mutate(gradient, share=1) |> select(gde3))'";

#[test]
fn descents_alone_reach_published_optima_in_few_evaluations() {
    let sandbox = with_one_objective();
    let optima = [
        ("g05", "cost", 5_126.496_714),
        ("g07", "cost", 24.306_209_07),
        ("g10", "cost", 7_049.248_020_5),
        ("g03", "volume", 1.000_500_1),
        ("ellipsoid", "height", 0.0),
    ];
    for (name, objective, optimum) in optima {
        sandbox.ok(&format!("run --problem {name}.mop {DESCENTS} --evaluations 400 --out {name}"));
        let found = column(&sandbox.read(&format!("{name}/front.csv")), objective)[0];
        assert!((found - optimum).abs() < 1e-6 * f64::max(optimum, 1.0), "{name}: {found}");
        assert_eq!(sandbox.json(&format!("{name}/run.json"))["evaluations"], 400);
    }
}

#[test]
fn descents_land_on_a_concave_front_and_find_its_ends_and_go_on_after_a_resume() {
    let sandbox = cases();
    let radius = "let r = 1 + sum((x[i] - x[1]^2)^2 for i in 2..8);";
    let objectives = "minimize a = r * cos(x[1]); maximize b = -r * sin(x[1]);";
    sandbox.write("arc.mop", format!("var x[8] in 0 .. 1.5; {radius} {objectives} require x[1]^2 <= 1;"));
    sandbox.ok(&format!("run --problem arc.mop {DESCENTS} --generations 60 --out whole"));
    sandbox.ok(&format!("run --problem arc.mop {DESCENTS} --generations 7 --out parts"));
    sandbox.ok("resume parts --generations 60");
    let front = sandbox.read("whole/front.csv");
    assert_eq!(front, sandbox.read("parts/front.csv"));
    let [a, b] = ["a", "b"].map(|name| column(&front, name));
    let mut radii: Vec<f64> = a.iter().zip(&b).map(|(a, b)| a.hypot(*b)).collect();
    radii.sort_by(f64::total_cmp);
    assert!(radii[radii.len() / 2] < 1.0 + 1e-4, "{radii:?}");
    assert!((a[0] - 1f64.cos()).abs() < 1e-5 && b[b.len() - 1] > -1e-6, "{front}");
}

#[test]
fn gradients_step_aside_for_a_black_box_and_for_whole_variables() {
    let sandbox = cases();
    sandbox.write("whole.mop", "int k[5] in 0 .. 99; minimize a = sum((k[i] - 7)^2 for i in 1..5);");
    for (place, problem) in ["zdt1", "whole.mop"].into_iter().enumerate() {
        let [with, without] = ["|> mutate(gradient, share=1)", ""].map(|stage| {
            let (pipeline, out) =
                (format!("de(rand1) {stage} |> select(nsga2)"), format!("{place}-{}", stage.len()));
            sandbox.ok(&format!(
                "run --problem {problem} --pipeline '{pipeline}' --population 20 --generations 9 --out {out}"
            ));
            sandbox.read(&format!("{out}/front.csv"))
        });
        assert_eq!(with, without);
    }
}

#[test]
fn the_default_recipe_solves_one_objective_with_formulas_and_without() {
    let sandbox = with_one_objective();
    for (flags, out) in [("--evaluations 3000", "with"), ("--set use_formulas=false", "without")] {
        sandbox.ok(&format!("run --problem valley.mop {flags} --out {out}"));
        assert!(column(&sandbox.read(&format!("{out}/front.csv")), "height")[0] < 1e-4, "{out}");
    }
}

/// With the same start and step size, pycma 4.6 takes about 14,000 evaluations to reach 1e-8.
#[test]
fn cma_es_learns_a_turned_and_stretched_bowl() {
    let sandbox = with_one_objective();
    sandbox.ok("run ipop-cma-es --problem ellipsoid.mop --evaluations 17000 --out it");
    assert!(column(&sandbox.read("it/front.csv"), "height")[0] < 1e-8);
}

#[cfg(unix)]
#[test]
fn an_equality_behind_a_simulator_is_approached_and_warned_of() {
    let sandbox = cases();
    let simulator = "simulate nothing with [\"sh\", \"-c\", \"while read point; do echo 0; done\"];";
    sandbox.write(
        "hidden.mop",
        simulator.to_owned() + &sandbox.read("tie.mop").replace("a == c", "tied: a == c + nothing"),
    );
    let said = sandbox.run("run --problem hidden.mop --threads 1 --out it").stderr;
    assert!(said.contains("cannot see into the equality `tied`"));
    assert!(share(&sandbox.read("it/front.csv"), TRUTHS[4].1) > 0.9);
    assert!(sandbox.ok("check --problem hidden.mop").contains("1 constraint: 1 simulated"));
}

#[test]
fn a_loose_equality_is_an_equality_too() {
    let sandbox = cases();
    sandbox.write("loose.mop", sandbox.read("portfolio.mop").replace("== 1", "== 1 within 2e-4"));
    sandbox.ok("run --problem loose.mop --generations 80 --out it");
    assert!(share(&sandbox.read("it/front.csv"), TRUTHS[2].1) > 0.97);
}
