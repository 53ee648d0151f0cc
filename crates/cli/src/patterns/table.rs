//! Finds the names and sequences in a list or a table, as spreadsheets save them.
//!
//! A row is dropped only if it is blank, a comment, a recognized header or a title above one. Any
//! other row becomes a pattern, so that a mistyped sequence is reported and never lost.

use std::collections::BTreeSet;

use super::cells::{is_blank, split};
use super::list::{Entry, PatternFile};
use crate::alphabet::{Alphabet, plain_bases};
use crate::error::{Error, Result};

/// Words that head a column of sequences. A heading with one of these beats one with only a kind.
const SEQUENCE_WORDS: &[&str] = &[
    "sequence",
    "seq",
    "sequenz",
    "quence",
    "secuencia",
    "pattern",
];
const KIND_WORDS: &[&str] = &[
    "guide",
    "grna",
    "sgrna",
    "crrna",
    "spacer",
    "protospacer",
    "target",
    "primer",
    "oligo",
    "probe",
    "barcode",
    "motif",
    "peptide",
    "site",
    "base",
    "dna",
    "rna",
    "oligonucleotide",
];
const NAME_WORDS: &[&str] = &["name", "id", "label"];
/// What R, pandas and spreadsheets write in an empty cell. The first two are valid IUPAC codes.
const MISSING_VALUES: &[&[u8]] = &[b"NA", b"NaN", b"N/A", b"#N/A"];

/// The header is looked for among this many rows.
const TITLE_ROWS: usize = 10;
/// What a column holds is judged by this many rows.
const SAMPLE_ROWS: usize = 100;
/// A DNA cell this long is no name, PAM or word.
const LONG_SEQUENCE: usize = 10;

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<Vec<u8>>,
}

impl Row {
    pub(super) fn new<'a>(line: u64, cells: impl IntoIterator<Item = &'a [u8]>) -> Self {
        Self {
            line,
            cells: cells.into_iter().map(<[u8]>::to_vec).collect(),
        }
    }

    pub(super) fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    /// Whether the row has a cell such as `name` and one such as `sequence`.
    pub(super) fn is_certain_header(&self) -> bool {
        let has = |word: &&str| {
            self.cells
                .iter()
                .any(|cell| cell.eq_ignore_ascii_case(word.as_bytes()))
        };
        NAME_WORDS.iter().any(has) && SEQUENCE_WORDS.iter().any(has)
    }

    /// The first column whose heading holds one of `words`.
    fn column_headed(&self, words: &[&str], other_than: Option<usize>) -> Option<usize> {
        (0..self.cells.len()).find(|&i| Some(i) != other_than && has_word(self.cell(i), words))
    }
}

pub(super) fn entries(file: &PatternFile, alphabet: Alphabet) -> Result<Vec<Entry>> {
    let rows = split(file, alphabet)?;
    let mut columns = filled_columns(&rows);
    let first_column = columns.first().copied().unwrap_or(0);
    let holds_long_dna = |column| alphabet == Alphabet::Dna && mostly(&rows, column, is_long_dna);
    narrow(&mut columns, holds_long_dna);
    narrow(&mut columns, |column| {
        mostly(&rows, column, |cell| is_sequence(cell, alphabet))
    });
    let (header, body) = match find_header(&rows, &columns, alphabet) {
        Some(index) => (Some(&rows[index]), &rows[index + 1..]),
        None => (None, &rows[..]),
    };
    if let Some(header) = header {
        narrow(&mut columns, |column| {
            !has_word(header.cell(column), NAME_WORDS)
        });
        narrow(&mut columns, |column| {
            header.cell(column).eq_ignore_ascii_case(b"sequence")
        });
        // `forward primer` beside `reverse` is no reason to drop a column of primers.
        if !columns.iter().any(|&column| holds_long_dna(column)) {
            narrow(&mut columns, |column| {
                has_word(header.cell(column), SEQUENCE_WORDS)
            });
            narrow(&mut columns, |column| is_heading(header.cell(column)));
        }
    }
    // A name in the first column can be spelled with sequence letters.
    narrow(&mut columns, |column| {
        column != first_column || holds_long_dna(column)
    });
    let (Some(&sequences), Some(first_row)) = (columns.first(), body.first()) else {
        return Ok(Vec::new());
    };
    let names = header.and_then(|header| {
        let headed = |word| header.column_headed(&[word], Some(sequences));
        NAME_WORDS.iter().copied().find_map(headed)
    });
    let names = names.or_else(|| {
        let is_headed = |column| header.is_none_or(|header| !header.cell(column).is_empty());
        let mut others = filled_columns(body)
            .into_iter()
            .filter(|&column| column != sequences);
        others
            .clone()
            .find(|&column| is_headed(column))
            .or(others.next())
    });

    // Primer pairs, or a guide and its PAM, must not lose one half without a word.
    let is_piece = |row: &Row, column| {
        let cell = row.cell(column);
        cell.len() > 2 && plain_bases(cell) == cell.len() && cell != row.cell(sequences)
    };
    let rival = columns
        .get(1)
        .copied()
        .filter(|&column| mostly(body, column, |cell| is_sequence(cell, alphabet)));
    let rival = rival
        .or(names.filter(|&names| header.is_none() && body.iter().all(|row| is_piece(row, names))));
    if let Some(rival) = rival {
        let message = format!(
            "columns {} and {} both hold sequences; write each pattern whole on its own row, or add \
             a header row that calls one column 'sequence'",
            sequences.min(rival) + 1,
            sequences.max(rival) + 1
        );
        return Err(Error::at_line(&file.name, first_row.line, message));
    }

    // An unquoted comma in a name moves the sequence to the right, past the last heading.
    let is_shifted = |row: &&Row| {
        let mut unheaded = row
            .cells
            .iter()
            .skip(header.map_or(usize::MAX, |it| it.cells.len()));
        !is_long_dna(row.cell(sequences)) && unheaded.any(|cell| is_long_dna(cell))
    };
    if let Some(row) = body.iter().find(is_shifted) {
        let message = "the row has more cells than the header; put quotes round a name that holds \
            the separator";
        return Err(Error::at_line(&file.name, row.line, message));
    }

    // Among short motifs, NA may be one of them.
    let is_long =
        alphabet == Alphabet::Dna && body.iter().any(|row| is_long_dna(row.cell(sequences)));
    let entry = |row: &Row| {
        let (name, letters) = match &row.cells[..] {
            [only] => (&[][..], &only[..]),
            _ => (
                names.map_or(&[][..], |names| row.cell(names)),
                row.cell(sequences),
            ),
        };
        let is_missing = is_long && !name.is_empty() && MISSING_VALUES.contains(&letters);
        let letters = letters_of(if is_missing { b"" } else { letters }, alphabet);
        let name = match (name, alphabet) {
            ([], Alphabet::Bytes) => letters.clone(),
            ([], _) => letters.to_ascii_uppercase(),
            _ => name.to_vec(),
        };
        Entry {
            name,
            letters,
            line: row.line,
        }
    };
    Ok(body.iter().map(entry).collect())
}

/// A cell's letters, without the spaces that suppliers put between triplets and the marks of
/// `5'-GATTACA-3'`.
fn letters_of(cell: &[u8], alphabet: Alphabet) -> Vec<u8> {
    match std::str::from_utf8(cell) {
        Ok(text) if alphabet != Alphabet::Bytes => {
            let text = text.replace(is_blank, "");
            between_ends(&text).unwrap_or(&text).into()
        }
        _ => cell.to_vec(),
    }
}

/// What stands between `5'` and `3'`, whichever prime and dash a word processor has made of them.
fn between_ends(text: &str) -> Option<&str> {
    const PRIMES: [char; 3] = ['\'', '\u{2019}', '\u{2032}'];
    let text = text.strip_prefix('5')?.strip_prefix(PRIMES)?;
    let text = text.strip_suffix(PRIMES)?.strip_suffix('3')?;
    Some(text.trim_matches(['-', '\u{2013}']))
}

fn is_sequence(cell: &[u8], alphabet: Alphabet) -> bool {
    let letters = letters_of(cell, alphabet);
    !letters.is_empty()
        && letters
            .iter()
            .all(|&letter| alphabet.is_pattern_letter(letter))
}

/// Whether the cell is surely meant as DNA, even if it has a slip in it.
pub(super) fn is_long_dna(cell: &[u8]) -> bool {
    let letters = letters_of(cell, Alphabet::Dna);
    letters.len() >= LONG_SEQUENCE && plain_bases(&letters) * 4 >= letters.len() * 3
}

/// Whether one of the cell's words is in `words`, in any case and with or without a plural s.
/// `GuideSeq` has two words.
fn has_word(cell: &[u8], words: &[&str]) -> bool {
    let whole = cell.split(|byte| !byte.is_ascii_alphabetic());
    let parts = whole.clone().flat_map(|word| {
        word.chunk_by(|left, right| left.is_ascii_uppercase() || right.is_ascii_lowercase())
    });
    whole.chain(parts).any(|word| {
        let singular = word.strip_suffix(b"s").unwrap_or(word);
        words
            .iter()
            .any(|known| singular.eq_ignore_ascii_case(known.as_bytes()))
    })
}

fn is_heading(cell: &[u8]) -> bool {
    has_word(cell, SEQUENCE_WORDS) || has_word(cell, KIND_WORDS)
}

/// The columns that have a cell that is not empty.
fn filled_columns(rows: &[Row]) -> Vec<usize> {
    let cells = rows.iter().flat_map(|row| row.cells.iter().enumerate());
    let columns: BTreeSet<_> = cells
        .filter(|(_, cell)| !cell.is_empty())
        .map(|(i, _)| i)
        .collect();
    columns.into_iter().collect()
}

/// Whether `test` holds for at least half of a column's cells, headings and empty ones aside.
fn mostly(rows: &[Row], column: usize, test: impl Fn(&[u8]) -> bool) -> bool {
    let cells = rows.iter().take(SAMPLE_ROWS).map(|row| row.cell(column));
    let cells = cells.filter(|cell| !cell.is_empty() && (test(cell) || !is_heading(cell)));
    let passed = cells.clone().filter(|cell| test(cell)).count();
    passed > 0 && 2 * passed >= cells.count()
}

/// Keeps the columns that pass `test`, unless none does.
fn narrow(columns: &mut Vec<usize>, test: impl Fn(usize) -> bool) {
    if columns.iter().any(|&column| test(column)) {
        columns.retain(|&column| test(column));
    }
}

/// The index of the header: a row above the first pattern that has a heading in one of `columns`.
fn find_header(rows: &[Row], columns: &[usize], alphabet: Alphabet) -> Option<usize> {
    if alphabet == Alphabet::Bytes {
        return rows
            .first()
            .is_some_and(Row::is_certain_header)
            .then_some(0);
    }
    // Words can be spelled with sequence letters: `PEPTIDE` is a pattern and `peptide` a heading.
    let is_upper = |cell: &[u8]| !cell.is_empty() && !cell.iter().any(u8::is_ascii_lowercase);
    let is_word = |cell: &[u8]| is_heading(cell) || has_word(cell, NAME_WORDS);
    let is_pattern = |cell: &[u8]| {
        let is_lower = !cell.iter().any(u8::is_ascii_uppercase);
        let is_molecule = alphabet == Alphabet::Dna && matches!(cell, b"DNA" | b"RNA");
        is_sequence(cell, alphabet)
            && !is_molecule
            && (is_upper(cell) || (is_lower && !is_word(cell)))
    };
    let mut header = None;
    for (index, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let mut cells = columns.iter().map(|&column| row.cell(column));
        let heading = columns
            .iter()
            .rfind(|&&column| is_heading(row.cell(column)) && !is_pattern(row.cell(column)));
        let holds_pattern = cells.clone().any(is_long_dna)
            || match heading {
                None => cells.any(is_pattern),
                // In the first column, `guide` or `seq1` may name a pattern, even a mistyped one.
                Some(0) => cells.any(|cell| is_pattern(cell) || (is_upper(cell) && !is_word(cell))),
                Some(_) => false,
            };
        if row.is_certain_header() {
            return Some(index);
        } else if holds_pattern || (heading.is_none() && header.is_some()) {
            break;
        } else if heading.is_some() {
            header = Some(index);
        }
    }
    header
}
