//! Recipes as RON files.

use std::fmt::Write;
use std::path::Path;

use ron::value::RawValue;
use serde::Deserialize;

use super::{Recipe, parse_time, whole_number};
use crate::engine::{Budget, Limit};
use crate::limits::SOURCE_BYTES;
use crate::text::error::{Error, Mistakes, Result};
use crate::text::input::{parse_ron, read_text, ron_string};
use crate::text::source::Span;
use crate::text::suggest::did_you_mean;

/// Each file of `recipes/`, by its stem.
pub(crate) static BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/recipes.rs"));

/// Values stay raw until they are read, so that a mistake in one can be pointed at.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Recipe")]
struct Fields<'a> {
    name: Option<String>,
    about: Option<String>,
    source: Option<String>,
    #[serde(borrow)]
    problem: Option<&'a RawValue>,
    population: Option<&'a RawValue>,
    generations: Option<&'a RawValue>,
    evaluations: Option<&'a RawValue>,
    time: Option<&'a RawValue>,
    seed: Option<&'a RawValue>,
    start: Option<String>,
    pipeline: &'a RawValue,
}

pub(super) fn load(given: &Path, folder: &Path) -> Result<Recipe> {
    let (path, text) = (folder.join(given), given.to_string_lossy());
    let stem = given.file_stem().unwrap_or_default().to_string_lossy();
    let is_name = !text.contains(['/', '\\']) && given.extension().is_none();
    if is_name && !path.is_file() {
        return Recipe::built_in(&text);
    }
    match read_text(&path, SOURCE_BYTES) {
        Ok(source) => parse(&source, &stem, path.parent().unwrap_or(folder)),
        Err(error) if !path.exists() && built_in(&stem).is_some() => {
            Err(error.help(format!("the built-in recipe is `{stem}`")))
        }
        Err(error) => Err(error),
    }
}

fn parse(source: &Span, stem: &str, folder: &Path) -> Result<Recipe> {
    let fields: Fields = parse_ron(source)?;
    let mut recipe = Recipe::around(ron_string(source, fields.pipeline)?);
    recipe.name = fields.name.filter(|name| !name.trim().is_empty()).unwrap_or(stem.to_owned());
    (recipe.about, recipe.source) = (fields.about.unwrap_or_default(), fields.source.unwrap_or_default());
    recipe.start = fields.start.map(|start| folder.join(start));

    let mut mistakes = Mistakes::default();
    recipe.population_rule = fields.population.and_then(|raw| ron_string(source, raw).ok());
    let size = fields.population.filter(|_| recipe.population_rule.is_none());
    let [population, seed] = [size, fields.seed].map(|raw| mistakes.keep(ron_whole(source, raw?)));
    recipe = recipe.with_population(population);
    recipe.written_sizes =
        [fields.population, fields.evaluations].map(|raw| Some(source.locate(raw?.trim().get_ron())));
    recipe.seed = seed.unwrap_or(recipe.seed);
    if let Some(problem) = fields.problem.and_then(|raw| mistakes.keep(ron_string(source, raw))) {
        recipe.problem = (problem, folder.to_owned());
    }
    let budget = [fields.generations, fields.evaluations, fields.time];
    recipe.budget = ron_budget(source, budget, &mut mistakes).unwrap_or(recipe.budget);
    mistakes.finish().map(|()| recipe)
}

pub(crate) fn ron_whole(source: &Span, raw: &RawValue) -> Result<u64> {
    whole_number(&source.locate(raw.trim().get_ron()))
}

/// The budget that the fields `generations`, `evaluations` and `time` make, if any of them is given.
pub(crate) fn ron_budget(
    source: &Span,
    [generations, evaluations, time]: [Option<&RawValue>; 3],
    mistakes: &mut Mistakes,
) -> Option<Budget> {
    if let Some((_, second)) = generations.zip(evaluations) {
        mistakes.push(
            Error::new("a recipe gives `generations` or `evaluations`, not both")
                .at(&source.locate(second.trim().get_ron()))
                .help("remove one of them"),
        );
    }
    let [generations, evaluations] =
        [generations, evaluations].map(|raw| mistakes.keep(ron_whole(source, raw?)));
    let read_time = |raw| {
        ron_string(source, raw)
            .and_then(|time| parse_time(time.text()).map_err(|fault| Error::new(fault).at(&time)))
    };
    let seconds = time.and_then(|raw| mistakes.keep(read_time(raw)));
    let limit = generations.map(Limit::Generations).or(evaluations.map(Limit::Evaluations));
    (limit.is_some() || seconds.is_some()).then_some(Budget { limit, seconds })
}

fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(own, _)| *own == name).map(|(_, text)| *text)
}

impl Recipe {
    /// Reads what [`Recipe::to_ron`] wrote.
    pub(crate) fn parse(text: &Span) -> Result<Self> {
        parse(text, "", Path::new(""))
    }

    pub(crate) fn built_in(name: &str) -> Result<Self> {
        let text = built_in(name).ok_or_else(|| {
            let help = did_you_mean(name, BUILT_IN.iter().map(|(name, _)| *name));
            Error::new(format!("`{name}` is neither a file nor a built-in recipe")).help(help)
        })?;
        parse(&Span::new(format!("recipes/{name}.ron"), text), name, Path::new(""))
    }

    /// The text of a file that holds this recipe, with the pipeline as it is written here. Paths are
    /// written as they stand, and [`Recipe::set`]'s changes are not: take a plan's `resolved` for those.
    pub(crate) fn to_ron(&self) -> String {
        let mut text = "(\n".to_owned();
        let mut field = |name: &str, value: String| _ = writeln!(text, "    {name}: {value},");
        for (name, value) in [("name", &self.name), ("about", &self.about), ("source", &self.source)] {
            if !value.is_empty() {
                field(name, quoted(value));
            }
        }
        field("problem", quoted(self.problem.0.text()));
        let rule = self.population_rule.as_ref().map(|rule| quoted(rule.text()));
        field("population", rule.unwrap_or(self.population.to_string()));
        match self.budget.limit {
            Some(Limit::Generations(count)) => field("generations", count.to_string()),
            Some(Limit::Evaluations(count)) => field("evaluations", count.to_string()),
            None => {}
        }
        if let Some(seconds) = self.budget.seconds {
            field("time", quoted(&format!("{seconds}s")));
        }
        field("seed", self.seed.to_string());
        if let Some(start) = &self.start {
            field("start", quoted(&start.to_string_lossy()));
        }
        field("pipeline", quoted(self.pipeline.text()));
        text + ")\n"
    }
}

/// A RON string, with line breaks left as they are.
fn quoted(text: &str) -> String {
    let escape = |c: char| {
        if c == '"' || c == '\\' || (c.is_control() && c != '\n') {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
