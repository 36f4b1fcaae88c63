//! What a compiled formula can do with up to three numbers.

use crate::formula::functions::{greatest, least};
use crate::text::syntax::Operator;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand {
    Constant(f64),
    /// A group, and a place in it. Inputs come in groups so that each can grow while the graph does.
    Input(usize, usize),
    Step(usize),
}

/// Those before `Operator` run on vector instructions; the rest go point by point.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Sqrt,
    Abs,
    Least,
    Greatest,
    Less,
    AtMost,
    Equal,
    Unequal,
    And,
    Or,
    Floor,
    /// The second number if the first is not 0, or else the third.
    Choose,
    Operator(Operator),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// The cell of one of the graph's tables, at two indices. Whoever holds the tables works it out.
    Lookup(usize),
}

impl Operation {
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Negate => -a,
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Least => least(a, b),
            Self::Greatest => greatest(a, b),
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
            Self::And => f64::from((a != 0.0) & (b != 0.0)),
            Self::Or => f64::from((a != 0.0) | (b != 0.0)),
            Self::Floor => a.floor(),
            Self::Choose if a != 0.0 => b,
            Self::Choose => c,
            Self::Operator(operator) => operator.apply(a, b),
            Self::Unary(function) => function(a),
            Self::Binary(function) => function(a, b),
            Self::Lookup(_) => unreachable!("a lookup needs its table"),
        }
    }
}
