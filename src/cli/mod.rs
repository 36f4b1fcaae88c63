//! Arguments and printing only. Results go to stdout; progress and diagnostics to stderr.

mod ablate;
mod explain;
mod external;
mod host;
mod launch;
mod list;
mod manual;
mod new;
mod options;
mod output;
mod pick;
mod problem;
mod progress;
mod report;
mod reproduce;
mod resume;
mod run;
mod score;
mod study;
mod tune;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::jobs::study::slurm::PROGRAM;
use crate::text::error::Result;
use host::{INTERRUPT, INTERRUPTED, WORDS};

/// A small typed language for hybrid multi-objective evolutionary algorithms.
#[derive(Parser)]
#[command(name = "moeadsl", version, after_help = "Example:\n  moeadsl run pde-peda --problem zdt3")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(explain::Check),
    Explain(explain::Explain),
    List(list::List),
    Study(study::Study),
    Ablate(ablate::Ablate),
    Reproduce(reproduce::Reproduce),
    Tune(tune::Tune),
    Resume(resume::Resume),
    Report(report::Report),
    Pick(pick::Pick),
    Score(score::Score),
    Eval(problem::Eval),
    Front(problem::Front),
    Ask(external::Ask),
    Tell(external::Tell),
    New(new::New),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    fn execute(self) -> Result<()> {
        match self {
            Self::Run(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Explain(command) => command.execute(),
            Self::List(command) => command.execute(),
            Self::Study(command) => command.execute(),
            Self::Ablate(command) => command.execute(),
            Self::Reproduce(command) => command.execute(),
            Self::Tune(command) => command.execute(),
            Self::Resume(command) => command.execute(),
            Self::Report(command) => command.execute(),
            Self::Pick(command) => command.execute(),
            Self::Score(command) => command.execute(),
            Self::Eval(command) => command.execute(),
            Self::Front(command) => command.execute(),
            Self::Ask(command) => command.execute(),
            Self::Tell(command) => command.execute(),
            Self::New(command) => command.execute(),
            Self::Completions(command) => command.execute(),
            Self::Man(command) => command.execute(),
        }
    }
}

/// The command line. It is not part of the library's API.
#[doc(hidden)]
pub fn main() -> ExitCode {
    ExitCode::from(execute(std::env::args_os().skip(1).collect()))
}

/// The command line inside another program, which the words of `program` start. It gives the exit code, or exits.
#[doc(hidden)]
pub fn main_within(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    _ = PROGRAM.set(program);
    execute(arguments)
}

fn execute(arguments: Vec<OsString>) -> u8 {
    let words = WORDS.get_or_init(|| [vec!["moeadsl".into()], arguments].concat());
    let result = Cli::parse_from(words).command.execute();
    if let Err(error) = &result {
        output::complain(error);
    }
    if INTERRUPT.is_cancelled() { INTERRUPTED } else { result.is_err().into() }
}
