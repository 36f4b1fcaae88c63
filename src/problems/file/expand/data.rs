//! The `data` statement, and the arrays that its tables give.

use std::collections::HashMap;

use super::arrays::Axis;
use super::{Expander, Sort, Value};
use crate::formula::Operand;
use crate::limits::{DATA_CELLS, TABLE_BYTES};
use crate::text::digest;
use crate::text::error::Error;
use crate::text::input::{DataColumn, DataTable, read_text};
use crate::text::source::Span;

pub(super) struct Data {
    table: DataTable,
    rows: Axis,
    is_matrix: bool,
    /// By a column's name, and by none for the matrix. `None` after a mistake.
    arrays: HashMap<Option<String>, Option<Value>>,
}

impl<'a> Expander<'a> {
    pub(super) fn read_data(&mut self, name: &'a Span, (place, path): &(Span, String)) -> Option<Value> {
        self.spend(1)?;
        let file = self.folder.join(path);
        if !file.exists() {
            let error = Error::new(format!("there is no file `{}`", file.display())).at(place);
            return self.refuse(error.help("a table's path starts from the problem file's folder"));
        }
        let source = self.mistakes.keep(read_text(&file, TABLE_BYTES).map_err(|error| error.at(place)))?;
        let names = self.read_columns.remove(name.text()).unwrap_or_default();
        let table = self.mistakes.keep(DataTable::parse(&source, &names).map_err(|error| error.at(place)))?;
        let cells = self.data.iter().map(|data| data.table.cells()).sum::<usize>() + table.cells();
        self.check_room("cells of data", cells, DATA_CELLS)?;
        self.fold_in(source.text().len() / 16)?;
        self.model.tables.push((path.clone(), digest(source.text().trim_end())));
        let rows = self.labelled_axis(table.rows(), &table.labels());
        self.data.push(Data { table, rows, is_matrix: names.is_empty(), arrays: HashMap::new() });
        Some(Value::Table(self.data.len() - 1))
    }

    fn labelled_axis(&mut self, length: usize, labels: &[Vec<String>]) -> Axis {
        let first = self.words.lists.len();
        labels
            .iter()
            .filter(|words| words.len() == length)
            .for_each(|words| _ = self.words.add_list(words, None));
        Axis { first: 1, length, labels: (first, self.words.lists.len()) }
    }

    /// How many rows a table has, if it is read by its columns' names.
    pub(super) fn rows_of(&self, data: usize) -> Option<usize> {
        let Data { rows, is_matrix, .. } = self.data[data];
        (!is_matrix).then_some(rows.length)
    }

    /// A column of a table, or else its matrix, as it is named at `place`.
    pub(super) fn data_array(&mut self, data: usize, column: Option<String>, place: &Span) -> Option<Value> {
        if let Some(&known) = self.data[data].arrays.get(&column) {
            return known;
        }
        let array = match &column {
            Some(column) => self.column_array(data, column, place),
            None => self.matrix_array(data, place),
        };
        self.data[data].arrays.insert(column, array);
        array
    }

    fn column_array(&mut self, data: usize, name: &str, place: &Span) -> Option<Value> {
        let Data { table, rows, .. } = &self.data[data];
        let (rows, column) = (*rows, table.find(name, place).and_then(|column| table.column(column)));
        self.fold_in(rows.length)?;
        let (items, sort) = match self.mistakes.keep(column)? {
            DataColumn::Numbers(numbers) => {
                (numbers.into_iter().map(Operand::Constant).collect(), Sort::Number)
            }
            DataColumn::Words(words, complaint) => {
                let list = self.words.add_list(&words, complaint);
                (self.words.operands(list), Sort::Word(Some(list)))
            }
        };
        Some(self.store_as(sort, &[rows], items))
    }

    /// A single row or column has one index.
    fn matrix_array(&mut self, data: usize, place: &Span) -> Option<Value> {
        let matrix = self.data[data].table.matrix().map_err(|error| error.at(place));
        let (matrix, names) = self.mistakes.keep(matrix)?;
        let axes = match [self.data[data].rows, self.labelled_axis(matrix.cols(), &[names])] {
            [only, Axis { length: 1, .. }] | [Axis { length: 1, .. }, only] => vec![only],
            both => both.to_vec(),
        };
        Some(self.store(&axes, matrix.values().iter().copied().map(Operand::Constant).collect()))
    }
}
