//! Arrays: their making, their elements and their elements' names.

use super::{Expander, OWN, Value, all};
use crate::formula::{Operand, Operation};
use crate::limits::LOCAL_NAMES;
use crate::text::error::Error;
use crate::text::source::Span;
use crate::text::syntax::{Declared, Dimension, Expr};

#[derive(Clone, Copy)]
pub(super) struct Axis {
    first: i64,
    pub(super) length: usize,
}

pub(super) struct Array {
    pub(super) axes: Vec<Axis>,
    /// The last index runs fastest. Short while the array is being defined.
    items: Vec<Operand>,
}

impl Axis {
    fn last(self) -> i64 {
        self.first + self.length as i64 - 1
    }

    fn offset(self, index: f64) -> Option<usize> {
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
    /// An array of `items`, or the only item if there are no axes.
    pub(super) fn store(&mut self, axes: &[Axis], items: Vec<Operand>) -> Value {
        if axes.is_empty() {
            return Value::Number(items[0]);
        }
        self.arrays.push(Array { axes: axes.to_vec(), items });
        Value::Array(self.arrays.len() - 1)
    }

    /// The axes and all the elements of `value`, which is written at `place`.
    pub(super) fn contents(&mut self, value: Value, place: &Span) -> Option<(Vec<Axis>, Vec<Operand>)> {
        let array = match value {
            Value::Number(number) => return Some((Vec::new(), vec![number])),
            Value::Array(array) => array,
        };
        self.spend(self.arrays[array].items.len())?;
        let Array { axes, items } = &self.arrays[array];
        if items.len() < size(axes) {
            return self.too_early("the whole array", place);
        }
        Some((axes.clone(), items.clone()))
    }

    fn too_early<T>(&mut self, what: &str, place: &Span) -> Option<T> {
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
            Some(Axis { first, length })
        }))
    }

    pub(super) fn list(&mut self, rows: &'a [Expr], place: &Span) -> Option<Value> {
        let values = all(rows.iter().map(|row| self.value(row)))?;
        let (mut row_axes, mut items) = (None, Vec::new());
        for (value, row) in values.into_iter().zip(rows) {
            let (axes, row_items) = self.contents(value, &row.span)?;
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
                return Some(
                    self.store(&[&[Axis { first: 1, length: rows.len() }], &axes[..]].concat(), items),
                );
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
            let (found, items) = self.contents(value, &expr.span)?;
            if found.is_empty() {
                return Some(self.store(axes, vec![items[0]; size(axes)]));
            } else if have_same_lengths(&found, axes) {
                return Some(self.store(axes, items));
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
            self.spend(axes.len() - 1)?;
            for (dimension, index) in declared.dimensions.iter().zip(indices(axes, at)) {
                if let Dimension::Named(over) = dimension {
                    self.locals.push((over.name.text(), Value::Number(Operand::Constant(index as f64))));
                }
            }
            let item = self.number(expr);
            self.locals.clear();
            self.arrays[array].items.push(item?);
        }
        Some(value)
    }

    pub(super) fn element(&mut self, name: &Span, indices: &'a [Expr], place: &Span) -> Option<Operand> {
        let values = all(indices.iter().map(|index| self.number(index)));
        let Value::Array(array) = self.look_up(name)? else {
            return self.refuse(Error::new(format!("`{}` is a number, not an array", name.text())).at(place));
        };
        let (wanted, found) = (self.arrays[array].axes.len(), indices.len());
        if wanted != found {
            let noun = if wanted == 1 { "index" } else { "indices" };
            return self.refuse(
                Error::new(format!("`{}` takes {wanted} {noun}, found {found}", name.text())).at(place),
            );
        }
        let values = values?;
        for (at, (&value, index)) in values.iter().zip(indices).enumerate() {
            self.check_index(name.text(), self.arrays[array].axes[at], value, &index.span)?;
        }
        self.pick(array, &values, 0, name.text(), place)
    }

    fn check_index(&mut self, name: &str, axis: Axis, index: Operand, place: &Span) -> Option<()> {
        let (found, help) = match index {
            Operand::Constant(value) if axis.offset(value).is_none() => {
                let loops = self.locals[self.frame..].iter().filter_map(|local| match local {
                    (name, Value::Number(Operand::Constant(value))) => Some(format!("`{name}` is {value}")),
                    _ => None,
                });
                let help = match loops.collect::<Vec<_>>().join(" and ") {
                    loops if loops.is_empty() => {
                        "indices are whole, and a range includes both its ends".to_owned()
                    }
                    loops => format!("this happens when {loops}"),
                };
                (value.to_string(), help)
            }
            Operand::Input(OWN, at) => {
                let variable = &self.model.shape.variables[at];
                let ends = [variable.lower, variable.upper];
                if variable.is_whole() && ends.iter().all(|&end| axis.offset(end).is_some()) {
                    return Some(());
                }
                let kind = if variable.is_whole() { "an integer" } else { "a real variable" };
                let help =
                    format!("declare it as `int {} in {} .. {};`", variable.name, axis.first, axis.last());
                (format!("{kind} in {} .. {}", variable.lower, variable.upper), help)
            }
            _ => return Some(()),
        };
        let message =
            format!("the index of `{name}` runs from {} to {}, found {found}", axis.first, axis.last());
        self.refuse(Error::new(message).at(place).help(help))
    }

    /// The element at the last `indices`, within the `row` that those before them chose. An index
    /// that depends on the variables is compared with each of its values, and gives NaN if it is none.
    fn pick(
        &mut self,
        array: usize,
        indices: &[Operand],
        row: usize,
        name: &str,
        place: &Span,
    ) -> Option<Operand> {
        let Array { axes, items } = &self.arrays[array];
        let Some((&index, rest)) = indices.split_first() else {
            return items.get(row).copied().or_else(|| {
                let element = element_name(name, &self.arrays[array].axes, row);
                self.too_early(&format!("`{element}`"), place)
            });
        };
        let axis = axes[axes.len() - indices.len()];
        if let Operand::Constant(index) = index {
            let offset = axis.offset(index).expect("the index was checked");
            return self.pick(array, rest, row * axis.length + offset, name, place);
        }
        self.spend(2 * axis.length)?;
        (0..axis.length).try_fold(Operand::Constant(f64::NAN), |otherwise, offset| {
            let item = self.pick(array, rest, row * axis.length + offset, name, place)?;
            let candidate = Operand::Constant((axis.first + offset as i64) as f64);
            let matches = self.model.graph.binary(Operation::Equal, index, candidate);
            Some(self.model.graph.choose(matches, item, otherwise))
        })
    }
}
