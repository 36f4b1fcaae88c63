//! A function for each command. Each takes what Python lends the work, and the command's keywords.

use std::ffi::OsString;
use std::path::PathBuf;

use moeadsl::Host;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::outcome;
use crate::jobs;
use crate::settings::Settings;
use crate::work::Work;

type Outcome<'py> = PyResult<Bound<'py, PyDict>>;

#[pyfunction]
pub fn run<'py>(py: Python<'py>, lent: Settings, given: Settings) -> Outcome<'py> {
    let job = jobs::run(&given)?;
    outcome(py, &Work::of_one_run(&lent)?.perform(py, |host| host.run(&job))?)
}

#[pyfunction]
pub fn resume<'py>(py: Python<'py>, lent: Settings, given: Settings) -> Outcome<'py> {
    let (folder, budget) = (given.or_default::<PathBuf>("out")?, jobs::budget(&given)?);
    let workers = given.get("workers")?;
    let resumed = Work::new(&lent)?.perform(py, |host| {
        let host = workers.into_iter().fold(host.clone(), Host::resuming_with_workers);
        budget.map_or_else(|| host.resume(&folder), |budget| host.extend(&folder, budget))
    });
    outcome(py, &resumed?)
}

#[pyfunction]
pub fn study<'py>(py: Python<'py>, lent: Settings, given: Settings) -> Outcome<'py> {
    let job = jobs::study(&given)?;
    outcome(py, &Work::new(&lent)?.perform(py, |host| host.study(&job))?)
}

#[pyfunction]
pub fn ablate<'py>(py: Python<'py>, lent: Settings, given: Settings) -> Outcome<'py> {
    let (job, selectors) = (jobs::study(&given)?, given.or_default::<Vec<String>>("selectors")?);
    let selectors: Vec<&str> = selectors.iter().map(String::as_str).collect();
    outcome(py, &Work::new(&lent)?.perform(py, |host| host.ablate(&job, &selectors))?)
}

#[pyfunction]
pub fn tune<'py>(py: Python<'py>, lent: Settings, given: Settings) -> Outcome<'py> {
    let job = jobs::tune(&given)?;
    outcome(py, &Work::new(&lent)?.perform(py, |host| host.tune(&job))?)
}

#[pyfunction]
pub fn run_errand(py: Python, lent: Settings, errand: &[u8]) -> PyResult<Vec<u8>> {
    Work::new(&lent)?.perform(py, |host| host.run_errand(errand))
}

#[pyfunction]
pub fn check(py: Python, lent: Settings, given: Settings) -> PyResult<String> {
    let job = jobs::run(&given)?;
    Work::new(&lent)?.perform(py, |host| Ok(host.check(&job)?.json()))
}

#[pyfunction]
pub fn explain(py: Python, lent: Settings, given: Settings) -> PyResult<String> {
    let job = jobs::run(&given)?;
    Work::new(&lent)?.perform(py, |host| Ok(host.check(&job)?.explain()))
}

#[pyfunction]
pub fn score(py: Python, lent: Settings, given: Settings) -> PyResult<String> {
    let job = jobs::score(&given)?;
    Work::new(&lent)?.perform(py, |host| host.score(&job))
}

#[pyfunction]
pub fn pick(py: Python, lent: Settings, given: Settings) -> PyResult<String> {
    let job = jobs::pick(given.or_default("front")?, &given)?;
    Work::new(&lent)?.perform(py, |host| host.pick(&job))
}

#[pyfunction]
pub fn report(py: Python, lent: Settings, given: Settings) -> PyResult<PathBuf> {
    let folder: PathBuf = given.or_default("out")?;
    Work::new(&lent)?.perform(py, |host| host.report(folder))
}

/// Refuses what no work could be lent.
#[pyfunction]
pub fn lend(lent: Settings) -> PyResult<()> {
    Work::new(&lent).map(drop)
}

/// The `moeadsl` command, which the words of `program` start again.
#[pyfunction]
pub fn main(py: Python, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| moeadsl::main_within(program, arguments))
}
