//! Points that may not fit their problem, for callers that have their own use for those that do not.

use super::table::{Gaps, Table};
use crate::numeric::domain::{Kind, Shape, Variable};
use crate::numeric::matrix::Matrix;
use crate::text::error::Result;

impl Table {
    pub(super) fn holds_words_of(&self, variable: &Variable, column: usize) -> bool {
        matches!(variable.kind, Kind::Words(_)) || variable.kind == Kind::Bool && !self.holds_numbers(column)
    }

    /// The number in each of `columns`, which pairs a variable of `shape` with its column. An empty cell is NaN,
    /// and a word that is not one of the variable's is infinite.
    pub(crate) fn variables(&self, shape: &Shape, columns: &[(usize, usize)]) -> Result<Matrix> {
        let has_words = |&&(at, column): &&(usize, usize)| self.holds_words_of(&shape.variables[at], column);
        let plain: Vec<usize> = columns.iter().filter(|it| !has_words(it)).map(|it| it.1).collect();
        let numbers = self.numbers(&plain, Gaps::ReadAsNan)?;
        let mut all = Matrix::zeros(self.len(), columns.len());
        for row in 0..self.len() {
            let cells = if plain.len() < columns.len() { self.cells(row) } else { Vec::new() };
            let mut numbers = numbers.row(row).iter();
            for (value, pair) in all.row_mut(row).iter_mut().zip(columns) {
                *value = match has_words(&pair).then(|| self.unquoted(cells[pair.1])) {
                    None => *numbers.next().expect("each plain column has a number"),
                    Some(cell) if cell.is_empty() => f64::NAN,
                    Some(cell) => shape.variables[pair.0].read(&cell).unwrap_or(f64::INFINITY),
                };
            }
        }
        Ok(all)
    }
}

impl Shape {
    /// The design that `numbers` are meant as, whatever they hold for an inactive variable. Or else the first
    /// variable that is wrong, and how.
    pub(crate) fn design(&self, numbers: &[f64]) -> Result<Vec<f64>, (usize, String)> {
        if numbers.len() != self.variables.len() {
            return Err((0, format!("expected {} variables, found {}", self.variables.len(), numbers.len())));
        }
        let accepted: Vec<_> =
            self.variables.iter().zip(numbers).map(|(it, &number)| it.accept(number)).collect();
        let own = accepted.iter().zip(&self.variables);
        let mut point: Vec<f64> =
            own.clone().map(|(value, it)| *value.as_ref().unwrap_or(&it.upper)).collect();
        self.rest_inactive(&mut point);
        for (at, (value, variable)) in own.enumerate() {
            let is_inactive = variable.when.is_some() && point[at] == variable.resting();
            if let (Err(rule), false) = (value, is_inactive) {
                return Err((at, format!("`{}` must {rule}", variable.name)));
            }
        }
        match self.repeated_item(&point).map(|places| places.map(|at| (at, &self.variables[at].name))) {
            Some([(_, first), (at, second)]) => Err((at, format!("`{first}` and `{second}` must differ"))),
            None => Ok(point),
        }
    }
}
