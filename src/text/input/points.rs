//! Tables of variables.

use std::path::Path;

use super::columns::by_position;
use super::table::{Gaps, Table};
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::text::error::{Error, Mistakes, Result};

/// The points in the file at `path`: the variables' columns by name, or all columns in order if
/// there is no header. Every value is within its bounds, and whole where it must be.
pub(crate) fn read_points(path: &Path, shape: &Shape) -> Result<Matrix> {
    read_points_beside(path, shape, &[])
}

/// As [`read_points`], of a file in which the user has named or numbered the columns of the `objectives`.
pub(crate) fn read_points_beside(path: &Path, shape: &Shape, objectives: &[String]) -> Result<Matrix> {
    points(Table::read(path)?, shape, objectives)
}

pub(super) fn points(mut table: Table, shape: &Shape, objectives: &[String]) -> Result<Matrix> {
    table.settle_variables(shape, objectives)?;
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
