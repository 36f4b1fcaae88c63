//! Arrays: their making, and their elements' names.

use super::{Expander, Sort, Value, all};
use crate::formula::Operand;
use crate::limits::LOCAL_NAMES;
use crate::text::error::Error;
use crate::text::source::Span;
use crate::text::syntax::{Declared, Dimension, Expr};

#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) first: i64,
    pub(super) length: usize,
    /// The range of the word lists that name its places, if it is a table's.
    pub(super) labels: (usize, usize),
}

pub(super) struct Array {
    pub(super) axes: Vec<Axis>,
    /// The last index runs fastest. Short while the array is being defined.
    pub(super) items: Vec<Operand>,
    pub(super) sort: Sort,
}

impl Axis {
    fn new(first: i64, length: usize) -> Self {
        Self { first, length, labels: (0, 0) }
    }

    pub(super) fn last(self) -> i64 {
        self.first + self.length as i64 - 1
    }

    pub(super) fn offset(self, index: f64) -> Option<usize> {
        let is_inside = index.fract() == 0.0 && (self.first as f64..=self.last() as f64).contains(&index);
        is_inside.then(|| (index as i64 - self.first) as usize)
    }
}

/// The number of elements: one if there are no axes.
pub(super) fn size(axes: &[Axis]) -> usize {
    axes.iter().fold(1, |size, axis| size.saturating_mul(axis.length))
}

fn indices(axes: &[Axis], at: usize) -> impl Iterator<Item = i64> {
    let index = move |(place, axis): (usize, &Axis)| {
        axis.first + (at / size(&axes[place + 1..]) % axis.length) as i64
    };
    axes.iter().enumerate().map(index)
}

/// `name`, `name[2]` or `name[2,3]`.
pub(super) fn indexed_name(name: &str, indices: impl Iterator<Item = i64>) -> String {
    let indices: Vec<String> = indices.map(|index| index.to_string()).collect();
    if indices.is_empty() { name.to_owned() } else { format!("{name}[{}]", indices.join(",")) }
}

pub(super) fn element_name(name: &str, axes: &[Axis], at: usize) -> String {
    indexed_name(name, indices(axes, at))
}

fn have_same_lengths(a: &[Axis], b: &[Axis]) -> bool {
    a.iter().map(|axis| axis.length).eq(b.iter().map(|axis| axis.length))
}

fn describe(axes: &[Axis]) -> String {
    match axes.iter().map(|axis| axis.length.to_string()).collect::<Vec<_>>() {
        lengths if lengths.is_empty() => "a number".to_owned(),
        lengths => format!("an array of {}", lengths.join(" by ")),
    }
}

impl<'a> Expander<'a> {
    /// An array of numbers, or the only one if there are no axes.
    pub(super) fn store(&mut self, axes: &[Axis], items: Vec<Operand>) -> Value {
        self.store_as(Sort::Number, axes, items)
    }

    pub(super) fn store_as(&mut self, sort: Sort, axes: &[Axis], items: Vec<Operand>) -> Value {
        if axes.is_empty() {
            return sort.value(items[0]);
        }
        self.arrays.push(Array { axes: axes.to_vec(), items, sort });
        Value::Array(self.arrays.len() - 1)
    }

    /// The axes and all the numbers of `value`, which is written at `place`.
    pub(super) fn contents(&mut self, value: Value, place: &Span) -> Option<(Vec<Axis>, Vec<Operand>)> {
        match self.any_contents(value, place)? {
            (axes, items, Sort::Number) => Some((axes, items)),
            (.., Sort::Word(list)) => self.refuse_word(list, place),
        }
    }

    /// As [`Expander::contents`], of words too.
    pub(super) fn any_contents(
        &mut self,
        value: Value,
        place: &Span,
    ) -> Option<(Vec<Axis>, Vec<Operand>, Sort)> {
        let array = match value {
            Value::Number(number) => return Some((Vec::new(), vec![number], Sort::Number)),
            Value::Word(word, list) => return Some((Vec::new(), vec![word], Sort::Word(list))),
            Value::Array(array) => array,
            Value::Table(_) => unreachable!("no formula gives a table"),
        };
        self.spend(self.arrays[array].items.len())?;
        let Array { axes, items, sort } = &self.arrays[array];
        if items.len() < size(axes) {
            return self.too_early("the whole array", place);
        }
        Some((axes.clone(), items.clone(), *sort))
    }

    pub(super) fn too_early<T>(&mut self, what: &str, place: &Span) -> Option<T> {
        let error = Error::new(format!("{what} is used before it is defined")).at(place);
        self.refuse(error.help("an element may use only those before it"))
    }

    pub(super) fn axes(&mut self, declared: &'a Declared) -> Option<Vec<Axis>> {
        all(declared.dimensions.iter().map(|dimension| {
            let ((first, length), place) = match dimension {
                Dimension::Named(over) => (self.range(over)?, over.from.span.through(&over.to.span)),
                Dimension::Length(expr) => {
                    let length = self.whole(expr, "an array's length")?.max(0);
                    ((1, usize::try_from(length).unwrap_or(usize::MAX)), expr.span.clone())
                }
            };
            if length == 0 {
                return self.refuse(Error::new("an array needs at least one element").at(&place));
            }
            Some(Axis::new(first, length))
        }))
    }

    pub(super) fn list(&mut self, rows: &'a [Expr], place: &Span) -> Option<Value> {
        let values = all(rows.iter().map(|row| self.value(row)))?;
        let (mut row_axes, mut items, mut sort) = (None, Vec::new(), None);
        for (value, row) in values.into_iter().zip(rows) {
            let (axes, row_items, own) = self.any_contents(value, &row.span)?;
            sort = Some(self.joint_sort(sort.unwrap_or(own), own, &row.span)?);
            let first = row_axes.get_or_insert_with(|| axes.clone());
            if !have_same_lengths(first, &axes) {
                let message =
                    format!("expected {} like the first, found {}", describe(first), describe(&axes));
                return self.refuse(Error::new(message).at(&row.span));
            }
            items.extend(row_items);
        }
        let fault = match row_axes {
            Some(axes) if axes.len() < LOCAL_NAMES => {
                return Some(self.store_as(sort?, &[&[Axis::new(1, rows.len())], &axes[..]].concat(), items));
            }
            Some(_) => format!("this array has more dimensions than the limit of {LOCAL_NAMES}"),
            None => "an array needs at least one element".to_owned(),
        };
        self.refuse(Error::new(fault).at(place))
    }

    /// A value for each element of `declared`: from a formula of its indices, a list, or one number.
    /// With `is_definition`, the formula can read the elements so far.
    pub(super) fn fill(
        &mut self,
        declared: &'a Declared,
        axes: &[Axis],
        expr: &'a Expr,
        is_definition: bool,
    ) -> Option<Value> {
        self.spend(size(axes))?;
        if declared.named_dimensions().next().is_none() {
            let value = self.value(expr)?;
            let (found, items, sort) = self.any_contents(value, &expr.span)?;
            if found.is_empty() {
                return Some(self.store_as(sort, axes, vec![items[0]; size(axes)]));
            } else if have_same_lengths(&found, axes) {
                return Some(self.store_as(sort, axes, items));
            }
            let (name, wanted) = (declared.name.text(), describe(axes));
            let message = format!("`{name}` is {wanted}, but this is {}", describe(&found));
            return self.refuse(Error::new(message).at(&expr.span));
        }
        let array = self.arrays.len();
        let value = self.store(axes, Vec::new());
        if is_definition {
            self.globals.insert(declared.name.text(), Some(value));
        }
        for at in 0..size(axes) {
            let spent = self.terms;
            self.spend(axes.len() - 1)?;
            self.bind_indices(declared, axes, at);
            let item = self.scalar(expr);
            self.locals.clear();
            let (item, own) = item?;
            if let Operand::Constant(_) = item {
                self.fold_in(self.terms - spent)?;
                self.terms = spent;
            }
            let sort = if at == 0 { own } else { self.joint_sort(self.arrays[array].sort, own, &expr.span)? };
            self.arrays[array].sort = sort;
            self.arrays[array].items.push(item);
        }
        Some(value)
    }

    /// Gives the named indices of `declared` their values at element number `at`.
    pub(super) fn bind_indices(&mut self, declared: &'a Declared, axes: &[Axis], at: usize) {
        for (dimension, index) in declared.dimensions.iter().zip(indices(axes, at)) {
            if let Dimension::Named(over) = dimension {
                self.locals.push((over.name.text(), Value::Number(Operand::Constant(index as f64))));
            }
        }
    }
}
