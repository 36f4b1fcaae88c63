//! Stages that model the problem from every point evaluated so far: `infill` makes the child that a
//! criterion rates highest, and `screen` picks it from among other stages' children.
//!
//! Invariant: a model knows a bounded number of points, so a child's cost does not grow with the run. All that
//! is carried between batches follows from the history, but for the models' parameters.

mod criterion;
mod hunt;
mod infill;
mod lesson;
mod modeller;
mod outlook;
mod record;
mod scalar;
mod screen;
mod volume;

use super::Descriptor;

pub(super) static VARIANTS: &[&Descriptor] =
    &[&infill::EHVI, &infill::CHEBYSHEV, &infill::APD, &screen::EHVI, &screen::CHEBYSHEV];
pub(crate) use screen::FACTOR as SCREENED;
