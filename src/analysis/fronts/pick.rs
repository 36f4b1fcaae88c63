//! Narrows a front by limits, and orders what is left by a preference.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::limit::Limit;
use super::{Reader, Source};
use crate::analysis::FRONT_FILE;
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Preference, Ranker, bounds};
use crate::text::error::{Error, Result};
use crate::text::input::{Gaps, Table};
use crate::text::source::Span;
use crate::text::spell::{printable, short};
use crate::text::suggest::{did_you_mean, quoted_list};

/// The feasible rows of a front, in the user's names and signs.
pub(crate) struct Designs {
    /// Of every column but the notes.
    pub(crate) names: Vec<String>,
    /// For each column of words, those that it has. The rows hold their places.
    words: Vec<Option<Vec<String>>>,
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
        let known = source.word_columns().into_iter().filter_map(|name| table.column(name).transpose());
        let known: HashSet<usize> = known.collect::<Result<_>>()?;
        // A run's front has no notes, and whoever names the objectives may want the labels beside them.
        let keeps_all = source.path.ends_with(FRONT_FILE) && source.shape().is_none()
            || !reader.choice().objectives.is_empty();
        let has_words = |column: &usize| {
            let is_named = header.get(*column).is_some_and(|name| !name.is_empty());
            let is_text = is_named && filled.contains(column) && !table.holds_numbers(*column);
            let is_optunas_choice = header.get(*column).is_some_and(|name| name.starts_with("params_"));
            known.contains(column) || (keeps_all || is_optunas_choice) && is_text && !own.contains(column)
        };
        let is_kept = |column: &usize| {
            let is_named = header.get(*column).map_or(filled.contains(column), |name| !name.is_empty());
            own.contains(column) || has_words(column) || is_named && table.holds_numbers(*column)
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
        let mut words: Vec<_> = kept.iter().map(|column| has_words(column).then(Vec::new)).collect();
        let all = cells(&table, &kept, &mut words)?;
        let feasible = all.rows().zip(violations).filter(|&(_, violation)| violation == 0.0);
        let rows = Matrix::from_rows(kept.len(), feasible.map(|(row, _)| row));
        if rows.is_empty() {
            return Err(Error::new(format!("`{}` holds no feasible point to pick", table.name())));
        }
        Ok(Self { names, words, rows, objectives, senses })
    }

    /// The word that `value` stands for, if `column` holds words.
    pub(crate) fn word(&self, column: usize, value: f64) -> Option<&str> {
        Some(&self.words[column].as_ref()?[value as usize])
    }

    /// Keeps the rows that pass `test`, which reads like `mass<=3`.
    pub(crate) fn narrow(&mut self, test: &Span) -> Result<()> {
        let limit = Limit::parse(test)?;
        let (name, names) = (limit.name, || self.names.iter().map(String::as_str));
        let in_any_case = || names().position(|own| own.eq_ignore_ascii_case(name));
        let column = names().position(|own| own == name).or_else(in_any_case).ok_or_else(|| {
            Error::new(format!("the front has no column `{name}`"))
                .at(&test.locate(name))
                .help(did_you_mean(name, names()))
        })?;
        let bound = self.words[column].as_ref().map_or_else(|| limit.number(), |words| limit.word(words))?;
        let passed = self.rows.rows().filter(|row| limit.holds(row[column], bound));
        let passed = Matrix::from_rows(self.rows.cols(), passed);
        if passed.is_empty() {
            let (lowest, highest) = bounds(1, self.rows.rows().map(|row| &row[column..=column]));
            let extent = match &self.words[column] {
                Some(words) => {
                    let left: BTreeSet<&String> =
                        self.rows.rows().map(|row| &words[row[column] as usize]).collect();
                    format!(
                        "is {}",
                        quoted_list(&left.iter().map(|word| printable(word, 40)).collect::<Vec<_>>())
                    )
                }
                None => format!("runs from {} to {}", short(lowest[0]), short(highest[0])),
            };
            return Err(Error::new("no point is within this limit")
                .at(test)
                .help(format!("`{name}` {extent} over the {} points before it", self.rows.len())));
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

/// The numbers in `columns`. One that has a list in `words` adds its own to that, and gives their places.
fn cells(table: &Table, columns: &[usize], words: &mut [Option<Vec<String>>]) -> Result<Matrix> {
    let numeric: Vec<usize> =
        columns.iter().zip(&*words).filter(|it| it.1.is_none()).map(|it| *it.0).collect();
    let numbers = table.numbers(&numeric, Gaps::ReadAsNan)?;
    if numeric.len() == columns.len() {
        return Ok(numbers);
    }
    let (mut all, mut places) = (Matrix::zeros(table.len(), columns.len()), HashMap::new());
    for (row, values) in all.rows_mut().enumerate() {
        let (cells, mut numbers) = (table.cells(row), numbers.row(row).iter().copied());
        for ((value, &column), words) in values.iter_mut().zip(columns).zip(&mut *words) {
            *value = match words {
                None => numbers.next().expect("each other column has a number"),
                Some(words) => *places.entry((column, cells[column])).or_insert_with(|| {
                    words.push(table.word(cells[column]));
                    words.len() as f64 - 1.0
                }),
            };
        }
    }
    Ok(all)
}
