//! Takes an engine through its budget: a batch at a time where evaluations are cheap, or else point by point.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc;

use super::log::{Log, Pins};
use crate::engine::{Engine, Evaluator, Workers};
use crate::problems::{Cancel, NamedProblem};
use crate::text::error::{Error, Result};

/// What a run evaluates with.
#[derive(Clone, Copy)]
pub(crate) struct Means<'a> {
    /// [This run's own](NamedProblem::for_run).
    pub(crate) problem: &'a NamedProblem,
    pub(crate) log: Option<&'a Log>,
    pub(crate) workers: &'a Workers,
    /// How many evaluations to keep in flight. Without it each round is awaited whole.
    pub(crate) in_flight: Option<usize>,
    pub(crate) cancel: &'a Cancel,
}

/// When a run is shown to its watcher.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Moment {
    /// One has ended.
    Generation,
    /// Some have come back from a problem that is evaluated point by point.
    Results,
}

impl Moment {
    /// For a watcher that looks only at whole generations.
    pub(crate) fn generation(self, watch: impl FnOnce() -> ControlFlow<()>) -> ControlFlow<()> {
        if self == Self::Generation { watch() } else { ControlFlow::Continue(()) }
    }
}

/// Each point's id and variables.
type Errand = Vec<(u64, Vec<f64>)>;
/// How an errand ended. Its results are in the log.
type Reply = std::thread::Result<Result<()>>;

/// Evaluates until the budget is spent, the work is cancelled or `watch` breaks. Then ends the problem's
/// simulators, and gives their warning.
pub(crate) fn drive(
    engine: &mut Engine,
    means: Means,
    mut watch: impl FnMut(&mut Engine, Moment) -> Result<ControlFlow<()>>,
) -> Result<Option<String>> {
    let Means { problem, log, in_flight, cancel, .. } = means;
    let watch = |engine: &mut Engine, moment| {
        engine.check_archives()?;
        watch(engine, moment).map(|flow| if cancel.is_cancelled() { ControlFlow::Break(()) } else { flow })
    };
    let driven = if log.is_some() || in_flight.is_some() || engine.has_terms() {
        means.point_by_point(engine, log.unwrap_or(&Log::in_memory(problem)), watch)
    } else {
        means.batch_by_batch(engine, watch)
    };
    let warning = problem.finish()?;
    driven.and_then(|()| refuse_barren(engine)).map(|()| warning)
}

/// For a run that has ended before it had a single point.
pub(crate) fn refuse_barren(engine: &mut Engine) -> Result<()> {
    if !engine.is_used_up() || engine.handed_out() > 0 || !engine.front().members.is_empty() {
        return Ok(());
    }
    let (verb, help) = match engine.has_given_up() {
        true => ("was found that meets", "loosen them, or give a design that meets them with `--start`"),
        false => ("meets", "loosen them, or widen the bounds"),
    };
    Err(Error::new(format!("no design {verb} the constraints that need no simulator, so none was evaluated"))
        .help(help))
}

impl Means<'_> {
    fn batch_by_batch(
        self,
        engine: &mut Engine,
        mut watch: impl FnMut(&mut Engine, Moment) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut evaluator = Evaluator::new(&*self.problem.problem, self.workers);
        while let Some(batch) = engine.ask(self.workers) {
            match evaluator.evaluate(batch) {
                Err(_) if self.cancel.is_cancelled() => break,
                result => result?,
            }
            if engine.tell(self.workers) && watch(engine, Moment::Generation)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn point_by_point(
        self,
        engine: &mut Engine,
        log: &Log,
        watch: impl FnMut(&mut Engine, Moment) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let Self { problem, in_flight, cancel, .. } = self;
        let goes_whole =
            in_flight.is_none() && (problem.problem.takes_batches() || !problem.problem.is_logged());
        let own = Workers::new(in_flight);
        let lanes = if in_flight.is_some() { &own } else { self.workers };
        let (sender, replies) = mpsc::channel();
        let run = |errand: Errand| {
            let evaluate = || {
                if cancel.is_cancelled() {
                    return Ok(());
                }
                match problem.measure(errand.iter().map(|(_, point)| &point[..])) {
                    // At once, and not when the engine has time, so that a kill loses nothing that finished.
                    Ok(rows) => log.answer(
                        errand.into_iter().zip(rows).map(|((id, point), values)| (id, point, values)),
                    ),
                    Err(_) if cancel.is_cancelled() => Ok(()),
                    Err(error) => Err(error),
                }
            };
            _ = sender.send(catch_unwind(AssertUnwindSafe(evaluate)));
        };
        let mut dispatch = Dispatch { means: self, log, replies, lanes: 1, goes_whole };
        match (!goes_whole).then(|| lanes.lanes()).flatten() {
            None => dispatch.keep_busy(engine, run, watch),
            Some(pool) => pool.in_place_scope(|scope| {
                let run = &run;
                dispatch.lanes = pool.current_num_threads();
                dispatch.keep_busy(engine, |errand| scope.spawn(move |_| run(errand)), watch)
            }),
        }
    }
}

/// The thread that has the engine. It sends points off, and plays what comes back.
struct Dispatch<'a> {
    means: Means<'a>,
    log: &'a Log,
    replies: mpsc::Receiver<Reply>,
    /// The errands that can run at once.
    lanes: usize,
    /// Whether an errand is all the points that are open, or one.
    goes_whole: bool,
}

impl Dispatch<'_> {
    /// Whatever stops it, it waits for the errands that are running.
    fn keep_busy(
        &self,
        engine: &mut Engine,
        send: impl Fn(Errand),
        mut watch: impl FnMut(&mut Engine, Moment) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let Means { workers, cancel, .. } = self.means;
        let (mut running, mut is_stopped, mut fault, mut panic) = (0, false, None, None);
        let (mut waiting, mut shown) = (None::<VecDeque<u64>>, engine.evaluations());
        loop {
            match self.log.play(engine, &Pins::new(), workers, |engine| watch(engine, Moment::Generation)) {
                Ok(played) => is_stopped |= played.is_stopped || cancel.is_cancelled(),
                Err(error) => _ = fault.get_or_insert(error),
            }
            is_stopped |= fault.is_some() || panic.is_some();
            // What was in flight when an earlier process ended goes first.
            let waiting = waiting.get_or_insert_with(|| {
                self.log.expect(engine.handed_out());
                engine.open_points().map(|(id, _)| id).collect()
            });
            running +=
                if is_stopped { 0 } else { self.fill_lanes(engine, waiting, self.lanes - running, &send) };
            if running == 0 {
                if is_stopped || engine.is_finished() {
                    return panic.map_or(fault.map_or(Ok(()), Err), |panic| resume_unwind(panic));
                }
                continue;
            }
            if std::mem::replace(&mut shown, engine.evaluations()) < engine.evaluations() {
                match watch(engine, Moment::Results) {
                    Ok(flow) => is_stopped |= flow.is_break(),
                    Err(error) => _ = fault.get_or_insert(error),
                }
            }
            for reply in self.replies.recv().into_iter().chain(self.replies.try_iter()) {
                running -= 1;
                match reply {
                    Ok(result) => fault = fault.or(result.err()),
                    Err(payload) => panic = Some(payload),
                }
            }
        }
    }

    /// Sends up to `free` errands, of the points that are `waiting` and then of new ones. Gives their number.
    fn fill_lanes(
        &self,
        engine: &mut Engine,
        waiting: &mut VecDeque<u64>,
        free: usize,
        send: impl Fn(Errand),
    ) -> usize {
        let goes_ahead = self.means.in_flight.is_some();
        for sent in 0..free {
            // A whole round is handed out at once, so that no point depends on the order of arrival.
            while (!goes_ahead || waiting.is_empty())
                && engine.can_hand_out(goes_ahead)
                && self.log.expect(engine.handed_out() + 1)
            {
                waiting.extend(engine.hand_out(goes_ahead));
            }
            if waiting.is_empty() {
                return sent;
            }
            let ids = waiting.drain(..if self.goes_whole { waiting.len() } else { 1 });
            send(ids.filter_map(|id| Some((id, engine.open_point(id)?.to_vec()))).collect());
        }
        free
    }
}
