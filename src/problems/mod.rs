//! What is optimised: built-in suites, problem files and simulators.
//!
//! Invariant: a problem knows no algorithm, and counts nothing.

pub(crate) mod builtin;
mod cancel;
mod capacity;
mod closure;
pub(crate) mod file;
mod measure;
mod named;
mod problem;
mod revised;
mod validate;

pub use cancel::Cancel;
pub(crate) use capacity::Capacity;
pub(crate) use named::{NamedProblem, Origin, OwnProblems, is_problem_file};
pub use problem::{Batch, Problem};
