//! A run whose evaluations are made elsewhere: `ask` lists points, and `tell` takes their values.
//!
//! Invariant: an id that was handed out names the same point for good, whatever the engine would make by now.

mod answers;
mod asked;

use std::path::Path;

use super::runner::{Ended, Runner};
use super::saved::SavedRun;
use super::summary::conclude;
use crate::analysis::{FRONT_FILE, Scoring};
use crate::engine::Workers;
use crate::jobs::context::{Context, Done};
use crate::jobs::store::Folder;
use crate::recipe::Plan;
use crate::text::error::{Error, Result};
use crate::text::spell::shell_word;
use answers::{Answers, Subject};
use asked::Asked;

/// The stages that make other points than they did when folders had format 1, which has no `asked.csv`.
const CORRECTED_SINCE_FORMAT_1: [&str; 2] = ["parents(best)", "parents(winners)"];

/// Where a run stands, with all that has been told taken in.
pub(super) struct Position<'a> {
    runner: Runner<'a>,
    ended: Ended,
    asked: Asked,
    /// The batch at hand, by id.
    batch: Vec<(u64, Vec<f64>)>,
    /// The points that await their values.
    open: Vec<(u64, Vec<f64>)>,
    /// Whether an earlier version may have handed out other points under their ids.
    is_in_doubt: bool,
}

/// Starts a run in `folder`, and gives its first points as CSV.
pub(crate) fn ask_anew(plan: Plan, folder: &Path, context: &Context) -> Result<String> {
    let (saved, folder) = SavedRun::create(plan, Scoring::default(), true, Some(folder), context.command)?;
    position(&saved, &folder, context)?.hand_out()
}

/// The open points, as CSV.
pub(crate) fn ask(path: &Path, context: &Context) -> Result<String> {
    let (saved, folder) = open(path, context)?;
    position(&saved, &folder, context)?.hand_out()
}

/// Logs the answers in the file `table`, or none if any is wrong. With `corrects`, they may replace earlier ones.
pub(crate) fn tell(
    path: &Path,
    table: &Path,
    objectives: &[String],
    corrects: bool,
    context: &Context,
) -> Result<Done> {
    let (saved, folder) = open(path, context)?;
    position(&saved, &folder, context)?
        .take(Answers::read(table, objectives, &saved.plan.problem)?, corrects)?;
    report_position(&saved, &folder, context)
}

fn open(path: &Path, context: &Context) -> Result<(SavedRun, Folder)> {
    let start =
        format!("start one with `moeadsl ask {} --problem FILE.mop`", shell_word(&path.to_string_lossy()));
    let folder = Folder::open(path).map_err(|error| if path.exists() { error } else { error.help(start) })?;
    let mut saved = SavedRun::read(path, context)?;
    if !saved.is_external() {
        let help = "start a run with `moeadsl ask NEW --problem FILE.mop`; `--start` can seed it with this one's `front.csv`";
        return Err(
            Error::new(format!("the run in `{}` makes its own evaluations", path.display())).help(help)
        );
    }
    saved.upgrade(&folder)?;
    Ok((saved, folder))
}

/// Says how many points are open, or sums the run up if it is finished.
pub(super) fn report_position(saved: &SavedRun, folder: &Folder, context: &Context) -> Result<Done> {
    let Position { runner, ended, open, .. } = position(saved, folder, context)?;
    if ended.record.finished {
        return Ok(conclude(ended, &runner));
    }
    let (count, them) = if open.len() == 1 {
        ("1 point is".to_owned(), "it")
    } else {
        (format!("{} points are", open.len()), "them")
    };
    context.note(&format!(
        "{count} open: `moeadsl ask {}` lists {them}",
        shell_word(&folder.path().to_string_lossy())
    ));
    Ok(Done { folder: folder.path().to_owned(), json: Some(ended.record.json()), ..Done::default() })
}

pub(super) fn position<'a>(
    saved: &'a SavedRun,
    folder: &'a Folder,
    context: &'a Context,
) -> Result<Position<'a>> {
    let mut runner = Runner::new(saved, folder, context)?;
    let mut asked = Asked::open(folder.path(), saved.plan.problem.shape())?;
    let (mut batch, mut open, mut has_strayed) = (Vec::new(), Vec::new(), false);
    let ended = runner.replay(|engine, log| {
        let id = {
            let first = engine.evaluations() + 1;
            move |row: usize| first + row as u64
        };
        let size = engine.ask(&Workers::single()).map_or(0, |batch| batch.points().len());
        (0..size)
            .filter_map(|row| Some((row, asked.point(id(row))?)))
            .for_each(|(row, x)| engine.adopt(row, x));
        has_strayed |= log.lend(engine, |row| asked.point(id(row)).is_none());
        batch.clear();
        for (row, (x, f, g)) in
            engine.ask(&Workers::single()).into_iter().flat_map(|it| it.points()).enumerate()
        {
            batch.push((id(row), x.to_vec()));
            open.extend((!log.replay(x, f, g)).then(|| (id(row), x.to_vec())));
        }
        open.is_empty()
    })?;
    if let Some((last, _)) = batch.last().filter(|_| !open.is_empty()) {
        // Another version may have handed out a larger batch.
        let log = runner.log.as_ref().expect("an external run has a log");
        let (mut f, mut g) = ([], []);
        open.extend(asked.after(*last).filter(|(_, x)| !log.replay(x, &mut f, &mut g)));
    }
    let is_corrected = saved
        .plan
        .pipeline
        .nodes()
        .iter()
        .any(|it| CORRECTED_SINCE_FORMAT_1.contains(&&*it.descriptor.title()));
    let is_in_doubt =
        saved.began() == 1 && asked.is_empty() && !open.is_empty() && (has_strayed || is_corrected);
    if !is_in_doubt {
        asked.record(&batch)?;
    }
    Ok(Position { runner, ended, asked, batch, open, is_in_doubt })
}

impl Position<'_> {
    fn hand_out(mut self) -> Result<String> {
        let Runner { context, keeper, problem, .. } = &self.runner;
        if self.is_in_doubt {
            context.warn("these points may differ from those that an earlier version gave the same ids: keep the variables in what you tell");
            self.asked.record(&self.batch)?;
        }
        if self.open.is_empty() {
            context.note(&format!(
                "the run is finished: its front is in {}",
                keeper.folder.path().join(FRONT_FILE).display()
            ));
        }
        Ok(asked::csv(&self.open, problem.shape()))
    }

    fn take(self, answers: Answers, corrects: bool) -> Result<()> {
        let Self { runner, asked, open, is_in_doubt, .. } = self;
        let log = runner.log.as_ref().expect("an external run has a log");
        if is_in_doubt && !corrects {
            let rows = answers.at_their_word(open.len())?;
            runner.context.note(&format!("took {} of {} answers", rows.len(), open.len()));
            return log.record(&rows);
        }
        let (logged, _) = log.rows()?;
        let variables = runner.problem.shape().variables.len();
        let answered: Vec<&[f64]> = logged.rows().map(|row| &row[..variables]).collect();
        let ids = asked.ids_of(&answered, &open);
        let awaiting =
            open.iter().filter(|_| !is_in_doubt).map(|(id, x)| Subject { id: Some(*id), x, logged_at: None });
        let earlier = answered.iter().zip(ids).enumerate().map(|(row, (x, id))| Subject {
            id,
            x,
            logged_at: Some(row),
        });
        let subjects: Vec<Subject> = awaiting.chain(earlier).collect();

        let (mut new, mut replacements) = (Vec::new(), vec![None; logged.len()]);
        for (subject, row) in answers.matched(&subjects, corrects)? {
            match subject.logged_at {
                Some(place) => replacements[place] = Some(row),
                None => new.push(row),
            }
        }
        log.record(&new)?;
        let corrected = if corrects {
            let count = runner.amend(|place, row| {
                replacements.get_mut(place).and_then(Option::take).or(Some(row.to_vec()))
            })?;
            format!(", and corrected {count}")
        } else {
            String::new()
        };
        runner.context.note(&format!("took {} of {} answers{corrected}", new.len(), open.len()));
        Ok(())
    }
}
