//! The `nearmatch` command line: finds primers, guides and other near matches in genomes, and shows
//! what edits and variants do to them.
//!
//! ```text
//! nearmatch search -k K (-p PATTERN ... | -f PATTERNS) [FILE ...]
//! nearmatch track -k K (-p PATTERN ... | -f PATTERNS) FILE (--edits EDITS | --vcf VCF [--cumulative])
//! ```
//!
//! | Command | Prints | Memory |
//! | --- | --- | --- |
//! | `search` | every site within `K` mismatches of a pattern | independent of the files and the hits |
//! | `track` | every site that an edit or a variant creates, destroys or changes | linear in the file |
//!
//! Both are exact. `nearmatch help` describes the options. This crate reads files and writes rows;
//! to search strings in a program, depend on `nearmatch-kmismatch` or `nearmatch-dynamic`. [`run`]
//! carries out a command inside another program:
//!
//! ```
//! let lambda = concat!(env!("CARGO_MANIFEST_DIR"), "/data/lambda.fa");
//! let mut rows = Vec::new();
//! nearmatch::run(["search", "-k", "0", "-p", "GAATTC", "--count", lambda], &mut rows)?;
//! assert_eq!(rows, b"#pattern\tcount\nGAATTC\t10\n"); // five EcoRI sites, on both strands
//! # Ok::<(), nearmatch::Error>(())
//! ```

mod alphabet;
mod args;
mod error;
mod input;
mod output;
mod patterns;
mod search;
mod track;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
pub use error::Error;
use output::{Output, Status};

/// Carries out a command, given without the program's name, and writes its rows to `output`.
///
/// Unless `--quiet` is given, notes about skipped input go to standard error, as does a progress
/// bar if that is a terminal. The file `-` is standard input.
///
/// # Errors
///
/// If an argument or a file is wrong, or `output` cannot be written. Some rows may have been
/// written by then.
pub fn run(
    args: impl IntoIterator<Item: Into<OsString>>,
    output: &mut (impl Write + Send),
) -> Result<(), Error> {
    run_arguments(args.into_iter().map(Into::into).collect(), output)
}

fn run_arguments(args: Vec<OsString>, output: &mut (dyn Write + Send)) -> Result<(), Error> {
    match Cli::try_parse_from(std::iter::once("nearmatch".into()).chain(args)) {
        Ok(cli) => execute(&cli.command, output, false),
        Err(error) if error.use_stderr() => Err(Error::new(error.to_string().trim_end())),
        Err(help) => write!(output, "{help}").map_err(Error::output),
    }
}

/// Runs as the `nearmatch` program does: on the process's arguments and standard streams.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let mut stdout = io::stdout();
    let is_terminal = stdout.is_terminal();
    match execute(&Cli::parse().command, &mut stdout, is_terminal) {
        Err(error) if !error.is_closed_pipe() => {
            let _ = writeln!(io::stderr(), "nearmatch: error: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}

fn execute(
    command: &Command,
    writer: &mut (dyn Write + Send),
    is_terminal: bool,
) -> Result<(), Error> {
    let status = Status::new(match command {
        Command::Search(args) => args.output.quiet,
        Command::Track(args) => args.output.quiet,
        Command::Completions { .. } => true,
    });
    let mut output = Output::new(writer, is_terminal, &status);
    let outcome = match command {
        Command::Search(args) => search::run(args, &mut output, &status),
        Command::Track(args) => track::run(args, &mut output, &status),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "nearmatch", &mut script);
            output.write(&script)
        }
    };
    status.hide_progress();
    outcome
}
