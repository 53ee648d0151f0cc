//! The rows of a VCF, and their check against the reference.

use std::sync::atomic::{AtomicU64, Ordering};

use super::parse_position;
use crate::alphabet::{Alphabet, complement};
use crate::error::{self, Error};
use crate::input::{LineBlock, LineReader};
use crate::output::Status;
use crate::output::escape::quoted;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Variant<'a> {
    pub(super) contig: &'a [u8],
    /// From 1, as in the file.
    pub(super) position: usize,
    pub(super) reference: &'a [u8],
    alternates: &'a [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Allele {
    Substitution,
    Indel,
    /// `<DEL>`, `*`, a breakend and the like.
    Symbolic,
    /// `.`
    Missing,
}

/// Whether a line that does not start with `#` is the header row all the same.
fn is_header(contig: &[u8], position: &[u8]) -> bool {
    position.eq_ignore_ascii_case(b"POS") && contig.to_ascii_uppercase().ends_with(b"CHROM")
}

/// The variant on a line; `None` for a blank line or a header line.
pub(super) fn parse(line: &[u8]) -> Result<Option<Variant<'_>>, String> {
    let row = line.trim_ascii();
    // A spreadsheet puts quotes round the header lines that hold commas.
    if matches!(row, [] | [b'#', ..] | [b'"', b'#', ..]) {
        return Ok(None);
    }
    let has_tabs = row.contains(&b'\t');
    let fields = row.split(|&byte| byte == b'\t' || (byte == b' ' && !has_tabs));
    let mut fields = fields
        .filter(|field| has_tabs || !field.is_empty())
        .map(|field| match field.trim_ascii() {
            [b'"', inside @ .., b'"'] => inside,
            field => field,
        });
    let [
        Some(contig),
        Some(position),
        Some(_),
        Some(reference),
        Some(alternates),
    ] = std::array::from_fn(|_| fields.next())
    else {
        return Err(format!(
            "expected the columns CHROM, POS, ID, REF and ALT, found {}; the file may be truncated or no VCF",
            quoted(row)
        ));
    };
    if is_header(contig, position) {
        return Ok(None);
    }
    let position = parse_position(position)?;
    if !is_bases(reference) {
        return Err(format!("REF {} is no sequence of bases", quoted(reference)));
    }
    Ok(Some(Variant {
        contig,
        position,
        reference,
        alternates,
    }))
}

/// Reads the lines of a VCF, and notices a file that ends in the middle of a row.
pub(super) struct VcfReader {
    lines: LineReader,
    /// The columns that the header row promises.
    promised: usize,
    in_header: bool,
}

impl VcfReader {
    pub(super) fn new(lines: LineReader) -> Self {
        Self {
            lines,
            promised: 0,
            in_header: true,
        }
    }

    pub(super) fn read(&mut self, block: &mut LineBlock) -> error::Result<bool> {
        if !self.lines.read(block)? {
            return Ok(false);
        }
        for (_, line) in block.lines() {
            self.in_header &= matches!(line.trim_ascii(), [] | [b'#', ..]);
            if !self.in_header {
                break;
            } else if line.starts_with(b"#CHROM") {
                self.promised = columns(line);
            }
        }
        let problem = match block.unfinished() {
            Some((number, line)) if line.starts_with(b"##") => {
                (number, "it ends inside its header".to_owned())
            }
            Some((number, line))
                if !line.starts_with(b"#") && (1..self.promised).contains(&columns(line)) =>
            {
                (
                    number,
                    format!(
                        "its last row has {} of the header's {} columns",
                        columns(line),
                        self.promised
                    ),
                )
            }
            _ => return Ok(true),
        };
        Err(Error::at_line(
            self.lines.name(),
            problem.0,
            format!("the file is truncated: {}", problem.1),
        ))
    }
}

fn columns(line: &[u8]) -> usize {
    line.split(u8::is_ascii_whitespace)
        .filter(|field| !field.is_empty())
        .count()
}

fn is_bases(letters: &[u8]) -> bool {
    !letters.is_empty()
        && letters
            .iter()
            .all(|&letter| Alphabet::Dna.is_pattern_letter(letter))
}

impl<'a> Variant<'a> {
    pub(super) fn alternates(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.alternates
            .split(|&byte| byte == b',')
            .map(<[u8]>::trim_ascii)
    }

    pub(super) fn classify(&self, alternate: &[u8]) -> Result<Allele, String> {
        Ok(match alternate {
            _ if is_bases(alternate) && alternate.len() == self.reference.len() => {
                Allele::Substitution
            }
            _ if is_bases(alternate) => Allele::Indel,
            b"-" => Allele::Indel,
            b"." => Allele::Missing,
            b"*" | [b'<', .., b'>'] | [b'.', ..] | [.., b'.'] => Allele::Symbolic,
            _ if alternate.iter().any(|byte| b"[]<*".contains(byte)) => Allele::Symbolic,
            _ => {
                let alternate = quoted(alternate);
                return Err(format!(
                    "ALT {alternate} is neither bases nor a symbolic allele"
                ));
            }
        })
    }

    /// Writes `CHROM:POS:REF:ALT`.
    pub(super) fn label(&self, alternate: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(self.contig);
        let mut digits = itoa::Buffer::new();
        for part in [
            digits.format(self.position).as_bytes(),
            self.reference,
            alternate,
        ] {
            out.push(b':');
            out.extend(part.iter().map(u8::to_ascii_uppercase));
        }
    }

    /// Says what is wrong with REF, and why that may be. `letters(start)` are as many of the contig's
    /// letters as REF has, from the 0-based `start`.
    pub(super) fn wrong_reference(&self, letters: impl Fn(usize) -> Option<Vec<u8>>) -> String {
        let found = letters(self.position - 1).unwrap_or_default();
        let other_strand: Vec<_> = found
            .iter()
            .rev()
            .map(|&letter| complement(letter))
            .collect();
        let shifted = letters(self.position).is_some_and(|next| agrees(self.reference, &next));
        let hints = [
            (found.contains(&b'N'), "the reference is masked here"),
            (
                self.alternates().any(|alternate| agrees(alternate, &found)),
                "REF and ALT are swapped",
            ),
            (shifted, "POS counts from 0 and not from 1"),
            (
                agrees(self.reference, &other_strand),
                "the alleles are from the other strand",
            ),
        ];
        let hints = hints
            .iter()
            .filter(|(fits, _)| *fits)
            .map(|(_, hint)| format!(", or {hint}"));
        format!(
            "REF is {}, but the reference has {} at position {} of {}; the VCF was probably made for another assembly{}",
            quoted(self.reference),
            quoted(&found),
            self.position,
            quoted(self.contig),
            hints.collect::<String>()
        )
    }
}

/// Whether an allele spells these normalized letters. VCF has no ambiguity codes, and writes N or
/// one of the bases where the reference has one.
pub(super) fn agrees(allele: &[u8], letters: &[u8]) -> bool {
    allele.len() == letters.len()
        && allele.iter().zip(letters).all(|(&written, &found)| {
            let written = Alphabet::Dna.normalize(written);
            written == found
                || (!b"ACGTN".contains(&found)
                    && (written == b'N' || Alphabet::Dna.accepts(found, written)))
        })
}

/// The alleles that were not judged.
#[derive(Default)]
pub(super) struct Skipped([AtomicU64; 3]);

impl Skipped {
    pub(super) fn add(&self, allele: Allele) {
        let index = match allele {
            Allele::Substitution => return,
            Allele::Indel => 0,
            Allele::Symbolic => 1,
            Allele::Missing => 2,
        };
        self.0[index].fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn note(&self, file: &str, status: &Status) {
        let counts = self.0.iter().map(|count| count.load(Ordering::Relaxed));
        let counts = counts.zip(["indel", "symbolic allele", "missing ALT"]);
        let parts: Vec<_> = counts
            .filter(|&(count, _)| count > 0)
            .map(|(count, kind)| format!("{count} {kind}{}", if count == 1 { "" } else { "s" }))
            .collect();
        if !parts.is_empty() {
            status.note(format_args!("{file}: skipped {}", parts.join(", ")));
        }
    }
}
