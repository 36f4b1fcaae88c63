//! A study's runs, scored and compared.

use super::execute::score;
use super::journal::{Journal, Row};
use super::pairwise::Pairwise;
use super::published::{Beside, Measure, Measured, Paper};
use super::settings::{Purpose, matrix};
use super::{Study, each};
use crate::analysis::metrics::{Metric, Scorer};
use crate::analysis::stats::{Comparison, Samples};
use crate::engine::Workers;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Bulk, Ranker, best_of_cells, bounds};
use crate::output::tables::{Centre, Table, rank_table, summary_table};
use crate::text::error::Result;

/// Points that may wait to join a union, beyond as many as it has.
const WAITING_POINTS: usize = 10_000;
/// A larger union is thinned to this many points: every run is measured against each.
const UNION_POINTS: usize = 5_000;

pub(crate) struct StudyResults<'a> {
    pub(super) study: &'a Study,
    pub(super) journal: Journal,
    /// One for each problem.
    pub(super) scorers: Vec<Scorer<'a>>,
    /// One for each of the study's metrics.
    pub(super) comparisons: Vec<Comparison>,
    pub(super) pairwise: Pairwise,
}

impl<'a> StudyResults<'a> {
    pub(crate) fn new(study: &'a Study, mut journal: Journal, workers: &Workers) -> Result<Self> {
        let scorers = each(workers, study.problems.len(), |place| {
            let stored = &study.settings.problems[place];
            let union = stored.is_pooled.then(|| union(study, &journal, place)).transpose()?;
            stored.scorer(&study.problems[place], union)
        })?;
        let problem_of = |row: &Row| study.settings.cells[row.task.cell].problem;
        let awaits_union = |row: &&mut Row| {
            let problem = problem_of(row);
            row.fault.is_none()
                && study.settings.problems[problem].is_pooled
                && scorers[problem].reference().is_some()
        };
        let unscored: Vec<&mut Row> = journal.rows.values_mut().filter(awaits_union).collect();
        let scores = each(workers, unscored.len(), |place| {
            let (row, problem) = (&*unscored[place], problem_of(unscored[place]));
            score(&scorers[problem], &study.settings.problems[problem].metrics, &study.feasible_front(row)?)
        })?;
        unscored.into_iter().zip(scores).for_each(|(row, scored)| (row.scores, row.is_estimated) = scored);
        let comparisons =
            study.settings.metrics.iter().map(|&metric| compare(study, &journal, metric)).collect();
        let pairwise = Pairwise::new(study, &journal, workers)?;
        Ok(Self { study, journal, scorers, comparisons, pairwise })
    }

    /// What the terminal shows.
    pub(crate) fn summary(&self) -> Vec<Table> {
        if !matches!(self.study.settings.purpose, Purpose::Study) {
            return self.own_tables().into_iter().map(|(_, table)| table).collect();
        }
        let shown = &self.comparisons[..self.study.settings.metrics_shown];
        let ranks =
            rank_table(&shown[0]).filter(|_| shown[0].problems.len() > 1 && shown[0].recipes.len() > 2);
        let summaries = shown.iter().map(|comparison| summary_table(comparison, Centre::Median));
        summaries.chain(ranks).chain(self.own_tables().into_iter().map(|(_, table)| table)).collect()
    }

    /// The tables that the study's purpose and `pairwise` add, each with its file's stem.
    pub(super) fn own_tables(&self) -> Vec<(String, Table)> {
        let mut tables = match &self.study.settings.purpose {
            Purpose::Study => Vec::new(),
            Purpose::Ablation => vec![("ablation".to_owned(), self.ranking())],
            Purpose::Reproduction(paper) => self.beside(paper).tables(),
        };
        tables.extend(self.pairwise.table(self.study));
        tables
    }

    pub(super) fn beside<'p>(&self, paper: &'p Paper) -> Beside<'p> {
        let (study, settings) = (self.study, &self.study.settings);
        paper.beside(|recipe, problem, measure| {
            let place = (0..settings.cells.len()).find(|&cell| study.names(cell) == (recipe, problem))?;
            let values = study.results_of(place, &self.journal).filter_map(|row| match measure {
                Measure::Metric(metric) => study.value(row, metric),
                Measure::Seconds => Some(row.seconds),
            });
            let mut sample: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
            sample.sort_by(f64::total_cmp);
            let cell = &settings.cells[place];
            let own = (problem.to_owned(), cell.generations.map(|it| it.to_string()).unwrap_or_default());
            let (problem, generations) = settings.problems[cell.problem].published_as.clone().unwrap_or(own);
            Some(Measured {
                keys: [problem, study.plans[place].dimensions.objectives.to_string(), generations],
                sample,
            })
        })
    }

    pub(crate) fn failures(&self) -> usize {
        self.journal.rows.values().filter(|row| row.fault.is_some()).count()
    }
}

impl Study {
    /// `None` if the run's problem is not scored by `metric`, or the run has no score.
    pub(super) fn value(&self, row: &Row, metric: Metric) -> Option<f64> {
        let metrics = &self.settings.problems[self.settings.cells[row.task.cell].problem].metrics;
        row.scores.get(metrics.iter().position(|&own| own == metric)?).copied()
    }

    pub(super) fn results_of<'a>(
        &self,
        cell: usize,
        journal: &'a Journal,
    ) -> impl Iterator<Item = &'a Row> + use<'a> {
        self.tasks_of(cell).filter_map(|task| journal.result(task))
    }

    /// The minimised objectives that indicators score.
    pub(super) fn feasible_front(&self, row: &Row) -> Result<Matrix> {
        let values = if row.is_feasible { row.detail()?.front } else { Vec::new() };
        Ok(matrix(self.plans[row.task.cell].dimensions.objectives, &values))
    }
}

/// The distinct points that no run of the problem dominates, in lexicographic order: an even sample
/// with the same ranges, if they are very many.
fn union(study: &Study, journal: &Journal, problem: usize) -> Result<Matrix> {
    let mut ranker = Ranker::default();
    let mut sift = |points: &Matrix| {
        let mut rows: Vec<&[f64]> =
            ranker.non_dominated(points).iter().map(|&row| points.row(row as usize)).collect();
        rows.dedup();
        Matrix::from_rows(points.cols(), rows)
    };
    let (mut points, mut sifted) = (Matrix::new(study.problems[problem].shape().objectives.len()), 0);
    for row in study.cells_of(problem).flat_map(|(cell, _)| study.results_of(cell, journal)) {
        points.append(&study.feasible_front(row)?);
        if points.len() > 2 * sifted + WAITING_POINTS {
            points = sift(&points);
            sifted = points.len();
        }
    }
    let all = sift(&points);
    if all.len() <= UNION_POINTS {
        return Ok(all);
    }
    let mut rows = best_of_cells(&Bulk::of(&all).scaled(&all), UNION_POINTS);
    for (axis, worst) in bounds(all.cols(), all.rows()).1.into_iter().enumerate() {
        rows.extend(all.rows().position(|point| point[axis] == worst).map(|row| row as u32));
    }
    rows.sort_unstable();
    rows.dedup();
    points.gather(&all, &rows);
    Ok(points)
}

fn compare(study: &Study, journal: &Journal, metric: Metric) -> Comparison {
    let settings = &study.settings;
    let mut values = vec![vec![Vec::new(); settings.recipes.len()]; settings.problems.len()];
    for row in journal.rows.values() {
        let cell = &settings.cells[row.task.cell];
        values[cell.problem][cell.recipe].extend(study.value(row, metric));
    }
    Comparison::new(Samples {
        metric: metric.name().to_owned(),
        direction: metric.direction(),
        recipes: settings.recipes.iter().map(|recipe| recipe.name.clone()).collect(),
        problems: settings.problems.iter().map(|problem| problem.name.clone()).collect(),
        baseline: settings.baseline,
        values,
    })
}
