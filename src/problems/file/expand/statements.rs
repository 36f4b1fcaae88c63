//! Definitions, objectives and `show`, and the columns that they name.

use std::sync::Arc;

use super::arrays::element_name;
use super::calls::OwnFunction;
use super::{Expander, Model, OWN, Sort, Value};
use crate::formula::Operand;
use crate::limits::{OBJECTIVES, VARIABLES};
use crate::numeric::domain::{Kind, Objective, Variable};
use crate::text::error::{Error, Result};
use crate::text::source::Span;
use crate::text::syntax::{Declared, Expr, Form, StatementKind, bare};

impl<'a> Expander<'a> {
    pub(super) fn declare(&mut self, statement: &'a StatementKind) {
        match statement {
            StatementKind::Variables(declaration) => {
                for declared in &declaration.names {
                    let value = self.variables(declared, declaration);
                    self.globals.insert(declared.name.text(), value);
                }
            }
            StatementKind::Data { name, path } => {
                let table = self.read_data(name, path);
                self.globals.insert(name.text(), table);
            }
            StatementKind::Show(columns) => {
                for (name, value) in columns {
                    self.show(new_output_name(name.as_ref(), value), value);
                }
            }
            StatementKind::Let { name, value } => _ = self.define(name, value),
            StatementKind::Function { name, parameters, body } => {
                let place = name.as_written().1.start;
                self.functions.insert(name.text(), OwnFunction { parameters, body, place });
            }
            StatementKind::Objective { maximize, name, value } => {
                self.objectives(new_output_name(name.as_ref(), value), value, *maximize);
            }
            StatementKind::Require(requirement) => _ = self.require(requirement),
            StatementKind::Simulate(simulation) => _ = self.simulate(simulation),
            StatementKind::Broken => {}
        }
    }

    fn define(&mut self, declared: &'a Declared, expr: &'a Expr) -> Option<Value> {
        let value = match self.axes(declared) {
            Some(axes) if axes.is_empty() => self.value(expr),
            axes => axes.and_then(|axes| self.fill(declared, &axes, expr, true)),
        };
        let value = value.filter(|value| match value {
            Value::Number(number) => self.check_finite(*number, &expr.span).is_some(),
            _ => true,
        });
        self.globals.insert(declared.name.text(), value);
        value
    }

    /// `minimize cost;` takes the name of what it mentions, unless a variable has it.
    fn objectives(&mut self, declared: Option<&'a Declared>, expr: &'a Expr, maximize: bool) -> Option<()> {
        let value = match declared {
            Some(declared) => self.define(declared, expr)?,
            None => self.value(expr)?,
        };
        let (axes, items) = self.contents(value, &expr.span)?;
        self.check_room("objectives", self.model.objectives.len() + items.len(), OBJECTIVES)?;
        for (at, item) in items.into_iter().enumerate() {
            self.check_finite(item, &expr.span)?;
            let name = match (declared, &expr.form) {
                (Some(Declared { name, .. }), _) | (None, Form::Name(name)) => {
                    Some((element_name(name.text(), &axes, at), name))
                }
                _ => None,
            };
            let variables = &self.model.shape.variables;
            let is_variable =
                |name: &str| matches!(item, Operand::Input(OWN, at) if variables[at].name == name);
            let name = self.column(name.filter(|name| !is_variable(&name.0)))?;
            self.model.shape.objectives.push(Objective { name, maximize });
            self.model.objectives.push(item);
        }
        Some(())
    }

    /// `show stress;` and `show parts.name[pick];` take their names from how they are written.
    fn show(&mut self, declared: Option<&'a Declared>, expr: &'a Expr) -> Option<()> {
        let (value, name, place) = match (declared, &expr.form) {
            (Some(declared), _) => {
                (self.define(declared, expr)?, declared.name.text().to_owned(), &declared.name)
            }
            (None, Form::Name(_) | Form::Index(..)) => {
                (self.value(expr)?, bare(expr.span.text()), &expr.span)
            }
            _ => {
                let error = Error::new("this column needs a name").at(&expr.span);
                return self.refuse(error.help("give it one, as in `show area = width * height;`"));
            }
        };
        let (axes, items, sort) = self.any_contents(value, &expr.span)?;
        self.check_room("shown columns", self.model.shown.len() + items.len(), VARIABLES)?;
        for (at, item) in items.into_iter().enumerate() {
            let name = self.column(Some((element_name(&name, &axes, at), place)))?;
            // The words are filled in once all are known.
            let kind = if sort == Sort::Number { Kind::Real } else { Kind::Words([].into()) };
            self.model.shown.push((Variable::new(name, 0.0, 0.0, kind), item));
        }
        Some(())
    }

    /// Claims a column's name. Without one, it stays empty until all the names are known.
    pub(super) fn column(&mut self, name: Option<(String, &Span)>) -> Option<String> {
        let Some((name, place)) = name else { return Some(String::new()) };
        if self.columns.insert(name.clone()) {
            return Some(name);
        }
        let error = Error::new(format!("two columns of the results would be called `{name}`")).at(place);
        self.refuse(error.help("each variable, objective and constraint needs a name of its own"))
    }

    pub(super) fn check_room(&mut self, what: &str, count: usize, limit: usize) -> Option<()> {
        if count > limit {
            return self.pass_limit(Error::new(format!("this makes more {what} than the limit of {limit}")));
        }
        Some(())
    }

    pub(super) fn check_finite(&mut self, operand: Operand, place: &Span) -> Option<()> {
        match operand {
            Operand::Constant(value) if !value.is_finite() => {
                self.refuse(Error::new(format!("this is always {value}")).at(place).help(
                    "look for a division by zero, an overflow, or a root or logarithm of a negative number",
                ))
            }
            _ => Some(()),
        }
    }

    pub(super) fn finish(self, source: &Span) -> Result<Model> {
        let Self { mut model, mut mistakes, columns, words, .. } = self;
        let words: Arc<[String]> = words.all.into();
        for (column, _) in model.shown.iter_mut().filter(|(column, _)| column.kind != Kind::Real) {
            *column = Variable::of_words(std::mem::take(&mut column.name), words.clone());
        }
        let shape = &mut model.shape;
        if mistakes.is_empty() {
            for (is_missing, what, example) in [
                (shape.variables.is_empty(), "variable", "var x in 0 .. 1;"),
                (shape.objectives.is_empty(), "objective", "minimize cost = x^2;"),
            ] {
                if is_missing {
                    let error = Error::new(format!("`{}` has no {what}", source.name()));
                    mistakes.push(error.help(format!("add one, as in `{example}`")));
                }
            }
        }
        mistakes.finish()?;
        let number = |letter: char, (name, position): (&mut String, usize)| {
            if name.is_empty() {
                *name = format!("{letter}{position}");
                while columns.contains(name) {
                    name.push('_');
                }
            }
        };
        shape
            .objectives
            .iter_mut()
            .map(|objective| &mut objective.name)
            .zip(1..)
            .for_each(|at| number('f', at));
        shape.constraints.iter_mut().zip(1..).for_each(|at| number('g', at));
        Ok(model)
    }
}

/// The name that an objective or `show` defines: `minimize cost = cost` only repeats one.
pub(in crate::problems::file) fn new_output_name<'a>(
    name: Option<&'a Declared>,
    value: &Expr,
) -> Option<&'a Declared> {
    name.filter(|name| !matches!(&value.form, Form::Name(same) if same.text() == name.name.text()))
}
