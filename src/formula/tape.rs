//! Values of a graph at one point, and their exact derivatives, by reverse accumulation (Linnainmaa 1976).
//!
//! At a kink, the derivative is that of one side. A step, such as `floor` or a comparison, has none.

use std::collections::BinaryHeap;
use std::f64::consts::{LN_2, LN_10};

use super::graph::Graph;
use super::needs::Needs;
use super::operation::{Operand, Operation};
use super::table::{Cells, Table};
use crate::text::syntax::Operator;

/// A function's partial derivatives, given its two arguments and its value.
type Slopes = fn(f64, f64, f64) -> [f64; 2];

/// The steps that some results need. A place is a variable, a constant or a step, in that order.
pub(crate) struct Tape {
    variables: usize,
    constants: Vec<f64>,
    steps: Vec<Entry>,
    results: Vec<u32>,
    tables: Vec<Table<u32>>,
}

struct Entry {
    operation: Operation,
    slopes: Slopes,
    operands: [u32; 3],
}

/// A tape's values at the last point, and room to work in.
#[derive(Default)]
pub(crate) struct Reading {
    values: Vec<f64>,
    /// `None` at each place that no derivative has reached.
    adjoints: Vec<Option<f64>>,
    reached: BinaryHeap<u32>,
}

impl Tape {
    /// The results may read one group of inputs only: the `variables`.
    pub(crate) fn new(graph: &Graph, variables: usize, results: &[Operand]) -> Self {
        let needs = Needs::of(graph, results);
        let Needs { last_reader, constants, constant_places, .. } = &needs;
        let (mut places, mut steps) = (vec![0; graph.steps.len()], Vec::new());
        let place = |operand: Operand, places: &[u32]| match operand {
            Operand::Input(_, at) => at as u32,
            Operand::Constant(value) => (variables + constant_places[&value.to_bits()]) as u32,
            Operand::Step(step) => places[step],
        };
        for (at, step) in graph.steps.iter().enumerate().filter(|&(at, _)| last_reader[at].is_some()) {
            places[at] = (variables + constants.len() + steps.len()) as u32;
            let slopes = graph.function_of(at).map_or_else(|| slopes_of(step.operation), slopes_of_function);
            steps.push(Entry {
                operation: step.operation,
                slopes,
                operands: step.operands.map(|it| place(it, &places)),
            });
        }
        let results = results.iter().map(|&result| place(result, &places)).collect();
        let tables = needs.tables(graph, |cell| place(cell, &places));
        Self { variables, constants: needs.constants, steps, results, tables }
    }

    /// Works out every result at `x`, to the bits that a [`BatchProgram`](super::BatchProgram) gives.
    pub(crate) fn read(&self, x: &[f64], reading: &mut Reading) {
        let values = &mut reading.values;
        values.clear();
        values.extend(x.iter().chain(&self.constants));
        for step in &self.steps {
            let [a, b, c] = step.operands.map(|place| values[place as usize]);
            values.push(match step.operation {
                Operation::Lookup(table) => self.tables[table].read(&[a], &[b], |place, _| values[place])[0],
                other => other.apply(a, b, c),
            });
        }
        reading.adjoints.resize(values.len(), None);
    }

    pub(crate) fn value(&self, result: usize, reading: &Reading) -> f64 {
        reading.values[self.results[result] as usize]
    }

    /// Gives `take` each variable that the result depends on at the point last read, the last one first, and
    /// the derivative by it. It costs only the steps that lead to this result.
    pub(crate) fn gradient(&self, result: usize, reading: &mut Reading, mut take: impl FnMut(usize, f64)) {
        let Reading { values, adjoints, reached } = reading;
        let first_step = self.variables + self.constants.len();
        adjoints[self.results[result] as usize] = Some(1.0);
        reached.push(self.results[result]);
        while let Some(place) = reached.pop().map(|place| place as usize) {
            let adjoint = adjoints[place].take().unwrap_or(0.0);
            let Some(step) = place.checked_sub(first_step).map(|step| &self.steps[step]) else {
                (place < self.variables).then(|| take(place, adjoint));
                continue;
            };
            let [a, b, _] = step.operands.map(|place| values[place as usize]);
            let mut operands = step.operands;
            let slopes = match step.operation {
                Operation::Lookup(table) => {
                    let Cells::Places(cells) = &self.tables[table].cells else { continue };
                    operands[0] = cells[self.tables[table].offset(a, b)];
                    [1.0, 0.0, 0.0]
                }
                Operation::Choose => [0.0, f64::from(a != 0.0), f64::from(a == 0.0)],
                _ => {
                    let [by_first, by_second] = (step.slopes)(a, b, values[place]);
                    [by_first, by_second, 0.0]
                }
            };
            // A branch that is not taken may well have no derivative, and must not spoil the other's.
            for (operand, slope) in operands.into_iter().zip(slopes).filter(|&(_, slope)| slope != 0.0) {
                *adjoints[operand as usize].get_or_insert_with(|| {
                    reached.push(operand);
                    0.0
                }) += adjoint * slope;
            }
        }
    }
}

fn slopes_of(operation: Operation) -> Slopes {
    match operation {
        Operation::Add => |_, _, _| [1.0, 1.0],
        Operation::Subtract => |_, _, _| [1.0, -1.0],
        Operation::Multiply => |a, b, _| [b, a],
        Operation::Divide => |_, b, value| [1.0 / b, -value / b],
        Operation::Negate => |_, _, _| [-1.0, 0.0],
        Operation::Sqrt => |_, _, value| [0.5 / value, 0.0],
        Operation::Abs => |a, _, _| [a.signum(), 0.0],
        Operation::Least | Operation::Greatest => {
            |a, _, value| [f64::from(a == value), f64::from(a != value)]
        }
        Operation::Operator(Operator::Remainder) => |a, b, _| [1.0, -a.div_euclid(b)],
        Operation::Operator(Operator::Power) => {
            |a, b, value| [b * libm::pow(a, b - 1.0), if a > 0.0 { value * libm::log(a) } else { 0.0 }]
        }
        _ => |_, _, _| [0.0, 0.0],
    }
}

fn slopes_of_function(name: &str) -> Slopes {
    match name {
        "cbrt" => |_, _, value| [1.0 / (3.0 * value * value), 0.0],
        "exp" => |_, _, value| [value, 0.0],
        "ln" | "log" => |a, _, _| [1.0 / a, 0.0],
        "log2" => |a, _, _| [1.0 / (a * LN_2), 0.0],
        "log10" => |a, _, _| [1.0 / (a * LN_10), 0.0],
        "sin" => |a, _, _| [libm::cos(a), 0.0],
        "cos" => |a, _, _| [-libm::sin(a), 0.0],
        "tan" => |_, _, value| [1.0 + value * value, 0.0],
        "asin" => |a, _, _| [1.0 / (1.0 - a * a).sqrt(), 0.0],
        "acos" => |a, _, _| [-1.0 / (1.0 - a * a).sqrt(), 0.0],
        "atan" => |a, _, _| [1.0 / (1.0 + a * a), 0.0],
        "sinh" => |a, _, _| [libm::cosh(a), 0.0],
        "cosh" => |a, _, _| [libm::sinh(a), 0.0],
        "tanh" => |_, _, value| [1.0 - value * value, 0.0],
        "atan2" => |a, b, _| [b, -a].map(|side| side / (a * a + b * b)),
        "hypot" => |a, b, value| [a / value, b / value],
        _ => |_, _, _| [0.0, 0.0],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::functions::{FUNCTIONS, Function};
    use crate::numeric::random::Key;

    /// `build` is given two values in (0, 1), which each depend on both variables.
    #[track_caller]
    fn assert_slopes_match_differences(name: &str, build: impl Fn(&mut Graph, [Operand; 2]) -> Operand) {
        let (mut graph, [x, y]) = (Graph::default(), [0, 1].map(|at| Operand::Input(0, at)));
        let inner = [graph.operate(Operator::Multiply, x, y), graph.operate(Operator::Power, x, y)];
        let result = build(&mut graph, inner);
        let (tape, mut reading, mut rng) =
            (Tape::new(&graph, 2, &[result]), Reading::default(), Key::new(1).stream());
        for _ in 0..20 {
            let (point, mut gradient) = ([(); 2].map(|()| rng.between(0.2, 0.9)), [0.0; 2]);
            tape.read(&point, &mut reading);
            tape.gradient(0, &mut reading, |variable, slope| gradient[variable] = slope);
            for variable in 0..2 {
                let [before, after] = [-1e-6, 1e-6].map(|shift| {
                    let mut moved = point;
                    moved[variable] += shift;
                    tape.read(&moved, &mut reading);
                    tape.value(0, &reading)
                });
                let (exact, difference) = (gradient[variable], (after - before) / 2e-6);
                assert!(
                    (exact - difference).abs() < 1e-6 * (1.0 + exact.abs()),
                    "{name}: {exact}, not {difference}"
                );
            }
        }
    }

    #[test]
    fn every_function_has_the_derivative_that_finite_differences_give() {
        for function in &FUNCTIONS {
            let count = if matches!(function.1, Function::Unary(_)) { 1 } else { 2 };
            assert_slopes_match_differences(function.0, |graph, inner| graph.call(function, &inner[..count]));
        }
    }

    #[test]
    fn so_has_every_operator() {
        use Operator::*;
        for operator in [Add, Subtract, Multiply, Divide, Remainder, Power, Less, Equal, And] {
            assert_slopes_match_differences(operator.symbol(), |graph, [a, b]| graph.operate(operator, b, a));
            assert_slopes_match_differences(operator.symbol(), |graph, [a, _]| {
                graph.operate(operator, a, Operand::Constant(-3.0))
            });
        }
    }

    #[test]
    fn a_lookup_has_the_derivative_of_its_cell() {
        assert_slopes_match_differences("lookup", |graph, [a, b]| {
            let table = graph.add_table(Table::new([(0.0, 2), (0.0, 1)], vec![a, b]));
            let index = graph.operate(Operator::Less, Operand::Input(0, 0), Operand::Input(0, 1));
            let cell = graph.look_up(table, index, Operand::Constant(0.0));
            graph.operate(Operator::Multiply, cell, a)
        });
    }

    #[test]
    fn a_branch_that_is_not_taken_does_not_count() {
        assert_slopes_match_differences("if", |graph, [a, b]| {
            let negative = graph.unary(Operation::Negate, a);
            let undefined = graph.unary(Operation::Sqrt, negative);
            let is_positive = graph.operate(Operator::Greater, a, Operand::Constant(0.0));
            graph.choose(is_positive, b, undefined)
        });
    }
}
