//! Problem files: text, statements, a graph of operations with every loop written out, a program.
//!
//! Invariant: compiling starts no process. Only evaluating a point does.

mod activity;
mod advice;
mod capacities;
mod expand;
mod formulas;
mod names;
mod shown;
mod simulator;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use formulas::{Condition, Formulas};
pub(crate) use simulator::Simulator;

use self::shown::Replies;
use super::{Batch, Cancel, Problem};
use crate::formula::BatchProgram;
use crate::limits::SOURCE_BYTES;
use crate::numeric::domain::Shape;
use crate::text::error::{Mistakes, Result};
use crate::text::input::read_text;
use crate::text::source::Span;
use crate::text::syntax::parse_statements;

/// A compiled `.mop` file.
pub(crate) struct ProblemFile {
    source: Span,
    shape: Shape,
    program: Arc<BatchProgram>,
    pub(crate) formulas: Arc<Formulas>,
    pub(super) simulator: Option<Simulator>,
    /// What `show` needs of the simulator's replies, if anything.
    replies: Option<Arc<Replies>>,
    /// The path of each `data` table and template as it is written, and the digest of its text.
    pub(crate) tables: Vec<(String, String)>,
    /// What looks like a slip, and how the file could state its problem so that it is searched better.
    pub(crate) advice: Vec<String>,
    /// The objective or constraint that last was not finite; out of range until one is.
    failed_output: AtomicUsize,
}

pub(crate) fn load(path: &Path) -> Result<ProblemFile> {
    compile(&read_text(path, SOURCE_BYTES)?, path.parent().unwrap_or(Path::new("")))
}

/// Compiles `source`, whose tables are found, and whose simulator will start, in `folder`.
pub(crate) fn compile(source: &Span, folder: &Path) -> Result<ProblemFile> {
    let mut mistakes = Mistakes::default();
    let statements = parse_statements(source, &mut mistakes);
    let sound = names::check(&statements, &mut mistakes);
    let mut model = expand::expand(source, folder, sound, mistakes)?;
    let mut groups = [0; 2];
    groups[expand::OWN] = model.shape.variables.len();
    groups[expand::SIMULATED] = model.simulator.as_ref().map_or(0, |settings| settings.outputs);
    let replies = shown::attach(&mut model, &groups);
    let program =
        BatchProgram::new(&model.graph, &groups, &[&model.objectives[..], &model.constraints].concat());
    let (advice, formulas) = (advice::of(&model), Formulas::of(&mut model));
    model.shape.hidden_equalities.clone_from(&formulas.hidden_equalities);
    Ok(ProblemFile {
        replies,
        advice: [advice, model.doubts].concat(),
        source: source.clone(),
        formulas: formulas.into(),
        program: program.into(),
        simulator: model
            .simulator
            .map(|settings| Simulator::new(settings, model.per_design, &model.shape, folder)),
        shape: model.shape,
        tables: model.tables,
        failed_output: AtomicUsize::new(usize::MAX),
    })
}

impl ProblemFile {
    /// The file's text, whatever its encoding and line ends were.
    pub(crate) fn source(&self) -> &str {
        self.source.text()
    }

    /// A copy whose simulators are not started yet, and stop at `cancel`.
    pub(super) fn for_run(&self, cancel: &Cancel) -> Self {
        Self {
            source: self.source.clone(),
            shape: self.shape.clone(),
            program: self.program.clone(),
            formulas: self.formulas.clone(),
            replies: self.replies.clone(),
            tables: self.tables.clone(),
            advice: self.advice.clone(),
            simulator: self.simulator.as_ref().map(|simulator| simulator.for_run(cancel)),
            failed_output: AtomicUsize::new(usize::MAX),
        }
    }

    /// Why an evaluation last failed, if one has: the simulator's fault, or else a formula's.
    pub(crate) fn last_failure(&self) -> Option<String> {
        self.simulator.as_ref().and_then(Simulator::last_failure).or_else(|| {
            let mut outputs = self.shape.columns().skip(self.shape.variables.len());
            let name = outputs.nth(self.failed_output.load(Ordering::Relaxed))?;
            Some(format!("the formula for `{name}` gave NaN or infinity"))
        })
    }

    /// The values that `tell` must bring, if the file's `simulate` names no program.
    pub(crate) fn told_names(&self) -> Option<&[String]> {
        self.simulator.as_ref()?.told_names()
    }

    /// The name of each number in the simulator's reply. One without a name has its place there.
    pub(super) fn output_names(&self) -> Vec<String> {
        self.simulator.as_ref().map_or(Vec::new(), Simulator::output_names)
    }

    /// The objectives and the constraints of the point `x` whose simulated or told values are `values`, and then those.
    pub(crate) fn values_of(&self, x: &[f64], values: &[f64]) -> Vec<f64> {
        let mut results = vec![f64::NAN; self.shape.objectives.len() + self.shape.constraints.len()];
        if values.iter().all(|value| value.is_finite()) {
            let (f, g) = results.split_at_mut(self.shape.objectives.len());
            self.run_on_reply(x, values, f, g);
        }
        results.extend(values);
        results
    }

    fn run_on_reply(&self, x: &[f64], reply: &[f64], f: &mut [f64], g: &mut [f64]) {
        self.replies.iter().for_each(|replies| replies.note(x, reply));
        self.run(&[x, reply].concat(), f, g);
    }

    fn run(&self, inputs: &[f64], f: &mut [f64], g: &mut [f64]) {
        if let Some(output) = self.program.run(inputs, [f, g]) {
            self.failed_output.store(output, Ordering::Relaxed);
        }
    }
}

impl Problem for ProblemFile {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn evaluate(&self, batch: Batch<'_>) -> Result<()> {
        let Some(simulator) = &self.simulator else {
            self.run(batch.x, batch.f, batch.g);
            return Ok(());
        };
        for (x, f, g) in batch.points() {
            match simulator.ask(x)? {
                Some(outputs) => self.run_on_reply(x, &outputs, f, g),
                None => f.iter_mut().chain(g).for_each(|value| *value = f64::NAN),
            }
        }
        Ok(())
    }

    fn is_costly(&self) -> bool {
        self.simulator.is_some()
    }

    fn known_violation(&self, point: &[f64]) -> f64 {
        self.formulas.violation(point)
    }

    fn is_noisy(&self) -> bool {
        self.simulator.as_ref().is_some_and(Simulator::is_noisy)
    }
}
