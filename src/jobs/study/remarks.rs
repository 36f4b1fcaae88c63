//! What a reader of a study's numbers must know.

use super::journal::Row;
use super::{Study, StudyResults};
use crate::analysis::metrics::Metric;
use crate::analysis::stats::Summary;
use crate::text::spell::short;
use crate::text::suggest::quoted_list;

impl Study {
    /// A warning, if the recipes are set to get unequal numbers of evaluations.
    pub(crate) fn unequal_budgets(&self) -> Option<String> {
        self.unequal(|cell| {
            let plan = self.plans[cell].as_ref()?;
            plan.recipe.budget.seconds.is_none().then_some(plan.dimensions.budget as f64)
        })
    }

    /// A warning for the first recipe whose budget allows little or no search.
    pub(crate) fn lacks_search(&self) -> Option<String> {
        self.plans.iter().enumerate().find_map(|(cell, plan)| {
            let (warning, (recipe, problem)) = (plan.as_ref()?.lacks_search()?, self.names(cell));
            Some(format!("for `{recipe}` on `{problem}`, {warning}"))
        })
    }

    fn unequal(&self, evaluations: impl Fn(usize) -> Option<f64>) -> Option<String> {
        let mut unequal = (0..self.problems.len()).filter_map(|problem| {
            let budgets = self.cells_of(problem).filter_map(|(cell, _)| Some((evaluations(cell)?, cell)));
            let budgets: Vec<(f64, usize)> = budgets.collect();
            let fewest = *budgets.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
            let most = *budgets.iter().min_by(|a, b| b.0.total_cmp(&a.0))?;
            (fewest.0 < most.0).then_some((fewest, most))
        });
        let ((fewest, poor), (most, rich)) = unequal.next()?;
        let ((poor, problem), (rich, _)) = (self.names(poor), self.names(rich));
        let others = match unequal.count() {
            0 => String::new(),
            count => format!(", and likewise on {count} more"),
        };
        Some(format!(
            "unequal budgets: on `{problem}`, `{poor}` gets {fewest:.0} evaluations and `{rich}` {most:.0}{others}; \
             `--evaluations` gives all the same"
        ))
    }
}

impl StudyResults<'_> {
    /// What could mislead.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let (study, rows) = (self.study, || self.journal.rows.values());
        let (all, mut warnings) = (study.run_count(), Vec::new());
        if self.journal.len() < all {
            warnings.push(format!("only {} of the {all} runs are made", self.journal.len()));
        }
        if let Some((row, fault)) = rows().find_map(|row| Some((row, row.fault.as_ref()?))) {
            let ((recipe, problem), seed) = (study.names(row.task.cell), study.seed(row.task));
            warnings.push(format!(
                "{} of {all} runs failed and are left out of the tables (see failures.csv); the first is \
                 `{recipe}` on `{problem}` with seed {seed}: {fault}",
                self.failures()
            ));
        }
        warnings.extend(study.unequal(|cell| {
            study.plans[cell].as_ref()?;
            let counts: Vec<f64> =
                study.results_of(cell, &self.journal).map(|row| row.evaluations as f64).collect();
            Some(Summary::of(&counts)?.median)
        }));
        let failed: u64 = rows().map(|row| row.failed).sum();
        warnings.extend((failed > 0).then(|| format!("{failed} evaluations failed, and ranked last")));
        warnings.extend(self.problems_with(|row| row.non_finite > 0).map(|(count, problems)| {
            format!("in {count} of the runs on {problems}, a formula of the pipeline gave NaN or infinity")
        }));
        warnings.extend(self.problems_with(|row| !row.is_feasible).map(|(count, problems)| {
            format!(
                "{count} of the runs on {problems} found no feasible point; such runs get the worst scores"
            )
        }));
        warnings.extend(self.problems_with(|row| row.is_estimated).map(|(count, problems)| {
            format!("the hypervolume of {count} of the runs on {problems} is an estimate")
        }));
        warnings.extend(self.problems_with(|row| row.is_feasible && study.value(row, Metric::Hv) == Some(0.0)).map(|(count, problems)| {
            format!(
                "in {count} of the runs on {problems}, no point is better than the reference point in every \
                 objective, so `hv` is 0"
            )
        }));
        for (stored, scorer) in study.settings.problems.iter().zip(&self.scorers).filter(|it| it.0.is_pooled)
        {
            warnings.push(match scorer.reference() {
                Some(union) => format!(
                    "`{}` has no known front: its runs are scored against their own non-dominated union \
                     ({} points), so the scores hold only within this study",
                    stored.name,
                    union.len()
                ),
                None => format!(
                    "`{}` has no known front and no run found a feasible point, so it has no scores",
                    stored.name
                ),
            });
        }
        warnings
    }

    /// How many results pass `test`, and the names of their problems.
    fn problems_with(&self, test: impl Fn(&Row) -> bool) -> Option<(usize, String)> {
        let rows = self.journal.rows.values().filter(|row| row.fault.is_none() && test(row));
        let settings = &self.study.settings;
        let mut problems: Vec<usize> = rows.map(|row| settings.cells[row.task.cell].problem).collect();
        let count = problems.len();
        problems.sort_unstable();
        problems.dedup();
        let names: Vec<&String> =
            problems.into_iter().map(|problem| &settings.problems[problem].name).collect();
        (count > 0).then(|| (count, quoted_list(&names)))
    }

    /// How the numbers were made.
    pub(super) fn notes(&self) -> Vec<String> {
        let settings = &self.study.settings;
        let formulas = settings.metrics.iter().map(|metric| format!("{metric}: {}.", metric.formula()));
        let bases = settings.problems.iter().zip(&self.scorers).filter_map(|(problem, scorer)| {
            let basis = scorer.describe(&problem.metrics);
            let origin =
                basis.reference.map(|it| if it == "problem" { "its own front".to_owned() } else { it })?;
            let point: Vec<String> = basis.point?.into_iter().map(short).collect();
            let scale = if problem.normalise { "scaled by R's range" } else { "in their own units" };
            Some(format!(
                "{}: R is {origin}, with {} points; the reference point is ({}); objectives are {scale}.",
                problem.name,
                basis.reference_size?,
                point.join(", ")
            ))
        });
        let about = [&settings.about, &settings.source].into_iter().filter(|text| !text.is_empty()).cloned();
        let terms =
            "A is a run's front, R the reference front, and d the distance to the nearest point.".to_owned();
        let imported = settings.recipes.iter().filter(|recipe| recipe.import.is_some()).map(|recipe| {
            format!("The runs of {} are imported. Their budget is not on record, and their seeds are their numbers.", recipe.name)
        });
        about.chain(imported).chain([terms]).chain(formulas).chain(bases).collect()
    }
}
