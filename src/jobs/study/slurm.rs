//! A study's runs as a Slurm job array. Each task appends to a journal of its own in the shared folder.

use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs, io};

use serde::{Deserialize, Serialize};

use super::output::write;
use super::{Study, Task};
use crate::jobs::store::Folder;
use crate::text::error::{Error, Result};
use crate::text::spell::shell_word;

const FORMAT: u32 = 1;
/// Few enough for the usual limits on a user's queued jobs.
const USUAL_TASKS: usize = 100;
/// Slurm's own default, for when `scontrol` does not say.
const USUAL_ARRAY_SIZE: usize = 1001;

/// The words that start the command line, where it is not this process's own executable.
pub(crate) static PROGRAM: OnceLock<Vec<OsString>> = OnceLock::new();

/// What the user asks of Slurm.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Request {
    /// The most tasks in the array.
    pub(crate) tasks: Option<usize>,
    /// For `sbatch`, as they were given.
    pub(crate) options: Vec<String>,
}

/// `slurm/NUMBER.json`. The field names are a stored format.
#[derive(Serialize, Deserialize)]
pub(crate) struct Submission {
    format: u32,
    pub(crate) request: Request,
    /// `None` unless `sbatch` accepted it.
    pub(crate) job: Option<u64>,
    cluster: Option<String>,
    /// The array's size.
    pub(crate) tasks: usize,
    runs: Vec<Task>,
}

impl Request {
    pub(crate) fn check(&self) -> Result<()> {
        match self.options.iter().find(|option| option.starts_with("--array") || option.starts_with("-a")) {
            Some(option) => Err(Error::new(format!("`{option}` would replace the study's own array"))
                .help("set the array's size with `--tasks`")),
            None => Ok(()),
        }
    }

    /// Hands `runs` to Slurm. `accepted` is called at once, though under `--wait` this returns only at the job's end.
    pub(crate) fn submit(
        &self,
        runs: Vec<Task>,
        folder: &Folder,
        accepted: impl FnOnce(&Submission),
    ) -> Result<()> {
        let number = Submission::count(folder.path()) + 1;
        let tasks = self.tasks.unwrap_or(USUAL_TASKS).min(runs.len()).min(largest_array());
        let mut submission =
            Submission { format: FORMAT, request: self.clone(), job: None, cluster: None, tasks, runs };
        let save = |submission: &Submission| {
            let text = serde_json::to_string(submission).expect("plain data always serialises");
            write(folder, &format!("slurm/{number}.json"), &text)
        };
        let path = folder.path().canonicalize().map_err(|cause| Error::io("read", folder.path(), &cause))?;
        write(folder, &format!("slurm/{number}.sh"), &script(&path, number)?)?;
        save(&submission)?;
        let logs = path.join("slurm").to_string_lossy().replace('%', "%%");
        // Of two like options the later one holds, so the user's come last.
        let mut sbatch = Command::new("sbatch")
            .args(["--parsable", "--job-name=moeadsl", &format!("--output={logs}/%A_%a.log")])
            .arg(format!("--array=0-{}", tasks - 1))
            .args(&self.options)
            .arg(path.join(format!("slurm/{number}.sh")))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|cause| unavailable("sbatch", &cause))?;
        let lines = sbatch.stdout.take().into_iter().flat_map(|stdout| BufReader::new(stdout).lines());
        let parse = |line: String| {
            let mut parts = line.trim().split(';');
            Some((parts.next()?.parse().ok()?, parts.next().map(str::to_owned)))
        };
        let job = lines.map_while(io::Result::ok).find_map(parse);
        let saved = job.map(|(job, cluster)| {
            (submission.job, submission.cluster) = (Some(job), cluster);
            accepted(&submission);
            save(&submission)
        });
        _ = sbatch.wait();
        let folder = shell_word(&folder.path().to_string_lossy());
        let help = format!(
            "try again with `moeadsl resume {folder} --slurm -- OPTIONS`, or make the runs here with `--local`"
        );
        saved.unwrap_or_else(|| Err(Error::new("`sbatch` did not accept the job").help(help)))
    }
}

impl Submission {
    fn path(folder: &Path, number: usize) -> PathBuf {
        folder.join(format!("slurm/{number}.json"))
    }

    fn count(folder: &Path) -> usize {
        (1..).take_while(|&number| Self::path(folder, number).exists()).count()
    }

    pub(crate) fn latest(folder: &Path) -> Result<Option<Self>> {
        Some(Self::count(folder))
            .filter(|&count| count > 0)
            .map(|number| Self::read(folder, number))
            .transpose()
    }

    pub(crate) fn read(folder: &Path, number: usize) -> Result<Self> {
        let path = Self::path(folder, number);
        let read = || Ok(serde_json::from_slice(&fs::read(&path)?)?);
        read().map_err(|cause| Error::io("read", &path, &cause))
    }

    /// The runs of the array's task `index`: a stretch of the list, so that each task has some of every cell.
    pub(crate) fn share(&self, index: usize, study: &Study) -> Result<&[Task]> {
        let edge = |index: usize| self.runs.len().checked_mul(index)?.checked_div(self.tasks);
        let share =
            || self.runs.get(edge(index)?..edge(index.checked_add(1)?)?).filter(|_| index < self.tasks);
        let fits = |runs: &&[Task]| runs.iter().all(|task| task.repeat < study.repeats(task.cell));
        share().filter(fits).ok_or_else(|| Error::new(format!("the job has no task {index}")))
    }

    /// Whether any of its tasks is waiting or running.
    pub(crate) fn is_queued(&self) -> Result<bool> {
        let Some(job) = self.job else { return Ok(false) };
        let output = Command::new("squeue")
            .args(["--noheader", "--format=%i", &format!("--jobs={job}")])
            .args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")))
            .output()
            .map_err(|cause| unavailable("squeue", &cause))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        // That is what it says of a job that ended long ago.
        if !output.status.success() && !complaint.contains("Invalid job id") {
            return Err(Error::new(format!(
                "`squeue` cannot tell whether job {job} has ended: {}",
                complaint.trim()
            )));
        }
        Ok(String::from_utf8_lossy(&output.stdout)
            .lines()
            .any(|line| line.trim().starts_with(&job.to_string())))
    }
}

/// No name of the user's is in it but the two paths, and those are quoted.
fn script(folder: &Path, submission: usize) -> Result<String> {
    let program = match PROGRAM.get() {
        Some(words) => words.clone(),
        None => vec![
            env::current_exe()
                .map_err(|cause| Error::new(format!("cannot find this program: {cause}")))?
                .into(),
        ],
    };
    let program =
        program.iter().map(|word| shell_word(&word.to_string_lossy())).collect::<Vec<_>>().join(" ");
    let folder = shell_word(&folder.to_string_lossy());
    Ok(format!(
        "#!/bin/sh\nset -eu\nexec {program} resume {folder} --submission {submission} \
         --task \"$SLURM_ARRAY_TASK_ID\" --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"
    ))
}

fn largest_array() -> usize {
    let output = Command::new("scontrol").args(["show", "config"]).stderr(Stdio::null()).output();
    output
        .ok()
        .and_then(|output| array_limit(&String::from_utf8_lossy(&output.stdout)))
        .unwrap_or(USUAL_ARRAY_SIZE)
}

/// The lesser of the two limits in Slurm's configuration.
fn array_limit(config: &str) -> Option<usize> {
    let limit = |key| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(limit).min().map(|most: usize| most.max(1))
}

fn unavailable(program: &str, cause: &io::Error) -> Error {
    Error::new(format!("cannot start `{program}`: {cause}"))
        .help("use a machine that has Slurm, or make the runs here with `moeadsl resume DIR --local`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tighter_array_limit_holds() {
        assert_eq!(array_limit("MaxArraySize            = 1001\nMaxJobCount = 5\n"), Some(1001));
        assert_eq!(
            array_limit("MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=40,x"),
            Some(40)
        );
        assert_eq!(array_limit(""), None);
    }
}
