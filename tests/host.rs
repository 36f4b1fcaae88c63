//! Work with folders, from Rust.

mod common;

use std::error::Error as _;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use common::Sandbox;
use moeadsl::{
    Batch, Budget, Cancel, Catalogue, Error, Event, Host, Problem, Recipe, RunJob, Shape, Stage, StudyJob,
    TuneJob,
};

/// Costly, and out of order at the call that `breaks_at` counts down to.
struct Rig {
    shape: Shape,
    calls: Arc<AtomicU64>,
    breaks_at: u64,
}

impl Problem for Rig {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn evaluate(&self, batch: Batch<'_>) -> Result<(), Error> {
        for (x, f, _) in batch.points() {
            if self.calls.fetch_add(1, Ordering::SeqCst) + 1 == self.breaks_at {
                return Err(Error::new("the rig is out of order").caused_by(std::fmt::Error));
            }
            f.copy_from_slice(&[x[0], 1.0 - x[0] + x[1]]);
        }
        Ok(())
    }

    fn is_costly(&self) -> bool {
        true
    }
}

fn host(upper: f64, breaks_at: u64) -> (Host, Arc<AtomicU64>) {
    let shape = Shape::new().real("x", 0.0, upper).real("y", 0.0, 1.0).minimize("a").minimize("b");
    let (calls, mut catalogue) = (Arc::<AtomicU64>::default(), Catalogue::default());
    catalogue
        .register(Stage::mutate("shake", |mating, child| child[0] += 0.1 * (mating.uniform() - 0.5)))
        .unwrap();
    (
        Host::new()
            .threads(1)
            .catalogue(&catalogue)
            .problem("rig", Rig { shape, calls: calls.clone(), breaks_at }),
        calls,
    )
}

fn recipe() -> Recipe {
    Recipe::from_pipeline("de(rand1) |> mutate(shake) |> select(nsga2)")
        .problem("rig")
        .population(6)
        .evaluations(30)
}

#[test]
fn an_error_keeps_its_cause_and_the_run_resumes_with_the_callers_problem_and_stage() {
    let sandbox = Sandbox::new();
    let whole = host(1.0, 0).0.run(&RunJob::new(recipe()).out(sandbox.path("whole"))).unwrap();
    let (breaking, calls) = host(1.0, 17);
    let error = breaking.run(&RunJob::new(recipe()).out(sandbox.path("broken"))).err().unwrap();
    assert!(error.source().unwrap().is::<std::fmt::Error>());

    assert!(sandbox.refused("resume broken").contains("part of the program that began"));
    assert!(
        host(2.0, 0)
            .0
            .resume(sandbox.path("broken"))
            .err()
            .unwrap()
            .to_string()
            .contains("`rig` has changed")
    );
    let resumed = breaking.resume(sandbox.path("broken")).unwrap();
    assert!(resumed.is_finished() && resumed.results() == whole.results());
    assert_eq!(calls.load(Ordering::SeqCst), 31);
    assert!(sandbox.read("broken/front.csv").contains(sandbox.ok("pick broken").lines().last().unwrap()));
    sandbox.ok("report broken");

    let missing = Recipe::load(sandbox.path("absent.ron")).err().unwrap();
    assert_eq!(
        missing.source().unwrap().downcast_ref::<std::io::Error>().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );
}

#[test]
fn cancelled_work_resumes_in_the_same_process() {
    let sandbox = Sandbox::new();
    let study = StudyJob::new().recipe(recipe()).runs(3).no_report();
    let work = |host: &Host, kind: &str, name: &str| match (kind, sandbox.path(&format!("{kind}-{name}"))) {
        ("run", out) => host.run(&RunJob::new(recipe()).out(out)),
        ("study", out) => host.study(&study.clone().out(out)),
        ("ablate", out) => host.ablate(&study.clone().out(out), &["spea2"]),
        (_, out) => host.tune(&TuneJob::new(recipe().evaluations(12)).runs(100).out(out)),
    };
    let fronts = "fronts/rig/custom.txt";
    for (kind, result) in [("run", "front.csv"), ("study", fronts), ("ablate", fronts), ("tune", "best.ron")]
    {
        let ((plain, needed), (other, calls), cancel) = (host(1.0, 0), host(1.0, 0), Cancel::new());
        assert!(work(&plain, kind, "whole").unwrap().is_finished());
        let (trigger, seen) = (cancel.clone(), calls.clone());
        let stopping = other.clone().cancelled_by(&cancel).observer(move |event| {
            if matches!(event, Event::Generation(_) | Event::Runs { .. }) && seen.load(Ordering::SeqCst) > 15
            {
                trigger.cancel();
            }
        });
        let stopped = work(&stopping, kind, "broken").unwrap();
        assert!(!stopped.is_finished() && other.resume(stopped.folder()).unwrap().is_finished(), "{kind}");
        assert_eq!(calls.load(Ordering::SeqCst), needed.load(Ordering::SeqCst), "{kind}");
        let [whole, broken] =
            ["whole", "broken"].map(|name| sandbox.read(&format!("{kind}-{name}/{result}")));
        assert_eq!(whole, broken);
    }
}

#[test]
fn the_command_line_and_the_library_open_each_others_folders() {
    let sandbox = Sandbox::new();
    sandbox.ok("run pde-peda --generations 20 --out long");
    sandbox.ok("run pde-peda --generations 5 --out theirs");
    let extended = Host::new().extend(sandbox.path("theirs"), Budget::generations(20)).unwrap();
    Host::new()
        .run(&RunJob::new(Recipe::load("pde-peda").unwrap().generations(5)).out(sandbox.path("ours")))
        .unwrap();
    sandbox.ok("resume ours --generations 20");
    assert_eq!(extended.results().unwrap().to_csv(), sandbox.read("long/front.csv"));
    assert_eq!(sandbox.read("ours/front.csv"), sandbox.read("long/front.csv"));
}

#[test]
fn a_session_keeps_a_folder_hands_out_any_number_and_takes_what_was_built() {
    let (sandbox, (host, calls)) = (Sandbox::new(), host(1.0, 0));
    let job = RunJob::new(recipe()).out(sandbox.path("lab"));
    let mut session = host.session(&job).unwrap();
    let first = session.ask_more(9).unwrap();
    assert!(first.iter().map(|it| it.id).eq(1..=9) && host.open_session(sandbox.path("lab")).is_err());
    assert!(session.tell_built(9, &[2.0, 0.0], &[0.0, 0.0], &[]).is_err());
    session.tell_built(9, &[0.25, 0.0], &[0.25, 0.75], &[]).unwrap();
    assert_eq!(session.results().points().next().unwrap().variables, [0.25, 0.0]);
    drop(session);

    let mut session = host.open_session(sandbox.path("lab")).unwrap();
    assert_eq!(session.open(), first[..8]);
    for budget in [30, 41] {
        session.extend(moeadsl::Budget::evaluations(budget)).unwrap();
        while !session.is_finished() {
            session.ask_more(1).unwrap();
            let open = session.open();
            let point = &open[open.len() / 2];
            let x = &point.variables;
            session.tell(point.id, &[x[0], 1.0 - x[0] + x[1]], &[]).unwrap();
        }
        assert_eq!(sandbox.read("lab/front.csv"), session.results().to_csv());
        assert_eq!(sandbox.json("lab/run.json")["evaluations"], budget);
    }
    let next = RunJob::new(recipe()).reuse(sandbox.path("lab")).workers(3).out(sandbox.path("next"));
    assert_eq!(host.run(&next).unwrap().results().unwrap().evaluations(), 30);
    assert!(calls.load(Ordering::SeqCst) == 30 && sandbox.json("next/run.json")["reused"] == 41);
}
