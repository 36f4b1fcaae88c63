//! How a folder names its problem, and knows it again.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::manifest::Kind;
use crate::numeric::domain::{Kind as Domain, Shape};
use crate::problems::{NamedProblem, Origin, OwnProblems};
use crate::text::digest;
use crate::text::error::{Error, Result};
use crate::text::source::Span;
use crate::text::syntax::{bare, comments};

/// Starts the definition of a problem that a library user brought.
const OWN: &str = "own";
/// Comes before each table's digest in the definition of a problem file.
const DATA: &str = " data ";
/// The most text that is hashed in the search for the comments that were added to a file.
const SEARCHED_BYTES: usize = 64 << 20;

/// The field names are a stored format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ProblemPin {
    /// What names it from any folder.
    pub(crate) spec: String,
    /// Of a problem file's text, as it was when the folder was begun.
    pub(crate) sha256: Option<String>,
    /// All that fixes its values. Format 1 has none, and goes by `sha256`.
    #[serde(default)]
    pub(crate) definition: Option<String>,
}

impl ProblemPin {
    pub(crate) fn of(problem: &NamedProblem) -> Self {
        Self {
            spec: problem.spec(),
            sha256: problem.file().map(|file| digest(file.source())),
            definition: Some(definition(problem)),
        }
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.sha256.is_none() && !self.is_own()
    }

    fn is_own(&self) -> bool {
        self.definition.as_ref().is_some_and(|it| it.split(' ').next() == Some(OWN))
    }

    /// Loads the problem, which the user calls `name`, for the work in `folder`, and fills in the definition that format 1 lacks.
    ///
    /// # Errors
    ///
    /// If it is gone, or is another problem by now. A corrected built-in one is only marked.
    pub(crate) fn load(
        &mut self,
        name: &str,
        kind: Kind,
        folder: &Path,
        own: &OwnProblems,
    ) -> Result<NamedProblem> {
        let mut problem = if self.is_own() {
            own.find(&self.spec).unwrap_or_else(|| {
                Err(Error::new(format!(
                    "the problem `{}` is part of the program that began this folder",
                    self.spec
                ))
                .help("give that problem again: to `moeadsl.resume` in Python, or by its name to a `Host` in Rust"))
            })?
        } else {
            NamedProblem::load(
                &Span::new("problem", self.place(name, folder).to_string_lossy()),
                Path::new(""),
            )?
        };
        let now = definition(&problem);
        let stored = self.definition.clone().unwrap_or_else(|| match (problem.file(), &self.sha256) {
            (Some(file), Some(sha256)) if had_digest(file.source(), sha256) => now.clone(),
            _ => format!("{} revision 0", problem.name),
        });
        let mut differing = stored.split(DATA).zip(now.split(DATA)).map(|(then, now)| then != now);
        let table = differing
            .position(|differs| differs)
            .and_then(|part| problem.file()?.tables.get(part.checked_sub(1)?));
        let file = table
            .map_or("problem file".to_owned(), |(path, _)| format!("input `{path}` of the problem file"));
        let (what, help) = match &mut problem.origin {
            _ if stored == now => ("", ""),
            Origin::BuiltIn { is_outdated, .. }
                if stored.starts_with(&format!("{} revision ", problem.name)) =>
            {
                *is_outdated = true;
                ("", "")
            }
            Origin::File(..) => {
                (file.as_str(), "restore it, or start anew; `--start` can seed a run with a `front.csv`")
            }
            _ => ("problem", "give the one that it began with, or start anew"),
        };
        if !what.is_empty() {
            return Err(
                Error::new(format!("the {what} `{name}` has changed since the {kind} began")).help(help)
            );
        }
        self.definition = Some(stored);
        Ok(problem)
    }

    /// A project that was moved still has its problem file by the name that it was given.
    fn place(&self, name: &str, folder: &Path) -> PathBuf {
        let spec = PathBuf::from(&self.spec);
        if self.sha256.is_none() || spec.exists() {
            return spec;
        }
        let folder = std::path::absolute(folder).unwrap_or(folder.to_owned());
        let names = [Some(Path::new(name)), spec.file_name().map(Path::new)];
        let mut places =
            names.into_iter().flatten().flat_map(|name| folder.ancestors().map(move |it| it.join(name)));
        places.find(|place| place.is_file()).unwrap_or(spec.clone())
    }
}

/// The text is a stored format.
fn definition(problem: &NamedProblem) -> String {
    match &problem.origin {
        Origin::BuiltIn { revision, .. } => format!("{} revision {revision}", problem.name),
        Origin::File(_, file) => {
            let tables = file.tables.iter().map(|(_, digest)| format!("{DATA}{digest}"));
            format!("file {}{}", digest(bare(file.source())), tables.collect::<String>())
        }
        Origin::Caller => format!("{OWN} {}", digest(outline(problem.shape()))),
    }
}

fn outline(shape: &Shape) -> String {
    let variables = shape.variables.iter().map(|it| (&it.name, it.lower, it.upper, it.is_whole()));
    let objectives = shape.objectives.iter().map(|it| (&it.name, it.maximize));
    let plain = json!([variables.collect::<Vec<_>>(), objectives.collect::<Vec<_>>(), shape.constraints]);
    let further = shape.variables.iter().enumerate().filter_map(|(at, variable)| {
        let kind = match &variable.kind {
            Domain::Real | Domain::Integer if variable.when.is_none() => return None,
            Domain::Real | Domain::Integer => json!("plain"),
            Domain::Bool => json!("bool"),
            Domain::Log | Domain::LogInteger => json!("log"),
            Domain::Steps(steps) => json!(steps.step),
            Domain::Numbers(numbers) => json!(numbers[..]),
            Domain::Words(words) => json!(words[..]),
            Domain::Place { .. } => json!("permutation"),
        };
        Some(json!([at, kind, variable.when.is_some()]).to_string())
    });
    plain.to_string() + &further.collect::<String>()
}

/// Whether `text` has this digest, or had it before some neighbouring comments were added.
fn had_digest(text: &str, sha256: &str) -> bool {
    let comments = comments(text);
    let without = |first: usize, count: usize| {
        let (mut kept, mut start) = (String::new(), 0);
        for comment in &comments[first..first + count] {
            kept += &text[start..comment.start];
            start = comment.end;
        }
        kept + &text[start..]
    };
    let stretches =
        (1..=comments.len()).flat_map(|count| (0..=comments.len() - count).map(move |first| (first, count)));
    let earlier =
        stretches.take(SEARCHED_BYTES / text.len().max(1)).map(|(first, count)| without(first, count));
    digest(text) == sha256 || earlier.map(digest).any(|own| own == sha256)
}
