//! A register machine that runs each instruction on a block of points at once.
//!
//! Registers hold the inputs, then the constants, then intermediate values. A point gets the same
//! bits alone as in a block, because every lane does the same IEEE operations in the same order.

use std::array::from_fn;
use std::cell::RefCell;
use std::ops::Range;

use super::graph::Graph;
use super::needs::Needs;
use super::operation::{Operand, Operation};
use super::table::Table;
use crate::numeric::simd::vectorised;

/// Points in a block.
const LANES: usize = 16;
/// Fewer points than this are quicker one by one.
const SMALLEST_BLOCK: usize = 3;
/// With more registers than this, a block would not stay in the cache.
const MOST_BLOCK_REGISTERS: usize = 1 << 15;
const CACHE_LINE: usize = 64;

thread_local! {
    static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

struct Instruction {
    operation: Operation,
    to: u32,
    /// `Add` goes on to add all the registers from its second operand up to its third.
    operands: [u32; 3],
}

pub(crate) struct BatchProgram {
    inputs: usize,
    constants: Vec<f64>,
    registers: usize,
    instructions: Vec<Instruction>,
    results: Vec<u32>,
    tables: Vec<Table<u32>>,
}

impl BatchProgram {
    /// Keeps the steps that a result needs, and reuses a register once its value is dead. `groups` has the
    /// size of each group of inputs; a point's inputs are those groups end to end.
    pub(crate) fn new(graph: &Graph, groups: &[usize], results: &[Operand]) -> Self {
        let (steps, inputs) = (&graph.steps, groups.iter().sum::<usize>());
        let needs = Needs::of(graph, results);
        let Needs { last_reader, constants, constant_places, .. } = &needs;
        let register = |operand, of_step: &[u32]| match operand {
            Operand::Input(group, at) => (groups[..group].iter().sum::<usize>() + at) as u32,
            Operand::Constant(value) => (inputs + constant_places[&f64::to_bits(value)]) as u32,
            Operand::Step(step) => of_step[step],
        };
        let mut registers = inputs + constants.len();
        let (mut of_step, mut free) = (vec![0; steps.len()], Vec::new());
        let mut instructions: Vec<Instruction> = Vec::new();
        for (at, step) in steps.iter().enumerate().filter(|&(at, _)| last_reader[at].is_some()) {
            let [a, b, c] = step.operands.map(|operand| register(operand, &of_step));
            for (place, &operand) in step.operands.iter().enumerate() {
                if let Operand::Step(read) = operand
                    && last_reader[read] == Some(at)
                    && !step.operands[..place].contains(&operand)
                {
                    free.push(of_step[read]);
                }
            }
            let to = free.pop().unwrap_or_else(|| {
                registers += 1;
                registers as u32 - 1
            });
            of_step[at] = to;
            let is_add = matches!(step.operation, Operation::Add);
            match instructions.last_mut() {
                // A sum over neighbouring inputs is one instruction.
                Some(Instruction { operation: Operation::Add, to: total, operands: [_, _, end] })
                    if is_add && [*total, *total, *end] == [to, a, b] && (b as usize) < inputs =>
                {
                    *end += 1;
                }
                _ => {
                    let operands = [a, b, if is_add { b + 1 } else { c }];
                    instructions.push(Instruction { operation: step.operation, to, operands });
                }
            }
        }
        let results = results.iter().map(|&result| register(result, &of_step)).collect();
        let tables = needs.tables(graph, |cell| register(cell, &of_step));
        Self { inputs, constants: needs.constants, registers, instructions, results, tables }
    }

    pub(crate) fn results(&self) -> usize {
        self.results.len()
    }

    /// The register of a result. An input's register is its number.
    #[inline(always)]
    pub(crate) fn result(&self, result: usize) -> usize {
        self.results[result] as usize
    }

    pub(crate) fn registers(&self) -> usize {
        self.registers
    }

    /// Each with its register.
    #[inline(always)]
    pub(super) fn constants(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.inputs..).zip(self.constants.iter().copied())
    }

    /// Each register is `depth` blocks long. The first `blocks` of them hold `live` points.
    #[inline(always)]
    pub(super) fn execute<const WIDTH: usize>(
        &self,
        registers: &mut [[f64; WIDTH]],
        depth: usize,
        blocks: usize,
        live: usize,
    ) {
        for instruction in &self.instructions {
            instruction.execute(&self.tables, registers, depth, blocks, live);
        }
    }

    /// Works out rows of `inputs`. A point's results fill its row of each of `tables` in turn. Gives a
    /// result that was not finite, if any.
    pub(crate) fn run<const TABLES: usize>(
        &self,
        inputs: &[f64],
        mut tables: [&mut [f64]; TABLES],
    ) -> Option<usize> {
        let points = inputs.len() / self.inputs;
        let in_blocks = match points % LANES {
            _ if self.registers > MOST_BLOCK_REGISTERS => 0,
            rest if rest < SMALLEST_BLOCK => points - rest,
            _ => points,
        };
        REGISTERS.with_borrow_mut(|storage| {
            let mut failed = None;
            if in_blocks > 0 {
                failed = vectorised(
                    #[inline(always)]
                    || self.run_blocks::<LANES, TABLES>(storage, 0..in_blocks, inputs, &mut tables),
                );
            }
            if in_blocks < points {
                failed =
                    self.run_blocks::<1, TABLES>(storage, in_blocks..points, inputs, &mut tables).or(failed);
            }
            failed
        })
    }

    #[inline(always)]
    fn run_blocks<const WIDTH: usize, const TABLES: usize>(
        &self,
        storage: &mut Vec<f64>,
        points: Range<usize>,
        inputs: &[f64],
        tables: &mut [&mut [f64]; TABLES],
    ) -> Option<usize> {
        let widths: [usize; TABLES] = from_fn(|table| tables[table].len() / (inputs.len() / self.inputs));
        let size = self.registers * WIDTH;
        let padding = aligned(storage, size);
        let (registers, _) = storage[padding..][..size].as_chunks_mut::<WIDTH>();
        self.constants().for_each(|(register, constant)| registers[register] = [constant; WIDTH]);
        let mut failed = None;
        for first in points.clone().step_by(WIDTH) {
            let live = WIDTH.min(points.end - first);
            load(registers, &inputs[first * self.inputs..][..live * self.inputs], self.inputs);
            self.execute(registers, 1, 1, live);
            for lane in 0..live {
                let mut end = self.results.len();
                for (table, &width) in tables.iter_mut().zip(&widths).rev() {
                    let (row, start) = (&mut table[(first + lane) * width..], end - width);
                    for (column, (value, &source)) in
                        row.iter_mut().zip(&self.results[start..end]).enumerate()
                    {
                        // Adding zero clears the sign of a negative zero.
                        *value = registers[source as usize][lane] + 0.0;
                        if !value.is_finite() {
                            failed = Some(start + column);
                        }
                    }
                    end = start;
                }
            }
        }
        failed
    }
}

/// Makes room for `size` numbers from the start of a cache line, and gives that start.
#[inline(always)]
pub(super) fn aligned(storage: &mut Vec<f64>, size: usize) -> usize {
    storage.resize(storage.len().max(size + CACHE_LINE / size_of::<f64>()), 0.0);
    storage.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<f64>()
}

/// Turns `rows` of `length` numbers into lanes.
#[inline(always)]
fn load<const WIDTH: usize>(registers: &mut [[f64; WIDTH]], mut rows: &[f64], length: usize) {
    let (registers, mut lane) = (&mut registers[..length], 0);
    // Four rows at a time take a quarter of the stores.
    while lane + 4 <= WIDTH && rows.len() >= 4 * length {
        let [a, b, c, d] = from_fn(|row| &rows[row * length..][..length]);
        for at in 0..length {
            registers[at][lane..lane + 4].copy_from_slice(&[a[at], b[at], c[at], d[at]]);
        }
        (rows, lane) = (&rows[4 * length..], lane + 4);
    }
    while lane < WIDTH && !rows.is_empty() {
        registers.iter_mut().zip(rows).for_each(|(register, &value)| register[lane] = value);
        (rows, lane) = (&rows[length..], lane + 1);
    }
}

impl Instruction {
    /// Lanes past `live` hold leftovers, which are not worth a slow function's time.
    #[inline(always)]
    fn execute<const WIDTH: usize>(
        &self,
        tables: &[Table<u32>],
        registers: &mut [[f64; WIDTH]],
        depth: usize,
        blocks: usize,
        live: usize,
    ) {
        let [a, b, c] = self.operands;
        let (a, b, c, to) =
            (a as usize * depth, b as usize * depth, c as usize * depth, self.to as usize * depth);
        macro_rules! lane_by_lane {
            ($operation:expr, $second:expr, $third:expr) => {
                for block in 0..blocks {
                    let mut result = registers[a + block];
                    let (second, third) = (&registers[$second + block], &registers[$third + block]);
                    for lane in 0..WIDTH {
                        result[lane] = $operation.apply(result[lane], second[lane], third[lane]);
                    }
                    registers[to + block] = result;
                }
            };
        }
        macro_rules! dispatch {
            ($($name:ident),*) => {
                match self.operation {
                    $(Operation::$name => lane_by_lane!(Operation::$name, b, b),)*
                    Operation::Choose => lane_by_lane!(Operation::Choose, b, c),
                    Operation::Add if c == b + depth => lane_by_lane!(Operation::Add, b, b),
                    Operation::Add => {
                        for block in 0..blocks {
                            let mut total = registers[a + block];
                            for term in registers[b..c].chunks_exact(depth) {
                                for lane in 0..WIDTH {
                                    total[lane] += term[block][lane];
                                }
                            }
                            registers[to + block] = total;
                        }
                    }
                    Operation::Lookup(table) => {
                        for block in 0..blocks {
                            let cell = |register: usize, lane: usize| registers[register * depth + block][lane];
                            let cells = tables[table].read(&registers[a + block], &registers[b + block], cell);
                            registers[to + block] = cells;
                        }
                    }
                    slow => {
                        for block in 0..blocks {
                            let (first, second) = (&registers[a + block], &registers[b + block]);
                            registers[to + block] = one_by_one(slow, first, second, live - block * WIDTH);
                        }
                    }
                }
            };
        }
        dispatch!(
            Subtract, Multiply, Divide, Negate, Sqrt, Abs, Least, Greatest, Less, AtMost, Equal, Unequal,
            And, Or, Floor
        );
    }
}

#[inline(never)]
fn one_by_one<const WIDTH: usize>(
    operation: Operation,
    a: &[f64; WIDTH],
    b: &[f64; WIDTH],
    live: usize,
) -> [f64; WIDTH] {
    from_fn(|lane| if lane < live { operation.apply(a[lane], b[lane], 0.0) } else { 0.0 })
}
