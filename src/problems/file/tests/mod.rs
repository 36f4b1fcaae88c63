mod examples;
mod kinds;
mod mistakes;
mod values;

use std::path::Path;

use super::{ProblemFile, compile};
use crate::problems::{Batch, Problem};
use crate::text::error::Result;
use crate::text::source::Span;

fn compiled(text: &str) -> Result<ProblemFile> {
    compile(&Span::new("a.mop", text), Path::new(""))
}

/// The rows of objectives, then the rows of constraints.
pub(super) fn results(problem: &dyn Problem, x: &[f64]) -> Result<Vec<f64>> {
    let shape = problem.shape();
    let points = x.len() / shape.variables.len();
    let mut values = vec![-7.0; points * (shape.objectives.len() + shape.constraints.len())];
    let (f, g) = values.split_at_mut(points * shape.objectives.len());
    problem.evaluate(Batch { shape, x, f, g })?;
    Ok(values)
}
