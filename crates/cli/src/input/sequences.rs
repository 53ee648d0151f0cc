//! Reads the records of FASTA, FASTQ and plain files piece by piece.
//!
//! The common parsers hold a whole record in memory, which a chromosome does not allow.

use std::fmt::Display;
use std::io::BufRead;

use memchr::memchr;
use nearmatch_primitives::Kernels;

use super::Input;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::output::escape::quoted;

/// The longest record name, in bytes.
const NAME_LIMIT: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Fasta,
    Fastq,
    /// Sequence lines without a header: one record.
    Bare,
    /// One record that holds every byte of the file.
    Bytes,
}

pub(crate) struct SequenceReader {
    input: Input,
    layout: Layout,
    alphabet: Alphabet,
    kernels: Kernels,
    record_name: Vec<u8>,
    /// The letters of the current record that have been read.
    record_len: u64,
    /// The line of the current record's header, or 0 before the first record.
    header_line: u64,
    place: Place,
    /// The length of the last sequence line, which the next one probably has too.
    line_width: usize,
}

struct Place {
    line: u64,
    part: LinePart,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LinePart {
    /// Nothing but white space has been seen on this line.
    Start,
    Letters,
    Comment,
}

impl SequenceReader {
    /// `input` is text unless the layout is `Bytes`. A record without a header is called `name`.
    pub(crate) fn new(input: Input, layout: Layout, alphabet: Alphabet, name: &[u8]) -> Self {
        Self {
            input,
            layout,
            alphabet,
            kernels: Kernels::detect(),
            record_name: name.to_vec(),
            record_len: 0,
            header_line: 0,
            place: Place {
                line: 1,
                part: LinePart::Start,
            },
            line_width: 0,
        }
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    pub(crate) fn has_headers(&self) -> bool {
        matches!(self.layout, Layout::Fasta | Layout::Fastq)
    }

    pub(crate) fn file_name(&self) -> &str {
        self.input.name()
    }

    pub(crate) fn record_name(&self) -> &[u8] {
        &self.record_name
    }

    pub(crate) fn header_line(&self) -> u64 {
        self.header_line
    }

    /// Moves to the next record, once the last has been read to its end; `false` if there is none.
    pub(crate) fn next_record(&mut self) -> Result<bool> {
        self.record_len = 0;
        let marker = match self.layout {
            Layout::Fasta => b'>',
            Layout::Fastq => b'@',
            Layout::Bare | Layout::Bytes => {
                return Ok(std::mem::replace(&mut self.header_line, 1) == 0);
            }
        };
        loop {
            match self.fill()?.first().copied() {
                None => return Ok(false),
                Some(b'\n' | b';') => drop(self.skip_line()?),
                Some(byte) if byte.is_ascii_whitespace() => self.input.consume(1),
                Some(byte) if byte == marker => break,
                Some(byte) => {
                    let (marker, byte) = (quoted(&[marker]), quoted(&[byte]));
                    return Err(self.error(format_args!(
                        "expected a header that starts with {marker}, found {byte}"
                    )));
                }
            }
        }
        self.input.consume(1);
        self.header_line = self.place.line;
        self.read_name()?;
        self.skip_line()?;
        Ok(true)
    }

    fn read_name(&mut self) -> Result<()> {
        self.record_name.clear();
        while matches!(self.fill()?.first(), Some(b' ' | b'\t')) {
            self.input.consume(1);
        }
        loop {
            self.fill()?;
            let bytes = self.input.at_hand();
            let len = bytes
                .iter()
                .position(u8::is_ascii_whitespace)
                .unwrap_or(bytes.len());
            if len == 0 {
                break;
            }
            self.record_name.extend_from_slice(&bytes[..len]);
            self.input.consume(len);
            if self.record_name.len() > NAME_LIMIT {
                return Err(self.error(format_args!(
                    "the record's name is longer than the limit of {NAME_LIMIT} bytes"
                )));
            }
        }
        // Text copied from a web page has no-break spaces.
        if let Some(end) = self
            .record_name
            .windows(2)
            .position(|pair| pair == "\u{a0}".as_bytes())
        {
            self.record_name.truncate(end);
        }
        if self.record_name.is_empty() {
            self.record_name.push(b'.');
        }
        Ok(())
    }

    /// Appends the rest of the record's letters, normalized.
    pub(crate) fn read_all(&mut self, letters: &mut Vec<u8>) -> Result<()> {
        self.read(letters, usize::MAX).map(drop)
    }

    /// Appends the record's next letters, normalized, until `letters` has `goal` of them. Returns
    /// `true` if the record ended first.
    pub(crate) fn read(&mut self, letters: &mut Vec<u8>, goal: usize) -> Result<bool> {
        let stop = if self.layout == Layout::Fastq {
            b'+'
        } else {
            b'>'
        };
        while letters.len() < goal {
            let first = self.fill()?.first().copied();
            let at_stop = first == Some(stop) && self.place.part == LinePart::Start;
            if first.is_none() || (at_stop && self.has_headers()) {
                if self.layout == Layout::Fastq {
                    self.skip_qualities()?;
                }
                return Ok(true);
            }
            let before = letters.len();
            let bytes = self.input.at_hand();
            let mut bytes = &bytes[..bytes.len().min(goal - before)];
            if letters.try_reserve(bytes.len()).is_err() {
                return Err(self.error(format_args!("out of memory after {before} letters")));
            }
            if self.layout == Layout::Bytes {
                letters.extend_from_slice(bytes);
            } else {
                bytes = &bytes[..memchr(stop, &bytes[1..]).map_or(bytes.len(), |end| end + 1)];
                let lines = join_lines(bytes, &mut self.line_width, letters);
                if self.place.part != LinePart::Comment
                    && normalize(self.kernels, self.alphabet, &mut letters[before..])
                {
                    self.place.line += lines;
                    let ends_line = bytes.ends_with(b"\n");
                    self.place.part = if ends_line {
                        LinePart::Start
                    } else {
                        LinePart::Letters
                    };
                } else {
                    letters.truncate(before);
                    if let Err(byte) = self.place.append(bytes, self.alphabet, letters) {
                        return Err(self.stray(byte));
                    }
                }
            }
            self.input.consume(bytes.len());
            self.record_len += (letters.len() - before) as u64;
        }
        Ok(false)
    }

    /// Passes the `+` line and as many quality values as the record has letters.
    fn skip_qualities(&mut self) -> Result<()> {
        let mut values = self.skip_line()?.map(|_| 0);
        let mut line = self.place.line;
        while let Some(count) = values.filter(|&count| count < self.record_len) {
            line = self.place.line;
            values = self.skip_line()?.map(|len| count + len);
        }
        if values == Some(self.record_len) {
            return Ok(());
        }
        let (name, start, len) = (quoted(&self.record_name), self.header_line, self.record_len);
        let problem = match values {
            None => "is truncated: the file ends before all of its quality values".to_owned(),
            Some(_) => format!("has {len} letters but another number of quality values"),
        };
        let message = format!("the FASTQ record {name} that starts on line {start} {problem}");
        Err(Error::at_line(self.file_name(), line, message))
    }

    /// Passes the rest of the line and gives its length without trailing white space, or `None` at
    /// the end of the file.
    fn skip_line(&mut self) -> Result<Option<u64>> {
        let (mut passed, mut len) = (0, None);
        while !self.fill()?.is_empty() {
            let bytes = self.input.at_hand();
            let line_end = memchr(b'\n', bytes);
            let piece = &bytes[..line_end.map_or(bytes.len(), |end| end + 1)];
            len = match piece.trim_ascii_end().len() {
                0 => len.or(Some(0)),
                filled => Some(passed + filled as u64),
            };
            passed += piece.len() as u64;
            self.input.consume(piece.len());
            if line_end.is_some() {
                self.place.line += 1;
                break;
            }
        }
        self.place.part = LinePart::Start;
        Ok(len)
    }

    #[inline]
    fn fill(&mut self) -> Result<&[u8]> {
        match self.input.fill_buf() {
            Ok(_) => Ok(self.input.at_hand()),
            Err(error) if self.layout == Layout::Bytes => {
                Err(Error::in_file(self.file_name(), error))
            }
            Err(error) => Err(self.error(error)),
        }
    }

    fn stray(&self, byte: u8) -> Error {
        let cause = match (self.layout, byte) {
            (Layout::Fasta, b'>') => "files may have been joined without a line end between them",
            (Layout::Fastq, b'@') => "the '+' line of the record before it may be missing",
            (_, 0xef) => "it may begin a byte-order mark that was left where files were joined",
            (_, 0xc2) => "it may begin a no-break space that was pasted from a web page",
            (Layout::Bare, _) => "to search the file's exact bytes use --alphabet bytes",
            _ => "the file may be corrupt; to search its exact bytes use --plain",
        };
        self.error(format_args!(
            "{} is not a sequence letter; {cause}",
            quoted(&[byte])
        ))
    }

    fn error(&self, message: impl Display) -> Error {
        Error::at_line(self.file_name(), self.place.line, message)
    }
}

impl Place {
    /// The slow path, for lines with white space, comments or faults. Fails with the stray byte.
    fn append(
        &mut self,
        bytes: &[u8],
        alphabet: Alphabet,
        letters: &mut Vec<u8>,
    ) -> std::result::Result<(), u8> {
        for &byte in bytes {
            match (byte, self.part) {
                (b'\n', _) => (self.line, self.part) = (self.line + 1, LinePart::Start),
                (b';', LinePart::Start) | (_, LinePart::Comment) => self.part = LinePart::Comment,
                _ if alphabet.is_sequence_letter(byte) => {
                    letters.push(alphabet.normalize(byte));
                    self.part = LinePart::Letters;
                }
                _ if byte.is_ascii_whitespace() => {}
                _ => return Err(byte),
            }
        }
        Ok(())
    }
}

/// Appends `bytes` without their line ends, and counts those. A line is first guessed to be `width`
/// long; a wrong guess leaves a line end among the letters, where [`normalize`] finds it.
fn join_lines(mut bytes: &[u8], width: &mut usize, letters: &mut Vec<u8>) -> u64 {
    let mut lines = 0;
    loop {
        if bytes.get(*width) != Some(&b'\n') {
            let Some(end) = memchr(b'\n', bytes) else {
                letters.extend_from_slice(bytes);
                return lines;
            };
            *width = end;
        }
        letters.extend_from_slice(&bytes[..*width]);
        bytes = &bytes[*width + 1..];
        lines += 1;
    }
}

/// Normalizes `letters` in one vectorized pass, and says whether all of them are DNA or protein
/// letters.
fn normalize(kernels: Kernels, alphabet: Alphabet, letters: &mut [u8]) -> bool {
    #[inline(always)]
    fn pass(alphabet: Alphabet, letters: &mut [u8]) -> bool {
        let mut faults = 0;
        for letter in letters {
            faults |= u8::from(!Alphabet::Dna.is_sequence_letter(*letter));
            *letter = alphabet.normalize(*letter);
        }
        faults == 0
    }
    kernels.vectorize(
        #[inline(always)]
        || match alphabet {
            Alphabet::Dna => pass(Alphabet::Dna, letters),
            Alphabet::Protein => pass(Alphabet::Protein, letters),
            Alphabet::Bytes => pass(Alphabet::Bytes, letters),
        },
    )
}
