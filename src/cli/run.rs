//! `run`

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::host::show;
use super::options::{RecipeOptions, ReferenceOptions, ThreadOptions, whole};
use crate::api::RunJob;
use crate::limits::THREADS;
use crate::recipe::Plan;
use crate::text::error::Result;

/// Runs a recipe, and saves its front and history in a folder
#[derive(Args)]
#[command(group = ArgGroup::new("what").args(["recipe", "problem", "pipeline"]).required(true).multiple(true))]
#[command(after_help = "Examples:\n  moeadsl run pde-peda --problem zdt3 --set de.CR=0.9\n  \
    moeadsl run --problem zdt1 --pipeline \"de(rand1, CR=0.1) |> select(nsga2)\"")]
pub(super) struct Run {
    #[command(flatten)]
    flags: RunFlags,
}

/// `check` and `explain` take the same flags, so that any `run` can be tried dry.
#[derive(Args)]
pub(super) struct RunFlags {
    #[command(flatten)]
    recipe: RecipeOptions,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Keeps K evaluations in flight, and takes each result as it arrives; the result then depends on that order
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=THREADS as i64))]
    workers: Option<u16>,
    /// Takes evaluated points from a run's folder or a table, without paying for them or counting them; repeats
    #[arg(long, value_name = "PATH")]
    reuse: Vec<PathBuf>,
    /// Ends the run early once its front has not improved in E evaluations
    #[arg(long, value_name = "E", value_parser = whole)]
    stall: Option<u64>,
    /// The folder to save in, which must hold no results [default: a new one under runs/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Metrics to add to history.csv after each generation, such as igd,hv
    #[arg(long, value_name = "METRICS", value_delimiter = ',')]
    track: Vec<String>,
    #[command(flatten)]
    reference: ReferenceOptions,
    /// Prints JSON in place of text
    #[arg(long)]
    pub(super) json: bool,
}

impl RunFlags {
    fn job(&self) -> Result<RunJob> {
        let ReferenceOptions { reference, point } = &self.reference;
        let job = self.out.iter().fold(RunJob::new(self.recipe.recipe()?), RunJob::out);
        let job = self.workers.map(usize::from).into_iter().fold(job, RunJob::workers);
        let job = self.stall.into_iter().fold(job, RunJob::stall);
        let job = self.reuse.iter().fold(job, RunJob::reuse);
        let job = self.track.iter().map(String::as_str).fold(job, RunJob::track);
        Ok(point.as_deref().into_iter().fold(reference.iter().fold(job, RunJob::reference), RunJob::point))
    }

    pub(super) fn checked(&self) -> Result<Plan> {
        self.threads.host().check(&self.job()?)
    }
}

impl Run {
    pub(super) fn execute(self) -> Result<()> {
        let outcome = self.flags.threads.host().run(&self.flags.job()?)?;
        show(&outcome, self.flags.json)
    }
}
