//! One compiler from arithmetic to programs that run on blocks of points, for all that has formulas.
//!
//! Invariant: a point gets the same bits alone as in a block, with any instruction set.

mod excerpt;
pub(crate) mod functions;
mod graph;
mod needs;
mod operation;
mod program;
mod sheet;
mod table;
mod tape;

pub(crate) use excerpt::Excerpt;
pub(crate) use graph::{Graph, Step};
pub(crate) use operation::{Operand, Operation};
pub(crate) use program::BatchProgram;
pub(crate) use sheet::Sheet;
pub(crate) use table::Table;
pub(crate) use tape::{Reading, Tape};
