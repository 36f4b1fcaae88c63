//! `score`

use std::path::PathBuf;

use clap::Args;

use super::host::host;
use super::options::ReferenceOptions;
use super::output::print;
use crate::api::ScoreJob;
use crate::text::error::Result;

/// Computes metrics of fronts, or ranks their points
#[derive(Args)]
#[command(after_help = "Examples:\n  moeadsl score runs/nsga2-zdt1-1 --metric hv,igd-plus\n  \
    moeadsl score FUN.csv --metric hv --point 1.1,1.1\n  moeadsl score points.csv --ranks")]
pub(super) struct Score {
    /// Run folders, or files of points: front.csv, jMetal's FUN files, moocore's sets
    #[arg(value_name = "FRONT", required = true)]
    fronts: Vec<PathBuf>,
    /// The metrics, such as hv,igd [default: the usual ones that can be computed]
    #[arg(long, value_name = "METRICS", value_delimiter = ',')]
    metric: Vec<String>,
    /// The problem that gives the reference front, and the objectives' names and senses
    #[arg(long, value_name = "P")]
    problem: Option<String>,
    #[command(flatten)]
    reference: ReferenceOptions,
    /// Scales each objective by the reference front's range first
    #[arg(long, alias = "normalize")]
    normalise: bool,
    /// The maximised objectives of a file that has no problem, counted from 1
    #[arg(long, alias = "maximize", value_name = "I,J", value_delimiter = ',', conflicts_with = "problem")]
    maximise: Vec<usize>,
    /// Prints each row's non-dominated rank as CSV, in place of metrics; 0 is the best
    #[arg(long, conflicts_with_all = ["metric", "reference", "point", "normalise"])]
    ranks: bool,
    /// Prints an array with an object for each set
    #[arg(long)]
    json: bool,
}

impl Score {
    pub(super) fn execute(self) -> Result<()> {
        let Self { fronts, metric: metrics, problem, reference, normalise, maximise: maximised, ranks, json } =
            self;
        let ReferenceOptions { reference, point } = reference;
        print(&host().score(&ScoreJob {
            fronts,
            metrics,
            problem,
            reference,
            point,
            normalise,
            maximised,
            ranks,
            json,
        })?)
    }
}
