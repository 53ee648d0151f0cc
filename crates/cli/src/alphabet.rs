//! What a letter means in DNA, protein and plain bytes.

use std::fmt;

/// The IUPAC nucleotide codes, each at the index whose bits are its bases (A=1, C=2, G=4, T=8).
const DNA_CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// How letters are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Dna,
    Protein,
    Bytes,
}

impl Alphabet {
    /// Tells DNA from protein by a file's first letters, in upper case. Where they could be either,
    /// the answer is `otherwise()`.
    pub(crate) fn detect(letters: &[u8], otherwise: impl FnOnce() -> Self) -> Self {
        if !letters.is_empty() && plain_bases(letters) * 10 >= letters.len() * 9 {
            Self::Dna
        } else if letters.iter().any(|letter| b"EFIJLOPQZ*".contains(letter)) {
            Self::Protein
        } else {
            otherwise()
        }
    }

    /// The form in which a letter is stored and printed: upper case, and T for U in DNA.
    #[inline(always)]
    pub(crate) fn normalize(self, letter: u8) -> u8 {
        match (self, letter.to_ascii_uppercase()) {
            (Self::Bytes, _) => letter,
            (Self::Dna, b'U') => b'T',
            (_, upper) => upper,
        }
    }

    /// Whether a sequence line may hold `byte`. Gaps and stops are letters that take up a position.
    #[inline(always)]
    pub(crate) fn is_sequence_letter(self, byte: u8) -> bool {
        match self {
            Self::Bytes => byte > b' ' && byte != 0x7f,
            _ => byte.is_ascii_alphabetic() | (byte == b'-') | (byte == b'.') | (byte == b'*'),
        }
    }

    /// Whether a pattern may hold `byte`.
    pub(crate) fn is_pattern_letter(self, byte: u8) -> bool {
        match self {
            Self::Dna => bases(self.normalize(byte)) != 0,
            Self::Protein => byte.is_ascii_alphabetic() || byte == b'*',
            Self::Bytes => true,
        }
    }

    /// Whether the pattern letter `wanted` allows all that the text letter `found` stands for.
    /// Both are normalized.
    pub(crate) fn accepts(self, wanted: u8, found: u8) -> bool {
        wanted == found
            || match self {
                Self::Dna => bases(found) != 0 && bases(found) & !bases(wanted) == 0,
                Self::Protein => matches!(
                    (wanted, found),
                    (b'X', b'A'..=b'Z')
                        | (b'B', b'D' | b'N')
                        | (b'Z', b'E' | b'Q')
                        | (b'J', b'I' | b'L')
                ),
                Self::Bytes => false,
            }
    }

    /// Every normalized text letter that the pattern letter `wanted` accepts.
    pub(crate) fn class(self, wanted: u8) -> impl Iterator<Item = u8> {
        let others = (b'A'..=b'Z').filter(move |&found| {
            found != wanted && self.accepts(wanted, found) && self.normalize(found) == found
        });
        std::iter::once(wanted).chain(others)
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Dna => "DNA",
            Self::Protein => "protein",
            Self::Bytes => "bytes",
        })
    }
}

/// The bases that a normalized letter stands for, as bits; none if it is no IUPAC code.
fn bases(letter: u8) -> u8 {
    const BASES: [u8; 256] = {
        let mut table = [0; 256];
        let mut bits = 0;
        while bits < DNA_CODES.len() {
            table[DNA_CODES[bits] as usize] = bits as u8;
            bits += 1;
        }
        table
    };
    BASES[usize::from(letter)]
}

/// The complement of a normalized DNA letter. A letter that is no IUPAC code stays as it is.
pub(crate) fn complement(letter: u8) -> u8 {
    match bases(letter) {
        0 => letter,
        bits => DNA_CODES[usize::from(bits.reverse_bits() >> 4)],
    }
}

/// Whether `letter` is one of A, C, G, T, U and N, in either case.
pub(crate) fn is_plain_base(letter: u8) -> bool {
    matches!(letter | 0x20, b'a' | b'c' | b'g' | b't' | b'u' | b'n')
}

/// The number of letters for which [`is_plain_base`] holds.
pub(crate) fn plain_bases(letters: &[u8]) -> usize {
    letters
        .iter()
        .filter(|&&letter| is_plain_base(letter))
        .count()
}
