//! Tables of variables, and of objectives.

use std::collections::HashSet;
use std::path::Path;

use super::plain;
use super::table::{Gaps, Table, key};
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::text::error::{Error, Mistakes, Result};

/// The column that marks the least violating points of a run that found nothing feasible.
const VIOLATION: &str = "violation";

/// The points in the file at `path`: the variables' columns by name, or all columns in order if
/// there is no header. Every value is within its bounds, and whole where it must be.
pub(crate) fn read_points(path: &Path, shape: &Shape) -> Result<Matrix> {
    points(Table::read(path)?, shape)
}

/// The sets of objective values in the file at `path`, in the file's own signs, without the rows
/// that violate a constraint. There is at least one set, but it may be empty.
///
/// The objectives are the columns that `shape` names, or else `f1..`, or else all of them.
pub(crate) fn read_sets(path: &Path, shape: Option<&Shape>) -> Result<Vec<Matrix>> {
    Ok(read_whole_sets(path, shape)?.into_iter().map(Set::feasible).collect())
}

/// As [`read_sets`], with the infeasible rows too.
pub(crate) fn read_whole_sets(path: &Path, shape: Option<&Shape>) -> Result<Vec<Set>> {
    match plain::read(path, shape) {
        Some(sets) => Ok(sets.into_iter().map(|points| Set { points, violations: Vec::new() }).collect()),
        None => sets(Table::read(path)?, shape),
    }
}

pub(super) fn points(mut table: Table, shape: &Shape) -> Result<Matrix> {
    table.settle_header_by(shape.columns());
    points_of(&table, shape)
}

/// As [`read_points`], of a table whose header is settled.
pub(crate) fn points_of(table: &Table, shape: &Shape) -> Result<Matrix> {
    let columns = if table.has_header() {
        table.columns(shape.variables.iter().map(|variable| variable.name.as_str()))?
    } else {
        by_position(table, Some(shape.variables.len()), "variables")?
    };
    let points = table.numbers(&columns, Gaps::Refuse)?;
    if points.is_empty() {
        return Err(Error::new(format!("`{}` has a header but no points", table.name())));
    }
    let mut mistakes = Mistakes::default();
    for (row, point) in points.rows().enumerate() {
        for ((&value, variable), &column) in point.iter().zip(&shape.variables).zip(&columns) {
            let rule = if mistakes.is_full() {
                break;
            } else if !(variable.lower..=variable.upper).contains(&value) {
                format!("lie in {} .. {}", variable.lower, variable.upper)
            } else if variable.is_whole() && value.fract() != 0.0 {
                "be a whole number".to_owned()
            } else {
                continue;
            };
            let place = table.place(row, column);
            mistakes.push(
                Error::new(format!("`{}` must {rule}, found {}", variable.name, place.text())).at(&place),
            );
        }
    }
    mistakes.finish().map(|()| points)
}

pub(super) fn sets(mut table: Table, shape: Option<&Shape>) -> Result<Vec<Set>> {
    Columns::find(&mut table, shape)?.sets(&table)
}

/// Rows of objectives, feasible or not.
pub(crate) struct Set {
    pub(crate) points: Matrix,
    /// Each row's sum of positive constraints; empty if the file can hold none.
    pub(crate) violations: Vec<f64>,
}

impl Set {
    pub(crate) fn feasible(self) -> Matrix {
        if self.violations.iter().all(|&violation| violation == 0.0) {
            return self.points;
        }
        let rows = self.points.rows().zip(self.violations).filter(|&(_, violation)| violation == 0.0);
        Matrix::from_rows(self.points.cols(), rows.map(|(row, _)| row))
    }
}

/// Where a table has its objectives, and those constraints that it has.
pub(crate) struct Columns {
    pub(crate) objectives: Vec<usize>,
    pub(crate) constraints: Vec<usize>,
}

impl Columns {
    pub(crate) fn find(table: &mut Table, shape: Option<&Shape>) -> Result<Self> {
        let known: HashSet<String> = shape.into_iter().flat_map(Shape::columns).map(key).collect();
        let is_known = |name: &str| {
            known.contains(name) || name == VIOLATION || ['x', 'f', 'g'].iter().any(|&c| is_numbered(name, c))
        };
        table.settle_header(is_known);
        let (objectives, constraints) =
            if table.header().any(|name| is_known(&key(name)) || name.ends_with("[1]")) {
                named_columns(table, shape)?
            } else {
                (by_position(table, shape.map(|shape| shape.objectives.len()), "objectives")?, Vec::new())
            };
        Ok(Self { objectives, constraints })
    }

    /// Each row's objectives, and then its constraints.
    fn numbers(&self, table: &Table) -> Result<Matrix> {
        table.numbers(&[&self.objectives[..], &self.constraints].concat(), Gaps::Refuse)
    }

    fn violation(&self, row: &[f64]) -> f64 {
        row[self.objectives.len()..].iter().fold(0.0, |sum, g| sum + g.max(0.0))
    }

    pub(crate) fn violations(&self, table: &Table) -> Result<Vec<f64>> {
        Ok(self.numbers(table)?.rows().map(|row| self.violation(row)).collect())
    }

    pub(crate) fn sets(&self, table: &Table) -> Result<Vec<Set>> {
        let empty = || Set { points: Matrix::new(self.objectives.len()), violations: Vec::new() };
        let mut sets = vec![empty()];
        for (row, values) in self.numbers(table)?.rows().enumerate() {
            if row > 0 && table.starts_set(row) {
                sets.push(empty());
            }
            let set = sets.last_mut().expect("there is a set");
            set.points.push(&values[..self.objectives.len()]);
            set.violations.push(self.violation(values));
        }
        Ok(sets)
    }
}

/// The columns of the objectives, and of the constraints that the table has.
fn named_columns(table: &Table, shape: Option<&Shape>) -> Result<(Vec<usize>, Vec<usize>)> {
    let numbered = |letter| table.header().filter(move |name| is_numbered(&key(name), letter));
    let by_own_names = match shape {
        Some(shape) => {
            let is_ours = |name| shape.columns().any(|own| own.eq_ignore_ascii_case(name));
            table.column(&shape.objectives[0].name)?.is_some()
                || table.column("f1")?.is_none()
                || is_ours("f1")
        }
        None => false,
    };
    let (objectives, constraints): (Vec<String>, Vec<&str>) = match shape.filter(|_| by_own_names) {
        Some(shape) => (
            shape.objectives.iter().map(|objective| objective.name.clone()).collect(),
            shape.constraints.iter().map(String::as_str).collect(),
        ),
        None => ((1..=numbered('f').count()).map(|i| format!("f{i}")).collect(), numbered('g').collect()),
    };
    if objectives.is_empty() {
        return Err(Error::new(format!("cannot tell which columns of `{}` are objectives", table.name()))
            .help("give `--problem`, or call them `f1`, `f2` and so on"));
    }
    if let Some(shape) = shape {
        let is_numbered_alike = objectives.iter().all(|name| is_numbered(name, 'f'));
        let own: HashSet<String> = shape.columns().map(key).collect();
        let further =
            numbered('f').filter(|name| by_own_names && is_numbered_alike && !own.contains(&key(name)));
        check_count(table, objectives.len() + further.count(), shape.objectives.len(), "objectives")?;
    }
    let objectives = table.columns(objectives.iter().map(String::as_str))?;
    // A variable or an objective may be called `violation` too.
    let is_taken = shape.is_some_and(|shape| shape.columns().any(|name| key(name) == VIOLATION));
    let constraints = constraints.into_iter().chain(Some(VIOLATION).filter(|_| !is_taken));
    let constraints = constraints.filter_map(|name| table.column(name).transpose()).collect::<Result<_>>()?;
    Ok((objectives, constraints))
}

fn by_position(table: &Table, expected: Option<usize>, what: &str) -> Result<Vec<usize>> {
    let columns = table.filled_columns();
    if columns.is_empty() {
        return Err(Error::new(format!("`{}` holds no numbers", table.name())));
    }
    check_count(table, columns.len(), expected.unwrap_or(columns.len()), what)?;
    Ok(columns)
}

fn check_count(table: &Table, found: usize, expected: usize, what: &str) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    let message = format!("`{}` has {found} columns for the problem's {expected} {what}", table.name());
    Err(Error::new(message).help("with a header that uses the problem's names, other columns are ignored"))
}

/// Whether `name` is `letter` and a number, as `f2` is.
fn is_numbered(name: &str, letter: char) -> bool {
    name.strip_prefix(letter).is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|b| b.is_ascii_digit()))
}
