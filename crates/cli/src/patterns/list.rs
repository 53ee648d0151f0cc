//! Reads a pattern file: FASTA, one pattern a line, or a table.

use std::io::{Cursor, Read};
use std::path::Path;

use super::table;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::input::{Input, Layout, SequenceReader};
use crate::output::Status;

/// The largest pattern file, in bytes after decompression.
const FILE_LIMIT: u64 = 256 << 20;

/// A pattern as it was written.
#[derive(Debug)]
pub(super) struct Entry {
    pub(super) name: Vec<u8>,
    pub(super) letters: Vec<u8>,
    pub(super) line: u64,
}

/// The text of a pattern file. What it means depends on the alphabet, which is known only once a
/// sequence file is open.
pub(super) struct PatternFile {
    pub(super) name: String,
    pub(super) text: Vec<u8>,
}

impl PatternFile {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let input = Input::open(path, &Status::new(true))?.into_text()?;
        let (name, mut text) = (input.name().to_owned(), Vec::new());
        if let Err(error) = input.take(FILE_LIMIT + 1).read_to_end(&mut text) {
            let line = 1 + memchr::memchr_iter(b'\n', &text).count() as u64;
            return Err(Error::at_line(&name, line, error));
        }
        if text.len() as u64 > FILE_LIMIT {
            let message = format!("a pattern file may hold at most {FILE_LIMIT} bytes");
            return Err(Error::in_file(&name, message));
        }
        Ok(Self { name, text })
    }

    pub(super) fn entries(&self, alphabet: Alphabet) -> Result<Vec<Entry>> {
        if Layout::of(&self.text) != Some(Layout::Fasta) {
            return table::entries(self, alphabet);
        }
        let input = Input::new(&self.name, Cursor::new(self.text.clone()));
        let mut reader = SequenceReader::new(input, Layout::Fasta, alphabet, b"");
        let mut entries = Vec::new();
        while reader.next_record()? {
            let (name, line) = (reader.record_name().to_vec(), reader.header_line());
            let mut letters = Vec::new();
            reader.read_all(&mut letters)?;
            entries.push(Entry {
                name,
                letters,
                line,
            });
        }
        Ok(entries)
    }
}
