//! Defaults keep a concave front, and a run that loses it says so. `benches/collapse.py` is the whole survey.

mod common;

use common::Sandbox;

const MAKERS: &str = "mix(eda: pca, de: rand1 CR=0.1 F=0.5, ratio=anneal(0.9,0.2,0.95))";

/// The IGD of each seed at the default budget, least first.
fn distances(pipeline: &str, problem: &str, seeds: usize) -> Vec<f64> {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "study --pipeline 'it={pipeline}' --problem {problem} --runs {seeds} --metric igd --no-report --out it"
    ));
    let results = sandbox.read("it/results.csv");
    let mut all: Vec<f64> =
        results.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect();
    all.sort_by(f64::total_cmp);
    all
}

#[test]
fn the_showcase_line_finds_each_front() {
    let line = format!("partition(ams, K=5) |> {MAKERS} |> select(ams)");
    for (problem, at_most) in [("zdt1", 0.006), ("zdt2", 0.01), ("zdt3", 0.025), ("zdt6", 0.04)] {
        let found = distances(&line, problem, 5);
        assert!(found[2] <= at_most && found[4] < 0.1, "{problem}: {found:?}");
    }
}

#[test]
fn defaults_keep_the_concave_front_that_other_settings_lose() {
    for (pipeline, losing) in [
        (format!("partition(ams, K=5 ?) |> {MAKERS} |> select(nsga2)"), ", overlap=2, coincide=0"),
        ("de(rand1, CR=0.1) |> select(ams ?)".to_owned(), ", coincide=0"),
        ("partition(kmeans) |> eda(pca) |> select(moead ?)".to_owned(), ", scale=range"),
        ("partition(kmeans) |> eda(pca) |> select(rvea ?)".to_owned(), ", scale=range"),
        ("crossover(sbx) |> mutate(polynomial) |> select(epsilon ?)".to_owned(), ", level=1, dominated=drop"),
        (
            "partition(kmeans) |> eda(pca) |> select(epsilon ?)".to_owned(),
            ", scale=intercepts, outliers=keep",
        ),
    ] {
        let worst = |settings| distances(&pipeline.replace(" ?", settings), "zdt2", 4)[3];
        assert!(worst("") < 0.4 && worst(losing) > 0.6, "{pipeline}: {} {}", worst(""), worst(losing));
    }
}

/// `collapse` in `run.json`, after a check that the summary and the report agree with it.
fn collapse(problem: &str, pipeline: &str) -> serde_json::Value {
    let sandbox = Sandbox::new();
    sandbox.write("it.mop", problem);
    let output = sandbox.run(&format!(
        "run --problem it.mop --pipeline '{pipeline}' --population 40 --generations 80 --out it"
    ));
    sandbox.ok("report it");
    let collapse = sandbox.json("it/run.json")["collapse"].clone();
    for text in [output.stderr, sandbox.read("it/report.html")] {
        assert_eq!(text.contains("front has shrunk to"), !collapse.is_null(), "{problem}");
    }
    collapse
}

const GENETIC: &str = "crossover(sbx) |> mutate(polynomial) |> select(nsga2)";

#[test]
fn a_run_that_ends_in_a_corner_names_the_variable_that_leads_out() {
    let problem =
        "var fixed in 1 .. 1; var y, x in 0 .. 1; minimize a = x; maximize b = 1e-6 * (x^2 - 9 * y);";
    let greedy = "de(rand1) |> select(keys, by=[f[1] + 1e-3 * f[2]])";
    assert_eq!(collapse(problem, greedy)["variable"], "x");
    assert!(collapse(problem, GENETIC).is_null());
    assert!(collapse(problem, &format!("{GENETIC} |> subset(spread, k=1)")).is_null());
    assert!(collapse(problem, &GENETIC.replace("nsga2", "rnsga2, points=[0.5, 0], epsilon=0")).is_null());
}

#[test]
fn a_run_ends_with_advice_only_where_there_is_cause() {
    let sandbox = Sandbox::new();
    let objectives = "var x, y in 0 .. 1; minimize a = x; maximize b = ";
    sandbox.write("penalty.mop", format!("{objectives} if x < 0.2 then -999999 else x - y;"));
    sandbox.write("narrow.mop", format!("{objectives} x - y; require y <= 0.02;"));
    for (arguments, expected) in [
        ("nsga2 --generations 20", Some("still improving")),
        ("nsga2 --problem 'zdt1(n=3)' --generations 100", None),
        ("nsga2 --problem penalty.mop --generations 100", Some("`b` reaches -999999 at 1 point")),
        ("random --problem narrow.mop --generations 100", Some("few points were feasible")),
        ("nsga2 --problem narrow.mop --generations 100", None),
    ] {
        let said = sandbox.run(&format!("run {arguments} --population 40")).stderr;
        assert!(expected.map_or(said.is_empty(), |words| said.contains(words)), "{arguments}: {said}");
    }
}

#[test]
fn a_front_that_really_is_small_gets_no_warning() {
    for objectives in [
        "minimize a = x^2 + y^2;",
        "minimize a = x^2; minimize b = y^2;",
        "minimize a = x^2 + y^2; maximize b = -2 * (x^2 + y^2);",
        "minimize a = x^2 + y^2; minimize b = (x - 0.0001)^2 + y^2;",
        "int k in 1 .. 2; minimize a = k + x^2; minimize b = y^2 - k;",
    ] {
        assert!(collapse(&format!("var x, y in -1 .. 2; {objectives}"), GENETIC).is_null(), "{objectives}");
    }
}

#[cfg(unix)]
#[test]
fn a_simulator_is_not_probed_and_its_one_point_gets_a_guarded_warning() {
    let problem = |second: &str| {
        format!("var x in 0 .. 1; simulate s with [\"cat\"]; minimize a = s; minimize b = {second};")
    };
    assert_eq!(collapse(&problem("2 * s"), GENETIC), serde_json::json!({ "variable": null }));
    assert!(collapse(&problem("(s - 0.0005)^2"), GENETIC).is_null());
}
