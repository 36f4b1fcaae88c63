//! Evaluations with all that a log keeps of them.

use super::{Batch, NamedProblem};
use crate::text::error::Result;

impl NamedProblem {
    /// What its simulator gives, or `tell` in place of one, before any formula.
    pub(crate) fn output_names(&self) -> Vec<String> {
        self.file().map_or(Vec::new(), |file| file.output_names())
    }

    /// A row for each of `points`: its objectives, its constraints and its raw outputs.
    pub(crate) fn measure<'a>(&self, points: impl Iterator<Item = &'a [f64]>) -> Result<Vec<Vec<f64>>> {
        if let Some((file, simulator)) = self.file().zip(self.simulator()) {
            let failed = || vec![f64::NAN; self.output_names().len()];
            return points
                .map(|x| Ok(file.values_of(x, &simulator.ask(x)?.unwrap_or_else(failed))))
                .collect();
        }
        let (shape, x) = (self.shape(), points.flatten().copied().collect::<Vec<f64>>());
        let (count, m, k) =
            (x.len() / shape.variables.len(), shape.objectives.len(), shape.constraints.len());
        let (mut f, mut g) = (vec![f64::NAN; count * m], vec![f64::NAN; count * k]);
        self.problem.evaluate(Batch { shape, x: &x, f: &mut f, g: &mut g })?;
        Ok((0..count).map(|row| [&f[row * m..][..m], &g[row * k..][..k]].concat()).collect())
    }
}
