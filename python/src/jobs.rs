//! Python's keywords as the library's jobs.

use std::path::PathBuf;
use std::time::Duration;

use moeadsl::{Budget, PickJob, Recipe, RunJob, ScoreJob, StudyJob, TuneJob};
use pyo3::prelude::*;

use crate::fault::raised;
use crate::settings::Settings;

/// Any of the keywords replaces the recipe's whole budget.
pub fn budget(given: &Settings) -> PyResult<Option<Budget>> {
    let generations = given.get("generations")?.map(Budget::generations);
    let counted = generations.or(given.get("evaluations")?.map(Budget::evaluations));
    let time =
        given.get("time")?.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    Ok(time.map(|time| counted.map_or(Budget::time(time), |counted| counted.or_time(time))).or(counted))
}

fn recipe(given: &Settings) -> PyResult<Recipe> {
    let (path, pipeline, problem): (Option<PathBuf>, Option<String>, Option<String>) =
        (given.get("recipe")?, given.get("pipeline")?, given.get("problem")?);
    let recipe = Recipe::choose(path.as_deref(), pipeline.as_deref(), problem.as_deref()).map_err(raised)?;
    Ok(given
        .onto(budget(given)?.into_iter().fold(recipe, Recipe::budget))
        .one("population", Recipe::population)?
        .one("seed", Recipe::seed)?
        .one::<PathBuf>("start", Recipe::start)?
        .texts("set", Recipe::set)?
        .job)
}

pub fn run(given: &Settings) -> PyResult<RunJob> {
    Ok(given
        .onto(RunJob::new(recipe(given)?))
        .one::<PathBuf>("out", RunJob::out)?
        .one("stall", RunJob::stall)?
        .one("workers", RunJob::workers)?
        .each::<PathBuf>("reuse", RunJob::reuse)?
        .texts("track", RunJob::track)?
        .one::<PathBuf>("reference", RunJob::reference)?
        .numbers("point", RunJob::point)?
        .job)
}

pub fn study(given: &Settings) -> PyResult<StudyJob> {
    let job =
        given.get::<PathBuf>("file")?.map(StudyJob::load).transpose().map_err(raised)?.unwrap_or_default();
    let job = job.load_recipes(&given.or_default::<Vec<String>>("recipes")?).map_err(raised)?;
    let job = given
        .onto(job)
        .texts("pipelines", StudyJob::pipeline)?
        .texts("problems", StudyJob::problem)?
        .texts("vary", StudyJob::vary)?
        .texts("set", StudyJob::set)?
        .texts("metrics", StudyJob::metric)?
        .text("baseline", StudyJob::baseline)?
        .one("population", StudyJob::population)?
        .one::<PathBuf>("reference", StudyJob::reference)?
        .numbers("point", StudyJob::point)?
        .flag("normalise", StudyJob::normalise)?
        .one("runs", StudyJob::runs)?
        .one("seed", StudyJob::seed)?
        .one::<PathBuf>("out", if given.or_default("extends")? { StudyJob::extend } else { StudyJob::out })?
        .texts("track", StudyJob::track)?
        .text("correction", StudyJob::correction)?
        .text("rows", StudyJob::rows)?
        .each("fronts", |job, (name, folder): (String, PathBuf)| job.fronts(&name, folder))?
        .one("columns", |job, columns: Vec<String>| job.objectives(&columns))?
        .one("split", |job, columns: Vec<String>| job.split(&columns))?
        .flag("no_report", StudyJob::no_report)?
        .job;
    Ok(budget(given)?.into_iter().fold(job, StudyJob::budget))
}

pub fn tune(given: &Settings) -> PyResult<TuneJob> {
    Ok(given
        .onto(TuneJob::new(recipe(given)?))
        .flag("open_structure", TuneJob::open_structure)?
        .flag("keep_structure", TuneJob::keep_structure)?
        .texts("problems", TuneJob::problem)?
        .texts("holdout", TuneJob::holdout)?
        .one("budget", TuneJob::runs)?
        .one::<PathBuf>("out", TuneJob::out)?
        .job)
}

pub fn score(given: &Settings) -> PyResult<ScoreJob> {
    Ok(given
        .onto(ScoreJob::new().json())
        .each::<PathBuf>("fronts", ScoreJob::front)?
        .texts("metrics", ScoreJob::metric)?
        .text("problem", ScoreJob::problem)?
        .one::<PathBuf>("reference", ScoreJob::reference)?
        .numbers("point", ScoreJob::point)?
        .flag("normalise", ScoreJob::normalise)?
        .one("columns", |job, columns: Vec<String>| job.objectives(&columns))?
        .each("maximise", ScoreJob::maximise)?
        .job)
}

pub fn pick(front: PathBuf, given: &Settings) -> PyResult<PickJob> {
    Ok(given
        .onto(PickJob::new(front).json())
        .text("problem", PickJob::problem)?
        .texts("where", PickJob::limit)?
        .numbers("weights", PickJob::weights)?
        .numbers("near", PickJob::near)?
        .one("count", PickJob::count)?
        .job)
}
