//! The one loop that takes an engine through its budget.

use std::ops::ControlFlow;

use super::log::Log;
use crate::engine::{Engine, Evaluator, Workers};
use crate::numeric::domain::Shape;
use crate::problems::{Batch, Cancel, NamedProblem, Problem};
use crate::text::error::{Error, Result};

pub(crate) struct Driven {
    /// Whether the engine stands between generations, where it can be saved.
    pub(super) is_at_rest: bool,
    pub(super) warning: Option<String>,
}

/// Evaluates until the budget is spent, `cancel` is set or `watch`, which is called after each generation,
/// breaks. Then ends the simulators of `problem`, which must be [this run's own](NamedProblem::for_run).
pub(crate) fn drive(
    engine: &mut Engine,
    problem: &NamedProblem,
    log: Option<&Log>,
    workers: &Workers,
    cancel: &Cancel,
    mut watch: impl FnMut(&mut Engine) -> Result<ControlFlow<()>>,
) -> Result<Driven> {
    let costly = Costly { problem: &*problem.problem, log, cancel };
    let mut evaluator =
        Evaluator::new(if costly.problem.is_costly() { &costly } else { costly.problem }, workers);
    let evaluate = |engine: &mut Engine| {
        log.inspect(|log| _ = log.lend(engine, |_| true));
        match evaluator.evaluate(engine.ask(workers).expect("a batch awaits its values")) {
            Err(_) if cancel.is_cancelled() => Ok(false),
            result => result.map(|()| true),
        }
    };
    let advanced = advance(engine, workers, evaluate, |engine| {
        engine.check_archives()?;
        watch(engine).map(|flow| if cancel.is_cancelled() { ControlFlow::Break(()) } else { flow })
    });
    let warning = problem.finish()?;
    Ok(Driven { is_at_rest: advanced?, warning })
}

/// Goes on while `supply` says that it filled in the engine's batch. True if it stopped between generations.
pub(super) fn advance(
    engine: &mut Engine,
    workers: &Workers,
    mut supply: impl FnMut(&mut Engine) -> Result<bool>,
    mut watch: impl FnMut(&mut Engine) -> Result<ControlFlow<()>>,
) -> Result<bool> {
    while engine.ask(workers).is_some() {
        if !supply(engine)? {
            return Ok(false);
        }
        if engine.tell(workers) && watch(engine)?.is_break() {
            break;
        }
    }
    Ok(true)
}

/// A costly problem, asked only for what the log does not have, and for nothing once the work is cancelled.
struct Costly<'a> {
    problem: &'a dyn Problem,
    log: Option<&'a Log>,
    cancel: &'a Cancel,
}

impl Problem for Costly<'_> {
    fn shape(&self) -> &Shape {
        self.problem.shape()
    }

    fn evaluate(&self, batch: Batch<'_>) -> Result<()> {
        for (x, f, g) in batch.points() {
            if self.log.is_some_and(|log| log.replay(x, f, g)) {
                continue;
            }
            if self.cancel.is_cancelled() {
                return Err(Error::new("interrupted"));
            }
            self.problem.evaluate(Batch { shape: self.shape(), x, f, g })?;
            self.log.iter().try_for_each(|log| log.record(&[[x, f, g].concat()]))?;
        }
        Ok(())
    }

    fn is_costly(&self) -> bool {
        true
    }
}
