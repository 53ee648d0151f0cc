//! Decides how a sequence file is laid out and which alphabet it uses.

use std::io::{Cursor, Read};
use std::path::Path;

use super::{Input, Layout, SequenceReader};
use crate::alphabet::{Alphabet, plain_bases};
use crate::error::{Error, Result};
use crate::output::Status;

/// How much of a file's start decides its layout and alphabet.
const SAMPLE_BYTES: usize = 32 << 10;

const SEQUENCE_EXTENSIONS: &[&str] = &[
    "fa", "fasta", "fas", "fna", "faa", "ffn", "fsa", "fq", "fastq",
];

/// What the user has said about the files.
#[derive(Clone, Copy)]
pub(crate) struct Interpretation {
    pub(crate) alphabet: Option<Alphabet>,
    /// Whether a file is one text even if it looks like FASTA or FASTQ.
    pub(crate) plain: bool,
}

/// Opens a file of sequences. `otherwise` gives the alphabet if the letters leave it open.
pub(crate) fn open_sequences(
    path: &Path,
    interpretation: Interpretation,
    otherwise: impl FnOnce() -> Alphabet,
    status: &Status,
) -> Result<SequenceReader> {
    let mut input = Input::open(path, status)?;
    let head = input.peek(SAMPLE_BYTES)?;
    let head = head[..head.len().min(SAMPLE_BYTES)].to_vec();
    if !interpretation.plain
        && let Some(problem) = foreign_format(&head)
    {
        return Err(Error::in_file(input.name(), problem));
    }
    // The sample may end in the middle of anything. Real faults show when the file is read.
    let mut sample = Vec::new();
    if let Ok(mut text) = Input::new("", Cursor::new(head)).into_text() {
        let _ = text.read_to_end(&mut sample);
    }

    let records = if interpretation.plain {
        None
    } else {
        Layout::of(&sample)
    };
    let (layout, alphabet) = match (records, interpretation.alphabet) {
        (Some(layout), Some(alphabet)) => (layout, alphabet),
        (Some(layout), None) => (
            layout,
            Alphabet::detect(&letters_of(sample, layout), otherwise),
        ),
        (None, None) if !interpretation.plain && has_sequence_extension(path) => {
            if let Some(first) = sample.iter().position(|byte| !byte.is_ascii_whitespace()) {
                let line = 1 + memchr::memchr_iter(b'\n', &sample[..first]).count() as u64;
                let message = "expected a header that starts with '>' or '@'; for a sequence \
                    without one use --alphabet dna or protein, and for exact bytes --plain";
                return Err(Error::at_line(input.name(), line, message));
            }
            (Layout::Fasta, otherwise())
        }
        (None, None) if !interpretation.plain => {
            if let Some(advice) = sequence_advice(&sample) {
                status.note(format_args!(
                    "{}: read as exact bytes, with line ends and on one strand; {advice}",
                    input.name()
                ));
            }
            (Layout::Bytes, Alphabet::Bytes)
        }
        (None, None | Some(Alphabet::Bytes)) => (Layout::Bytes, Alphabet::Bytes),
        (None, Some(alphabet)) => (Layout::Bare, alphabet),
    };
    if layout != Layout::Bytes {
        input = input.into_text()?;
    }
    let name = path.as_os_str().as_encoded_bytes();
    Ok(SequenceReader::new(input, layout, alphabet, name))
}

impl Layout {
    /// FASTA or FASTQ, if the text starts like one of them.
    pub(crate) fn of(text: &[u8]) -> Option<Self> {
        let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        let mut lines = lines.filter(|line| !matches!(line.first(), None | Some(b';')));
        match lines.next()?[0] {
            b'>' => Some(Self::Fasta),
            // Scripts, diffs and bibliographies also start with '@'.
            b'@' => {
                let is_letters = |line: &[u8]| {
                    line.iter()
                        .all(|&byte| Alphabet::Dna.is_sequence_letter(byte))
                };
                let second = lines.next()?;
                let has_plus = [Some(second), lines.next()]
                    .into_iter()
                    .flatten()
                    .any(|line| line[0] == b'+');
                (is_letters(second) || has_plus).then_some(Self::Fastq)
            }
            _ => None,
        }
    }
}

/// The letters of the sample's records, in upper case.
fn letters_of(sample: Vec<u8>, layout: Layout) -> Vec<u8> {
    let input = Input::new("", Cursor::new(sample));
    let mut reader = SequenceReader::new(input, layout, Alphabet::Protein, b"");
    let mut letters = Vec::new();
    while matches!(reader.next_record(), Ok(true)) && reader.read_all(&mut letters).is_ok() {}
    letters.retain(|letter| !b"-.".contains(letter));
    letters
}

/// What to tell the user if text that is neither FASTA nor FASTQ seems to hold DNA all the same.
fn sequence_advice(sample: &[u8]) -> Option<&'static str> {
    let starts_with_any = |marks: &[&str]| marks.iter().any(|it| sample.starts_with(it.as_bytes()));
    let filled = sample.iter().filter(|byte| !byte.is_ascii_whitespace());
    if starts_with_any(&["LOCUS  ", "ID   "]) {
        Some("if it is GenBank or EMBL, export it as FASTA")
    } else if starts_with_any(&["@HD\t", "@SQ\t"]) {
        Some("if it is SAM, pipe it through `samtools fasta`")
    } else if plain_bases(sample) * 10 <= filled.count() * 9 {
        None
    } else if sample.contains(&b'>') {
        Some("if it is FASTA, remove what stands before its first '>'")
    } else {
        Some("if it is DNA, use --alphabet dna")
    }
}

fn has_sequence_extension(path: &Path) -> bool {
    let name = path.to_string_lossy().to_ascii_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".bgz");
    name.rsplit_once('.')
        .is_some_and(|(_, extension)| SEQUENCE_EXTENSIONS.contains(&extension))
}

/// What to tell the user if the bytes start like a format that would be misread as text.
pub(super) fn foreign_format(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => {
            "this is bzip2 data; pipe it through `bzip2 -dc`"
        }
        [0xfd, b'7', b'z', b'X', ..] => "this is xz data; pipe it through `xz -dc`",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "this is zstd data; pipe it through `zstd -dc`",
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is a workbook or a zip archive; save it as CSV, or unpack it"
        }
        [b'B', b'A', b'M', 1, ..] => "this is BAM; pipe it through `samtools fasta`",
        [b'B', b'C', b'F', 2, ..] => "this is BCF; pipe it through `bcftools view`",
        [0x43, 0x27, 0x41, 0x1a, ..] => "this is 2bit; convert it with `twoBitToFa`",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "this is UTF-32 text; save it as UTF-8",
        _ => return None,
    })
}
