//! Studies as RON files.

use std::path::Path;

use ron::value::RawValue;
use serde::Deserialize;

use super::design::{Case, Design, Treatment, Variation};
use super::grid::check_cell_count;
use super::published::{self, Paper};
use super::settings::{Import, Purpose, Sizes};
use crate::analysis::ParetoSet;
use crate::analysis::metrics::Metric;
use crate::analysis::stats::Correction;
use crate::limits::SOURCE_BYTES;
use crate::output::tables::Orientation;
use crate::recipe::{Recipe, ron_budget, ron_whole};
use crate::text::error::{Error, Mistakes, Result};
use crate::text::input::{parse_ron, read_text, ron_string};
use crate::text::source::Span;
use crate::text::suggest::did_you_mean;

/// Each file of `recipes/studies/`, by its stem.
static BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/studies.rs"));

/// Values stay raw until they are read, so that a mistake in one can be pointed at.
type Raw<'a> = Option<&'a RawValue>;
type RawList<'a> = Option<Vec<&'a RawValue>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Study")]
struct StudyFields<'a> {
    name: Option<String>,
    about: Option<String>,
    source: Option<String>,
    #[serde(borrow)]
    recipes: RawList<'a>,
    problems: RawList<'a>,
    vary: RawList<'a>,
    set: RawList<'a>,
    runs: Raw<'a>,
    seed: Raw<'a>,
    population: Raw<'a>,
    generations: Raw<'a>,
    evaluations: Raw<'a>,
    time: Raw<'a>,
    metrics: RawList<'a>,
    track: RawList<'a>,
    pairwise: Option<bool>,
    normalise: Option<bool>,
    baseline: Raw<'a>,
    correction: Raw<'a>,
    rows: Raw<'a>,
    fronts: Option<Vec<FrontsFields>>,
    published: Option<published::Fields<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Recipe")]
struct RecipeFields<'a> {
    name: Option<String>,
    #[serde(borrow)]
    recipe: Raw<'a>,
    pipeline: Raw<'a>,
    set: RawList<'a>,
    population: Raw<'a>,
    generations: Raw<'a>,
    evaluations: Raw<'a>,
    time: Raw<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Fronts")]
struct FrontsFields {
    name: String,
    folder: String,
    #[serde(default)]
    objectives: Vec<String>,
    #[serde(default)]
    split: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Problem")]
struct ProblemFields<'a> {
    name: Option<String>,
    #[serde(borrow)]
    problem: &'a RawValue,
    recipes: RawList<'a>,
    set: RawList<'a>,
    runs: Raw<'a>,
    population: Raw<'a>,
    generations: Raw<'a>,
    evaluations: Raw<'a>,
    time: Raw<'a>,
    metrics: RawList<'a>,
    track: RawList<'a>,
    reference: Option<String>,
    reference_points: Raw<'a>,
    pareto_set: Option<Vec<Vec<Vec<f64>>>>,
    point: Option<Vec<f64>>,
    normalise: Option<bool>,
    published_as: Option<(String, String)>,
}

impl Design {
    /// Reads a study file or, if there is none at that path, takes the built-in study of that name.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let (text, stem) = (path.to_string_lossy(), path.file_stem().unwrap_or_default().to_string_lossy());
        if path.is_file() || path.extension().is_some() || text.contains(['/', '\\']) {
            return parse(read_text(path, SOURCE_BYTES)?, &stem, path.parent().unwrap_or(Path::new("")));
        }
        let Some((name, source)) = BUILT_IN.iter().find(|(name, _)| *name == text) else {
            let help = match Recipe::built_in(&text) {
                _ if path.is_dir() => format!("`moeadsl resume {text}` goes on with a study's folder"),
                Ok(_) => format!("it is a recipe, which a study takes as `--recipe {text}`"),
                Err(_) => did_you_mean(&text, BUILT_IN.iter().map(|(name, _)| *name)),
            };
            return Err(Error::new(format!("`{text}` is neither a file nor a built-in study")).help(help));
        };
        parse(Span::new(format!("recipes/studies/{name}.ron"), *source), name, Path::new(""))
    }
}

fn parse(source: Span, stem: &str, folder: &Path) -> Result<Design> {
    #[derive(Deserialize)]
    struct RecipeMark<'a> {
        #[serde(borrow)]
        pipeline: Raw<'a>,
    }
    let fields: StudyFields = parse_ron(&source).map_err(|error| match parse_ron(&source) {
        Ok(RecipeMark { pipeline: Some(_) }) => {
            error.help("this is a recipe, which a study takes with `--recipe`")
        }
        _ => error,
    })?;
    let (recipes, problems) = (fields.recipes.unwrap_or_default(), fields.problems.unwrap_or_default());
    check_cell_count(recipes.len(), problems.len())?;
    let mut reader = Reader { source: &source, folder, mistakes: Mistakes::default() };
    let sizes = reader.sizes(fields.population, [fields.generations, fields.evaluations, fields.time]);
    let paper = fields.published.and_then(|fields| reader.mistakes.keep(Paper::read(fields, &source)));
    let variations = reader.texts(fields.vary);
    let import = |FrontsFields { name, folder: own, objectives, split }| {
        (name, Import { folder: folder.join(own), objectives, split })
    };
    let design = Design {
        imports: fields.fronts.into_iter().flatten().map(import).collect(),
        correction: reader.parsed(fields.correction, Correction::parse),
        orientation: reader.parsed(fields.rows, Orientation::parse),
        name: fields.name.filter(|name| !name.trim().is_empty()).unwrap_or(stem.to_owned()),
        about: fields.about.unwrap_or_default(),
        source: fields.source.unwrap_or_default(),
        purpose: paper.map_or(Purpose::Study, Purpose::Reproduction),
        recipes: recipes.into_iter().filter_map(|raw| reader.recipe(raw, sizes)).collect(),
        cases: problems.into_iter().filter_map(|raw| reader.case(raw)).collect(),
        sizes,
        changes: reader.texts(fields.set),
        variations: variations
            .iter()
            .filter_map(|text| reader.mistakes.keep(Variation::parse(text)))
            .collect(),
        seed: reader.whole(fields.seed),
        baseline: reader.text(fields.baseline),
        is_pairwise: fields.pairwise.unwrap_or(false),
        usual: Treatment {
            runs: reader.whole(fields.runs),
            metrics: reader.metrics(fields.metrics),
            track: reader.metrics(fields.track),
            normalise: fields.normalise,
            ..Treatment::default()
        },
        ..Design::default()
    };
    reader.mistakes.finish().map(|()| design)
}

struct Reader<'a> {
    source: &'a Span,
    folder: &'a Path,
    mistakes: Mistakes,
}

impl Reader<'_> {
    /// A recipe's name or path, or a recipe with settings.
    fn recipe(&mut self, raw: &RawValue, sizes: Sizes) -> Option<Recipe> {
        if let Ok(name) = ron_string(self.source, raw) {
            return self.load(&name).map(|recipe| sizes.applied_to(recipe));
        }
        let place = self.source.locate(raw.trim().get_ron());
        let fields: RecipeFields = self.mistakes.keep(parse_ron(&place))?;
        if fields.recipe.or(fields.pipeline).is_none() {
            self.mistakes.push(Error::new("expected a `recipe` or a `pipeline` here").at(&place));
        }
        let mut recipe = match (self.text(fields.recipe), self.text(fields.pipeline)) {
            (Some(name), Some(pipeline)) => self.load(&name)?.with_pipeline(pipeline),
            (Some(name), None) => self.load(&name)?,
            (None, pipeline) => Recipe::around(pipeline?),
        };
        recipe.changes = self.texts(fields.set);
        let changed = recipe.changes.iter().fold(recipe.name, |name, change| name + " " + change.text());
        recipe.name = fields.name.filter(|name| !name.trim().is_empty()).unwrap_or(changed);
        let own = self.sizes(fields.population, [fields.generations, fields.evaluations, fields.time]);
        Some(own.applied_to(sizes.applied_to(recipe)))
    }

    fn load(&mut self, name: &Span) -> Option<Recipe> {
        self.mistakes
            .keep(Recipe::load_from(Path::new(name.text()), self.folder).map_err(|error| error.at(name)))
    }

    /// A problem's name or path, or a problem with settings.
    fn case(&mut self, raw: &RawValue) -> Option<Case> {
        if let Ok(problem) = ron_string(self.source, raw) {
            return Some(Case::new(problem, self.folder));
        }
        let place = self.source.locate(raw.trim().get_ron());
        let fields: ProblemFields = self.mistakes.keep(parse_ron(&place))?;
        let points = self.whole(fields.reference_points);
        Some(Case {
            name: fields.name.filter(|name| !name.trim().is_empty()),
            treatment: Treatment {
                sizes: self.sizes(fields.population, [fields.generations, fields.evaluations, fields.time]),
                runs: self.whole(fields.runs),
                metrics: self.metrics(fields.metrics),
                track: self.metrics(fields.track),
                reference: fields.reference.map(|path| self.folder.join(path)),
                point: fields.point,
                normalise: fields.normalise,
            },
            changes: self.texts(fields.set),
            only: fields.recipes.map(|names| self.texts(Some(names))),
            reference_points: points.map(|count| count.try_into().unwrap_or(usize::MAX)),
            pareto_set: fields.pareto_set.map(ParetoSet),
            published_as: fields.published_as,
            ..Case::new(self.text(Some(fields.problem))?, self.folder)
        })
    }

    fn sizes(&mut self, population: Raw, budget: [Raw; 3]) -> Sizes {
        Sizes::new(self.whole(population), ron_budget(self.source, budget, &mut self.mistakes))
    }

    fn parsed<T>(&mut self, raw: Raw, parse: fn(&str) -> Result<T>) -> Option<T> {
        let word = self.text(raw)?;
        self.mistakes.keep(parse(word.text()).map_err(|error| error.at(&word)))
    }

    fn metrics(&mut self, names: RawList) -> Option<Vec<Metric>> {
        let parse = |name: &Span| Metric::parse(name.text()).map_err(|error| error.at(name));
        let names = Some(self.texts(names)).filter(|names| !names.is_empty())?;
        Some(names.iter().filter_map(|name| self.mistakes.keep(parse(name))).collect())
    }

    fn whole(&mut self, raw: Raw) -> Option<u64> {
        self.mistakes.keep(ron_whole(self.source, raw?))
    }

    fn text(&mut self, raw: Raw) -> Option<Span> {
        self.mistakes.keep(ron_string(self.source, raw?))
    }

    fn texts(&mut self, list: RawList) -> Vec<Span> {
        list.into_iter().flatten().filter_map(|raw| self.text(Some(raw))).collect()
    }
}
