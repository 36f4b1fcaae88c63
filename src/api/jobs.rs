//! What a [`Host`](super::Host) is asked to do. Each setting is the command line's flag of the same name, and
//! nothing is checked until the work starts.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use crate::analysis::Scoring;
use crate::analysis::metrics::Metric;
use crate::analysis::stats::Correction;
use crate::engine::Budget;
use crate::jobs::Context;
use crate::jobs::run::read_reused;
use crate::jobs::study::{Design, Import, Launch, Sizes, Variation};
use crate::jobs::tune::Request;
use crate::limits::THREADS;
use crate::output::tables::Orientation;
use crate::recipe::{Plan, Recipe};
use crate::text::error::{Error, Mistakes, Result};
use crate::text::source::Span;

const DEFAULT_TUNING_RUNS: u64 = 1000;

/// One run, with a folder.
#[derive(Clone)]
#[must_use]
pub struct RunJob {
    recipe: Recipe,
    pub(super) out: Option<PathBuf>,
    track: Vec<String>,
    reference: Option<PathBuf>,
    point: Option<Vec<f64>>,
    workers: Option<usize>,
    stall: Option<u64>,
    reuse: Vec<PathBuf>,
}

impl RunJob {
    /// A run of `recipe`, in a new folder under `runs/`.
    pub fn new(recipe: Recipe) -> Self {
        Self {
            recipe,
            out: None,
            track: Vec::new(),
            reference: None,
            point: None,
            workers: None,
            stall: None,
            reuse: Vec::new(),
        }
    }

    /// The folder to save in, which must hold no results.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Adds a metric to `history.csv`.
    pub fn track(mut self, metric: &str) -> Self {
        self.track.push(metric.to_owned());
        self
    }

    /// A front to score against, in place of the problem's.
    pub fn reference(self, path: impl Into<PathBuf>) -> Self {
        Self { reference: Some(path.into()), ..self }
    }

    /// The hypervolume's reference point.
    pub fn point(self, point: &[f64]) -> Self {
        Self { point: Some(point.to_vec()), ..self }
    }

    /// Keeps so many evaluations in flight, each on a thread of its own, and takes each result as it arrives.
    /// The result then depends on the order of arrival, which is logged.
    pub fn workers(self, workers: usize) -> Self {
        Self { workers: Some(workers), ..self }
    }

    /// Ends the run before its budget once the front has not improved in so many evaluations.
    pub fn stall(self, evaluations: u64) -> Self {
        Self { stall: Some(evaluations), ..self }
    }

    /// Adds the evaluations of a run's folder, or of a table. They are neither paid for nor counted.
    pub fn reuse(mut self, path: impl Into<PathBuf>) -> Self {
        self.reuse.push(path.into());
        self
    }

    /// With `is_told`, for a run whose values will be brought to it.
    pub(crate) fn check(&self, is_told: bool, context: &Context) -> Result<(Plan, Scoring)> {
        let mut plan = context.equip(self.recipe.clone()).check_among(context.problems)?;
        if let Some(workers) = self.workers.filter(|workers| !(1..=THREADS).contains(workers)) {
            return Err(Error::new(format!("`workers` must be from 1 to {THREADS}, found {workers}")));
        }
        if self.stall == Some(0) {
            return Err(Error::new("`stall` must be at least 1 evaluation"));
        }
        plan.stall = self.stall;
        let is_refused = |point: &&[f64]| {
            plan.problem.problem.is_costly()
                && plan.problem.problem.known_violation(point).partial_cmp(&0.0).is_none_or(Ordering::is_gt)
        };
        let refused = plan.start.iter().flat_map(|points| points.rows()).filter(is_refused).count();
        if refused > 0 {
            context.warn(&format!("of the start points, {refused} will not be evaluated, for breaking a constraint that needs no simulator"));
        }
        let reused = read_reused(&self.reuse, &plan.problem, is_told, context)?;
        (plan.in_flight, plan.reused) = (self.workers, (!reused.is_empty()).then(|| reused.into()));
        let read = |path| Scoring::read_reference(path, plan.problem.shape(), &mut |text| context.warn(text));
        let reference = self.reference.as_deref().map(read).transpose()?;
        let scoring =
            Scoring { track: Metric::parse_all(&self.track)?, reference, point: self.point.clone() };
        scoring.scorer(&plan.problem)?;
        Ok((plan, scoring))
    }
}

/// Recipes on problems over many seeds: a study, or the grid of an ablation.
#[derive(Clone, Default)]
#[must_use]
pub struct StudyJob {
    pub(crate) design: Design,
    pub(crate) launch: Launch,
    problems: Vec<Span>,
    variations: Vec<Span>,
    metrics: Vec<String>,
    track: Vec<String>,
    correction: Option<String>,
    rows: Option<String>,
    fronts: Vec<(String, PathBuf)>,
    objectives: Vec<String>,
    split: Vec<String>,
    pub(super) extended: Option<PathBuf>,
    /// How many were added as text.
    pipelines: usize,
}

impl StudyJob {
    /// A study with no recipe yet, in a new folder under `runs/`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a study file, or takes the built-in study of that name. Its published figures are set beside
    /// the measured ones, as `reproduce` does, unless more than its runs, seed and folder are changed.
    ///
    /// # Errors
    ///
    /// If there is neither, or the file is no study.
    pub fn load(path_or_name: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { design: Design::load(path_or_name.as_ref())?, ..Self::default() })
    }

    /// Adds a recipe. No two may have one [name](Recipe::name).
    pub fn recipe(self, recipe: Recipe) -> Self {
        self.changed(|job| job.design.add_recipe(recipe))
    }

    /// Adds recipes as [`Recipe::load`] finds them. One whose name is taken goes by its path.
    ///
    /// # Errors
    ///
    /// For all that cannot be loaded, at once.
    pub fn load_recipes(mut self, paths_or_names: &[impl AsRef<str>]) -> Result<Self> {
        let mut mistakes = Mistakes::default();
        for given in paths_or_names.iter().map(AsRef::as_ref) {
            if let Some(recipe) = mistakes.keep(Recipe::load(given)) {
                // A copy of a recipe file often still has the original's name.
                let is_taken = self.design.has_recipe(&recipe.name);
                self = self.recipe(if is_taken { recipe.name(given) } else { recipe });
            }
        }
        mistakes.finish().map(|()| self)
    }

    /// Adds a pipeline, written as `TEXT` or `NAME=TEXT`. One whose name is taken gets a number.
    pub fn pipeline(mut self, text: &str) -> Self {
        let mut recipe = named_pipeline(&Span::new("--pipeline", text));
        self.pipelines += 1;
        if self.design.has_recipe(&recipe.name) {
            recipe.name = format!("{}-{}", recipe.name, self.pipelines);
        }
        self.recipe(recipe)
    }

    /// Adds another tool's runs under `name`, from a folder that has one for each problem. In that, each file
    /// is a run, or each of its sets.
    pub fn fronts(self, name: &str, folder: impl Into<PathBuf>) -> Self {
        self.changed(|job| job.fronts.push((name.to_owned(), folder.into())))
    }

    /// The objectives' columns in the files of [`StudyJob::fronts`] that need it: names, or numbers from 1.
    pub fn objectives(mut self, columns: &[impl AsRef<str>]) -> Self {
        self.objectives = columns.iter().map(|it| it.as_ref().to_owned()).collect();
        self
    }

    /// The columns that tell runs apart in those files, if they are not called `run` or `seed`.
    pub fn split(mut self, columns: &[impl AsRef<str>]) -> Self {
        self.split = columns.iter().map(|it| it.as_ref().to_owned()).collect();
        self
    }

    /// Adds the job to the study in `folder`, which then makes only the runs that are new.
    /// [`StudyJob::runs`] is the new total.
    pub fn extend(mut self, folder: impl Into<PathBuf>) -> Self {
        self.extended = Some(folder.into());
        self
    }

    /// Adds a metric to draw convergence curves of.
    pub fn track(mut self, metric: &str) -> Self {
        self.track.push(metric.to_owned());
        self
    }

    /// How p-values are corrected: `holm`, `holm-per-problem`, `bonferroni`, `fdr` or `none`.
    pub fn correction(mut self, name: &str) -> Self {
        self.correction = Some(name.to_owned());
        self
    }

    /// What the summaries have a row for: `problems` or `recipes`.
    pub fn rows(mut self, what: &str) -> Self {
        self.rows = Some(what.to_owned());
        self
    }

    /// Adds a problem. Without any, they are those of the study's file, or else of its recipes.
    pub fn problem(self, problem: &str) -> Self {
        self.changed(|job| job.problems.push(Span::new("--problem", problem)))
    }

    /// Runs the recipes that have the key once with each value, as in `de.CR=0.1,0.9`.
    pub fn vary(self, variation: &str) -> Self {
        self.changed(|job| job.variations.push(Span::new("--vary", variation)))
    }

    /// Changes the recipes that have the key, as [`Recipe::set`] does.
    pub fn set(self, change: &str) -> Self {
        self.changed(|job| job.design.changes.push(Span::new("--set", change)))
    }

    /// Gives every recipe this number of members.
    pub fn population(self, population: usize) -> Self {
        self.changed(|job| job.design.forced.sizes.population = Some(population as u64))
    }

    /// Gives every run this budget.
    pub fn budget(self, budget: Budget) -> Self {
        self.changed(|job| {
            job.design.forced.sizes = Sizes::new(job.design.forced.sizes.population, Some(budget))
        })
    }

    /// The recipe that the others are tested against, in place of the first.
    pub fn baseline(self, name: &str) -> Self {
        self.changed(|job| job.design.baseline = Some(Span::new("--baseline", name)))
    }

    /// Adds a metric. The first is the main one.
    pub fn metric(self, metric: &str) -> Self {
        self.changed(|job| job.metrics.push(metric.to_owned()))
    }

    /// A front to score against, in place of the problems'.
    pub fn reference(self, path: impl Into<PathBuf>) -> Self {
        self.changed(|job| job.design.forced.reference = Some(path.into()))
    }

    /// The hypervolume's reference point.
    pub fn point(self, point: &[f64]) -> Self {
        self.changed(|job| job.design.forced.point = Some(point.to_vec()))
    }

    /// Scales each objective by the reference front's range before scoring.
    pub fn normalise(self) -> Self {
        self.changed(|job| job.design.forced.normalise = Some(true))
    }

    /// The runs of each recipe on each problem.
    pub fn runs(mut self, runs: u64) -> Self {
        self.design.forced.runs = Some(runs);
        self
    }

    /// The first seed. The others count on from it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.design.seed = Some(seed);
        self
    }

    /// The folder to save in, which must hold no results.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.launch.out = Some(folder.into());
        self
    }

    /// Leaves out `report.html` and the figures.
    pub fn no_report(mut self) -> Self {
        self.launch.skips_report = true;
        self
    }

    fn changed(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        Self { design: self.design.plain(), ..self }
    }

    pub(super) fn design(&self, context: &Context) -> Result<Design> {
        let (mut design, mut mistakes) = (self.design.clone().equipped(context), Mistakes::default());
        for (name, folder) in self.fronts.iter().cloned() {
            let (objectives, split) = (self.objectives.clone(), self.split.clone());
            design.imports.push((name, Import { folder, objectives, split }));
        }
        if design.is_empty() && self.extended.is_none() {
            return Err(
                Error::new("the study has no recipe").help("name one with `--recipe`, or in `recipes`")
            );
        }
        if !self.problems.is_empty() {
            design.choose_problems(self.problems.clone());
        }
        design
            .variations
            .extend(self.variations.iter().filter_map(|text| mistakes.keep(Variation::parse(text))));
        design.forced.metrics = mistakes.keep(Metric::parse_all(&self.metrics)).filter(|all| !all.is_empty());
        design.forced.track = mistakes.keep(Metric::parse_all(&self.track)).filter(|all| !all.is_empty());
        design.correction = self
            .correction
            .as_deref()
            .and_then(|it| mistakes.keep(Correction::parse(it)))
            .or(design.correction);
        design.orientation =
            self.rows.as_deref().and_then(|it| mistakes.keep(Orientation::parse(it))).or(design.orientation);
        if self.extended.is_some() && self.launch.out.is_some() {
            mistakes.push(
                Error::new("an extension is saved in the study's own folder").help("leave out `--out`"),
            );
        }
        mistakes.finish().map(|()| design)
    }
}

/// No pipeline starts with a lone word and `=`.
fn named_pipeline(text: &Span) -> Recipe {
    let is_name =
        |name: &str| !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || "(#".contains(c));
    match text
        .text()
        .split_once('=')
        .map(|(name, rest)| (name.trim(), rest))
        .filter(|(name, _)| is_name(name))
    {
        Some((name, rest)) => Recipe { name: name.to_owned(), ..Recipe::around(text.locate(rest)) },
        None => Recipe::around(text.clone()),
    }
}

/// A search for a recipe.
#[derive(Clone)]
#[must_use]
pub struct TuneJob {
    recipe: Recipe,
    is_structure_open: bool,
    keeps_structure: bool,
    problems: Vec<Span>,
    holdout: Vec<Span>,
    runs: u64,
    pub(super) out: Option<PathBuf>,
}

impl TuneJob {
    /// Fills the holes of `recipe` or, if it has none, tunes all its parameters. The recipe gives each run's
    /// population and budget, and the tuning's seed.
    pub fn new(recipe: Recipe) -> Self {
        let (problems, holdout, out) = Default::default();
        Self {
            recipe,
            is_structure_open: false,
            keeps_structure: false,
            problems,
            holdout,
            runs: DEFAULT_TUNING_RUNS,
            out,
        }
    }

    /// Takes the recipe only as a starting point, so that its stages may change too.
    pub fn open_structure(self) -> Self {
        Self { is_structure_open: true, keeps_structure: false, ..self }
    }

    /// Changes only parameters and holes, and drops no stage or branch, even an idle one.
    pub fn keep_structure(self) -> Self {
        Self { is_structure_open: false, keeps_structure: true, ..self }
    }

    /// Adds a problem to tune on. Without any, it is the recipe's.
    pub fn problem(mut self, problem: &str) -> Self {
        self.problems.push(Span::new("--problem", problem));
        self
    }

    /// Adds a problem on which the result is only measured.
    pub fn holdout(mut self, problem: &str) -> Self {
        self.holdout.push(Span::new("--holdout", problem));
        self
    }

    /// The most runs to make in all, in place of 1,000.
    pub fn runs(self, runs: u64) -> Self {
        Self { runs, ..self }
    }

    /// The folder to save in, which must hold no results.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    pub(super) fn request(&self, context: &Context) -> Result<Request> {
        let load = |specs: &[Span]| {
            specs.iter().map(|it| context.problems.load(it, Path::new(""))).collect::<Result<_>>()
        };
        Ok(Request {
            recipe: context.equip(self.recipe.clone()),
            is_structure_open: self.is_structure_open,
            keeps_structure: self.keeps_structure,
            has_few_seeds: false,
            problems: load(&self.problems)?,
            holdout: load(&self.holdout)?,
            budget: self.runs,
        })
    }
}
