//! Numbers in bulk: matrices, vector kernels, random streams, dominance and the variables' domains.
//!
//! Invariant: it knows slices and matrices, and no text, file, stage or problem.

pub(crate) mod descent;
pub(crate) mod domain;
pub(crate) mod factor;
pub(crate) mod gaussian;
pub(crate) mod matrix;
pub(crate) mod pareto;
pub(crate) mod polytope;
pub(crate) mod quadratic;
pub(crate) mod random;
pub(crate) mod simd;
