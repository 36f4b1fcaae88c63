use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use super::*;
use crate::problems::Problem;
use crate::problems::file::tests::results;
use crate::problems::file::{ProblemFile, load};
use crate::text::source::Span;

/// Dropped in this order, so that the simulator still has its folder when it ends.
struct Bench {
    problem: ProblemFile,
    folder: TempDir,
}

/// A shell script as the simulator of `x` and `k`. Each process notes its id in `started`.
fn bench(script: &str, settings: &str) -> Bench {
    let folder = TempDir::new().unwrap();
    write_files(folder.path(), script, settings);
    Bench { problem: load(&folder.path().join("a.mop")).unwrap(), folder }
}

fn write_files(folder: &Path, script: &str, settings: &str) {
    fs::write(folder.join("sim.sh"), format!("echo $$ >> started\n{script}\n")).unwrap();
    let simulate = format!("simulate a, b with [\"sh\", \"sim.sh\"] {settings};");
    let text = format!("var x in 0 .. 1; {simulate} int k in 0 .. 99; minimize a; maximize f = b + k;");
    fs::write(folder.join("a.mop"), text).unwrap();
}

/// Replies with the point, after doing `action` if `k` is 0.
fn misbehaving(action: &str) -> String {
    format!("while read x k; do if [ $k = 0 ]; then {action}; else echo $x $k; fi; done")
}

fn started(folder: &Path) -> Vec<String> {
    fs::read_to_string(folder.join("started")).unwrap_or_default().lines().map(str::to_owned).collect()
}

#[track_caller]
fn wait_for(condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A zombie has ended, and only waits for its new parent to notice.
fn living(folder: &Path) -> usize {
    let ps = Command::new("ps").args(["-o", "stat=", "-p", &started(folder).join(",")]).output().unwrap();
    String::from_utf8_lossy(&ps.stdout).split_whitespace().filter(|state| !state.starts_with('Z')).count()
}

impl Bench {
    fn at(&self, k: u8) -> Result<Vec<f64>> {
        results(&self.problem, &[0.25, f64::from(k)])
    }

    fn starts(&self) -> usize {
        started(self.folder.path()).len()
    }
}

#[test]
fn one_process_starts_late_answers_every_point_and_ends_in_its_own_time() {
    let bench = bench(
        "while read x k; do echo $x $k >> log; printf '%s\\t1.0D+01 \\r\\n' $x; done; echo end >> log",
        "",
    );
    assert!(bench.problem.is_costly());
    assert_eq!(bench.starts(), 0);
    assert_eq!(results(&bench.problem, &[0.1, 7.0, 1e-7, 0.0]).unwrap(), [0.1, 17.0, 1e-7, 10.0]);
    assert_eq!(bench.starts(), 1);
    drop(bench.problem);
    assert_eq!(fs::read_to_string(bench.folder.path().join("log")).unwrap(), "0.1 7\n1e-7 0\nend\n");
}

#[test]
fn each_convention_for_constraints_has_its_sign() {
    for (convention, expected) in [
        ("zero", [2.0 - 1e-10, -1e-10, 3.0 - 1e-10]),
        ("nonpositive", [-2.0, 0.0, 3.0]),
        ("nonnegative", [2.0, 0.0, -3.0]),
    ] {
        let bench = bench(
            "while read x k; do echo 1 2 -2 0 3; done",
            &format!("constraints=3 feasible={convention}"),
        );
        assert_eq!(bench.at(1).unwrap()[2..], expected);
    }
}

#[test]
fn a_bad_point_fails_alone_after_bounded_retries() {
    for (action, cause, starts) in [
        ("echo out of licences >&2; exit 3", "(exit status: 3); its last words were:\nout of licences", 4),
        ("sleep 600 & echo $! >> started; exit 1", "exit status: 1", 7),
        ("kill -9 $$", "signal: 9", 4),
        ("echo 1", "`1`, which is 1 number instead of 2", 4),
        ("echo 1 2 3", "3 numbers instead of 2", 4),
        ("echo diverged", "`diverged`", 4),
        ("printf '1 2'; exit 1", "without ending the line", 4),
        ("yes | tr -d '\\n'", "yyy...`", 4),
        ("echo 1 inf", "not finite", 1),
        ("echo NaN", "not finite", 1),
    ] {
        let bench = bench(&misbehaving(action), "retries=2");
        assert_eq!(bench.at(1).unwrap(), [0.25, 2.0]);
        assert!(bench.at(0).unwrap().iter().all(|value| value.is_nan()), "{action}");
        assert_eq!(bench.at(2).unwrap(), [0.25, 4.0]);
        let failure = bench.problem.last_failure().unwrap();
        assert!(failure.contains("`0.25 0`") && failure.contains(cause), "{failure}");
        assert_eq!(bench.starts(), starts, "{action}");
        drop(bench.problem);
        wait_for(|| living(bench.folder.path()) == 0);
    }
}

#[test]
fn a_passing_crash_a_flood_and_leaving_after_each_reply_fail_nothing() {
    let crash = bench(&misbehaving("[ -e crashed ] || { : > crashed; exit 1; }; echo 5 6"), "");
    let flood = bench(&misbehaving("head -c 5000000 /dev/zero >&2; echo 5 6"), "retries=0");
    let leave = bench("read x k; echo 5 6", "retries=0");
    for bench in [crash, flood, leave] {
        (0..3).for_each(|_| assert_eq!(bench.at(0).unwrap(), [5.0, 6.0]));
        assert_eq!(bench.problem.last_failure(), None);
    }
}

#[test]
fn a_hang_times_out_even_if_the_request_is_never_read() {
    let mut bench = bench("sleep 600", "timeout=0.05 retries=0");
    let simulator = bench.problem.simulator.as_mut().unwrap();
    simulator.variables = crate::numeric::domain::Shape::numbered(vec![(0.0, 1.0); 100_000], 1, 0).variables;
    assert_eq!(simulator.ask(&vec![0.125; 100_000]).unwrap(), None);
    assert!(simulator.last_failure().unwrap().contains("no reply within 0.05 s"));
    wait_for(|| living(bench.folder.path()) == 0);
}

#[test]
fn a_simulator_that_cannot_work_stops_the_run_with_the_cause() {
    let stop =
        |bench: &Bench| (1..=200).find_map(|point| Some((point, bench.at(0).err()?.to_string()))).unwrap();
    let (point, message) = stop(&bench(&format!("echo Solver 4.2; {}", misbehaving("echo 1 2")), ""));
    assert!(point == 10 && message.contains("`Solver 4.2`"), "{point}: {message}");
    let (point, message) = stop(&bench(&misbehaving("echo nan nan"), ""));
    assert!(point == 100 && message.contains("100 points in a row"), "{point}: {message}");
    // Both lines come in one write, and the pause lets the second arrive before the next point.
    let twice = bench(&misbehaving("printf '1 2\\n3 4\\n'"), "");
    twice.at(0).unwrap();
    std::thread::sleep(Duration::from_millis(200));
    assert!(stop(&twice).1.contains("more replies than it was asked for, such as `3 4`"));

    let missing = crate::problems::file::compile(
        &Span::new("a.mop", "var x in 0 .. 1; simulate a with [\"./absent\"]; minimize a;"),
        twice.folder.path(),
    );
    assert!(
        results(&missing.unwrap(), &[0.0]).unwrap_err().to_string().contains("`./absent` cannot be started")
    );
}

#[test]
fn threads_get_a_process_each_unless_the_file_caps_them() {
    // No process replies until three are running.
    let meeting = "while [ $(wc -l < started) -lt 3 ]; do sleep 0.01; done;";
    for (prelude, settings, starts) in [(meeting, "timeout=60", 3), ("", "processes=1", 1)] {
        let bench = &bench(&format!("{prelude} {}", misbehaving("exit")), settings);
        std::thread::scope(|scope| {
            for k in 1..=3 {
                scope.spawn(move || {
                    (0..20).for_each(|_| assert_eq!(bench.at(k).unwrap()[1], f64::from(2 * k)))
                });
            }
        });
        assert_eq!(bench.starts(), starts);
    }
}

impl Bench {
    /// Asks for `k` from 1 to `count`, and then ends the processes. Gives the `k` at which an error came,
    /// and each `k` whose result was wrong and was not taken back.
    fn audit(&self, count: u8) -> (Option<u8>, Vec<u8>) {
        let simulator = self.problem.simulator.as_ref().unwrap();
        let results: Vec<Vec<f64>> = (1..=count).map_while(|k| self.at(k).ok()).collect();
        let stopped_at =
            (simulator.finish().is_err() || results.len() < count.into()).then_some(results.len() as u8 + 1);
        let is_kept_wrong = |&k: &u8| {
            results[usize::from(k) - 1] != [0.25, 2.0 * f64::from(k)]
                && !simulator.takes_back(&[0.25, f64::from(k)], false)
        };
        (stopped_at, (1..=results.len() as u8).filter(is_kept_wrong).collect())
    }
}

#[test]
fn no_reply_stays_with_the_wrong_point_wherever_a_stray_line_falls() {
    let stray = |k: u8, line: &str| format!("[ $k = {k} ] && echo {line};");
    let each = |before: String, after: String| {
        format!("while read x k; do {before} sleep 0.01; echo $x $k; {after} done")
    };
    for script in [
        each(stray(1, "0 0"), String::new()),
        each(stray(3, "0 0"), String::new()),
        each(stray(6, "0 0"), String::new()),
        each(stray(3, "nan"), String::new()),
        each(String::new(), stray(3, "0 0")),
        each(stray(3, "0 0"), String::new()).replace("sleep", "[ $k = 4 ] && sleep 0.1 && exit 1; sleep"),
        // The pace is too slow for a pause after the last point, which gives a new process the stray line too.
        each(format!("{} [ $((k % 2)) = 1 ] && sleep 0.1;", stray(6, "0 0")), String::new()),
        format!("echo 4 2; {}", each(String::new(), String::new())),
        "read x k; echo 0 0; sleep 0.05; echo $x $k".to_owned(),
    ] {
        let (stopped_at, kept_wrong) = bench(&script, "").audit(6);
        assert!(stopped_at.is_some() && kept_wrong.is_empty(), "{script}: {stopped_at:?} {kept_wrong:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_slow_simulator_that_falls_behind_is_found_out_long_before_the_end() {
    let script = "while read x k; do [ $k = 2 ] && echo 0 0; sleep 0.15; echo $x $k; done";
    assert!(matches!(bench(script, "").audit(40), (Some(..=8), kept) if kept.is_empty()));
}

#[test]
fn numbers_that_a_simulator_prints_as_it_ends_void_nothing() {
    assert_eq!(bench("while read x k; do echo $x $k; done; echo 6 0.5", "").audit(6), (None, Vec::new()));
}

#[test]
fn with_ids_other_lines_do_no_harm_and_a_missing_id_is_named() {
    let noisy =
        "echo Solver 4.2; while read id x k; do echo 0 0; echo 7 0 0; echo $id.0 $x $k; echo done; done";
    assert_eq!(bench(noisy, "ids=echo").audit(6), (None, Vec::new()));
    let unaware = bench("while read id x k; do echo $x $k; done", "ids=echo timeout=0.5 retries=0");
    assert!(unaware.at(3).unwrap()[0].is_nan());
    assert!(
        unaware.problem.last_failure().unwrap().contains("`0.25 3`, but no line that starts with the id")
    );
}

#[test]
fn a_simulator_gets_its_grace_to_finish_and_a_kill_is_reported() {
    for (work, settings, is_killed) in [("0.3", "", false), ("600", "grace=0.1", true)] {
        let bench = bench(&format!("{}; sleep {work}; : > saved", misbehaving("exit")), settings);
        bench.at(1).unwrap();
        let warning = bench.problem.simulator.as_ref().unwrap().finish().unwrap();
        assert_eq!(
            warning.is_some_and(|warning| warning.contains("0.1 s after its input closed")),
            is_killed
        );
        assert_eq!(bench.folder.path().join("saved").exists(), !is_killed);
    }
}

const BUSY: &str = "sleep 600 & echo $! >> started; wait";

#[test]
fn an_interrupt_is_no_failed_evaluation() {
    let (mut bench, cancel) = (bench(BUSY, ""), Cancel::new());
    bench.problem = bench.problem.for_run(&cancel);
    std::thread::scope(|scope| {
        let evaluation = scope.spawn(|| bench.at(1));
        wait_for(|| bench.starts() == 2);
        cancel.cancel();
        assert!(evaluation.join().unwrap().unwrap_err().to_string().contains("interrupted"));
    });
    assert!(bench.at(1).is_err());
    assert_eq!((bench.starts(), bench.problem.last_failure()), (2, None));
    wait_for(|| living(bench.folder.path()) == 0);
}

/// Runs itself again as the optimiser, and kills that.
#[test]
fn nothing_outlives_a_killed_optimiser() {
    const FILE_VARIABLE: &str = "MOEADSL_TEST_FILE";
    if let Some(path) = std::env::var_os(FILE_VARIABLE) {
        results(&load(Path::new(&path)).unwrap(), &[0.0, 0.0]).unwrap();
        return;
    }
    let folder = TempDir::new().unwrap();
    write_files(folder.path(), BUSY, "");
    let mut optimiser = Command::new(std::env::current_exe().unwrap())
        .arg("nothing_outlives_a_killed_optimiser")
        .env(FILE_VARIABLE, folder.path().join("a.mop"))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    wait_for(|| started(folder.path()).len() == 2);
    assert_eq!(living(folder.path()), 2);
    optimiser.kill().unwrap();
    optimiser.wait().unwrap();
    wait_for(|| living(folder.path()) == 0);
}
