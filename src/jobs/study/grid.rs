//! Checks a design's whole grid, before any run.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::Study;
use super::design::{Case, Design, Treatment};
use super::settings::{Cell, Sizes, StoredProblem, StoredRecipe, StudySettings, Terms};
use crate::analysis::Scoring;
use crate::analysis::metrics::{FRONT_POINTS, Metric};
use crate::jobs::store::{ProblemPin, VERSION};
use crate::limits::{STUDY_CELLS, STUDY_REFERENCE_POINTS, STUDY_RUNS};
use crate::numeric::matrix::Matrix;
use crate::pipeline::{Detail, Override};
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
        let mut study = self.empty_study();
        self.settle(note)?;
        self.add_to(&mut study, Vec::new(), note)?;
        study.gather_metrics();
        let StudySettings { metrics, metrics_shown, .. } = &mut study.settings;
        let are_chosen = self.cases.iter().any(|case| self.treatment(case).metrics.is_some());
        *metrics_shown = if are_chosen { metrics.len() } else { metrics.len().min(METRICS_SHOWN) };
        Ok(study)
    }

    /// Adds its problems and recipes to `study`, and a cell for each pair that has none. The `earlier` recipes,
    /// which the study has, run on the new problems only.
    pub(super) fn add_to(
        &mut self,
        study: &mut Study,
        earlier: Vec<Recipe>,
        note: &mut impl FnMut(&str),
    ) -> Result<()> {
        let mut recipes = self.varied()?;
        let (mut mistakes, given) = (Mistakes::default(), self.recipes.len());
        let names = recipes.iter().map(|(_, recipe)| &recipe.name).chain(self.imports.iter().map(|it| &it.0));
        let names: Vec<String> = names.cloned().collect();
        mistakes.keep(refuse_twins("recipes", &names));
        let names: HashSet<String> = names.into_iter().collect();
        for recipe in earlier.into_iter().filter(|recipe| !names.contains(&recipe.name)) {
            recipes.push((self.recipes.len(), recipe.clone()));
            self.recipes.push(recipe);
        }
        let mut grid = Grid::of(study);
        let places: Vec<usize> =
            recipes.iter().filter_map(|(_, it)| mistakes.keep(grid.place_of(it))).collect();
        mistakes.keep(grid.study.enlist(&self.imports));
        if let Some(name) = &self.baseline {
            let names: Vec<&str> =
                grid.study.settings.recipes.iter().map(|recipe| recipe.name.as_str()).collect();
            grid.study.settings.baseline = mistakes.keep(place_of(name, &names)).unwrap_or(0);
        }
        let mut said = HashSet::new();
        for case in self.cases.iter().filter(|_| places.len() == recipes.len()) {
            let treatment = self.treatment(case);
            let known = case.known.map(|place| Ok(grid.study.problems[place].clone()));
            let load = || self.own_problems.load(&case.problem.0, &case.problem.1);
            let Some(problem) = mistakes.keep(known.unwrap_or_else(load)) else { continue };
            let column = case.known.unwrap_or(grid.study.problems.len());
            if case.known.is_none() {
                let stored = mistakes.keep(stored_problem(case, &treatment, &problem, note));
                grid.study.settings.problems.extend(stored);
                grid.study.problems.push(problem.clone());
            }
            let mut entrants = mistakes.keep(self.entrants(case)).unwrap_or_default();
            entrants.retain(|&origin| origin < given || case.known.is_none());
            let changes = mistakes.keep(self.changes_on(case, &entrants)).unwrap_or_default();
            for ((origin, recipe), &place) in
                recipes.iter().zip(&places).filter(|it| entrants.contains(&it.0.0))
            {
                let mut recipe = treatment.sizes.applied_to(recipe.clone());
                let own = changes.iter().filter(|(_, concerned)| concerned[*origin]);
                recipe.changes.splice(0..0, own.map(|(change, _)| change.clone()));
                match recipe.check_on(&problem).and_then(|plan| grid.add([place, column], &recipe, plan)) {
                    // Most mistakes hold for many cells, and are said of the first.
                    Err(error) if said.insert(error.to_string()) => {
                        mistakes.push(error.within(&format!("`{}` on `{}`", recipe.name, problem.name)));
                    }
                    _ => {}
                }
                if mistakes.is_full() {
                    return mistakes.finish();
                }
            }
        }
        let settings = &mut study.settings;
        mistakes.keep(refuse_twins(
            "problems",
            &settings.problems.iter().map(|it| it.name.clone()).collect::<Vec<_>>(),
        ));
        mistakes.finish()?;
        settings.correction = self.correction.unwrap_or(settings.correction);
        settings.orientation = self.orientation.or(settings.orientation);
        settings.is_pairwise |= self.is_pairwise;
        if settings.problems.is_empty() {
            return Err(
                Error::new("the study has no problem").help("name those of the fronts with `--problem`")
            );
        }
        match settings.recipes.iter().find(|recipe| recipe.text.is_empty() && recipe.import.is_none()) {
            Some(recipe) => Err(Error::new(format!("no problem's `recipes` has `{}`", recipe.name))),
            None => Ok(()),
        }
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
            if case.known.is_none() && !entrants.iter().any(|&recipe| has[recipe]) {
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
        check_run_count(total)?;
        let highest = u64::MAX - STUDY_RUNS as u64;
        match self.seed.filter(|&seed| seed > highest) {
            Some(seed) => Err(Error::new(format!("a study's first seed is at most {highest}, found {seed}"))),
            None => Ok(()),
        }
    }

    pub(super) fn treatment(&self, case: &Case) -> Treatment {
        self.forced.or(&case.treatment).or(&self.usual)
    }

    /// The places of the recipes that run on a problem.
    fn entrants(&self, case: &Case) -> Result<HashSet<usize>> {
        let Some(only) = &case.only else { return Ok((0..self.recipes.len()).collect()) };
        let names: Vec<&str> = self.recipes.iter().map(|recipe| recipe.name.as_str()).collect();
        only.iter().map(|name| place_of(name, &names)).collect()
    }

    fn empty_study(&self) -> Study {
        let Treatment { runs, metrics, track, reference, point, normalise, .. } = self.forced.or(&self.usual);
        let terms = Terms {
            forced: self.forced.sizes,
            usual: self.sizes,
            set: self.changes.iter().map(|change| change.text().to_owned()).collect(),
            vary: self.variations.iter().map(|variation| variation.text()).collect(),
            reference: reference.map(|path| std::path::absolute(&path).unwrap_or(path)),
            more_metrics: Vec::new(),
            runs,
            metrics,
            track,
            point,
            normalise,
        };
        let settings = StudySettings {
            name: Some(self.name.clone()).filter(|name| !name.is_empty()).unwrap_or("study".to_owned()),
            about: self.about.clone(),
            source: self.source.clone(),
            purpose: self.purpose.clone(),
            seed: self.seed.unwrap_or(1),
            terms: Some(terms),
            ..StudySettings::default()
        };
        Study { settings, version: VERSION.into(), ..Study::default() }
    }
}

/// A study that is being added to, and the places of what it has.
struct Grid<'a> {
    study: &'a mut Study,
    recipes: HashMap<String, usize>,
    pipelines: HashMap<String, usize>,
    cells: HashMap<[usize; 2], usize>,
}

impl<'a> Grid<'a> {
    fn of(study: &'a mut Study) -> Self {
        let StudySettings { recipes, pipelines, cells, .. } = &study.settings;
        Self {
            recipes: recipes.iter().map(|recipe| recipe.name.clone()).zip(0..).collect(),
            pipelines: pipelines.iter().cloned().zip(0..).collect(),
            cells: cells.iter().map(|cell| [cell.recipe, cell.problem]).zip(0..).collect(),
            study,
        }
    }

    /// Adds the recipe, unless one has its name.
    fn place_of(&mut self, recipe: &Recipe) -> Result<usize> {
        let stored = &mut self.study.settings.recipes;
        let place = *self.recipes.entry(recipe.name.clone()).or_insert(stored.len());
        if place == stored.len() {
            // If it does not resolve, the check of its cells says why.
            let own = recipe.resolve().ok().zip(recipe.settled().ok());
            let own = own.map(|(pipeline, (settled, _))| (pipeline.line(Detail::Given), Sizes::of(&settled)));
            stored.push(StoredRecipe { name: recipe.name.clone(), text: String::new(), own, import: None });
        }
        match stored[place].import {
            Some(_) => {
                Err(Error::new(format!("the study's `{}` is imported", recipe.name)).help(ANOTHER_NAME))
            }
            None => Ok(place),
        }
    }

    /// Adds the cell of a recipe on a problem. One that is there must be the same.
    fn add(&mut self, pair: [usize; 2], recipe: &Recipe, plan: Plan) -> Result<()> {
        let Study { settings, plans, .. } = &mut *self.study;
        if let Some(&cell) = self.cells.get(&pair) {
            let is_same = plans[cell].as_ref().is_some_and(|own| own.pipeline() == plan.pipeline())
                && settings.cells[cell].sizes() == Sizes::of(&plan.recipe);
            let differs =
                || Error::new("the study has runs under this name, with other settings").help(ANOTHER_NAME);
            return is_same.then_some(()).ok_or_else(differs);
        }
        let text = &mut settings.recipes[pair[0]].text;
        if text.is_empty() {
            *text = runnable(recipe, &plan, settings.seed);
        }
        let pipeline = *self.pipelines.entry(plan.pipeline()).or_insert_with_key(|text| {
            settings.pipelines.push(text.clone());
            settings.pipelines.len() - 1
        });
        settings.cells.push(Cell::of(&plan, [pair[0], pair[1], pipeline]));
        plans.push(Some(plan));
        Ok(())
    }
}

const ANOTHER_NAME: &str = "give the new one another `name`; `--vary KEY=VALUE` names a variation by itself";

impl Study {
    /// Adds the problems' metrics to the study's.
    pub(super) fn gather_metrics(&mut self) {
        let StudySettings { problems, metrics, .. } = &mut self.settings;
        add_new(metrics, problems.iter().flat_map(|problem| &problem.metrics));
    }
}

pub(super) fn add_new<'a>(metrics: &mut Vec<Metric>, more: impl IntoIterator<Item = &'a Metric>) {
    for &metric in more {
        metrics.extend((!metrics.contains(&metric)).then_some(metric));
    }
}

pub(super) fn check_run_count(total: u64) -> Result<()> {
    let message = || format!("the study has {total} runs; the limit is {STUDY_RUNS}");
    let fits = total <= STUDY_RUNS as u64;
    fits.then_some(()).ok_or_else(|| Error::new(message()).help("give fewer `--runs`, or split the study"))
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
        sizes: treatment.sizes,
        set: case.changes.iter().map(|change| change.text().to_owned()).collect(),
    };
    // Any front will do to find out which metrics apply.
    let scorer = stored.scorer(problem, Some(Matrix::zeros(1, shape.objectives.len()))).map_err(within)?;
    stored.is_pooled = stored.reference.is_none() && problem.problem.front(2).is_none();
    let mut usual = scorer.defaults();
    // Hypervolume is 0 for any run that stays far off, and distances depend on the objectives' units.
    usual.sort_by_key(|&metric| metric != if stored.is_pooled { Metric::Hv } else { Metric::Igd });
    stored.metrics = treatment.metrics.clone().unwrap_or(usual);
    stored.check_metrics(problem).map(|()| stored)
}

impl StoredProblem {
    pub(super) fn check_metrics(&self, problem: &NamedProblem) -> Result<()> {
        let scorer = self.scorer(problem, Some(Matrix::zeros(1, problem.shape().objectives.len())))?;
        let checked = self.metrics.iter().chain(&self.track).try_for_each(|&metric| scorer.check(metric));
        checked.map_err(|error| error.within(&format!("on `{}`", self.name)))
    }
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

fn refuse_twins(what: &str, names: &[String]) -> Result<()> {
    let mut seen = HashSet::new();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::new(format!("two {what} are called `{name}`"))
            .help("remove one, or give it another `name`")),
        None => Ok(()),
    }
}
