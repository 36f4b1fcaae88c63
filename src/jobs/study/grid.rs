//! Checks a design's whole grid, before any run.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::Study;
use super::design::{Case, Design, Treatment};
use super::settings::{Cell, StoredProblem, StoredRecipe, StudySettings};
use crate::analysis::Scoring;
use crate::analysis::metrics::{FRONT_POINTS, Metric};
use crate::engine::Limit;
use crate::jobs::store::{ProblemPin, VERSION};
use crate::limits::{STUDY_CELLS, STUDY_REFERENCE_POINTS, STUDY_RUNS};
use crate::numeric::matrix::Matrix;
use crate::pipeline::Override;
use crate::problems::NamedProblem;
use crate::recipe::{Plan, Recipe};
use crate::text::error::{Error, Mistakes, Result};
use crate::text::source::Span;
use crate::text::suggest::{did_you_mean, quoted_list};

const DEFAULT_RUNS: u64 = 30;
/// Of the metrics that nobody asked for.
const METRICS_SHOWN: usize = 2;

impl Design {
    /// `note` hears of what the user might not expect.
    pub(crate) fn check(mut self, note: &mut impl FnMut(&str)) -> Result<Study> {
        self.settle(note)?;
        let recipes = self.varied()?;
        let names: Vec<&str> = recipes.iter().map(|(_, recipe)| recipe.name.as_str()).collect();
        let mut mistakes = Mistakes::default();
        mistakes.keep(refuse_twins("recipes", &names));
        let baseline = self.baseline.as_ref().and_then(|name| mistakes.keep(place_of(name, &names)));
        let mut study = self.empty_study(baseline.unwrap_or(0));
        let (mut texts, mut pipelines, mut said) =
            (vec![None; recipes.len()], HashMap::new(), HashSet::new());
        for case in &self.cases {
            let treatment = self.treatment(case);
            let Some(problem) = mistakes.keep(self.own_problems.load(&case.problem.0, &case.problem.1))
            else {
                continue;
            };
            let stored = mistakes.keep(stored_problem(case, &treatment, &problem, note));
            let entrants = mistakes.keep(self.entrants(case)).unwrap_or_default();
            let changes = mistakes.keep(self.changes_on(case, &entrants)).unwrap_or_default();
            for (place, (origin, recipe)) in
                recipes.iter().enumerate().filter(|(_, it)| entrants.contains(&it.0))
            {
                let mut recipe = treatment.sizes.applied_to(recipe.clone());
                let own = changes.iter().filter(|(_, concerned)| concerned[*origin]);
                recipe.changes.splice(0..0, own.map(|(change, _)| change.clone()));
                match recipe.check_on(&problem) {
                    Ok(plan) => {
                        texts[place].get_or_insert_with(|| runnable(&recipe, &plan, study.settings.seed));
                        study.add_cell(place, plan, &mut pipelines);
                    }
                    // Most mistakes hold for many cells, and are said of the first.
                    Err(error) if said.insert(error.to_string()) => {
                        mistakes.push(error.within(&format!("`{}` on `{}`", recipe.name, problem.name)));
                    }
                    Err(_) => {}
                }
                if mistakes.is_full() {
                    return mistakes.finish_with(None);
                }
            }
            study.settings.problems.extend(stored);
            study.problems.push(problem);
        }
        let problems: Vec<&str> = study.settings.problems.iter().map(|it| it.name.as_str()).collect();
        mistakes.keep(refuse_twins("problems", &problems));
        mistakes.finish()?;
        for (name, text) in names.into_iter().zip(texts) {
            let text = text.ok_or_else(|| Error::new(format!("no problem's `recipes` has `{name}`")))?;
            study.settings.recipes.push(StoredRecipe { name: name.to_owned(), text });
        }
        study.gather_metrics(self.cases.iter().any(|case| self.treatment(case).metrics.is_some()));
        Ok(study)
    }

    /// Gives each change to the recipes that it concerns, and the study problems if it has none.
    pub(super) fn settle(&mut self, note: &mut impl FnMut(&str)) -> Result<()> {
        if self.cases.is_empty() {
            let mut seen = HashSet::new();
            let own = self.recipes.iter().map(|recipe| &recipe.problem).filter(|it| seen.insert(it.0.text()));
            self.cases = own.map(|(problem, folder)| Case::new(problem.clone(), folder)).collect();
        }
        check_cell_count(self.recipes.len(), self.cases.len())?;
        for change in std::mem::take(&mut self.changes) {
            let concerned = self.concerned(&Override::parse(&change)?.key)?;
            let mut others = Vec::new();
            for (recipe, is_concerned) in self.recipes.iter_mut().zip(concerned) {
                if is_concerned {
                    recipe.changes.push(change.clone())
                } else {
                    others.push(recipe.name.clone())
                }
            }
            if !others.is_empty() {
                note(&format!("`{}` matches nothing in {}", change.text(), quoted_list(&others)));
            }
        }
        Ok(())
    }

    /// For each recipe, whether it has `key`. If none has, all do: the checker then lists their keys.
    fn concerned(&self, key: &Span) -> Result<Vec<bool>> {
        if let name @ ("problem" | "seed") = key.text() {
            let help = if name == "seed" { "use `--seed` and `--runs`" } else { "repeat `--problem`" };
            return Err(Error::new(format!("a study sets the {name} itself")).at(key).help(help));
        }
        let has: Vec<bool> = self.recipes.iter().map(|recipe| recipe.has_key(key.text())).collect();
        Ok(if has.contains(&true) { has } else { vec![true; has.len()] })
    }

    /// Each change of a problem's `set`, with the recipes that it concerns. One that concerns no entrant goes
    /// to them all, for the checker to refuse.
    fn changes_on(&self, case: &Case, entrants: &HashSet<usize>) -> Result<Vec<(Span, Vec<bool>)>> {
        let with_concerned = |change: &Span| {
            let key = Override::parse(change)?.key;
            let mut has: Vec<bool> = self.recipes.iter().map(|recipe| recipe.has_key(key.text())).collect();
            if !entrants.iter().any(|&recipe| has[recipe]) {
                has.fill(true);
            }
            Ok((change.clone(), has))
        };
        case.changes.iter().map(with_concerned).collect()
    }

    /// Every variation of every recipe, each with the place of the recipe that it came from.
    fn varied(&self) -> Result<Vec<(usize, Recipe)>> {
        let concerned: Vec<_> =
            self.variations.iter().map(|it| self.concerned(&it.key)).collect::<Result<_>>()?;
        let variations =
            |recipe: usize| self.variations.iter().zip(&concerned).filter(move |it| it.1[recipe]);
        let count =
            |recipe| variations(recipe).fold(1_usize, |all, (it, _)| all.saturating_mul(it.values.len()));
        self.check_size(&(0..self.recipes.len()).map(count).collect::<Vec<_>>())?;
        let mut all = Vec::new();
        for (place, recipe) in self.recipes.iter().enumerate() {
            let mut family = vec![recipe.clone()];
            for (variation, _) in variations(place) {
                let with = |recipe: &Recipe, value: &Span| {
                    let change = format!("{}={}", variation.key.text(), value.text());
                    let mut recipe = Recipe { name: format!("{} {change}", recipe.name), ..recipe.clone() };
                    recipe.changes.push(Span::new("vary", change));
                    recipe
                };
                family = family
                    .iter()
                    .flat_map(|it| variation.values.iter().map(move |value| with(it, value)))
                    .collect();
            }
            all.extend(family.into_iter().map(|recipe| (place, recipe)));
        }
        Ok(all)
    }

    /// `counts` has each recipe's number of variations.
    fn check_size(&self, counts: &[usize]) -> Result<()> {
        check_cell_count(counts.iter().copied().fold(0, usize::saturating_add), self.cases.len())?;
        let mut total = 0_u64;
        for case in &self.cases {
            let runs = self.treatment(case).runs.unwrap_or(DEFAULT_RUNS);
            if runs == 0 {
                return Err(Error::new("`runs` must be at least 1, found 0"));
            }
            let cells: usize = self.entrants(case)?.iter().map(|&recipe| counts[recipe]).sum();
            total = total.saturating_add(runs.saturating_mul(cells as u64));
        }
        if total > STUDY_RUNS as u64 {
            let message = format!("the study has {total} runs; the limit is {STUDY_RUNS}");
            return Err(Error::new(message).help("give fewer `--runs`, or split the study"));
        }
        let highest = u64::MAX - STUDY_RUNS as u64;
        match self.seed.filter(|&seed| seed > highest) {
            Some(seed) => Err(Error::new(format!("a study's first seed is at most {highest}, found {seed}"))),
            None => Ok(()),
        }
    }

    fn treatment(&self, case: &Case) -> Treatment {
        self.forced.or(&case.treatment).or(&self.usual)
    }

    /// The places of the recipes that run on a problem.
    fn entrants(&self, case: &Case) -> Result<HashSet<usize>> {
        let Some(only) = &case.only else { return Ok((0..self.recipes.len()).collect()) };
        let names: Vec<&str> = self.recipes.iter().map(|recipe| recipe.name.as_str()).collect();
        only.iter().map(|name| place_of(name, &names)).collect()
    }

    fn empty_study(&self, baseline: usize) -> Study {
        let settings = StudySettings {
            name: Some(self.name.clone()).filter(|name| !name.is_empty()).unwrap_or("study".to_owned()),
            about: self.about.clone(),
            source: self.source.clone(),
            purpose: self.purpose.clone(),
            seed: self.seed.unwrap_or(1),
            baseline,
            metrics: Vec::new(),
            metrics_shown: 0,
            is_pairwise: self.is_pairwise,
            recipes: Vec::new(),
            problems: Vec::new(),
            pipelines: Vec::new(),
            cells: Vec::new(),
        };
        Study {
            settings,
            problems: Vec::new(),
            plans: Vec::new(),
            command: String::new(),
            version: VERSION.into(),
        }
    }
}

impl Study {
    /// A cell of the problem that comes next. `pipelines` has the place of each that is stored.
    fn add_cell(&mut self, recipe: usize, plan: Plan, pipelines: &mut HashMap<String, usize>) {
        let pipeline = *pipelines.entry(plan.pipeline()).or_insert_with_key(|text| {
            self.settings.pipelines.push(text.clone());
            self.settings.pipelines.len() - 1
        });
        let budget = plan.recipe.budget;
        self.settings.cells.push(Cell {
            recipe,
            problem: self.problems.len(),
            pipeline,
            population: plan.recipe.population,
            generations: if let Some(Limit::Generations(count)) = budget.limit { Some(count) } else { None },
            evaluations: if let Some(Limit::Evaluations(count)) = budget.limit { Some(count) } else { None },
            seconds: budget.seconds,
            start: plan.start.as_ref().map(|points| points.values().to_vec()),
        });
        self.plans.push(plan);
    }

    fn gather_metrics(&mut self, are_chosen: bool) {
        let StudySettings { problems, metrics, metrics_shown, .. } = &mut self.settings;
        let mut seen = HashSet::new();
        *metrics =
            problems.iter().flat_map(|it| &it.metrics).copied().filter(|&it| seen.insert(it)).collect();
        *metrics_shown = if are_chosen { metrics.len() } else { metrics.len().min(METRICS_SHOWN) };
    }
}

pub(super) fn check_cell_count(recipes: usize, problems: usize) -> Result<()> {
    if recipes.max(1).saturating_mul(problems.max(1)) <= STUDY_CELLS {
        return Ok(());
    }
    let recipes = if recipes == usize::MAX { "countless".to_owned() } else { recipes.to_string() };
    let message = format!(
        "the grid of recipes and problems is {recipes} by {problems}; the limit is {STUDY_CELLS} cells"
    );
    Err(Error::new(message).help("vary fewer values, or let `moeadsl tune` search them"))
}

/// The recipe's file. Its pipeline is not fitted to the plan's problem, so that `--problem` gives any cell.
fn runnable(recipe: &Recipe, plan: &Plan, seed: u64) -> String {
    // A change is to the stages that this problem's kinds of variable get.
    let pipeline = recipe
        .resolve_for(Some(plan).filter(|_| !recipe.changes.is_empty()))
        .unwrap_or_else(|_| plan.pipeline.clone());
    let start =
        recipe.start.as_ref().map(|path| std::path::absolute(path).unwrap_or_else(|_| PathBuf::from(path)));
    Recipe { seed, start, ..Plan { pipeline, ..plan.clone() }.resolved() }.to_ron()
}

fn stored_problem(
    case: &Case,
    treatment: &Treatment,
    problem: &NamedProblem,
    note: &mut impl FnMut(&str),
) -> Result<StoredProblem> {
    let shape = problem.shape();
    let name = case.name.clone().unwrap_or(problem.name.clone());
    let within = |error: Error| error.within(&format!("on `{name}`"));
    let reference = match &treatment.reference {
        Some(path) => Scoring::read_reference(path, shape, note).map(|it| Some((it.1, it.0.into_values()))),
        None => own_front(case, problem).map_err(within),
    };
    let mut stored = StoredProblem {
        name: name.clone(),
        pin: ProblemPin::of(problem),
        runs: treatment.runs.unwrap_or(DEFAULT_RUNS) as usize,
        metrics: Vec::new(),
        track: treatment.track.clone().unwrap_or_default(),
        reference: reference?,
        point: treatment.point.clone(),
        normalise: treatment.normalise.unwrap_or(false),
        is_pooled: false,
        published_as: case.published_as.clone(),
    };
    // Any front will do to find out which metrics apply.
    let scorer = stored.scorer(problem, Some(Matrix::zeros(1, shape.objectives.len()))).map_err(within)?;
    stored.is_pooled = stored.reference.is_none() && problem.problem.front(2).is_none();
    let mut usual = scorer.defaults();
    // Hypervolume is 0 for any run that stays far off, and distances depend on the objectives' units.
    usual.sort_by_key(|&metric| metric != if stored.is_pooled { Metric::Hv } else { Metric::Igd });
    stored.metrics = treatment.metrics.clone().unwrap_or(usual);
    stored
        .metrics
        .iter()
        .chain(&stored.track)
        .try_for_each(|&metric| scorer.check(metric))
        .map_err(within)?;
    Ok(stored)
}

/// The problem's front, if the case says how many points it has or where they lie.
fn own_front(case: &Case, problem: &NamedProblem) -> Result<Option<(String, Vec<f64>)>> {
    let Some(count) = case.reference_points.or(case.pareto_set.as_ref().map(|_| FRONT_POINTS)) else {
        return Ok(None);
    };
    if !(2..=STUDY_REFERENCE_POINTS).contains(&count) {
        let message = format!("`reference_points` must lie in [2, {STUDY_REFERENCE_POINTS}], found {count}");
        return Err(Error::new(message));
    }
    if let Some(set) = &case.pareto_set {
        return Ok(Some(("the study's `pareto_set`".to_owned(), set.front(&*problem.problem, count)?)));
    }
    let unknown =
        || Error::new(format!("`{}` has no known front to take `reference_points` of", problem.name));
    Ok(Some(("problem".to_owned(), problem.problem.front(count).ok_or_else(unknown)?)))
}

fn place_of(name: &Span, recipes: &[&str]) -> Result<usize> {
    recipes.iter().position(|own| *own == name.text()).ok_or_else(|| {
        let help = did_you_mean(name.text(), recipes.iter().copied());
        Error::new(format!("the study has no recipe `{}`", name.text())).at(name).help(help)
    })
}

fn refuse_twins(what: &str, names: &[&str]) -> Result<()> {
    let mut seen = HashSet::new();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::new(format!("two {what} are called `{name}`"))
            .help("remove one, or give it another `name`")),
        None => Ok(()),
    }
}
