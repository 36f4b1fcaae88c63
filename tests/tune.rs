//! `tune`, as a user meets it.

mod common;

use common::{Sandbox, column, table};

const SMALL: &str = "--population 20 --evaluations 600";
/// Each variable must follow the first, which SBX is bad at.
const LINKED: &str = "var x[8] in 0 .. 1;
    let g = 1 + 9 * mean((x[i]^2 - x[1])^2 for i in 2..8) * 10;
    minimize first = x[1];
    maximize second = g * (sqrt(x[1] / g) - 1);";

fn results(sandbox: &Sandbox, folder: &str) -> [String; 3] {
    ["best.ron", "tuning.json", "results.csv"].map(|file| sandbox.read(&format!("{folder}/{file}")))
}

/// The rows of `results.csv`: phase, problem, seed, score and pipeline.
fn runs(sandbox: &Sandbox, folder: &str) -> Vec<csv::StringRecord> {
    let text = sandbox.read(&format!("{folder}/results.csv"));
    csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect()
}

fn values_of(key: &str, pipeline: &str) -> Vec<f64> {
    pipeline.split(key).skip(1).map(|rest| rest.split([',', ')']).next().unwrap().parse().unwrap()).collect()
}

#[test]
fn holes_are_filled_within_their_ranges_and_the_budget() {
    let sandbox = Sandbox::new();
    let pipeline =
        "let f = ?(0.3..0.6); mix(de(rand1, F=f, CR=?), de(best1, F=f, CR=0.2), weights=?) |> select(?)";
    sandbox.ok(&format!(
        "tune --pipeline '{pipeline}' --problem zdt1 --holdout zdt2 {SMALL} --budget 150 --out t"
    ));
    let runs = runs(&sandbox, "t");
    assert!((100..=150).contains(&runs.len()) && sandbox.json("t/tuning.json")["runs"] == runs.len());
    for run in runs.iter().filter(|run| &run[0] == "race") {
        let scales = values_of("F=", &run[4]);
        assert!(scales[0] == scales[1] && (0.3..=0.6).contains(&scales[0]), "{run:?}");
        assert!(values_of("CR=", &run[4])[1] == 0.2 && &run[1] == "zdt1", "{run:?}");
    }
    for run in &runs {
        assert!(runs.iter().all(|other| other[2] != run[2] || other[0] == run[0]), "two phases share a seed");
    }
    assert!(runs.iter().any(|run| &run[0] == "measure" && &run[1] == "zdt2"));
    sandbox.ok("run t/best.ron");
}

#[test]
fn the_structure_can_be_kept_and_a_small_budget_still_pays_for_a_test() {
    let sandbox = Sandbox::new();
    let pipeline = "de(rand1, F=?(0..0.6), CR=0.1) |> mutate(gaussian, rate=0) |> select(nsga2)";
    let flags = format!("--problem zdt1 {SMALL} --budget 80 --keep-structure --out t");
    let printed = sandbox.ok(&format!("tune --pipeline '{pipeline}' {flags}"));
    assert!(sandbox.json("t/tuning.json")["best"].as_str().unwrap().contains("gaussian"));
    assert!(printed.contains("of 12 runs") && !printed.contains("too few runs"), "{printed}");
}

#[test]
fn a_low_crossover_rate_is_found_for_a_separable_problem_and_an_idle_stage_is_dropped() {
    let sandbox = Sandbox::new();
    let pipeline =
        "de(rand1, CR=?) |> mutate(polynomial) |> mutate(gaussian, rate=0) |> repair(clip) |> select(nsga2)";
    sandbox.ok(&format!("tune --pipeline '{pipeline}' --problem 'wfg4(m=2)' {SMALL} --budget 200 --out t"));
    let outcome = sandbox.json("t/tuning.json");
    let best = outcome["best"].as_str().unwrap();
    assert!(values_of("CR=", best)[0] < 0.7 && !best.contains("gaussian"), "{outcome:#}");
}

#[test]
fn an_open_structure_beats_nsga2_on_new_seeds_and_is_the_same_on_any_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("linked.mop", LINKED);
    for threads in [1, 3] {
        sandbox.ok(&format!(
            "tune --problem linked.mop {SMALL} --budget 150 --threads {threads} --out t{threads}"
        ));
    }
    assert!(results(&sandbox, "t1") == results(&sandbox, "t3"));
    let volume = |recipe: &str| -> f64 {
        let one = |seed| {
            let out = format!("{}-{seed}", &recipe[..2]);
            sandbox.ok(&format!("run {recipe} --problem linked.mop {SMALL} --seed {seed} --out {out}"));
            let front = sandbox.read(&format!("{out}/front.csv"));
            assert!(table(&front).1.len() <= 20);
            let (mut volume, mut floor) = (0.0, -1.1);
            for (first, second) in column(&front, "first").into_iter().zip(column(&front, "second")) {
                volume += (1.1 - first) * (second - floor).max(0.0);
                floor = second.max(floor);
            }
            volume
        };
        (1..=5).map(one).sum()
    };
    assert!(volume("t1/best.ron") > volume("nsga2"));
}

#[test]
fn a_recipe_without_holes_has_its_parameters_tuned() {
    let sandbox = Sandbox::new();
    let output = sandbox.run(&format!("tune nsga2 --problem tnk {SMALL} --budget 60 --out t"));
    assert!(output.code == Some(0) && output.stderr.contains("no holes"), "{output:?}");
    let mut raced: Vec<String> =
        runs(&sandbox, "t").iter().filter(|run| &run[0] == "race").map(|run| run[4].to_owned()).collect();
    raced.sort();
    raced.dedup();
    assert!(
        raced.len() > 4 && raced.iter().all(|it| it.contains("crossover(sbx") && it.contains("select(nsga2"))
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_and_a_kill_both_resume_to_the_unbroken_tunings_bytes() {
    use rustix::process::Signal;
    let sandbox = Sandbox::new();
    let tune = format!("tune --problem zdt1 --problem tnk {SMALL} --budget 200 --threads 1");
    sandbox.ok(&format!("{tune} --out whole"));
    assert_eq!(
        sandbox.stop(&format!("{tune} --out broken"), "broken/journal.jsonl", 10, Signal::INT),
        Some(130)
    );
    assert!(sandbox.refused("report broken").contains("resume"));
    let lines = sandbox.read("broken/journal.jsonl").lines().count();
    assert_eq!(sandbox.stop("resume broken", "broken/journal.jsonl", lines + 20, Signal::KILL), None);
    sandbox.write("broken/journal.jsonl", sandbox.read("broken/journal.jsonl") + "{\"run\":{\"pl");
    let summary = sandbox.ok("resume broken");
    assert!(results(&sandbox, "broken") == results(&sandbox, "whole"));
    assert_eq!(sandbox.ok("resume broken"), summary);
}

#[test]
fn stored_tunings_still_open() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/formats/tuning", "t");
    sandbox.ok("report t/finished");
    assert!(sandbox.read("t/finished/report.html").contains("what mattered"));

    // The journal's first run is marked as having failed throughout, which shows if it is used.
    let journal = sandbox.read("t/stopped/journal.jsonl");
    let (first, rest) = journal.split_once('\n').unwrap();
    let run = &serde_json::from_str::<serde_json::Value>(first).unwrap()["run"];
    sandbox.write(
        "t/stopped/journal.jsonl",
        format!("{{\"run\":{run},\"violation\":null,\"front\":[]}}\n{rest}"),
    );
    let resumed = sandbox.run("resume t/stopped");
    assert!(resumed.code == Some(0) && resumed.stderr.contains("an earlier release"), "{resumed:?}");
    assert_eq!(runs(&sandbox, "t/stopped").iter().filter(|run| &run[3] == "-2").count(), 1);
    sandbox.ok("run t/stopped/best.ron");
}

#[test]
fn what_cannot_be_tuned_is_refused_with_the_way_out_and_leaves_no_folder() {
    let sandbox = Sandbox::new();
    for (flags, fault, fix) in [
        ("--problem zdt1 --budget 5", "too small", "--budget 2"),
        ("--pipeline 'de(rand1, F=?(0.9..0.1)) |> select(nsga2)'", "empty", "?(0.1..0.9)"),
        ("--pipeline 'de(rand1, CR=?(0..2)) |> select(nsga2)'", "[0, 1]", "narrow"),
        ("--pipeline 'mutate(polynomial, rate=?/n) |> select(nsga2)'", "needs a range", "?(0.5..2)"),
        ("--pipeline 'eda(histogram, H=?(2.1..2.9)) |> select(nsga2)'", "whole", "widen"),
        ("--pipeline 'de(rand1, F=?)'", "no `select`", "select(nsga2)"),
        ("--problem zdt1 --holdout ZDT1", "twice", "held out"),
        ("--problem zdt1 --time 1s", "by time", "--evaluations"),
    ] {
        let error = sandbox.refused(&format!("tune {flags} --out t"));
        assert!(error.contains(fault) && error.contains(fix) && !sandbox.path("t").exists(), "{error}");
    }
    assert!(sandbox.refused("run --pipeline 'de(rand1, F=?) |> select(nsga2)'").contains("moeadsl tune"));
}

#[test]
fn the_least_budget_that_the_refusal_names_is_enough() {
    let sandbox = Sandbox::new();
    let tune = "tune --problem zdt1 --problem sch --holdout bnh --population 8 --evaluations 40";
    let error = sandbox.refused(&format!("{tune} --budget 1"));
    let least: usize = error.split("--budget ").nth(1).unwrap().split('`').next().unwrap().parse().unwrap();
    sandbox.refused(&format!("{tune} --budget {}", least - 1));
    sandbox.ok(&format!("{tune} --budget {least} --out t"));
    assert!(runs(&sandbox, "t").len() <= least);
}

#[test]
fn auto_returns_at_most_a_population_for_any_size_and_number_of_objectives() {
    let sandbox = Sandbox::new();
    sandbox.write("one.mop", "var x in -1 .. 1; int k in 0 .. 3; minimize (x - 0.3)^2 + k;");
    for (number, problem) in
        ["one.mop", "sch", "tnk", "dtlz2", "dtlz2(m=5)", "gaa", "dtlz2(m=15)"].iter().enumerate()
    {
        for population in [4, 13] {
            let out = format!("r{number}-{population}");
            sandbox.ok(&format!(
                "run --problem {problem} --population {population} --evaluations 1001 --out {out}"
            ));
            assert!((1..=population).contains(&table(&sandbox.read(&format!("{out}/front.csv"))).1.len()));
        }
    }
}
