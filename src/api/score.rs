//! Metrics and ranks of fronts that are on disk.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::host::Host;
use crate::analysis::Scoring;
use crate::analysis::fronts::{self, Judge, Ranked, Reader, Scored, Source};
use crate::analysis::metrics::Metric;
use crate::jobs::Context;
use crate::jobs::run::open_front;
use crate::limits::MISTAKES_SHOWN;
use crate::output::tables::{Cell, Table};
use crate::problems::NamedProblem;
use crate::text::error::{Error, Result};
use crate::text::spell::{printable, push_float};

/// Fronts to score. Each setting is the flag of `moeadsl score` that has its name.
#[derive(Clone, Default)]
#[must_use]
pub struct ScoreJob {
    pub(crate) fronts: Vec<PathBuf>,
    pub(crate) metrics: Vec<String>,
    pub(crate) problem: Option<String>,
    pub(crate) reference: Option<PathBuf>,
    pub(crate) point: Option<Vec<f64>>,
    pub(crate) normalise: bool,
    pub(crate) maximised: Vec<usize>,
    pub(crate) objectives: Vec<String>,
    pub(crate) split: Vec<String>,
    pub(crate) ranks: bool,
    pub(crate) json: bool,
}

/// A result, with the name of its file and the number of its set there.
type Labelled<T> = (String, usize, T);

impl Host {
    /// Gives what `moeadsl score` prints.
    pub fn score(&self, job: &ScoreJob) -> Result<String> {
        if job.fronts.is_empty() {
            return Err(Error::new("there is no front to score"));
        }
        if job.ranks { job.ranked(&self.context()) } else { job.scored(&self.context()) }
    }
}

impl ScoreJob {
    /// A job with no front yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a run's folder, or a file of points.
    pub fn front(mut self, path: impl Into<PathBuf>) -> Self {
        self.fronts.push(path.into());
        self
    }

    /// Adds a metric. Without any, they are the usual ones that can be computed.
    pub fn metric(mut self, metric: &str) -> Self {
        self.metrics.push(metric.to_owned());
        self
    }

    /// The problem that gives the reference front, and the objectives' names and senses.
    pub fn problem(self, problem: &str) -> Self {
        Self { problem: Some(problem.to_owned()), ..self }
    }

    /// A front to score against, in place of the problem's.
    pub fn reference(self, path: impl Into<PathBuf>) -> Self {
        Self { reference: Some(path.into()), ..self }
    }

    /// The hypervolume's reference point.
    pub fn point(self, point: &[f64]) -> Self {
        Self { point: Some(point.to_vec()), ..self }
    }

    /// Scales each objective by the reference front's range first.
    pub fn normalise(self) -> Self {
        Self { normalise: true, ..self }
    }

    /// Marks an objective, counted from 1, of a file that has no problem as maximised.
    pub fn maximise(mut self, objective: usize) -> Self {
        self.maximised.push(objective);
        self
    }

    /// The objectives' columns: their names, or their numbers from 1.
    pub fn objectives(self, columns: &[impl AsRef<str>]) -> Self {
        Self { objectives: columns.iter().map(|it| it.as_ref().to_owned()).collect(), ..self }
    }

    /// Makes a set of the rows that agree in these columns.
    pub fn split(self, columns: &[impl AsRef<str>]) -> Self {
        Self { split: columns.iter().map(|it| it.as_ref().to_owned()).collect(), ..self }
    }

    /// Asks for each row's non-dominated rank, in place of metrics.
    pub fn ranks(self) -> Self {
        Self { ranks: true, ..self }
    }

    /// Asks for an array with an object for each set, in place of a table.
    pub fn json(self) -> Self {
        Self { json: true, ..self }
    }

    fn reader(&self) -> Reader {
        Reader::new(&self.objectives, &self.split, &self.maximised)
    }

    fn ranked(&self, context: &Context) -> Result<String> {
        let (problem, mut reader) = (context.problem(self.problem.as_deref())?, self.reader());
        let sets = self.each_set(problem.as_ref(), context, |source| {
            let (ranks, objectives) = fronts::ranks(source, &mut reader)?;
            // Nothing else would show that a file's variables were taken for objectives.
            context.note(&printable(&format!("ranked `{}` by {objectives}", source.path.display()), 1000));
            // Each row keeps its place in the output.
            reader
                .warnings
                .drain(..)
                .for_each(|it| context.warn(&it.replace("left out", "ranked last, or skipped if empty")));
            Ok(ranks)
        })?;
        let object = |(file, set, ranked): &Labelled<Ranked>| {
            let mut object = json!({"file": file, "set": set, "ranks": ranked.ranks});
            ranked.label.iter().for_each(|label| object["label"] = json!(label));
            object
        };
        Ok(if self.json {
            format!("{:#}\n", sets.iter().map(object).collect::<Value>())
        } else {
            ranks_csv(&sets)
        })
    }

    fn scored(&self, context: &Context) -> Result<String> {
        let problem = context.problem(self.problem.as_deref())?;
        let open =
            |path| open_front(&Scoring::reference_file(path), problem.as_ref(), context).map(|it| (it, path));
        let mut judge = Judge {
            reader: self.reader(),
            metrics: Metric::parse_all(&self.metrics)?,
            reference: self.reference.as_deref().map(open).transpose()?,
            point: self.point.clone(),
            normalise: self.normalise,
            loaded: None,
        };
        let sets = self.each_set(problem.as_ref(), context, |source| judge.score(source));
        judge.reader.warnings.iter().for_each(|warning| context.warn(warning));
        let sets = sets?;
        let doubts = sets.iter().filter_map(|(file, set, scored)| {
            let name = || {
                if sets.len() > self.fronts.len() {
                    format!("set {set} of `{file}`")
                } else {
                    format!("`{file}`")
                }
            };
            doubt(scored, name)
        });
        doubts.take(MISTAKES_SHOWN).for_each(|doubt| context.warn(&doubt));
        Ok(match self.json {
            true => format!("{:#}\n", sets.iter().map(object).collect::<Value>()),
            false => table(&sets).terminal(),
        })
    }

    fn each_set<T>(
        &self,
        problem: Option<&NamedProblem>,
        context: &Context,
        mut work: impl FnMut(&Source) -> Result<Vec<T>>,
    ) -> Result<Vec<Labelled<T>>> {
        let mut all = Vec::new();
        for path in &self.fronts {
            let results = work(&open_front(path, problem, context)?)?;
            all.extend(results.into_iter().zip(1..).map(|(it, set)| (path.display().to_string(), set, it)));
        }
        Ok(all)
    }
}

/// What could mislead in a set's scores.
fn doubt(scored: &Scored, name: impl Fn() -> String) -> Option<String> {
    let volume = scored.scores.iter().find(|it| it.0 == Metric::Hv).map(|it| it.1.value);
    Some(match volume {
        _ if scored.points == 0 => format!("{} has no feasible point, and gets the worst values", name()),
        Some(0.0) if !scored.has_volume => {
            format!(
                "no point of {} is better than the reference point in every objective, so `hv` is 0",
                name()
            )
        }
        Some(volume) if !volume.is_normal() => {
            format!(
                "the `hv` of {} is too large or too small for a number to hold: use `--normalise`",
                name()
            )
        }
        _ => return None,
    })
}

fn object((file, set, scored): &Labelled<Scored>) -> Value {
    let mut object = json!({"file": file, "set": set, "points": scored.points});
    scored.label.iter().for_each(|label| object["label"] = json!(label));
    scored.scores.iter().for_each(|(metric, score)| object[metric.name()] = score.value.into());
    object["estimated"] = scored.scores.iter().filter(|it| it.1.estimated).map(|it| it.0.name()).collect();
    object["basis"] = json!(scored.basis);
    object
}

fn table(sets: &[Labelled<Scored>]) -> Table {
    let mut metrics: Vec<Metric> = Vec::new();
    for (metric, _) in sets.iter().flat_map(|(_, _, scored)| &scored.scores) {
        metrics.extend((!metrics.contains(metric)).then_some(*metric));
    }
    let row = |(file, set, scored): &Labelled<Scored>| {
        let values = metrics.iter().map(|metric| {
            let (_, score) = scored.scores.iter().find(|it| it.0 == *metric)?;
            let mut text = String::new();
            push_float(&mut text, score.value);
            Some(text + if score.estimated { " (estimate)" } else { "" })
        });
        [
            file.as_str().into(),
            scored.label.as_deref().map_or((*set).into(), Cell::from),
            scored.points.into(),
        ]
        .into_iter()
        .chain(values.map(Cell::from))
        .collect()
    };
    let basis = &sets[0].2.basis;
    let notes = match sets.iter().all(|(_, _, scored)| scored.basis == *basis) {
        true => basis.sentences(),
        false => vec!["The rows differ in their reference fronts or points, which --json gives.".to_owned()],
    };
    let header = ["file", "set", "points"].into_iter().chain(metrics.iter().map(|metric| metric.name()));
    Table {
        header: header.map(String::from).collect(),
        rows: sets.iter().map(row).collect(),
        notes,
        ..Table::default()
    }
}

/// In the order of the rows. With several sets, a first column counts them through all the files.
fn ranks_csv(sets: &[Labelled<Ranked>]) -> String {
    let mut text = if sets.len() > 1 { "set,rank\n" } else { "rank\n" }.to_owned();
    let mut numbers = 1..;
    for file in sets.chunk_by(|a, b| a.1 < b.1) {
        let mut scattered = Vec::new();
        for ((_, _, Ranked { ranks, rows, .. }), number) in file.iter().zip(&mut numbers) {
            let lead = if sets.len() > 1 { format!("{number},") } else { String::new() };
            // Fronts are far fewer than points, so each one's line is spelt once.
            let worst = ranks.iter().copied().max().unwrap_or(0);
            let lines: Vec<String> = (0..=worst).map(|rank| format!("{lead}{rank}\n")).collect();
            let lines = ranks.iter().map(|&rank| lines[rank as usize].as_str());
            match rows.is_empty() {
                true => text.extend(lines),
                false => scattered.extend(rows.iter().copied().zip(lines.map(str::to_owned))),
            }
        }
        scattered.sort_unstable();
        text.extend(scattered.into_iter().map(|(_, line)| line));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::metrics::{self, Scorer};

    #[test]
    fn an_estimate_is_labelled_in_text_and_in_json() {
        let score = |value, estimated| metrics::Score { value, estimated };
        let scores = vec![(Metric::Hv, score(0.5, true)), (Metric::Gd, score(0.25, false))];
        let basis = Scorer::without_reference(2).describe(&[]);
        let set = ("a".to_owned(), 1, Scored { label: None, points: 9, scores, basis, has_volume: true });
        assert_eq!(object(&set)["estimated"], json!(["hv"]));
        assert!(table(&[set]).terminal().contains("0.5 (estimate)  0.25\n"));
    }
}
