//! Runs `nearmatch` and its peers, and reads their hits.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs, thread};

use nearmatch_benches::workspace_root;

use crate::workload::K;

/// A site in the terms of `nearmatch search`, on the record `r{record}`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hit {
    pub(crate) record: usize,
    pub(crate) start: usize,
    pub(crate) reverse: bool,
    pub(crate) mismatches: usize,
}

/// The program as `cargo build --release` makes it.
static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args([
        "build",
        "--release",
        "-p",
        "nearmatch",
        "--message-format=json-render-diagnostics",
    ]);
    let messages = output_of(cargo.current_dir(workspace_root()).stderr(Stdio::inherit()));
    let executable = |line| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    messages
        .lines()
        .find_map(executable)
        .expect("cargo names the program")
});

pub(crate) fn nearmatch(subcommand: &str, patterns: &[Vec<u8>]) -> Command {
    let mut command = Command::new(&*PROGRAM);
    command.args([subcommand, "-k", &K.to_string()]);
    for pattern in patterns {
        command.args(["-p", &String::from_utf8_lossy(pattern)]);
    }
    command
}

pub(crate) fn output_of(command: &mut Command) -> String {
    output_if_installed(command).expect("the program exists")
}

fn output_if_installed(command: &mut Command) -> Option<String> {
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        output => output.expect("the program starts"),
    };
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Some(String::from_utf8(output.stdout).expect("the output is text"))
}

/// The sorted hits of the rows that name a record. `read` gives a row's start, strand and distance.
fn parse(output: &str, read: impl Fn(&[&str]) -> (usize, bool, usize)) -> Vec<Hit> {
    let hit = |row: &str| {
        let cells: Vec<_> = row.split('\t').collect();
        let record = cells[0].strip_prefix('r')?.parse().ok()?;
        let (start, reverse, mismatches) = read(&cells);
        Some(Hit {
            record,
            start,
            reverse,
            mismatches,
        })
    };
    let mut hits: Vec<_> = output.lines().filter_map(hit).collect();
    hits.sort();
    hits
}

fn number(cell: &str) -> usize {
    cell.parse().expect("the cell is a number")
}

pub(crate) fn hits_of(search: &mut Command) -> Vec<Hit> {
    parse(&output_of(search), |cells| {
        (number(cells[1]), cells[5] == "-", number(cells[4]))
    })
}

/// Another program that does the same search, with its default settings.
pub(crate) struct Peer {
    pub(crate) name: &'static str,
    command: fn(&str, &Path) -> Command,
    read: fn(&[&str]) -> (usize, bool, usize),
}

pub(crate) const FUZZNUC: Peer = Peer {
    name: "fuzznuc",
    command: |pattern, fasta| {
        let mut command = Command::new("fuzznuc");
        command.args([
            "-auto",
            "-stdout",
            "-complement",
            "-rformat",
            "excel",
            "-pattern",
            pattern,
        ]);
        command
            .args(["-pmismatch", &K.to_string(), "-sequence"])
            .arg(fasta);
        command
    },
    read: |cells| {
        (
            number(cells[1]) - 1,
            cells[4] == "-",
            number(&cells[6].replace('.', "0")),
        )
    },
};

pub(crate) const SEQKIT: Peer = Peer {
    name: "seqkit locate",
    command: |pattern, fasta| {
        let mut command = Command::new("seqkit");
        command
            .args(["locate", "-m", &K.to_string(), "-p", pattern])
            .arg(fasta);
        command
    },
    read: |cells| {
        let mismatches = nearmatch_tests::oracle::hamming(cells[2].as_bytes(), cells[6].as_bytes());
        (number(cells[4]) - 1, cells[3] == "-", mismatches)
    },
};

impl Peer {
    /// `None` if the peer is not installed.
    pub(crate) fn hits(&self, pattern: &[u8], fasta: &Path) -> Option<Vec<Hit>> {
        let mut command = (self.command)(&String::from_utf8_lossy(pattern), fasta);
        Some(parse(&output_if_installed(&mut command)?, self.read))
    }
}

/// Pipes in one record of `repeats` times `unit`. Gives the peak resident bytes, where the system
/// tells them, and the output.
pub(crate) fn peak_memory(
    search: &mut Command,
    unit: &[u8],
    repeats: usize,
) -> (Option<f64>, String) {
    let mut child = search
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("the program starts");
    let (mut stdin, mut stdout) = child
        .stdin
        .take()
        .zip(child.stdout.take())
        .expect("both are piped");
    let reader = thread::spawn(move || {
        let mut output = String::new();
        stdout.read_to_string(&mut output).map(|_| output)
    });
    for bytes in std::iter::once(&b">r0\n"[..]).chain(std::iter::repeat_n(unit, repeats)) {
        stdin.write_all(bytes).expect("the program reads on");
    }
    // The process must still be alive, so this comes before the end of its input.
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let peak =
        peak.map(|kilobytes| 1024.0 * number(kilobytes.trim_end_matches("kB").trim()) as f64);
    drop(stdin);
    assert!(child.wait().expect("the program was started").success());
    (
        peak,
        reader
            .join()
            .expect("reading does not panic")
            .expect("the output is text"),
    )
}
