//! An ablation's table: the variants from the best to the worst, and what each change does.

use super::StudyResults;
use crate::analysis::stats::{self, Comparison, Summary};
use crate::output::tables::{Audience, Cell, Centre, Table, estimates, legend, run_count};

impl StudyResults<'_> {
    pub(super) fn ranking(&self) -> Table {
        let comparison = &self.comparisons[0];
        let Comparison { metric, recipes, problems, cells, direction, .. } = comparison;
        let columns: Vec<_> = cells.iter().map(|row| estimates(row, Centre::Median, *direction)).collect();
        let files = self.study.recipe_files();
        let order =
            comparison.friedman.as_ref().map_or((0..recipes.len()).collect(), |friedman| friedman.order());
        let has_several = problems.len() > 1;
        let row = |recipe: usize| -> Vec<Cell> {
            let effects = effects(comparison, recipe);
            let median = |part: fn(&Effect) -> f64| {
                Some(Summary::of(&effects.iter().map(part).collect::<Vec<_>>())?.median)
            };
            let worst = effects
                .iter()
                .rev()
                .max_by(|a, b| direction.loss(a.change).total_cmp(&direction.loss(b.change)));
            let worst =
                [worst.map(|it| it.change).into(), worst.map(|it| problems[it.problem].as_str()).into()];
            let file =
                Some(files[recipe].as_str()).filter(|_| self.study.settings.recipes[recipe].import.is_none());
            let name = [recipes[recipe].as_str().into()].into_iter();
            name.chain(columns.iter().map(|column| column[recipe].clone()))
                .chain([median(|it| it.change).into(), median(|it| it.a12).into()])
                .chain(worst.into_iter().filter(|_| has_several))
                .chain([file.into()])
                .collect()
        };
        let runs = run_count(cells.iter().flatten().flatten().map(|cell| cell.summary.count));
        let mut notes = legend(&self.dress.named(comparison, Audience::Paper));
        notes.push("The change is that of the median. A12 is the chance that a run of the variant is the better one.".to_owned());
        notes.extend(has_several.then(|| {
            "Both are medians over the problems, which can hide the worst. The order is by mean rank."
                .to_owned()
        }));
        let worst = ["worst change (%)", "worst problem"].into_iter().filter(|_| has_several);
        let last = ["change (%)", "A12"].into_iter().chain(worst).chain(["file"]).map(String::from);
        Table {
            title: format!("{metric}: median (IQR) of {runs}, best first; {} is better", direction.better()),
            header: ["variant".to_owned()].into_iter().chain(problems.iter().cloned()).chain(last).collect(),
            rows: order.into_iter().map(row).collect(),
            footer: Vec::new(),
            notes,
        }
    }
}

/// What a variant does on one problem.
struct Effect {
    problem: usize,
    /// The percentage by which the median differs from the baseline's.
    change: f64,
    a12: f64,
}

fn effects(comparison: &Comparison, recipe: usize) -> Vec<Effect> {
    let effect = |(problem, row): (usize, &Vec<Option<stats::Cell>>)| {
        let (cell, base) = (row[recipe].as_ref()?, row[comparison.baseline].as_ref()?.summary.median);
        let change = match cell.summary.median {
            median if median == base => 0.0,
            _ if base.is_infinite() => -100.0_f64.copysign(base),
            median => 100.0 * (median - base) / base.abs(),
        };
        Some(Effect { problem, change, a12: cell.versus?.a12 })
    };
    comparison.cells.iter().enumerate().filter_map(effect).collect()
}
