//! A run that is going on in its folder.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::checkpoint::Checkpoint;
use super::history::History;
use super::record::{self, RunRecord};
use super::saved::SavedRun;
use super::{HISTORY_FILE, RECORD_FILE};
use crate::analysis::FRONT_FILE;
use crate::analysis::metrics::{Effort, Scorer};
use crate::engine::{Engine, Front, Workers, settle};
use crate::jobs::context::Context;
use crate::jobs::drive::{advance, drive};
use crate::jobs::log::{self, Log, is_success};
use crate::jobs::store::{Durability, Folder, write_parts};
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::problems::NamedProblem;
use crate::stages::{Members, Stored};
use crate::text::error::Result;

/// Checkpoints are at least this far apart, and further if they would take over a 100th of the time.
const CHECKPOINT_PERIOD: Duration = Duration::from_secs(1);
const WORK_PER_CHECKPOINT: u32 = 100;

/// A run that ended, or was interrupted, and whose results are in its folder.
pub(in crate::jobs) struct Ended {
    pub(in crate::jobs) record: RunRecord,
    pub(in crate::jobs) front: Front,
}

pub(in crate::jobs) struct Runner<'a> {
    pub(super) context: &'a Context<'a>,
    /// With this run's simulators.
    pub(super) problem: NamedProblem,
    pub(super) log: Option<Log>,
    pub(super) keeper: Keeper<'a>,
    engine: Engine,
}

/// Writes the history and the checkpoints.
pub(super) struct Keeper<'a> {
    pub(super) saved: &'a SavedRun,
    pub(super) folder: &'a Folder,
    pub(super) scorer: Scorer<'a>,
    history: History,
    next_checkpoint: Instant,
    /// How much of the log the checkpoint on disk has taken in.
    log_bytes: u64,
}

impl<'a> Runner<'a> {
    /// Takes the run up from its checkpoint, or from the start if it has none.
    pub(in crate::jobs) fn new(
        saved: &'a SavedRun,
        folder: &'a Folder,
        context: &'a Context,
    ) -> Result<Self> {
        let (plan, path) = (&saved.plan, folder.path());
        let mut engine = plan.engine(plan.recipe.seed);
        let checkpoint = Checkpoint::read(path, &saved.identity(), plan)?;
        let Checkpoint { history_bytes, log_bytes, seconds, state } =
            checkpoint.unwrap_or(Checkpoint::at_start(0.0));
        if state != Stored::Nothing {
            engine.restore(&state).map_err(|error| error.within("cannot use the checkpoint"))?;
        }
        engine.count_time_from(seconds);
        if !engine.is_finished() {
            plan.problem.refuse_outdated()?;
        }
        let keeper = Keeper {
            scorer: saved.scoring.scorer(&plan.problem)?.with_effort(Effort::Quick),
            history: History::open(&path.join(HISTORY_FILE), history_bytes, &engine, &saved.scoring.track)?,
            next_checkpoint: Instant::now() + CHECKPOINT_PERIOD,
            log_bytes,
            saved,
            folder,
        };
        let log = saved.is_logged().then(|| Log::open(path, log_bytes, plan.problem.shape())).transpose()?;
        Ok(Self { context, problem: plan.problem.for_run(context.cancel), log, keeper, engine })
    }

    /// Runs until the budget is spent or the work is stopped. `watch` is called after each generation.
    pub(in crate::jobs) fn run(
        &mut self,
        mut watch: impl FnMut(&mut Engine) -> ControlFlow<()>,
    ) -> Result<Ended> {
        self.forget_last_outage()?;
        let Self { context, problem, log, keeper, engine } = self;
        let driven = drive(engine, problem, log.as_ref(), &context.workers, context.cancel, |engine| {
            keeper.end_generation(engine, log.as_ref())?;
            Ok(watch(engine))
        });
        if let Some(simulator) = self.problem.simulator().filter(|it| it.takes_any_back()) {
            let variables = self.problem.shape().variables.len();
            let count = self.amend(|_, row| {
                (!simulator.takes_back(&row[..variables], !is_success(row))).then(|| row.to_vec())
            })?;
            self.say_voided(count);
        }
        let driven = driven?;
        driven.warning.iter().for_each(|warning| self.context.warn(warning));
        self.end(driven.is_at_rest)
    }

    /// Goes on while `supply` fills in the engine's batch from the log.
    pub(super) fn replay(&mut self, mut supply: impl FnMut(&mut Engine, &Log) -> bool) -> Result<Ended> {
        let Self { log, keeper, engine, .. } = self;
        let log = log.as_ref().expect("only a run with a log is replayed");
        let is_at_rest = advance(
            engine,
            &Workers::single(),
            |engine| Ok(supply(engine, log)),
            |engine| keeper.end_generation(engine, Some(log)).map(ControlFlow::Continue),
        )?;
        self.end(is_at_rest)
    }

    /// A long streak of failures at the end of the log says that the simulator was out, and not that the
    /// points are bad. A run that it stops takes them back itself, but one that was killed does not.
    fn forget_last_outage(&mut self) -> Result<()> {
        let Some((simulator, log)) = self.problem.simulator().zip(self.log.as_ref()) else { return Ok(()) };
        let (rows, _) = log.rows()?;
        let streak = (0..rows.len()).rev().take_while(|&row| !is_success(rows.row(row))).count();
        if streak >= simulator.shortest_outage() && !self.engine.is_finished() {
            self.say_voided(self.amend(|place, row| (place + streak < rows.len()).then(|| row.to_vec()))?);
            *self = Self::new(self.keeper.saved, self.keeper.folder, self.context)?;
        }
        Ok(())
    }

    fn say_voided(&self, count: usize) {
        if count > 0 && self.has_results() {
            let path = self.keeper.folder.path().join(log::VOIDED_FILE);
            let results = if count == 1 { "1 result".to_owned() } else { format!("{count} results") };
            self.context
                .note(&format!("{results} moved to {}, not to count against the budget", path.display()));
        }
    }

    /// Lets `change` replace or remove each row of the log, and gives the number that it did. The checkpoint
    /// goes if it has taken one of them in. Only a new runner can go on after that.
    pub(super) fn amend(&self, mut change: impl FnMut(usize, &[f64]) -> Option<Vec<f64>>) -> Result<usize> {
        let Some(log) = &self.log else { return Ok(0) };
        let (rows, starts) = log.rows()?;
        let (mut kept, mut voided, mut first) =
            (Matrix::new(rows.cols()), Matrix::new(rows.cols()), u64::MAX);
        let is_same =
            |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()));
        for (place, row) in rows.rows().enumerate() {
            let new = change(place, row);
            if !new.as_ref().is_some_and(|new| is_same(new, row)) {
                voided.push(row);
                first = first.min(starts[place]);
            }
            new.iter().for_each(|new| kept.push(new));
        }
        let Keeper { saved, folder, log_bytes, .. } = self.keeper;
        if first < log_bytes {
            Checkpoint::at_start(self.engine.seconds()).write(
                &saved.identity(),
                folder,
                Durability::Synced,
            )?;
        }
        if !voided.is_empty() {
            log.rewrite(&kept, &voided)?;
        }
        Ok(voided.len())
    }

    fn end(&mut self, is_at_rest: bool) -> Result<Ended> {
        let Self { problem, log, keeper, engine, .. } = self;
        let is_dear = log.is_some() || engine.seconds() >= CHECKPOINT_PERIOD.as_secs_f64();
        let durability = if is_dear { Durability::Synced } else { Durability::Cached };
        if is_at_rest {
            keeper.save(engine, log.as_ref(), durability)?;
        }
        keeper.history.flush(durability)?;
        log.iter().try_for_each(Log::sync)?;

        let (Keeper { saved, folder, scorer, .. }, shape) = (&*keeper, problem.shape());
        let (mut front, mut beyond) = (engine.front(), (0, 0));
        // A first population that was cut short, or rows past the budget, are results all the same.
        let untaken = match log {
            Some(log) if engine.evaluations() == 0 => log.rows()?.0,
            Some(log) if engine.is_finished() => log.unplayed(),
            _ => Matrix::default(),
        };
        if !untaken.is_empty() {
            let (mut members, failed) = members_of(&untaken, shape);
            (0..front.members.len()).for_each(|member| members.push(&front.members, member));
            front = Front::of(members);
            beyond = if engine.is_finished() { (untaken.len() as u64, failed) } else { beyond };
        }
        let mut record = RunRecord::new(&saved.plan, engine, &front, scorer, &saved.scoring.track)?;
        (record.evaluations, record.failed) = (record.evaluations + beyond.0, record.failed + beyond.1);
        write_parts(&folder.path().join(FRONT_FILE), record::front_lines(&front, shape), durability)?;
        folder.write(RECORD_FILE, record.json(), durability)?;
        if record.finished {
            problem.refuse_all_failed(record.failed, record.evaluations)?;
        }
        Ok(Ended { record, front })
    }

    /// The generations made, and the evaluations paid for, so far.
    pub(super) fn position(&self) -> (u64, u64) {
        let logged = self.log.as_ref().map_or(0, |log| log.unplayed().len());
        (self.engine.generation(), self.engine.evaluations() + logged as u64)
    }

    /// Whether anything has been evaluated that would be worth keeping.
    pub(in crate::jobs) fn has_results(&self) -> bool {
        self.engine.evaluations() > self.engine.failed() || self.log.as_ref().is_some_and(Log::has_success)
    }
}

impl Keeper<'_> {
    fn end_generation(&mut self, engine: &mut Engine, log: Option<&Log>) -> Result<()> {
        self.history.append(engine, &self.scorer, log.is_some())?;
        if self.saved.is_external() || Instant::now() >= self.next_checkpoint {
            self.save(engine, log, Durability::Synced)?;
        }
        Ok(())
    }

    /// Does nothing while rows of the log are unplayed, because no place in it then divides them from the rest.
    fn save(&mut self, engine: &mut Engine, log: Option<&Log>, durability: Durability) -> Result<()> {
        let Some(log_bytes) = log.map_or(Some(0), Log::consumed) else { return Ok(()) };
        let start = Instant::now();
        log.into_iter().try_for_each(Log::sync)?;
        let history_bytes = self.history.flush(durability)?;
        let checkpoint =
            Checkpoint { history_bytes, log_bytes, seconds: engine.seconds(), state: engine.save() };
        checkpoint.write(&self.saved.identity(), self.folder, durability)?;
        self.log_bytes = log_bytes;
        self.next_checkpoint = Instant::now() + CHECKPOINT_PERIOD.max(start.elapsed() * WORK_PER_CHECKPOINT);
        Ok(())
    }
}

/// The log's `rows` as members in the user's variables, and the number that failed.
fn members_of(rows: &Matrix, shape: &Shape) -> (Members, u64) {
    let (variables, results) = (shape.variables.len(), shape.variables.len() + shape.objectives.len());
    let [x, f, g] = [0..variables, variables..results, results..rows.cols()].map(|it| rows.columns(it));
    let mut members = Members { x, f, g, violation: vec![0.0; rows.len()] };
    let failed = settle(shape, &mut members);
    (members, failed)
}
