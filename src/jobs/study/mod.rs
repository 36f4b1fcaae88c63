//! Studies: recipes x problems x seeds, from the [`Design`] that the user wrote to tables and a report.
//!
//! Invariant: `folder.json` fixes every run, and the journals hold every finished one. All else in the
//! folder is derived from those two, so it does not matter when, where or on how many threads a run was made.

mod ablation;
mod campaign;
mod design;
mod errand;
mod execute;
mod file;
mod grid;
mod journal;
mod output;
mod pairwise;
mod published;
mod ranking;
mod remarks;
mod report;
mod results;
mod settings;
pub(crate) mod slurm;
mod trace;

use std::collections::HashSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use ablation::USUAL_SELECTORS;
pub(crate) use campaign::{Launch, Relaunch, report, resume, start};
pub(crate) use design::{Design, Variation, split_list};
pub(crate) use execute::run_errand;

use super::context::{Context, each};
use crate::jobs::store::{Durability, Folder, Kind, Manifest, VERSION};
use crate::problems::NamedProblem;
use crate::recipe::Plan;
use crate::text::error::{Error, Result};
use crate::text::spell::file_stem;
use results::StudyResults;
use settings::StudySettings;

/// A grid that passed every check.
pub(crate) struct Study {
    settings: StudySettings,
    /// One for each of the settings' problems, and one for each of their cells.
    problems: Vec<NamedProblem>,
    plans: Vec<Plan>,
    command: String,
    /// Of the program that began it.
    version: String,
}

/// One run: a cell of the grid, and which of the seeds, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Task {
    cell: usize,
    repeat: usize,
}

impl Study {
    /// Makes the study's folder, with each recipe as a file that runs.
    fn create(&mut self, out: Option<&Path>, command: &str) -> Result<Folder> {
        let folder = Folder::create(out, &self.settings.name)?;
        for (recipe, file) in self.settings.recipes.iter().zip(self.recipe_files()) {
            output::write(&folder, &file, &recipe.text)?;
        }
        Manifest::new(Kind::Study, command, &self.settings).write(&folder, Vec::new(), Durability::Cached)?;
        command.clone_into(&mut self.command);
        Ok(folder)
    }

    /// Reads the study in the folder at `path`, without writing there.
    fn open(path: &Path, context: &Context) -> Result<Self> {
        let Manifest { settings, command, version, .. } = Manifest::<StudySettings>::read(path)?;
        Ok(Self { command, version, ..Self::of(settings, path, context)? })
    }

    /// Loads the problems and checks the recipes of the study whose folder is at `path`.
    fn of(mut settings: StudySettings, path: &Path, context: &Context) -> Result<Self> {
        if !settings.is_sound() {
            return Err(Error::new(format!("the `folder.json` of `{}` is damaged", path.display())));
        }
        let problems =
            settings.problems.iter_mut().map(|it| it.pin.load(&it.name, Kind::Study, path, context.problems));
        let problems: Vec<_> = problems.collect::<Result<_>>()?;
        let plans = settings.cells.iter().map(|cell| settings.plan(cell, &problems[cell.problem], context));
        let (command, version) = (String::new(), VERSION.to_owned());
        Ok(Self { plans: plans.collect::<Result<_>>()?, settings, problems, command, version })
    }

    fn refuse_outdated(&self, tasks: &[Task]) -> Result<()> {
        tasks.iter().try_for_each(|task| self.plans[task.cell].problem.refuse_outdated())
    }

    /// The version that began the study, if it is not this one.
    pub(crate) fn other_version(&self) -> Option<&str> {
        Some(self.version.as_str()).filter(|&version| version != VERSION)
    }

    pub(crate) fn run_count(&self) -> usize {
        (0..self.plans.len()).map(|cell| self.repeats(cell)).sum()
    }

    /// Seed by seed, so that any stretch of them is a fair sample of the work.
    pub(crate) fn tasks(&self) -> Vec<Task> {
        let cells = 0..self.plans.len();
        let mut tasks: Vec<_> = cells.flat_map(|cell| self.tasks_of(cell)).collect();
        tasks.sort_by_key(|task| task.repeat);
        tasks
    }

    fn tasks_of(&self, cell: usize) -> impl Iterator<Item = Task> + Clone + use<> {
        (0..self.repeats(cell)).map(move |repeat| Task { cell, repeat })
    }

    fn repeats(&self, cell: usize) -> usize {
        self.settings.cells.get(cell).map_or(0, |cell| self.settings.problems[cell.problem].runs)
    }

    fn seed(&self, task: Task) -> u64 {
        self.settings.seed + task.repeat as u64
    }

    /// A problem's cells, each with its recipe's place.
    fn cells_of(&self, problem: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let cells = self.settings.cells.iter().enumerate();
        cells.filter(move |(_, cell)| cell.problem == problem).map(|(place, cell)| (place, cell.recipe))
    }

    /// The names of a cell's recipe and problem.
    fn names(&self, cell: usize) -> (&str, &str) {
        let cell = &self.settings.cells[cell];
        (&self.settings.recipes[cell.recipe].name, &self.settings.problems[cell.problem].name)
    }

    fn recipe_stems(&self) -> Vec<String> {
        stems(self.settings.recipes.iter().map(|recipe| recipe.name.as_str()))
    }

    fn problem_stems(&self) -> Vec<String> {
        stems(self.settings.problems.iter().map(|problem| problem.name.as_str()))
    }

    fn recipe_files(&self) -> Vec<String> {
        self.recipe_stems().iter().map(|stem| format!("recipes/{stem}.ron")).collect()
    }
}

/// A file stem for each name, no two alike.
fn stems<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |(place, name): (usize, &str)| {
        let stem = file_stem(name);
        // Plain stems hold no dots.
        if taken.insert(stem.clone()) { stem } else { format!("{stem}.{}", place + 1) }
    };
    names.enumerate().map(stem).collect()
}
