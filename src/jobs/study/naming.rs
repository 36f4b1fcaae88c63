//! What a paper calls a study's recipes and problems.

use std::collections::HashMap;
use std::path::Path;

use super::Study;
use crate::output::tables::{Dress, Naming};

impl Study {
    pub(super) fn dress(&self) -> Dress {
        let settings = &self.settings;
        let recipes = settings.recipes.iter().map(|recipe| {
            let label = without_path(&recipe.name, ".ron");
            (&recipe.name, Naming { label, is_imported: recipe.import.is_some(), sizes: [0; 2] })
        });
        let problems = settings.problems.iter().zip(&self.problems).map(|(stored, problem)| {
            let (shape, name) = (problem.shape(), &stored.name);
            let label =
                if problem.file().is_some() { without_path(name, ".mop") } else { without_sizes(name) };
            (
                name,
                Naming { label, is_imported: false, sizes: [shape.objectives.len(), shape.variables.len()] },
            )
        });
        Dress {
            orientation: settings.orientation,
            recipes: told_apart(recipes),
            problems: told_apart(problems),
        }
    }
}

/// `beam` for `models/beam.mop`. What follows the path, as a variation does, stays.
fn without_path(name: &str, ending: &str) -> String {
    let Some((path, rest)) = name.split_once(ending) else { return name.to_owned() };
    format!("{}{rest}", Path::new(path).file_name().unwrap_or_default().to_string_lossy())
}

/// `wfg4(k=4)` for `wfg4(m=3, n=24, k=4)`, since the sizes have columns of their own.
fn without_sizes(name: &str) -> String {
    let Some((stem, arguments)) = name.strip_suffix(')').and_then(|name| name.split_once('(')) else {
        return name.to_owned();
    };
    let kept: Vec<&str> =
        arguments.split(", ").filter(|it| !it.starts_with("m=") && !it.starts_with("n=")).collect();
    if kept.is_empty() { stem.to_owned() } else { format!("{stem}({})", kept.join(", ")) }
}

/// Numbers the later of those that would read alike.
fn told_apart<'a>(all: impl Iterator<Item = (&'a String, Naming)>) -> HashMap<String, Naming> {
    let mut counts = HashMap::new();
    let numbered = |(name, mut naming): (&String, Naming)| {
        let count =
            counts.entry((naming.label.clone(), naming.sizes)).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            naming.label = format!("{} #{count}", naming.label);
        }
        (name.clone(), naming)
    };
    all.map(numbered).collect()
}
