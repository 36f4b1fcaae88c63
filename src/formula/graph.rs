//! Straight-line arithmetic, with whatever is constant worked out as it is added.

use std::collections::HashMap;

use super::functions::Function;
use super::operation::{Operand, Operation};
use super::table::Table;
use crate::text::syntax::Operator;

/// Whole powers up to this are multiplied out, which costs at most a few units in the last place.
const LARGEST_MULTIPLIED_POWER: f64 = 16.0;

pub(crate) struct Step {
    pub(crate) operation: Operation,
    /// An operation that takes fewer than three has its first repeated.
    pub(crate) operands: [Operand; 3],
}

/// Each step reads only earlier ones.
#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) steps: Vec<Step>,
    /// Each step that calls a function through a pointer, and the function's name.
    calls: Vec<(usize, &'static str)>,
    pub(super) tables: Vec<Table>,
    /// The lookups so far, since nested sums over positions repeat theirs.
    lookups: HashMap<(usize, [(usize, u64); 2]), Operand>,
}

impl Graph {
    fn add(&mut self, operation: Operation, operands: [Operand; 3]) -> Operand {
        if let [Operand::Constant(a), Operand::Constant(b), Operand::Constant(c)] = operands {
            return Operand::Constant(operation.apply(a, b, c));
        }
        self.steps.push(Step { operation, operands });
        Operand::Step(self.steps.len() - 1)
    }

    pub(crate) fn unary(&mut self, operation: Operation, a: Operand) -> Operand {
        self.add(operation, [a; 3])
    }

    pub(crate) fn binary(&mut self, operation: Operation, a: Operand, b: Operand) -> Operand {
        self.add(operation, [a, b, a])
    }

    pub(crate) fn choose(&mut self, condition: Operand, then: Operand, otherwise: Operand) -> Operand {
        self.add(Operation::Choose, [condition, then, otherwise])
    }

    /// Keeps `table`, and gives its number.
    pub(crate) fn add_table(&mut self, table: Table) -> usize {
        self.tables.push(table);
        self.tables.len() - 1
    }

    /// The cell of a table, or NaN if it has none at these indices.
    pub(crate) fn look_up(&mut self, table: usize, row: Operand, column: Operand) -> Operand {
        if let (Operand::Constant(row), Operand::Constant(column)) = (row, column) {
            return self.tables[table].cell(row, column);
        }
        let key = [row, column].map(|index| match index {
            Operand::Constant(value) => (0, value.to_bits()),
            Operand::Step(step) => (1, step as u64),
            Operand::Input(group, at) => (2 + group, at as u64),
        });
        *self.lookups.entry((table, key)).or_insert_with(|| {
            self.steps.push(Step { operation: Operation::Lookup(table), operands: [row, column, row] });
            Operand::Step(self.steps.len() - 1)
        })
    }

    /// For each step, whether it depends on an input that `is_source`, by its group and its place.
    pub(crate) fn dependents(&self, is_source: impl Fn(usize, usize) -> bool) -> Vec<bool> {
        let (mut of_step, mut of_table) =
            (Vec::with_capacity(self.steps.len()), vec![None; self.tables.len()]);
        for step in &self.steps {
            let depends = |operand: &Operand| match *operand {
                Operand::Constant(_) => false,
                Operand::Input(group, at) => is_source(group, at),
                Operand::Step(earlier) => of_step[earlier],
            };
            let through_table = matches!(step.operation, Operation::Lookup(table)
                if *of_table[table].get_or_insert_with(|| self.tables[table].operands().iter().any(depends)));
            of_step.push(through_table || step.operands.iter().any(depends));
        }
        of_step
    }

    pub(crate) fn operate(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        let (operation, a, b) = match operator {
            Operator::Add => (Operation::Add, a, b),
            Operator::Subtract => (Operation::Subtract, a, b),
            Operator::Multiply => (Operation::Multiply, a, b),
            Operator::Divide => (Operation::Divide, a, b),
            Operator::Less => (Operation::Less, a, b),
            Operator::Greater => (Operation::Less, b, a),
            Operator::AtMost => (Operation::AtMost, a, b),
            Operator::AtLeast => (Operation::AtMost, b, a),
            Operator::Equal => (Operation::Equal, a, b),
            Operator::Unequal => (Operation::Unequal, a, b),
            Operator::And => (Operation::And, a, b),
            Operator::Or => (Operation::Or, a, b),
            Operator::Power => return self.power(a, b),
            other => (Operation::Operator(other), a, b),
        };
        self.binary(operation, a, b)
    }

    pub(crate) fn clamp(&mut self, value: Operand, low: Operand, high: Operand) -> Operand {
        let raised = self.binary(Operation::Greatest, value, low);
        self.binary(Operation::Least, raised, high)
    }

    /// A function by its name, on as many `values` as it takes.
    pub(crate) fn call(
        &mut self,
        &(name, function): &(&'static str, Function),
        values: &[Operand],
    ) -> Operand {
        let operation = match (name, function) {
            ("pow", _) => return self.power(values[0], values[1]),
            (_, Function::Clamp) => return self.clamp(values[0], values[1], values[2]),
            ("sqrt", _) => Operation::Sqrt,
            ("abs", _) => Operation::Abs,
            ("floor", _) => Operation::Floor,
            ("min", _) => Operation::Least,
            ("max", _) => Operation::Greatest,
            (_, Function::Unary(function)) => Operation::Unary(function),
            (_, Function::Binary(function) | Function::Fold(function)) => Operation::Binary(function),
        };
        let result = match values {
            [only] => self.unary(operation, *only),
            _ => values[1..].iter().fold(values[0], |total, &next| self.binary(operation, total, next)),
        };
        if let (Operand::Step(step), Operation::Unary(_) | Operation::Binary(_)) = (result, operation) {
            self.calls.push((step, name));
        }
        result
    }

    pub(super) fn function_of(&self, step: usize) -> Option<&'static str> {
        self.calls.binary_search_by_key(&step, |call| call.0).ok().map(|place| self.calls[place].1)
    }

    fn power(&mut self, base: Operand, exponent: Operand) -> Operand {
        let is_small = |n: f64| n.fract() == 0.0 && (1.0..=LARGEST_MULTIPLIED_POWER).contains(&n.abs());
        match exponent {
            Operand::Constant(0.5) => self.unary(Operation::Sqrt, base),
            Operand::Constant(n) if is_small(n) && !matches!(base, Operand::Constant(_)) => {
                let (whole, mut power) = (n.abs() as u32, base);
                for bit in (0..whole.ilog2()).rev() {
                    power = self.binary(Operation::Multiply, power, power);
                    if whole >> bit & 1 == 1 {
                        power = self.binary(Operation::Multiply, power, base);
                    }
                }
                if n < 0.0 { self.binary(Operation::Divide, Operand::Constant(1.0), power) } else { power }
            }
            _ => self.binary(Operation::Operator(Operator::Power), base, exponent),
        }
    }
}
