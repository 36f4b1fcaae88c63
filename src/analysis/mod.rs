//! What is made of fronts once they are found: indicators, statistical tests, `score` and `pick`.
//!
//! Invariant: it runs no search, and writes nothing.

pub(crate) mod anatomy;
pub(crate) mod fronts;
pub(crate) mod metrics;
mod pareto_set;
mod scoring;
pub(crate) mod stats;

pub(crate) use pareto_set::ParetoSet;
pub(crate) use scoring::Scoring;

/// A run's result, in its folder.
pub(crate) const FRONT_FILE: &str = "front.csv";
