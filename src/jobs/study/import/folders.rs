//! Which of a tool's folders is which problem's, and which files in one are runs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::analysis::Scoring;
use crate::jobs::context::Context;
use crate::jobs::study::Study;
use crate::problems::NamedProblem;
use crate::text::error::{Error, Result};
use crate::text::source::Span;
use crate::text::suggest::quoted_list;

/// The endings of what tools leave beside their fronts.
const NO_TABLES: [&str; 16] = [
    "png", "jpg", "svg", "pdf", "eps", "fig", "html", "log", "md", "json", "mat", "npy", "npz", "pkl", "py",
    "ini",
];

/// For each of the study's problems, its folder in `parent`: the one that has its whole name, or else a
/// shorter form that fits no other problem. Case and punctuation do not count.
pub(super) fn of_problems(study: &Study, parent: &Path) -> Result<Vec<Option<PathBuf>>> {
    let names: Vec<&str> = study.settings.problems.iter().map(|problem| problem.name.as_str()).collect();
    let mut found: Vec<Option<(bool, PathBuf)>> = vec![None; names.len()];
    let (folders, stems) = (listing(parent)?, study.problem_stems());
    for folder in folders.into_iter().filter(|path| path.is_dir()) {
        let given = file_name(&folder);
        let own = letters(&given);
        let built_in = NamedProblem::load(&Span::new("", given.to_lowercase()), Path::new("")).ok();
        let is_whole = |&place: &usize| {
            given == stems[place]
                || own == letters(names[place])
                || built_in.as_ref().is_some_and(|it| it.name == names[place])
        };
        let is_short = |&place: &usize| {
            let (name, problem) = (names[place], &study.problems[place]);
            let starts = name.match_indices(['(', ',']).map(|(end, _)| name[..end].to_owned());
            let file = problem.file().map(|_| file_name(Path::new(&problem.name)));
            starts.chain(file).chain([problem.short_name()]).any(|short| letters(&short) == own)
        };
        let whole: Vec<usize> = (0..names.len()).filter(is_whole).collect();
        let exact = whole.iter().copied().find(|&place| given == stems[place] || given == names[place]);
        let is_sure = !whole.is_empty();
        let fitting = exact.map_or(whole, |place| vec![place]);
        let fitting = if is_sure { fitting } else { (0..names.len()).filter(is_short).collect() };
        match fitting[..] {
            [] => {}
            [place] => match &found[place] {
                Some((was_sure, other)) if *was_sure == is_sure => {
                    let (first, second, name) = (other.display(), folder.display(), names[place]);
                    return Err(
                        Error::new(format!("`{first}` and `{second}` both fit `{name}`")).help("keep one")
                    );
                }
                Some((true, _)) => {}
                _ => found[place] = Some((is_sure, folder)),
            },
            _ => {
                let list =
                    |all: &[&str]| quoted_list(&fitting.iter().map(|&place| all[place]).collect::<Vec<_>>());
                let stems: Vec<&str> = stems.iter().map(String::as_str).collect();
                return Err(Error::new(format!(
                    "`{}` could be for any of {}",
                    folder.display(),
                    list(&names)
                ))
                .help(format!("call it one of {}", list(&stems))));
            }
        }
    }
    Ok(found.into_iter().map(|found| found.map(|(_, folder)| folder)).collect())
}

/// In the order of the numbers in their names. A folder stands for its `front.csv`.
pub(super) fn files_of_runs(folder: &Path, context: &Context) -> Result<Vec<PathBuf>> {
    let mut paths = listing(folder)?;
    // jMetal puts its variables, its indicators and copies of the best fronts beside its FUN files.
    if paths.iter().any(|path| file_name(path).starts_with("FUN")) {
        paths.retain(|path| file_name(path).starts_with("FUN"));
    }
    let is_table = |path: &PathBuf| {
        let (name, ending) = (file_name(path).to_lowercase(), path.extension().unwrap_or_default());
        path.is_file()
            && !name.starts_with("readme")
            && !NO_TABLES.iter().any(|it| ending.eq_ignore_ascii_case(it))
    };
    let (files, others): (Vec<_>, Vec<_>) =
        paths.iter().map(|path| Scoring::reference_file(path)).partition(is_table);
    let others = quoted_list(&others.iter().map(|path| file_name(path)).collect::<Vec<_>>());
    if files.is_empty() {
        let help = if others.is_empty() {
            "it is empty".to_owned()
        } else {
            format!("it has {others}; save the runs as text")
        };
        return Err(Error::new(format!("`{}` has no table of points", folder.display())).help(help));
    } else if !others.is_empty() {
        context.warn(&format!("in `{}`, these are taken for no runs: {others}", folder.display()));
    }
    Ok(files)
}

/// Without hidden files, and with `run2` before `run10`.
fn listing(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder).and_then(|files| files.map(|file| Ok(file?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|cause| Error::io("read", folder, &cause))?;
    paths.retain(|path| !file_name(path).starts_with(['.', '~']) && file_name(path) != "Thumbs.db");
    paths.sort_by_cached_key(|path| {
        let name = file_name(path);
        let parts = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let key =
            |part: &[u8]| (if part[0].is_ascii_digit() { part.len() } else { usize::MAX }, part.to_vec());
        parts.map(key).collect::<Vec<_>>()
    });
    Ok(paths)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn letters(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
