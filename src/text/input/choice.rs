//! What the user says of a table's columns, and the columns that this names.

use super::table::{Table, key};
use crate::numeric::domain::Shape;
use crate::text::error::{Error, Result};
use crate::text::suggest::{did_you_mean, quoted_list};

/// Each column by its name, or by its number from 1.
#[derive(Clone, Default)]
pub(crate) struct Choice {
    pub(crate) objectives: Vec<String>,
    /// Rows that agree in these columns are a set.
    pub(crate) split: Vec<String>,
    /// Whether a column such as `run` or `seed` splits the rows unasked.
    pub(crate) finds_runs: bool,
    /// The objectives' names in the files before this one. If there were any, a file may do without `objectives`.
    pub(crate) earlier: Option<Vec<String>>,
}

impl Choice {
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.objectives.iter().chain(&self.split).chain(self.earlier.iter().flatten()).map(|name| name.trim())
    }
}

impl Table {
    /// The columns that the values of `flag` name or number.
    pub(crate) fn chosen(&self, flag: &str, given: &[String]) -> Result<Vec<usize>> {
        let numbered =
            |name: &str| name.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < self.width());
        let given: Vec<&str> = given.iter().map(|name| name.trim()).collect();
        let by_name: Vec<Option<usize>> =
            given.iter().map(|name| self.column(name)).collect::<Result<_>>()?;
        let by_number: Vec<Option<usize>> = given.iter().map(|name| numbered(name)).collect();
        let filled = self.filled_columns();
        let is_whole =
            |columns: &[Option<usize>]| columns.iter().all(|it| it.is_some_and(|it| filled.contains(&it)));
        if is_whole(&by_name) && is_whole(&by_number) && by_name != by_number {
            let message =
                format!("`{flag}` may give the names of columns of `{}`, or count them", self.name());
            return Err(Error::new(message).help("give the columns names that are no numbers"));
        }
        let (first, second) = if is_whole(&by_number) { (by_number, by_name) } else { (by_name, by_number) };
        let mut columns = Vec::new();
        for ((name, first), second) in given.into_iter().zip(first).zip(second) {
            let column = first.or(second).ok_or_else(|| {
                let help = match self.has_header() && name.parse::<usize>().is_err() {
                    true => did_you_mean(name, self.header().filter(|name| !name.is_empty())),
                    false => format!("number its columns from 1 to {}", self.width()),
                };
                Error::new(format!("`{}` has no column `{name}`, which `{flag}` names", self.name()))
                    .help(help)
            })?;
            if columns.contains(&column) {
                return Err(Error::new(format!("`{flag}` names the column `{name}` twice")));
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// The columns that `--objectives` gives for the problem's `own` names, in their order. A column that
    /// bears one of those names can stand for no other.
    pub(super) fn chosen_for(&self, own: &[&str], given: &[String]) -> Result<Vec<usize>> {
        let columns = self.chosen("--objectives", given)?;
        if columns.len() != own.len() {
            let (names, found) = (quoted_list(own), columns.len());
            return Err(Error::new(format!(
                "`--objectives` needs a column for each of {names}, found {found}"
            )));
        }
        let named: Vec<Option<usize>> = own.iter().map(|name| self.column(name)).collect::<Result<_>>()?;
        let crossed = |(place, column): (usize, &Option<usize>)| {
            Some((place, columns.iter().position(|it| Some(*it) == *column).filter(|&it| it != place)?))
        };
        match named.iter().enumerate().find_map(crossed) {
            None => Ok(columns),
            // Numbered names say no more than that a column is some objective.
            Some(_) if are_numbered(own) => Ok(columns),
            Some(_) if named.iter().all(|it| it.is_some_and(|it| columns.contains(&it))) => {
                Ok(named.into_iter().flatten().collect())
            }
            Some((name, place)) => Err(Error::new(format!(
                "`--objectives` gives the column `{}` for the problem's `{}`",
                own[name], own[place]
            ))
            .help(format!("list the columns in the order of {}", quoted_list(own)))),
        }
    }

    /// Settles the header, and gives the column of each of `names`. The user may have `given` those of all, or
    /// of the first ones, which are the `objectives`.
    pub(crate) fn results_for(
        &mut self,
        names: &[&str],
        objectives: usize,
        given: &[String],
    ) -> Result<Vec<usize>> {
        if !given.is_empty() {
            self.settle_numbered_row(given.iter().any(|name| name == "0"))?;
        }
        self.settle_header_by(names.iter().copied().chain(given.iter().map(|name| name.trim())));
        let (chosen, rest) = match given.len() {
            0 => return self.columns(names.iter().copied()),
            count => names.split_at(if count == objectives { count.min(names.len()) } else { names.len() }),
        };
        Ok([self.chosen_for(chosen, given)?, self.columns(rest.iter().copied())?].concat())
    }

    /// Names the columns of a table without a header that has the problem's variables and then its results,
    /// as PlatEMO and Borg write them. False if it is not surely that. PlatEMO has a constraint of 0 in place of none.
    pub(super) fn name_after(&mut self, shape: &Shape, is_known_to_lead: bool) -> bool {
        let (columns, variables) = (self.filled_columns(), shape.variables.len());
        let results = columns.len().checked_sub(variables + shape.objectives.len());
        let Some(constraints) = results.filter(|_| !self.has_header() && variables > 0) else { return false };
        let all_rows = |column: usize, holds: &dyn Fn(f64) -> bool| {
            (0..self.len()).map(|row| self.value(row, column)).all(|value| value.is_nan() || holds(value))
        };
        let has_variables_from = |start: usize| {
            let mut pairs = columns[start..].iter().zip(&shape.variables);
            pairs.all(|(&column, it)| all_rows(column, &|value| (it.lower..=it.upper).contains(&value)))
        };
        let fits = match constraints {
            0 => is_known_to_lead || !has_variables_from(shape.objectives.len()),
            1 if shape.constraints.is_empty() => all_rows(columns[columns.len() - 1], &|value| value == 0.0),
            _ => constraints == shape.constraints.len(),
        };
        if !fits || !has_variables_from(0) {
            return false;
        }
        let mut names = vec![String::new(); self.width()];
        columns.iter().zip(shape.columns()).for_each(|(&column, name)| name.clone_into(&mut names[column]));
        self.assume_header(&names);
        true
    }

    /// Settles the header of a table of points, so that the variables are found by name if there are other
    /// columns. Those that `objectives` gives are not variables.
    pub(super) fn settle_variables(&mut self, shape: &Shape, objectives: &[String]) -> Result<()> {
        self.settle_numbered_row(objectives.iter().any(|name| name == "0"))?;
        self.settle_header_by(shape.columns().chain(objectives.iter().map(|name| name.trim())));
        if objectives.is_empty() {
            self.name_after(shape, false);
            return Ok(());
        }
        let (taken, count) = (self.chosen("--objectives", objectives)?, shape.variables.len());
        let mut rest = self.filled_columns();
        rest.retain(|column| !taken.contains(column));
        let is_named = shape.variables.iter().any(|it| matches!(self.column(&it.name), Ok(Some(_))));
        let is_leading =
            rest.iter().take_while(|&column| taken.iter().all(|it| column < it)).count() == count;
        if !is_named && (rest.len() == count || is_leading) {
            let mut names = vec![String::new(); self.width()];
            rest.iter().zip(&shape.variables).for_each(|(&column, it)| names[column].clone_from(&it.name));
            self.assume_header(&names);
        }
        Ok(())
    }
}

/// The stem and the number of `f2`, `Obj 2` or `values_2`.
pub(super) fn stem_and_number(name: &str) -> Option<(String, usize)> {
    let name = key(name);
    let name = name.strip_suffix([']', ')']).unwrap_or(&name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.trim_end_matches(['_', '.', '[', '(']).to_owned(), name[stem.len()..].parse().ok()?))
}

/// Whether `names` only count the columns, in order, as `f1`, `f2` do. So does an empty list.
pub(crate) fn are_numbered(names: &[impl AsRef<str>]) -> bool {
    let parts: Option<Vec<_>> = names.iter().map(|name| stem_and_number(name.as_ref())).collect();
    parts.is_some_and(|parts| parts.windows(2).all(|it| it[0].0 == it[1].0 && it[0].1 + 1 == it[1].1))
}
