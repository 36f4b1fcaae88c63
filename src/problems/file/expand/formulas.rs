//! Expressions and loops.

use super::{Expander, Sort, Value, all};
use crate::formula::{Operand, Operation};
use crate::text::error::Error;
use crate::text::source::Span;
use crate::text::syntax::{Expr, Form, Operator, Over, split_column};

/// Beyond this, floats skip whole numbers.
const LARGEST_WHOLE: f64 = 1e15;

impl<'a> Expander<'a> {
    pub(super) fn value(&mut self, expr: &'a Expr) -> Option<Value> {
        self.nested(|this| {
            let number = match &expr.form {
                Form::Name(name) => return this.look_up(name),
                Form::List(items) => return this.list(items, &expr.span),
                Form::Call(name, arguments) => return this.call(name, arguments, &expr.span),
                Form::Index(name, indices) => return this.element(name, indices, &expr.span),
                Form::If(branches, last) => return this.conditional(branches, last),
                Form::Word(word) => {
                    return Some(Value::Word(Operand::Constant(this.words.number_of(word) as f64), None));
                }
                Form::Number(number) => Operand::Constant(*number),
                Form::Fold(name, body, loops) => this.fold(name, body, loops, &expr.span)?,
                Form::Negate(operand) => {
                    let operand = this.number(operand)?;
                    this.model.graph.unary(Operation::Negate, operand)
                }
                Form::Not(operand) => {
                    let operand = this.number(operand)?;
                    this.model.graph.binary(Operation::Equal, operand, Operand::Constant(0.0))
                }
                Form::Chain(head, rest) if rest[0].0.is_comparison() => this.comparisons(head, rest)?,
                Form::Chain(head, rest) => this.chain(head, rest)?,
                Form::Hole(_) | Form::Pipe(_) => {
                    let error = Error::new("`?` and `|>` belong in a pipeline, not in a problem file");
                    return this.refuse(error.at(&expr.span));
                }
            };
            Some(Value::Number(number))
        })
    }

    /// What `name` holds, with a table left as it is.
    pub(super) fn held_by(&self, name: &str) -> Option<Value> {
        match self.locals[self.frame..].iter().rfind(|local| local.0 == name) {
            Some(local) => Some(local.1),
            None => *self.globals.get(name)?,
        }
    }

    pub(super) fn look_up(&mut self, place: &Span) -> Option<Value> {
        let (name, column) = split_column(place.text());
        match (self.held_by(name)?, column) {
            (Value::Table(data), column) => self.data_array(data, column, place),
            (value, None) => Some(value),
            (_, Some(_)) => {
                let error = Error::new(format!("`{name}` is no table, so it has no columns")).at(place);
                self.refuse(error.help("only a name after `data` has them"))
            }
        }
    }

    pub(super) fn number(&mut self, expr: &'a Expr) -> Option<Operand> {
        match self.scalar(expr)? {
            (number, Sort::Number) => Some(number),
            (_, Sort::Word(list)) => self.refuse_word(list, &expr.span),
        }
    }

    /// A number or a word.
    pub(super) fn scalar(&mut self, expr: &'a Expr) -> Option<(Operand, Sort)> {
        match self.value(expr)? {
            Value::Number(number) => Some((number, Sort::Number)),
            Value::Word(word, list) => Some((word, Sort::Word(list))),
            Value::Array(_) | Value::Table(_) => {
                self.refuse(Error::new("expected a number, found an array").at(&expr.span).help(
                    "take one element, as in `x[1]`, or go through them, as in `sum(x[i]^2 for i in 1..3)`",
                ))
            }
        }
    }

    /// `operand`, written at `place`, where `what` must be known before any point is.
    pub(super) fn known(&mut self, operand: Operand, place: &Span, what: &str) -> Option<f64> {
        match operand {
            Operand::Constant(value) => Some(value),
            _ => self.refuse(
                Error::new(format!("{what} must be a constant"))
                    .at(place)
                    .label("this depends on the variables"),
            ),
        }
    }

    pub(super) fn constant(&mut self, expr: &'a Expr, what: &str) -> Option<f64> {
        let operand = self.number(expr)?;
        self.known(operand, &expr.span, what)
    }

    pub(super) fn whole(&mut self, expr: &'a Expr, what: &str) -> Option<i64> {
        let value = self.constant(expr, what)?;
        if value.fract() == 0.0 && value.abs() <= LARGEST_WHOLE {
            return Some(value as i64);
        }
        let limit = if value.fract() == 0.0 { ", at most 1e15 in size" } else { "" };
        self.refuse(
            Error::new(format!("{what} must be a whole number{limit}, found {value:?}")).at(&expr.span),
        )
    }

    /// The first number of the range, and how many it has.
    pub(super) fn range(&mut self, over: &'a Over) -> Option<(i64, usize)> {
        let what = "the end of a range";
        let (from, to) = (self.whole(&over.from, what), self.whole(&over.to, what));
        Some((from?, usize::try_from((to? - from? + 1).max(0)).unwrap_or(usize::MAX)))
    }

    /// Runs `body` for each value of the indices, up to the first mistake.
    pub(super) fn repeat(
        &mut self,
        loops: &'a [Over],
        body: &mut dyn FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let Some((over, inner)) = loops.split_first() else { return body(self) };
        let (first, length) = self.range(over)?;
        self.expect_terms(length)?;
        (first..).take(length).try_for_each(|index| {
            self.locals.push((over.name.text(), Value::Number(Operand::Constant(index as f64))));
            let result = self.nested(|this| this.repeat(inner, body));
            self.locals.pop();
            result
        })
    }

    fn chain(&mut self, head: &'a Expr, rest: &'a [(Operator, Expr)]) -> Option<Operand> {
        let mut total = self.number(head);
        for (operator, operand) in rest {
            // The rest may be meaningless once the answer is known, as in `i > 1 and x[i-1] > 0`.
            if let Some(Operand::Constant(value)) = total
                && *operator == if value == 0.0 { Operator::And } else { Operator::Or }
            {
                return Some(Operand::Constant(f64::from(value != 0.0)));
            }
            total = total.zip(self.number(operand)).map(|(a, b)| self.model.graph.operate(*operator, a, b));
        }
        total
    }

    /// `a < b < c` is `a < b and b < c`.
    fn comparisons(&mut self, head: &'a Expr, rest: &'a [(Operator, Expr)]) -> Option<Operand> {
        let (sides, _) = self.sides(head, rest)?;
        let graph = &mut self.model.graph;
        let mut holds = graph.operate(rest[0].0, sides[0], sides[1]);
        for (pair, (operator, _)) in sides.windows(2).zip(rest).skip(1) {
            let next = graph.operate(*operator, pair[0], pair[1]);
            holds = graph.binary(Operation::Multiply, holds, next);
        }
        Some(holds)
    }

    /// The sides of a chain of comparisons, and whether they are words.
    pub(super) fn sides(
        &mut self,
        head: &'a Expr,
        rest: &'a [(Operator, Expr)],
    ) -> Option<(Vec<Operand>, bool)> {
        let written = std::iter::once(head).chain(rest.iter().map(|link| &link.1));
        let sides =
            all(written.map(|side| self.scalar(side).map(|(value, sort)| (value, sort, &side.span))))?;
        let are_words = sides.iter().any(|side| side.1 != Sort::Number);
        for (pair, (operator, _)) in sides.windows(2).zip(rest).filter(|_| are_words) {
            if pair.iter().any(|side| side.1 != Sort::Number) {
                self.check_word_comparison(*operator, [pair[0], pair[1]])?;
            }
        }
        Some((sides.into_iter().map(|side| side.0).collect(), are_words))
    }

    /// A branch that a constant condition rules out is not expanded, so its indices may be out of range.
    fn conditional(&mut self, branches: &'a [(Expr, Expr)], mut last: &'a Expr) -> Option<Value> {
        let mut open = Vec::new();
        for (condition, value) in branches {
            match self.number(condition)? {
                Operand::Constant(0.0) => {}
                Operand::Constant(_) => {
                    last = value;
                    break;
                }
                condition => open.push((condition, self.scalar(value), &value.span)),
            }
        }
        let (mut total, mut sort) = self.scalar(last)?;
        for (condition, then, place) in open.into_iter().rev() {
            let (then, own) = then?;
            sort = self.joint_sort(sort, own, place)?;
            total = self.model.graph.choose(condition, then, total);
        }
        Some(sort.value(total))
    }
}
