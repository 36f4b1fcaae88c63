//! Narrows a front by limits, and orders what is left by a preference.

use std::collections::HashSet;

use super::{Reader, Source};
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Preference, Ranker, bounds};
use crate::text::error::{Error, Result};
use crate::text::input::Gaps;
use crate::text::source::Span;
use crate::text::spell::short;
use crate::text::suggest::{did_you_mean, quoted_list};

type Relation = (&'static str, fn(&f64, &f64) -> bool);

/// A sign comes before any that it starts with.
const RELATIONS: [Relation; 7] = [
    ("<=", f64::le),
    (">=", f64::ge),
    ("==", f64::eq),
    ("!=", f64::ne),
    ("<", f64::lt),
    (">", f64::gt),
    ("=", f64::eq),
];

/// The feasible rows of a front, in the user's names and signs.
pub(crate) struct Designs {
    /// Of every column that holds numbers.
    pub(crate) names: Vec<String>,
    pub(crate) rows: Matrix,
    /// The objectives' columns.
    pub(crate) objectives: Vec<usize>,
    senses: Shape,
}

impl Designs {
    pub(crate) fn read(source: &Source, reader: &mut Reader) -> Result<Self> {
        let (table, mut columns) = source.table(reader.choice())?;
        let (_, violations) = columns.results(&table)?;
        reader.warnings.append(&mut columns.warnings);
        let senses = reader.senses(source, &columns, None)?;
        let header: Vec<&str> = table.header().collect();
        // Notes are left out, but a slip in one of the problem's columns must not drop that column.
        let own = source.shape().into_iter().flat_map(Shape::columns);
        let own = own.filter_map(|name| table.column(name).transpose());
        let own: HashSet<usize> =
            own.chain(columns.objectives.iter().copied().map(Ok)).collect::<Result<_>>()?;
        let filled: HashSet<usize> = table.filled_columns().into_iter().collect();
        let is_kept = |column: &usize| {
            let is_named = header.get(*column).map_or(filled.contains(column), |name| !name.is_empty());
            own.contains(column) || is_named && table.holds_numbers(*column)
        };
        let kept: Vec<usize> = (0..table.width()).filter(is_kept).collect();
        let objectives: Vec<usize> =
            columns.objectives.iter().map(|column| kept.partition_point(|other| other < column)).collect();
        let name = |&column: &usize| match (
            header.get(column),
            columns.objectives.iter().position(|&it| it == column),
        ) {
            (Some(&name), _) => name.to_owned(),
            (None, Some(place)) => senses.objectives[place].name.clone(),
            (None, None) => format!("column{}", column + 1),
        };
        let names = kept.iter().map(name).collect();
        let all = table.numbers(&kept, Gaps::ReadAsNan)?;
        let feasible = all.rows().zip(violations).filter(|&(_, violation)| violation == 0.0);
        let rows = Matrix::from_rows(kept.len(), feasible.map(|(row, _)| row));
        if rows.is_empty() {
            return Err(Error::new(format!("`{}` holds no feasible point to pick", table.name())));
        }
        Ok(Self { names, rows, objectives, senses })
    }

    /// Keeps the rows that pass `test`, which reads like `mass<=3`.
    pub(crate) fn narrow(&mut self, test: &Span) -> Result<()> {
        let text = test.text();
        let unreadable = |place: &Span| {
            Error::new("expected a column, a comparison and a number")
                .at(place)
                .help("write one limit to a `--where`, in quotes: `--where \"mass<=3\"`")
        };
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!']).ok_or_else(|| unreadable(test))?);
        let (number, holds) = RELATIONS
            .iter()
            .find_map(|(sign, holds)| Some((rest.strip_prefix(sign)?.trim(), holds)))
            .ok_or_else(|| unreadable(test))?;
        let limit = number.parse().ok().filter(|limit: &f64| !limit.is_nan());
        let limit =
            limit.ok_or_else(|| unreadable(&test.locate(if number.is_empty() { text } else { number })))?;
        let (name, names) = (name.trim(), || self.names.iter().map(String::as_str));
        let in_any_case = || names().position(|own| own.eq_ignore_ascii_case(name));
        let column = names().position(|own| own == name).or_else(in_any_case).ok_or_else(|| {
            Error::new(format!("the front has no column `{name}`"))
                .at(&test.locate(name))
                .help(did_you_mean(name, names()))
        })?;
        let passed =
            Matrix::from_rows(self.rows.cols(), self.rows.rows().filter(|row| holds(&row[column], &limit)));
        if passed.is_empty() {
            let (lowest, highest) = bounds(1, self.rows.rows().map(|row| &row[column..=column]));
            let (count, low, high) = (self.rows.len(), short(lowest[0]), short(highest[0]));
            return Err(Error::new("no point is within this limit")
                .at(test)
                .help(format!("`{name}` runs from {low} to {high} over the {count} points before it")));
        }
        self.rows = passed;
        Ok(())
    }

    /// The rows that no other dominates, the best first. A goal is in the user's signs.
    pub(crate) fn in_order(&self, mut preference: Preference) -> Result<Vec<&[f64]>> {
        self.check(&preference)?;
        if let Preference::Near(goal) = &mut preference {
            self.senses.flip_maximised(goal);
        }
        let values = self.rows.rows().flat_map(|row| self.objectives.iter().map(|&column| row[column]));
        let mut points = Matrix::from_values(self.objectives.len(), values.collect());
        self.senses.flip_maximised(points.values_mut());
        let mut leaders = Ranker::default().non_dominated(&points).to_vec();
        leaders.sort_unstable();
        let mut front = Matrix::default();
        front.gather(&points, &leaders);
        Ok(preference.order(&front).into_iter().map(|place| self.rows.row(leaders[place] as usize)).collect())
    }

    fn check(&self, preference: &Preference) -> Result<()> {
        let (flag, values) = match preference {
            Preference::Knee => return Ok(()),
            Preference::Weights(weights) => ("--weights", weights),
            Preference::Near(goal) => ("--near", goal),
        };
        let is_weights = matches!(preference, Preference::Weights(_));
        let fault = if values.len() != self.objectives.len() {
            let names: Vec<&String> = self.objectives.iter().map(|&column| &self.names[column]).collect();
            format!("needs a value for each of {}, found {}", quoted_list(&names), values.len())
        } else if !values.iter().all(|value| value.is_finite()) {
            "needs finite numbers".to_owned()
        } else if is_weights && (values.iter().any(|&it| it < 0.0) || values.iter().all(|&it| it == 0.0)) {
            "needs numbers that are zero or more, and not all zero".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(format!("`{flag}` {fault}")))
    }
}
