//! A parameter's value as an expression over signals and schedules.

use super::state::{State, TYPICAL_STATES};
use super::terms::{Meaning, Term};
use crate::formula::functions::{Function, greatest, least};
use crate::formula::{Graph, Operand, Operation};
use crate::stages::{Dimensions, Draw, Kinds, Now};
use crate::text::source::Span;
use crate::text::syntax::Operator;

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Number(f64),
    Signal(Signal),
    Negate(Box<Formula>),
    Not(Box<Formula>),
    Chain(Box<Formula>, Vec<(Operator, Formula)>),
    If(Vec<(Formula, Formula)>, Box<Formula>),
    Call(&'static (&'static str, Function), Vec<Formula>),
    Schedule(&'static Schedule, Vec<Formula>),
    /// `latch(condition)` or `latch(condition, value)`, with its place in the [`State`] once a run has given it one.
    Latch(usize, Vec<Formula>),
    Hole(Hole),
    /// `r1`, `rand()`, `nearest(2)`: with all its arguments, and where it was written.
    Term(&'static Term, Vec<Formula>, Span),
    /// A formula with terms that a `let` or a parameter names. It has the same value at each use in a stage.
    Named(Name, Box<Formula>),
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: String,
    /// Tells it from the other named formulas of its stage.
    pub(crate) identity: usize,
}

/// A value left open for the tuner. Holes at the same place, as a `let` makes them, are one.
#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub(crate) span: Span,
    pub(crate) range: Option<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signal {
    Generation,
    Progress,
    Variables,
    Objectives,
    Population,
    Budget,
    Costly,
    Constraints,
    Equalities,
    HiddenEqualities,
    Differentiable,
    Bits,
    Choices,
    Orders,
    Capacities,
    Psi,
    Feasible,
    WorstViolation,
    Stagnation,
    Diversity,
    LastTolerance,
}

impl Signal {
    pub(crate) const ALL: [Self; 21] = [
        Self::Generation,
        Self::Progress,
        Self::Variables,
        Self::Objectives,
        Self::Population,
        Self::Budget,
        Self::Costly,
        Self::Constraints,
        Self::Equalities,
        Self::HiddenEqualities,
        Self::Differentiable,
        Self::Bits,
        Self::Choices,
        Self::Orders,
        Self::Capacities,
        Self::Psi,
        Self::Feasible,
        Self::WorstViolation,
        Self::Stagnation,
        Self::Diversity,
        Self::LastTolerance,
    ];

    /// Whether it reads the population, and so is known only once a run is under way.
    pub(crate) fn is_of_state(self) -> bool {
        use Signal::{Diversity, Feasible, LastTolerance, Stagnation, WorstViolation};
        matches!(self, Feasible | WorstViolation | Stagnation | Diversity | LastTolerance)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Generation => "generation",
            Self::Progress => "progress",
            Self::Variables => "n",
            Self::Objectives => "m",
            Self::Population => "N",
            Self::Budget => "budget",
            Self::Costly => "costly",
            Self::Constraints => "constraints",
            Self::Equalities => "equalities",
            Self::HiddenEqualities => "hidden_equalities",
            Self::Differentiable => "differentiable",
            Self::Bits => "bits",
            Self::Choices => "choices",
            Self::Orders => "orders",
            Self::Capacities => "capacities",
            Self::Psi => "psi",
            Self::Feasible => "feasible",
            Self::WorstViolation => "worst_violation",
            Self::Stagnation => "stagnation",
            Self::Diversity => "diversity",
            Self::LastTolerance => "last_tolerance",
        }
    }
}

/// What the signals read.
#[derive(Clone, Copy)]
pub(crate) struct Signals<'a> {
    pub(crate) dimensions: &'a Dimensions,
    pub(crate) now: Now,
    pub(crate) psi: f64,
    pub(crate) state: &'a State,
}

impl<'a> Signals<'a> {
    /// As in the first generation.
    pub(crate) fn first(dimensions: &'a Dimensions) -> Self {
        Self { dimensions, now: Now { generation: 1, progress: 0.0 }, psi: 1.0, state: &TYPICAL_STATES[0] }
    }

    fn read(&self, signal: Signal) -> f64 {
        match signal {
            Signal::Generation => self.now.generation.max(1) as f64,
            Signal::Progress => self.now.progress,
            Signal::Variables => self.dimensions.variables as f64,
            Signal::Objectives => self.dimensions.objectives as f64,
            Signal::Population => self.dimensions.population as f64,
            Signal::Budget => self.dimensions.budget as f64,
            Signal::Costly => f64::from(self.dimensions.is_costly),
            Signal::Constraints => self.dimensions.constraints as f64,
            Signal::Equalities => self.dimensions.formulas.as_ref().map_or(0, |it| it.equalities()) as f64,
            Signal::HiddenEqualities => self.dimensions.hidden_equalities as f64,
            Signal::Differentiable => {
                self.dimensions.formulas.as_ref().map_or(0, |it| it.differentiable()) as f64
            }
            Signal::Bits => self.dimensions.count(Kinds::BITS) as f64,
            Signal::Choices => self.dimensions.count(Kinds::WORDS) as f64,
            Signal::Orders => self.dimensions.count(Kinds::ORDERS) as f64,
            Signal::Capacities => self.dimensions.capacities.as_ref().map_or(0, |it| it.len()) as f64,
            Signal::Psi => self.psi,
            Signal::Feasible => self.state.feasible,
            Signal::WorstViolation => self.state.worst_violation,
            Signal::Stagnation => self.state.stagnation,
            Signal::Diversity => self.state.diversity,
            Signal::LastTolerance => self.state.last_tolerance,
        }
    }
}

/// A value that moves during the run.
#[derive(Debug)]
pub(crate) struct Schedule {
    pub(crate) name: &'static str,
    pub(crate) arguments: &'static [&'static str],
    /// Takes the arguments, the generations that have passed and the progress.
    value: fn([f64; 3], f64, f64) -> f64,
}

impl Schedule {
    /// The same value as steps of a graph, from the generation, the progress and then the arguments.
    pub(super) fn lower(&self, graph: &mut Graph, values: &[Operand]) -> Operand {
        let &[generation, progress, first, second, ..] = values else { unreachable!("it has two ends") };
        let one = Operand::Constant(1.0);
        let (from, to, part) = match self.name {
            "geometric" => {
                let ratio = graph.operate(Operator::Divide, second, first);
                let factor = graph.operate(Operator::Power, ratio, progress);
                return graph.operate(Operator::Multiply, first, factor);
            }
            "anneal" => {
                let passed = graph.operate(Operator::Subtract, generation, one);
                (second, first, graph.operate(Operator::Power, values[4], passed))
            }
            "cosine" => (first, second, graph.unary(Operation::Unary(half_wave), progress)),
            _ => (first, second, progress),
        };
        let rest = graph.operate(Operator::Subtract, one, part);
        let [from, to] =
            [(from, rest), (to, part)].map(|(end, share)| graph.operate(Operator::Multiply, end, share));
        graph.operate(Operator::Add, from, to)
    }
}

pub(crate) static SCHEDULES: [Schedule; 4] = [
    Schedule {
        name: "anneal",
        arguments: &["start", "floor", "beta"],
        value: |[start, floor, beta], passed, _| blend(floor, start, libm::pow(beta, passed)),
    },
    Schedule {
        name: "linear",
        arguments: &["from", "to"],
        value: |[from, to, _], _, progress| blend(from, to, progress),
    },
    Schedule {
        name: "geometric",
        arguments: &["from", "to"],
        value: |[from, to, _], _, progress| from * libm::pow(to / from, progress),
    },
    Schedule {
        name: "cosine",
        arguments: &["from", "to"],
        value: |[from, to, _], _, progress| blend(from, to, half_wave(progress)),
    },
];

fn half_wave(progress: f64) -> f64 {
    0.5 - 0.5 * libm::cos(std::f64::consts::PI * progress)
}

/// Exact at both ends.
fn blend(from: f64, to: f64, part: f64) -> f64 {
    from * (1.0 - part) + to * part
}

impl Formula {
    /// A constant that counts as a condition.
    pub(crate) fn truth(holds: bool) -> Self {
        Self::Not(Box::new(Self::Number(f64::from(!holds))))
    }

    /// A draw gives its median and `learnt` its start. A hole, and any other term, gives NaN.
    pub(crate) fn value(&self, signals: &Signals) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Signal(signal) => signals.read(*signal),
            Self::Negate(inner) => -inner.value(signals),
            Self::Not(inner) => f64::from(inner.value(signals) == 0.0),
            Self::Chain(head, rest) => rest.iter().fold(head.value(signals), |left, (operator, right)| {
                operator.apply(left, right.value(signals))
            }),
            Self::If(cases, otherwise) => {
                let case = cases.iter().find(|(condition, _)| condition.value(signals) != 0.0);
                case.map_or(&**otherwise, |(_, value)| value).value(signals)
            }
            Self::Call((_, function), arguments) => {
                let values = arguments.iter().map(|argument| argument.value(signals));
                match function {
                    Function::Unary(apply) => apply(arguments[0].value(signals)),
                    Function::Clamp => {
                        let [value, low, high] = [0, 1, 2].map(|place| arguments[place].value(signals));
                        least(greatest(value, low), high)
                    }
                    Function::Binary(apply) | Function::Fold(apply) => {
                        values.reduce(apply).unwrap_or(f64::NAN)
                    }
                }
            }
            Self::Schedule(schedule, arguments) => {
                let values =
                    std::array::from_fn(|i| arguments.get(i).map_or(0.0, |argument| argument.value(signals)));
                (schedule.value)(values, signals.read(Signal::Generation) - 1.0, signals.now.progress)
            }
            Self::Latch(number, arguments) => match signals.state.latches.get(*number) {
                Some(latch) => latch.held.unwrap_or(0.0),
                None => Self::latched(arguments, signals).unwrap_or(0.0),
            },
            Self::Hole(_) => f64::NAN,
            Self::Term(term, arguments, _) => match term.meaning {
                Meaning::Draw(Draw::Uniform) => 0.5,
                Meaning::Draw(_) => 0.0,
                Meaning::Once | Meaning::Learnt => arguments[0].value(signals),
                _ => f64::NAN,
            },
            Self::Named(_, inner) => inner.value(signals),
        }
    }

    /// What a latch with these arguments would hold if it closed now; `None` if it would not close.
    pub(crate) fn latched(arguments: &[Self], signals: &Signals) -> Option<f64> {
        (arguments[0].value(signals) != 0.0)
            .then(|| arguments.get(1).map_or(1.0, |value| value.value(signals)))
    }

    /// What it is made of, in reading order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let (mut first, mut last, mut rest, mut cases, mut list) = (None, None, &[][..], &[][..], &[][..]);
        match self {
            Self::Number(_) | Self::Signal(_) | Self::Hole(_) => {}
            Self::Negate(inner) | Self::Not(inner) | Self::Named(_, inner) => first = Some(&**inner),
            Self::Chain(head, links) => (first, rest) = (Some(&**head), links),
            Self::If(own, otherwise) => (cases, last) = (own, Some(&**otherwise)),
            Self::Call(_, parts)
            | Self::Schedule(_, parts)
            | Self::Latch(_, parts)
            | Self::Term(_, parts, _) => list = parts,
        }
        let (rest, cases) = (rest.iter().map(|link| &link.1), cases.iter().flat_map(|(a, b)| [a, b]));
        first.into_iter().chain(rest).chain(cases).chain(last).chain(list)
    }

    /// Whether `test` holds for this formula or any part of it.
    pub(crate) fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.any(test))
    }

    /// Lets `change` rewrite each part, the innermost first.
    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Number(_) | Self::Signal(_) | Self::Hole(_) => {}
            Self::Negate(inner) | Self::Not(inner) | Self::Named(_, inner) => inner.rewrite(change),
            Self::Chain(head, rest) => {
                head.rewrite(change);
                rest.iter_mut().for_each(|(_, part)| part.rewrite(change));
            }
            Self::If(cases, otherwise) => {
                cases.iter_mut().flat_map(|(a, b)| [a, b]).for_each(|part| part.rewrite(change));
                otherwise.rewrite(change);
            }
            Self::Call(_, parts)
            | Self::Schedule(_, parts)
            | Self::Latch(_, parts)
            | Self::Term(_, parts, _) => parts.iter_mut().for_each(|part| part.rewrite(change)),
        }
        change(self);
    }

    pub(crate) fn reads(&self, signal: Signal) -> bool {
        self.any(&mut |part| matches!(part, Self::Signal(own) if *own == signal))
    }

    /// Whether it can differ from one child, variable or member to the next.
    pub(crate) fn has_terms(&self) -> bool {
        self.any(&mut |part| matches!(part, Self::Term(..)))
    }

    /// Whether it depends on how the search has gone.
    pub(crate) fn reads_state(&self) -> bool {
        self.any(&mut |part| match part {
            Self::Signal(signal) => signal.is_of_state(),
            _ => matches!(part, Self::Latch(..)),
        })
    }

    /// Whether it changes with the generation.
    pub(crate) fn is_scheduled(&self) -> bool {
        self.reads_state()
            || self.any(&mut |part| {
                matches!(part, Self::Schedule(..) | Self::Signal(Signal::Generation | Signal::Progress))
            })
    }

    /// Whether the signals that it reads have one value for a whole run.
    pub(crate) fn is_fixed(&self) -> bool {
        !self.is_scheduled() && !self.reads(Signal::Psi)
    }

    /// Whether it has the same value in every run.
    pub(crate) fn is_constant(&self) -> bool {
        !self.any(&mut |part| {
            matches!(
                part,
                Self::Schedule(..) | Self::Latch(..) | Self::Signal(_) | Self::Hole(_) | Self::Term(..)
            )
        })
    }

    /// Whether its value is true or false rather than a quantity.
    pub(super) fn is_condition(&self) -> bool {
        match self {
            Self::Not(_) | Self::Hole(_) => true,
            Self::Latch(_, arguments) => arguments.get(1).is_none_or(Self::is_condition),
            Self::Named(_, inner) => inner.is_condition(),
            Self::Chain(_, rest) => rest[0].0.precedence() <= Operator::Less.precedence(),
            Self::If(cases, otherwise) => {
                otherwise.is_condition() && cases.iter().all(|(_, value)| value.is_condition())
            }
            _ => false,
        }
    }
}
