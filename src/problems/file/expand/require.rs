//! Turns a condition into a number that is at most zero where it holds.

use super::arrays::indexed_name;
use super::{Expander, Value, all};
use crate::formula::{Operand, Operation};
use crate::limits::CONSTRAINTS;
use crate::text::error::Error;
use crate::text::source::Span;
use crate::text::syntax::{Expr, Form, Operator, Requirement};

/// How far apart the sides of `==` may be, as in the CEC 2006 constrained benchmarks.
pub(in crate::problems::file) const DEFAULT_TOLERANCE: f64 = 1e-4;

fn has_equality(condition: &Expr) -> bool {
    matches!(&condition.form, Form::Chain(head, rest)
        if has_equality(head) || rest.iter().any(|link| link.0 == Operator::Equal || has_equality(&link.1)))
}

impl<'a> Expander<'a> {
    pub(super) fn require(&mut self, requirement: &'a Requirement) -> Option<()> {
        let Requirement { name, condition, tolerance, loops } = requirement;
        if let Some(tolerance) = tolerance.as_ref().filter(|_| !has_equality(condition)) {
            let error = Error::new("`within` is the tolerance of `==`, and there is none here");
            return self.refuse(error.at(&tolerance.span).help("add the margin to one side instead"));
        }
        self.repeat(loops, &mut |this| {
            let tolerance = tolerance.as_ref().map_or(Some(DEFAULT_TOLERANCE), |expr| this.tolerance(expr));
            let excess = this.excess(condition, tolerance.unwrap_or_default())?;
            let indices = this.locals.iter().filter_map(|local| match local.1 {
                Value::Number(Operand::Constant(index)) => Some(index as i64),
                _ => None,
            });
            let column = name.as_ref().map(|name| (indexed_name(name.text(), indices), name));
            this.constrain(column, excess, &condition.span)
        })
    }

    pub(super) fn constrain(
        &mut self,
        name: Option<(String, &Span)>,
        excess: Operand,
        place: &Span,
    ) -> Option<()> {
        self.check_room("constraints", self.model.constraints.len() + 1, CONSTRAINTS)?;
        self.check_finite(excess, place)?;
        let name = self.column(name)?;
        self.model.shape.constraints.push(name);
        self.model.constraints.push(excess);
        Some(())
    }

    fn tolerance(&mut self, expr: &'a Expr) -> Option<f64> {
        match self.constant(expr, "a tolerance")? {
            value if value >= 0.0 && value.is_finite() => Some(value),
            value => self
                .refuse(Error::new(format!("a tolerance must be at least 0, found {value}")).at(&expr.span)),
        }
    }

    /// By how much `condition` fails: the worst of the parts of `and`, and the best of those of `or`.
    fn excess(&mut self, condition: &'a Expr, tolerance: f64) -> Option<Operand> {
        let (parts, combine) = match &condition.form {
            Form::Chain(head, rest) if matches!(rest[0].0, Operator::And | Operator::Or) => {
                let parts = std::iter::once(&**head).chain(rest.iter().map(|link| &link.1));
                let combine = if rest[0].0 == Operator::And { Operation::Greatest } else { Operation::Least };
                (all(parts.map(|part| self.nested(|this| this.excess(part, tolerance)))), combine)
            }
            Form::Chain(head, rest) if rest[0].0.is_comparison() => {
                let sides = self.sides(head, rest);
                let parts = rest.iter().enumerate().map(|(at, &(operator, _))| {
                    let (sides, are_words) = sides.as_ref()?;
                    if *are_words {
                        let fails =
                            if operator == Operator::Equal { Operation::Unequal } else { Operation::Equal };
                        return Some(self.model.graph.binary(fails, sides[at], sides[at + 1]));
                    }
                    self.check_comparison(operator, &condition.span)?;
                    Some(self.gap(operator, sides[at], sides[at + 1], tolerance))
                });
                (all(parts), Operation::Greatest)
            }
            _ => {
                let error = Error::new("expected a comparison with `<=`, `>=` or `==`").at(&condition.span);
                return self.refuse(error.help("for example `require stress <= 250;`"));
            }
        };
        parts?.into_iter().reduce(|a, b| self.model.graph.binary(combine, a, b))
    }

    fn check_comparison(&mut self, operator: Operator, place: &Span) -> Option<()> {
        let symbol = operator.symbol();
        let help = match operator {
            Operator::Less | Operator::Greater => {
                format!("write `{symbol}=`, with a margin if equality must not pass")
            }
            Operator::Unequal => "ask for a distance, as in `abs(a - b) >= 1`".to_owned(),
            _ => return Some(()),
        };
        self.refuse(
            Error::new(format!("`require` takes `<=`, `>=` or `==`, found `{symbol}`")).at(place).help(help),
        )
    }

    pub(super) fn gap(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        tolerance: f64,
    ) -> Operand {
        let graph = &mut self.model.graph;
        match operator {
            Operator::AtMost => graph.binary(Operation::Subtract, left, right),
            Operator::AtLeast => graph.binary(Operation::Subtract, right, left),
            _ => {
                let difference = graph.binary(Operation::Subtract, left, right);
                let distance = graph.unary(Operation::Abs, difference);
                let excess = graph.binary(Operation::Subtract, distance, Operand::Constant(tolerance));
                self.model.equalities.push(excess);
                excess
            }
        }
    }
}
