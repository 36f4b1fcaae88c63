//! Each recipe's fronts against each other's, seed by seed: Zitzler's coverage.

use super::journal::Journal;
use super::{Study, Task, each};
use crate::analysis::metrics::{Metric, Scorer};
use crate::analysis::stats::Summary;
use crate::engine::Workers;
use crate::numeric::matrix::Matrix;
use crate::output::report::{Coverage, RECIPES_DRAWN};
use crate::output::tables::{Cell, Table, run_count};
use crate::text::error::Result;

/// For each problem, every ordered pair of its recipes. Empty unless the study asks for it.
pub(super) struct Pairwise(Vec<Vec<Coverage>>);

impl Pairwise {
    pub(super) fn new(study: &Study, journal: &Journal, workers: &Workers) -> Result<Self> {
        let problems = if study.settings.is_pairwise { study.problems.len() } else { 0 };
        each(workers, problems, |problem| coverages(study, journal, problem)).map(Self)
    }

    pub(super) fn on(&self, problem: usize) -> &[Coverage] {
        self.0.get(problem).map_or(&[], Vec::as_slice)
    }

    /// The means, with the file's stem; `None` if no problem has a pair.
    pub(super) fn table(&self, study: &Study) -> Option<(String, Table)> {
        let all = &study.settings.recipes;
        let (recipes, mut rows) = (&all[..all.len().min(RECIPES_DRAWN)], Vec::new());
        for (problem, pairs) in self.0.iter().enumerate() {
            for pairs in pairs.chunk_by(|a, b| a.recipe == b.recipe) {
                let mean = |by: usize| {
                    Cell::from(
                        pairs.iter().find(|it| it.by == by).and_then(|it| Summary::of(&it.shares)?.mean),
                    )
                };
                let names = [&study.settings.problems[problem].name, &recipes[pairs[0].recipe].name];
                rows.push(
                    names
                        .map(|name| Cell::from(name.as_str()))
                        .into_iter()
                        .chain((0..recipes.len()).map(mean))
                        .collect(),
                );
            }
        }
        let runs = run_count(self.0.iter().flatten().map(|pair| pair.shares.len()));
        let rivals = recipes.iter().map(|recipe| format!("by {}", recipe.name));
        let mut notes = vec![
            "The share of the row's front that the column's front of the same seed dominates.".to_owned(),
        ];
        notes.extend(
            (recipes.len() < all.len())
                .then(|| format!("Only the first {RECIPES_DRAWN} recipes are paired.")),
        );
        let table = Table {
            title: format!("Pairwise coverage: mean of {runs}; lower is better for the row"),
            header: ["problem", "recipe"].map(String::from).into_iter().chain(rivals).collect(),
            rows,
            footer: Vec::new(),
            notes,
        };
        (!table.rows.is_empty()).then(|| ("coverage-pairwise".to_owned(), table))
    }
}

/// Holds one seed's fronts at a time. A pair lacks the seeds at which either run has no result.
fn coverages(study: &Study, journal: &Journal, problem: usize) -> Result<Vec<Coverage>> {
    let cells: Vec<(usize, usize)> =
        study.cells_of(problem).filter(|&(_, recipe)| recipe < RECIPES_DRAWN).collect();
    let all = (0..cells.len()).flat_map(|own| (0..cells.len()).map(move |other| (own, other)));
    let pair = |(own, other): (usize, usize)| {
        (own, other, Coverage { recipe: cells[own].1, by: cells[other].1, shares: Vec::new() })
    };
    let mut pairs: Vec<_> = all.filter(|(own, other)| own != other).map(pair).collect();
    for repeat in 0..cells.iter().map(|&(cell, _)| study.repeats(cell)).max().unwrap_or(0) {
        let front = |&(cell, _): &(usize, usize)| {
            journal.result(Task { cell, repeat }).map(|row| study.feasible_front(row)).transpose()
        };
        let fronts: Vec<Option<Matrix>> = cells.iter().map(front).collect::<Result<_>>()?;
        for (own, other, pair) in &mut pairs {
            if let (Some(own), Some(other)) = (&fronts[*own], &fronts[*other]) {
                pair.shares.push(dominated_share(own, other)?);
            }
        }
    }
    Ok(pairs.into_iter().map(|(.., pair)| pair).filter(|pair| !pair.shares.is_empty()).collect())
}

/// A run that found nothing feasible dominates nothing, and gets the worst score itself.
fn dominated_share(front: &Matrix, by: &Matrix) -> Result<f64> {
    if by.is_empty() {
        return Ok(f64::from(front.is_empty()));
    }
    Ok(Scorer::with_reference(by.clone(), String::new()).score(Metric::Coverage, front)?.value)
}
