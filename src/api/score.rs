//! Metrics and ranks of fronts that are on disk.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::host::Host;
use crate::analysis::fronts::{self, Judge, Scored, Source};
use crate::analysis::metrics::Metric;
use crate::jobs::Context;
use crate::jobs::run::open_front;
use crate::output::tables::{Cell, Table};
use crate::text::error::{Error, Result};
use crate::text::spell::push_float;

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

    /// Asks for each row's non-dominated rank, in place of metrics.
    pub fn ranks(self) -> Self {
        Self { ranks: true, ..self }
    }

    /// Asks for an array with an object for each set, in place of a table.
    pub fn json(self) -> Self {
        Self { json: true, ..self }
    }

    fn ranked(&self, context: &Context) -> Result<String> {
        let sets = self.each_set(context, |source| {
            let (ranks, objectives) = fronts::ranks(source, &self.maximised)?;
            // Nothing else would show that a file's variables were taken for objectives.
            context.note(&format!("ranked `{}` by {objectives} of its columns", source.path.display()));
            Ok(ranks)
        })?;
        let object = |(file, set, ranks): &Labelled<_>| json!({"file": file, "set": set, "ranks": ranks});
        Ok(if self.json {
            format!("{:#}\n", sets.iter().map(object).collect::<Value>())
        } else {
            ranks_csv(&sets)
        })
    }

    fn scored(&self, context: &Context) -> Result<String> {
        let mut judge = Judge {
            metrics: Metric::parse_all(&self.metrics)?,
            reference: self.reference.as_deref(),
            point: self.point.clone(),
            normalise: self.normalise,
            maximised: &self.maximised,
            loaded: None,
        };
        let sets = self.each_set(context, |source| judge.score(source))?;
        for (file, set, scored) in &sets {
            let name = if sets.len() > self.fronts.len() {
                format!("set {set} of `{file}`")
            } else {
                format!("`{file}`")
            };
            if scored.points == 0 {
                context.warn(&format!("{name} has no feasible point, and gets the worst values"));
            } else if scored.scores.iter().any(|(metric, score)| *metric == Metric::Hv && score.value == 0.0)
            {
                context.warn(&format!(
                    "no point of {name} is better than the reference point in every objective, so `hv` is 0"
                ));
            }
        }
        Ok(match self.json {
            true => format!("{:#}\n", sets.iter().map(object).collect::<Value>()),
            false => table(&sets).terminal(),
        })
    }

    fn each_set<T>(
        &self,
        context: &Context,
        mut work: impl FnMut(&Source) -> Result<Vec<T>>,
    ) -> Result<Vec<Labelled<T>>> {
        let (problem, mut all) = (context.problem(self.problem.as_deref())?, Vec::new());
        for path in &self.fronts {
            let results = work(&open_front(path, problem.as_ref())?)?;
            all.extend(results.into_iter().zip(1..).map(|(it, set)| (path.display().to_string(), set, it)));
        }
        Ok(all)
    }
}

fn object((file, set, scored): &Labelled<Scored>) -> Value {
    let mut object = json!({"file": file, "set": set, "points": scored.points});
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
        [file.as_str().into(), (*set).into(), scored.points.into()]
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

/// With several sets, a first column counts them through all the files.
fn ranks_csv(sets: &[Labelled<Vec<u32>>]) -> String {
    let mut text = if sets.len() > 1 { "set,rank\n" } else { "rank\n" }.to_owned();
    for ((_, _, ranks), number) in sets.iter().zip(1..) {
        let lead = if sets.len() > 1 { format!("{number},") } else { String::new() };
        // Fronts are far fewer than points, so each one's line is spelt once.
        let worst = ranks.iter().copied().max().unwrap_or(0);
        let lines: Vec<String> = (0..=worst).map(|rank| format!("{lead}{rank}\n")).collect();
        text.extend(ranks.iter().map(|&rank| lines[rank as usize].as_str()));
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
        let set = ("a".to_owned(), 1, Scored { points: 9, scores, basis });
        assert_eq!(object(&set)["estimated"], json!(["hv"]));
        assert!(table(&[set]).terminal().contains("0.5 (estimate)  0.25\n"));
    }
}
