//! What a problem's variables range over, and the unit cube that stands for them in a search.
//!
//! Invariant: a point in the user's variables is a row of numbers, whatever their kinds, and every
//! point of the cube stands for a valid one.

mod order;
mod shape;
mod space;
#[cfg(test)]
mod tests;
mod variable;

pub(crate) use order::{read_order, write_order};
pub use shape::Shape;
pub(crate) use shape::{Objective, Shown};
pub(crate) use space::{Side, Space};
pub(crate) use variable::{Kind, OfPoint, Variable, When};
