//! The syntax tree.

use crate::text::source::Span;

/// A file that pipelines use has no body.
#[derive(Clone, Debug)]
pub(crate) struct PipelineSyntax<Body = Expr> {
    /// What each `use` names, as it was written and as it reads without quotes.
    pub(crate) imports: Vec<(Span, String)>,
    pub(crate) bindings: Vec<(Span, Definition)>,
    pub(crate) body: Body,
}

/// What follows the name in `let name = value;` or `let name(a, b=default) = value;`
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) parameters: Option<Vec<(Span, Option<Expr>)>>,
    pub(crate) value: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) form: Form,
    pub(crate) span: Span,
}

/// A name is the span that spells it.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    Number(f64),
    /// A table's column, `parts.price`, is one name too.
    Name(Span),
    /// `"steel"`, without its quotes.
    Word(String),
    /// `wall[i]`, `flow[i, j]`
    Index(Span, Vec<Expr>),
    Call(Span, Vec<Argument>),
    /// `sum(body for i in 1..3 for j in 1..i)`: the function, the body and the loops, outermost first.
    Fold(Span, Box<Expr>, Vec<Over>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence, applied from the left. Flat, so that a long sum is not deep.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// `if a then b else if c then d else e`: the conditions with their values, and the last value.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    List(Vec<Expr>),
    /// `?` or `?(low..high)`
    Hole(Option<Box<(Expr, Expr)>>),
    /// Two or more steps joined by `|>`.
    Pipe(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub(crate) key: Option<Span>,
    pub(crate) value: Expr,
}

/// `for name in from..to`, both ends included.
#[derive(Clone, Debug)]
pub(crate) struct Over {
    pub(crate) name: Span,
    pub(crate) from: Expr,
    pub(crate) to: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Operator {
    /// How tightly `not` and the minus sign bind, on the scale of [`Operator::precedence`].
    pub(crate) const NOT_PRECEDENCE: u8 = 3;
    pub(crate) const NEGATE_PRECEDENCE: u8 = 7;

    const SYMBOLS: [(&str, Self); 15] = [
        ("or", Self::Or),
        ("and", Self::And),
        ("<", Self::Less),
        ("<=", Self::AtMost),
        (">", Self::Greater),
        (">=", Self::AtLeast),
        ("==", Self::Equal),
        ("!=", Self::Unequal),
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("%", Self::Remainder),
        ("^", Self::Power),
        ("**", Self::Power),
    ];

    pub(super) fn from_symbol(symbol: &str) -> Self {
        Self::SYMBOLS.iter().find(|entry| entry.0 == symbol).expect("the grammar has only these").1
    }

    pub(crate) fn symbol(self) -> &'static str {
        Self::SYMBOLS.iter().find(|entry| entry.1 == self).expect("each has a symbol").0
    }

    pub(crate) fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast | Self::Equal | Self::Unequal => 4,
            Self::Add | Self::Subtract => 5,
            Self::Multiply | Self::Divide | Self::Remainder => 6,
            Self::Power => 8,
        }
    }

    pub(crate) fn is_comparison(self) -> bool {
        self.precedence() == Self::Less.precedence()
    }

    /// True is 1 and false is 0; any value but 0 counts as true.
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Or => f64::from(a != 0.0 || b != 0.0),
            Self::And => f64::from(a != 0.0 && b != 0.0),
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Greater => f64::from(a > b),
            Self::AtLeast => f64::from(a >= b),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Remainder => a.rem_euclid(b),
            Self::Power => libm::pow(a, b),
        }
    }
}
