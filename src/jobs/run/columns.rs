//! The columns of a run's front, with what its problem says of each.

use std::path::Path;

use super::StoredResults;
use crate::analysis::anatomy::{Activity, Bounds, Column, NEARBY, Role, SMALL_SLACK};
use crate::jobs::log;
use crate::numeric::domain::{Kind, Variable};
use crate::numeric::matrix::Matrix;
use crate::problems::NamedProblem;
use crate::text::error::Result;
use crate::text::input::{Gaps, Table};

/// The columns of the `front` of `run`, with its objectives first, and a sentence on what makes a constraint active.
pub(super) fn columns(
    front: &Table,
    run: &StoredResults,
    problem: Option<&NamedProblem>,
) -> Result<(Vec<Column>, String)> {
    let (objectives, folder, word_columns) = (&run.shape, &run.folder, &run.record.word_columns);
    let rows: Vec<_> =
        (0..front.len()).filter(|_| !word_columns.is_empty()).map(|row| front.cells(row)).collect();
    let read = |(place, name): (usize, &str)| {
        let (values, words) = if word_columns.iter().any(|it| it == name) {
            let cells = rows.iter().map(|row| row.get(place).map_or(String::new(), |cell| front.word(cell)));
            numbered(cells.collect(), problem.and_then(|it| it.shape().variables.get(place)))
        } else {
            (front.numbers(&[place], Gaps::ReadAsNan)?.into_values(), Vec::new())
        };
        Ok(Column { name: name.to_owned(), place, role: Role::Other, values, words })
    };
    let mut columns: Vec<Column> = front.header().enumerate().map(read).collect::<Result<_>>()?;
    let places = front.columns(objectives.columns())?;
    for (&place, objective) in places.iter().zip(&objectives.objectives) {
        columns[place].role = Role::Objective { maximize: objective.maximize };
    }
    for (place, column) in columns[..places.iter().copied().min().unwrap_or(0)].iter_mut().enumerate() {
        let variable = problem.and_then(|it| it.shape().variables.get(place));
        column.role = Role::Variable { bounds: variable.and_then(bounds) };
    }
    let mut method = String::new();
    if let Some(problem) = problem.filter(|it| !it.shape().constraints.is_empty()) {
        let places = front.columns(problem.shape().constraints.iter().map(String::as_str))?;
        let variables = &columns[..problem.shape().variables.len().min(columns.len())];
        let design = |row| variables.iter().map(|column| column.values[row]).collect::<Vec<_>>();
        let designs = Matrix::from_rows(variables.len(), (0..front.len()).map(design));
        let activity;
        (activity, method) =
            self::activity(problem, &designs, &front.numbers(&places, Gaps::ReadAsNan)?, folder);
        for (place, is_active) in places.into_iter().zip(activity.0) {
            columns[place].role = Role::Constraint { is_active };
        }
    }
    columns.sort_by_key(|column| !matches!(column.role, Role::Objective { .. }));
    Ok((columns, method))
}

/// Each cell's place in a list of words, which starts with the variable's own.
fn numbered(cells: Vec<String>, variable: Option<&Variable>) -> (Vec<f64>, Vec<String>) {
    let mut words = match variable {
        Some(Variable { kind: Kind::Words(words), .. }) => words.to_vec(),
        _ => Vec::new(),
    };
    let mut place = |cell: String| {
        words.iter().position(|word| *word == cell).unwrap_or_else(|| {
            words.push(cell);
            words.len() - 1
        })
    };
    (cells.into_iter().map(|cell| place(cell) as f64).collect(), words)
}

/// A bit or an item is not held back by being the least or the greatest.
fn bounds(variable: &Variable) -> Option<Bounds> {
    let is_logarithmic = match &variable.kind {
        Kind::Bool | Kind::Words(_) | Kind::Place { .. } => return None,
        Kind::Log | Kind::LogInteger => true,
        Kind::Numbers(_) => variable.lower > 0.0,
        _ => false,
    };
    Some(Bounds { lower: variable.lower, upper: variable.upper, is_logarithmic })
}

/// `values` are the constraints' at the `designs`.
fn activity(problem: &NamedProblem, designs: &Matrix, values: &Matrix, folder: &Path) -> (Activity, String) {
    let (shape, percent) = (problem.shape(), 100.0 * NEARBY);
    let is_sound =
        || designs.cols() == shape.variables.len() && designs.rows().all(|design| shape.holds(design));
    if let Some(activity) =
        (problem.is_free() && is_sound()).then(|| Activity::by_probing(&*problem.problem, designs)).flatten()
    {
        let method = format!(
            "A constraint is active at a design if a probe breaks it. Probes move the real variables by {percent}% of their ranges, and one other by a step."
        );
        return (activity, method);
    }
    let logged = Table::read_for(&folder.join(log::FILE), shape).and_then(|log| {
        log.numbers(&log.columns(shape.constraints.iter().map(String::as_str))?, Gaps::ReadAsNan)
    });
    let (sample, place) = logged.as_ref().map_or((values, "on the front"), |log| (log, "in all evaluations"));
    let percent = 100.0 * SMALL_SLACK;
    let method =
        format!("A constraint is active where its slack is at most {percent}% of its median size {place}.");
    (Activity::by_slack(values, sample), method)
}
