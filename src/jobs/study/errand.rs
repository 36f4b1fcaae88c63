//! One run of a study as a message to another process, and its result as the answer.
//!
//! Neither is stored, so both sides must be of one release.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::journal::{Detail, Row};
use super::settings::StudySettings;
use super::{Study, Task};
use crate::jobs::context::{Context, Delegate};
use crate::jobs::store::VERSION;
use crate::text::error::{Error, Result};

#[derive(Serialize, Deserialize)]
struct Errand<S> {
    version: String,
    settings: S,
    task: Task,
    /// The run's own folder, if its problem is costly.
    home: PathBuf,
}

pub(super) fn send(delegate: &Delegate, study: &Study, task: Task, home: &Path) -> Result<(Row, Detail)> {
    let home = std::path::absolute(home).map_err(|cause| Error::io("find", home, &cause))?;
    let errand = Errand { version: VERSION.to_owned(), settings: &study.settings, task, home };
    let errand =
        serde_json::to_vec(&errand).map_err(|cause| Error::new(format!("cannot send a run: {cause}")))?;
    let answer = delegate(study.names(task.cell).1, &errand)?;
    let (row, detail) = ciborium::from_reader(&answer[..])
        .map_err(|_| Error::new("the answer to a delegated run is damaged"))?;
    Ok((Row { task, ..row }, detail))
}

/// A study of the errand's cell alone, so that no other cell's problem or stages are needed; the run; and its folder.
pub(super) fn receive(errand: &[u8], context: &Context) -> Result<(Study, Task, PathBuf)> {
    let foreign =
        || Error::new(format!("a delegated run must come from moeadsl {VERSION}, which is installed here"));
    let Errand::<StudySettings> { version, mut settings, task, home } =
        serde_json::from_slice(errand).map_err(|_| foreign())?;
    if version != VERSION
        || !settings.is_sound()
        || settings.cells.get(task.cell).is_none_or(|it| it.imported.is_some())
    {
        return Err(foreign());
    }
    let mut cell = settings.cells.swap_remove(task.cell);
    settings.problems = vec![settings.problems.swap_remove(std::mem::take(&mut cell.problem))];
    settings.cells = vec![cell];
    Ok((Study::of(settings, &home, context)?, Task { cell: 0, ..task }, home))
}

pub(super) fn answer(result: &(Row, Detail)) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(result, &mut bytes).expect("plain data always serialises");
    bytes
}
