//! Digests of the files that fix a folder's results, so that an edit is noticed.
//!
//! They are of what a file means, which a comment or another spreadsheet does not change. What goes into
//! them is a stored format.

use crate::engine::Limit;
use crate::numeric::matrix::Matrix;
use crate::recipe::Recipe;
use crate::text::digest;
use crate::text::syntax::bare;

/// Each file's name, and its digest.
pub(crate) type Seal = Vec<(String, String)>;

/// The problem is left out, because its pin has it.
pub(crate) fn seal_recipe(name: &str, recipe: &Recipe) -> (String, String) {
    let limit = recipe.budget.limit.map(|limit| match limit {
        Limit::Generations(count) => ("generations", count),
        Limit::Evaluations(count) => ("evaluations", count),
    });
    let (pipeline, has_start) = (bare(recipe.pipeline.text()), recipe.start.is_some());
    let population = match &recipe.population_rule {
        Some(rule) => serde_json::json!(bare(rule.text())),
        None => recipe.population.into(),
    };
    let meaning = (pipeline, population, recipe.seed, limit, recipe.budget.seconds, has_start);
    (name.to_owned(), digest(serde_json::json!(meaning).to_string()))
}

pub(crate) fn seal_table(name: &str, table: Option<&Matrix>) -> (String, String) {
    let values = table.map_or(&[][..], Matrix::values);
    (
        name.to_owned(),
        digest(values.iter().flat_map(|value| (value + 0.0).to_le_bytes()).collect::<Vec<u8>>()),
    )
}
