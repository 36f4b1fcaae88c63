//! The fronts of the first release, and what stored runs continue to.
//!
//! A digest changes only with a corrected wrong result or a better `auto`, in a commit that says so.

mod common;

use common::{Sandbox, column, table};
use sha2::{Digest, Sha256};

fn samples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/formats/released-1", ".");
    sandbox
}

fn digest(sandbox: &Sandbox, folder: &str) -> String {
    let sum = Sha256::digest(sandbox.read(&format!("{folder}/front.csv")));
    sum[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `run` takes a line's first cell, and gives the folder whose front must have the digest in its second.
fn assert_digests(sandbox: &Sandbox, list: &str, mut run: impl FnMut(&str) -> String) {
    let list = sandbox.read(list);
    let changed = list.lines().filter_map(|line| {
        let (case, released) = line.split_once('\t').unwrap();
        let now = digest(sandbox, &run(case));
        (now != released).then(|| format!("{case}\t{now}\n"))
    });
    let changed: String = changed.collect();
    assert!(list.lines().count() > 1 && changed.is_empty(), "these fronts have changed:\n{changed}");
}

#[test]
fn every_released_recipe_gives_its_released_front() {
    let (sandbox, mut count) = (samples(), 0);
    sandbox.copy_in("examples/welded-beam.mop", "welded-beam.mop");
    assert_digests(&sandbox, "fronts.tsv", |arguments| {
        count += 1;
        sandbox.ok(&format!("run {arguments} --out run{count}"));
        format!("run{count}")
    });
}

#[test]
fn every_stage_goes_on_from_its_released_checkpoint() {
    let sandbox = samples();
    assert_digests(&sandbox, "continued.tsv", |folder| {
        sandbox.ok(&format!("resume {folder} --generations 30"));
        folder.to_owned()
    });
}

fn finish_lab(sandbox: &Sandbox) {
    assert_eq!(sandbox.ok("ask lab"), sandbox.read("open.csv"));
    for _ in 0..3 {
        let answer = |row: &Vec<f64>| {
            let [id, x, y, k] = row[..] else { panic!("{row:?}") };
            format!("{id},{},{}\n", x * x + k, (x - 1.0) * (x - 1.0) + y * y)
        };
        let answers: String = table(&sandbox.ok("ask lab")).1.iter().map(answer).collect();
        sandbox.write("answers.csv", format!("id,a,b\n{answers}"));
        sandbox.ok("tell lab answers.csv");
    }
}

fn finish_killed(sandbox: &Sandbox) {
    let paid = column(&sandbox.read("killed/evaluations.csv"), "x").len();
    sandbox.ok("resume killed");
    assert_eq!((paid, sandbox.read("calls.txt").lines().count()), (27, 48 - 27));
}

#[cfg(unix)]
#[test]
fn a_half_answered_run_and_a_killed_one_end_as_they_would_have() {
    let sandbox = samples();
    assert_digests(&sandbox, "finished.tsv", |folder| {
        if folder == "lab" {
            finish_lab(&sandbox)
        } else {
            finish_killed(&sandbox)
        }
        folder.to_owned()
    });
}

#[cfg(unix)]
#[test]
fn a_comment_blocks_no_released_folder_but_another_formula_does() {
    let sandbox = samples();
    let problem = sandbox.read("killed.mop");
    sandbox.write("killed.mop", problem.replace("3 - a", "4 - a"));
    assert!(sandbox.refused("resume killed").contains("`killed.mop` has changed"));
    sandbox.write(
        "killed.mop",
        format!("# Two lines\n# of title.\n{}", problem.replacen(';', "; # and more", 1)),
    );
    finish_killed(&sandbox);
}

#[test]
fn a_folder_of_a_corrected_problem_opens_but_goes_no_further() {
    let sandbox = samples();
    for command in ["report revised/run", "pick revised/run", "resume revised/run", "report revised/study"] {
        sandbox.ok(command);
    }
    std::fs::remove_dir_all(sandbox.path("revised/study/journal")).unwrap();
    for command in ["resume revised/run --generations 9", "resume revised/study"] {
        assert!(sandbox.refused(command).contains("`s-zdt11(n=4)` was corrected"), "{command}");
    }
}

#[test]
fn folders_of_format_2_go_on_as_they_would_have() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/formats/format-2", ".");
    assert_digests(&sandbox, "continued.tsv", |folder| {
        sandbox.ok(&format!("resume {folder} --generations 15"));
        folder.to_owned()
    });
    assert_eq!(sandbox.ok("ask lab"), sandbox.read("open.csv"));
    sandbox.ok("resume study");
    assert!(sandbox.path("study/journal/1.bin").exists());
}

#[cfg(unix)]
#[test]
fn folders_of_format_3_keep_their_points_in_flight() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/formats/format-3", ".");
    assert_eq!(sandbox.ok("ask lab --count 6"), sandbox.read("open.csv"));
    let paid = sandbox.read("killed/evaluations.csv");
    sandbox.ok("resume killed");
    let (log, record) = (sandbox.read("killed/evaluations.csv"), sandbox.json("killed/run.json"));
    assert!(log.starts_with(&paid) && record["evaluations"] == 90 && record["reused"] == 10);
    assert_eq!(sandbox.read("calls.txt").lines().count(), 91 - paid.lines().count());
}
