//! From the patterns that the user wrote to those that the libraries search for.

mod cells;
mod list;
mod pin;
mod table;
#[cfg(test)]
mod tests;

use std::collections::hash_map::Entry::Vacant;
use std::ops::Range;
use std::path::Path;

use nearmatch_kmismatch::{LetterClass, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::alphabet::{Alphabet, complement};
use crate::args::{QueryArgs, Strands};
use crate::error::{Error, Result};
use crate::input::{self, SequenceReader};
use crate::output::Status;
use crate::output::escape::{characters, quoted};
use list::{Entry, PatternFile};
pub(crate) use pin::Pin;

/// The patterns of a run, before an alphabet gives them a meaning.
pub(crate) struct PatternSource<'a> {
    args: &'a QueryArgs,
    file: Option<PatternFile>,
}

/// One pattern on one strand.
pub(crate) struct Probe {
    pub(crate) name: Vec<u8>,
    /// The normalized letters, as written.
    pub(crate) letters: Vec<u8>,
    /// Whether the text is searched for the reverse complement.
    pub(crate) reverse: bool,
}

/// The probes of a run in output order: by pattern, then `+` before `-`.
pub(crate) struct Probes {
    pub(crate) alphabet: Alphabet,
    pub(crate) probes: Vec<Probe>,
}

impl<'a> PatternSource<'a> {
    /// Reads the pattern file, after checking that it and `other_files` do not share standard input.
    pub(crate) fn new<'p>(
        args: &'a QueryArgs,
        other_files: impl IntoIterator<Item = &'p Path>,
    ) -> Result<Self> {
        let path = args.pattern_file.as_deref();
        let others = other_files
            .into_iter()
            .filter(|path| input::is_stdin(path))
            .count();
        if others + usize::from(path.is_some_and(input::is_stdin)) > 1 {
            return Err(Error::new(
                "only one input can be standard input; name a file for the others",
            ));
        }
        Ok(Self {
            args,
            file: path.map(PatternFile::read).transpose()?,
        })
    }

    /// Opens a file to search. Where its letters could be DNA or protein, the patterns decide.
    pub(crate) fn open(&self, path: &Path, status: &Status) -> Result<SequenceReader> {
        let is_dna = |entry: &Entry| {
            entry
                .letters
                .iter()
                .all(|&byte| Alphabet::Dna.is_pattern_letter(byte))
        };
        let by_patterns = || match self.entries(Alphabet::Dna) {
            Ok(entries) if !entries.iter().all(is_dna) => Alphabet::Protein,
            _ => Alphabet::Dna,
        };
        input::open_sequences(path, self.args.interpretation(), by_patterns, status)
    }

    fn entries(&self, alphabet: Alphabet) -> Result<Vec<Entry>> {
        if let Some(file) = &self.file {
            return file.entries(alphabet);
        }
        let given = self
            .args
            .patterns
            .iter()
            .map(|pattern| match pattern.as_encoded_bytes() {
                exact if alphabet == Alphabet::Bytes => exact,
                pasted => pasted.trim_ascii(),
            });
        Ok(given
            .map(|bytes| Entry {
                name: bytes.to_vec(),
                letters: bytes.to_vec(),
                line: 0,
            })
            .collect())
    }

    /// The probes for the file that `reader` has open, and the library's pattern for each.
    pub(crate) fn compile(
        &self,
        reader: &SequenceReader,
        status: &Status,
    ) -> Result<(Probes, Vec<Pattern<u8>>)> {
        let alphabet = reader.alphabet();
        let strands: &[bool] = match (self.args.strand, alphabet) {
            (Strands::Both, Alphabet::Dna) => &[false, true],
            (Strands::Reverse, Alphabet::Dna) => &[true],
            (Strands::Both | Strands::Forward, _) => &[false],
            (Strands::Reverse, _) => {
                let message = format!(
                    "is read as {alphabet}, which has no reverse strand; if it is DNA, use --alphabet dna"
                );
                return Err(Error::in_file(reader.file_name(), message));
            }
        };
        let (mut probes, mut patterns) = (Vec::new(), Vec::new());
        let (mut seen, mut names) = (FxHashSet::default(), FxHashSet::default());
        let mut has_namesakes = false;
        for Entry {
            name,
            mut letters,
            line,
        } in self.entries(alphabet)?
        {
            let error = |message: String| {
                let message = format!("pattern {} {message}", quoted(&name));
                match &self.file {
                    Some(file) => Error::at_line(&file.name, line, message),
                    None => Error::new(message),
                }
            };
            if letters.is_empty() {
                match self.file {
                    Some(_) => status.note(error("has no letters and is skipped".to_owned())),
                    None => return Err(Error::new("the pattern is empty")),
                }
                continue;
            }
            if let Some(at) = letters
                .iter()
                .position(|&byte| !alphabet.is_pattern_letter(byte))
            {
                return Err(error(format!(
                    "has {} at position {at}, which is no {alphabet} letter ({} is read as \
                     {alphabet}; --alphabet changes that)",
                    quoted(characters(&letters[at..]).next().unwrap_or_default()),
                    reader.file_name(),
                )));
            }
            letters
                .iter_mut()
                .for_each(|letter| *letter = alphabet.normalize(*letter));
            if !seen.insert((name.clone(), letters.clone())) {
                continue;
            }
            let is_namesake = self.file.is_some() && !names.insert(name.clone());
            if is_namesake && !std::mem::replace(&mut has_namesakes, true) {
                let message = "has the name of another; rows and counts do not tell them apart";
                status.note(error(message.to_owned()));
            }
            let mut pinned = Vec::new();
            for pin in &self.args.pins {
                let len = letters.len();
                let too_short = || error(format!("has {len} letters, too few for --pin {pin}"));
                pinned.push(pin.positions(len).ok_or_else(too_short)?);
            }
            for &reverse in strands {
                let probe = Probe {
                    name: name.clone(),
                    letters: letters.clone(),
                    reverse,
                };
                patterns.push(
                    probe
                        .pattern(alphabet, &pinned)
                        .map_err(|cause| error(format!("is refused: {cause}")))?,
                );
                probes.push(probe);
            }
        }
        match &self.file {
            Some(file) if probes.is_empty() => Err(Error::in_file(&file.name, "holds no patterns")),
            _ => Ok((Probes { alphabet, probes }, patterns)),
        }
    }
}

impl Probe {
    pub(crate) fn len(&self) -> usize {
        self.letters.len()
    }

    pub(crate) fn strand(&self) -> &'static [u8] {
        if self.reverse { b"-" } else { b"+" }
    }

    /// Where a position of the written pattern lies on the forward strand, and the other way round.
    pub(crate) fn oriented(&self, position: usize) -> usize {
        if self.reverse {
            self.len() - 1 - position
        } else {
            position
        }
    }

    /// The forward-strand text letters that a letter of the written pattern accepts.
    pub(crate) fn class(
        &self,
        alphabet: Alphabet,
        letter: u8,
    ) -> nearmatch_kmismatch::Result<LetterClass<u8>> {
        LetterClass::new(alphabet.class(if self.reverse {
            complement(letter)
        } else {
            letter
        }))
    }

    fn pattern(
        &self,
        alphabet: Alphabet,
        pinned: &[Range<usize>],
    ) -> nearmatch_kmismatch::Result<Pattern<u8>> {
        let letters = (0..self.len()).map(|at| self.letters[self.oriented(at)]);
        // A long pattern has few different letters.
        let mut classes = FxHashMap::default();
        for letter in letters.clone() {
            if let Vacant(entry) = classes.entry(letter) {
                entry.insert(self.class(alphabet, letter)?);
            }
        }
        let mut pattern = Pattern::from_classes(letters.map(|letter| classes[&letter].clone()))?;
        for range in pinned {
            let mirrored = self.len() - range.end..self.len() - range.start;
            pattern.pin(if self.reverse {
                mirrored
            } else {
                range.clone()
            })?;
        }
        Ok(pattern)
    }
}

impl Probes {
    /// The letters by which two pieces of a record must overlap for every site to lie in one.
    pub(crate) fn overlap(&self) -> usize {
        self.probes.iter().map(Probe::len).max().unwrap_or(1) - 1
    }
}
