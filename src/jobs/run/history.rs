//! `history.csv`: a row for each generation, streamed to disk.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::analysis::metrics::{Metric, Scorer};
use crate::engine::Engine;
use crate::jobs::store::Durability;
use crate::text::error::{Error, Result};
use crate::text::spell::{push_header, push_row};

/// Rows are held back until they make this many bytes.
const BUFFER: usize = 32 << 10;
/// Where a subset must be chosen from an archive, tracked metrics are measured once in this many
/// generations, and in as many more for each so many of the archive's points.
const STRIDE: (u64, usize) = (4, 1000);
pub(super) const GAIN: &str = "gain";
pub(super) const FRONT_SIZE: &str = "front_size";

pub(super) struct History {
    path: PathBuf,
    file: File,
    written: u64,
    pending: String,
    row: Vec<f64>,
    track: Vec<Metric>,
    /// The tracked metrics, as last measured.
    scores: Vec<f64>,
    /// A file that an earlier release began lacks that column.
    has_gain: bool,
}

impl History {
    /// Opens the file, and drops whatever follows its first `kept` bytes.
    pub(super) fn open(path: &Path, kept: u64, engine: &Engine, track: &[Metric]) -> Result<Self> {
        let failed = |cause| Error::io("write", path, &cause);
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(failed)?;
        let length = file.metadata().map_err(failed)?.len();
        if length < kept {
            let message = format!("`{}` is shorter than the checkpoint remembers", path.display());
            return Err(
                Error::new(message).help("restore the file, or delete `checkpoint.bin` to start again")
            );
        }
        if length > kept {
            file.set_len(kept).map_err(failed)?;
        }
        let (header, last) = first_and_last_line(&mut file, kept).map_err(failed)?;
        let has_gain = kept == 0 || header.split(',').any(|name| name == GAIN);
        let cells = last.rsplit(',').take(track.len()).filter_map(|cell| cell.parse().ok());
        let mut scores: Vec<f64> = cells.collect();
        scores.reverse();
        let mut pending = String::new();
        if kept == 0 {
            let counts = engine
                .branches()
                .iter()
                .flat_map(|branch| ["made", "kept"].map(|count| format!("{}.{count}", branch.name)));
            let counts: Vec<String> = counts.collect();
            let names = ["generation", "evaluations", FRONT_SIZE]
                .into_iter()
                .chain(engine.schedules().map(|(key, _)| key));
            let metrics: Vec<&str> = track.iter().map(|metric| metric.name()).collect();
            push_header(
                &mut pending,
                names.chain(counts.iter().map(String::as_str)).chain([GAIN]).chain(metrics),
            );
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            written: kept,
            pending,
            row: Vec::new(),
            track: track.to_vec(),
            scores,
            has_gain,
        })
    }

    /// `is_costly` says that the evaluations are, so that no measuring is worth saving.
    pub(super) fn append(&mut self, engine: &mut Engine, scorer: &Scorer, is_costly: bool) -> Result<()> {
        self.row.clear();
        self.row.extend([
            engine.generation() as f64,
            engine.evaluations() as f64,
            engine.front_size() as f64,
        ]);
        self.row.extend(engine.schedules().map(|(_, value)| value));
        self.row.extend(engine.tallies().iter().flat_map(|tally| [tally.made as f64, tally.kept as f64]));
        self.row.extend(self.has_gain.then(|| engine.gain().map_or(0.0, |gain| gain.share)));
        if !self.track.is_empty() && (is_costly || self.scores.len() < self.track.len() || is_due(engine)) {
            let front = engine.front();
            let scores = self.track.iter().map(|&metric| Ok(scorer.score(metric, &front.scored())?.value));
            self.scores = scores.collect::<Result<_>>()?;
        }
        self.row.extend(&self.scores);
        push_row(&mut self.pending, &self.row);
        if self.pending.len() >= BUFFER {
            self.flush(Durability::Cached)?;
        }
        Ok(())
    }

    /// Gives the file's length.
    pub(super) fn flush(&mut self, durability: Durability) -> Result<u64> {
        let written = self.file.write_all(self.pending.as_bytes());
        let synced = written
            .and_then(|()| if durability == Durability::Synced { self.file.sync_data() } else { Ok(()) });
        synced.map_err(|cause| Error::io("write", &self.path, &cause))?;
        self.written += self.pending.len() as u64;
        self.pending.clear();
        Ok(self.written)
    }
}

fn is_due(engine: &mut Engine) -> bool {
    if engine.is_finished() || !engine.is_front_costly() {
        return true;
    }
    // Longer strides are multiples of the shorter, so no gap outlasts the longest.
    let (generation, size) = (engine.generation(), engine.front_size());
    generation.is_multiple_of(STRIDE.0 * (1 + size / STRIDE.1).next_power_of_two() as u64)
}

/// Of a file of this `length`, which is left at its end.
fn first_and_last_line(file: &mut File, length: u64) -> std::io::Result<(String, String)> {
    let (mut first, mut tail) = (Vec::new(), Vec::new());
    BufReader::new(&mut *file).read_until(b'\n', &mut first)?;
    file.seek(SeekFrom::Start(length.saturating_sub(BUFFER as u64)))?;
    file.read_to_end(&mut tail)?;
    let last_line =
        |bytes: &[u8]| String::from_utf8_lossy(bytes).lines().last().unwrap_or_default().to_owned();
    Ok((last_line(&first), last_line(&tail)))
}
