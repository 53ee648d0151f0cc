//! Cuts a file into batches that can be searched apart: a piece of a long record, or many short
//! records end to end.

use std::ops::Range;

use crate::error::Result;
use crate::input::SequenceReader;

/// The letters in a batch: few enough to stay in a core's cache between reading and searching.
pub(super) const BATCH_LETTERS: usize = 256 << 10;

#[derive(Default)]
pub(super) struct Batch {
    pub(super) letters: Vec<u8>,
    pub(super) pieces: Vec<Piece>,
    pub(super) names: Vec<u8>,
}

/// Consecutive letters of one record.
pub(super) struct Piece {
    /// The record's name, within the batch's names.
    pub(super) name: Range<usize>,
    /// The piece within the batch's letters.
    pub(super) letters: Range<usize>,
    /// Where the starts that this piece answers for end. The letters after that are seen again in
    /// another piece, and are here only to complete sites.
    starts_end: usize,
    /// The position in the record of the piece's first letter.
    pub(super) offset: u64,
}

impl Piece {
    /// Whether the piece answers for the site of `len` letters at `start` in the batch.
    pub(super) fn owns(&self, start: usize, len: usize) -> bool {
        // A site may not go round a circular record more than once.
        let record_len = self.offset + (self.starts_end - self.letters.start) as u64;
        start < self.starts_end && start + len <= self.letters.end && len as u64 <= record_len
    }
}

pub(super) struct Batcher {
    reader: SequenceReader,
    overlap: usize,
    circular: bool,
    batch_letters: usize,
    /// The position in its record of `carried`, while a record is unfinished.
    offset: Option<u64>,
    /// The end of the last batch.
    carried: Vec<u8>,
    /// The start of the current record, if it is circular.
    head: Vec<u8>,
}

impl Batcher {
    /// No site is longer than `overlap + 1` letters.
    pub(super) fn new(
        reader: SequenceReader,
        overlap: usize,
        circular: bool,
        batch_letters: usize,
    ) -> Self {
        Self {
            reader,
            overlap,
            circular,
            batch_letters: batch_letters.max(8 * overlap),
            offset: None,
            carried: Vec::new(),
            head: Vec::new(),
        }
    }

    /// Fills `batch` with what comes next; `false` at the end of the file.
    pub(super) fn fill(&mut self, batch: &mut Batch) -> Result<bool> {
        let Batch {
            letters,
            pieces,
            names,
        } = batch;
        letters.clear();
        pieces.clear();
        names.clear();
        while letters.len() + names.len() + size_of_val(&pieces[..]) < self.batch_letters {
            let offset = match self.offset.take() {
                Some(offset) => offset,
                None if self.reader.next_record()? => 0,
                None => break,
            };
            let start = letters.len();
            letters.append(&mut self.carried);
            let goal = self.batch_letters.max(start + 2 * self.overlap + 1);
            let ended = self.reader.read(letters, goal)?;
            if self.circular && offset == 0 {
                self.head.clear();
                self.head.extend(letters[start..].iter().take(self.overlap));
            }
            let mut starts_end = letters.len();
            if ended {
                letters.extend_from_slice(&self.head);
            } else {
                starts_end -= self.overlap;
                self.carried.extend_from_slice(&letters[starts_end..]);
                self.offset = Some(offset + (starts_end - start) as u64);
            }
            if starts_end > start {
                let name = names.len()..names.len() + self.reader.record_name().len();
                names.extend_from_slice(self.reader.record_name());
                pieces.push(Piece {
                    name,
                    letters: start..letters.len(),
                    starts_end,
                    offset,
                });
            }
        }
        Ok(!pieces.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::alphabet::Alphabet;
    use crate::input::{Input, Layout};

    proptest! {
        #![proptest_config(nearmatch_tests::seeded(300))]

        #[test]
        fn every_site_is_owned_once(
            records in vec("[A-Z]{0,120}|[A-Z]{0,6}", 0..6),
            overlap in 0..6_usize,
            circular: bool,
            batch_letters in 1..200_usize,
        ) {
            let (mut fasta, mut expected) = (String::new(), Vec::new());
            for (number, record) in records.iter().enumerate() {
                fasta += &format!(">{number}\n{record}\n");
                let text = record.repeat(1 + usize::from(circular));
                for start in 0..record.len() {
                    let sites = (1..=record.len().min(overlap + 1)).filter_map(|len| text.get(start..start + len));
                    expected.extend(sites.map(|site| (number.to_string().into_bytes(), start, Vec::from(site))));
                }
            }

            let reader = SequenceReader::new(Input::new("", Cursor::new(fasta)), Layout::Fasta, Alphabet::Protein, b"");
            let mut batcher = Batcher::new(reader, overlap, circular, batch_letters);
            let (mut batch, mut found) = (Batch::default(), Vec::new());
            while batcher.fill(&mut batch).unwrap() {
                prop_assert!(batch.letters.len() <= batch_letters + 12 * overlap + 1);
                for piece in &batch.pieces {
                    for start in piece.letters.clone() {
                        let name = &batch.names[piece.name.clone()];
                        let position = piece.offset as usize + start - piece.letters.start;
                        let lens = (1..=overlap + 1).filter(|&len| piece.owns(start, len));
                        found.extend(lens.map(|len| (name.to_vec(), position, batch.letters[start..start + len].to_vec())));
                    }
                }
            }
            prop_assert_eq!(found, expected);
        }
    }
}
