//! A folder to put files in and to run the program from.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use flate2::{Compression, GzBuilder};
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_nearmatch");

pub(crate) struct Folder(TempDir);

pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    /// The program with arguments that are separated by spaces, and all its streams piped.
    pub(crate) fn command(&self, args: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command
            .args(args.split_whitespace())
            .current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs with a short standard input.
    pub(crate) fn feed(&self, args: &str, stdin: impl AsRef<[u8]>) -> Outcome {
        let mut child = self.command(args).spawn().unwrap();
        // The program may exit without reading.
        let _ = child.stdin.take().unwrap().write_all(stdin.as_ref());
        let output = child.wait_with_output().unwrap();
        Outcome {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub(crate) fn run(&self, args: &str) -> Outcome {
        self.feed(args, "")
    }
}

impl Outcome {
    /// The rows under the header of a run that succeeded, with spaces for tabs.
    #[track_caller]
    pub(crate) fn rows(&self) -> Vec<String> {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        assert!(
            self.stdout.starts_with('#'),
            "no header in {:?}",
            self.stdout
        );
        self.stdout
            .lines()
            .skip(1)
            .map(|row| row.replace('\t', " "))
            .collect()
    }

    #[track_caller]
    pub(crate) fn fails_with(&self, parts: &[&str]) {
        assert_eq!(self.code, Some(2), "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(
                self.stderr.contains(part),
                "{part:?} is not in {:?}",
                self.stderr
            );
        }
    }
}

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    compress(GzBuilder::new(), bytes.as_ref())
}

/// The blocks of a bgzip file, the empty last one included.
pub(crate) fn bgzip(bytes: impl AsRef<[u8]>, block_len: usize) -> Vec<Vec<u8>> {
    let block = |bytes: &[u8]| {
        let mut block = compress(GzBuilder::new().extra(*b"BC\x02\0\0\0"), bytes);
        let size = block.len() as u16 - 1;
        block[16..18].copy_from_slice(&size.to_le_bytes());
        block
    };
    bytes
        .as_ref()
        .chunks(block_len)
        .chain([&[][..]])
        .map(block)
        .collect()
}

fn compress(builder: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A text as editors and systems save it, each form with its name.
pub(crate) fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{windows}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<_>>()
    };
    vec![
        ("clean", text.into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16 LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16("", u16::to_le_bytes)),
        ("no last line end", text.trim_end().into()),
        ("trailing spaces", text.replace('\n', "  \n").into()),
        ("blank lines at the end", format!("{text}\n \n").into()),
        ("gzip", gzip(text)),
        ("gzip of UTF-16", gzip(utf16("\u{feff}", u16::to_le_bytes))),
        ("gzip with padding", [gzip(text), vec![0; 20]].concat()),
        ("bgzip", bgzip(text, 7).concat()),
    ]
}
