//! What users stored with a released version still opens. The samples are never regenerated.

mod common;

use common::{Sandbox, column};

fn sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/formats/project-1", ".");
    sandbox
}

#[test]
fn a_stored_recipe_and_problem_file_run() {
    let sandbox = sample();
    sandbox.ok("run mine.ron --out fresh");
    assert!(sandbox.read("fresh/front.csv").starts_with("outer,wall[1],wall[2],ribs,mass,stiffness,"));
}

#[test]
fn a_stored_run_is_read_and_extended_though_its_project_has_moved() {
    let sandbox = sample();
    let (front, history) = (sandbox.read("run/front.csv"), sandbox.read("run/history.csv"));
    sandbox.ok("report run");
    assert!(front.contains(sandbox.ok("pick run").lines().last().unwrap()));
    sandbox.ok("resume run");
    assert_eq!(sandbox.read("run/front.csv"), front);
    sandbox.ok("resume run --generations 8");
    assert!(sandbox.read("run/history.csv").starts_with(&history));
    assert_eq!(sandbox.json("run/run.json")["generations"], 8);
}

#[test]
fn a_stored_run_that_awaits_answers_asks_for_the_same_points() {
    assert_eq!(column(&sample().ok("ask lab"), "id"), [7.0, 8.0]);
}

#[test]
fn a_stored_study_with_imported_runs_is_extended_without_their_files() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/formats/imported", "s");
    sandbox.ok("study --extend s --recipe gde3 --metric hv --no-report");
    let results = sandbox.read("s/results.csv");
    let theirs: Vec<&str> = results.lines().nth(3).unwrap().split(',').collect();
    assert_eq!((theirs[0], theirs[7], results.lines().count()), ("theirs", "FUN0.csv", 6));
    assert!((theirs[6].parse::<f64>().unwrap() - 0.36).abs() < 1e-12 && results.contains("gde3,zdt1,2,24,"));
}
